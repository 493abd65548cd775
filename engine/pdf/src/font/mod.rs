//! The fonts of a PDF file: which glyphs draw each character, and which glyphs each font has to hold.

mod color;
mod dictionary;
mod expansion;
mod fallback;
mod subset;
mod to_unicode;

use std::hash::BuildHasher;
use std::sync::Arc;
use std::thread;

use rjtex_arith::Scaled;
use rjtex_fonts::{Face, Outline, Program};
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::color::ColorFonts;
pub(crate) use self::expansion::{FontId, Piece, PieceKind, TypeCase};
pub(crate) use self::fallback::Fallbacks;
use self::subset::{Cutter, FontFile, font_file};
use super::content::rounded;
use super::deflate::Deflater;
use super::document::Document;
use super::text::{Sort, TextStyle};
use crate::{Driver, PdfError};

struct UsedGlyph {
    /// The glyph in the program.
    glyph: u16,
    /// The glyph in content streams.
    code: u16,
    /// What the font says it copies out as: the text of its first use.
    text: Option<Arc<str>>,
}

/// A font program with the glyphs that the document uses, in the order of their first use.
struct UsedFont {
    program: Program,
    glyphs: Vec<UsedGlyph>,
    positions: FxHashMap<u16, usize>,
    /// Whether it is used in horizontal and in vertical writing.
    modes: [bool; 2],
    /// Whether glyphs that were placed as in horizontal writing hang in vertical lines.
    has_hanging_glyphs: bool,
    /// The widths of a resident font, which only its TFM file knows.
    given_widths: FxHashMap<u16, f64>,
    cutter: Option<Cutter>,
}

impl UsedFont {
    fn new(program: Program) -> Self {
        let (glyphs, positions, given_widths) = Default::default();
        let mut font = Self {
            program,
            glyphs,
            positions,
            modes: [false; 2],
            has_hanging_glyphs: false,
            given_widths,
            cutter: None,
        };
        if let Program::Sfnt(_) = font.program {
            font.add(0, None);
        }
        font
    }

    /// The glyphs of an embedded OpenType font are numbered anew, since a subset must have no gaps.
    fn add(&mut self, glyph: u16, text: Option<&str>) -> &UsedGlyph {
        let position = *self.positions.entry(glyph).or_insert_with(|| {
            let code = if let Program::Sfnt(_) = self.program { self.glyphs.len() as u16 } else { glyph };
            self.glyphs.push(UsedGlyph { glyph, code, text: text.map(Arc::from) });
            self.glyphs.len() - 1
        });
        &self.glyphs[position]
    }

    fn has_wide_codes(&self) -> bool {
        matches!(self.program, Program::Sfnt(_) | Program::ResidentCid { .. })
    }

    /// In thousandths of an em, as the font's dictionary gives it.
    fn width(&self, glyph: u16) -> f64 {
        let exact = match &self.program {
            Program::Type1(font) => font.advance(glyph as u8),
            Program::Sfnt(file) => f64::from(file.advance(glyph)) * 1000.0 / f64::from(file.units_per_em()),
            Program::Resident { .. } => self.given_widths.get(&glyph).copied().unwrap_or(0.0),
            Program::ResidentCid { collection, .. } => 1000.0 / f64::from(collection.glyphs_per_em(glyph)),
        };
        rounded(exact, 1)
    }

    /// The advance and the origin's height in vertical writing, in thousandths of an em.
    fn vertical_metrics(&self, glyph: u16) -> [f64; 2] {
        let Program::Sfnt(file) = &self.program else { return USUAL_VERTICAL_METRICS };
        let units = [f64::from(file.vertical_advance(glyph)), f64::from(file.vertical_origin(glyph))];
        units.map(|units| rounded(units * 1000.0 / f64::from(file.units_per_em()), 0))
    }
}

/// What PDF assumes of a glyph that a font's dictionary does not list.
const USUAL_VERTICAL_METRICS: [f64; 2] = [1000.0, 880.0];

/// Each mode of a font has a dictionary and a resource name of its own.
fn resource_number(position: usize, is_vertical: bool) -> u32 {
    2 * position as u32 + u32::from(is_vertical)
}

struct UsedFonts {
    fonts: Vec<UsedFont>,
    colored: ColorFonts,
    is_faithful: bool,
    /// The driver whose faults are copied: see [`PdfOptions::is_faithful`](crate::PdfOptions::is_faithful).
    faults_of: Option<Driver>,
}

