//! Draws the items of one page.

use rjtex_arith::Scaled;
use rjtex_fonts::Face;

use super::canvas::Canvas;
use super::font::{FontId, Piece, PieceKind};
use super::geometry::{Matrix, Rect, Vector};
use super::luatex::{Marker, PageState};
use super::special::{Sheet, Special};
use super::{Driver, PdfError, PdfWriter};
use rjtex_page::{Direction, FontSlot, Glyph, Item, Page, Point, Rule};

pub(crate) struct Painter<'a> {
    writer: &'a mut PdfWriter,
    page: &'a Page,
    /// For each of the page's font slots.
    fonts: Vec<FontId>,
    /// That of the last character.
    font: Option<FontSlot>,
    sheet: Sheet,
    marks: PageState,
    direction: Direction,
    /// Whether the glyphs are turned to stand in a line that runs downwards.
    is_upright: bool,
    /// The directions around the open boxes.
    outer_directions: Vec<Direction>,
}

/// A point in big points from TeX's origin.
#[inline]
pub(crate) fn on_paper(at: Point, direction: Direction) -> Vector {
    let Point { h, v } = at.turned(direction, Direction::Yoko);
    [h.to_bp(), -v.to_bp()]
}

impl<'a> Painter<'a> {
    pub fn begin(writer: &'a mut PdfWriter, page: &'a Page) -> Result<Self, PdfError> {
        let is_dvipdfmx = writer.options.driver == Driver::Dvipdfmx;
        let size = if is_dvipdfmx { writer.set_up(page)? } else { writer.specials.config.layout.paper };
        let magnification = if is_dvipdfmx { writer.magnification(page) } else { 1.0 };
        let ([width, height], [left, top]) = match page.paper {
            Some(paper) => {
                ([paper.width, paper.height].map(Scaled::to_bp), [paper.origin.h, paper.origin.v].map(Scaled::to_bp))
            }
            None => (size, writer.specials.config.layout.origin),
        };
        // dvipdfmx gives the page's size in hundredths, which decides the pixels that hairlines fall on.
        let shown = |side: f64| if is_dvipdfmx { (side * 100.0).round() / 100.0 } else { side };
        let paper = Rect([0.0, 0.0, shown(width), shown(height)]);
        writer.document.begin_page(paper);
        writer.note_paper([width, height], [left, top], magnification);
        let mut canvas = Canvas::default();
        if is_dvipdfmx {
            canvas.transform(Matrix([magnification, 0.0, 0.0, magnification, left, height - top]));
        }
        let origin = if is_dvipdfmx { [0.0; 2] } else { [left, height - top] };
        let sheet = Sheet::begin(canvas, paper, magnification, &writer.specials).with_origin_at(origin);
        let mut painter = Self::new(writer, page, sheet, PageState::default());
        if !is_dvipdfmx {
            painter.marker(Point::default()).begin_page();
        }
        Ok(painter)
    }

    pub fn begin_form(writer: &'a mut PdfWriter, form: &'a Page) -> Self {
        let top = form.paper.map_or(0.0, |paper| paper.height.to_bp());
        let sheet = Sheet::begin(Canvas::default(), Rect::default(), 1.0, &writer.specials).with_origin_at([0.0, top]);
        Self::new(writer, form, sheet, PageState::of_form())
    }

    fn new(writer: &'a mut PdfWriter, page: &'a Page, sheet: Sheet, marks: PageState) -> Self {
        let fonts = page.fonts.iter().map(|font| writer.type_case.id(&font.face)).collect();
        Self {
            writer,
            page,
            fonts,
            font: None,
            sheet,
            marks,
            direction: Direction::Yoko,
            is_upright: false,
            outer_directions: Vec::new(),
        }
    }

    pub fn paint(mut self) -> Result<(), PdfError> {
        self.items()?;
        self.sheet.end(&mut self.writer.specials, &mut self.writer.document);
        Ok(())
    }

    pub fn paint_form(mut self) -> Result<Canvas, PdfError> {
        self.items().map(|()| self.sheet.canvas)
    }

    fn items(&mut self) -> Result<(), PdfError> {
        for (position, item) in self.page.items.iter().enumerate() {
            match item {
                Item::Glyph(glyph) => self.character(glyph)?,
                Item::Enter => self.outer_directions.push(self.direction),
                Item::Leave => {
                    self.direction = self.outer_directions.pop().unwrap_or_default();
                    self.writer.specials.navigation.leave_box(self.outer_directions.len(), &mut self.writer.document);
                }
                Item::SetRule(rule) | Item::PutRule(rule) => self.rule(*rule),
                Item::Special { at, text } => self.special(*at, text)?,
                Item::Pdf { at, mark } => self.marker(*at).execute(mark)?,
                &Item::Turn { direction, .. } => {
                    // A box that is turned ends with `Leave` instead.
                    let turns_back = || {
                        let mut rest = self.page.items[position + 1..].iter();
                        matches!(rest.find(|item| !matches!(item, Item::Glyph(_))), Some(Item::Turn { .. }))
                    };
                    self.is_upright = (self.direction, direction) == (Direction::Tate, Direction::Yoko)
                        && !self.writer.options.is_faithful
                        && turns_back();
                    self.direction = direction;
                }
                Item::MoveH(_) | Item::MoveV(_) | Item::SelectFont(_) => {}
            }
        }
        Ok(())
    }

