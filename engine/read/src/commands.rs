//! The commands that a document asks to have run.

use std::io;

use rjtex_texmf::Finder;

use crate::reader::Reader;

/// With the numbers of `\pdfshellescape`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shell {
    Off = 0,
    Any = 1,
    Restricted = 2,
}

#[derive(Default)]
pub struct Ran {
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub warning: Option<String>,
}

pub trait Commands {
    fn shell(&self) -> Shell;

    /// `None` if the command is not allowed.
    fn run(&self, finder: &Finder, line: &str) -> io::Result<Option<Ran>>;
}

pub(crate) struct NoCommands;

impl Commands for NoCommands {
    fn shell(&self) -> Shell {
        Shell::Off
    }

    fn run(&self, _: &Finder, _: &str) -> io::Result<Option<Ran>> {
        Ok(None)
    }
}

impl Reader {
    /// As [`Commands::run`], with its warning passed on to the user.
    pub fn run_command(&mut self, line: &str) -> io::Result<Option<Ran>> {
        let ran = self.files.commands.run(&self.files.finder, line)?;
        ran.iter().flat_map(|ran| &ran.warning).for_each(|warning| self.note(warning));
        Ok(ran)
    }
}
