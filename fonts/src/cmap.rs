//! Adobe's character collections, and the CMaps that number characters by them.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use hayro_cmap::{BfString, CMapName, CidFamily, WritingMode};
use rjtex_io::Io;
use rjtex_texmf::{Finder, Kind};
use serde::{Deserialize, Serialize};

use crate::cache::Shelf;
use crate::error::Damage;
use crate::{FontError, FontFile};

/// A numbering of glyphs that many fonts share. The numbers are called CIDs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Collection {
    Japan1,
    Gb1,
    Cns1,
    Korea1,
}

impl Collection {
    const ALL: [Self; 4] = [Self::Japan1, Self::Gb1, Self::Cns1, Self::Korea1];

    pub fn ordering(self) -> &'static str {
        ["Japan1", "GB1", "CNS1", "Korea1"][self as usize]
    }

    /// The latest supplement.
    pub fn supplement(self) -> u8 {
        [7, 5, 7, 2][self as usize]
    }

    pub fn last_cid(self) -> u16 {
        [23059, 30283, 19178, 18351][self as usize]
    }

    pub fn from_ordering(ordering: &[u8]) -> Option<Self> {
        Self::ALL.into_iter().find(|collection| collection.ordering().as_bytes() == ordering)
    }

    /// Reads `Adobe-Japan1` or `Adobe-Japan1-6`.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.strip_prefix("Adobe-")?;
        let (ordering, supplement) = name.split_once('-').unwrap_or((name, ""));
        Self::from_ordering(ordering.as_bytes()).filter(|_| supplement.bytes().all(|digit| digit.is_ascii_digit()))
    }

    /// The collection of one of the Chinese and Korean fonts that PDF viewers know by name.
    pub(crate) fn of_resident_font(name: &str) -> Option<Self> {
        let makers =
            [("ST", Self::Gb1), ("AdobeSong", Self::Gb1), ("HY", Self::Korea1), ("AdobeMyungjo", Self::Korea1)];
        let traditional = ["MSung", "MHei", "MKai", "AdobeMing"].map(|prefix| (prefix, Self::Cns1));
        makers
            .into_iter()
            .chain(traditional)
            .find(|(prefix, _)| name.starts_with(prefix))
            .map(|(_, collection)| collection)
    }

    /// Into how many glyphs like this one an em divides, going by the CID alone.
    pub fn glyphs_per_em(self, cid: u16) -> u8 {
        match (self, cid) {
            (Self::Japan1, 231..=632 | 8718..=8719 | 12063..=12087)
            | (Self::Korea1, 97 | 8094..=8190)
            | (Self::Gb1, 814..=939 | 7716 | 22355..=22357)
            | (Self::Cns1, 13648..=13742 | 17603) => 2,
            (Self::Japan1, 9758..=9778) => 3,
            (Self::Japan1, 9738..=9757) => 4,
            _ => 1,
        }
    }

    /// The built-in CMap from Unicode.
    pub fn unicode_cmap(self, is_vertical: bool) -> &'static CMap {
        static LOADED: [[OnceLock<CMap>; 2]; 4] = [const { [const { OnceLock::new() }; 2] }; 4];
        LOADED[self as usize][usize::from(is_vertical)].get_or_init(|| {
            let stem = ["UniJIS", "UniGB", "UniCNS", "UniKS"][self as usize];
            let name = format!("{stem}-UTF16-{}", if is_vertical { 'V' } else { 'H' });
            CMap::built_in(&name).expect("hayro-cmap holds the UTF-16 maps of all four collections")
        })
    }

    /// The text that a CID stands for.
    pub fn text_of(self, cid: u16) -> Option<String> {
        static LOADED: [OnceLock<Option<CMap>>; 4] = [const { OnceLock::new() }; 4];
        let map = LOADED[self as usize].get_or_init(|| CMap::built_in(&format!("Adobe-{}-UCS2", self.ordering())));
        match map.as_ref()?.table.lookup_bf_string(cid.into())? {
            BfString::Char('\u{FFFD}') => None,
            BfString::Char(character) => Some(character.into()),
            BfString::String(text) => Some(text),
        }
    }
}

/// The glyph for a CID. A font that is not numbered by a collection is reached through the CID's text.
pub(crate) fn glyph_for_cid(file: &FontFile, collection: Collection, cid: u16) -> Option<u16> {
    if file.collection().is_some() {
        return file.glyph_of_cid(cid);
    }
    let text = collection.text_of(cid)?;
    let mut codes = text.chars().map(u32::from);
    let code = codes.next()?;
    let glyph = codes.next().and_then(|selector| file.variant_glyph(code, selector)).or(file.glyph(code))?;
    let is_vertical_form =
        [false, true].map(|vertical| collection.unicode_cmap(vertical).cid(code) == Some(cid)) == [false, true];
    Some(is_vertical_form.then(|| file.turned_form(glyph)).flatten().unwrap_or(glyph))
}

/// A map from character codes to CIDs.
#[derive(Clone, Debug)]
pub struct CMap {
    table: Arc<hayro_cmap::CMap>,
    codes: Codes,
}

