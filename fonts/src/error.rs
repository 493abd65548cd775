//! Why a font cannot be used.

/// Every message names the font or its file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FontError {
    #[error("the font file {file} is damaged: {cause}")]
    Damaged { file: String, cause: &'static str },
    #[error("the font {name} cannot be scaled to 2048pt or more")]
    TooLarge { name: String },
}

/// What is wrong with a font file, before the file's name is attached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Damage(pub &'static str);

impl Damage {
    pub const TRUNCATED: Self = Self("it ends too early");

    pub fn unless(sound: bool, cause: &'static str) -> Result<(), Self> {
        if sound { Ok(()) } else { Err(Self(cause)) }
    }

    pub fn in_file(self, file: impl Into<String>) -> FontError {
        FontError::Damaged { file: file.into(), cause: self.0 }
    }
}
