//! A whole job: choosing the format, and running as many passes as the document needs.

use std::io::{self, BufReader, Write};
use std::path::PathBuf;
use std::sync::Arc;

use rjtex_read::Diagnostic;
use rjtex_texmf::{Finder, Kind};

use crate::clock::Clock;
use crate::detect;
use crate::dialects::{DialectName, RECIPES, Recipe, Variant};
use crate::format::{Image, cache};
use crate::options::{Options, Start};
use crate::pass::{Console, FirstLine, Pass};
use crate::terminal::{Screen, Terminal, ask_for_first_line};

/// A document whose cross-references have not settled by now never will.
const MOST_PASSES: usize = 6;

/// Expansion and boxes nest by recursion, up to the limits in `rjtex_read::limits`. Untouched stack costs nothing.
const STACK_SIZE: usize = 256 << 20;

/// What became of a job that could be started.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// False after any error, even if TeX's recovery went on to write the output.
    pub succeeded: bool,
    pub output: Option<Written>,
    pub errors: Vec<Diagnostic>,
    /// Advice that is not an error.
    pub notes: Vec<String>,
    pub passes: usize,
    /// The name of the transcript file.
    pub transcript: String,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    pub path: PathBuf,
    pub pages: usize,
    pub bytes: usize,
}

/// Why a job could not be started.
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
        "the format `{0}' is built from an installed TeX tree, and {1} was not found; install TeX Live with its Japanese collection (on Debian: texlive-lang-japanese)"
    )]
    NeedsTree(String, String),
    #[error("the format file {0} is damaged or was made by another version of rjtex; dump it again")]
    BadFormatFile(String),
    #[error("the format `{name}' cannot be built: {}:{}: {}", cause.file.as_deref().unwrap_or("-"), cause.line, cause.message)]
    Format { name: String, cause: Box<Diagnostic> },
    #[error("SOURCE_DATE_EPOCH must be a number of seconds, not `{0}'")]
    BadEpoch(String),
    #[error("{0}: {1}")]
    Io(String, io::Error),
    #[error("rjtex has a bug, and stopped: {0}")]
    Internal(String),
}

fn built_in_formats() -> String {
    RECIPES.each_ref().map(|recipe| recipe.name).join(", ")
}

/// Typesets a document. The job runs on threads of its own, and touches neither the process's folder nor its streams.
pub fn compile(options: &Options, terminal: Terminal) -> Result<Report, Error> {
    std::thread::scope(|scope| {
        let job = std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, || run(options, terminal));
        job.map_err(|cause| Error::Io("a new thread".into(), cause))?.join().unwrap_or_else(|panic| {
            let message =
                panic.downcast_ref::<&str>().map(ToString::to_string).or_else(|| panic.downcast_ref().cloned());
            Err(Error::Internal(message.unwrap_or_default()))
        })
    })
}

fn run(options: &Options, mut terminal: Terminal) -> Result<Report, Error> {
    let clock = Clock::read()?;
    let mut console = match options.is_classic() {
        true => Console { screen: Screen::new(terminal.output), keyboard: Box::new(BufReader::new(terminal.input)) },
        false => Console::closed(),
    };
    let first_line = first_line(options, &mut console)?;
    let (program, image) = choose_format(options, &first_line, &clock, &mut terminal.progress)?;
    let variant = match &image {
        Some(image) => image.header.variant,
        None => Variant::new(
            options.dialect.unwrap_or(DialectName::Luatex),
            options.extended || first_line.asks_for_extended_mode,
        ),
    };
    if options.dialect.is_some_and(|dialect| dialect != variant.dialect) {
        return Err(Error::WrongDialect(program));
    }
    if let Some(folder) = &options.output_folder {
        std::fs::create_dir_all(options.working_folder.join(folder))
            .map_err(|cause| Error::Io(folder.display().to_string(), cause))?;
    }
    let finder = &Arc::new(finder_for(options, &program, variant));
    if let Some(name) =
        first_line.file.as_ref().filter(|name| !options.is_classic() && finder.find(name, Kind::Tex).is_none())
    {
        return Err(Error::NoDocument(name.clone()));
    }
    let pass = Pass {
        options,
        variant,
        image: image.as_ref(),
        finder,
        first_line: &first_line,
        clock: &clock,
        writes_format: true,
    };
    repeat(&pass, console)
}

