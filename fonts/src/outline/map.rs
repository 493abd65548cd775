//! Font maps, which say where the outlines of a TFM or JFM font are.
//!
//! A full TeX Live's map has tens of thousands of lines, of which a document needs a dozen. So a file is only
//! searched for the line that starts with a name, and only that line is parsed.

use std::borrow::Cow;
use std::sync::OnceLock;

use memchr::memmem;
use rjtex_io::SharedBytes;
use rjtex_texmf::{Finder, Found, Kind};

use crate::sfnt::Tag;
use crate::{Collection, Effects, FontError};

/// One line of a map, in the syntax of dvips or of dvipdfm.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct MapEntry {
    /// The font's file; its PostScript name if there is no file.
    pub font: String,
    pub has_file: bool,
    /// An `.enc` file, a CMap, or `unicode`.
    pub encoding: Option<String>,
    pub collection_index: u32,
    pub collection: Option<Collection>,
    pub effects: Effects,
    pub is_vertical: bool,
    pub features: Vec<Tag>,
    /// What is added to each code.
    pub offset: u32,
    /// A file of subfont definitions, and the subfont that gives the codes.
    pub subfont: Option<[String; 2]>,
    /// A CMap that is to give the text of the glyphs.
    pub text_map: Option<String>,
}

impl MapEntry {
    /// `None` if the line is malformed.
    pub fn parse(line: &str) -> Option<Self> {
        let mut words = line.split_ascii_whitespace();
        let name = words.next()?;
        let plain_words = words.clone().take_while(|word| !word.starts_with(['-', '%'])).count();
        let names_file = words.clone().any(|word| word.starts_with('<') && !word.ends_with('>'));
        if names_file || line.contains('"') || plain_words == 1 {
            Self::parse_dvips(name, line)
        } else {
            Self::parse_dvipdfm(name, words)
        }
    }

    /// `ptmro8r Times-Roman ".167 SlantFont" <8r.enc <utmr8a.pfb`
    fn parse_dvips(name: &str, line: &str) -> Option<Self> {
        let mut entry = Self { font: name.into(), ..Self::default() };
        let parts: Vec<&str> = line.split('"').collect();
        let code: Vec<&str> = parts.iter().skip(1).step_by(2).flat_map(|part| part.split_ascii_whitespace()).collect();
        for pair in code.windows(2) {
            match pair[1] {
                "SlantFont" => entry.effects.slant = number(pair[0])?,
                "ExtendFont" => entry.effects.extend = number(pair[0]).filter(|&extend| extend != 0.0)?,
                _ => {}
            }
        }
        let mut words = parts.iter().step_by(2).flat_map(|part| part.split_ascii_whitespace()).skip(1).peekable();
        if let Some(postscript_name) = words.next_if(|word| !word.starts_with('<')) {
            entry.font = postscript_name.into();
        }
        while let Some(word) = words.next() {
            let Some(file) = word.strip_prefix('<').map(|file| file.trim_start_matches(['<', '['])) else { continue };
            let file = if file.is_empty() { words.next()? } else { file };
            if file.ends_with(".enc") {
                entry.encoding = Some(file.into());
            } else {
                (entry.font, entry.has_file) = (file.into(), true);
            }
        }
        Some(entry)
    }

