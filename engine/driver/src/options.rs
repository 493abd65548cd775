//! What a job is asked to do.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use rjtex_io::{Io, Store};
use rjtex_model::Interaction;
use rjtex_read::Encoding;
use rjtex_texmf::{Finder, Touch};
use serde::{Deserialize, Serialize};

use crate::checkpoint::Reach;
use crate::dialects::DialectName;
use crate::packages::Packages;
use crate::target::PdfSettings;

/// Where a job's input begins.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Start {
    /// A document, found as `\input` would find it.
    File(String),
    /// A document in memory. Its name is for messages and `\jobname`.
    Text { name: String, text: String },
    /// TeX's first line: perhaps `&format`, and then a file name or TeX commands.
    Line(String),
    /// Ask for that line with `**`.
    Prompt,
}

impl Start {
    pub(crate) fn text(&self) -> Option<&str> {
        if let Self::Text { text, .. } = self { Some(text) } else { None }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum OutputFormat {
    #[default]
    Pdf,
    Dvi,
}

impl OutputFormat {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Pdf => "pdf",
            Self::Dvi => "dvi",
        }
    }
}

/// When missing packages are fetched from TeX Live's network repository.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Fetch {
    Never,
    /// For a LaTeX document, if no TeX tree is installed. The command uses this.
    WithoutTree,
    /// Beside an installed tree they are of its year.
    Always,
}

/// Which commands a document may have run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ShellEscape {
    /// None, and the document is told so. Only `extractbb` and `kpsewhich` are still answered.
    Off,
    /// Those that rjtex has built in, such as `makeindex`.
    BuiltIn,
    /// Also the programs of the tree's `shell_escape_commands`, which are started with no shell.
    Restricted,
    Any,
    /// As the variable `shell_escape` says. The command uses this.
    AsConfigured,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    pub start: Start,
    /// A built-in format, or a `.fmt` file. By default it is told from the document.
    pub format: Option<String>,
    pub dialect: Option<DialectName>,
    /// Start with no format, and allow `\dump`.
    pub ini: bool,
    /// e-TeX's extended mode, for the `tex` dialect.
    pub extended: bool,
    pub output_format: OutputFormat,
    pub pdf: PdfSettings,
    /// What relative names start from.
    pub working_folder: PathBuf,
    pub output_folder: Option<PathBuf>,
    /// Files that the job sees as if they lay in the working folder, in the place of any that do.
    pub files: BTreeMap<PathBuf, Vec<u8>>,
    /// Holds the output folder, if that is not to be on disk. A worker gets it with its orders.
    #[serde(skip)]
    pub(crate) store: Option<Store>,
    pub job_name: Option<String>,
    /// Exactly this many passes, rather than as many as the document needs.
    pub passes: Option<NonZeroUsize>,
    /// That of the sources whose bytes do not show one, and of the files which the pTeX dialects write.
    pub encoding: Encoding,
    /// Copy the references' faults too, wherever rjtex would otherwise mend them.
    pub faithful: bool,
    /// Make it an error if a character cannot be printed.
    pub strict: bool,
    /// They come before those of the environment and of `texmf.cnf`.
    pub variables: BTreeMap<String, String>,
    /// The name under which `texmf.cnf` has the search paths. By default it is the format's.
    pub program: Option<String>,
    /// Whether an installed TeX tree is used.
    pub use_tree: bool,
    /// [`Fetch::Never`] by default.
    pub fetch: Fetch,
    /// Use the packages that have been fetched, but no network.
    pub offline: bool,
    /// In the place of those that the job would choose, and of any installed tree.
    #[serde(skip)]
    pub(crate) packages: Option<Packages>,
    /// Imitate the engines of this year's TeX Live, rather than those of the installed tree.
    pub texlive: Option<u16>,
    /// Behave as TeX does in this mode: one pass, error recovery, and output despite errors.
    pub interaction: Option<Interaction>,
    pub halt_on_error: bool,
    /// Start the log's error messages with `file:line:`.
    pub file_line_error: bool,
    /// The first value of `\synctex`. With 0 the document cannot turn SyncTeX on either.
    pub synctex: Option<i32>,
    /// How long all the passes over one document may take.
    pub timeout: Option<Duration>,
    /// End the whole process, with status 1, if a pass is stuck some seconds past the time limit. The command sets this.
    pub exits_when_stuck: bool,
    /// Leave the last pass's memory to the system, which is quicker in a process that ends with the job.
    pub ends_the_process: bool,
    /// Let the document read only its own folder and the TeX trees, and run no other program for it.
    pub untrusted: bool,
    /// Let the document run any command, unless it is untrusted.
    pub shell_escape: bool,
    /// What it may run otherwise. An untrusted one gets no more than [`ShellEscape::BuiltIn`], which is the default.
    pub commands: ShellEscape,
    /// List the files that were read and written in a `.fls` file.
    pub records_files: bool,
    /// Keep the state after the preamble, in the cache too, and when watching that of later pages. The result is the same.
    pub keeps_checkpoints: bool,
    /// Measure where the time goes, for [`Report::profile`](crate::Report::profile). Every pass then runs from the start.
    pub profiles: bool,
    pub(crate) is_watched: bool,
    /// The `rjtex` program, or another that calls [`serve_as_worker`](crate::serve_as_worker). With it, the records of a
    /// batch start sooner, and a job is stopped at its time limit wherever it is stuck. It is not used on Windows.
    pub worker: Option<PathBuf>,
}

