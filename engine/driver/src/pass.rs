//! One pass over a document, from TeX's banner to "Transcript written" (§1332).

use std::io::{self, BufRead};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use rjtex_execute::{Builder, Dialect, Ending, Engine, report_unfinished};
use rjtex_io::Io;
use rjtex_io::cache::Cache;
use rjtex_model::log::{History, Selector, Widths};
use rjtex_model::{Flow, IntParam, Interaction, Log, State};
use rjtex_read::commands::{Commands, Shell};
use rjtex_read::files::{self, Banner};
use rjtex_read::{ErrorPolicy, Errors, FileName, Files, Reader, Supervisor, limits, sources, stand_ins};
use rjtex_texmf::{Finder, Kind, Touch};
use rjtex_typeset::hyphenation::Languages;
use serde::{Deserialize, Serialize};

use crate::checkpoint::{Chain, Course, Machine};
use crate::clock::Clock;
use crate::dialects::Variant;
use crate::entry::{Error, Report, Written};
use crate::format::cache::{self, Provenance};
use crate::format::{Body, Header, Image};
use crate::monitor::{Monitor, Orders};
use crate::options::{Options, OutputFormat};
use crate::rerun::Witness;
use crate::sink::Sink;
use crate::terminal::Screen;
use crate::trial::Setback;
use crate::writer::Fallible;
use crate::{commands, hints, rerun};

pub(crate) struct Console {
    pub screen: Screen,
    pub keyboard: Box<dyn BufRead>,
}

impl Console {
    pub fn closed() -> Self {
        Self { screen: Screen::new(io::sink()), keyboard: Box::new(io::empty()) }
    }
}

/// The line after `**`.
pub(crate) struct FirstLine {
    pub text: String,
    /// How many bytes of it are not TeX input.
    skipped: usize,
    pub format: Option<String>,
    pub asks_for_extended_mode: bool,
    pub file: Option<String>,
}

impl FirstLine {
    /// The name stays a name, whatever characters it has.
    pub fn of_file(name: &str) -> Self {
        let text = FileName(name.into()).quoted();
        Self { skipped: text.len(), text, format: None, asks_for_extended_mode: false, file: Some(name.into()) }
    }

    pub fn parse(text: &str, is_ini: bool) -> Self {
        let mut rest = text.trim_start();
        let mut take_word = |prefix: &str| {
            let after = rest.strip_prefix(prefix).filter(|after| !after.is_empty() && !after.starts_with('\\'))?;
            let (word, tail) = match after.strip_prefix('"') {
                Some(quoted) => quoted.split_once('"').unwrap_or((quoted, "")),
                None => after.split_at(after.find([' ', '\\']).unwrap_or(after.len())),
            };
            rest = tail.trim_start();
            Some(word.to_owned())
        };
        let format = take_word("&");
        let file = take_word("");
        let is_starred = is_ini && format.is_none() && file.as_ref().is_some_and(|file| file.starts_with('*'));
        let file = file.map(|file| file[usize::from(is_starred)..].to_owned()).filter(|file| !file.is_empty());
        Self { text: text.into(), skipped: text.len() - rest.len(), format, asks_for_extended_mode: is_starred, file }
    }
}

pub(crate) struct Pass<'a> {
    pub options: &'a Options,
    pub variant: Variant,
    pub image: Option<&'a Image>,
    pub finder: &'a Arc<Finder>,
    pub first_line: &'a FirstLine,
    pub clock: &'a Clock,
    /// Whether the format is one of rjtex's making.
    pub is_built_in: bool,
    /// Whether `\dump` writes a file, or only returns the image.
    pub writes_format: bool,
    /// False where the process ends with the pass.
    pub frees_memory: bool,
}

/// What a pass is connected to.
pub(crate) struct Ends {
    pub console: Console,
    pub sink: Sink,
    pub monitor: Monitor,
    /// The monitor, or something that passes everything on to it.
    pub supervisor: Box<dyn Supervisor>,
    pub orders: Orders,
}