    /// `uprml-v UniJIS-UTF16-V :0:msmincho.ttc/AJ16 -s .167`
    fn parse_dvipdfm<'a>(name: &'a str, words: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut words = words.take_while(|word| !word.starts_with('%')).peekable();
        let mut field =
            || words.next_if(|word| !word.starts_with('-')).filter(|word| !matches!(*word, "default" | "none"));
        let mut entry = Self { encoding: field().map(String::from), ..Self::default() };
        entry.set_font(field().unwrap_or(name))?;
        while let Some(word) = words.next() {
            let (option, attached) = word.split_at_checked(2)?;
            let mut value = || if attached.is_empty() { words.next() } else { Some(attached) };
            match option {
                "-s" => entry.effects.slant = number(value()?)?,
                "-e" => entry.effects.extend = number(value()?).filter(|&extend| extend > 0.0)?,
                // The width of a stroke in big points, which is close to this at ten points.
                "-b" => entry.effects.embolden = number(value()?)? / 10.0,
                "-i" => entry.collection_index = value()?.parse().ok()?,
                "-w" => entry.is_vertical = value()? == "1",
                "-l" => entry.features = value()?.split(':').filter_map(|tag| tag.as_bytes().try_into().ok()).collect(),
                "-p" => entry.offset = value()?.parse().ok().filter(|&plane: &u32| plane <= 16)? << 16,
                "-m" => entry.set_codes(value()?)?,
                "-u" => entry.text_map = Some(value()?.into()),
                // A viewer's hint for a font that is not embedded, and an option that dvipdfmx has given up.
                "-v" => drop(value()?),
                "-r" => {}
                _ => return None,
            }
        }
        Some(entry)
    }

    /// `<30>` or `pad:30` for a high byte, or `sfd:file,subfont`.
    fn set_codes(&mut self, value: &str) -> Option<()> {
        if let Some(subfont) = value.strip_prefix("sfd:") {
            self.subfont = Some(<[&str; 2]>::from(subfont.split_once(',')?).map(String::from));
        } else {
            let digits = value.strip_prefix("pad:").or_else(|| value.strip_prefix('<')?.strip_suffix('>'))?;
            self.offset = u32::from(u8::from_str_radix(digits, 16).ok()?) << 8;
        }
        Some(())
    }

    /// `:index:`, then `!` if it is not to be embedded, the name, `/collection` and `,Bold`.
    fn set_font(&mut self, mut font: &str) -> Option<()> {
        if let Some((index, rest)) = font.strip_prefix(':').and_then(|rest| rest.split_once(':')) {
            (self.collection_index, font) = (index.parse().ok()?, rest);
        }
        self.has_file = !font.starts_with('!') && !font.contains(',');
        let (font, style) = font.split_at(font.find(',').unwrap_or(font.len()));
        let font = font.trim_start_matches('!');
        let (name, key) = font.rsplit_once('/').unwrap_or((font, ""));
        let abbreviations = [
            ("AJ1", Collection::Japan1),
            ("AG1", Collection::Gb1),
            ("AC1", Collection::Cns1),
            ("AK1", Collection::Korea1),
        ];
        let abbreviated =
            abbreviations.iter().find(|(short, _)| key.starts_with(short)).map(|&(_, collection)| collection);
        self.collection = abbreviated.or(Collection::from_name(key));
        self.font =
            format!("{}{style}", if self.collection.is_some() || key == "I" || key == "UCS" { name } else { font });
        Some(())
    }
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.abs() < 1000.0)
}

/// What a line or a file does to the entries that are there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    /// `+`: an existing entry stays.
    Append,
    Replace,
    /// `-`
    Remove,
}

struct Source {
    name: String,
    mode: Mode,
    text: SharedBytes,
    /// The lines for whole families of subfonts, whose names are as `prefix@file@suffix`.
    families: OnceLock<Vec<String>>,
}

/// updmap's files are larger than this, and never repeat a name.
const LARGEST_HANDMADE: usize = 1 << 18;

impl Source {
    fn new(name: &str, mode: Mode, text: SharedBytes) -> Self {
        Self { name: name.into(), mode, text, families: OnceLock::new() }
    }

    /// The font's line, and its subfont if the line is for a family.
    fn find(&self, font: &str) -> Option<(Cow<'_, str>, Option<[String; 2]>)> {
        let text = (*self.text).as_ref();
        let mut lines = lines_of(text, font);
        let line =
            if self.mode == Mode::Replace && text.len() < LARGEST_HANDMADE { lines.last() } else { lines.next() };
        line.map(|line| (line, None)).or_else(|| {
            self.families.get_or_init(|| families(text)).iter().find_map(|line| {
                let (prefix, rest) = line.split_ascii_whitespace().next()?.split_once('@')?;
                let (file, suffix) = rest.split_once('@')?;
                let subfont = font.strip_prefix(prefix)?.strip_suffix(suffix)?;
                Some((line.into(), Some([file.into(), subfont.into()])))
            })
        })
    }
}

fn families(text: &[u8]) -> Vec<String> {
    let (mut lines, mut rest) = (Vec::new(), text);
    while let Some(at) = memchr::memchr(b'@', rest) {
        let start = memchr::memrchr2(b'\n', b'\r', &rest[..at]).map_or(0, |end| end + 1);
        let end = memchr::memchr2(b'\n', b'\r', &rest[at..]).map_or(rest.len(), |end| at + end);
        lines.push(String::from_utf8_lossy(&rest[start..end]).into_owned());
        rest = &rest[end..];
    }
    lines
}

#[derive(Default)]
pub(crate) struct FontMap {
    sources: Vec<Source>,
}

fn split_mode(text: &str) -> (Mode, &str) {
    match text.trim().split_at_checked(1) {
        Some(("+", rest)) => (Mode::Append, rest.trim()),
        Some(("-", rest)) => (Mode::Remove, rest.trim()),
        Some(("=", rest)) => (Mode::Replace, rest.trim()),
        _ => (Mode::Replace, text.trim()),
    }
}

