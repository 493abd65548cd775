//! Characters that a Japanese font of pTeX turns out to lack. Their boxes come from the JFM, so nothing moves.

use std::sync::{Arc, OnceLock};

use rjtex_fonts::{Collection, FontFile, FontLibrary, Look, Outline, Program, is_invisible};
use rustc_hash::{FxHashMap, FxHashSet};

use super::dictionary::is_sans;
use crate::{PdfError, PdfOptions, Warnings};
use rjtex_page::{Lack, Place};

pub(crate) struct Fallbacks {
    library: Arc<FontLibrary>,
    pub is_faithful: bool,
    is_strict: bool,
    pub follows_standard: bool,
    /// The default mincho and gothic fonts.
    usual: [OnceLock<Option<Arc<FontFile>>>; 2],
    /// Where each uncommon character was first set.
    pub places: FxHashMap<char, Place>,
    chosen: FxHashMap<(char, Look), Option<Arc<FontFile>>>,
    /// The pairs of a font and its fallback that the user has been told of.
    announced: FxHashSet<[String; 2]>,
}

impl Fallbacks {
    pub fn new(library: Arc<FontLibrary>, &PdfOptions { is_faithful, is_strict, standard, .. }: &PdfOptions) -> Self {
        // The standards forbid a font's sign for a missing character.
        let is_strict = is_strict || standard.is_some();
        let (usual, places, chosen, announced) = Default::default();
        Self { library, is_faithful, is_strict, follows_standard: standard.is_some(), usual, places, chosen, announced }
    }

    pub(super) fn lack(&self, character: char, outline: &Outline) -> Lack {
        self.lack_in(character, outline.program.postscript_name())
    }

    fn lack_in(&self, character: char, font: String) -> Lack {
        Lack::new(character, font, self.places.get(&character).cloned(), self.library.finder())
    }

    /// Reports a character that is not printed.
    pub(super) fn lose(&self, character: char, font: String, warnings: &mut Warnings) -> Result<(), PdfError> {
        let lack = self.lack_in(character, font);
        if self.is_strict {
            return Err(PdfError::Lost(Box::new(lack)));
        }
        warnings.add(lack.warning_of_loss());
        Ok(())
    }

    /// Reports a code that is not printed, and whose character is not known.
    pub(super) fn lose_code(&self, problem: String, warnings: &mut Warnings) -> Result<(), PdfError> {
        if self.is_strict {
            return Err(PdfError::Refused(problem));
        }
        warnings.add(problem);
        Ok(())
    }

    /// The standards leave no font to the viewer. A Japanese one gives way to an installed font with the same CIDs.
    pub(super) fn embedded(&self, outline: Outline, warnings: &mut Warnings) -> Outline {
        let Program::ResidentCid { name, collection: Collection::Japan1 } = &outline.program else { return outline };
        let is_gothic = is_sans(name);
        let load = || {
            self.library.default_japanese_font(is_gothic).filter(|file| file.collection() == Some(Collection::Japan1))
        };
        let file =
            self.follows_standard.then(|| self.usual[usize::from(is_gothic)].get_or_init(load).clone()).flatten();
        let Some((glyph, file)) = file.and_then(|file| Some((file.glyph_of_cid(outline.glyph)?, file))) else {
            return outline;
        };
        warnings.add(format!("{} is embedded in the place of {name}", file.postscript_name()));
        Outline { program: Program::Sfnt(file), glyph, note: None, ..outline }
    }

    /// What to draw for an `outline` that is its font's sign for a missing `character`, if anything.
    pub(super) fn mend(
        &mut self,
        outline: Outline,
        character: char,
        warnings: &mut Warnings,
    ) -> Result<Option<Outline>, PdfError> {
        if is_invisible(character) {
            return Ok(self.is_faithful.then_some(outline));
        }
        let name = outline.program.postscript_name();
        let look = Look::of_font(&name, true);
        let choose = || (!self.is_faithful).then(|| self.library.fallback(&[character], look)).flatten();
        let Some(file) = self.chosen.entry((character, look)).or_insert_with(choose).clone() else {
            return self.lose(character, name, warnings).map(|()| Some(outline));
        };
        // The font itself may have a character that only its CMap lacks.
        if name != file.postscript_name() && self.announced.insert([name, file.postscript_name()]) {
            warnings.add(self.lack(character, &outline).warning_of_fallback(&file.postscript_name()));
        }
        Ok(Some(outline.in_font(file)))
    }
}