fn repeat(pass: &Pass, mut console: Console) -> Result<Report, Error> {
    let mut number = 1;
    loop {
        let wants_another = |input_changed| match pass.options.passes {
            Some(passes) => number < passes.get(),
            None => input_changed && number < MOST_PASSES && !pass.options.is_classic(),
        };
        let next_console = Console { screen: console.screen.clone(), ..Console::closed() };
        let outcome = pass.run(std::mem::replace(&mut console, next_console), wants_another)?;
        if !outcome.is_repeated {
            return Ok(Report { passes: number, ..outcome.report });
        }
        number += 1;
    }
}

fn first_line(options: &Options, console: &mut Console) -> Result<FirstLine, Error> {
    Ok(match &options.start {
        Start::File(name) => FirstLine::of_file(name),
        Start::Line(line) => FirstLine::parse(line, options.ini),
        Start::Prompt => {
            let typed = writeln!(console.screen, "This is rjtex, Version {}", env!("CARGO_PKG_VERSION"))
                .and_then(|()| ask_for_first_line(&mut console.screen, &mut console.keyboard));
            FirstLine::parse(
                &typed.map_err(|cause| Error::Io("the terminal".into(), cause))?.ok_or(Error::NoFirstLine)?,
                options.ini,
            )
        }
    })
}

/// The format's name, and its image unless the job starts from nothing.
fn choose_format(
    options: &Options,
    first_line: &FirstLine,
    clock: &Clock,
    progress: &mut dyn Write,
) -> Result<(String, Option<Image>), Error> {
    let default = Variant::new(
        options.dialect.unwrap_or(if options.extended { DialectName::Tex } else { DialectName::Luatex }),
        options.extended,
    );
    let recipe = match first_line.format.as_ref().or(options.format.as_ref()) {
        Some(name) => match (Recipe::called(name), &first_line.format) {
            // As in TeX, `&plain` prefers a file of that name.
            (Some(recipe), None) => recipe,
            (recipe, _) => match cache::open_file(name, options)? {
                Some(image) => return Ok((image.header.variant.plain().name.into(), Some(image))),
                None => recipe.ok_or_else(|| Error::UnknownFormat(name.clone()))?,
            },
        },
        None if options.ini => return Ok((default.plain().name.into(), None)),
        None if options.dialect.is_some() => default.plain(),
        None => detect_format(options, first_line, default)?,
    };
    let recipe = if options.extended && !recipe.variant.extended {
        Variant::new(recipe.variant.dialect, true).plain()
    } else {
        recipe
    };
    Ok((recipe.name.into(), Some(cache::obtain(recipe, options.use_tree, clock, progress)?)))
}

fn detect_format(options: &Options, first_line: &FirstLine, default: Variant) -> Result<&'static Recipe, Error> {
    let Some(file) = &first_line.file else { return Ok(default.plain()) };
    let source =
        finder_for(options, default.plain().name, default).find(file, Kind::Tex).and_then(|found| found.read().ok());
    let program = source.as_ref().and_then(|source| detect::magic_program(source));
    let program = match (program, source) {
        (Some(program), _) => program,
        (None, Some(source)) if !options.extended => detect::likely_program(&source).to_owned(),
        _ => return Ok(default.plain()),
    };
    Recipe::called(&program).ok_or_else(|| Error::UnknownProgram { file: file.clone(), program })
}

pub(crate) fn finder_for(options: &Options, program: &str, variant: Variant) -> Finder {
    Finder::new(rjtex_texmf::Options {
        use_tree: options.use_tree,
        working_folder: options.working_folder.clone(),
        output_folder: options.output_folder.clone(),
        program: program.into(),
        engine: variant.engine().into(),
    })
}
