//! OpenType and TrueType files, in font units. This is the only module that parses them: with ttf-parser, and with
//! read-fonts for variations and colours.
//!
//! A [`FontFile`] is shared by all faces of all sizes that use it, and remembers the answers that are slow to find.

mod identity;
mod layout;
mod math;
mod memo;
mod outline;
mod picture;
mod subset;
mod variation;
mod vertical;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use read_fonts::model::Font;
use read_fonts::model::metrics::GlyphExtents;
use read_fonts::ps::cff::CffFontRef;
use read_fonts::types::F48Dot16;
use rjtex_io::{Io, SharedBytes};
use rustc_hash::FxHashMap;
use ttf_parser::cmap::{Format, Subtable};
use ttf_parser::{GlyphId, OutlineBuilder, PlatformId};

pub(crate) use identity::{Identity, identities};
pub(crate) use layout::{Layout, LookupRoles};
pub use math::{Axis, Corner, Part};
use memo::Memo;
pub use outline::Segment;
pub use picture::{Blend, Brush, Gradient, Paint, Rgba, Spread};
pub use subset::CidSubset;
pub(crate) use variation::{DesignAxis, WEIGHT};

use crate::cache::Shelf;
use crate::cmap::Collection;
use crate::error::Damage;
use crate::{FontError, jis};

/// The four letters that name a table, feature, script or language.
pub type Tag = [u8; 4];

type Tables<'a> = ttf_parser::Face<'a>;

self_cell::self_cell!(
    struct Parsed {
        owner: SharedBytes,
        #[covariant]
        dependent: Tables,
    }
);

/// A box in font units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    pub left: i16,
    pub bottom: i16,
    pub right: i16,
    pub top: i16,
}

impl Bounds {
    fn rounded(sides: [f32; 4]) -> Self {
        let [left, bottom, right, top] = sides.map(|side| (side + 0.5).floor() as i16);
        Self { left, bottom, right, top }
    }

    fn around(GlyphExtents { x_bearing, y_bearing, width, height }: GlyphExtents<f32>) -> Self {
        Self::rounded([x_bearing, y_bearing - height, x_bearing + width, y_bearing])
    }
}

/// What a font says about itself as a whole, in font units.
#[derive(Clone, Copy, Debug)]
pub struct Design {
    pub units_per_em: u16,
    pub bounds: Bounds,
    pub italic_angle: f32,
    pub is_monospaced: bool,
    pub ascender: i16,
    pub descender: i16,
    pub x_height: Option<i16>,
    pub cap_height: Option<i16>,
}

/// One font of a file, or one instance of it if it is variable.
pub struct FontFile {
    path: PathBuf,
    index: u32,
    position: Vec<i16>,
    parsed: Parsed,
    model: OnceLock<Option<Font>>,
    /// Whether it is away from its default position, or has CFF2 outlines.
    is_varied: bool,
    /// A character's glyph, or 0.
    glyphs: Memo,
    bounds: Memo,
    collection: OnceLock<Option<Collection>>,
    glyphs_by_cid: OnceLock<Vec<u16>>,
    flattened: subset::Flattened,
    characters: OnceLock<FxHashMap<u16, char>>,
}

impl fmt::Debug for FontFile {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "FontFile({}, {})", self.path.display(), self.index)
    }
}

/// The planes that hold nearly all characters.
const REMEMBERED_CHARACTERS: usize = 0x3_0000;

impl FontFile {
    /// Maps the file, unless it is in use already. `index` counts the fonts of a collection from 0.
    pub fn open(io: &Io, path: &Path, index: u32) -> Result<Arc<Self>, FontError> {
        static FILES: Shelf<FontFile> = Shelf::new();
        FILES.get((path, io.status(path), index), || {
            Self::parse(path, io.map(path).map_err(|error| FontError::unreadable(path.display(), &error))?, index, &[])
        })
    }

    /// A font that is in memory. `path` only names it.
    pub fn from_bytes(
        path: &Path,
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
        index: u32,
    ) -> Result<Arc<Self>, FontError> {
        Self::parse(path, Arc::new(bytes), index, &[]).map(Arc::new)
    }

