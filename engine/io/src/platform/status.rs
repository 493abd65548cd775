//! Looking at a file without getting in the way of its editor.

use std::path::Path;
use std::time::SystemTime;

use crate::Status;

/// `None` unless it is a file or a folder.
pub(crate) fn status(path: &Path) -> Option<Status> {
    #[cfg(windows)]
    if let Some(status) = without_opening(path) {
        return Some(status);
    }
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file() || metadata.is_dir())?;
    let modified = metadata.modified().unwrap_or(SystemTime::UNIX_EPOCH);
    Some(Status { is_folder: metadata.is_dir(), size: metadata.len(), modified })
}

/// The standard library opens the file, and for that moment Windows lets nobody save it by a rename. This way does not
/// serve for links, devices and very long names.
#[cfg(windows)]
#[expect(unsafe_code)]
fn without_opening(path: &Path) -> Option<Status> {
    use std::os::windows::ffi::OsStrExt;
    use std::time::Duration;

    use windows_sys::Win32::Storage::FileSystem::{
        FILE_ATTRIBUTE_DIRECTORY, FILE_ATTRIBUTE_REPARSE_POINT, GetFileAttributesExW, GetFileExInfoStandard,
        WIN32_FILE_ATTRIBUTE_DATA,
    };

    /// In tenths of a microsecond since 1601.
    const UNIX_EPOCH: u64 = 116_444_736_000_000_000;

    let name = Vec::from_iter(path.as_os_str().encode_wide().chain([0]));
    let mut data = WIN32_FILE_ATTRIBUTE_DATA::default();
    // SAFETY: the name ends in a zero, and `data` is the structure that belongs to this level.
    let is_found = unsafe { GetFileAttributesExW(name.as_ptr(), GetFileExInfoStandard, (&raw mut data).cast()) } != 0;
    if !is_found || name[..name.len() - 1].contains(&0) || data.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT != 0 {
        return None;
    }
    let join = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
    let age = join(data.ftLastWriteTime.dwHighDateTime, data.ftLastWriteTime.dwLowDateTime).checked_sub(UNIX_EPOCH)?;
    Some(Status {
        is_folder: data.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY != 0,
        size: join(data.nFileSizeHigh, data.nFileSizeLow),
        modified: SystemTime::UNIX_EPOCH + Duration::from_nanos(age.checked_mul(100)?),
    })
}
