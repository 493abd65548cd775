//! The `ptex` and `uptex` dialects: e-pTeX and e-upTeX, to the byte of the DVI file.
//!
//! The core already has what runs through all of TeX: kanji tokens, directions, displacements and the glue between
//! adjacent kanji. Here are the encodings, the appending of text, the pass that spaces a finished list, and the
//! primitives.

mod categories;
mod conversions;
mod directions;
mod execute;
pub mod kanji;
mod last_node;
mod mends;
mod primitives;
mod settings;
mod spacing;
mod spelling;
mod tables;
mod text;
mod utilities;
mod version;

use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;
use std::time::SystemTime;

use jiff::Zoned;
use rjtex_arith::Random;
use rjtex_execute::mends::Mends;
use rjtex_execute::{Dialect, Engine, HListKind, Level, Orientation};
use rjtex_fonts::JfmDirection;
use rjtex_model::image::{Packer, Unpacker};
use rjtex_model::node::{Direction, Glyph, MathChar, MathSize, MathStyle, Script, Whatsit};
use rjtex_model::{
    BoxNode, Conventions, Flow, FontId, Generation, IntParam, List, Meaning, Problem, Scaled, Scope, State,
};
use rjtex_page::{Definition, PdfMark, Point};
use rjtex_read::{Encoding, Lexeme, Lexicon, Value};
use rjtex_typeset::math::{BaselineShift, Formula, MathHooks, mlist_to_hlist};
use rjtex_typeset::pack::KanjiSkips;

use crate::kanji::Kanji;
pub use crate::kanji::Repertoire;
use crate::mends::Mender;
use crate::primitives::Primitive;
use crate::settings::{dimen, int};
use crate::text::Character;
use crate::utilities::position;

pub struct Ptex {
    kanji: Kanji,
    mender: Mender,
    /// For `\pdfcreationdate`; its zone is that of file dates too.
    creation: Zoned,
    /// The font of the latest text in any list. pTeX takes it for the font before a Japanese character.
    last_font: Cell<FontId>,
    last_position: Cell<(i32, i32)>,
    /// Seeded by the clock when it is first wanted.
    random: RefCell<Option<Random>>,
    timer: Cell<SystemTime>,
}

impl Ptex {
    pub fn new(
        repertoire: Repertoire,
        generation: Generation,
        encoding: Encoding,
        creation: Zoned,
        mends: Mends,
    ) -> Self {
        Self {
            kanji: Kanji { repertoire, generation, encoding, is_mended: mends.are_on },
            mender: Mender::new(mends),
            creation,
            last_font: Cell::default(),
            last_position: Cell::default(),
            random: RefCell::default(),
            timer: Cell::new(SystemTime::UNIX_EPOCH),
        }
    }

    fn random(&self, state: &State) -> RefMut<'_, Random> {
        let seeded = || {
            state.volatile.has_used_second.set(true);
            Random::new((self.creation.timestamp().as_microsecond() % i64::from(i32::MAX)) as i32)
        };
        RefMut::map(self.random.borrow_mut(), |random| random.get_or_insert_with(seeded))
    }
}

impl Dialect for Ptex {
    fn banner(&self, _: Generation) -> String {
        version::banner(self.kanji)
    }

    fn conventions(&self) -> Conventions {
        if self.kanji.repertoire == Repertoire::Jis { Conventions::PTEX } else { Conventions::UPTEX }
    }

    fn lexicon(&self) -> Rc<dyn Lexicon> {
        Rc::new(self.kanji)
    }

    fn initialize(&self, state: &mut State) {
        settings::initialize(state);
        categories::initialize(state, self.kanji.repertoire);
        primitives::define(state, self.kanji);
    }

    fn pack(&self, packer: &mut Packer) -> Option<()> {
        packer.put_bulk(&(&self.last_font, &self.last_position, &self.random))?;
        self.mender.pack(packer)
    }

    fn unpack(&self, engine: &mut Engine, unpacker: &mut Unpacker) -> Option<()> {
        let (last_font, last_position, random) = unpacker.take()?;
        self.last_font.set(last_font);
        self.last_position.set(last_position);
        self.random.replace(random);
        self.timer.set(engine.reader.files.finder.io().now());
        self.mender.unpack(unpacker)
    }

    fn creation_date(&self, state: &State) -> String {
        state.volatile.has_used_second.set(true);
        utilities::files::pdf_date(&self.creation)
    }

    fn start_job(&self, engine: &mut Engine) -> Flow {
        self.timer.set(engine.reader.files.finder.io().now());
        engine.builder.begin_in(Direction::Yoko);
        self.mender.start_job(engine)
    }

    fn expand(&self, engine: &mut Engine, primitive: u32) -> Flow {
        execute::expand(self, engine, primitive)
    }

    fn test(&self, engine: &mut Engine, test: u8) -> Flow<bool> {
        execute::test(engine, primitives::TESTS[usize::from(test)].1)
    }

    fn execute(&self, engine: &mut Engine, primitive: u32, lexeme: Lexeme) -> Flow {
        execute::command(self, engine, primitive, lexeme)
    }

    fn assign(&self, engine: &mut Engine, primitive: u32, scope: Scope) -> Flow {
        execute::assign(self, engine, primitive, scope)
    }

