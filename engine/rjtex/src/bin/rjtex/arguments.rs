//! The command line, which takes TeX's spellings of options as well as the usual ones.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};
use rjtex::{DialectName, Encoding, Interaction, Options, OutputFormat, ShellEscape, Start};
use rjtex_texmf::Generation;

use crate::pdf_arguments::PdfArguments;
use crate::{batch, compare, fonts, jfm};

/// Typesets a Japanese TeX document. Options may have one dash, as in TeX.
#[derive(Parser)]
#[command(name = "rjtex", version, args_override_self = true)]
#[command(args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
struct Arguments {
    #[command(subcommand)]
    tool: Option<Tool>,

    /// The document; or TeX's first line, such as `&format file` or `\relax ...`. Asked for with `**` if absent
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    input: Vec<String>,

    #[command(flatten)]
    build: BuildArguments,

    #[command(flatten, next_help_heading = "TeX's own ways")]
    classic: ClassicArguments,
}

// The options that `rjtex watch` has too.
#[derive(clap::Args)]
pub struct BuildArguments {
    /// A built-in format or NAME.fmt [default: from the magic comment, latexmkrc, class and packages]
    #[arg(long, value_name = "NAME")]
    fmt: Option<String>,

    /// The dialect, for -ini and for formats of your own
    #[arg(long, value_name = "NAME")]
    dialect: Option<DialectName>,

    #[arg(long, value_name = "KIND", default_value = "pdf")]
    output_format: OutputFormat,

    /// Where the output, the log and the document's own files go
    #[arg(long, value_name = "DIR")]
    output_directory: Option<PathBuf>,

    /// Run exactly N passes [default: until nothing changes]
    #[arg(long, value_name = "N")]
    passes: Option<NonZeroUsize>,

    /// Ignore installed TeX trees
    #[arg(long)]
    no_texmf: bool,

    /// Imitate the engines of this year's TeX Live [default: the installed tree's, or else the current one]
    #[arg(long, value_name = "YEAR", value_parser = year)]
    texlive: Option<u16>,

    /// End the job with an error after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,

    /// Let the document read only its own folder and the TeX trees, and run no other program for it
    #[arg(long)]
    untrusted: bool,

    /// Write NAME.synctex.gz, with which editors and viewers jump between source and page; -1 for plain text
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    synctex: Option<i32>,

    /// Run every pass from the start, and neither read nor write the cache of preambles
    #[arg(long)]
    no_snapshot: bool,

    /// Show how much time each package and macro takes
    #[arg(long)]
    profile: bool,

    /// The encoding of files that do not show their own: utf8, sjis, euc or jis
    #[arg(long, value_name = "NAME", default_value = "utf8", value_parser = encoding)]
    kanji: Encoding,

    /// Reproduce even the faults of the reference engines
    #[arg(long)]
    faithful: bool,

    /// Fail if a character cannot be printed
    #[arg(long)]
    strict: bool,

    /// Name the output files after NAME instead of the document
    #[arg(long, value_name = "NAME")]
    jobname: Option<String>,

    /// Let the document run any command, with \write18 or from Lua
    #[arg(long, overrides_with_all = ["no_shell_escape", "shell_restricted"], conflicts_with = "untrusted", alias = "enable-write18")]
    shell_escape: bool,

    /// Let the document run no command, not even those of the tree's restricted list
    #[arg(long, overrides_with = "shell_restricted", alias = "disable-write18")]
    no_shell_escape: bool,

    #[arg(long, hide = true)]
    shell_restricted: bool,

    /// List the files that were read and written in NAME.fls
    #[arg(long)]
    recorder: bool,

    /// Start the log's error messages with file:line:
    #[arg(long, overrides_with = "no_file_line_error")]
    file_line_error: bool,

    #[arg(long, hide = true)]
    no_file_line_error: bool,

    #[command(flatten)]
    pdf: PdfArguments,
}

#[derive(clap::Args)]
struct ClassicArguments {
    /// Behave as TeX does in this mode: one pass, error recovery, output despite errors
    #[arg(long, value_name = "MODE")]
    interaction: Option<Mode>,

    /// With --interaction, stop at the first error
    #[arg(long)]
    halt_on_error: bool,

    /// Start without a format, in order to \dump one
    #[arg(long)]
    ini: bool,

    /// Give the tex dialect e-TeX's extensions
    #[arg(long)]
    etex: bool,
}