/// How a code is spelt in the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Codes {
    Cids,
    Utf16,
    Utf32,
    Legacy,
}

impl CMap {
    fn new(name: &str, table: Arc<hayro_cmap::CMap>) -> Self {
        let codes = match name {
            _ if name.starts_with("Identity") => Codes::Cids,
            _ if name.contains("UTF32") => Codes::Utf32,
            _ if name.contains("UTF16") || name.contains("UCS2") => Codes::Utf16,
            _ => Codes::Legacy,
        };
        Self { table, codes }
    }

    fn built_in(name: &str) -> Option<Self> {
        let table = match name {
            "Identity-H" => hayro_cmap::CMap::identity_h(),
            "Identity-V" => hayro_cmap::CMap::identity_v(),
            _ => hayro_cmap::CMap::parse(
                hayro_cmap::load_embedded(CMapName::from_bytes(name.as_bytes()))?,
                hayro_cmap::load_embedded,
            )?,
        };
        Some(Self::new(name, Arc::new(table)))
    }

    /// A CMap of the TeX tree, else a built-in one. Without the tree, JIS X 0213:2004 shapes fall back to older ones.
    pub fn find(finder: &Finder, name: &str) -> Result<Self, FontError> {
        Self::find_within(finder, name, 0)
    }

    fn find_within(finder: &Finder, name: &str, depth: u8) -> Result<Self, FontError> {
        const DEEPEST: u8 = 8;
        let found = finder.find(name, Kind::CMap).filter(|_| !name.starts_with("Identity"));
        let Some(path) = found.as_ref().and_then(|found| found.path()) else {
            let nearest = name.replace("UniJIS2004", "UniJIS").replace("UTF32", "UTF16");
            return Self::built_in(&nearest).ok_or_else(|| FontError::MissingFile { kind: "CMap", file: name.into() });
        };
        let find_base = |base: &str| (depth < DEEPEST).then(|| Self::find_within(finder, base, depth + 1)).transpose();
        Self::open(finder.io(), path, name, find_base)
    }

    /// `find_base` gives the CMap that the file builds on, if it names one.
    pub(crate) fn open(
        io: &Io,
        path: &Path,
        name: &str,
        find_base: impl FnOnce(&str) -> Result<Option<Self>, FontError>,
    ) -> Result<Self, FontError> {
        static TABLES: Shelf<hayro_cmap::CMap> = Shelf::new();
        let table = TABLES.get((path, io.status(path)), || {
            let text = io.read(path).map_err(|error| FontError::unreadable(path.display(), &error))?;
            let table = match base_name(&text).map(find_base).transpose()?.flatten() {
                Some(base) => hayro_cmap::CMap::parse_with_base(&text, Arc::unwrap_or_clone(base.table)),
                None => hayro_cmap::CMap::parse(&text, |_| None),
            };
            table.ok_or_else(|| Damage("it is not a CMap").in_file(path.display().to_string()))
        });
        Ok(Self::new(name, table?))
    }

    pub fn is_vertical(&self) -> bool {
        self.table.metadata().writing_mode == Some(WritingMode::Vertical)
    }

    /// Whether the codes are CIDs already.
    pub fn is_identity(&self) -> bool {
        self.codes == Codes::Cids
    }

    /// Whether the codes are Unicode values.
    pub fn is_unicode(&self) -> bool {
        matches!(self.codes, Codes::Utf16 | Codes::Utf32)
    }

    pub fn collection(&self) -> Option<Collection> {
        match self.table.metadata().character_collection.as_ref()?.family {
            CidFamily::AdobeJapan1 => Some(Collection::Japan1),
            CidFamily::AdobeGB1 => Some(Collection::Gb1),
            CidFamily::AdobeCNS1 => Some(Collection::Cns1),
            CidFamily::AdobeKorea1 => Some(Collection::Korea1),
            _ => None,
        }
    }

    pub fn cid(&self, code: u32) -> Option<u16> {
        let cid = match (self.codes, code.checked_sub(0x1_0000)) {
            (Codes::Cids, _) => Some(code),
            (Codes::Utf32, _) => self.table.lookup_cid_code(code, 4),
            (Codes::Utf16, Some(above)) => {
                self.table.lookup_cid_code(0xD800_DC00 | (above >> 10) << 16 | above & 0x3FF, 4)
            }
            (Codes::Legacy, None) if code < 0x100 => {
                self.table.lookup_cid_code(code, 1).or(self.table.lookup_cid_code(code, 2))
            }
            _ => self.table.lookup_cid_code(code, 2),
        };
        u16::try_from(cid?).ok().filter(|&cid| cid != 0)
    }
}

/// The name before `usecmap`, which comes ahead of the tables.
fn base_name(text: &[u8]) -> Option<&str> {
    let lines = text.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b"%"));
    let mut head = lines.filter_map(|line| str::from_utf8(line).ok()).take_while(|line| !line.contains("begincid"));
    head.find_map(|line| line.trim().strip_suffix("usecmap")?.trim().strip_prefix('/'))
}