    fn parse(path: &Path, bytes: SharedBytes, index: u32, position: &[i16]) -> Result<Self, FontError> {
        let parsed = Parsed::try_new(bytes, |bytes| Tables::parse((**bytes).as_ref(), index)).map_err(|error| {
            let cause = match error {
                ttf_parser::FaceParsingError::FaceIndexOutOfBounds => "it has no font with that index",
                ttf_parser::FaceParsingError::UnknownMagic => "it is not an OpenType or TrueType font",
                _ => "a required table is missing or malformed",
            };
            Damage(cause).in_file(path.display().to_string())
        })?;
        let has_cff2 = parsed.borrow_dependent().raw_face().table(ttf_parser::Tag::from_bytes(b"CFF2")).is_some();
        Ok(Self {
            path: path.into(),
            index,
            position: position.into(),
            model: OnceLock::new(),
            is_varied: has_cff2 || !position.is_empty(),
            glyphs: Memo::new(REMEMBERED_CHARACTERS),
            bounds: Memo::new(parsed.borrow_dependent().number_of_glyphs().into()),
            parsed,
            collection: OnceLock::new(),
            glyphs_by_cid: OnceLock::new(),
            flattened: subset::Flattened::default(),
            characters: OnceLock::new(),
        })
    }

    #[inline]
    fn tables(&self) -> &Tables<'_> {
        self.parsed.borrow_dependent()
    }

    pub(crate) fn bytes(&self) -> &SharedBytes {
        self.parsed.borrow_owner()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn index(&self) -> u32 {
        self.index
    }

    pub fn glyph_count(&self) -> u16 {
        self.tables().number_of_glyphs()
    }

    pub fn units_per_em(&self) -> u16 {
        self.tables().units_per_em()
    }

    pub fn postscript_name(&self) -> String {
        let stem = || self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        self.instance_name(identity::postscript_name(self.tables().names()).unwrap_or_else(stem))
    }

    /// An entry of its table of names, as Windows shows it in English.
    pub fn name(&self, id: u16) -> Option<String> {
        const ENGLISH: u16 = 0x409;
        let english = self.tables().names().into_iter().find(|name| (name.name_id, name.language_id) == (id, ENGLISH));
        english.and_then(|name| name.to_string()).or_else(|| identity::texts(self.tables().names(), id).next())
    }

    /// The names of its family in all languages, English first.
    pub(crate) fn families(&self) -> Vec<String> {
        identity::families(self.tables().names())
    }

    pub fn design(&self) -> Design {
        let tables = self.tables();
        let (os2, bounds) = (tables.tables().os2, tables.global_bounding_box());
        const PANOSE_PROPORTION: usize = 35;
        let panose = self.table(*b"OS/2").and_then(|os2| os2.get(PANOSE_PROPORTION));
        let varied = self.varied().map(Font::metrics);
        let height = |own: Option<i16>, varied: Option<F48Dot16>| {
            own.map(|own| varied.map_or(own, |height| height.to_f64().round() as i16))
        };
        Design {
            units_per_em: tables.units_per_em(),
            bounds: Bounds { left: bounds.x_min, bottom: bounds.y_min, right: bounds.x_max, top: bounds.y_max },
            italic_angle: tables.italic_angle(),
            is_monospaced: tables.is_monospaced() || panose == Some(&9),
            ascender: os2.map_or(tables.ascender(), |os2| os2.typographic_ascender()),
            descender: os2.map_or(tables.descender(), |os2| os2.typographic_descender()),
            x_height: height(tables.x_height(), varied.and_then(|metrics| metrics.x_height)),
            cap_height: height(tables.capital_height(), varied.and_then(|metrics| metrics.cap_height)),
        }
    }

    fn table(&self, tag: Tag) -> Option<&[u8]> {
        self.tables().raw_face().table(ttf_parser::Tag::from_bytes(&tag))
    }

    /// The size for which the font was drawn, in tenths of a point.
    pub(crate) fn design_size(&self) -> Option<u16> {
        identity::optical_size(self.table(*b"GPOS")?).map(|size| size.design)
    }

    pub(crate) fn layout(&self) -> Layout<'_> {
        Layout::new(self.tables())
    }

    /// Hot: the glyph that the `cmap` table gives a character.
    #[inline]
    pub fn glyph(&self, code: u32) -> Option<u16> {
        let by_unicode =
            |character| self.tables().glyph_index(character).or_else(|| self.glyph_by_shift_jis(character));
        let look_up = || char::from_u32(code).and_then(by_unicode).map_or(0, |glyph| glyph.0);
        Some(self.glyphs.get(code as usize, || look_up().into()) as u16).filter(|&glyph| glyph != 0)
    }

    /// Old Japanese fonts for Windows and the Macintosh have no table for Unicode.
    #[cold]
    fn glyph_by_shift_jis(&self, character: char) -> Option<GlyphId> {
        let tables = self.tables().tables().cmap?.subtables;
        let is_japanese = |table: &Subtable| {
            matches!((table.platform_id, table.encoding_id), (PlatformId::Windows, 2) | (PlatformId::Macintosh, 1))
        };
        let table =
            tables.into_iter().filter(is_japanese).last().filter(|_| !tables.into_iter().any(|it| it.is_unicode()))?;
        let of_windows = || {
            let text = character.to_string();
            let (bytes, _, is_unknown) = encoding_rs::SHIFT_JIS.encode(&text);
            (!is_unknown).then(|| bytes.iter().fold(0, |code, &byte| code << 8 | u16::from(byte)))
        };
        table.glyph_index(jis::from_unicode(character.into()).map(jis::to_shift_jis).or_else(of_windows)?.into())
    }

    /// The glyph of a character followed by a variation selector, if the font lists that sequence.
    pub fn variant_glyph(&self, code: u32, selector: u32) -> Option<u16> {
        self.tables().glyph_variation_index(char::from_u32(code)?, char::from_u32(selector)?).map(|glyph| glyph.0)
    }

    /// The character whose glyph this is. Of several, radicals and compatibility forms come last.
    pub fn character(&self, glyph: u16) -> Option<char> {
        let characters = self.characters.get_or_init(|| {
            let mut characters = FxHashMap::default();
            let rank = |code: char| (matches!(code, '\u{2E80}'..='\u{2FDF}' | '\u{E000}'..='\u{FAFF}'), code);
            let subtables = self.tables().tables().cmap.into_iter().flat_map(|cmap| cmap.subtables);
            let is_wide = |table: &Subtable| matches!(table.format, Format::SegmentedCoverage(_));
            let is_plain = |table: &Subtable| !matches!(table.format, Format::UnicodeVariationSequences(_));
            let widest = subtables.filter(Subtable::is_unicode).filter(is_plain).max_by_key(is_wide);
            let Some(table) = widest else { return characters };
            // Only ranges of 16 bits are followed. Damaged wider ones could take longer than asking for every character.
            let has_short_ranges = matches!(table.format, Format::SegmentMappingToDeltaValues(_));
            let mut is_listed = vec![!has_short_ranges; 0x31350];
            if has_short_ranges {
                table.codepoints(|code| is_listed[code as usize] = true);
            }
            for code in
                (0..).zip(is_listed).filter(|&(_, is_listed)| is_listed).filter_map(|(code, _)| char::from_u32(code))
            {
                if let Some(glyph) = table.glyph_index(code.into()) {
                    let known = characters.entry(glyph.0).or_insert(code);
                    *known = std::cmp::min_by_key(*known, code, |&code| rank(code));
                }
            }
            characters
        });
        characters.get(&glyph).copied()
    }

    pub fn glyph_named(&self, name: &str) -> Option<u16> {
        self.tables().glyph_index_by_name(name).map(|glyph| glyph.0)
    }

    pub fn glyph_name(&self, glyph: u16) -> Option<&str> {
        self.tables().glyph_name(GlyphId(glyph))
    }

    #[inline]
    pub fn advance(&self, glyph: u16) -> u16 {
        match self.varied() {
            Some(font) => variation::advance(font, glyph),
            None => self.tables().glyph_hor_advance(GlyphId(glyph)).unwrap_or(0),
        }
    }

    /// The advance that a CFF outline gives itself. In a few fonts it is not the one of the `hmtx` table.
    pub fn own_advance(&self, glyph: u16) -> Option<f64> {
        let font = CffFontRef::new_cff(self.table(*b"CFF ")?, 0, Some(self.units_per_em().into())).ok()?;
        let subfont = font.subfont(font.subfont_index(glyph.into())?, &[]).ok()?;
        font.advance(&subfont, glyph.into(), &[], None).ok()?.map(f64::from)
    }

    /// The box around a glyph's points, control points included.
    #[inline]
    pub fn bounds(&self, glyph: u16) -> Bounds {
        let packed = self.bounds.get(glyph.into(), || {
            let Bounds { left, bottom, right, top } = self.measure(GlyphId(glyph));
            [left, bottom, right, top].iter().fold(0, |packed, &side| packed << 16 | u64::from(side as u16))
        });
        let side = |index: u32| (packed >> (16 * index)) as i16;
        Bounds { left: side(3), bottom: side(2), right: side(1), top: side(0) }
    }

    fn measure(&self, glyph: GlyphId) -> Bounds {
        if let Some(font) = self.varied() {
            return variation::bounds(font, glyph.0).unwrap_or_default();
        }
        if let Some(outlines) = self.tables().tables().glyf {
            let bounds = |r: ttf_parser::Rect| Bounds { left: r.x_min, bottom: r.y_min, right: r.x_max, top: r.y_max };
            return outlines.bbox(glyph).map(bounds).unwrap_or_default();
        }
        let mut extremes = Extremes([f32::MAX, f32::MAX, f32::MIN, f32::MIN]);
        if self.tables().outline_glyph(glyph, &mut extremes).is_none() {
            return Bounds::default();
        }
        Bounds::rounded(extremes.0)
    }

    pub fn vertical_advance(&self, glyph: u16) -> u16 {
        if let Some([advance, _]) = self.varied_vertical_metrics(glyph) {
            return advance as u16;
        }
        self.tables().glyph_ver_advance(GlyphId(glyph)).unwrap_or(self.units_per_em())
    }

    /// The height above the baseline of the point that a glyph hangs from in vertical writing.
    pub fn vertical_origin(&self, glyph: u16) -> i16 {
        if let Some([_, origin]) = self.varied_vertical_metrics(glyph) {
            return origin as i16;
        }
        let by_bearing =
            || Some(self.tables().glyph_ver_side_bearing(GlyphId(glyph))?.saturating_add(self.bounds(glyph).top));
        self.tables().glyph_y_origin(GlyphId(glyph)).or_else(by_bearing).unwrap_or_else(|| self.design().ascender)
    }

    fn varied_vertical_metrics(&self, glyph: u16) -> Option<[i32; 2]> {
        let font = self.varied().filter(|_| self.tables().tables().vmtx.is_some())?;
        Some(variation::vertical_metrics(font, glyph))
    }

    /// What the single substitutions of a feature, in any script, make of a glyph.
    pub fn substitute(&self, feature: Tag, glyph: u16) -> Option<u16> {
        self.layout().substitute(feature, glyph)
    }

    /// Whether some substitution lookup belongs to both features.
    pub fn shares_lookup(&self, features: [Tag; 2]) -> bool {
        let Some(table) = self.tables().tables().gsub else { return false };
        let [one, other] = features.map(|tag| table.features.into_iter().find(|known| known.tag.to_bytes() == tag));
        let Some((one, other)) = one.zip(other) else { return false };
        one.lookup_indices.into_iter().any(|index| other.lookup_indices.into_iter().any(|same| same == index))
    }

    /// As dvipdfmx finds the form for vertical writing.
    pub(crate) fn turned_form(&self, glyph: u16) -> Option<u16> {
        self.substitute(*b"vrt2", glyph).or_else(|| self.vertical_form(glyph))
    }

    /// Whether the licence bits of `fsType` allow that. The least strict one counts.
    pub fn may_be_embedded(&self) -> bool {
        const PRINTABLE_OR_EDITABLE: u8 = 0x0C;
        const RESTRICTED: u8 = 0x02;
        const BITMAPS_ONLY: u8 = 0x02;
        let Some(&[high, low]) = self.table(*b"OS/2").and_then(|table| table.get(8..10)) else { return true };
        low & PRINTABLE_OR_EDITABLE != 0 || low & RESTRICTED == 0 && high & BITMAPS_ONLY == 0
    }

    /// A glyph's form for vertical writing, if it has one.
    pub fn vertical_form(&self, glyph: u16) -> Option<u16> {
        self.substitute(*b"vert", glyph)
    }

    /// Whether the outlines are PostScript's rather than TrueType's.
    pub fn has_cff(&self) -> bool {
        self.tables().tables().cff.is_some() || self.table(*b"CFF2").is_some()
    }

    /// A font of images has none.
    pub fn has_outlines(&self) -> bool {
        self.has_cff() || self.tables().tables().glyf.is_some()
    }

    /// Adobe's character collection, if the font's glyphs are numbered by one.
    pub fn collection(&self) -> Option<Collection> {
        *self.collection.get_or_init(|| Collection::from_ordering(subset::cff::ordering(self.table(*b"CFF ")?)?))
    }

    /// The glyph with this CID, in a CID-keyed font.
    pub fn glyph_of_cid(&self, cid: u16) -> Option<u16> {
        let glyphs = self
            .glyphs_by_cid
            .get_or_init(|| self.table(*b"CFF ").and_then(subset::cff::glyphs_by_cid).unwrap_or_default());
        glyphs.get(usize::from(cid)).copied().filter(|&glyph| glyph != 0)
    }

    /// The CID of a glyph, in a CID-keyed font.
    pub fn cid_of_glyph(&self, glyph: u16) -> Option<u16> {
        self.tables().tables().cff?.glyph_cid(GlyphId(glyph))
    }
}

/// The least and greatest coordinates seen.
struct Extremes([f32; 4]);

impl OutlineBuilder for Extremes {
    fn move_to(&mut self, x: f32, y: f32) {
        let [left, bottom, right, top] = self.0;
        self.0 = [left.min(x), bottom.min(y), right.max(x), top.max(y)];
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.move_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.move_to(x1, y1);
        self.move_to(x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.move_to(x1, y1);
        self.quad_to(x2, y2, x, y);
    }

    fn close(&mut self) {}
}
