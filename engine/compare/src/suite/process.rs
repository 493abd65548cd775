//! Runs one program on a document, at a fixed date and within a time limit.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use rjtex_io::platform::{self, PATH_SEPARATOR};
use rjtex_io::{Disk, Outside};
use wait_timeout::ChildExt;

/// The first of January 2025, for the environment and in TeX. Stored references depend on it.
const EPOCH: &str = "1735689600";
pub(super) const SET_DATE: &str = r"\year=2025 \month=1 \day=1 \time=0 ";

/// The error says in one line what went wrong. All that the program prints goes to the file `terminal`.
pub(super) fn run(mut command: Command, folder: &Path, terminal: &Path, limit: Duration) -> Result<(), String> {
    let name = Path::new(command.get_program()).file_stem().unwrap_or_default().display().to_string();
    command.current_dir(folder).envs([("SOURCE_DATE_EPOCH", EPOCH), ("FORCE_SOURCE_DATE", "1"), ("TZ", "UTC")]);
    command.envs(search_paths());
    match wait_for(command, terminal, limit) {
        Ok(Some(status)) if status.success() => Ok(()),
        Ok(Some(status)) => {
            let printed = String::from_utf8_lossy(&fs::read(terminal).unwrap_or_default()).into_owned();
            Err(format!("{name}: {}", complaint(&printed).map_or_else(|| status.to_string(), String::from)))
        }
        Ok(None) => Err(format!("{name} was stopped after {} s", limit.as_secs_f64())),
        Err(cause) => Err(format!("{name} cannot be run: {cause}")),
    }
}

/// The programs run in another folder, so each relative folder of a search path is followed by what it means here.
fn search_paths() -> impl Iterator<Item = (String, String)> {
    let here = std::env::current_dir().unwrap_or_default();
    let is_path = |name: &str| {
        ["INPUTS", "FONTS"].iter().any(|end| name.ends_with(end)) || ["TEXFONTMAPS", "TEXPICTS"].contains(&name)
    };
    let anchored = move |element: &str| match element.is_empty()
        || element.starts_with(['$', '!', '~', '{'])
        || platform::is_absolute(element)
    {
        true => element.to_owned(),
        false => format!("{element}{PATH_SEPARATOR}{}/{element}", platform::with_slashes(&here.to_string_lossy())),
    };
    Disk.variables().into_iter().filter(move |(name, _)| is_path(name) || name == "TEXMFHOME").map(
        move |(name, path)| match &name[..] {
            // It is one folder, not a list.
            "TEXMFHOME" => (name, anchored(&path).rsplit(PATH_SEPARATOR).next().unwrap_or_default().into()),
            _ => (name, Vec::from_iter(path.split(PATH_SEPARATOR).map(&anchored)).join(&PATH_SEPARATOR.to_string())),
        },
    )
}

/// `None` if the time ran out.
fn wait_for(mut command: Command, terminal: &Path, limit: Duration) -> io::Result<Option<ExitStatus>> {
    let terminal = File::create(terminal)?;
    let mut child = command.stdin(Stdio::null()).stdout(terminal.try_clone()?).stderr(terminal).spawn()?;
    if let Some(status) = child.wait_timeout(limit)? {
        return Ok(Some(status));
    }
    child.kill()?;
    child.wait().map(|_| None)
}

/// The first error of TeX, rjtex or dvipdfmx.
fn complaint(printed: &str) -> Option<&str> {
    let signs = ["! ", "error: ", "dvipdfmx:fatal: "];
    printed.lines().find_map(|line| signs.iter().find_map(|sign| line.strip_prefix(sign)))
}
