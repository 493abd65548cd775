//! The result of a search.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use rjtex_formats::BuiltIn;

const LARGEST_FILE: u64 = 1 << 30;

fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > LARGEST_FILE {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, "it is larger than 1 GiB"));
    }
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(LARGEST_FILE).read_to_end(&mut bytes)?;
    Ok(bytes)
}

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
            Self::Disk { path, .. } => read_bounded(path).map(Cow::Owned),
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
