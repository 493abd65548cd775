//! The expandable primitives and the conditionals.

use rjtex_build::Engine;
use rjtex_model::meaning::Test;
use rjtex_model::names::Spelling;
use rjtex_model::{Flow, Meaning, Token};
use rjtex_read::Scanner;

use super::General;
use crate::primitives::{Table, unknown};
use crate::{BANNER, LuaTex, REVISION};

pub(super) fn expand(dialect: &LuaTex, engine: &mut Engine, primitive: General, operand: u32) -> Flow {
    let (owner, scanner) = (primitive.name(engine), &mut engine.scan());
    let text = match primitive {
        General::DirectLua => return scanner.string(owner).and_then(|source| dialect.run_lua(scanner, &source)),
        General::LuaFunction => return scanner.int().and_then(|number| dialect.call_lua_function(scanner, number)),
        General::GivenLuaFunction => return dialect.call_lua_function(scanner, operand.cast_signed()),
        General::BeginCsName => return begin_cs_name(scanner),
        General::LuaEscapeString => escape_for_lua(&scanner.string(owner)?),
        General::UniformDeviate => {
            scanner.int().map(|bound| dialect.random(&scanner.state).uniform(bound))?.to_string()
        }
        General::NormalDeviate => dialect.random(&scanner.state).normal().to_string(),
        General::Revision => REVISION.into(),
        General::Banner => BANNER.into(),
        General::UChar => scanner.char_code().map(|code| scanner.state.charset().char_of(code))?.into(),
        General::CsString => cs_string(scanner)?,
        _ => return unknown(scanner),
    };
    scanner.push_text(&text)
}

fn escape_for_lua(text: &str) -> String {
    let escapes = [('\\', "\\\\"), ('"', "\\\""), ('\'', "\\'"), ('\n', "\\n"), ('\r', "\\r")];
    escapes.iter().fold(text.to_owned(), |text, &(character, escape)| text.replace(character, escape))
}

/// As `\string`, without the escape character.
fn cs_string(scanner: &mut Scanner) -> Flow<String> {
    let token = scanner.next_unchecked()?.token;
    Ok(match token.name().map(|name| scanner.state.names.spelling(name)) {
        Some(Spelling::Escaped(name)) => name.into(),
        _ => scanner.state.show_token(token),
    })
}

/// As `\csname`, but an undefined name gives nothing and stays undefined.
fn begin_cs_name(scanner: &mut Scanner) -> Flow {
    if let Some(name) = scanner.existing_cs_name()?.filter(|&name| scanner.state.meaning(name) != Meaning::Undefined) {
        scanner.put_back(Token::named(name));
    }
    Ok(())
}

/// In the order of [`super::CONDITIONALS`].
pub(crate) fn test(scanner: &mut Scanner, number: u8) -> Flow<bool> {
    match number {
        0 => scanner.compare(Test::Extension(number), |scanner| Ok(scanner.int()?.unsigned_abs())),
        1 => scanner.compare(Test::Extension(number), |scanner| Ok(scanner.dimen()?.0.unsigned_abs())),
        _ => {
            let (lexeme, state) = (scanner.next_unchecked()?, &scanner.state);
            let spelling = lexeme.token.name().map(|name| state.names.spelling(name));
            Ok(matches!(spelling, Some(Spelling::Escaped(name)) if state.primitive_name(lexeme.meaning) == Some(name)))
        }
    }
}
