//! The engines that rjtex can stand in for, and how each is run.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;

use rjtex_texmf::generation::Generation;

use super::Source;
use super::process::SET_DATE;
use crate::FileKind;

/// Each program, with rjtex's format for it.
const PROGRAMS: [(&str, &str); 10] = [
    ("uplatex", "uplatex"),
    ("platex", "platex"),
    ("lualatex", "lualatex"),
    ("uptex", "uptex"),
    ("euptex", "uptex"),
    ("ptex", "ptex"),
    ("eptex", "ptex"),
    ("luatex", "luatex"),
    ("tex", "tex"),
    ("etex", "etex"),
];

/// An installed TeX program, by its name or its path.
#[derive(Clone, Debug)]
pub struct Engine {
    program: PathBuf,
    name: &'static str,
    format: &'static str,
}

impl FromStr for Engine {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let path = Path::new(text);
        let known = PROGRAMS.into_iter().find(|(name, _)| path.file_stem().is_some_and(|stem| stem == *name));
        let (name, format) =
            known.ok_or_else(|| format!("the engines are {}", PROGRAMS.map(|(name, _)| name).join(", ")))?;
        // The program is started in another folder.
        let program = match path.components().count() {
            1 => path.into(),
            _ => std::path::absolute(path).map_err(|error| error.to_string())?,
        };
        Ok(Self { program, name, format })
    }
}

impl Engine {
    pub fn name(&self) -> &'static str {
        self.name
    }

    pub(super) fn format(&self) -> &'static str {
        self.format
    }

    pub fn is_latex(&self) -> bool {
        self.format.ends_with("latex")
    }

    pub fn is_ptex(&self) -> bool {
        self.format.trim_start_matches('u').starts_with('p')
    }

    /// What the engine writes by itself.
    pub fn own_kind(&self) -> FileKind {
        if self.format.starts_with("lua") { FileKind::Pdf } else { FileKind::Dvi }
    }

    /// Enough for a table of contents and the references after it.
    pub fn usual_passes(&self) -> NonZeroUsize {
        NonZeroUsize::MIN.saturating_add(if self.is_latex() { 2 } else { 0 })
    }

    /// Whether the program can be started at all, and is not one of rjtex's own links.
    pub fn check_installed(&self) -> std::io::Result<()> {
        let version = Command::new(&self.program).arg("--version").output()?.stdout;
        let is_link = String::from_utf8_lossy(&version).contains("(rjtex ");
        if is_link { Err(std::io::Error::other("it is a link to rjtex")) } else { Ok(()) }
    }

    /// The year that its `--version` names, or the nearest that rjtex knows.
    pub fn year(&self) -> Option<u16> {
        let version = Command::new(&self.program).arg("--version").output().ok()?;
        year_in(String::from_utf8_lossy(&version.stdout).lines().next()?).map(|year| Generation::of_year(year).year())
    }

    pub(super) fn commands(
        &self,
        source: &Source,
        kind: FileKind,
        passes: NonZeroUsize,
        encoding: Option<&str>,
    ) -> Vec<Command> {
        let pass = |_| {
            let mut command = Command::new(&self.program);
            command.args(["-interaction=nonstopmode", "-halt-on-error"]);
            command.args(encoding.map(|encoding| format!("-kanji={encoding}")));
            // Knuth's TeX does not take its date from the environment.
            if self.name == "tex" {
                command.arg(format!("{SET_DATE}\\input\"{}\"", source.argument("tex").display()));
            } else {
                command.arg(source.argument("tex"));
            }
            command
        };
        let mut commands: Vec<Command> = (0..passes.get()).map(pass).collect();
        if kind != self.own_kind() {
            let mut driver = Command::new(self.program.with_file_name("dvipdfmx"));
            driver.arg(source.argument("dvi"));
            commands.push(driver);
        }
        commands
    }
}

/// As in `(TeX Live 2022/Debian)`, or `(Web2C 2024)` for a build of one's own.
fn year_in(version: &str) -> Option<u16> {
    ["(TeX Live ", "(Web2C "].iter().find_map(|lead| version.split_once(lead)?.1.get(..4)?.parse().ok())
}
