//! Finds what draws a TFM or JFM font, in dvipdfmx's order: a map entry, a virtual font, a Type 1 file of its name.

use std::hash::BuildHasher;
use std::sync::Arc;

use rjtex_texmf::{Found, Kind};
use rustc_hash::FxBuildHasher;

use super::japanese::{self, Codes, JapaneseFont};
use super::map::{FontMap, MapEntry, share};
use super::{Outline, Program, VirtualFont};
use crate::cache::{Shelf, key_of};
use crate::type1::{name_to_char, text_of_glyph};
use crate::{CMap, Collection, Encoding, Face, FontError, FontFile, FontLibrary, StandIn, Type1Font};

/// Gives the outline for a code of a face, or `None` if the font has no such glyph.
pub type Outlines = dyn Fn(&Face, u32) -> Option<Outline> + Send + Sync;

/// What draws the characters of a TFM or JFM font, at any size.
#[derive(Clone)]
pub enum Drawing {
    Virtual(Arc<VirtualFont>),
    Real(Arc<Outlines>),
}

impl Drawing {
    fn real(outlines: impl Fn(&Face, u32) -> Option<Outline> + Send + Sync + 'static) -> Self {
        Self::Real(Arc::new(outlines))
    }
}

/// The fonts that every PDF viewer has, by the first word of their names.
const RESIDENT_FAMILIES: [&str; 5] = ["Times", "Helvetica", "Courier", "Symbol", "ZapfDingbats"];

pub struct Resolver {
    library: Arc<FontLibrary>,
    map: FontMap,
    /// A digest of all that has been added to the map.
    edition: u64,
    ignores_licences: bool,
}

impl Resolver {
    /// A resolver with no map yet.
    pub fn new(library: Arc<FontLibrary>) -> Self {
        Self { library, map: FontMap::default(), edition: 0, ignores_licences: false }
    }

    /// With `+` before the name the entries that exist stay, and with `-` the file's entries are removed.
    pub fn add_map_file(&mut self, name: &str) -> Result<(), FontError> {
        self.edition = FxBuildHasher.hash_one((self.edition, "file", name));
        self.map.add_file(self.library.finder(), name)
    }

    /// The line may start with `+` or `-`, as a file's name may.
    pub fn add_map_line(&mut self, line: &str) {
        self.edition = FxBuildHasher.hash_one((self.edition, "line", line));
        self.map.add_line(line);
    }

    /// Has fonts embedded even if their licence forbids it.
    pub fn ignore_licences(&mut self, ignores: bool) {
        if std::mem::replace(&mut self.ignores_licences, ignores) != ignores {
            self.edition = FxBuildHasher.hash_one((self.edition, ignores));
        }
    }

    pub fn drawing(&mut self, face: &Face) -> Result<Drawing, FontError> {
        let key = (self.edition, face.name.clone());
        if let Some(known) = self.library.drawings().get(&key) {
            return Ok(known.clone());
        }
        let drawing = self.resolve(face)?;
        self.library.drawings().insert(key, drawing.clone());
        Ok(drawing)
    }

    fn resolve(&self, face: &Face) -> Result<Drawing, FontError> {
        let name = &face.name;
        if let Some(entry) = self.map.entry(name)? {
            return if face.jfm().is_some() { self.mapped_jfm(face, entry) } else { self.mapped_tfm(face, entry) };
        }
        let finder = self.library.finder();
        let find = |suffix, kind| finder.find(&format!("{}{name}.{suffix}", face.area), kind);
        if let Some(found) = find("vf", Kind::Vf).or_else(|| find("ovf", Kind::Ovf)) {
            return Ok(Drawing::Virtual(Arc::new(VirtualFont::parse(found.log_name(), share(&found)?)?)));
        }
        if finder.find(&format!("{name}.pfb"), Kind::Type1).is_some() {
            return self
                .mapped_tfm(face, MapEntry { font: format!("{name}.pfb"), has_file: true, ..MapEntry::default() });
        }
        self.stand_in(face).ok_or_else(|| FontError::NoOutlines { name: name.clone() })
    }

    /// What draws one of the built-in fonts when no TeX tree supplies its outlines.
    fn stand_in(&self, face: &Face) -> Option<Drawing> {
        if let Some(stand_in) = StandIn::for_font(&face.name) {
            let font = Arc::new(Type1Font::of_stand_in(stand_in.clone(), face));
            return Some(Drawing::real(move |_, code| {
                let code = u8::try_from(code).ok().filter(|&code| font.glyph_name(code).is_some())?;
                let text = stand_in.text_of(code).filter(|text| !text.is_empty()).map(String::from);
                Some(Outline::new(Program::Type1(Arc::clone(&font)), code.into(), text))
            }));
        }
        let is_raw = japanese::is_standard_raw_font(&face.name);
        if self.library.finder().has_tree() && !is_raw {
            return None;
        }
        let font = japanese::stand_in(&self.library, face)?;
        Some(Drawing::real(move |face, code| if is_raw { font.outline(code) } else { font.fitted_outline(face, code) }))
    }

