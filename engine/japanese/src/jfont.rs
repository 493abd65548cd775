//! Japanese fonts: a font of the core together with a JFM.

use std::collections::BTreeSet;

use rjtex_arith::Scaled;
use rjtex_fonts::{CidFace, Collection, Face};
use rjtex_model::FontId;
use rjtex_model::font::{Font, Fonts};
use rjtex_model::image::{Packer, Unpacker};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::jfm::{Class, Jfm, Member, Metrics, round};
use crate::upright::{USUAL_REPLACEMENTS, VerticalForms};

#[derive(Debug, Serialize, Deserialize)]
pub struct JapaneseFont {
    /// The JFM's number in [`JapaneseFonts`].
    pub jfm: usize,
    pub size: Scaled,
    /// The key `jfmvar`, which keeps fonts of one JFM and size apart.
    pub variant: String,
    pub zw: Scaled,
    /// The feature `ltjksp`: whether the JFM has a say in kanjiskip.
    pub shapes_kanji_skip: bool,
    /// The feature `ltjpci`: whether compatibility ideographs are kept from the font's features.
    pub protects_ideographs: bool,
    /// The keys `left` and `down`, which add to those of every class.
    pub shift: [Scaled; 2],
    /// The fonts that `\ltjdeclarealtfont` has put in this one's place, by character.
    #[serde(serialize_with = "rjtex_model::image::in_order")]
    pub alternates: FxHashMap<u32, FontId>,
    /// Made on first use, since a format holds fonts that most jobs never select.
    pub ready: Option<ReadyFont>,
}

