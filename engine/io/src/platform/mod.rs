//! All that differs between Linux, macOS and Windows.

#![expect(clippy::disallowed_methods, reason = "this is the boundary")]

mod fontconfig;
pub mod memory;
#[cfg_attr(not(unix), path = "no_process.rs")]
pub mod process;
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64")), path = "no_rewind.rs")]
pub mod rewind;
pub mod scratch;
mod status;

use std::borrow::Cow;
use std::env;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(crate) use self::status::status;
use crate::Outside;

/// Separates the folders of a search path. A semicolon does so everywhere.
pub const PATH_SEPARATOR: char = if cfg!(windows) { ';' } else { ':' };

/// The program whose folder marks a TeX installation.
pub const MARKER_PROGRAM: &str = if cfg!(windows) { "kpsewhich.exe" } else { "kpsewhich" };

/// What `~` stands for. On Windows, `HOME` is set by some shells only, and not always to a path that Windows knows.
pub const HOME_VARIABLE: &str = if cfg!(windows) { "USERPROFILE" } else { "HOME" };

fn folder_in(outside: &dyn Outside, variable: &str) -> Option<PathBuf> {
    outside.variable(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

pub fn home_folder() -> Option<PathBuf> {
    env::home_dir()
}

/// The usual place for rjtex's cache. It may not exist yet.
pub fn cache_folder(outside: &dyn Outside) -> Option<PathBuf> {
    let caches = if cfg!(windows) {
        folder_in(outside, "LOCALAPPDATA")?
    } else if cfg!(target_os = "macos") {
        home_folder()?.join("Library/Caches")
    } else {
        folder_in(outside, "XDG_CACHE_HOME").or_else(|| Some(home_folder()?.join(".cache")))?
    };
    Some(caches.join("rjtex"))
}

/// The folders that hold the user's and the system's fonts, at any depth. Only those that exist are listed.
pub fn system_font_folders(outside: &dyn Outside) -> Vec<PathBuf> {
    let at_home = |name| home_folder().map(|home| home.join(name));
    let fixed = |name| Some(PathBuf::from(name));
    let folders = if cfg!(windows) {
        vec![
            folder_in(outside, "LOCALAPPDATA").map(|data| data.join(r"Microsoft\Windows\Fonts")),
            folder_in(outside, "WINDIR").map(|windows| windows.join("Fonts")),
        ]
    } else if cfg!(target_os = "macos") {
        vec![at_home("Library/Fonts"), fixed("/Library/Fonts"), fixed("/System/Library/Fonts")]
    } else {
        let usual = [
            folder_in(outside, "XDG_DATA_HOME")
                .map(|data| data.join("fonts"))
                .or_else(|| at_home(".local/share/fonts")),
            at_home(".fonts"),
            fixed("/usr/local/share/fonts"),
            fixed("/usr/share/fonts"),
        ];
        let is_new = |folder: &PathBuf| !usual.iter().flatten().any(|known| folder.starts_with(known));
        let others = fontconfig::folders(outside).into_iter().filter(is_new).map(Some);
        usual.iter().cloned().chain(others).collect()
    };
    folders.into_iter().flatten().filter(|folder| outside.is_folder(folder)).collect()
}

/// The system's shell, about to run a line of commands.
pub fn shell(line: &str) -> std::process::Command {
    let mut shell = std::process::Command::new(if cfg!(windows) { "cmd" } else { "/bin/sh" });
    #[cfg(windows)]
    std::os::windows::process::CommandExt::raw_arg(&mut shell, format!("/S /C \"{line}\""));
    #[cfg(not(windows))]
    shell.args(["-c", line]);
    shell
}

/// The running program's own file.
pub fn this_program() -> Option<PathBuf> {
    env::current_exe().ok()
}

/// Gives a program another name. On Windows a symbolic link needs special rights, and a hard one the same disk.
pub fn link_program(program: &Path, link: &Path) -> io::Result<()> {
    let new = link.with_extension("new");
    std::fs::remove_file(&new).ok();
    #[cfg(unix)]
    std::os::unix::fs::symlink(program, &new)?;
    #[cfg(not(unix))]
    std::fs::hard_link(program, &new).or_else(|_| std::fs::copy(program, &new).map(drop))?;
    replace(&new, link)
}

/// On Windows a temporary folder is the user's own anyway.
#[cfg_attr(not(unix), expect(unused_variables))]
pub(crate) fn make_private(folder: &mut tempfile::Builder) {
    #[cfg(unix)]
    folder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
}

/// On Windows a file's rights come from its folder. Some file systems have none at all.
pub(crate) fn take_over_permissions(file: &File, of: &Path) {
    if cfg!(unix)
        && let Some(old) = of.symlink_metadata().ok().filter(|old| old.is_file())
    {
        file.set_permissions(old.permissions()).ok();
    }
}

/// Renames a file over another. Windows refuses while that one is open, which for a virus scanner is only a moment.
pub(crate) fn replace(new: &Path, old: &Path) -> io::Result<()> {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    for pause in [10, 40, 100, 200, 0].map(Duration::from_millis) {
        match std::fs::rename(new, old) {
            Err(cause) if cfg!(windows) && matches!(cause.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION)) => {
                std::thread::sleep(pause);
            }
            result => return result,
        }
    }
    Err(io::Error::new(
        io::ErrorKind::PermissionDenied,
        "it is read-only, or open in a viewer or another program; close it there",
    ))
}

/// A file name with slashes only, which is how search paths and logs spell it on every platform.
pub fn with_slashes(name: &str) -> Cow<'_, str> {
    if cfg!(windows) { Cow::Owned(windows_name_with_slashes(name)) } else { Cow::Borrowed(name) }
}

