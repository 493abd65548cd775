//! The result of a search.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::{fs, io};

use rjtex_formats::BuiltIn;

/// A file on disk or inside rjtex.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Found {
    Disk {
        /// Opens the file whatever the process's current folder has become, if the working folder was absolute.
        path: PathBuf,
        /// As the search path spells it: `./doc.tex`, or a full path in a tree.
        log_name: String,
    },
    BuiltIn(BuiltIn),
}

impl Found {
    pub fn read(&self) -> io::Result<Cow<'static, [u8]>> {
        match self {
            Self::Disk { path, .. } => fs::read(path).map(Cow::Owned),
            Self::BuiltIn(file) => Ok(file.bytes()),
        }
    }

    /// Where the file is, unless it is built in.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Disk { path, .. } => Some(path),
            Self::BuiltIn(_) => None,
        }
    }

    /// The name that TeX's log shows. That of a built-in file has no folder.
    pub fn log_name(&self) -> &str {
        match self {
            Self::Disk { log_name, .. } => log_name,
            Self::BuiltIn(file) => file.name(),
        }
    }
}
