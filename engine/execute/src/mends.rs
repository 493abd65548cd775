//! Where rjtex does better than its references: whether it may, and the fonts that stand in for a document's own.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use rjtex_fonts::{Face, FontFile, FontLibrary, FontRequest, Look, OptionValue, SizeRequest, is_invisible};
use rjtex_model::{Flow, FontId, Scaled};
use rjtex_page::{Lack, Place};
use rjtex_read::{Diagnostic, Reader, limits};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Mends {
    /// Only for PDF output, and not with `--faithful`.
    pub are_on: bool,
    /// Whether a character that cannot be printed is an error.
    pub is_strict: bool,
}

impl Mends {
    pub fn minds_characters(self) -> bool {
        self.are_on || self.is_strict
    }
}

/// How far the input has been read.
pub fn place(reader: &Reader) -> Option<Place> {
    let Diagnostic { file, line, .. } = reader.location();
    file.map(|file| Place { file, line })
}

/// The error for a character that cannot be printed. It is at `otherwise` if the character's own place is not known.
pub fn failure(lack: &Lack, otherwise: Diagnostic) -> Diagnostic {
    let (message, [read, unread]) = (lack.error(), lack.source.clone());
    match lack.place.clone() {
        Some(Place { file, line }) => Diagnostic { message, file: Some(file), line, read, unread, ..otherwise },
        None => Diagnostic { message, ..otherwise },
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Fallbacks {
    mends: Mends,
    #[serde(skip)]
    files: HashMap<(Vec<char>, Look), Option<Arc<FontFile>>>,
    /// By the font that they stand in for, and their own name.
    fonts: BTreeMap<(FontId, String), FontId>,
    /// The pairs of a typeface and its fallback that the user has been told of.
    announced: BTreeSet<[String; 2]>,
    lost: BTreeSet<char>,
}

impl Fallbacks {
    pub fn new(mends: Mends) -> Self {
        Self { mends, ..Self::default() }
    }

    pub fn stands_in(&self, font: FontId) -> bool {
        self.fonts.values().any(|&other| other == font)
    }

    /// Reports a character that is not printed.
    pub fn lose(&mut self, reader: &mut Reader, character: char, font: String) -> Flow {
        if !self.lost.insert(character) && !self.mends.is_strict {
            return Ok(());
        }
        let lack = Lack::new(character, font, place(reader), &reader.files.finder);
        if self.mends.is_strict {
            return reader.fail_at(failure(&lack, reader.location()));
        }
        reader.note(&lack.warning_of_loss());
        Ok(())
    }

    /// The font from which to take `text`, a character with its marks that `font` lacks. Tells the user either way.
    #[cold]
    pub fn font_for(
        &mut self,
        reader: &mut Reader,
        library: &FontLibrary,
        (font, is_japanese): (FontId, bool),
        text: &[char],
    ) -> Flow<Option<FontId>> {
        let Some(face) = reader.state.fonts[font].face.clone() else { return Ok(None) };
        let mut visible = text.iter().copied().filter(|&character| !is_invisible(character));
        let lacking = visible.clone().find(|&character| face.metrics(character.into()).is_none());
        let Some(character) = lacking.or_else(|| visible.next()) else { return Ok(None) };
        let lack = |reader: &Reader| Lack::new(character, face.typeface(), place(reader), library.finder());
        let look = Look::of_font(&face.typeface(), is_japanese);
        let choose = || self.mends.are_on.then(|| library.fallback(text, look)).flatten();
        let Some(file) = self.files.entry((text.into(), look)).or_insert_with(choose).clone() else {
            return self.lose(reader, character, face.typeface()).map(|()| None);
        };
        let name = file.postscript_name();
        if self.announced.insert([face.typeface(), name.clone()]) {
            reader.note(&lack(reader).warning_of_fallback(&name));
        }
        if let Some(&known) = self.fonts.get(&(font, name.clone())) {
            return Ok(Some(known));
        }
        // The original's request holds the features, colour and effects that the fallback should have too.
        let mut request = FontRequest::parse(&face.name);
        if file.has_pictures() {
            request.options.set("mode", OptionValue::Text("harf".into()));
        }
        let scale = if is_japanese { file.fit_to_em(character) } else { 1.0 };
        let other = Face::from_opentype(file, &request, SizeRequest::At(Scaled::round(f64::from(face.size.0) * scale)));
        let other = other.or_else(|error| reader.fail(&error.to_string()))?;
        let Some(id) = reader.state.add_font(Arc::new(other), format!("{name} for {}", face.name), "fallback") else {
            return reader.overflow(limits::FONTS);
        };
        self.fonts.insert((font, name), id);
        Ok(Some(id))
    }
}
