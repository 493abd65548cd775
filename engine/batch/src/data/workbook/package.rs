//! The zipped XML of xlsx and ods files, for what calamine does not tell.

use std::io::{BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

pub(super) type Fallible<T = ()> = Result<T, Box<dyn std::error::Error>>;

pub(super) struct Package<'a>(ZipArchive<Cursor<&'a [u8]>>);

/// Names are without their prefixes.
pub(super) enum Piece<'a> {
    Start(&'a str, Attributes<'a>),
    End(&'a str),
    Text(&'a str),
}

pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    /// The last of that name, which is an extension's if two namespaces have it.
    pub fn get(&self, name: &str) -> Option<String> {
        let mut all = self.0.attributes();
        let found = all.with_checks(false).flatten().filter(|one| one.key.local_name().as_ref() == name).last()?;
        quick_xml::escape::unescape(&found.value).ok().map(String::from)
    }

    pub fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.parse().ok()
    }

    pub fn is_on(&self, name: &str) -> bool {
        matches!(self.get(name).as_deref(), Some("1" | "true"))
    }
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Fallible<Self> {
        Ok(Self(ZipArchive::new(Cursor::new(bytes))?))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.index_for_name(name).is_some()
    }

    pub fn walk(&mut self, name: &str, mut each: impl FnMut(Piece) -> Fallible) -> Fallible {
        let is_meant = |known: &str| known.replace('\\', "/").eq_ignore_ascii_case(name);
        let position = self.0.file_names().position(|known| known.is_ok_and(|known| is_meant(&known)));
        let file = self.0.by_index(position.ok_or_else(|| format!("it has no {name}"))?)?;
        let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(file)), Vec::new());
        reader.config_mut().expand_empty_elements = true;
        loop {
            match reader.read_event_into(&mut buffer)? {
                Event::Start(tag) => each(Piece::Start(tag.local_name().as_ref(), Attributes(&tag)))?,
                Event::End(tag) => each(Piece::End(tag.local_name().as_ref()))?,
                Event::Text(text) => each(Piece::Text(&text.xml10_content()))?,
                Event::CData(text) => each(Piece::Text(&text.xml10_content()))?,
                Event::GeneralRef(name) => {
                    each(Piece::Text(&quick_xml::escape::unescape(&format!("&{};", name.xml10_content()))?))?;
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
            buffer.clear();
        }
    }
}