impl JapaneseFont {
    fn metrics(&self, jfm: &Jfm) -> Metrics {
        Metrics::new(jfm, self.size).shifted(self.shift)
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub struct ReadyFont {
    pub metrics: Metrics,
    /// Equal for fonts of one JFM, size and variant, which are spaced as if they were one font.
    pub kinship: usize,
    pub shapes_kanji_skip: bool,
    /// For a font of `\tfont`.
    pub vertical: Option<VerticalForms>,
    /// The glyphs that the JFM lists by CID, once luatexja-otf is loaded.
    #[serde(serialize_with = "rjtex_model::image::in_order")]
    pub glyph_classes: FxHashMap<u16, Class>,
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
pub struct JapaneseFonts {
    /// Each with the name and features by which it was asked for.
    jfms: Vec<(String, Jfm)>,
    /// By [`FontId`].
    fonts: Vec<Option<JapaneseFont>>,
    /// The JFMs and sizes that have been asked for without a face. Documents number them from -2 downwards.
    faceless: Vec<(usize, Scaled)>,
    /// What documents have added to the characters that the feature `jpotf` replaces.
    pub vertical_replacements: Vec<(u32, u32)>,
    /// Whether `AJ1-n` in a JFM stands for a glyph.
    reads_cids: bool,
    /// Keeps a loop that defines fonts from taking quadratic time.
    by_size: BTreeSet<(Scaled, FontId)>,
}

impl JapaneseFonts {
    pub fn pack(&self, packer: &mut Packer) -> Option<()> {
        packer.put_bulk(&(&self.jfms, &self.faceless, &self.vertical_replacements, self.reads_cids))?;
        packer.put_each(&self.fonts)
    }

    pub fn unpack(unpacker: &mut Unpacker) -> Option<Self> {
        let (jfms, faceless, vertical_replacements, reads_cids) = unpacker.take()?;
        let fonts: Vec<Option<JapaneseFont>> = unpacker.take_each()?;
        let by_size =
            fonts.iter().zip(0..=u16::MAX).filter_map(|(font, id)| Some((font.as_ref()?.size, FontId(id)))).collect();
        Some(Self { jfms, fonts, faceless, vertical_replacements, reads_cids, by_size })
    }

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

    /// The number that stands for a JFM at a size in `\ltj@curjfnt` and `\ltj@curtfnt`.
    pub fn add_faceless(&mut self, jfm: usize, size: Scaled) -> i32 {
        let index = self.faceless.iter().position(|&known| known == (jfm, size)).unwrap_or_else(|| {
            self.faceless.push((jfm, size));
            self.faceless.len() - 1
        });
        -2 - index as i32
    }

    /// The JFM and size for a value of `\ltj@curjfnt` or `\ltj@curtfnt`.
    pub fn metrics_of(&self, number: i32) -> Option<(usize, Scaled)> {
        match u16::try_from(number) {
            Ok(id) => self.get(FontId(id)).map(|font| (font.jfm, font.size)),
            Err(_) => self.faceless.get(usize::try_from(-2 - i64::from(number)).ok()?).copied(),
        }
    }

    /// `\zw` for such a value.
    pub fn zw(&self, number: i32) -> Scaled {
        let own = u16::try_from(number).ok().and_then(|id| self.get(FontId(id))).map(|font| font.zw);
        let by_jfm = || self.metrics_of(number).map(|(jfm, size)| round(self.jfm(jfm).zw * f64::from(size.0)));
        own.or_else(by_jfm).unwrap_or_default()
    }

    /// Works out what depends on the face, for a font that has just been made ready.
    pub fn fit_to_face(&mut self, id: FontId, font: &Font) {
        self.class_glyphs(id, font);
        let is_vertical = self.get(id).is_some_and(|own| self.jfm(own.jfm).is_vertical);
        let Some(face) = font.face.as_deref().filter(|_| is_vertical) else { return };
        let usual = USUAL_REPLACEMENTS.map(|(code, other)| (code.into(), other.into()));
        let forms = VerticalForms::new(face, &font.name, &[&usual[..], &self.vertical_replacements].concat());
        if let Some(ready) = self.ready_mut(id) {
            ready.vertical = Some(forms);
        }
    }

    pub fn begin_reading_cids(&mut self, fonts: &Fonts) {
        self.reads_cids = true;
        fonts.iter().for_each(|(id, font)| self.class_glyphs(id, font));
    }

    fn class_glyphs(&mut self, id: FontId, font: &Font) {
        let is_japan1 = |face: &&Face| {
            let own = face.opentype().and_then(|font| font.file().collection());
            own.or(face.cid().map(CidFace::collection)) == Some(Collection::Japan1)
        };
        let Some(face) = font.face.as_deref().filter(|face| self.reads_cids && is_japan1(face)) else { return };
        let Some(Some(JapaneseFont { jfm, ready: Some(ready), .. })) = self.fonts.get_mut(usize::from(id.0)) else {
            return;
        };
        let glyphs = self.jfms[*jfm].1.members.iter().filter_map(|(member, &number)| {
            let Member::Named(name) = member else { return None };
            Some((face.glyph_of_cid(name.strip_prefix("AJ1-")?.parse().ok()?)?, ready.metrics.numbered(number)))
        });
        ready.glyph_classes = glyphs.collect();
    }

    /// Makes `other` a Japanese font that is spaced as if it were `font`.
    pub fn share_jfm(&mut self, font: FontId, other: FontId) {
        if let Some(own) = self.get(font).filter(|_| self.get(other).is_none()) {
            let (variant, alternates) = (own.variant.clone(), FxHashMap::default());
            self.insert(other, JapaneseFont { variant, alternates, ready: None, ..*own });
        }
    }

    pub fn insert(&mut self, id: FontId, font: JapaneseFont) {
        let index = usize::from(id.0);
        self.fonts.resize_with(self.fonts.len().max(index + 1), || None);
        self.by_size.insert((font.size, id));
        self.fonts[index] = Some(font);
    }

    pub fn of_size(&self, size: Scaled) -> impl Iterator<Item = FontId> {
        self.by_size.range((size, FontId(0))..=(size, FontId(u16::MAX))).map(|&(_, id)| id)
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
            if let Some(mut ready) = font.ready.take() {
                ready.metrics.copy_boxes(font.metrics(&self.jfms[font.jfm].1));
                font.ready = Some(ready);
            }
        }
    }

    /// Scales the font's JFM.
    pub fn make_ready(&mut self, id: FontId) {
        let Some(font) = self.get(id) else { return };
        let metrics = font.metrics(self.jfm(font.jfm));
        let is_kin =
            |other: &JapaneseFont| (other.jfm, other.size, &other.variant) == (font.jfm, font.size, &font.variant);
        let kin = self
            .of_size(font.size)
            .filter_map(|id| self.get(id))
            .filter(|other| is_kin(other))
            .find_map(|other| other.ready.as_ref());
        let ready = ReadyFont {
            kinship: kin.map_or(id.0.into(), |kin| kin.kinship),
            shapes_kanji_skip: font.shapes_kanji_skip,
            metrics,
            vertical: None,
            glyph_classes: FxHashMap::default(),
        };
        if let Some(font) = self.get_mut(id) {
            font.ready = Some(ready);
        }
    }
}
