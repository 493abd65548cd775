//! The place of rewinding on a system that cannot do it. A copy then serves once.

pub enum Rewind {}

pub fn mark() {}

impl Rewind {
    pub fn prepare() -> Option<Self> {
        None
    }

    pub fn go(self) -> ! {
        match self {}
    }
}