/// What is known when a pass has delivered its last page and closed its files.
#[derive(Serialize, Deserialize)]
pub(crate) struct Findings {
    /// False if an error ended the pass.
    pub is_complete: bool,
    /// Whether the pass has to be run again, whatever it has written.
    pub is_void: bool,
    /// The files that it looked for and then wrote so that another pass could give other pages.
    pub changed: Vec<String>,
    /// All the names that it looked for.
    pub consulted: Vec<String>,
    /// Where its output belongs.
    pub path: PathBuf,
}

/// The file that was made of a pass's pages.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Receipt {
    pub bytes: usize,
    pub warnings: Vec<String>,
}

pub(crate) type Verdict = Fallible<Option<Receipt>>;

/// Decides what becomes of the pages, before the log is closed.
pub(crate) type Conclude<'a> = dyn FnMut(Findings) -> Verdict + 'a;

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub report: Report,
    /// Empty unless the orders were to keep it.
    #[serde(with = "serde_bytes")]
    pub transcript: Vec<u8>,
    pub transcript_path: Option<PathBuf>,
    /// The files that the pass touched, if the options ask for them.
    pub trail: Vec<(Touch, PathBuf)>,
    /// Only if the pass has stopped at its first error.
    pub setback: Option<Setback>,
    #[serde(skip)]
    pub image: Option<Image>,
}

impl Outcome {
    /// The transcript, wherever it is.
    pub fn log(&self, io: &Io) -> String {
        let on_disk = self.transcript_path.as_ref().filter(|_| self.transcript.is_empty());
        let on_disk = on_disk.and_then(|path| io.read(path).ok());
        String::from_utf8_lossy(on_disk.as_ref().unwrap_or(&self.transcript)).into_owned()
    }
}

pub(crate) fn number_setting(finder: &Finder, name: &str, default: usize) -> usize {
    finder.variable(name).and_then(|value| value.parse().ok()).filter(|&value| value >= 20).unwrap_or(default)
}

/// What a pass keeps when it goes from one checkpoint to another.
pub(crate) struct Periphery {
    pub log: Log,
    pub files: Files,
    pub errors: Errors,
}

impl Periphery {
    pub fn of(Reader { state, log, files, errors, .. }: Reader) -> (Self, State) {
        (Self { log, files, errors }, state)
    }

    pub fn into_machine(
        self,
        state: State,
        dialect: Rc<dyn Dialect>,
        languages: Languages,
        sink: Sink,
        is_ini: bool,
    ) -> Machine {
        let mut reader = Reader::new(state, self.log, self.files, self.errors, dialect.lexicon());
        reader.stand_ins.are_allowed = !is_ini && reader.files.finder.io().variable(stand_ins::OFF_VARIABLE).is_none();
        Machine { reader, builder: Builder::new(dialect, languages, Box::new(sink), is_ini) }
    }
}

