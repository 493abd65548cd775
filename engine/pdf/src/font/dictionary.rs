//! The objects that describe a font.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use lopdf::{Dictionary, Object, ObjectId, dictionary};
use rjtex_fonts::{Bounds, Design, Program};
use rustc_hash::FxBuildHasher;

use super::subset::FontFile;
use super::to_unicode::{self, to_unicode};
use super::{USUAL_VERTICAL_METRICS, UsedFont, UsedGlyph};
use crate::Driver;
use crate::document::Document;
use crate::file::Version;
use crate::geometry::{number, numbers};

const FIXED_PITCH: i64 = 1;
const SERIF: i64 = 2;
const SYMBOLIC: i64 = 4;
const ITALIC: i64 = 64;
const USUAL_WIDTH: f64 = 1000.0;

/// The design that is claimed for a resident CID font.
const RESIDENT_DESIGN: Design = Design {
    units_per_em: 1000,
    bounds: Bounds { left: -170, bottom: -331, right: 1024, top: 903 },
    italic_angle: 0.0,
    is_monospaced: false,
    ascender: 880,
    descender: -120,
    x_height: None,
    cap_height: Some(709),
};

/// The name of a subset starts with six letters that tell it from other subsets of the same font.
pub(super) fn base_name(font: &UsedFont) -> String {
    let name = font.program.postscript_name();
    if matches!(font.program, Program::Resident { .. } | Program::ResidentCid { .. }) {
        return name;
    }
    let glyphs: Vec<_> = font.glyphs.iter().map(|used| (used.glyph, used.text.as_deref())).collect();
    let letters = FxBuildHasher.hash_one((&name, glyphs)).to_le_bytes().map(|byte| char::from(b'A' + byte % 26));
    letters[..6].iter().copied().chain(['+']).chain(name.chars().filter(char::is_ascii_graphic)).collect()
}

/// The font's dictionary for each mode in which it is used, with whether that is the vertical one.
pub(super) fn describe(
    font: &UsedFont,
    file: Option<FontFile>,
    faults_of: Option<Driver>,
    document: &mut Document,
) -> Vec<(bool, Dictionary)> {
    let name = base_name(font);
    let mut glyphs: Vec<&UsedGlyph> = font.glyphs.iter().collect();
    glyphs.sort_unstable_by_key(|used| used.code);
    let mut common = dictionary! { "Type" => "Font", "BaseFont" => name.as_str() };
    let mut own = common.clone();
    if let Some(descriptor) = descriptor(font, &name, file, document) {
        own.set("FontDescriptor", descriptor);
    }
    let text = match (faults_of, &font.program) {
        (Some(Driver::Dvipdfmx), Program::ResidentCid { .. }) => None,
        (Some(Driver::LuaTex), Program::ResidentCid { .. }) => Some(to_unicode::empty()),
        _ => to_unicode(&glyphs, font.has_wide_codes()),
    };
    if let Some(text) = text.map(|map| document.add_stream(Dictionary::new(), map.as_bytes())) {
        if font.has_wide_codes() { &mut common } else { &mut own }.set("ToUnicode", text);
    }
    if !font.has_wide_codes() {
        return vec![(false, simple_font(font, &glyphs, own))];
    }
    common.set("Subtype", "Type0");
    common.set("DescendantFonts", vec![document.file.add_object(cid_font(font, &glyphs, own)).into()]);
    let in_mode = |is_vertical| {
        let mut dictionary = common.clone();
        dictionary.set("Encoding", if is_vertical { "Identity-V" } else { "Identity-H" });
        (is_vertical, dictionary)
    };
    [false, true].into_iter().filter(|&is_vertical| font.modes[usize::from(is_vertical)]).map(in_mode).collect()
}

fn descriptor(font: &UsedFont, name: &str, file: Option<FontFile>, document: &mut Document) -> Option<ObjectId> {
    let design = match &font.program {
        Program::Type1(program) => program.design(),
        Program::Sfnt(file) => file.design(),
        Program::ResidentCid { .. } => RESIDENT_DESIGN,
        Program::Resident { .. } => return None,
    };
    // A viewer chooses its stand-in for a resident font by this.
    let is_sans = ["Go", "Hei", "Sans", "Jun"].iter().any(|mark| name.contains(mark));
    let flags = [
        (SYMBOLIC, true),
        (SERIF, !is_sans),
        (FIXED_PITCH, design.is_monospaced),
        (ITALIC, design.italic_angle != 0.0),
    ];
    let scaled = |units: i16| (f64::from(units) * 1000.0 / f64::from(design.units_per_em)).round();
    let Bounds { left, bottom, right, top } = design.bounds;
    let mut descriptor = dictionary! {
        "Type" => "FontDescriptor",
        "FontName" => name,
        "Flags" => flags.iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag).sum::<i64>(),
        "FontBBox" => numbers([left, bottom, right, top].map(scaled)),
        "ItalicAngle" => number(design.italic_angle.into()),
        "Ascent" => number(scaled(design.ascender)),
        "Descent" => number(scaled(design.descender)),
        "CapHeight" => number(scaled(design.cap_height.unwrap_or(design.ascender))),
        "StemV" => 80,
    };
    if let Some((key, stream)) = file {
        descriptor.set(key, document.file.add_object(stream));
        // Only PDF/A-1 needs the list, and it has no object streams.
        if !document.format.uses_object_streams() && document.format.version < Version(2, 0) {
            list_glyphs(font, &mut descriptor, document);
        }
    }
    Some(document.file.add_object(descriptor))
}

