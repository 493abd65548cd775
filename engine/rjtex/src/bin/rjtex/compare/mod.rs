//! `rjtex compare`.

mod junit;
mod report;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use globset::{Glob, GlobSet};
use indicatif::{ProgressBar, ProgressStyle};
use rjtex::OutputFormat;
use rjtex_compare::suite::{self, Engine, Outcome, References, Suite, Verdict};
use rjtex_compare::{Document, FileKind, Settings};
use rjtex_io::{Disk, Outside};

use crate::Failure;

const AGAINST: &str = "With --against";

#[derive(Args)]
#[command(
    override_usage = "rjtex compare [OPTIONS] <A> <B>\n       rjtex compare [OPTIONS] --against <ENGINE> <FILES_OR_FOLDERS>...",
    after_help = "Exit status: 0 the same, 1 different, 2 wrong usage or nothing to compare."
)]
pub struct Arguments {
    /// Two DVI files or two PDF files; with --against, documents or folders of them
    #[arg(value_name = "FILES", required = true)]
    paths: Vec<PathBuf>,

    /// How far things may move, in bp, pt, sp or mm [default: 0 for DVI, 0.2bp for PDF, 0.8bp against dvipdfmx]
    #[arg(long, value_name = "LENGTH", value_parser = length)]
    tolerance: Option<f64>,

    /// Count the same character in a font of another name as the same
    #[arg(long)]
    ignore_fonts: bool,

    /// List the first N differences
    #[arg(long, value_name = "N", default_value = "10")]
    limit: NonZeroUsize,

    /// Print JSON
    #[arg(long)]
    json: bool,

    /// Write a PDF file with A in red and B in blue
    #[arg(long, value_name = "FILE", conflicts_with = "against")]
    overlay: Option<PathBuf>,

    /// Typeset with rjtex and with this installed program, such as uplatex or lualatex
    #[arg(long, value_name = "ENGINE", help_heading = AGAINST)]
    against: Option<Engine>,

    /// Leave out the documents that match this pattern, such as 'old/*' or '*-draft.tex'
    #[arg(long, value_name = "GLOB", requires = "against", help_heading = AGAINST)]
    exclude: Vec<Glob>,

    /// Also write the results to FILE, as JUnit's XML
    #[arg(long, value_name = "FILE", requires = "against", help_heading = AGAINST)]
    junit: Option<PathBuf>,

    /// Store the engine's results in DIR, for --references
    #[arg(long, value_name = "DIR", requires = "against", help_heading = AGAINST)]
    save_references: Option<PathBuf>,

    /// Take the engine's results from DIR instead of running it
    #[arg(long, value_name = "DIR", requires = "against", conflicts_with = "save_references", help_heading = AGAINST)]
    references: Option<PathBuf>,

    /// Keep results, logs and an overlay in DIR for each document that is not the same
    #[arg(long, value_name = "DIR", requires = "against", help_heading = AGAINST)]
    keep: Option<PathBuf>,

    /// What to compare; pdf runs dvipdfmx after pTeX [default: what the engine writes]
    #[arg(long, value_name = "KIND", requires = "against", help_heading = AGAINST)]
    output_format: Option<OutputFormat>,

    /// Passes on each side [default: 3 for LaTeX, otherwise 1]
    #[arg(long, value_name = "N", requires = "against", help_heading = AGAINST)]
    passes: Option<NonZeroUsize>,

    /// The encoding of pTeX documents
    #[arg(long, value_name = "NAME", value_parser = ["utf8", "sjis", "euc", "jis"], requires = "against", help_heading = AGAINST)]
    kanji: Option<String>,

    /// Typeset N documents at once [default: the number of cores]
    #[arg(long, short, value_name = "N", requires = "against", help_heading = AGAINST)]
    jobs: Option<NonZeroUsize>,

    /// Stop a program after this long [default: 300]
    #[arg(long, value_name = "SECONDS", requires = "against", help_heading = AGAINST)]
    timeout: Option<u64>,
}

/// In big points, which a bare number also means.
fn length(text: &str) -> Result<f64, &'static str> {
    const POINT: f64 = 72.0 / 72.27;
    let units = [("bp", 1.0), ("pt", POINT), ("sp", POINT / 65536.0), ("mm", 72.0 / 25.4), ("", 1.0)];
    let length = units.iter().find_map(|(unit, size)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * size));
    length
        .filter(|length| length.is_finite() && *length >= 0.0)
        .ok_or("give a length such as 0.5bp, 1pt, 10sp or 0.1mm")
}

