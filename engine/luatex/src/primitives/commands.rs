//! The primitives that the main loop carries out.

use rjtex_arith::Random;
use rjtex_build::{Engine, paragraphs};
use rjtex_model::node::{Atom, AtomKind, Field, MathChar, MathCode, MathItem, Whatsit};
use rjtex_model::{Category, CodeTable, Flow, GlueParam, GroupKind, NameId, Node, Scope, State, Token};
use rjtex_read::{Lexeme, Mode};

use super::{Primitive, decode, unknown};
use crate::arguments::{argument, with_tokens};
use crate::list::Marker;
use crate::parameters::Traces;
use crate::settings::{Settings, int, table};
use crate::{LuaTex, parameters};

pub(crate) fn execute(dialect: &LuaTex, engine: &mut Engine, number: u32, lexeme: Lexeme) -> Flow {
    use Primitive::*;
    let (primitive, _) = decode(engine, number)?;
    let (owner, mode) = (lexeme.token.name().unwrap_or(NameId::FROZEN_RELAX), engine.mode());
    match primitive {
        ItalicCorrection | InhibitGlue | DisinhibitGlue | FakeBoxEdge | FakeParagraphStart | InsertKanjiSkip
        | InsertXKanjiSkip
            if !mode.is_horizontal() => {}
        QuitVMode | NoBoundary | DiscretionaryHyphen | JapaneseChar | LatinChar if mode.is_vertical() => {
            engine.put_back(lexeme.token);
            paragraphs::begin(engine, true)?;
        }
        NoBoundary if mode.is_horizontal() => {
            engine.append(Node::whatsit(Whatsit::Extension { primitive: number, value: 0, tokens: None }));
        }
        QuitVMode | NoBoundary => {}
        ItalicCorrection => dialect.append_italic_correction(engine),
        DiscretionaryHyphen => dialect.append_discretionary_hyphen(engine),
        InhibitGlue => engine.append(Marker::InhibitGlue.node()),
        DisinhibitGlue => engine.append(Marker::AllowGlue.node()),
        FakeBoxEdge => engine.append(Marker::BoxEdge.node()),
        FakeParagraphStart => engine.append(Marker::ParagraphStart.node()),
        InsertKanjiSkip => dialect.append_skip(engine, GlueParam::KanjiSkip)?,
        InsertXKanjiSkip => dialect.append_skip(engine, GlueParam::XKanjiSkip)?,
        JapaneseChar | LatinChar => append_char(dialect, engine, primitive == JapaneseChar)?,
        SetRandomSeed => _ = dialect.random.replace(Some(Random::new(engine.scan().int()?))),
        LoadUnicodeData => load_unicode_data(&mut engine.state),
        SetKanjiSkip | SetXKanjiSkip => {
            let (scanner, is_x) = (&mut engine.scan(), primitive == SetXKanjiSkip);
            let scope = parameters::scope(scanner, false);
            parameters::set_skip(scanner, if is_x { GlueParam::XKanjiSkip } else { GlueParam::KanjiSkip }, scope)?;
            mark_assignment(engine);
        }
        SetMathLetter | UnsetMathLetter => {
            let scanner = &mut engine.scan();
            let code =
                argument(scanner, owner).and_then(|code| with_tokens(scanner, &code, |scanner| scanner.char_code()))?;
            scanner.state.initialize_code(table::MATH_LETTER, code, (primitive == SetMathLetter).into());
        }
        _ => declare(dialect, engine, primitive, owner)?,
    }
    Ok(())
}

/// The commands after which spaces are ignored.
fn declare(dialect: &LuaTex, engine: &mut Engine, primitive: Primitive, owner: NameId) -> Flow {
    let (scanner, mut traces) = (&mut engine.scan(), Traces::default());
    match primitive {
        Primitive::SetParameter | Primitive::GlobalSetParameter => {
            let scope = parameters::scope(scanner, primitive == Primitive::GlobalSetParameter);
            traces = dialect.set_parameters(scanner, owner, scope)?;
        }
        Primitive::DefineCharRange => parameters::define_range(scanner, owner)?,
        Primitive::DeclareAlternateFont => dialect.declare_alternates(scanner, owner)?,
        Primitive::ClearAlternateFont => dialect.clear_alternates(scanner, owner)?,
        _ => return unknown(scanner),
    }
    if traces.whatsit {
        mark_assignment(engine);
    }
    let next = engine.scan().non_blank()?;
    engine.put_back(next.token);
    if traces.space {
        engine.put_back(Token::SPACE);
    }
    Ok(())
}

/// LuaTeX-ja leaves a whatsit in a box for the first such assignment of each group.
fn mark_assignment(engine: &mut Engine) {
    let depth = engine.state.groups().len() as i32;
    if depth > engine.state.int_at(int::SETTING_DEPTH) {
        engine.set_int(int::SETTING_DEPTH, depth, Scope::Local);
        if engine.mode() == Mode::RestrictedHorizontal && engine.state.group_kind() != GroupKind::Discretionary {
            engine.append(Marker::Assignment.node());
        }
    }
}

/// `\ltjjachar` and `\ltjalchar`.
fn append_char(dialect: &LuaTex, engine: &mut Engine, is_japanese: bool) -> Flow {
    let code = engine.scan().char_code()?;
    if engine.mode().is_horizontal() {
        rjtex_build::text::adjust_space_factor(engine, code);
        return dialect.append_codes(engine, &[code], Some(is_japanese));
    }
    let settings = Settings { forced_japanese: Some(is_japanese), ..Settings::current(&engine.state) };
    let attributes = dialect.settings.borrow_mut().number(&settings);
    let character = MathChar { attributes, ..MathChar::new(engine.state.math_code(code).family(), code) };
    engine.append(MathItem::Atom(Atom::new(AtomKind::Ord, Field::Char(character))));
    Ok(())
}

/// Gives Unicode characters the codes that they have in LuaTeX's formats.
fn load_unicode_data(state: &mut State) {
    for codes in rjtex_formats::unicode_codes() {
        let code = codes.code_point;
        if codes.is_letter {
            state.initialize_code(CodeTable::Category, code, Category::Letter as i32);
        }
        if codes.is_math_letter {
            state.initialize_code(
                CodeTable::Math,
                code,
                MathCode::new(MathCode::VARIABLE_FAMILY, 1, code).0.cast_signed(),
            );
        }
        state.initialize_code(CodeTable::Lowercase, code, codes.lccode.cast_signed());
        state.initialize_code(CodeTable::Uppercase, code, codes.uccode.cast_signed());
        state.initialize_code(CodeTable::SpaceFactor, code, codes.sfcode.into());
    }
}
