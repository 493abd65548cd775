//! Guessing what an error is really about, from what the engine knows when it has stopped.

mod braces;
mod known;
mod look_alikes;

use std::path::Path;
use std::sync::Arc;

use rjtex_fonts::FontLibrary;
use rjtex_model::Meaning;
use rjtex_model::names::Spelling;
use rjtex_read::{Diagnostic, Reader, last_listed_token};
use rjtex_texmf::{Finder, Kind};

use crate::detect::{self, Guess};
use crate::spelling::misspelt;
use crate::transcript;

/// A stray space or dollar sign can cause these errors, but is innocent of most others.
const ABOUT_SYNTAX: [&str; 6] =
    ["Missing number", "Missing \\begin", "Illegal ", "Use of ", "Misplaced \\", "Something's wrong"];

/// These errors are found long after their cause.
const BELATED: [&str; 8] =
    ["File ended", "Paragraph ended", "ends without", "ended by", "Too many", "Missing \\begin", "Lonely", "Extra "];

/// What packages say under an engine that is not theirs, and the format to try.
const COMPLAINTS: [(&str, &str); 9] = [
    ("requires either XeTeX", "lualatex"),
    ("LuaTeX is required", "lualatex"),
    ("requires LuaTeX", "lualatex"),
    ("requires Lua", "lualatex"),
    ("You are running pLaTeX", "uplatex"),
    ("You are running upLaTeX", "platex"),
    ("needs format `pLaTeX2e'", "uplatex"),
    ("`JY1' unknown", "platex"),
    ("`JY2' unknown", "uplatex"),
];

pub(crate) struct Scene<'a> {
    pub reader: &'a Reader,
    pub log: &'a str,
    /// The main file's name, unless its text was given in memory.
    pub main: Option<&'a str>,
}

/// Returns a hint, and makes the error itself say what TeX only implies.
pub(crate) fn explain(scene: &Scene, error: &mut Diagnostic) -> Option<String> {
    (error.read, error.unread) = (as_typed(&error.read), as_typed(&error.unread));
    if error.message == "Emergency stop" {
        let missing = transcript::missing_file(scene.log).filter(|_| error.help.contains("from terminal"));
        error.message = match missing {
            Some(name) => format!("LaTeX Error: File `{name}' not found"),
            None => format!("Emergency stop: {}", error.help.trim_start_matches("*** ").trim_matches(['(', ')'])),
        };
    }
    if error.message.starts_with("String contains an invalid") {
        return Some("if the file is not damaged, name its encoding with --kanji (sjis, euc or jis)".into());
    }
    if let Some(hint) = scene.missing_font(error) {
        return Some(hint);
    } else if let Some(image) = scene.missing_image(error) {
        error.message = format!("LaTeX Error: File `{image}' not found");
    }
    let missing = between(&error.message, "File `", "' not found").or(between(&error.message, "find file `", "'"));
    if let Some(name) = missing.map(str::to_owned) {
        scene.point_at(&name, error);
        return scene.mistyping(error).or_else(|| scene.missing_file(&name));
    }
    let undefined = undefined_name(scene.reader, error);
    undefined.iter().for_each(|name| point_back(&format!("\\{name}"), error));
    let hint = (scene.mistyping(error))
        .or_else(|| scene.unclosed_brace(error))
        .or_else(|| scene.wrong_format(error))
        .or_else(|| scene.undefined_command(&undefined?, error))
        .or_else(|| scene.undefined_environment(between(&error.message, "Environment ", " undefined")?))
        .or_else(|| special_character(error));
    hint.into_iter().chain(scene.way_in(error)).reduce(|hint, way| format!("{hint}\n{way}"))
}

/// The format that has the command or the unit which this one has missed.
pub(crate) fn wanted_format(reader: &Reader, error: &Diagnostic) -> Option<&'static str> {
    let format = &reader.files.finder.options().program;
    match undefined_name(reader, error) {
        Some(name) => known::format_of_command(&name, format),
        None => may_be_unit_of_ptex(error, format).then(|| if format.ends_with("latex") { "uplatex" } else { "uptex" }),
    }
}

/// The unit may be in a macro, where the line does not show it.
fn may_be_unit_of_ptex(error: &Diagnostic, format: &str) -> bool {
    error.message.starts_with("Illegal unit") && format.starts_with("lua")
}