impl Options {
    pub fn new(start: Start) -> Self {
        Self {
            start,
            format: None,
            dialect: None,
            ini: false,
            extended: false,
            output_format: OutputFormat::default(),
            pdf: PdfSettings::default(),
            working_folder: ".".into(),
            output_folder: None,
            files: BTreeMap::new(),
            store: None,
            job_name: None,
            passes: None,
            encoding: Encoding::default(),
            faithful: false,
            strict: false,
            variables: BTreeMap::new(),
            program: None,
            use_tree: true,
            fetch: Fetch::Never,
            offline: false,
            packages: None,
            texlive: None,
            interaction: None,
            halt_on_error: false,
            file_line_error: false,
            synctex: None,
            timeout: None,
            exits_when_stuck: false,
            ends_the_process: false,
            untrusted: false,
            shell_escape: false,
            commands: ShellEscape::BuiltIn,
            records_files: false,
            keeps_checkpoints: true,
            profiles: false,
            is_watched: false,
            worker: None,
        }
    }

    /// Whether the job talks and recovers as TeX does, rather than keeping quiet and stopping at the first error.
    pub fn is_classic(&self) -> bool {
        self.interaction.is_some() || self.ini || self.start == Start::Prompt
    }

    /// The disk, under the files that are handed in and the output folder.
    pub(crate) fn io(&self) -> Io {
        let (disk, given) = (Io::disk(), (!self.files.is_empty()).then(Store::default));
        for (store, (name, bytes)) in given.iter().flat_map(|store| self.files.iter().map(move |file| (store, file))) {
            store.add(&disk.absolute(&self.working_folder.join(name)).unwrap_or_default(), bytes.clone());
        }
        given.iter().chain(&self.store).fold(disk, |io, store| io.with_store(store))
    }

    /// How far checkpoints go, if only so many bytes of the main file are the same in every pass.
    pub(crate) fn reach(&self, shared: usize) -> Reach {
        if self.keeps_checkpoints && !self.ini && !self.profiles { Reach::Preamble(shared) } else { Reach::Nothing }
    }

    /// The files that a finder has touched, if anyone is to ask.
    pub(crate) fn trail_of(&self, finder: &Finder) -> Vec<(Touch, PathBuf)> {
        if self.is_watched || self.records_files { finder.trail() } else { Vec::new() }
    }

    /// Whether rjtex decides on the passes, and runs the programs that are needed between them.
    pub(crate) fn is_automatic(&self) -> bool {
        self.passes.is_none() && !self.is_classic()
    }
}
