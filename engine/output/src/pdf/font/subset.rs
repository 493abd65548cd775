//! The font programs that a file embeds.
//!
//! Cutting a few thousand kanji out of a font and compressing them takes as long as typesetting a hundred pages. So
//! that is done between pages, while the engine is still at work on its own thread.

use lopdf::{Dictionary, Stream, dictionary};
use rjtex_fonts::{CidSubset, Program};

use super::UsedFont;
use super::dictionary::base_name;
use crate::PdfError;
use crate::pdf::deflate::{Deflater, TailFirst};

/// Fewer are not worth a compressor of their own.
const GLYPHS_TO_START_EARLY: usize = 200;

/// The subset to embed, with its key in the font's descriptor.
pub(super) type FontFile = (&'static str, Stream);

/// How far a font's subset has got.
#[derive(Default)]
pub(super) enum Progress {
    #[default]
    NotBegun,
    Begun(Box<(CidSubset, TailFirst)>),
    /// The font can only be subset as a whole.
    Waiting,
}

fn cid_keyed() -> Dictionary {
    dictionary! { "Subtype" => "CIDFontType0C" }
}

/// Adds the glyphs that have come since the last call.
pub(super) fn work_ahead(font: &mut UsedFont) -> Result<(), PdfError> {
    let Program::Sfnt(file) = &font.program else { return Ok(()) };
    if matches!(font.progress, Progress::NotBegun) && font.glyphs.len() >= GLYPHS_TO_START_EARLY {
        font.progress = Progress::Begun(Box::new((CidSubset::default(), TailFirst::new())));
    }
    let Progress::Begun(begun) = &mut font.progress else { return Ok(()) };
    let (subset, compressed) = &mut **begun;
    let done = subset.charstrings().len();
    match subset.extend(file, font.glyphs[subset.glyph_count()..].iter().map(|used| used.glyph)) {
        Some(()) => compressed.extend(&subset.charstrings()[done..])?,
        None => font.progress = Progress::Waiting,
    }
    Ok(())
}

pub(super) fn font_file(font: &mut UsedFont, deflater: &mut Deflater) -> Result<Option<FontFile>, PdfError> {
    if let Progress::Begun(_) = font.progress {
        work_ahead(font)?;
    }
    if let (Program::Sfnt(file), Progress::Begun(begun)) = (&font.program, std::mem::take(&mut font.progress))
        && let (subset, compressed) = *begun
        && let Some(head) = subset.head(file)
    {
        return Ok(Some(("FontFile3", compressed.finish(cid_keyed(), &head, subset.charstrings())?)));
    }
    let glyphs: Vec<u16> = font.glyphs.iter().map(|used| used.glyph).collect();
    let (key, dictionary, bytes) = match &font.program {
        Program::Type1(program) => {
            let subset = program.subset(&base_name(font), glyphs.iter().map(|&code| code as u8))?;
            ("FontFile3", dictionary! { "Subtype" => "Type1C" }, subset)
        }
        Program::Sfnt(file) if file.has_cff() => ("FontFile3", cid_keyed(), file.subset(&glyphs)?),
        Program::Sfnt(file) => {
            let subset = file.subset(&glyphs)?;
            ("FontFile2", dictionary! { "Length1" => subset.len() as i64 }, subset)
        }
        Program::Resident { .. } | Program::ResidentCid { .. } => return Ok(None),
    };
    Ok(Some((key, deflater.stream(dictionary, &bytes))))
}
