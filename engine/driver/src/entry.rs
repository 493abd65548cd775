//! The library's entry points for one document, and what they return.

use std::io::{self, BufReader};
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;

use rjtex_io::Store;
use rjtex_read::Diagnostic;
use serde::{Deserialize, Serialize};

use crate::build::{Build, Built};
use crate::dialects::RECIPES;
use crate::job::Job;
use crate::options::Options;
use crate::pass::Console;
use crate::terminal::{Progress, Screen, Terminal};
use crate::trial;

/// Expansion and boxes nest by recursion, up to the limits in `rjtex_read::limits`. Untouched stack costs nothing.
pub(crate) const STACK_SIZE: usize = 256 << 20;

/// What became of a job that could be started.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// False after any error, even if TeX's recovery went on to write the output.
    pub succeeded: bool,
    pub output: Option<Written>,
    pub errors: Vec<Diagnostic>,
    /// What may be behind the first error.
    pub hint: Option<String>,
    /// Advice that is not an error.
    pub notes: Vec<String>,
    /// The name of the format that was used.
    pub format: String,
    pub passes: usize,
    /// The bibliography and index programs that were run.
    pub programs: Vec<String>,
    /// The name of the transcript file.
    pub transcript: String,
    /// Tables of the time that packages and macros have taken, if the options ask for them.
    pub profile: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Written {
    pub path: PathBuf,
    pub pages: usize,
    pub bytes: usize,
}

/// A PDF or DVI file in memory.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Document {
    pub bytes: Vec<u8>,
    pub pages: usize,
    pub passes: usize,
    pub warnings: Vec<String>,
    /// TeX's transcript.
    pub log: String,
}

/// Why a document gave no pages.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}{}", place(error), error.message.trim())]
#[non_exhaustive]
pub struct Failure {
    pub error: Box<Diagnostic>,
    /// What may be behind the error.
    pub hint: Option<String>,
    /// TeX's transcript, which is empty if TeX did not run.
    pub log: String,
}

fn place(Diagnostic { file, line, .. }: &Diagnostic) -> String {
    file.as_ref().map(|file| format!("{}:{line}: ", file.trim_start_matches("./"))).unwrap_or_default()
}

impl From<Box<Diagnostic>> for Failure {
    fn from(error: Box<Diagnostic>) -> Self {
        Self { error, hint: None, log: String::new() }
    }
}

impl Failure {
    /// A failure that has no place in a source.
    pub fn new(message: impl Into<String>) -> Self {
        Box::new(Diagnostic { message: message.into(), ..Diagnostic::default() }).into()
    }
}

/// Why a job could not be started, or gave no document.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("I can't find file `{0}'")]
    NoDocument(String),
    #[error("no input file was named before the end of the terminal's input")]
    NoFirstLine,
    #[error("there is no format `{0}': no file {0}.fmt, and the built-in formats are {list}", list = built_in_formats())]
    UnknownFormat(String),
    #[error("{file} is written for `{program}', but the built-in formats are {list}; choose one with --fmt", list = built_in_formats())]
    UnknownProgram { file: String, program: String },
    #[error("the format `{0}' is of another dialect than the one asked for")]
    WrongDialect(String),
    #[error(
        "the format `{0}' is built from an installed TeX tree, and {1} was not found; give --fetch, or install TeX Live with its Japanese collection (on Debian: texlive-lang-japanese)"
    )]
    NeedsTree(String, String),
    #[error("the format file {0} is damaged or was made by another version of rjtex; dump it again")]
    BadFormatFile(String),
    #[error(
        "the format `{name}' was dumped as TeX Live {made}, but this job runs as {used}; dump it again, or give --texlive {made}"
    )]
    FormatOfOtherYear { name: String, made: u16, used: u16 },
    #[error("the format `{name}' cannot be built: {}:{}: {}", cause.file.as_deref().unwrap_or("-"), cause.line, cause.message)]
    Format { name: String, cause: Box<Diagnostic> },
    /// A package could not be fetched, or `rjtex.lock` not be followed.
    #[error("{0}")]
    Packages(String),
    #[error("SOURCE_DATE_EPOCH must be a number of seconds, not `{0}'")]
    BadEpoch(String),
    #[error(transparent)]
    Failed(#[from] Failure),
    #[error("{0}: {1}")]
    Io(String, io::Error),
    #[error("rjtex has a bug, and stopped: {0}")]
    Internal(String),
}

fn built_in_formats() -> String {
    RECIPES.each_ref().map(|recipe| recipe.name).join(", ")
}

/// Typesets a document, and writes its output, log and other files as the command does.
pub fn compile(options: &Options, terminal: Terminal) -> Result<Report, Error> {
    on_large_stack(move || {
        let mut console = match options.is_classic() {
            true => {
                Console { screen: Screen::new(terminal.output), keyboard: Box::new(BufReader::new(terminal.input)) }
            }
            false => Console::closed(),
        };
        let progress = Progress::new(terminal.progress, terminal.status);
        let (job, text) =
            (Job::reporting_to(&progress, options, &mut console)?, options.start.text().map(str::as_bytes));
        let mut job = match options.is_classic() {
            true => trial::in_advance(job, text, &progress),
            false => trial::as_remembered(job, text),
        };
        let mut restart = None;
        loop {
            let console = std::mem::replace(&mut console, Console::closed());
            let built = Build::new(&job, restart)?.run(console, text, &progress)?;
            match built {
                Built::Done(report) => return Ok(report),
                Built::WrongFormat(right) => (job, restart) = (job.in_format(right.format), Some(right)),
            }
        }
    })
}

/// Typesets a document and returns it. The files that it writes on the way stay in memory.
///
/// An error in the document is [`Error::Failed`].
pub fn compile_to_bytes(options: &Options) -> Result<Document, Error> {
    let store = Store::default();
    let io = rjtex_io::Io::disk().with_store(&store);
    let options = Options { output_folder: Some(store.folder().into()), store: Some(store), ..options.clone() };
    let Report { succeeded, output, errors, hint, notes, passes, transcript, .. } =
        compile(&options, Terminal::silent())?;
    let log = String::from_utf8_lossy(&io.read(transcript.replace('"', "").as_ref()).unwrap_or_default()).into_owned();
    let Some(Written { path, pages, .. }) = output.filter(|_| succeeded) else {
        return Err(Failure { hint, log, ..first_failure(errors) }.into());
    };
    let bytes = io.read(&path).map_err(|cause| Error::Io(path.display().to_string(), cause))?;
    Ok(Document { bytes, pages, passes, warnings: notes, log })
}

/// Whatever follows the first error is only the job's winding up.
pub(crate) fn first_failure(errors: Vec<Diagnostic>) -> Failure {
    errors.into_iter().next().map_or_else(|| Failure::new("No pages of output"), |error| Box::new(error).into())
}

pub(crate) fn on_large_stack<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work);
        thread
            .map_err(|cause| Error::Io("a new thread".into(), cause))?
            .join()
            .unwrap_or_else(|panic| Err(bug(&*panic)))
    })
}

pub(crate) fn catching_panics<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    std::panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(bug(&*panic)))
}

fn bug(panic: &(dyn std::any::Any + Send)) -> Error {
    let message = panic.downcast_ref::<&str>().map(ToString::to_string).or_else(|| panic.downcast_ref().cloned());
    Error::Internal(message.unwrap_or_default())
}
