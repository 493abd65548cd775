//! The files that a job reads and writes, and its transcript.
//!
//! A file that the document writes is kept in memory and put in place by rename when it is closed.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use rjtex_io::Event;
use rjtex_model::log::Selector;
use rjtex_model::{Charset, Flow, IntParam, Interaction, Log};
use rjtex_texmf::{Finder, Found, Kind};

use crate::commands::{Commands, NoCommands};
use crate::context::show_context;
use crate::errors::Diagnostic;
use crate::lexer::Encoding;
use crate::lines::Lines;
use crate::quota::Quota;
use crate::reader::Reader;
use crate::supervisor::{LISTS_PER_PULSE, Milestone, Pause, Supervisor};

/// A file name as the document gave it, without quotes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FileName(pub String);

impl FileName {
    /// The folder with its final slash, the stem, and the extension with its dot.
    pub fn parts(&self) -> (&str, &str, &str) {
        let (area, name) = self.0.split_at(self.0.rfind(std::path::is_separator).map_or(0, |slash| slash + 1));
        let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
        (area, stem, extension)
    }

    pub fn stem(&self) -> &str {
        self.parts().1
    }

    pub fn with_default_extension(self, extension: &str) -> Self {
        if self.parts().2.is_empty() { Self(self.0 + extension) } else { self }
    }

    /// In quotes if it has spaces.
    pub fn quoted(&self) -> String {
        if self.0.contains(' ') { format!("\"{}\"", self.0) } else { self.0.clone() }
    }
}

pub(crate) struct WriteStream {
    pub name: String,
    pub text: Vec<u8>,
    /// How much of it the journal has.
    pub recorded: usize,
}

/// The lines that open the transcript.
#[derive(Clone, Default)]
pub struct Banner {
    /// "This is …", with the format's identification.
    pub title: String,
    /// Lines that follow it, such as "entering extended mode".
    pub notes: Vec<String>,
}

pub struct Files {
    pub finder: Arc<Finder>,
    pub job_name: Option<String>,
    pub banner: Banner,
    pub commands: Box<dyn Commands>,
    /// That of the files whose bytes do not show one.
    pub encoding: Encoding,
    pub supervisor: Option<Box<dyn Supervisor>>,
    /// Takes the place of the main file. If that has been begun, the text must be the same up to [`Self::main_read`].
    pub main_text: Option<Vec<u8>>,
    /// The canonical name of the file whose place that text has taken.
    pub replaced_file: Option<String>,
    /// Takes the place of the transcript's file.
    pub transcript: Option<Box<dyn io::Write>>,
    pub pause: Pause,
    pub(crate) main_read: Option<usize>,
    pub(crate) first_line: String,
    /// The end of the outermost file, once it has been reached.
    pub(crate) end_of_document: Option<Diagnostic>,
    pub(crate) open_parentheses: usize,
    pub(crate) end_input_is_pending: bool,
    pub(crate) read_streams: [Option<Lines>; 16],
    pub(crate) quota: Quota,
    pub(crate) write_streams: BTreeMap<u8, WriteStream>,
    pub(crate) lists_until_pulse: u32,
}

impl Files {
    pub fn new(finder: Arc<Finder>, job_name: Option<String>, banner: Banner) -> Self {
        Self {
            finder,
            job_name,
            banner,
            commands: Box::new(NoCommands),
            encoding: Encoding::default(),
            supervisor: None,
            main_text: None,
            replaced_file: None,
            transcript: None,
            pause: Pause::Never,
            main_read: None,
            first_line: String::new(),
            end_of_document: None,
            open_parentheses: 0,
            end_input_is_pending: false,
            read_streams: Default::default(),
            quota: Quota::default(),
            write_streams: BTreeMap::new(),
            lists_until_pulse: LISTS_PER_PULSE,
        }
    }

    /// Looks for a file, which may be one that this job is still writing.
    pub fn find(&mut self, name: &str, kind: Kind) -> io::Result<Option<Found>> {
        self.reach(Milestone::Lookup(name));
        self.show_unfinished(name)?;
        Ok(self.finder.find(name, kind))
    }

    pub(crate) fn show_unfinished(&mut self, name: &str) -> io::Result<()> {
        let canonical = Finder::canonical(name);
        let Some((&number, stream)) = self.write_streams.iter_mut().find(|(_, stream)| stream.name == canonical) else {
            return Ok(());
        };
        stream.record(number, self.finder.io());
        put_in_place(&self.finder, &mut self.quota, &stream.name, &stream.text)
    }