fn undefined_name(reader: &Reader, error: &Diagnostic) -> Option<String> {
    if !error.message.starts_with("Undefined control sequence") {
        return None;
    }
    let state = &reader.state;
    match last_listed_token(reader).and_then(|token| token.name()).map(|name| state.names.spelling(name)) {
        Some(Spelling::Escaped(name)) => Some(state.charset().export_lossy(name)),
        Some(Spelling::Active(_)) => None,
        None => Some(error.read.rsplit_once('\\')?.1.to_owned()),
    }
}

/// pTeX spells the bytes of a character that it does not know as `^^c3^^a9`.
fn as_typed(text: &str) -> String {
    let mut pieces = text.split("^^");
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()).filter(|byte| !byte.is_ascii()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend("^^".bytes().chain(piece.bytes())),
        }
    }
    String::from_utf8(bytes).unwrap_or_else(|_| text.into())
}

/// A command in an argument is found to be undefined only when the whole argument has been read.
fn point_back(command: &str, error: &mut Diagnostic) {
    let ends = error.read.match_indices(command).map(|(at, _)| at + command.len());
    if let Some(end) = ends.filter(|&end| !error.read[end..].starts_with(char::is_alphabetic)).last() {
        error.unread.insert_str(0, &error.read.split_off(end));
    }
}

