//! The fonts that a job has loaded, with the parameters that a document may change.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};
use std::rc::Rc;
use std::sync::Arc;

use rjtex_arith::Scaled;
pub use rjtex_fonts::CharMetrics;
use rjtex_fonts::{BinaryJfm, Coding, Face, JfmDirection};
use rjtex_texmf::generation::{Generation, LuaotfloadChange};
use serde::{Deserialize, Serialize};

use crate::glue::GlueSpec;
use crate::microtype::Microtype;
use crate::names::NameId;
use crate::node::SharedBox;

/// Fonts are numbered in the order of loading, which DVI files show.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct FontId(pub u16);

impl FontId {
    pub const NULL: Self = Self(0);
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Font {
    /// `None` for `\nullfont`.
    pub face: Option<Arc<Face>>,
    /// The name that the document asked for, as `\fontname` gives it back.
    pub name: String,
    /// The frozen control sequence that selects this font, and that names it in the log.
    pub identifier: NameId,
    /// `\fontdimen1` onwards; never fewer than seven.
    #[serde(with = "crate::packed")]
    pub parameters: Vec<Scaled>,
    pub hyphen_char: i32,
    pub skew_char: i32,
    pub microtype: Microtype,
    /// In a font that a script has made, what is drawn for each character.
    pub pictures: Option<Rc<BTreeMap<u32, SharedBox>>>,
}

impl Font {
    /// `\fontdimen number`, or zero if the font has no such parameter.
    #[inline]
    pub fn parameter(&self, number: usize) -> Scaled {
        self.parameters.get(number.wrapping_sub(1)).copied().unwrap_or_default()
    }

    pub fn slant(&self) -> Scaled {
        self.parameter(1)
    }

    /// The glue between words.
    pub fn space(&self) -> GlueSpec {
        GlueSpec::new(self.parameter(2), self.parameter(3), self.parameter(4))
    }

    pub fn x_height(&self) -> Scaled {
        self.parameter(5)
    }

    pub fn quad(&self) -> Scaled {
        self.parameter(6)
    }

    pub fn extra_space(&self) -> Scaled {
        self.parameter(7)
    }

    pub fn size(&self) -> Scaled {
        self.face.as_ref().map_or(Scaled::ZERO, |face| face.size)
    }

    pub fn design_size(&self) -> Scaled {
        self.face.as_ref().map_or(Scaled::ZERO, |face| face.design_size)
    }

    /// `None` if the font lacks the character.
    #[inline]
    pub fn metrics(&self, code: u32) -> Option<CharMetrics> {
        let own = self.face.as_ref()?.metrics(code)?;
        Some(CharMetrics { width: own.width + self.microtype.side_bearing * 2, ..own })
    }

    #[inline]
    pub fn jfm(&self) -> Option<&BinaryJfm> {
        self.face.as_ref()?.jfm()
    }

    #[inline]
    pub fn coding(&self) -> Option<Coding> {
        self.face.as_ref()?.coding()
    }

    /// pTeX's way of giving the name and size, and `in_full` the direction and coding too.
    pub fn ptex_name(&self, in_full: bool) -> String {
        let size = (self.size() != self.design_size()).then(|| format!("@{}pt", self.size()));
        let direction = self.jfm().map(|jfm| if jfm.direction() == JfmDirection::Tate { "/TATE" } else { "/YOKO" });
        let details = [direction.map(String::from), self.coding().map(|coding| format!("+{}", coding.name()))];
        [Some(self.name.clone()), size].into_iter().chain(details.into_iter().filter(|_| in_full)).flatten().collect()
    }

    /// luaotfload quotes a name with spaces, so that `\font` can read it again.
    pub fn quoted_name(&self) -> String {
        let is_quoted = self.name.contains(' ') && self.face.as_ref().is_some_and(|face| face.opentype().is_some());
        if is_quoted { format!("\"{}\"", self.name) } else { self.name.clone() }
    }

    /// The design size as a document sees it.
    pub fn declared_size(&self, generation: Generation) -> Scaled {
        let options = self.face.as_ref().and_then(|face| face.opentype()).map(|face| face.options());
        let is_hidden = generation.has(LuaotfloadChange::NoDesignSize)
            && options.is_some_and(|options| options.switch("no_designsize") != Some(false));
        if is_hidden { Scaled::ZERO } else { self.design_size() }
    }

    /// The name, and the size unless it is the design size.
    pub fn name_and_size(&self, generation: Generation) -> String {
        if self.size() == self.declared_size(generation) {
            self.quoted_name()
        } else {
            format!("{} at {}pt", self.quoted_name(), self.size())
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Fonts(pub(crate) Vec<Font>, #[serde(skip)] pub(crate) RefCell<BTreeSet<(Scaled, FontId)>>);

impl Fonts {
    pub(crate) fn new(null_identifier: NameId) -> Self {
        let null = Font {
            face: None,
            name: "nullfont".into(),
            identifier: null_identifier,
            parameters: vec![Scaled::ZERO; 7],
            hyphen_char: b'-'.into(),
            skew_char: -1,
            microtype: Microtype::default(),
            pictures: None,
        };
        Self(vec![null], RefCell::default())
    }

    /// The number that the next font will get, unless they have run out.
    pub fn next_id(&self) -> Option<FontId> {
        u16::try_from(self.0.len()).ok().map(FontId)
    }

    pub(crate) fn push(&mut self, font: Font) {
        self.0.push(font);
    }

    pub fn get(&self, id: FontId) -> Option<&Font> {
        self.0.get(usize::from(id.0))
    }

    /// Only the latest font can still gain parameters (§580).
    pub fn is_latest(&self, id: FontId) -> bool {
        usize::from(id.0) + 1 == self.0.len()
    }

    /// The first font of a size that passes a test. An index keeps a loop that loads fonts from taking quadratic time.
    pub fn find(&self, size: Scaled, test: impl Fn(&Font) -> bool) -> Option<FontId> {
        let mut index = self.1.borrow_mut();
        let known = index.len();
        index.extend((known..self.0.len()).map(|number| (self.0[number].size(), FontId(number as u16))));
        // A font that had no face yet may have any size by now.
        let first = |listed| {
            let mut ids = index.range((listed, FontId(0))..=(listed, FontId(u16::MAX))).map(|&(_, id)| id);
            ids.find(|&id| self[id].size() == size && test(&self[id]))
        };
        [Scaled::ZERO, size].into_iter().filter_map(first).min()
    }

    pub fn iter(&self) -> impl Iterator<Item = (FontId, &Font)> {
        (0..=u16::MAX).map(FontId).zip(&self.0)
    }
}

impl Index<FontId> for Fonts {
    type Output = Font;
    #[inline]
    fn index(&self, id: FontId) -> &Font {
        &self.0[usize::from(id.0)]
    }
}

impl IndexMut<FontId> for Fonts {
    fn index_mut(&mut self, id: FontId) -> &mut Font {
        &mut self.0[usize::from(id.0)]
    }
}