    pub fn read(&mut self, name: &str, kind: Kind) -> io::Result<Option<(Found, Cow<'static, [u8]>)>> {
        let Some(found) = self.find(name, kind)? else { return Ok(None) };
        let bytes = found.read()?;
        self.reach(Milestone::Contents { name, bytes: &bytes });
        Ok(Some((found, bytes)))
    }

    /// The name for the log and the lines of a text file.
    pub(crate) fn read_lines(&mut self, name: &FileName, charset: Charset) -> io::Result<Option<(String, Lines)>> {
        let name = charset.export_lossy(&name.0);
        if let Some(text) = self.main_text.take_if(|_| self.main_read.is_none()) {
            let found = self.finder.find_unread(&name, Kind::Tex);
            self.replaced_file = Some(Finder::canonical(&name));
            return Ok(Some((found.map_or(name, |found| found.log_name().into()), Lines::new(text.into()))));
        }
        Ok(self.read(&name, Kind::Tex)?.map(|(found, bytes)| (found.log_name().to_owned(), Lines::new(bytes))))
    }

    pub(crate) fn begin_main_line(&mut self, lines: &mut Lines) {
        self.main_read = Some(lines.position());
        self.reach(Milestone::MainLine { end: lines.end_of_next_line() });
        if let Some(text) = self.main_text.take() {
            lines.replace(text);
        }
        self.main_read = Some(lines.end_of_next_line());
    }

    /// How many bytes of the main file have been read. That is more than it has if its end has been seen.
    pub fn main_read(&self) -> usize {
        self.main_read.unwrap_or(0)
    }

    pub fn close_read_stream(&mut self, stream: u8) {
        self.read_streams[usize::from(stream)] = None;
    }

    /// Returns false if the document may not write there, or the folder does not exist.
    pub fn open_write_stream(&mut self, stream: u8, name: &str) -> bool {
        let is_allowed = self.claim_output(name).is_some();
        if is_allowed {
            let new = WriteStream { name: Finder::canonical(name), text: Vec::new(), recorded: 0 };
            self.finder.io().record(|| Event::Open(stream, name.into()));
            self.write_streams.insert(stream, new);
        }
        is_allowed
    }

    /// Where a file that the document is about to write or remove goes, if it may write it.
    pub fn claim_output(&mut self, name: &str) -> Option<PathBuf> {
        let path = self.may_write(name).then(|| self.finder.claim(name)).flatten();
        self.finder.io().record(|| if path.is_some() { Event::Claim(name.into()) } else { Event::Unrepeatable });
        path
    }

    pub(crate) fn may_write(&self, name: &str) -> bool {
        let io = self.finder.io();
        let is_in_folder =
            |path: PathBuf| path.parent().is_some_and(|above| io.is_folder(above)) && !io.is_folder(&path);
        self.finder.output_path(name).is_some_and(is_in_folder)
    }

    /// What has been written to the stream so far, if it is open.
    pub fn write_stream(&mut self, stream: u8) -> Option<&mut Vec<u8>> {
        self.write_streams.get_mut(&stream).map(|stream| &mut stream.text)
    }

    pub fn close_write_stream(&mut self, number: u8) -> io::Result<()> {
        let Some(mut stream) = self.write_streams.remove(&number) else { return Ok(()) };
        stream.record(number, self.finder.io());
        self.finder.io().record(|| Event::Close(number));
        put_in_place(&self.finder, &mut self.quota, &stream.name, &stream.text)
    }

    /// Replaces a file for the document, if it may write there.
    pub fn write(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        self.finder.io().record(|| Event::Write(name.into(), bytes.into()));
        put_in_place(&self.finder, &mut self.quota, name, bytes)
    }

    pub fn make_folder(&mut self, name: &str) -> io::Result<()> {
        let path = self.finder.output_path(name).ok_or(io::ErrorKind::PermissionDenied)?;
        self.quota.charge(&path, 0)?;
        let io = self.finder.io();
        if io.status(&path).is_some() {
            return Err(io::ErrorKind::AlreadyExists.into());
        } else if !path.parent().is_some_and(|above| io.is_folder(above)) {
            return Err(io::ErrorKind::NotFound.into());
        }
        io.make_folder(&path)
    }

    pub fn close_write_streams(&mut self) -> io::Result<()> {
        let streams: Vec<u8> = self.write_streams.keys().copied().collect();
        streams.into_iter().try_for_each(|stream| self.close_write_stream(stream))
    }