impl Pass<'_> {
    pub fn run(&self, ends: Ends, chain: &mut Chain, conclude: &mut Conclude) -> Result<Outcome, Error> {
        let (mut periphery, started) = (self.periphery(ends.console), Instant::now());
        let has_statistics = !ends.orders.omits_statistics;
        ends.monitor.impose(ends.orders, &mut periphery.files);
        periphery.files.supervisor = Some(ends.supervisor);
        let mut course = Course::new(self, &ends.monitor, chain, ends.sink);
        let (mut machine, ending) = course.run(periphery)?;
        let image = ending.and_then(|ending| self.wind_up(&mut machine.engine(), ending)).unwrap_or_default();
        let profile = crate::profile::report(&mut machine.reader);
        let (is_void, engine) = (course.is_void(&machine), &mut machine.engine());
        if let Err(error) = engine.reader.files.close_write_streams() {
            engine.reader.fail::<()>(&error.to_string()).ok();
        }
        blame_missing_package(engine.reader);
        engine.reader.state.overwrite_int(IntParam::NewLineChar.slot(), -1);
        if engine.state().int(IntParam::TracingStats) > 0 && image.is_none() && has_statistics {
            log_statistics(engine);
        }
        let output = self.write_output(engine, &ends.monitor, is_void, conclude).unwrap_or_default();
        if output.is_some() {
            crate::synctex::write(engine, self.options).ok();
        }
        let report = Report {
            transcript: close_transcript(engine)?,
            succeeded: engine.reader.log.history < History::Error,
            output,
            profile,
            errors: std::mem::take(&mut engine.reader.errors.reported),
            notes: std::mem::take(&mut engine.reader.errors.notes),
            ..Report::default()
        };
        let transcript_path = Some(engine.reader.files.job_file("log", engine.state().charset()));
        let (transcript, trail) = (ends.monitor.take_transcript(), self.options.trail_of(&engine.reader.files.finder));
        let mut outcome = Outcome { report, transcript, transcript_path, trail, setback: None, image };
        self.explain_error(&machine.reader, &mut outcome);
        let error = outcome.report.errors.first().filter(|_| !self.options.is_classic());
        outcome.setback = error.map(|error| {
            Setback::new(&machine.reader, error, ends.monitor.take_inputs_of_preamble(), started.elapsed())
        });
        if self.frees_memory {
            course.end(&mut machine, outcome.report.succeeded)
        } else {
            std::mem::forget(course)
        }
        if !self.frees_memory || self.options.ends_the_process && outcome.report.output.is_some() {
            std::mem::forget(machine);
        }
        Ok(outcome)
    }

    /// Only a job that has stopped at its first error still is as it was then.
    fn explain_error(&self, reader: &Reader, outcome: &mut Outcome) {
        if !outcome.report.errors.is_empty() && !self.options.is_classic() {
            let main = self.first_line.file.as_deref().filter(|_| self.options.start.text().is_none());
            let scene = hints::Scene { reader, log: &outcome.log(reader.files.finder.io()), main };
            outcome.report.hint = hints::explain(&scene, &mut outcome.report.errors[0]);
        }
    }

    pub fn dialect(&self) -> Rc<dyn Dialect> {
        self.variant.instantiate(self.options, self.finder.generation(), self.clock)
    }

    /// Only in a format of rjtex's making is it known what LaTeX does with the clock and with its `.aux` file.
    pub fn is_own_latex(&self) -> bool {
        self.is_built_in && self.finder.options().program.ends_with("latex")
    }

    /// What tells the job from those that must not share a preamble with it.
    pub fn document(&self) -> u64 {
        let Options { working_folder, job_name, untrusted, .. } = self.options;
        let (folder, program) = (self.finder.io().absolute(working_folder).ok(), &self.finder.options().program);
        Cache::key((folder, &self.first_line.text, job_name, untrusted, program, self.options.is_classic()))
    }

    /// A digest of all that bears on the job, beside the clock and what it asks for as it runs.
    pub fn circumstances(&self) -> u64 {
        let options = self.options;
        let output = (options.output_format, options.output_folder.as_ref().filter(|_| options.store.is_none()));
        let errors = (options.interaction, options.halt_on_error, options.file_line_error, options.strict);
        let rest = (
            options.faithful,
            options.encoding,
            commands::policy(options, self.finder),
            options.synctex,
            options.use_tree,
        );
        let settings = postcard::to_stdvec(&(self.variant, self.finder.generation(), output, errors, rest)).ok();
        let variables = ["max_print_line", "error_line", "half_error_line"].map(|name| self.finder.variable(name));
        let format = (self.image.map(Image::checksum), cache::this_program(self.finder.io()));
        Cache::key((self.document(), format, settings, variables, self.clock.creation.offset().seconds()))
    }

    /// Hands the job the text of its main file, so that it is known exactly what the job has read.
    pub fn main_text(&self, files: &mut Files) -> Option<Vec<u8>> {
        let name = self.first_line.file.as_ref().filter(|_| self.image.is_some())?;
        let read = || Some(files.finder.afresh(false).find(name, Kind::Tex)?.read().ok()?.into_owned());
        files.main_text = files.main_text.take().or_else(read);
        files.main_text.clone()
    }

    fn periphery(&self, console: Console) -> Periphery {
        let commands = commands::Dispatcher::new(self.options, self.finder);
        let has_shell = commands.shell() == Shell::Any;
        let (generation, dialect) = (self.finder.generation(), self.dialect());
        let identification = self.image.map_or("(INITEX)", |image| &image.header.identification);
        let notes = [(self.variant.extended, "entering extended mode"), (has_shell, " \\write18 enabled.")];
        let banner = Banner {
            title: format!(
                "{} (rjtex {}, as {generation}) {identification}",
                dialect.banner(generation),
                env!("CARGO_PKG_VERSION")
            ),
            notes: notes.into_iter().filter(|&(applies, _)| applies).map(|(_, note)| note.into()).collect(),
        };
        let job_name = self.options.job_name.as_ref().map(|name| dialect.conventions().charset.import(name));
        let mut files = Files::new(Arc::new(self.finder.afresh(has_shell)), job_name, banner);
        (files.commands, files.encoding) = (Box::new(commands), self.options.encoding);
        Periphery { log: self.log(console.screen), files, errors: self.errors(console.keyboard) }
    }

    /// The machine as the format has it.
    pub fn start(&self, periphery: Periphery, sink: Sink, monitor: &Monitor) -> Result<Machine, Error> {
        let (generation, dialect) = (self.finder.generation(), self.dialect());
        let (mut state, languages) = match self.image {
            Some(image) => {
                let damaged = || Error::BadFormatFile(image.header.identification.clone());
                let body = image.body(periphery.files.finder.io()).map_err(|_| damaged())?;
                dialect.undump(body.dialect).map_err(|_| damaged())?;
                (body.state, body.languages)
            }
            None => {
                let mut state = State::new(dialect.conventions(), generation);
                dialect.initialize(&mut state);
                (state, Languages::default())
            }
        };
        (state.conventions, state.generation) = (dialect.conventions(), generation);
        self.clock.set_parameters(&mut state);
        state.overwrite_int(IntParam::SyncTex.slot(), self.options.synctex.unwrap_or(0));
        monitor.admit((self.is_own_latex() && !self.options.is_classic()).then(|| Witness::new(&mut state)));
        Ok(periphery.into_machine(state, dialect, languages, sink, self.options.ini || self.image.is_none()))
    }

    fn log(&self, screen: Screen) -> Log {
        let usual = Widths::default();
        let error_line = number_setting(self.finder, "error_line", usual.error_line);
        let widths = Widths {
            max_print_line: number_setting(self.finder, "max_print_line", usual.max_print_line),
            error_line,
            half_error_line: number_setting(self.finder, "half_error_line", usual.half_error_line).min(error_line - 15),
        };
        Log::new(Box::new(screen), widths)
    }

    fn errors(&self, keyboard: Box<dyn BufRead>) -> Errors {
        let policy = match (self.options.is_classic(), self.options.halt_on_error) {
            (false, _) => ErrorPolicy::Unattended,
            (true, true) => ErrorPolicy::Halt,
            (true, false) => ErrorPolicy::Recover,
        };
        let mut errors = Errors::new(policy, keyboard);
        errors.name_file_and_line = self.options.file_line_error;
        errors
    }

    /// All that comes before the first command.
    pub fn begin(&self, engine: &mut Engine) -> Flow {
        engine.reader.profile = self.options.profiles.then(Box::default);
        let Banner { title, notes } = engine.reader.files.banner.clone();
        std::iter::once(title).chain(notes).for_each(|line| engine.reader.log.write_unmeasured(&(line + "\n")));
        let inherited = self.image.map_or(Interaction::ErrorStop, |image| image.header.interaction);
        engine.reader.log.set_interaction(self.options.interaction.unwrap_or(inherited));

        let (FirstLine { text, skipped, file, .. }, charset) = (self.first_line, engine.state().charset());
        sources::begin_terminal(
            engine.reader,
            &charset.import(text),
            charset.import(&text[..*skipped]).chars().count(),
        );
        if let Some(file) = file {
            sources::begin_file(engine.reader, FileName(charset.import(file)))?;
        }
        rjtex_execute::begin(engine)
    }

    /// Returns the format that the job dumped, if any.
    fn wind_up(&self, engine: &mut Engine, ending: Ending) -> Flow<Option<Image>> {
        engine.dialect().end_job(engine)?;
        if ending == Ending::End {
            engine.reader.state.overwrite_int(IntParam::NewLineChar.slot(), -1);
        }
        files::open_transcript(engine.reader)?;
        report_unfinished(engine);
        point_to_transcript(engine);
        match ending {
            Ending::Dump if engine.builder.is_ini => return self.dump(engine).map(Some),
            Ending::Dump => engine.reader.out().line("(\\dump is performed only by INITEX)"),
            Ending::End | Ending::Pause => {}
        }
        Ok(None)
    }

    /// §1302.
    fn dump(&self, engine: &mut Engine) -> Flow<Image> {
        if !engine.state().groups().is_empty() {
            return engine.reader.fail("You can't dump inside a group");
        }
        let charset = engine.state().charset();
        let [year, month, day] = [IntParam::Year, IntParam::Month, IntParam::Day].map(|part| engine.state().int(part));
        let job_name = engine.reader.files.job_name.clone().unwrap_or_default();
        let identification = format!("(preloaded format={job_name} {year}.{month}.{day})");
        let announcement = format!("Beginning to dump on file {}", engine.reader.files.job_file_name("fmt", charset));
        engine.reader.out().line(&announcement);
        engine.reader.out().line(&format!(" {identification}"));
        list_fonts(engine);
        engine.reader.state.overwrite_int(IntParam::TeXXeTState.slot(), 0);
        engine.builder.languages.close_patterns();
        engine.reader.state.compact();

        let provenance = Provenance::of_sources(&engine.reader.files.finder);
        let interaction = if self.writes_format { engine.reader.log.interaction() } else { Interaction::ErrorStop };
        let header = Header {
            variant: self.variant,
            generation: engine.state().generation,
            identification: charset.export_lossy(&identification),
            interaction,
            provenance,
        };
        let dialect = engine.dialect().dump().or_else(|cause| engine.reader.fail(&cause))?;
        let body = Body { state: engine.state(), languages: &engine.builder.languages, dialect: &dialect };
        let image = Image::new(header, &body)
            .or_else(|cause| engine.reader.fail(&format!("I can't dump the format: {cause}")))?;
        if self.writes_format {
            write_job_file(engine, "fmt", image.bytes())?;
        }
        Ok(image)
    }

    fn write_output(
        &self,
        engine: &mut Engine,
        monitor: &Monitor,
        is_void: bool,
        conclude: &mut Conclude,
    ) -> Flow<Option<Written>> {
        let pages = engine.builder.pages_shipped;
        if pages > 0 && engine.reader.log.history < History::Fatal {
            engine.reader.fix_magnification().ok();
        }
        let (extension, charset) = (self.options.output_format.extension(), engine.state().charset());
        let path = engine.reader.files.job_file(extension, charset);
        let findings = Findings {
            is_complete: engine.reader.log.history < History::Fatal,
            is_void,
            changed: changed_files(engine.reader, monitor),
            consulted: engine.reader.files.finder.consulted(),
            path: path.clone(),
        };
        let receipt = match conclude(findings) {
            Err(failure) if engine.reader.log.history < History::Fatal => return engine.reader.fail_at(*failure),
            verdict => verdict.unwrap_or_default(),
        };
        let Some(Receipt { bytes, warnings }) = receipt else {
            let is_fatal =
                engine.reader.log.history == History::Fatal && self.options.output_format == OutputFormat::Pdf;
            engine.reader.out().line(match pages {
                // Editors wait for this line.
                _ if is_fatal => " ==> Fatal error occurred, no output PDF file produced!",
                0 => "No pages of output.",
                _ => "No output file was written.",
            });
            return Ok(None);
        };
        warnings.iter().for_each(|warning| engine.reader.note(warning));
        let (name, plural) = (engine.reader.files.job_file_name(extension, charset), if pages == 1 { "" } else { "s" });
        engine.reader.out().line(&format!("Output written on {name} ({pages} page{plural}, {bytes} bytes)."));
        Ok(Some(Written { path, pages, bytes }))
    }
}