impl Arguments {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        match &self.against {
            Some(engine) => self.check_against(engine),
            None => self.compare_files(),
        }
    }

    fn settings(&self) -> Settings {
        Settings { tolerance: self.tolerance, ignores_fonts: self.ignore_fonts, most_listed: self.limit.get() }
    }

    fn compare_files(&self) -> Result<ExitCode, Failure> {
        let [a, b] = &self.paths[..] else {
            return Err("name two DVI files or two PDF files, or an engine with --against".into());
        };
        let (first, second) = (Document::open(a)?, Document::open(b)?);
        let comparison = rjtex_compare::compare(&first, &second, &self.settings())?;
        if let Some(path) = &self.overlay {
            if [a, b].iter().any(|input| input.canonicalize().ok() == path.canonicalize().ok()) {
                return Err(format!("the overlay would replace {}", path.display()).into());
            }
            let overlay = rjtex_compare::overlay(&first, &second)?;
            Disk.write(path, &overlay).map_err(|cause| format!("{}: {cause}", path.display()))?;
        }
        let text = if self.json { serde_json::to_string_pretty(&comparison)? } else { report::comparison(&comparison) };
        writeln!(io::stdout(), "{text}").ok();
        Ok(ExitCode::from(u8::from(!comparison.same)))
    }

    fn check_against(&self, engine: &Engine) -> Result<ExitCode, Failure> {
        let suite = self.suite(engine)?;
        let (mut sources, excluded) =
            (suite::find_sources(&self.paths, engine.is_latex())?, GlobSet::new(&self.exclude)?);
        sources.retain(|source| !source.spellings().any(|path| excluded.is_match(path)));
        if sources.is_empty() {
            return Err("--exclude leaves no document".into());
        }
        if self.save_references.is_some() || self.references.is_some() || self.keep.is_some() {
            suite::require_distinct_names(&sources)?;
        }
        let style = ProgressStyle::with_template("[{bar:30}] {pos}/{len} {elapsed} {wide_msg}")?.progress_chars("=> ");
        let bar = ProgressBar::new(sources.len() as u64).with_style(style);
        bar.enable_steady_tick(Duration::from_millis(250));
        let outcomes = suite.run(&sources, |outcome| {
            bar.set_message(outcome.document.clone());
            bar.inc(1);
        });
        bar.finish_and_clear();
        if let Some(path) = &self.junit {
            Disk.write(path, junit::xml(&outcomes, engine.name())?.as_bytes())
                .map_err(|cause| format!("{}: {cause}", path.display()))?;
        }
        let text =
            if self.json { serde_json::to_string_pretty(&outcomes)? } else { report::table(&outcomes, engine.name()) };
        writeln!(io::stdout(), "{text}").ok();
        Ok(ExitCode::from(outcomes.iter().map(status).max().unwrap_or(0)))
    }

    fn suite(&self, engine: &Engine) -> Result<Suite, Failure> {
        let name = engine.name();
        let kind = match self.output_format {
            Some(OutputFormat::Dvi) if engine.own_kind() == FileKind::Pdf => {
                return Err(format!("{name} can only be compared by its PDF files").into());
            }
            Some(OutputFormat::Pdf) => FileKind::Pdf,
            _ => engine.own_kind(),
        };
        if self.kanji.is_some() && !engine.is_ptex() {
            return Err(format!("--kanji is for pTeX and upTeX, not for {name}").into());
        }
        let references = match &self.references {
            Some(folder) => References::StoredIn(folder.clone()),
            None => {
                let advice = "install it, or use stored results with --references";
                engine.check_installed().map_err(|cause| format!("{name} cannot be run: {cause}; {advice}"))?;
                self.save_references.clone().map_or(References::Made, References::SavedTo)
            }
        };
        Ok(Suite {
            rjtex: std::env::current_exe()?,
            engine: engine.clone(),
            texlive: references.settle_year(engine)?,
            kind,
            passes: self.passes.unwrap_or(engine.usual_passes()),
            encoding: self.kanji.clone(),
            references,
            evidence: self.keep.clone(),
            settings: self.settings(),
            time_limit: Duration::from_secs(self.timeout.unwrap_or(300)),
            jobs: self.jobs.or_else(|| std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN),
        })
    }
}

fn status(outcome: &Outcome) -> u8 {
    match outcome.verdict {
        Verdict::Same { .. } => 0,
        Verdict::Different { .. } | Verdict::Failed { .. } => 1,
        Verdict::Unchecked { .. } => 2,
    }
}
