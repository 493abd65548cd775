//! Japanese fonts: a font of the core together with a JFM.

use rjtex_arith::Scaled;
use rjtex_model::FontId;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::jfm::{Class, Jfm, Metrics};

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct JapaneseFont {
    /// The JFM's number in [`JapaneseFonts`].
    pub jfm: usize,
    pub size: Scaled,
    /// The key `jfmvar`, which keeps fonts of one JFM and size apart.
    pub variant: String,
    pub zw: Scaled,
    /// The feature `ltjksp`: whether the JFM has a say in kanjiskip.
    pub shapes_kanji_skip: bool,
    /// The fonts that `\ltjdeclarealtfont` has put in this one's place, by character.
    pub alternates: FxHashMap<u32, FontId>,
    /// Made on first use, since a format holds fonts that most jobs never select.
    #[serde(skip)]
    pub ready: Option<ReadyFont>,
}

#[derive(Debug)]
pub(crate) struct ReadyFont {
    pub metrics: Metrics,
    /// Equal for fonts of one JFM, size and variant, which are spaced as if they were one font.
    pub kinship: usize,
    pub shapes_kanji_skip: bool,
}

impl ReadyFont {
    /// The class of what a glyph shows comes first, and that of what was typed second.
    #[inline]
    pub fn class_of(&self, shown: u32, typed: u32) -> Class {
        match self.metrics.class_of(shown) {
            Class::DEFAULT if shown != typed => self.metrics.class_of(typed),
            class => class,
        }
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct JapaneseFonts {
    /// Each with the name and features by which it was asked for.
    jfms: Vec<(String, Jfm)>,
    /// By [`FontId`].
    fonts: Vec<Option<JapaneseFont>>,
}

impl JapaneseFonts {
    pub fn jfm_called(&self, name: &str) -> Option<usize> {
        self.jfms.iter().position(|(own, _)| own == name)
    }

    pub fn add_jfm(&mut self, name: String, jfm: Jfm) -> usize {
        self.jfms.push((name, jfm));
        self.jfms.len() - 1
    }

    pub fn jfm(&self, number: usize) -> &Jfm {
        &self.jfms[number].1
    }

    pub fn insert(&mut self, id: FontId, font: JapaneseFont) {
        let index = usize::from(id.0);
        self.fonts.resize_with(self.fonts.len().max(index + 1), || None);
        self.fonts[index] = Some(font);
    }

    #[inline]
    pub fn get(&self, id: FontId) -> Option<&JapaneseFont> {
        self.fonts.get(usize::from(id.0))?.as_ref()
    }

    pub fn get_mut(&mut self, id: FontId) -> Option<&mut JapaneseFont> {
        self.fonts.get_mut(usize::from(id.0))?.as_mut()
    }

    #[inline]
    pub fn ready(&self, id: FontId) -> Option<&ReadyFont> {
        self.get(id)?.ready.as_ref()
    }

    pub fn ready_mut(&mut self, id: FontId) -> Option<&mut ReadyFont> {
        self.get_mut(id)?.ready.as_mut()
    }

    /// Gives every class the `left` and `down` of its JFM again.
    pub fn restore_shifts(&mut self) {
        for font in self.fonts.iter_mut().flatten() {
            if let Some(ready) = &mut font.ready {
                ready.metrics.copy_boxes(Metrics::new(&self.jfms[font.jfm].1, font.size));
            }
        }
    }

    /// Scales the font's JFM.
    pub fn make_ready(&mut self, id: FontId) {
        let Some(font) = self.get(id) else { return };
        let metrics = Metrics::new(self.jfm(font.jfm), font.size);
        let is_kin =
            |other: &JapaneseFont| (other.jfm, other.size, &other.variant) == (font.jfm, font.size, &font.variant);
        let kin = self.fonts.iter().flatten().filter(|other| is_kin(other)).find_map(|other| other.ready.as_ref());
        let ready = ReadyFont {
            kinship: kin.map_or(id.0.into(), |kin| kin.kinship),
            shapes_kanji_skip: font.shapes_kanji_skip,
            metrics,
        };
        if let Some(font) = self.get_mut(id) {
            font.ready = Some(ready);
        }
    }
}
