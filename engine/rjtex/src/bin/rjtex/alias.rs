//! rjtex under the name of another program, and `rjtex link`.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueHint};
use rjtex::{Fetch, Options, Start};
use rjtex_driver::stand_alone;
use rjtex_io::platform;

use crate::arguments::{self, Task};
use crate::{Failure, fail};

/// Each with what it writes.
const ENGINES: [(&str, &str); 7] = [
    ("lualatex", "pdf"),
    ("uplatex", "dvi"),
    ("platex", "dvi"),
    ("uptex", "dvi"),
    ("euptex", "dvi"),
    ("ptex", "dvi"),
    ("eptex", "dvi"),
];
const OTHERS: [&str; 3] = ["dvipdfmx", "extractbb", "kpsewhich"];

/// `None` unless the first word names a program that rjtex stands in for.
pub fn run(words: &[OsString]) -> Option<ExitCode> {
    let name = Path::new(words.first()?).file_stem()?.to_str()?.to_ascii_lowercase();
    let texts = Vec::from_iter(
        [name.clone()].into_iter().chain(words[1..].iter().map(|word| word.to_string_lossy().into_owned())),
    );
    if !names().any(|known| known == name) {
        return None;
    } else if texts[1..].iter().any(|word| ["-version", "--version"].contains(&word.as_str())) {
        writeln!(io::stdout(), "{}", stand_alone::version_line(&name, &options())).ok();
        return Some(ExitCode::SUCCESS);
    }
    Some(match ENGINES.iter().find(|(engine, _)| *engine == name) {
        Some((_, output)) => typeset(&name, output, &words[1..]),
        None if name == "dvipdfmx" => crate::dvipdfmx::run(&texts),
        None => serve(texts),
    })
}

fn names() -> impl Iterator<Item = &'static str> {
    ENGINES.into_iter().map(|(name, _)| name).chain(stand_alone::list_makers()).chain(OTHERS)
}

fn options() -> Options {
    let mut options = Options::new(Start::Prompt);
    options.fetch = Fetch::WithoutTree;
    options
}

fn typeset(engine: &str, output: &str, words: &[OsString]) -> ExitCode {
    let usual = ["rjtex".into(), "--interaction=errorstopmode".into(), format!("--output-format={output}")];
    let Task::Typeset(options) =
        arguments::parse_as(Some(engine), usual.into_iter().map(OsString::from).chain(words.iter().cloned()))
    else {
        return fail("no document is named", 1);
    };
    crate::typeset(options)
}

fn serve(mut words: Vec<String>) -> ExitCode {
    let mut options = options();
    options.faithful = words.extract_if(.., |word| word == "--faithful").count() > 0;
    match stand_alone::serve(&words, &options) {
        Ok(ran) => {
            ran.warning.iter().for_each(|warning| crate::summary::warn(warning));
            io::stdout().write_all(&ran.stdout).and_then(|()| io::stderr().write_all(&ran.stderr)).ok();
            ExitCode::from(ran.status as u8)
        }
        Err(error) => fail(error, 1),
    }
}

#[derive(Args)]
pub struct LinkArguments {
    /// Put it first on PATH for the tools that are to use rjtex
    #[arg(value_name = "DIR", value_hint = ValueHint::DirPath)]
    folder: PathBuf,
}

impl LinkArguments {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let (program, has_tree) = (std::env::current_exe()?, stand_alone::has_tree(&options()));
        // An installed kpsewhich knows more, and shows where its tree is.
        let names = Vec::from_iter(names().filter(|name| *name != "kpsewhich" || !has_tree));
        let links = Vec::from_iter(
            names.iter().map(|name| self.folder.join(name).with_extension(std::env::consts::EXE_EXTENSION)),
        );
        if let Some(taken) = links.iter().find(|link| link.exists() && !is_rjtex(link)) {
            return Err(
                format!("{} is another program; name a folder of its own for the links", taken.display()).into()
            );
        }
        std::fs::create_dir_all(&self.folder).map_err(|cause| format!("{}: {cause}", self.folder.display()))?;
        for link in &links {
            platform::link_program(&program, link).map_err(|cause| format!("{}: {cause}", link.display()))?;
        }
        writeln!(io::stdout(), "{}: {}", self.folder.display(), names.join(", ")).ok();
        Ok(ExitCode::SUCCESS)
    }
}

/// Of any version, by a text that each has in it.
fn is_rjtex(program: &Path) -> bool {
    let mark = rjtex::WORKER_ARGUMENT.as_bytes();
    std::fs::read(program).is_ok_and(|bytes| {
        memchr::memmem::find(&bytes, mark).is_some() && memchr::memmem::find(&bytes, b"RJTEX_CACHE").is_some()
    })
}