impl UsedFonts {
    /// Notes that a glyph is used for `face`, which makes it `width` wide. Also returns the text that it maps to.
    fn add(&mut self, outline: &Outline, text: Option<&str>, face: &Face, width: Scaled) -> (Sort, Option<Arc<str>>) {
        let size = face.size.to_bp() * outline.scale;
        if let Some(picture) = outline.picture(self.is_faithful) {
            return self.colored.add(picture, outline, text, size);
        }
        let position = self.fonts.iter().position(|font| font.program == outline.program).unwrap_or_else(|| {
            self.fonts.push(UsedFont::new(outline.program.clone()));
            self.fonts.len() - 1
        });
        let (font, effects) = (&mut self.fonts[position], outline.effects);
        let by_metrics = width.to_bp() / size / if outline.is_vertical { 1.0 } else { effects.extend };
        let given_width = 1000.0 * outline.assumed_width.unwrap_or(by_metrics);
        if let Program::Resident { .. } = font.program {
            font.given_widths.entry(outline.glyph).or_insert(given_width);
        }
        let is_vertical = outline.is_vertical && font.has_wide_codes();
        font.modes[usize::from(is_vertical)] = true;
        font.has_hanging_glyphs |= is_vertical && face.has_glyphs();
        let drifts = self.faults_of == Some(Driver::Dvipdfmx) && face.jfm().is_some();
        let style = TextStyle {
            font: resource_number(position, is_vertical),
            has_wide_codes: font.has_wide_codes(),
            is_vertical,
            size,
            slant: effects.slant,
            extend: effects.extend,
            stroke: effects.embolden * size,
            color: effects.color,
            drifting_run: drifts.then(|| FxBuildHasher.hash_one(&face.name) as u32),
        };
        let advance = if is_vertical { font.vertical_metrics(outline.glyph)[0] } else { font.width(outline.glyph) };
        // The drift gives a no-break space its proper width in the place of a kanji's, so there it is no fault.
        let displaces = face.jfm().is_some()
            && advance + 1.0 < given_width
            && text.is_some_and(|text| text.starts_with(char::is_whitespace));
        let advance = if drifts || displaces { given_width } else { advance };
        let used = font.add(outline.glyph, text);
        (Sort { style, code: used.code, advance, displaces }, used.text.clone())
    }

    /// From a glyph's origin to the point that it hangs from in vertical writing, in ems.
    fn hanging_point(outline: &Outline) -> [f64; 2] {
        let font = UsedFont::new(outline.program.clone());
        [font.width(outline.glyph) / 2.0, font.vertical_metrics(outline.glyph)[1]].map(|units| units / 1000.0)
    }

    /// Whether the file says what the glyphs of this font copy out as.
    fn gives_text(&self, program: &Program) -> bool {
        !(self.faults_of.is_some() && matches!(program, Program::ResidentCid { .. }))
    }

    fn embed(&mut self, document: &mut Document) -> Result<(), PdfError> {
        let files = self.font_files(&mut document.deflater)?;
        for (position, (font, mut file)) in self.fonts.iter().zip(files).enumerate() {
            if let Some((_, stream)) = file.as_mut().filter(|_| document.deflater.is_off) {
                stream.decompress().ok();
            }
            for (is_vertical, dictionary) in dictionary::describe(font, file, self.faults_of, document) {
                let id = document.file.add_object(dictionary);
                document.set_entry(document.fonts, format!("F{}", resource_number(position, is_vertical)), id);
            }
        }
        self.colored.embed(document)
    }

    /// Subsets and compresses the fonts, the large ones side by side.
    fn font_files(&mut self, deflater: &mut Deflater) -> Result<Vec<Option<FontFile>>, PdfError> {
        const WORTH_A_THREAD: usize = 100;
        let mut files: Vec<_> = self.fonts.iter().map(|_| Ok(None)).collect();
        thread::scope(|scope| {
            let (large, small): (Vec<_>, Vec<_>) =
                self.fonts.iter_mut().zip(&mut files).partition(|(font, _)| font.glyphs.len() >= WORTH_A_THREAD);
            for (font, file) in large {
                let memo = deflater.memo.clone();
                thread::Builder::new()
                    .spawn_scoped(scope, move || *file = font_file(font, &mut Deflater::with(memo)))?;
            }
            small.into_iter().for_each(|(font, file)| *file = font_file(font, deflater));
            Ok::<_, PdfError>(())
        })?;
        files.into_iter().collect()
    }
}
