//! `rjtex packages`, and the options that say when packages are fetched.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{Args, Subcommand, ValueHint};
use rjtex::{Fetch, Options, Start};
use rjtex_driver::packages;
use rjtex_packages::{LOCK_FILE, Listed};

use crate::arguments::{BuildArguments, year};
use crate::status::Status;
use crate::summary::counted;
use crate::{Failure, table};

#[derive(Args)]
pub struct FetchArguments {
    /// Fetch missing packages from TeX Live's repository [default: for LaTeX, if no TeX tree is installed]
    #[arg(long)]
    fetch: bool,

    /// Use only the packages that have been fetched already
    #[arg(long)]
    offline: bool,
}

impl FetchArguments {
    pub fn apply(&self, options: &mut Options) {
        options.fetch = if self.fetch { Fetch::Always } else { Fetch::WithoutTree };
        options.offline = self.offline;
    }
}

#[derive(Args)]
pub struct Arguments {
    #[command(subcommand)]
    task: Option<Task>,

    /// The packages of this year's TeX Live [default: the installed tree's, or else the latest]
    #[arg(long, value_name = "YEAR", value_parser = year)]
    texlive: Option<u16>,

    /// Ignore installed TeX trees
    #[arg(long)]
    no_texmf: bool,
}

#[derive(Subcommand)]
enum Task {
    /// Show the packages that have been fetched (the default)
    List,
    /// Take up the repository's present packages
    Update,
    /// Remove the packages that an update has replaced, and those of locks
    Clean {
        /// Remove all packages
        #[arg(long)]
        all: bool,
    },
    /// Write rjtex.lock beside the first document, with the packages that these documents use
    Lock {
        #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
        documents: Vec<String>,

        #[command(flatten)]
        build: Box<BuildArguments>,
    },
}

impl Arguments {
    pub fn run(self) -> Result<ExitCode, Failure> {
        let status = Status::default();
        let said = self.perform(&status);
        status.clear();
        io::stdout().write_all(said?.as_bytes()).ok();
        Ok(ExitCode::SUCCESS)
    }

    fn perform(self, status: &Status) -> Result<String, Failure> {
        let mut options = Options::new(Start::Prompt);
        (options.texlive, options.use_tree) = (self.texlive, !self.no_texmf);
        let store = || packages::open_store(&options, status.terminal());
        Ok(match self.task.unwrap_or(Task::List) {
            Task::List => match store()?.kept() {
                Some(tree) => format!("TeX Live {}, as of {}\n{}", tree.year(), tree.day(), tabulated(tree.list()?)),
                None => "No packages have been fetched.\n".into(),
            },
            Task::Update => match store()?.update()? {
                changed if changed.is_empty() => "All packages are up to date.\n".into(),
                changed => format!("Updated:\n{}", tabulated(changed)),
            },
            Task::Clean { all } => format!("{} were removed.\n", store()?.clean(all)?),
            Task::Lock { documents, build } => {
                let mut first = build.options(Start::Prompt);
                first.use_tree = false;
                let of_document = |name: &String| {
                    let mut own = first.clone();
                    own.start = Start::File(name.clone());
                    own
                };
                let store = packages::open_store(&first, status.terminal())?;
                let lock = packages::lock(&store, &Vec::from_iter(documents.iter().map(of_document)))?;
                let path = Path::new(&documents[0]).with_file_name(LOCK_FILE);
                lock.write(&std::path::absolute(&path)?)?;
                format!("{}: {}\n", path.display(), counted(lock.package_count(), "package", "packages"))
            }
        })
    }
}

fn tabulated(packages: Vec<Listed>) -> String {
    let rows = packages.into_iter().map(|Listed { name, revision, size }| vec![name, revision.to_string(), size]);
    table::aligned(&["Package", "Revision", "Size"], rows)
}
