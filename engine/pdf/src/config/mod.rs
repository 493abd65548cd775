//! dvipdfmx's options. Those of `dvipdfmx.cfg` come first, then those of the first page's specials, and last those of
//! the command line.

mod words;

use std::path::Path;

use rjtex_texmf::Finder;
use rjtex_texmf::generation::DvipdfmxChange;

pub use self::words::{CommandLine, Setting};
use crate::file::{Format, Version};
use crate::geometry::Vector;
use crate::special::{Layout, parse_lengths, parse_paper};

/// The trees that may hold `dvipdfmx/dvipdfmx.cfg`, in TeX Live's order.
const TREES: [&str; 7] =
    ["TEXMFCONFIG", "TEXMFVAR", "TEXMFHOME", "TEXMFLOCAL", "TEXMFSYSCONFIG", "TEXMFSYSVAR", "TEXMFDIST"];

/// The bits of the option `-C`. The others change nothing that a reader of the file can tell.
#[derive(Clone, Copy)]
pub(crate) enum Flag {
    TransparentShading = 0x2,
    FixedPitch = 0x4,
    FirstMapEntryCounts = 0x8,
    NoObjectStreams = 0x40,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    File { depth: u8 },
    Special,
    CommandLine,
}

/// Why an option had no effect.
pub(crate) enum Objection {
    Lacking(String),
    Invalid(String),
}

#[derive(Clone, Default)]
pub(crate) struct Config {
    /// Those that have not been loaded yet, each with its mode before it.
    pub maps: Vec<String>,
    pub layout: Layout,
    pub format: Format,
    /// How far a link reaches beyond its text.
    pub link_margin: Vector,
    /// Bookmarks down to this level are open, unless they say otherwise.
    pub open_bookmarks: i32,
    pub magnification: Option<f64>,
    /// The first and last page of each range, from 1. A range without an end goes on to the last page.
    pub pages: Vec<(usize, Option<usize>)>,
    pub ignores_colors: bool,
    pub ignores_licences: bool,
    pub has_utf8_strings: bool,
    flags: i64,
}

/// In C's notations.
fn integer(text: &str) -> Option<i64> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let value = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => u32::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }),
    };
    value.ok().map(|value| sign * i64::from(value))
}

fn page_range(text: &str) -> Option<(usize, Option<usize>)> {
    let page = |text: &str| text.parse().ok().filter(|&page| page > 0);
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let [first, last] = [first, last].map(str::trim);
    Some((if first.is_empty() { 1 } else { page(first)? }, if last.is_empty() { None } else { Some(page(last)?) }))
}

impl Config {
    pub fn of_luatex() -> Self {
        Self { maps: vec!["+pdftex.map".into()], ..Self::default() }
    }

    pub fn read(finder: &Finder) -> Self {
        let mut config = Self::default();
        if finder.generation().has(DvipdfmxChange::WritesVersion17) {
            config.format.version = Version(1, 7);
        }
        if finder.has_tree() {
            config.include(finder, "dvipdfmx.cfg", 0);
        }
        if config.maps.is_empty() {
            config.maps = vec!["+pdftex.map".into(), "+kanjix.map".into()];
        }
        config
    }

    pub fn has(&self, flag: Flag) -> bool {
        self.flags & flag as i64 != 0
    }

    /// `None` if there is no such file.
    fn include(&mut self, finder: &Finder, name: &str, depth: u8) -> Option<()> {
        const DEEPEST: u8 = 4;
        if depth > DEEPEST || name.contains(['/', '\\', ':']) {
            return None;
        }
        let trees = TREES.iter().filter_map(|tree| finder.variable(tree));
        let folders = trees.map(|tree| Path::new(tree.trim_start_matches("!!")).join("dvipdfmx"));
        let own_folder = (!finder.is_confined()).then(|| finder.options().working_folder.clone());
        let text =
            own_folder.into_iter().chain(folders).find_map(|folder| finder.io().read(&folder.join(name)).ok())?;
        for setting in String::from_utf8_lossy(&text).lines().filter_map(Setting::of_line) {
            // The tree's own file has options that mean nothing here, such as the command for Ghostscript.
            self.set(&setting, Source::File { depth }, finder).ok();
        }
        Some(())
    }

    pub fn set(&mut self, setting: &Setting, source: Source, finder: &Finder) -> Result<(), Objection> {
        let lacking = |effect: &str| Err(Objection::Lacking(format!("dvipdfmx's option `{setting}' {effect}")));
        match &*setting.name {
            "D" => lacking("is not supported; Ghostscript is run with its usual settings"),
            "t" => lacking("is not supported; the file has no thumbnails"),
            "m" if source == Source::Special => lacking("comes too late in a special, and was skipped"),
            "M" | "mvorigin" | "dvipdfm" | "e" => lacking("is not supported and was skipped"),
            // These do not change the pages.
            "d" | "r" | "I" | "o" | "q" | "v" | "kpathsea-debug" => Ok(()),
            _ if !setting.is_known() => lacking("is unknown and was skipped"),
            name => match self.set_value(name, &setting.value, source, finder) {
                None if name == "i" => lacking("names no file that may be read, and was skipped"),
                None => Err(Objection::Invalid(format!("dvipdfmx's option `{setting}' has no valid value"))),
                Some(()) if name == "C" && self.has(Flag::FixedPitch) => lacking("cannot make fonts fixed-pitch"),
                Some(()) => Ok(()),
            },
        }
    }

    fn set_value(&mut self, name: &str, value: &str, source: Source, finder: &Finder) -> Option<()> {
        let depth = if let Source::File { depth } = source { Some(depth) } else { None };
        match name {
            "f" => self.maps.push(format!("{}{value}", if self.has(Flag::FirstMapEntryCounts) { '+' } else { '=' })),
            "i" => self.include(finder, value, depth.map_or(0, |depth| depth + 1))?,
            "p" => (self.layout.paper, self.layout.is_fixed) = (parse_paper(value.as_bytes())?, depth.is_none()),
            "l" => self.layout.is_landscape = true,
            "x" | "y" => self.layout.origin[usize::from(name == "y")] = parse_lengths(value.as_bytes())?[0],
            "g" => self.link_margin = parse_lengths(value.as_bytes())?,
            "m" => self.magnification = Some(value.parse().ok().filter(|factor| (1e-3..1e3).contains(factor))?),
            "s" => self.pages.extend(value.split(',').map(page_range).collect::<Option<Vec<_>>>()?),
            "c" => self.ignores_colors = true,
            "E" => self.ignores_licences = true,
            "O" => self.open_bookmarks = value.parse().ok().map(|level| if level < 0 { i32::MAX } else { level })?,
            "pdfm-str-utf8" => self.has_utf8_strings = true,
            "V" => {
                let (major, minor) = value.split_once('.').unwrap_or(("1", value));
                self.format.version = Version::new(major.parse().ok()?, minor.parse().ok()?);
                self.format.is_version_asked_for = depth.is_none();
            }
            "z" => self.format.compresses = value.parse::<u8>().ok().filter(|&level| level <= 9)? > 0,
            "S" => self.format.lock.is_wanted = true,
            "K" => self.format.lock.set_key_bits(value.parse().ok()?)?,
            "P" => self.format.lock.permissions = integer(value)? as u32,
            "C" => {
                self.flags = integer(value).map(|flags| if flags < 0 { -flags } else { self.flags | flags })?;
                self.format.has_object_streams = !self.has(Flag::NoObjectStreams);
            }
            _ => {}
        }
        Some(())
    }
}