/// A package that could not be fetched has passed for a missing file, which the document may not even have minded.
fn blame_missing_package(reader: &mut Reader) {
    let Some(failure) = reader.files.finder.failure() else { return };
    if reader.log.history < History::Fatal {
        reader.fail::<()>(&failure).ok();
    }
    reader.errors.reported.iter_mut().take(1).for_each(|first| first.message.clone_from(&failure));
}

/// The files because of which another pass could give other pages.
fn changed_files(reader: &Reader, monitor: &Monitor) -> Vec<String> {
    let witness = monitor.witness();
    let testimony = witness.as_ref().and_then(|witness| witness.testify(&reader.state));
    let changes = reader.files.finder.changes().into_iter().filter(|change| rerun::matters(change, testimony.as_ref()));
    let mut by_commands = reader.files.finder.changed_by_commands();
    by_commands.retain(|name| Some(name) != reader.files.replaced_file.as_ref());
    changes.map(|change| change.name).chain(by_commands).collect()
}

pub(crate) fn write_job_file(engine: &mut Engine, extension: &str, bytes: &[u8]) -> Flow {
    let charset = engine.state().charset();
    engine.reader.files.finder.io().write(&engine.reader.files.job_file(extension, charset), bytes).or_else(|cause| {
        let name = engine.reader.files.job_file_name(extension, charset);
        engine.reader.fail(&format!("I can't write on file `{name}': {cause}"))
    })
}

