//! The page that is being drawn, with what specials have opened on it.

use lopdf::{Dictionary, ObjectId, dictionary};

use super::SpecialState;
use super::postscript::Machine;
use crate::canvas::Canvas;
use crate::color::{Color, Colors};
use crate::document::{Document, Overwrite};
use crate::geometry::{Matrix, Rect, Vector, numbers};

struct OpenForm {
    id: ObjectId,
    dictionary: Dictionary,
    /// What was being drawn on before.
    outer: Canvas,
}

pub(crate) struct Sheet {
    /// Where marks go now: the page itself, or the innermost open form.
    pub canvas: Canvas,
    pub(super) magnification: f64,
    pub(super) postscript: Machine,
    paper: Rect,
    forms: Vec<OpenForm>,
    /// Where the canvas's origin is, seen from TeX's, and where it was before each move.
    origin: Vector,
    outer_origins: Vec<Vector>,
}

impl Sheet {
    pub fn begin(mut canvas: Canvas, paper: Rect, magnification: f64, state: &SpecialState) -> Self {
        if state.colors.current() != Colors::default() {
            canvas.set_colors(state.colors.current());
        }
        state.parameters.reapply(&mut canvas);
        state.code_stacks.begin_page(&mut canvas);
        let (postscript, forms, origin, outer_origins) = Default::default();
        Self { canvas, magnification, postscript, paper, forms, origin, outer_origins }
    }

    /// LuaTeX draws from the lower left corner, which literal code counts on. `origin` is TeX's, seen from there.
    pub fn with_origin_at(self, origin: Vector) -> Self {
        Self { origin: origin.map(|coordinate| -coordinate), ..self }
    }

    pub fn end(mut self, state: &mut SpecialState, document: &mut Document) {
        while self.end_form(Dictionary::new(), document) {}
        state.navigation.break_link(document);
        let mut underlay = Canvas::default();
        if let Some(color) = state.background.clone().filter(|color| *color != Color::Gray(1.0)) {
            underlay.save();
            underlay.set_colors(color.into());
            underlay.fill(self.paper);
        }
        let [before, after] = &state.page_hooks;
        if !after.is_empty() {
            self.canvas.literal(after);
        }
        self.canvas.resources.additions.extend(state.page_resources.clone());
        state.tpic.end_page();
        let separator: &[u8] = if before.is_empty() { b"" } else { b"\n" };
        document.end_page(&[&underlay.finish().0, &before[..], separator].concat(), self.canvas);
    }

    /// From TeX's coordinates to the canvas's.
    #[inline]
    pub fn local(&self, [x, y]: Vector) -> Vector {
        [x - self.origin[0], y - self.origin[1]]
    }

    pub(super) fn push_origin(&mut self, at: Vector) {
        self.canvas.save();
        self.canvas.transform(Matrix::translation(self.local(at)));
        self.outer_origins.push(std::mem::replace(&mut self.origin, at));
    }

    pub(super) fn pop_origin(&mut self) {
        self.origin = self.outer_origins.pop().unwrap_or_default();
        self.canvas.restore();
    }

    /// Until it ends, marks go into the form `id`, whose origin is `at` and which shows `area` around it.
    pub(super) fn begin_form(&mut self, id: ObjectId, at: Vector, area: Rect, colors: Colors) {
        let dictionary = dictionary! { "Type" => "XObject", "Subtype" => "Form", "BBox" => numbers(area.0) };
        self.forms.push(OpenForm { id, dictionary, outer: std::mem::take(&mut self.canvas) });
        self.canvas.transform(Matrix::translation(at.map(|coordinate| -coordinate)));
        self.canvas.set_colors(colors);
    }

    /// Returns whether a form was open.
    pub(super) fn end_form(&mut self, attributes: Dictionary, document: &mut Document) -> bool {
        let Some(OpenForm { id, mut dictionary, outer }) = self.forms.pop() else { return false };
        dictionary.overwrite(attributes);
        document.set_form(id, dictionary, std::mem::replace(&mut self.canvas, outer));
        true
    }
}
