//! The programs that rjtex does not have: biber, xindy, and upmendex for its rarest settings.
//!
//! One works on a copy of its input in a temporary folder, so that it never leaves half a file, and no name of the user's
//! is on its command line.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::process::{Command, Output};

use rjtex_io::Store;
use rjtex_texmf::{Finder, Kind};

use crate::job::Job;

const LINES_QUOTED: usize = 3;

pub(super) struct Outsider {
    pub program: &'static str,
    pub options: Vec<String>,
    /// The arguments that name its files, given the path of the input.
    pub files: fn(&Path) -> Vec<PathBuf>,
    /// Those of its input, its product and its log, as the program knows them.
    pub suffixes: [&'static str; 3],
}

/// The files of one run.
pub(super) struct Papers<'a> {
    pub input: &'a [u8],
    pub sources: &'a [(String, Kind)],
    pub product: &'a Path,
    pub log: &'a Path,
}

impl Outsider {
    /// What it has complained of, if it has failed.
    pub fn run(&self, job: &Job, finder: &Finder, papers: &Papers) -> io::Result<Option<String>> {
        let scratch = Store::default();
        let io = finder.io().with_store(&scratch);
        let [input, made, log] = self.suffixes.map(|suffix| scratch.folder().join("job").with_extension(suffix));
        io.write(&input, papers.input)?;
        let is_source = |name: &Path| {
            papers.sources.iter().any(|(source, _)| [name, &name.with_extension("")].contains(&Path::new(source)))
        };
        let is_below = |name: &Path| name.components().all(|part| matches!(part, Component::Normal(_)));
        for (name, bytes) in job.options.files.iter().filter(|(name, _)| is_source(name) && is_below(name)) {
            let path = scratch.folder().join(name);
            io.make_folder(&path.with_file_name("")).and_then(|()| io.write(&path, bytes))?;
        }
        let mut command = self.command(job, scratch.folder())?;
        // It writes only beside its input, which kpathsea would refuse for being outside the current folder.
        let output = io.run(command.args(&self.options).args((self.files)(&input)).env("openout_any", "a"))?;

        let made = io.read(&made).unwrap_or_default();
        if output.status.success() || !made.is_empty() {
            io.write(papers.product, &made)?;
        }
        io.write(papers.log, &io.read(&log).unwrap_or_default())?;
        Ok((!output.status.success()).then(|| complaint(&output)))
    }

    /// It runs in the working folder, and also finds what is in the output folder, and the sources in `scratch`
    /// that were handed in as bytes.
    fn command(&self, job: &Job, scratch: &Path) -> io::Result<Command> {
        let mut command = Command::new(self.program);
        command.envs(job.settings.search_paths());
        for variable in ["BIBINPUTS", "BSTINPUTS", "INDEXSTYLE", "XINDY_SEARCHPATH"] {
            let rest = job.settings.search_paths().find(|(name, _)| name == variable).unwrap_or_default().1;
            let folders = [scratch.into()].into_iter().chain(job.options.output_folder.clone());
            command.env(
                variable,
                std::env::join_paths(folders.chain(std::env::split_paths(&rest))).map_err(io::Error::other)?,
            );
        }
        command.current_dir(&job.options.working_folder);
        Ok(command)
    }
}

/// The first things that a program said, its routine aside.
fn complaint(output: &Output) -> String {
    const ROUTINE: [&str; 4] = ["This is ", "INFO - ", "WARN - ", "Scanning "];
    let said = String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned();
    let is_news = |line: &&str| !line.trim().is_empty() && !ROUTINE.iter().any(|start| line.starts_with(start));
    said.lines().filter(is_news).take(LINES_QUOTED).flat_map(|line| ["\n  ", line.trim_end()]).collect()
}
