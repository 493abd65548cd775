//! The primitives that the main loop carries out.

use rjtex_arith::Random;
use rjtex_build::{Engine, paragraphs};
use rjtex_model::node::{MathCode, Whatsit};
use rjtex_model::{Category, CodeTable, Flow, Node, State};
use rjtex_read::Lexeme;

use super::General;
use crate::LuaTex;
use crate::primitives::{Family, Japanese, Table, unknown};
use crate::settings::int;

pub(super) fn execute(dialect: &LuaTex, engine: &mut Engine, primitive: General, lexeme: Lexeme) -> Flow {
    use General::*;
    let mode = engine.mode();
    match primitive {
        QuitVMode | NoBoundary | DiscretionaryHyphen if mode.is_vertical() => {
            engine.put_back(lexeme.token);
            paragraphs::begin(engine, true)?;
        }
        NoBoundary if mode.is_horizontal() => {
            engine.append(Node::whatsit(Whatsit::Extension { primitive: primitive.number(0), value: 0, tokens: None }));
        }
        ItalicCorrection if mode.is_horizontal() => dialect.append_italic_correction(engine),
        QuitVMode | NoBoundary | ItalicCorrection => {}
        DiscretionaryHyphen => dialect.append_discretionary_hyphen(engine),
        SetRandomSeed => _ = dialect.random.replace(Some(Random::new(engine.scan().int()?))),
        LoadUnicodeData => load_unicode_data(&mut engine.state),
        EnableJapanese => {
            Japanese::define(&mut engine.state);
            engine.state.overwrite_int(int::HAS_JAPANESE, 1);
            crate::direction::begin(engine);
        }
        _ => return unknown(engine),
    }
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