fn list_glyphs(font: &UsedFont, descriptor: &mut Dictionary, document: &mut Document) {
    if let Program::Type1(program) = &font.program {
        let names = BTreeSet::from_iter(font.glyphs.iter().filter_map(|used| program.glyph_name(used.code as u8)));
        descriptor.set("CharSet", Object::string_literal(String::from_iter(names.iter().flat_map(|name| ["/", name]))));
    } else {
        let bits = Vec::from_iter(font.glyphs.chunks(8).map(|glyphs| u8::MAX << (8 - glyphs.len())));
        descriptor.set("CIDSet", document.add_stream(Dictionary::new(), &bits));
    }
}

fn are_consecutive(one: &&UsedGlyph, next: &&UsedGlyph) -> bool {
    one.code + 1 == next.code
}

fn simple_font(font: &UsedFont, glyphs: &[&UsedGlyph], mut dictionary: Dictionary) -> Dictionary {
    let [first, last] = [glyphs.first(), glyphs.last()].map(|used| used.map_or(0, |used| used.code));
    let width = |code| if font.positions.contains_key(&code) { font.width(code) } else { 0.0 };
    dictionary.set("Subtype", "Type1");
    dictionary.set("FirstChar", first);
    dictionary.set("LastChar", last);
    dictionary.set("Widths", numbers((first..=last).map(width)));
    let name = |used: &&UsedGlyph| match &font.program {
        Program::Type1(program) => program.glyph_name(used.code as u8),
        Program::Resident { encoding, .. } => encoding.as_ref()?.name(used.code as u8),
        _ => None,
    };
    let named: Vec<&UsedGlyph> = glyphs.iter().copied().filter(|used| name(used).is_some()).collect();
    let run = |run: &[&UsedGlyph]| {
        [run[0].code.into()].into_iter().chain(run.iter().filter_map(name).map(Object::from)).collect::<Vec<_>>()
    };
    if !named.is_empty() {
        dictionary.set(
            "Encoding",
            dictionary! { "Differences" => named.chunk_by(are_consecutive).flat_map(run).collect::<Vec<_>>() },
        );
    }
    dictionary
}

fn cid_font(font: &UsedFont, glyphs: &[&UsedGlyph], mut dictionary: Dictionary) -> Dictionary {
    let (ordering, supplement) = match &font.program {
        Program::ResidentCid { collection, .. } => (collection.ordering(), collection.supplement()),
        _ => ("Identity", 0),
    };
    let [registry, ordering] = ["Adobe", ordering].map(Object::string_literal);
    dictionary.set(
        "CIDSystemInfo",
        dictionary! { "Registry" => registry, "Ordering" => ordering, "Supplement" => supplement },
    );
    if matches!(&font.program, Program::Sfnt(file) if !file.has_cff_subsets()) {
        dictionary.set("Subtype", "CIDFontType2");
        dictionary.set("CIDToGIDMap", "Identity");
    } else {
        dictionary.set("Subtype", "CIDFontType0");
    }
    dictionary
        .set("W", metrics_array(glyphs, |glyph| Some([font.width(glyph)]).filter(|&[width]| width != USUAL_WIDTH)));
    if font.modes[1] {
        let unusual = |glyph| {
            // Some readers take every glyph that is not listed to be of the usual width.
            let is_narrow = font.has_hanging_glyphs && font.width(glyph) != USUAL_WIDTH;
            let [advance, origin] =
                Some(font.vertical_metrics(glyph)).filter(|&metrics| is_narrow || metrics != USUAL_VERTICAL_METRICS)?;
            Some([-advance, font.width(glyph) / 2.0, origin])
        };
        dictionary.set("W2", metrics_array(glyphs, unusual));
    }
    dictionary
}

/// `first [metrics…]` for each run of codes whose glyphs have metrics to list.
fn metrics_array<const N: usize>(glyphs: &[&UsedGlyph], metrics: impl Fn(u16) -> Option<[f64; N]>) -> Vec<Object> {
    let listed: Vec<(u16, [f64; N])> =
        glyphs.iter().filter_map(|used| Some((used.code, metrics(used.glyph)?))).collect();
    let runs = listed.chunk_by(|one, next| one.0 + 1 == next.0);
    runs.flat_map(|run| [run[0].0.into(), numbers(run.iter().flat_map(|&(_, metrics)| metrics))]).collect()
}