fn special_character(error: &Diagnostic) -> Option<String> {
    let advice = match (error.read.chars().next_back()?, &error.message) {
        ('_', message) if message.starts_with("Missing $") => r"`_' is for formulas; in text, type \_",
        ('^', message) if message.starts_with("Missing $") => r"`^' is for formulas; in text, type \^{}",
        ('&', message) if message.starts_with("Misplaced") => r"`&' is for tables; in text, type \&",
        ('#', message) if message.contains("macro parameter") => r"`#' is for definitions; in text, type \#",
        _ => return None,
    };
    Some(advice.into())
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

impl Scene<'_> {
    fn finder(&self) -> &Finder {
        &self.reader.files.finder
    }

    fn format(&self) -> &str {
        &self.finder().options().program
    }

    fn source(&self, name: &str) -> Option<String> {
        self.main?;
        Some(detect::decode(&self.finder().find(name, Kind::Tex)?.read().ok()?))
    }

    fn defined_names(&self) -> impl Iterator<Item = &str> {
        let state = &self.reader.state;
        state.names.all().filter(|&name| state.meaning(name) != Meaning::Undefined).filter_map(|name| {
            let Spelling::Escaped(text) = state.names.spelling(name) else { return None };
            text.trim_end_matches('*').chars().all(char::is_alphabetic).then_some(text)
        })
    }

    /// `\usepackage` has looked ahead, often to another line, by the time that it misses its file.
    fn point_at(&self, file: &str, error: &mut Diagnostic) {
        let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
        let Some(source) = error.file.as_ref().and_then(|name| self.source(name)) else { return };
        let place = |(number, line): (u32, &str)| {
            let code = line.split('%').next()?;
            let is_whole = |&(at, _): &(usize, &str)| {
                code[..at].ends_with(['{', ',', ' ']) && !code[at + stem.len()..].starts_with(char::is_alphanumeric)
            };
            let (read, unread) = line.split_at(code.match_indices(stem).find(is_whole)?.0 + stem.len());
            Some((number, read.to_owned(), unread.to_owned()))
        };
        if let Some(found) = (1..=error.line).zip(source.lines()).filter_map(place).last() {
            (error.line, error.read, error.unread) = found;
        }
    }

    /// The line of the main file that has led to an error in an installed one.
    fn way_in(&self, error: &Diagnostic) -> Option<String> {
        let file = Path::new(error.file.as_ref()?);
        let main = self.finder().find(self.main?, Kind::Tex).filter(|main| Path::new(main.log_name()) != file)?;
        let source = rjtex_io::text::to_utf8(&main.read().ok().filter(|_| file.is_absolute())?).into_owned();
        let read = detect::decode(source.get(..self.reader.files.main_read()).unwrap_or(&source));
        let (name, stem) = (main.log_name().trim_start_matches("./"), file.file_stem()?.to_str()?);
        let mentions = (1..).zip(read.lines()).filter(|(_, line)| line.split(['{', ',', '}']).any(|word| word == stem));
        Some(match mentions.last() {
            Some((number, _)) => format!("{name}:{number} loads this file"),
            None => format!("{name} had been read up to line {}", read.lines().count()),
        })
    }

    fn missing_file(&self, name: &str) -> Option<String> {
        let (stem, suffix) = name.rsplit_once('.').filter(|(_, suffix)| matches!(*suffix, "sty" | "cls")).unzip();
        let (Some(stem), Some(suffix)) = (stem, suffix) else { return self.similar_file(name) };
        let installed = self.finder().listed_names(&format!(".{suffix}"));
        let install = format!("install it (`tlmgr search --global --file {name}' names its package)");
        Some(match misspelt(stem, installed.iter().map(|name| &name[..name.len() - 4])) {
            _ if installed.contains(&name) => format!("{name} is installed, but not for the format {}", self.format()),
            Some(near) if self.finder().supply().is_some() => format!("did you mean `{near}'?"),
            None if self.finder().supply().is_some() => {
                format!("{name} is neither in TeX Live nor in the current folder")
            }
            Some(near) => format!("did you mean `{near}'? If not, {install}"),
            None => format!("{name} is neither in the TeX tree nor in the current folder; {install}"),
        })
    }

    /// dvipdfmx's graphics driver notices only that it cannot learn the image's size.
    fn missing_image(&self, error: &Diagnostic) -> Option<String> {
        let stem = between(&error.message, "Cannot determine size of graphic in ", ".xbb")?;
        let name = error.read.rsplit(['{', '}']).find(|name| name.starts_with(stem))?;
        self.finder().find(name, Kind::Other).is_none().then(|| name.into())
    }

    fn missing_font(&self, error: &mut Diagnostic) -> Option<String> {
        let message = error.message.replace("(fontspec)", "").split_whitespace().collect::<Vec<_>>().join(" ");
        let name = between(&message, "The font \"", "\" cannot be found")?;
        self.point_at(name, error);
        let fonts = FontLibrary::new(Arc::clone(&self.reader.files.finder)).japanese_fonts();
        let names = fonts.iter().flat_map(|font| font.families.iter().chain([&font.postscript_name]));
        Some(match misspelt(name, names.map(String::as_str)) {
            Some(near) => format!("no font is called `{name}'; did you mean `{near}'?"),
            None => format!("no font is called `{name}'; `rjtex fonts` lists the Japanese ones"),
        })
    }

    /// Moves the error to the brace. A file that has ended is named on the error's line.
    fn unclosed_brace(&self, error: &mut Diagnostic) -> Option<String> {
        let is_at_end = error.message.starts_with("File ended while scanning");
        let command = error.message.split(' ').find(|word| word.starts_with('\\'));
        let command = command.filter(|_| is_at_end || error.message.starts_with("Paragraph ended before"))?;
        let named = error.read.rsplit(['{', '}', ' ']).filter(|word| is_at_end && !word.is_empty()).take(1);
        let files = named
            .map(|name| (name, usize::MAX))
            .chain(error.file.as_deref().or(self.main).map(|own| (own, error.line as usize)));
        let found = files.into_iter().find_map(|(name, lines)| {
            let source = self.source(name)?;
            let (line, read, unread) =
                braces::unclosed(source.lines().take(if is_at_end { usize::MAX } else { lines }), command)?;
            Some((
                Some(self.finder().find(name, Kind::Tex)?.log_name().to_owned()),
                line,
                read.to_owned(),
                unread.to_owned(),
            ))
        });
        (error.file, error.line, error.read, error.unread) = found?;
        Some("this brace is never closed".into())
    }

    fn similar_file(&self, name: &str) -> Option<String> {
        let (folder, name) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
        let place = self.finder().options().working_folder.join(folder);
        let names = self.finder().io().list(&place).into_iter().map(|(name, _)| name);
        let names: Vec<String> = names.filter(|name| self.finder().may_read(&place.join(name))).collect();
        let has_suffix = name.contains('.');
        let spelt =
            names.iter().map(|own| own.rsplit_once('.').filter(|_| !has_suffix).map_or(&**own, |(stem, _)| stem));
        misspelt(name, spelt).map(|near| format!("did you mean `{folder}{near}'?"))
    }

    fn mistyping(&self, error: &Diagnostic) -> Option<String> {
        let is_one_of = |parts: &[&str]| parts.iter().any(|part| error.message.contains(part));
        let (line, is_suspect) = (error.read.clone() + &error.unread, is_one_of(&ABOUT_SYNTAX));
        if let Some(fault) = look_alikes::in_line(&line, !is_suspect && !error.message.contains('\u{3000}')) {
            return Some(format!("this line has {fault}"));
        }
        // A file that ends too early has been closed, and the error is then in the one that asked for it.
        let source = self.source(error.file.as_deref().or(self.main)?).filter(|_| is_one_of(&BELATED))?;
        let faults = (1..=error.line).zip(source.lines());
        let (number, fault) =
            faults.filter_map(|(number, line)| Some((number, look_alikes::in_line(line, true)?))).last()?;
        Some(format!("line {number} has {fault}"))
    }

    fn wrong_format(&self, error: &Diagnostic) -> Option<String> {
        let message = error.message.split_whitespace().collect::<Vec<_>>().join(" ");
        let shows_unit =
            error.unread.starts_with(['z', 'w']) || ["zw", "zh"].iter().any(|unit| error.read.contains(unit));
        if may_be_unit_of_ptex(error, self.format()) && shows_unit {
            return Some(r"LuaTeX-ja spells the units zw and zh as \zw and \zh; or try --fmt uplatex or uptex".into());
        }
        let guess = self.main.and_then(|main| self.source(main)).map(|source| detect::guess(&source, &|_| None));
        let is_in_preamble = self.reader.state.groups().is_empty() && !self.log.contains(".aux");
        let complaint = COMPLAINTS.iter().find(|(text, _)| message.contains(text)).map(|&(_, format)| format);
        let other = match guess {
            Some(Guess::Certain(format)) if format.ends_with("latex") && format != self.format() => format,
            Some(Guess::Likely(format))
                if is_in_preamble && format[..2] != self.format()[..2] && self.is_in_class(error) =>
            {
                format
            }
            _ => complaint.filter(|&format| format != self.format())?,
        };
        Some(self.try_format("this document seems to be written", other))
    }

    /// Whether the error is the class's or comes before it, where the engine matters most.
    fn is_in_class(&self, error: &Diagnostic) -> bool {
        error.read.contains("\\documentclass") || error.file.as_ref().is_some_and(|file| file.ends_with(".cls"))
    }

    fn try_format(&self, subject: &str, other: &str) -> String {
        let own = self.format();
        format!("{subject} for {other}, not {own}; try --fmt {other}, or `% !TEX program = {other}' on the first line")
    }

    fn undefined_command(&self, name: &str, error: &Diagnostic) -> Option<String> {
        let latin = name.split(|letter: char| !letter.is_ascii()).next().unwrap_or_default();
        let package = known::package_of_command(name, self.format()).filter(|_| self.format().ends_with("latex"));
        if !latin.is_empty() && latin != name && self.defined_names().any(|known| known == latin) {
            Some(format!(r"Japanese letters can be part of a command's name; put a space or {{}} after \{latin}"))
        } else if let Some(package) = package {
            Some(format!(r"\{name} needs \usepackage{{{package}}}"))
        } else if let Some(other) = known::format_of_command(name, self.format()) {
            Some(self.try_format(&format!(r"\{name} is"), other))
        } else if let Some(near) = misspelt(name, self.defined_names()) {
            Some(format!(r"\{name} is not defined; did you mean \{near}?"))
        } else {
            (!error.read.ends_with(name))
                .then(|| format!(r"the undefined one is \{name}, inside a macro or an argument"))
        }
    }

    fn undefined_environment(&self, name: &str) -> Option<String> {
        if let Some(package) = known::package_of_environment(name) {
            return Some(format!(r"the environment {name} needs \usepackage{{{package}}}"));
        }
        let near = misspelt(name, self.defined_names().filter_map(|name| name.strip_prefix("end")))?;
        Some(format!(r"did you mean \begin{{{near}}}?"))
    }
}