fn list_fonts(engine: &mut Engine) {
    let mut out = engine.reader.out();
    for (id, font) in out.state.fonts.iter() {
        out.line(&format!("\\font{}={}", out.state.show_font_identifier(id), font.name_and_size(out.state.generation)));
    }
}

fn log_statistics(engine: &mut Engine) {
    let state = engine.state();
    let ((names, cells), fonts) = (state.usage(), state.fonts.iter().count() - 1);
    let selector = engine.reader.log.selector;
    engine.reader.log.selector.terminal = false;
    engine.reader.out().line("");
    engine.reader.log.write_unmeasured(&format!(
        "Here is how much of TeX's memory you used:\n {cells} token cells out of {}\n \
         {names} control sequences out of {}\n {fonts} fonts out of {}\n\n",
        limits::TOKEN_MEMORY.size,
        limits::NAMES.size,
        limits::FONTS.size
    ));
    engine.reader.log.selector = selector;
}

/// Tells the terminal if the transcript has more than it has seen.
fn point_to_transcript(engine: &mut Engine) {
    let (history, selector) = (engine.reader.log.history, engine.reader.log.selector);
    let has_more = history == History::Warning
        || history > History::Warning && engine.reader.log.interaction() < Interaction::ErrorStop;
    if has_more && selector.terminal {
        engine.reader.log.selector = Selector { terminal: true, transcript: false };
        engine.reader.out().line("(see the transcript file for additional information)");
        engine.reader.log.selector = selector;
    }
}

