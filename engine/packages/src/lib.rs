//! TeX Live's network repository as one more TeX tree, whose files arrive when they are first looked for.
//!
//! The repository's signed database becomes the tree's `ls-R`, so what exists is known without a request, and has the
//! checksum of each package's archive. In the cache, a [`Store`] keeps the archives by those checksums, and a [`Tree`] for
//! each database. Every file is put in place by rename after its archive has been verified, so one that is there is right.

#![expect(clippy::disallowed_methods, reason = "like the disk, this lies beneath what a job can ask")]

mod ahead;
mod archive;
mod catalogue;
mod fonts;
mod generated;
mod lock;
mod mirror;
mod signature;
mod store;
mod tree;
mod upkeep;

use std::path::{Path, PathBuf};
use std::time::Duration;

pub use self::lock::{LOCK_FILE, Lock};
pub use self::store::Store;
pub use self::tree::Tree;
pub use self::upkeep::Listed;

/// Is told what is being fetched.
pub type Listener = Box<dyn Fn(&str) + Send + Sync>;

pub struct Settings {
    /// Holds all that is kept.
    pub folder: PathBuf,
    /// Addresses or folders in the place of TeX Live's own, best first.
    pub sources: Vec<String>,
    /// A file with the key that signs those.
    pub key: Option<PathBuf>,
    /// The release that is wanted, rather than the current one.
    pub year: Option<u16>,
    /// Why nothing may be fetched.
    pub ban: Option<&'static str>,
    /// How long a server may keep silent.
    pub patience: Duration,
    pub listener: Listener,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

type Result<T> = std::result::Result<T, Error>;

impl Error {
    fn of_file(path: &Path) -> impl FnOnce(std::io::Error) -> Self {
        move |cause| Self(format!("{}: {cause}", path.display()))
    }
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    use rjtex_io::{Disk, Outside};
    Disk.make_folder(&path.with_file_name("")).and_then(|()| Disk.write(path, bytes)).map_err(Error::of_file(path))
}

fn read_text(path: &Path) -> Result<String> {
    std::fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).map_err(Error::of_file(path))
}

fn sha512(bytes: &[u8]) -> String {
    <sha2::Sha512 as sha2::Digest>::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