    fn encoding_file(&self, entry: &MapEntry) -> Result<Option<Found>, FontError> {
        let missing = |name: &String| FontError::MissingFile { kind: "encoding", file: name.clone() };
        entry
            .encoding
            .as_ref()
            .map(|name| self.library.finder().find(name, Kind::Enc).ok_or_else(|| missing(name)))
            .transpose()
    }

    fn type1_font(&self, entry: &MapEntry) -> Result<Option<Arc<Type1Font>>, FontError> {
        static FONTS: Shelf<Type1Font> = Shelf::new();
        let Some(font) = self.library.finder().find(&entry.font, Kind::Type1) else { return Ok(None) };
        let encoding = self.encoding_file(entry)?;
        let load = || Type1Font::parse(font.log_name(), (*share(&font)?).as_ref(), read_encoding(encoding.as_ref())?);
        FONTS.get((key_of(&font), encoding.as_ref().map(key_of)), load).map(Some)
    }

    fn outline_file(&self, entry: &MapEntry) -> Result<Option<Arc<FontFile>>, FontError> {
        let path = entry.has_file.then(|| self.library.outline_file(&entry.font)).flatten();
        path.map(|path| self.library.open(&path, entry.collection_index)).transpose()
    }

    fn mapped_tfm(&self, face: &Face, entry: MapEntry) -> Result<Drawing, FontError> {
        let effects = entry.effects;
        let outline = move |program, glyph, name: Option<&str>| Outline {
            effects,
            ..Outline::new(program, glyph, name.and_then(text_of_glyph))
        };
        if entry.has_file
            && !is_sfnt_name(&entry.font)
            && let Some(font) = self.type1_font(&entry)?
        {
            return Ok(Drawing::real(move |_, code| {
                let name = font.glyph_name(code.try_into().ok()?)?;
                Some(outline(Program::Type1(Arc::clone(&font)), code as u16, Some(name)))
            }));
        }
        if entry.encoding.as_ref().is_some_and(|name| name == "unicode" || name.ends_with("-H")) {
            return self.mapped_jfm(face, entry);
        }
        let encoding = read_encoding(self.encoding_file(&entry)?.as_ref())?;
        if let Some(file) = self.outline_file(&entry)? {
            let encoding = encoding.unwrap_or_else(Encoding::standard);
            return Ok(Drawing::real(move |_, code| {
                let name = encoding.name(code.try_into().ok()?)?;
                Some(outline(Program::Sfnt(Arc::clone(&file)), glyph_for_name(&file, name)?, Some(name)))
            }));
        }
        if !RESIDENT_FAMILIES.iter().any(|&family| entry.font.split('-').next() == Some(family)) {
            return Err(FontError::MissingOutlines { name: face.name.clone(), file: entry.font });
        }
        let encoding = encoding.map(Arc::new);
        let program = Program::Resident { name: entry.font.into(), encoding: encoding.clone() };
        Ok(Drawing::real(move |_, code| {
            let code = u8::try_from(code).ok()?;
            Some(outline(program.clone(), code.into(), encoding.as_ref().and_then(|encoding| encoding.name(code))))
        }))
    }

    fn mapped_jfm(&self, face: &Face, entry: MapEntry) -> Result<Drawing, FontError> {
        let name = entry.encoding.as_deref().unwrap_or("unicode");
        let file = self.outline_file(&entry)?;
        let cmap = if name == "unicode" { None } else { Some(CMap::find(self.library.finder(), name)?) };
        let collection = entry.collection.or(cmap.as_ref().and_then(CMap::collection));
        let collection = collection.or(file.as_ref().and_then(|file| file.collection()));
        let collection = collection.or(Collection::of_resident_font(&entry.font)).unwrap_or(Collection::Japan1);
        let program = match file {
            Some(file) => Program::Sfnt(file),
            None if is_sfnt_name(&entry.font) && entry.has_file => {
                return Err(FontError::MissingOutlines { name: face.name.clone(), file: entry.font });
            }
            None => Program::ResidentCid { name: entry.font.as_str().into(), collection },
        };
        let codes = match name {
            _ if cmap.as_ref().is_none_or(CMap::is_unicode) => Codes::Unicode,
            "H" | "V" | "2004-H" | "2004-V" | "78-H" | "78-V" => Codes::Jis,
            _ => Codes::Other,
        };
        let is_vertical = entry.is_vertical || cmap.as_ref().is_some_and(CMap::is_vertical);
        let (effects, features) = (entry.effects, entry.features);
        let font = JapaneseFont { program, collection, codes, cmap, is_vertical, effects, features };
        Ok(Drawing::real(move |_, code| font.outline(code)))
    }
}

fn read_encoding(file: Option<&Found>) -> Result<Option<Encoding>, FontError> {
    file.map(|file| Encoding::parse(file.log_name(), (*share(file)?).as_ref())).transpose()
}

fn is_sfnt_name(file: &str) -> bool {
    let suffix = file.rsplit_once('.').map_or("", |(_, suffix)| suffix);
    ["otf", "otc", "ttf", "ttc"].iter().any(|known| suffix.eq_ignore_ascii_case(known))
}

/// A font without glyph names is reached through the character that a name stands for.
fn glyph_for_name(file: &FontFile, name: &str) -> Option<u16> {
    file.glyph_named(name).or_else(|| file.glyph(name_to_char(name)?.into()))
}