#[derive(Subcommand)]
pub enum Tool {
    /// Build a document again whenever a file that it reads changes
    #[command(args_override_self = true)]
    Watch {
        #[arg(value_hint = ValueHint::FilePath)]
        file: String,

        #[command(flatten)]
        build: Box<BuildArguments>,
    },
    /// Make a PDF file for each record of a spreadsheet, from one template
    Batch(Box<batch::Arguments>),
    /// Find where two DVI or PDF files differ, or check documents against an installed engine
    Compare(Box<compare::Arguments>),
    /// List the installed Japanese fonts
    Fonts(fonts::Arguments),
    /// Print a Japanese font metric, or convert a binary one to Lua
    Jfm(jfm::Arguments),
    /// Print the script with which a shell completes rjtex's arguments
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

#[expect(clippy::large_enum_variant, reason = "there is only one")]
pub enum Task {
    Typeset(Options),
    Use(Tool),
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "lower")]
enum Mode {
    #[value(name = "batchmode")]
    Batch,
    #[value(name = "nonstopmode")]
    Nonstop,
    #[value(name = "scrollmode")]
    Scroll,
    #[value(name = "errorstopmode")]
    ErrorStop,
}

/// Exits with status 2 on wrong usage.
pub fn parse(arguments: impl Iterator<Item = OsString>) -> Task {
    let arguments: Vec<_> = arguments.collect();
    let first = arguments.get(1).and_then(|word| word.to_str());
    let is_tool = first.is_some_and(|word| word != "watch" && Tool::has_subcommand(word));
    let spelt = |argument| if is_tool { argument } else { with_two_dashes(argument) };
    match Arguments::parse_from(arguments.into_iter().map(spelt)) {
        Arguments { tool: Some(tool), .. } => Task::Use(tool),
        arguments => Task::Typeset(options(arguments)),
    }
}

pub fn description() -> clap::Command {
    Arguments::command()
}

fn options(arguments: Arguments) -> Options {
    let (start, classic) = (start(&arguments), arguments.classic);
    let mut options = arguments.build.options(start);
    options.exits_when_stuck = true;
    options.ends_the_process = true;
    options.ini = classic.ini;
    options.extended = classic.etex;
    options.halt_on_error = classic.halt_on_error;
    options.interaction = classic.interaction.map(|mode| match mode {
        Mode::Batch => Interaction::Batch,
        Mode::Nonstop => Interaction::Nonstop,
        Mode::Scroll => Interaction::Scroll,
        Mode::ErrorStop => Interaction::ErrorStop,
    });
    options
}

impl BuildArguments {
    pub fn options(self, start: Start) -> Options {
        let mut options = Options::new(start);
        options.format = self.fmt;
        options.dialect = self.dialect;
        options.output_format = self.output_format;
        self.pdf.apply_to(&mut options.pdf);
        options.output_folder = self.output_directory;
        options.job_name = self.jobname;
        options.passes = self.passes;
        options.encoding = self.kanji;
        options.faithful = self.faithful;
        options.strict = self.strict;
        options.use_tree = !self.no_texmf;
        options.texlive = self.texlive;
        options.file_line_error = self.file_line_error;
        options.synctex = self.synctex;
        options.timeout = self.timeout;
        options.untrusted = self.untrusted;
        options.shell_escape = self.shell_escape;
        options.commands = match (self.no_shell_escape, self.shell_restricted) {
            (true, _) => ShellEscape::Off,
            (_, true) => ShellEscape::Restricted,
            _ => ShellEscape::AsConfigured,
        };
        options.records_files = self.recorder;
        options.profiles = self.profile;
        options.keeps_checkpoints = !self.no_snapshot;
        options.worker = std::env::current_exe().ok().filter(|_| !self.no_snapshot);
        options
    }
}

fn encoding(name: &str) -> Result<Encoding, &'static str> {
    Encoding::called(name).ok_or("expected utf8, sjis, euc or jis")
}

pub fn year(text: &str) -> Result<u16, String> {
    let (first, last) = (Generation::FIRST_YEAR, Generation::CURRENT_YEAR);
    let year = text.parse().ok().filter(|year| (first..=last).contains(year));
    year.ok_or_else(|| format!("expected a year from {first} to {last}"))
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds, more than 0")
}

fn with_two_dashes(argument: OsString) -> OsString {
    match argument.to_str() {
        Some(text) if text.len() > 2 && text.starts_with('-') && !text.starts_with("--") => format!("-{text}").into(),
        _ => argument,
    }
}

fn start(arguments: &Arguments) -> Start {
    let is_line = |text: &str| text.starts_with(['\\', '&']) || arguments.classic.ini && text.starts_with('*');
    match &arguments.input[..] {
        [] => Start::Prompt,
        [file] if !is_line(file) || std::path::Path::new(file).is_file() => Start::File(file.clone()),
        words => Start::Line(words.join(" ")),
    }
}
