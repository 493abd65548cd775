//! What happens when a page is shipped out.

use rjtex_execute::Engine;
use rjtex_model::node::Whatsit;
use rjtex_model::{BoxNode, DimenParam, Flow, Scaled, State};
use rjtex_page::{ColorChange, Definition, Owner, Paper, PdfMark, Point, View};

use super::extension::LITERAL_MODES;
use super::variables::{self, INCH, text_of};
use super::{Pdf, PdfState};
use crate::primitives::Table;
use crate::slots;
use crate::{LuaTex, arguments};

/// A side that is not given is that of the page's box, with equal margins.
pub(crate) fn paper(state: &State, page: &BoxNode) -> Paper {
    let side = |slot, content: Scaled, offset| match state.dimen_at(slot) {
        given if given > Scaled::ZERO => given,
        _ => content + (state.dimen(offset) + INCH) * 2,
    };
    Paper {
        width: side(slots::PAGE_WIDTH, page.width, DimenParam::HOffset),
        height: side(slots::PAGE_HEIGHT, page.height + page.depth, DimenParam::VOffset),
        origin: Point::new(state.dimen_at(slots::HORIZONTAL_ORIGIN), state.dimen_at(slots::VERTICAL_ORIGIN)),
    }
}

/// The mark for one of this family's whatsits, or for what Lua has just printed.
pub(crate) fn ship_whatsit(dialect: &LuaTex, engine: &mut Engine, whatsit: &Whatsit) -> Flow<Option<PdfMark>> {
    if let Whatsit::Extension { primitive, value, tokens: Some(tokens) } = whatsit
        && *primitive == Pdf::LateLiteral.number(0)
    {
        let owner = super::owner(engine);
        let code = arguments::expanded_text(&mut engine.scan(), tokens, owner)?;
        return Ok(LITERAL_MODES.get(*value as usize).map(|&(_, mode)| PdfMark::Literal(mode, code.into_bytes())));
    }
    Ok(mark_of(dialect, engine.state(), whatsit))
}

fn mark_of(dialect: &LuaTex, state: &State, whatsit: &Whatsit) -> Option<PdfMark> {
    if let Some((mode, code)) = dialect.pdf.borrow_mut().printed.take() {
        return Some(PdfMark::Literal(mode, code));
    }
    let Whatsit::Extension { primitive, value, .. } = whatsit else { return None };
    match Pdf::decode(*primitive)?.0 {
        Pdf::Stored => Some(with_margin(dialect.pdf.borrow().marks.get(value)?.clone(), state)),
        Pdf::SavePosition => {
            let mut pdf = dialect.pdf.borrow_mut();
            pdf.last.position = pdf.position;
            None
        }
        _ => plain_mark(state, whatsit),
    }
}

/// Of a whatsit that holds all that there is to it.
pub(super) fn plain_mark(state: &State, whatsit: &Whatsit) -> Option<PdfMark> {
    let Whatsit::Extension { primitive, value, tokens } = whatsit else { return None };
    let code = || state.show_tokens(tokens.as_deref().unwrap_or_default()).into_bytes();
    Some(match Pdf::decode(*primitive)?.0 {
        Pdf::Literal => PdfMark::Literal(LITERAL_MODES.get(*value as usize)?.1, code()),
        Pdf::Color => {
            let change = match value & 3 {
                0 => ColorChange::Set(code()),
                1 => ColorChange::Push(code()),
                2 => ColorChange::Pop,
                _ => ColorChange::Current,
            };
            PdfMark::Color((value >> 2) as u16, change)
        }
        Pdf::Save => PdfMark::Save,
        Pdf::Restore => PdfMark::Restore,
        Pdf::SetMatrix => PdfMark::Matrix(code()),
        Pdf::LinkState => PdfMark::SuspendLinks(*value == 1),
        _ => return None,
    })
}

fn with_margin(mut mark: PdfMark, state: &State) -> PdfMark {
    match &mut mark {
        PdfMark::StartLink(link) => link.reach.margin = state.dimen_at(variables::LINK_MARGIN),
        PdfMark::Destination(_, View::Area(reach)) => reach.margin = state.dimen_at(variables::DESTINATION_MARGIN),
        _ => {}
    }
    mark
}

impl PdfState {
    pub(crate) fn move_to(&mut self, state: &State, at: Point, page: &BoxNode) {
        let Paper { height, origin, .. } = self.form.unwrap_or_else(|| paper(state, page));
        self.position = Point::new(origin.h + at.h, height - origin.v - at.v);
    }

    fn add_entries_from_lua(&mut self, for_page: bool) {
        let is_due = |(owner, _): &&(Owner, _)| matches!(owner, Owner::NextPage | Owner::NextPageResources) == for_page;
        let due = self.entries.iter().filter(is_due).map(|(owner, code)| Definition::Entries(*owner, code.clone()));
        self.definitions.extend(due);
    }

    fn add_variable(&mut self, state: &State, owner: Owner, slot: rjtex_model::Slot) {
        if state.tokens_at(slot).is_some() {
            self.define(Definition::Entries(owner, text_of(state, slot).into()));
        }
    }

    /// All that the writer must know before the page that has just been laid out.
    pub(crate) fn definitions_for_page(&mut self, state: &State) -> Vec<Definition> {
        self.add_variable(state, Owner::NextPage, variables::PAGE_ATTRIBUTES);
        self.add_variable(state, Owner::NextPageResources, variables::PAGE_RESOURCES);
        self.add_entries_from_lua(true);
        self.definitions.insert(0, Definition::File(variables::file_settings(state)));
        std::mem::take(&mut self.definitions)
    }

    /// Hands over what has been defined since the last page.
    pub(crate) fn finish(&mut self, engine: &mut Engine) -> Flow {
        self.add_variable(engine.state(), Owner::PageTree, variables::PAGE_TREE_ATTRIBUTES);
        self.add_entries_from_lua(false);
        self.definitions.insert(0, Definition::File(variables::file_settings(engine.state())));
        if engine.builder.pages_shipped == 0 {
            Ok(())
        } else {
            rjtex_execute::define(engine, std::mem::take(&mut self.definitions))
        }
    }
}
