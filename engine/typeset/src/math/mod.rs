//! Formulas: from a math list to a horizontal list, by the rules of Appendix G of *The TeXbook* (§699 to §767).
//!
//! A first pass sets each atom and learns how tall the list is (`list`). A second sizes the fences, and puts spaces
//! and penalties between the atoms (`spacing`). Subformulas are set by recursion.

mod atom;
mod characters;
mod delimiter;
mod fraction;
mod list;
mod marks;
mod scripts;
mod spacing;
mod style;

use rjtex_model::node::{Direction, MathSize, MathStyle};
use rjtex_model::{BoxNode, Flow, FontId, List, Problem, Scaled, State};

use self::style::{EXTENSION_FAMILY, ExtensionParam, SYMBOL_FAMILY, Style, SymbolParam};
use crate::Context;
use crate::pack::{KanjiSkips, Size, hbox};

/// What pTeX adds to math. Every method does nothing by default.
pub trait MathHooks {
    /// The code by which a JFM knows a Unicode character.
    fn metric_code(&self, _: &State, _: FontId, code: u32) -> u32 {
        code
    }

    /// Sees the horizontal list of the formula, and of each subformula before it is packed.
    fn finish_list(&mut self, _: &State, _: &mut List) {}
}

pub struct NoHooks;

impl MathHooks for NoHooks {}

/// pTeX lowers a whole formula by the baseline shift, and raises the boxes in it again by part of that.
#[derive(Clone, Copy, Debug)]
pub struct BaselineShift {
    /// Of the list that holds the formula.
    pub direction: Direction,
    pub yoko: Scaled,
    pub tate: Scaled,
    /// In thousandths, by [`MathSize`].
    pub factors: [i32; 3],
}

impl BaselineShift {
    fn compensate(&self, content: &mut BoxNode, size: MathSize) {
        if content.direction == self.direction {
            let shift = if content.direction == Direction::Tate && !content.in_formula { self.tate } else { self.yoko };
            content.shift -= shift.ratio(self.factors[size as usize], 1000);
        }
    }
}

/// How to set a math list.
pub struct Formula<'a> {
    pub style: MathStyle,
    /// Whether lines may break after its relations and binary operators.
    pub penalties: bool,
    /// For the boxes that are made on the way.
    pub skips: KanjiSkips,
    pub baseline_shift: Option<BaselineShift>,
    pub hooks: &'a mut dyn MathHooks,
}

impl<'a> Formula<'a> {
    pub fn new(style: MathStyle, penalties: bool, hooks: &'a mut dyn MathHooks) -> Self {
        Self { style, penalties, skips: KanjiSkips::default(), baseline_shift: None, hooks }
    }
}

pub fn mlist_to_hlist(context: &mut Context, list: List, formula: Formula) -> Flow<List> {
    let Formula { style, penalties, skips, baseline_shift, hooks } = formula;
    Setter { context, skips, baseline_shift, hooks }.set_list(list, Style::from(style), penalties)
}

/// Whether families 2 and 3 have the parameters that math needs. If not, says that the formula is deleted (§1195).
pub fn check_math_fonts(context: &mut Context) -> Flow<bool> {
    let needs = [
        (SYMBOL_FAMILY, SymbolParam::AxisHeight as usize, "symbol"),
        (EXTENSION_FAMILY, ExtensionParam::LimitPadding as usize, "extension"),
    ];
    let state = context.state();
    let lacks = |family, count| {
        MathSize::ALL.iter().any(|&size| state.fonts[state.family_font(size, family)].parameters.len() < count)
    };
    let Some((family, _, kind)) = needs.into_iter().find(|&(family, count, _)| lacks(family, count)) else {
        return Ok(true);
    };
    context.recover(Problem::new(
        format!("Math formula deleted: Insufficient {kind} fonts"),
        format!(
            "Sorry, but I can't typeset math unless \\textfont {family}\n\
             and \\scriptfont {family} and \\scriptscriptfont {family} have all\n\
             the \\fontdimen values needed in math {kind} fonts."
        ),
    ))?;
    Ok(false)
}

/// Eighteen mu.
pub fn math_quad(state: &State, size: MathSize) -> Scaled {
    SymbolParam::Quad.at(state, size)
}

/// What all levels of one formula share.
struct Setter<'a, 'b> {
    context: &'a mut Context<'b>,
    skips: KanjiSkips,
    baseline_shift: Option<BaselineShift>,
    hooks: &'a mut dyn MathHooks,
}

impl Setter<'_, '_> {
    fn state(&self) -> &State {
        self.context.state()
    }

    fn symbol(&self, parameter: SymbolParam, style: Style) -> Scaled {
        parameter.at(self.state(), style.size())
    }

    fn extension(&self, parameter: ExtensionParam, style: Style) -> Scaled {
        parameter.at(self.state(), style.size())
    }

    fn pack(&mut self, list: List) -> BoxNode {
        *self.context.badness = 0;
        hbox(list, Size::NATURAL, self.skips).content
    }
}