    fn value(&self, engine: &mut Engine, primitive: u32) -> Flow<Value> {
        execute::value(self, engine, primitive)
    }

    fn font_of(&self, state: &State, level: &Level, primitive: u32) -> Option<FontId> {
        match primitives::numbered(primitive).1 {
            Primitive::Font(slot) => Some(settings::font_in(state, slot)),
            Primitive::LastNodeFont => Some(last_node::last_glyph(level).map_or(FontId::NULL, |glyph| glyph.font)),
            _ => None,
        }
    }

    fn relative_unit(&self, state: &State, orientation: Orientation, keyword: &str) -> Scaled {
        let jfm = state.fonts[settings::japanese_font(state, orientation)].jfm();
        let metrics = jfm.and_then(|jfm| jfm.class_metrics(0)).unwrap_or_default();
        if keyword == "zw" { metrics.width } else { metrics.height + metrics.depth }
    }

    fn select_font(&self, engine: &mut Engine, font: FontId, scope: Scope) {
        match settings::font_direction(engine.state(), font) {
            None => engine.assigner().set_font(font, scope),
            Some(JfmDirection::Yoko) => engine.assigner().set_int(int::YOKO_FONT, font.0.into(), scope),
            Some(JfmDirection::Tate) => engine.assigner().set_int(int::TATE_FONT, font.0.into(), scope),
        }
    }

    fn append_text(&self, engine: &mut Engine, first: Lexeme) -> Flow<Option<Lexeme>> {
        text::append(self, engine, first)
    }

    fn accent_glyph(&self, engine: &mut Engine, meaning: Meaning) -> Flow<Option<Option<Glyph>>> {
        Ok(match text::character(self.kanji, engine, meaning)? {
            None => None,
            Some(Character::Latin(code)) => Some(self.make_glyph(engine, code.into())?),
            Some(Character::Japanese(code, _)) => {
                let state = engine.state();
                let (font, category) =
                    (settings::japanese_font(state, engine.orientation()), state.kanji_category(code));
                let glyph = |jfm| {
                    text::japanese_glyph(
                        font,
                        jfm,
                        jfm.class_of(self.kanji.class_code(&state.fonts[font], code)),
                        code,
                        Some(category),
                    )
                };
                Some(state.fonts[font].jfm().map(glyph))
            }
        })
    }

    fn baseline_shift(&self, state: &State, orientation: Orientation, font: FontId) -> Option<Scaled> {
        Some(settings::baseline_shift(state, orientation, font))
    }

    fn kanji_skips(&self, state: &State) -> KanjiSkips {
        settings::kanji_skips(state)
    }

    fn unbox(&self, list: &mut List) {
        spacing::remove_glue(list);
    }

    fn math_char(&self, engine: &mut Engine, character: Meaning) -> Flow<Option<MathChar>> {
        let Some(Character::Japanese(code, _)) = text::character(self.kanji, engine, character)? else {
            return Ok(None);
        };
        let family = engine.state().int(IntParam::JFam) as u8;
        if settings::font_direction(engine.state(), engine.state().family_font(MathSize::Text, family)).is_none() {
            engine.reader.recover(Problem::fixed("Not two-byte family", "IGNORE."))?;
        }
        Ok(Some(MathChar { script: Script::Japanese, ..MathChar::new(family, code) }))
    }

    fn finish_hlist(&self, engine: &mut Engine, list: &mut List, kind: HListKind) -> Flow {
        if kind != HListKind::Row {
            spacing::insert_glue(engine.state(), self.kanji, list, kind == HListKind::Paragraph);
        }
        Ok(())
    }

    fn set_formula(&self, engine: &mut Engine, list: List, style: MathStyle, penalties: bool) -> Flow<List> {
        let state = engine.state();
        let baseline_shift = Some(BaselineShift {
            direction: engine.orientation().direction,
            yoko: state.dimen_at(dimen::Y_BASELINE_SHIFT),
            tate: state.dimen_at(dimen::T_BASELINE_SHIFT),
            factors: int::SHIFT_FACTORS.map(|factor| state.int_at(factor)),
        });
        let formula = Formula {
            style,
            penalties,
            skips: settings::kanji_skips(state),
            baseline_shift,
            hooks: &mut { self.kanji },
        };
        mlist_to_hlist(&mut engine.context(), list, formula)
    }

    fn definitions_for_page(&self, _: &State) -> Vec<Definition> {
        self.mender.news.take()
    }

    fn ship_whatsit(&self, engine: &mut Engine, whatsit: &Whatsit, at: Point, page: &BoxNode) -> Flow<Option<PdfMark>> {
        match whatsit {
            Whatsit::Extension { .. } => self.last_position.set(position::from_corner(engine.state(), at, page)),
            Whatsit::Special(tokens) if tokens.first().is_some_and(|first| first.code() == b'p'.into()) => {
                position::read_paper_size(engine, &engine.state().show_tokens(tokens));
            }
            _ => {}
        }
        Ok(None)
    }
}

impl MathHooks for Kanji {
    fn metric_code(&self, state: &State, font: FontId, code: u32) -> u32 {
        self.class_code(&state.fonts[font], code)
    }

    fn finish_list(&mut self, state: &State, list: &mut List) {
        spacing::insert_glue(state, *self, list, false);
    }
}
