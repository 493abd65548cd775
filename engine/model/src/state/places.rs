//! One way to name and to exchange anything that groups restore.

use std::rc::Rc;

use rjtex_arith::Scaled;
use serde::{Deserialize, Serialize};

use super::{CodeTable, Level, State};
use crate::font::FontId;
use crate::glue::GlueSpec;
use crate::lists::ListId;
use crate::meaning::Meaning;
use crate::names::NameId;
use crate::node::{MathSize, SharedBox};
use crate::parameters::{ShapeParam, Slot};

/// Values with their levels. The array grows when it is written, and reads past its end give the default.
#[derive(Serialize, Deserialize)]
pub(super) struct Cells<T> {
    default: T,
    values: Vec<T>,
    /// Shorter than `values` when the rest are 0, as all are in a format.
    #[serde(skip)]
    levels: Vec<Level>,
}

impl<T: Clone> Cells<T> {
    pub fn new(default: T, length: usize) -> Self {
        Self { values: vec![default.clone(); length], default, levels: Vec::new() }
    }

    #[inline]
    pub fn get(&self, index: usize) -> &T {
        self.values.get(index).unwrap_or(&self.default)
    }

    #[inline]
    pub fn get_mut(&mut self, index: usize) -> &mut T {
        if index >= self.levels.len() {
            self.grow(index);
        }
        &mut self.values[index]
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    #[cold]
    fn grow(&mut self, index: usize) {
        self.values.resize(self.values.len().max(index + 1), self.default.clone());
        self.levels.resize(self.values.len(), 0);
    }

    #[inline]
    pub fn level(&self, index: usize) -> Level {
        self.levels.get(index).copied().unwrap_or_default()
    }

    #[inline]
    pub fn replace(&mut self, index: usize, value: T, level: Level) -> T {
        let old = std::mem::replace(self.get_mut(index), value);
        self.levels[index] = level;
        old
    }
}

pub(super) fn family_index(size: MathSize, family: u8) -> usize {
    1 + 3 * usize::from(family) + size as usize
}

/// A place together with a value for it. A token list or macro in it is owned.
pub(crate) enum Binding {
    Meaning(NameId, Meaning),
    Int(Slot, i32),
    Dimen(Slot, Scaled),
    Glue(Slot, GlueSpec),
    MuGlue(Slot, GlueSpec),
    Tokens(Slot, Option<ListId>),
    Box(u16, Option<SharedBox>),
    Font(FontId),
    Family(MathSize, u8, FontId),
    Shape(ShapeParam, Option<Rc<[i32]>>),
    Code(CodeTable, u32, i32),
}

impl Binding {
    /// Whether the place is one of e-TeX's extra registers, which a group restores all at once.
    #[inline(always)]
    pub fn is_extra_register(&self) -> bool {
        match *self {
            Self::Int(slot, _)
            | Self::Dimen(slot, _)
            | Self::Glue(slot, _)
            | Self::MuGlue(slot, _)
            | Self::Tokens(slot, _) => slot.register_number().is_some_and(|number| number > 255),
            Self::Box(number, _) => number > 255,
            _ => false,
        }
    }
}

// These are inlined into each typed setter, where the kind of binding is known and the matches disappear.
impl State {
    /// The level at which the binding's place was last assigned.
    #[inline(always)]
    pub(crate) fn level_of(&self, binding: &Binding) -> Level {
        match *binding {
            Binding::Meaning(name, _) => self.meanings.level(name),
            Binding::Int(slot, _) => self.ints.level(slot.index()),
            Binding::Dimen(slot, _) => self.dimens.level(slot.index()),
            Binding::Glue(slot, _) => self.glues.level(slot.index()),
            Binding::MuGlue(slot, _) => self.mu_glues.level(slot.index()),
            Binding::Tokens(slot, _) => self.token_lists.level(slot.index()),
            Binding::Box(number, _) => self.boxes.level(number.into()),
            Binding::Font(_) => self.selected_fonts.level(0),
            Binding::Family(size, family, _) => self.selected_fonts.level(family_index(size, family)),
            Binding::Shape(parameter, _) => self.shapes.level(parameter as usize),
            Binding::Code(table, code, _) => self.codes[table.index()].level(code),
        }
    }

    /// Whether the place already holds this very value, and not just an equal copy.
    #[inline(always)]
    pub(crate) fn holds(&self, binding: &Binding) -> bool {
        match binding {
            Binding::Meaning(name, value) => self.meaning(*name) == *value,
            Binding::Int(slot, value) => self.int_at(*slot) == *value,
            Binding::Dimen(slot, value) => self.dimen_at(*slot) == *value,
            Binding::Glue(slot, value) => self.glue_at(*slot) == *value,
            Binding::MuGlue(slot, value) => self.mu_glue_at(*slot) == *value,
            Binding::Tokens(slot, value) => self.tokens_at(*slot) == *value,
            Binding::Box(number, value) => value.is_none() && self.box_register(*number).is_none(),
            Binding::Font(font) => self.current_font() == *font,
            Binding::Family(size, family, font) => self.family_font(*size, *family) == *font,
            Binding::Shape(parameter, value) => value.is_none() && self.shape(*parameter).is_empty(),
            Binding::Code(table, code, value) => self.code(*table, *code) == *value,
        }
    }

    /// Puts the binding into effect at `level`, and returns the one that it displaces.
    #[inline(always)]
    pub(crate) fn exchange(&mut self, binding: Binding, level: Level) -> Binding {
        use Binding::*;
        match binding {
            Meaning(name, value) => Meaning(name, self.meanings.replace(name, value, level)),
            Int(slot, value) => Int(slot, self.ints.replace(slot.index(), value, level)),
            Dimen(slot, value) => Dimen(slot, self.dimens.replace(slot.index(), value, level)),
            Glue(slot, value) => Glue(slot, self.glues.replace(slot.index(), value, level)),
            MuGlue(slot, value) => MuGlue(slot, self.mu_glues.replace(slot.index(), value, level)),
            Tokens(slot, value) => Tokens(slot, self.token_lists.replace(slot.index(), value, level)),
            Box(number, value) => Box(number, self.boxes.replace(number.into(), value, level)),
            Font(font) => Font(self.selected_fonts.replace(0, font, level)),
            Family(size, family, font) => {
                Family(size, family, self.selected_fonts.replace(family_index(size, family), font, level))
            }
            Shape(parameter, value) => Shape(parameter, self.shapes.replace(parameter as usize, value, level)),
            Code(table, code, value) => {
                let old = self.code(table, code);
                self.codes[table.index()].set(code, value, level);
                Code(table, code, old)
            }
        }
    }

    #[inline(always)]
    pub(crate) fn discard(&mut self, binding: Binding) {
        if let Binding::Meaning(_, Meaning::Macro(_, list)) | Binding::Tokens(_, Some(list)) = binding {
            self.lists.release(list);
        }
    }
}
