//! The real files, programs and clock.

#![expect(clippy::disallowed_methods, reason = "this is the boundary")]

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{self, Command, Output, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant, SystemTime};

use crate::{EntryKind, Outside, SharedBytes, Status, platform};

const LARGEST_FILE: u64 = 1 << 30;

pub struct Disk;

impl Outside for Disk {
    fn status(&self, path: &Path) -> Option<Status> {
        platform::status(path)
    }

    fn list(&self, folder: &Path) -> Vec<(String, EntryKind)> {
        let describe = |entry: fs::DirEntry| {
            let kind = match entry.file_type().ok()? {
                kind if kind.is_dir() => EntryKind::Folder,
                kind if kind.is_symlink() => EntryKind::Link,
                _ => EntryKind::File,
            };
            Some((entry.file_name().into_string().ok()?, kind))
        };
        let mut entries: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().filter_map(describe).collect();
        entries.sort_unstable();
        entries
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    fn absolute(&self, path: &Path) -> io::Result<PathBuf> {
        std::path::absolute(path)
    }

    fn destination(&self, path: &Path) -> PathBuf {
        const LONGEST_CHAIN: usize = 40;
        let next = |link: &PathBuf| Some(link.with_file_name("").join(link.read_link().ok()?));
        let end = std::iter::successors(Some(path.into()), next).take(LONGEST_CHAIN).last();
        // A device such as /dev/null must not be replaced.
        end.filter(|end| !end.exists() || end.is_file()).unwrap_or(path.into())
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        std::env::var_os(name)
    }

    fn variables(&self) -> Vec<(String, String)> {
        std::env::vars_os().filter_map(|(name, value)| name.into_string().ok().zip(value.into_string().ok())).collect()
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > LARGEST_FILE {
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, "it is larger than 1 GiB"));
        }
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(LARGEST_FILE).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    #[expect(unsafe_code)]
    fn map(&self, path: &Path) -> io::Result<SharedBytes> {
        // SAFETY: the bytes must not change while they are mapped. Fonts and caches are replaced by rename, which leaves
        // the mapped file as it was.
        Ok(Arc::new(unsafe { memmap2::Mmap::map(&File::open(path)?) }?))
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        static WRITES: AtomicU64 = AtomicU64::new(0);
        let number = WRITES.fetch_add(1, Ordering::Relaxed);
        let temporary = path.with_file_name(format!(".rjtex-{}-{number}", process::id()));
        // The error to report is the first one.
        let fill = |mut file: File| {
            platform::take_over_permissions(&file, path);
            file.write_all(bytes)
        };
        File::create(&temporary)
            .and_then(fill)
            .and_then(|()| platform::replace(&temporary, path))
            .inspect_err(|_| _ = self.remove(&temporary))
    }

    fn stream(&self, path: &Path) -> io::Result<Box<dyn Write>> {
        Ok(Box::new(File::create(path)?))
    }

    fn make_folder(&self, path: &Path) -> io::Result<()> {
        fs::create_dir_all(path)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn remove_folder(&self, path: &Path) -> io::Result<()> {
        fs::remove_dir(path)
    }

    /// What the program prints goes into files, so that it never waits for a reader.
    fn execute(&self, command: &mut Command, deadline: Option<Instant>) -> io::Result<Output> {
        let [out, err] = [tempfile::tempfile()?, tempfile::tempfile()?];
        if let Some(deadline) = deadline {
            // In case this process is gone by then.
            platform::process::make_die_after(command, deadline.saturating_duration_since(Instant::now()));
        }
        let mut child = command.stdin(Stdio::null()).stdout(out.try_clone()?).stderr(err.try_clone()?).spawn()?;
        while let Some(deadline) = deadline {
            // The clock is read second, since the program may have ended by that alarm.
            let has_ended = child.try_wait()?.is_some();
            if Instant::now() > deadline {
                child.kill().and_then(|()| child.wait())?;
                return Err(io::Error::new(io::ErrorKind::TimedOut, "the time limit has passed"));
            } else if has_ended {
                break;
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        let contents = |mut file: File| {
            let mut bytes = Vec::new();
            file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map(|_| bytes)
        };
        Ok(Output { status: child.wait()?, stdout: contents(out)?, stderr: contents(err)? })
    }

    fn touch(&self, path: &Path) -> io::Result<()> {
        File::options().write(true).open(path)?.set_modified(self.now())
    }

    fn now(&self) -> SystemTime {
        SystemTime::now()
    }
}

/// A place for a temporary folder that nobody can guess.
pub(crate) fn unused_path() -> PathBuf {
    use std::hash::{BuildHasher, RandomState};
    let path = std::env::temp_dir().join(format!("rjtex-{:016x}", RandomState::new().hash_one(process::id())));
    std::path::absolute(&path).unwrap_or(path)
}

/// Makes a folder that only the user can enter, and that goes when the result is dropped.
pub(crate) fn make_temporary_folder(path: &Path) -> io::Result<tempfile::TempDir> {
    let mut builder = tempfile::Builder::new();
    platform::make_private(&mut builder);
    builder.prefix(path.file_name().unwrap_or_default()).rand_bytes(0).tempdir_in(path.with_file_name(""))
}