    /// The first line of the transcript, for a job that begins at this year, month, day and time.
    pub fn heading(&self, [year, month, day, time]: [i32; 4]) -> String {
        let month = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(' ').nth((month - 1) as usize);
        format!("{}  {day} {} {year} {:02}:{:02}\n", self.banner.title, month.unwrap_or("???"), time / 60, time % 60)
    }

    /// Gives the log a transcript. If the file cannot be made, that goes nowhere, and the error says why.
    pub fn create_transcript(&mut self, log: &mut Log, charset: Charset) -> Result<(), String> {
        let (path, io) = (self.job_file("log", charset), self.finder.io());
        // A link that came with the document must not lead the transcript elsewhere.
        if self.finder.is_confined() {
            io.remove(&path).ok();
        }
        let (file, made): (Box<dyn io::Write>, _) = match self.transcript.take().map_or_else(|| io.stream(&path), Ok) {
            Ok(file) => (file, Ok(())),
            Err(error) => (Box::new(io::sink()), Err(format!("I can't write on file `{}': {error}", path.display()))),
        };
        log.open_transcript(self.quota.measure_transcript(file));
        made
    }

    /// Where the job's own file with this extension goes.
    pub fn job_file(&self, extension: &str, charset: Charset) -> PathBuf {
        let options = self.finder.options();
        let name = charset.export_lossy(self.job_name.as_deref().unwrap_or("texput"));
        let folder = options.output_folder.clone().unwrap_or_default();
        options.working_folder.join(folder).join(format!("{name}.{extension}"))
    }

    /// That file as the log names it.
    pub fn job_file_name(&self, extension: &str, charset: Charset) -> String {
        let folder = self.finder.options().output_folder.as_ref();
        let folder = folder.map(|folder| charset.import(&folder.join("").to_string_lossy())).unwrap_or_default();
        FileName(format!("{folder}{}.{extension}", self.job_name.as_deref().unwrap_or("texput"))).quoted()
    }
}

/// The path is found only now, since a job may have gone on from a snapshot with another output folder.
fn put_in_place(finder: &Finder, quota: &mut Quota, name: &str, bytes: &[u8]) -> io::Result<()> {
    let mut write = || {
        let path = finder.claim(name).ok_or(io::ErrorKind::PermissionDenied)?;
        quota.charge(&path, bytes.len())?;
        finder.write(&path, bytes)
    };
    write().map_err(|error| io::Error::other(format!("I can't write on file `{name}': {error}")))
}

/// Opens the transcript unless it is open, which fixes the job's name (§534).
pub fn open_transcript(reader: &mut Reader) -> Flow {
    if reader.log.has_transcript() {
        return Ok(());
    }
    reader.files.job_name.get_or_insert_with(|| "texput".into());
    let made = reader.files.create_transcript(&mut reader.log, reader.state.charset());
    let selector = std::mem::replace(&mut reader.log.selector, Selector { terminal: false, transcript: true });
    let now = [IntParam::Year, IntParam::Month, IntParam::Day, IntParam::Time].map(|part| reader.state.int(part));
    reader.log.write_unmeasured(&reader.files.heading(now));
    reader.files.banner.notes.iter().for_each(|note| reader.log.write_unmeasured(&format!("{note}\n")));
    let first_line = format!("**{}", reader.files.first_line);
    reader.out().print(&first_line);
    reader.out().end_line();
    reader.log.selector = selector;
    made.or_else(|message| reader.fail(&message))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Input,
    Output,
}

/// Reports a file that cannot be opened, and asks the user for another name if that is allowed (§530).
pub fn ask_for_another(reader: &mut Reader, name: &FileName, wanted: Wanted) -> Flow<FileName> {
    let (failure, kind) = if wanted == Wanted::Input { ("find", "input") } else { ("write on", "output") };
    reader.begin_error(&format!("I can't {failure} file `{}'", name.quoted()));
    reader.out().print(".");
    show_context(reader);
    reader.out().line(&format!("Please type another {kind} file name"));
    if reader.log.interaction() < Interaction::Scroll || !reader.errors.can_ask() {
        return reader.fatal("*** (job aborted, file error in nonstop mode)");
    }
    let answer: String = reader.prompt(": ")?.into_iter().collect();
    let answer = answer.trim().replace('"', "");
    Ok(if answer.is_empty() { name.clone() } else { FileName(answer) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_extension_is_the_last_one_of_the_last_part() {
        assert_eq!(FileName("a.d/b.c.tex".into()).parts(), ("a.d/", "b.c", ".tex"));
        assert_eq!(FileName("a.d/b".into()).with_default_extension(".tex").0, "a.d/b.tex");
    }
}
