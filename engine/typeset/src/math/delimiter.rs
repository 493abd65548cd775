//! Delimiters of a given size (§706 to §714).

use std::iter::{repeat_n, successors};

use rjtex_fonts::Extensible;
use rjtex_model::node::{BoxKind, Delimiter, MathSize};
use rjtex_model::{BoxNode, DimenParam, Node, Scaled, State};

use super::Setter;
use super::characters::Symbol;
use super::style::{Style, SymbolParam};
use crate::pack::unmeasured;

/// Keeps a font with a hairline piece from filling the memory. Real pieces reach `\maxdimen` long before.
const MOST_REPEATS: i64 = 100_000;

impl Setter<'_, '_> {
    /// A box of at least this height plus depth if the fonts allow, centred on the axis.
    pub(super) fn delimiter(&self, delimiter: Delimiter, style: Style, size: Scaled) -> BoxNode {
        let state = self.state();
        let content = match self.choose(delimiter, style.size(), size) {
            Some((symbol, Some(recipe))) => assemble(state, symbol, recipe, size),
            Some((symbol, None)) => symbol.boxed(),
            None => BoxNode { width: state.dimen(DimenParam::NullDelimiterSpace), ..BoxNode::default() },
        };
        if self.context.rules.flat_null_delimiters && delimiter.code() == 0 {
            return content;
        }
        BoxNode {
            shift: (content.height - content.depth).half() - self.symbol(SymbolParam::AxisHeight, style),
            ..content
        }
    }

    /// The first variant that is large enough or extensible, or else the largest.
    fn choose(&self, delimiter: Delimiter, own_size: MathSize, size: Scaled) -> Option<(Symbol, Option<Extensible>)> {
        let (state, is_strict) = (self.state(), self.context.rules.delimiters_keep_to_their_size);
        let sizes =
            MathSize::ALL.into_iter().rev().filter(|&other| other == own_size || other < own_size && !is_strict);
        let variants =
            [delimiter.small, delimiter.large].into_iter().filter(|first| first.family != 0 || first.code != 0);
        let smallest = variants.flat_map(|first| {
            sizes.clone().filter_map(move |size| Symbol::find(state, state.family_font(size, first.family), first.code))
        });
        let mut largest: Option<Symbol> = None;
        for symbol in smallest.flat_map(|symbol| successors(Some(symbol), |symbol| symbol.next_larger(state))) {
            let recipe = symbol.in_tfm(state).and_then(|(tfm, code)| tfm.extensible(code));
            let is_larger = symbol.total_height() > largest.map_or(Scaled::ZERO, |other| other.total_height());
            if is_larger && symbol.total_height() >= size && (recipe.is_none() || is_strict) {
                return Some((symbol, None));
            }
            if recipe.is_some() {
                return Some((symbol, recipe));
            }
            if is_larger {
                largest = Some(symbol);
            }
        }
        largest.map(|symbol| (symbol, None))
    }
}

/// Stacks the pieces of an extensible character, with the baseline of the top one.
fn assemble(state: &State, symbol: Symbol, recipe: Extensible, size: Scaled) -> BoxNode {
    let [top, middle, bottom, repeated] =
        [recipe.top, recipe.middle, recipe.bottom, Some(recipe.repeated)].map(|code| symbol.sibling(state, code?));
    let fixed: Scaled = [top, middle, bottom].iter().flatten().map(Symbol::total_height).sum();
    let runs = if middle.is_some() { 2 } else { 1 };
    let step = i64::from(repeated.map_or(0, |piece| piece.total_height().0)) * runs;
    let missing = i64::from(size.0) - i64::from(fixed.0);
    let count = if step > 0 { (missing + step - 1).div_euclid(step).clamp(0, MOST_REPEATS) as usize } else { 0 };

    let run = repeat_n(repeated, count);
    let lower_half = middle.into_iter().flat_map(|middle| [Some(middle)].into_iter().chain(run.clone()));
    let pieces: Vec<_> = [top].into_iter().chain(run.clone()).chain(lower_half).chain([bottom]).flatten().collect();
    let height = pieces.first().map_or(Scaled::ZERO, |piece| piece.glyph.height);
    let depth = pieces.iter().map(Symbol::total_height).sum::<Scaled>() - height;
    let width = repeated.map_or(Scaled::ZERO, |piece| piece.glyph.width + piece.italic);
    let list = pieces.iter().map(|piece| Node::from(piece.boxed())).collect();
    BoxNode { width, height, depth, ..unmeasured(BoxKind::Vertical, list) }
}