impl FontMap {
    /// Adds a line, which may start with `+`, `=` or `-`.
    pub fn add_line(&mut self, line: &str) {
        let (mode, line) = split_mode(line);
        self.sources.push(Source::new("a map line", mode, std::sync::Arc::new(line.to_owned())));
    }

    /// Adds a file, whose name may start with `+`, `=` or `-`.
    pub fn add_file(&mut self, finder: &Finder, name: &str) -> Result<(), FontError> {
        let (mode, name) = split_mode(name);
        let found =
            finder.find(name, Kind::Map).ok_or_else(|| FontError::MissingFile { kind: "map", file: name.into() })?;
        self.sources.push(Source::new(found.log_name(), mode, share(&found)?));
        Ok(())
    }

    pub fn entry(&self, font: &str) -> Result<Option<MapEntry>, FontError> {
        let mut chosen = None;
        for source in &self.sources {
            if source.mode == Mode::Append && chosen.is_some() {
                continue;
            }
            if let Some(found) = source.find(font) {
                chosen = (source.mode != Mode::Remove).then_some((source, found));
            }
        }
        let Some((source, (line, subfont))) = chosen else { return Ok(None) };
        let entry = MapEntry::parse(&line);
        let entry = entry.ok_or_else(|| FontError::BadMapLine { map: source.name.clone(), line: line.into() })?;
        Ok(Some(MapEntry { subfont: subfont.or(entry.subfont.clone()), ..entry }))
    }
}

pub(super) fn share(found: &Found) -> Result<SharedBytes, FontError> {
    found.share().map_err(|error| FontError::unreadable(found.log_name(), &error))
}

fn lines_of<'a>(text: &'a [u8], font: &str) -> impl Iterator<Item = Cow<'a, str>> {
    let is_blank = |byte: &u8| matches!(byte, b' ' | b'\t');
    let starts_line = move |at: usize| {
        text[..at].iter().rfind(|byte| !is_blank(byte)).is_none_or(|&byte| byte == b'\n' || byte == b'\r')
    };
    let ends_word = move |at: usize| text.get(at + font.len()).is_none_or(u8::is_ascii_whitespace);
    let lines = memmem::find_iter(text, font).filter(move |&at| ends_word(at) && starts_line(at)).map(|at| &text[at..]);
    lines.map(|line| String::from_utf8_lossy(&line[..memchr::memchr2(b'\n', b'\r', line).unwrap_or(line.len())]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dvips_lines() {
        let entry = MapEntry::parse("ptmro8r Times \" .167 SlantFont .8 ExtendFont \" <[8r.enc < utmr8a.pfb").unwrap();
        assert_eq!(
            (entry.font.as_str(), entry.has_file, entry.encoding.as_deref()),
            ("utmr8a.pfb", true, Some("8r.enc"))
        );
        assert_eq!((entry.effects.slant, entry.effects.extend), (0.167, 0.8));
        let resident = MapEntry::parse("psyr Symbol").unwrap();
        assert_eq!((resident.font.as_str(), resident.has_file), ("Symbol", false));
    }

    #[test]
    fn dvipdfm_lines() {
        let entry = MapEntry::parse("rmlv unicode :2:msmincho.ttc/AJ16 -s -.2 -w 1 -l jp90 % old").unwrap();
        assert_eq!(
            (entry.font.as_str(), entry.collection_index, entry.collection),
            ("msmincho.ttc", 2, Some(Collection::Japan1))
        );
        assert_eq!((entry.effects.slant, entry.is_vertical, entry.features), (-0.2, true, vec![*b"jp90"]));
        let resident = MapEntry::parse("rml H !Ryumin-Light,Bold").unwrap();
        assert_eq!((resident.font.as_str(), resident.has_file), ("Ryumin-Light,Bold", false));
        assert_eq!(MapEntry::parse("rml H font -s"), None);
    }

    #[test]
    fn later_sources_replace_append_or_remove() {
        let mut map = FontMap::default();
        let mut font_after = |line| {
            map.add_line(line);
            map.entry("rml").unwrap().map(|entry| entry.font)
        };
        assert_eq!(font_after("% rml H no\nuprml H no\nrmlv V no\n rml H first").unwrap(), "first");
        assert_eq!(font_after("+rml H second").unwrap(), "first");
        assert_eq!(font_after("rml H third").unwrap(), "third");
        assert_eq!(font_after("-rml"), None);
    }
}
