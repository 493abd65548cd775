//! Characters that a Japanese font of pTeX turns out to lack. Their boxes come from the JFM, so nothing moves.

use std::sync::Arc;

use rjtex_fonts::{FontFile, FontLibrary, Look, Outline, is_invisible};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{PdfError, PdfOptions, Warnings};
use rjtex_page::{Lack, Place};

pub(crate) struct Fallbacks {
    library: Arc<FontLibrary>,
    pub is_faithful: bool,
    is_strict: bool,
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
        let (places, chosen, announced) = Default::default();
        Self { library, is_faithful, is_strict, places, chosen, announced }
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