/// Returns the transcript's name.
fn close_transcript(engine: &mut Engine) -> Result<String, Error> {
    let name = engine.reader.files.job_file_name("log", engine.state().charset());
    let closed = engine.reader.log.close_transcript();
    engine.reader.out().line(&format!("Transcript written on {name}."));
    engine.reader.out().end_line();
    engine.reader.log.flush_terminal();
    let name = engine.state().charset().export_lossy(&name);
    closed.map_err(|cause| Error::Io(name.clone(), cause))?;
    Ok(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(text: &str, is_ini: bool) -> (Option<String>, bool, Option<String>, String) {
        let line = FirstLine::parse(text, is_ini);
        (line.format, line.asks_for_extended_mode, line.file, text[line.skipped..].to_owned())
    }

    #[test]
    fn the_first_line_has_a_format_a_file_and_commands() {
        assert_eq!(
            parts(" &plain  story \\end", false),
            (Some("plain".into()), false, Some("story".into()), "\\end".into())
        );
        assert_eq!(parts("\"my file\"", false).2.as_deref(), Some("my file"));
        assert_eq!(parts("*plain\\dump", true), (None, true, Some("plain".into()), "\\dump".into()));
        assert_eq!(parts("*\\relax", true), (None, true, None, "\\relax".into()));
        assert_eq!(parts("\\input a b", false), (None, false, None, "\\input a b".into()));
    }
}