    /// Hot.
    #[inline]
    fn character(&mut self, glyph: &Glyph) -> Result<(), PdfError> {
        self.font = Some(glyph.font);
        let writer = &mut *self.writer;
        let mut typed = glyph.text.as_deref();
        // Viewers read a line downwards only if its font is in vertical mode.
        let is_plain = |face: &Face| face.has_glyphs() && (face.effects().slant, face.effects().extend) == (0.0, 1.0);
        let hangs = self.is_upright && is_plain(&self.page.font(glyph.font).face);
        let direction = if hangs { Direction::Tate } else { self.direction };
        for index in writer.type_case.pieces(self.fonts[glyph.font.0 as usize], glyph, hangs, &mut writer.warnings)? {
            let Piece { offset, kind } = self.writer.type_case.piece(index);
            let at = Point::new(glyph.at.h + offset.h, glyph.at.v + offset.v);
            match kind {
                PieceKind::Glyph { sort, text, mapped_text } => {
                    let actual_text = typed.or(text.as_deref()).filter(|&text| Some(text) != mapped_text.as_deref());
                    let at = self.sheet.local(on_paper(at, self.direction));
                    let widened = (self.marks.expansion != 0).then(|| sort.widened(self.marks.expansion));
                    self.sheet.canvas.glyph(widened.as_ref().unwrap_or(sort), at, direction, actual_text);
                    typed = typed.map(|_| "");
                }
                &PieceKind::Rule { width, height } => self.rule(Rule { at, width, height }),
                PieceKind::Special(text) => self.special(at, &text.clone())?,
            }
        }
        if self.writer.specials.navigation.is_in_link(self.outer_directions.len()) {
            self.extend_link_over(glyph);
        }
        Ok(())
    }

    fn extend_link_over(&mut self, glyph: &Glyph) {
        let face = &self.page.font(glyph.font).face;
        let metrics = if face.has_glyphs() {
            face.glyph_metrics(glyph.index)
        } else {
            face.metrics(glyph.code).unwrap_or_default()
        };
        let at = Point::new(glyph.at.h, glyph.at.v + metrics.depth);
        let area = self.area(Rule { at, width: glyph.advance, height: metrics.height + metrics.depth });
        self.extend_link(area);
    }

    fn extend_link(&mut self, area: Rect) {
        let area = area.transformed(self.sheet.canvas.transformation());
        self.writer.specials.navigation.extend_link(self.outer_directions.len(), area);
    }

    fn area(&self, rule: Rule) -> Rect {
        let Rule { at, width, height } = rule.on_paper(self.direction);
        let [left, bottom] = self.sheet.local(on_paper(at, Direction::Yoko));
        Rect([left, bottom, left + width.to_bp(), bottom + height.to_bp()])
    }

    fn rule(&mut self, rule: Rule) {
        if rule.width > Scaled::ZERO && rule.height > Scaled::ZERO {
            let area = self.area(rule);
            self.sheet.canvas.rule(area, self.writer.options.driver);
            self.extend_link(area);
        }
    }

    fn marker(&mut self, at: Point) -> Marker<'_> {
        let (direction, depth) = (self.direction, self.outer_directions.len());
        Marker { writer: self.writer, sheet: &mut self.sheet, page: &mut self.marks, at, direction, depth }
    }

    fn special(&mut self, at: Point, text: &[u8]) -> Result<(), PdfError> {
        if self.writer.options.driver == Driver::LuaTex && text.starts_with(b"pdf:encrypt") {
            return Err(PdfError::Refused("the special pdf:encrypt is dvipdfmx's; here, use --password-file".into()));
        }
        if self.writer.options.driver == Driver::LuaTex && self.marker(at).special(text) {
            return Ok(());
        }
        let PdfWriter { options, document, type_case, specials, warnings, .. } = &mut *self.writer;
        let (at, direction, depth) = (on_paper(at, self.direction), self.direction, self.outer_directions.len());
        let font_size = self.font.map_or(0.0, |font| self.page.font(font).face.size.to_bp());
        Special {
            document,
            type_case,
            font_size,
            state: specials,
            sheet: &mut self.sheet,
            warnings,
            at,
            direction,
            depth,
            is_faithful: options.is_faithful,
        }
        .execute(options.driver, text)
    }
}
