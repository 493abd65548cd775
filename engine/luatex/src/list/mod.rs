//! Finishing a horizontal list, for a box or a paragraph.

mod cluster;
mod glue;
mod letter;
mod lines;
mod note;
mod place;
mod shape;
mod spacing;
mod tracking;

use std::mem;

use rjtex_build::Engine;
use rjtex_model::node::{Penalty, Script, Tag, Whatsit};
use rjtex_model::{Flow, GlueParam, GlueSpec, List, Node, Scaled, State};
use rjtex_typeset::hyphenation::hyphenate_list;
use rjtex_typeset::text::apply_ligatures_and_kerns;

pub(crate) use self::lines::finish_lines;
pub(crate) use self::note::{FROM_ACCENT, Note};
pub(crate) use self::place::align;
use self::shape::Shaper;
use crate::jfont::JapaneseFonts;
use crate::primitives::{Japanese, Table};
use crate::settings::{Blend, SettingsTable, Writing};
use crate::{LuaTex, text};

/// A whatsit that only the glue pass reads, and that it removes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marker {
    InhibitGlue,
    AllowGlue,
    BoxEdge,
    ParagraphStart,
    /// Left in a box by its first `\ltjsetparameter`, where `\/` and `\unskip` then find no glyph or glue.
    Assignment,
}

impl Marker {
    const PRIMITIVES: [(Self, Japanese); 5] = [
        (Self::InhibitGlue, Japanese::InhibitGlue),
        (Self::AllowGlue, Japanese::DisinhibitGlue),
        (Self::BoxEdge, Japanese::FakeBoxEdge),
        (Self::ParagraphStart, Japanese::FakeParagraphStart),
        (Self::Assignment, Japanese::SetParameter),
    ];

    pub fn node(self) -> Node {
        Node::whatsit(Whatsit::Extension {
            primitive: Self::PRIMITIVES[self as usize].1.number(0),
            value: 0,
            tokens: None,
        })
    }

    #[inline]
    fn of(node: &Node) -> Option<Self> {
        let Node::Whatsit(whatsit) = node else { return None };
        let Whatsit::Extension { primitive, .. } = **whatsit else { return None };
        Self::PRIMITIVES.iter().find(|&&(_, own)| own.number(0) == primitive).map(|&(marker, _)| marker)
    }
}

/// What the glue pass reads. The parameters have the values of the end of the list.
struct Context<'a> {
    state: &'a State,
    fonts: &'a JapaneseFonts,
    settings: &'a SettingsTable,
    kanji_skip: GlueSpec,
    xkanji_skip: GlueSpec,
    blend: Blend,
    is_vertical: bool,
}

impl Context<'_> {
    /// The font and shifts for this list among the settings that a node has recorded.
    #[inline]
    fn writing(&self, attributes: u32) -> &Writing {
        self.settings.get(attributes).writing(self.is_vertical)
    }
}

pub(crate) fn finish(dialect: &LuaTex, engine: &mut Engine, list: &mut List, is_paragraph: bool) -> Flow {
    if is_paragraph {
        list.pop_if(|node| matches!(node, Node::Glue(_)));
    } else {
        list.retain(|node| Marker::of(node) != Some(Marker::Assignment));
    }
    let is_vertical = engine.orientation().is_upright_vertical();
    set_words(dialect, engine, list, is_vertical);
    let glyphs = list.iter().filter_map(Node::glyph).copied();
    dialect.offer_glyphs(
        &mut engine.scan(),
        glyphs.filter(|glyph| glyph.script == Script::Japanese && glyph.tag == Tag::default()),
    )?;
    insert_glue(dialect, &engine.state, list, is_paragraph, is_vertical);
    if is_paragraph {
        close_paragraph(list)
    } else {
        close_box(list)
    }
    Ok(())
}

/// Hyphenates, and then makes ligatures and kerns by TFM programs and by OpenType features.
fn set_words(dialect: &LuaTex, engine: &mut Engine, list: &mut List, is_vertical: bool) {
    hyphenate_list(&engine.state, &engine.builder.languages, list, crate::primitives::hyphen_chars(&engine.state));
    apply_ligatures_and_kerns(&engine.state, list);
    let fonts = dialect.fonts.borrow();
    let mut shaper = Shaper::new(&engine.state, is_vertical.then_some(&fonts));
    *list = shaper.shape_list(mem::take(list));
    if dialect.has_letterspacing.get() {
        tracking::space_letters(&engine.state, list);
    }
    for (font, code) in shaper.missing {
        text::report_missing(engine, font, code);
    }
}

fn insert_glue(dialect: &LuaTex, state: &State, list: &mut List, is_paragraph: bool, is_vertical: bool) {
    let context = Context {
        state,
        fonts: &dialect.fonts.borrow(),
        settings: &dialect.settings.borrow(),
        kanji_skip: state.glue(GlueParam::KanjiSkip),
        xkanji_skip: state.glue(GlueParam::XKanjiSkip),
        blend: Blend::current(state).1,
        is_vertical,
    };
    *list = glue::insert_glue(mem::take(list), is_paragraph, &context);
}

/// The paragraph's final glue is gone already, so the line breaker must not drop another.
fn close_paragraph(list: &mut List) {
    if matches!(list.last(), None | Some(Node::Glue(_))) {
        list.push(Node::penalty(Penalty::FORBIDDEN));
    }
}

fn close_box(list: &mut List) {
    // Marks and whatsits cannot be noted, but after `\unhbox` even they form a cluster.
    if !list.is_empty() && list.iter().all(|node| note::tag(node).is_none()) {
        list.push(place::strut(Scaled::ZERO));
    }
    note::mark_beginning(list);
    list.shrink_to_fit();
}