fn windows_name_with_slashes(name: &str) -> String {
    let name = name.replace('\\', "/");
    name.strip_prefix("//?/UNC/").map_or_else(|| name.trim_start_matches("//?/").into(), |shared| format!("//{shared}"))
}

/// Whether a name does not depend on the working folder. On Windows a drive alone (`C:doc`) also escapes it.
pub fn is_absolute(name: &str) -> bool {
    name.starts_with('/') || cfg!(windows) && (name.starts_with('\\') || name.as_bytes().get(1) == Some(&b':'))
}

/// Where the programs of a TeX installation that is not on `PATH` would be, best first.
pub fn usual_program_folders(outside: &dyn Outside) -> Vec<PathBuf> {
    let at_home = |name| home_folder().map(|home| home.join(name));
    let (yearly, tiny_tex) = if cfg!(windows) {
        (PathBuf::from("C:/texlive"), folder_in(outside, "APPDATA").map(|data| data.join("TinyTeX")))
    } else if cfg!(target_os = "macos") {
        (PathBuf::from("/usr/local/texlive"), at_home("Library/TinyTeX"))
    } else {
        (PathBuf::from("/usr/local/texlive"), at_home(".TinyTeX"))
    };
    let mut roots: Vec<PathBuf> = outside.list(&yearly).into_iter().rev().map(|(year, _)| yearly.join(year)).collect();
    roots.extend(tiny_tex);
    roots.retain(|root| outside.is_folder(&root.join("texmf-dist")));

    // Only the depth of the architecture's folder matters: the trees are found relative to it.
    let mut folders: Vec<PathBuf> = roots.iter().map(|root| root.join("bin").join(env::consts::ARCH)).collect();
    if cfg!(unix) {
        folders.extend(["/Library/TeX/texbin", "/opt/homebrew/bin", "/usr/local/bin", "/usr/bin"].map(PathBuf::from));
    }
    folders
}

/// The folders in which Linux distributions keep `texmf.cnf`, if the programs are a distribution's.
pub fn distribution_config_folders(programs: &Path) -> &'static [&'static str] {
    if programs != Path::new("/usr/bin") {
        return &[];
    }
    &[
        "/etc/texmf/web2c",
        "/etc/texlive/web2c",
        "/usr/local/share/texmf/web2c",
        "/usr/share/texmf/web2c",
        "/usr/share/texlive/texmf-dist/web2c",
        "/usr/share/texmf-dist/web2c",
    ]
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_long_name_of_windows_keeps_its_root() {
        let names = [r"\\?\C:\a\b", r"\\?\UNC\server\share\b", r"\\server\share\b"];
        assert_eq!(names.map(super::windows_name_with_slashes), ["C:/a/b", "//server/share/b", "//server/share/b"]);
    }
}
