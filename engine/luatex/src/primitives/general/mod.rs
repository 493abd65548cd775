//! LuaTeX's primitives for Lua, tokens, attributes and text.

mod commands;
mod expansions;
mod variables;

use rjtex_build::Engine;
use rjtex_model::meaning::{Expandable, ExtensionKind, Test};
use rjtex_model::{Bank, Flow, Meaning, Scope};
use rjtex_read::{Lexeme, Value};

pub(crate) use self::expansions::test;
use super::{Family, primitives};
use crate::LuaTex;
use crate::settings::int;

primitives! {
    General:
    None => {
        "directlua" DirectLua,
        "luafunction" LuaFunction,
        "" GivenLuaFunction,
        "luaescapestring" LuaEscapeString,
        "luatexrevision" Revision,
        "luatexbanner" Banner,
        "Uchar" UChar,
        "csstring" CsString,
        "begincsname" BeginCsName,
        "uniformdeviate" UniformDeviate,
        "normaldeviate" NormalDeviate,
    }
    Some(ExtensionKind::Command) => {
        "/" ItalicCorrection,
        "-" DiscretionaryHyphen,
        "quitvmode" QuitVMode,
        "noboundary" NoBoundary,
        "setrandomseed" SetRandomSeed,
        "loadunicodedata" LoadUnicodeData,
        "enableluatexja" EnableJapanese,
    }
    Some(ExtensionKind::Assignment) => {
        "attributedef" AttributeDef,
        "luadef" LuaDef,
    }
    Some(ExtensionKind::Variable) => {
        "attribute" Attribute,
        "" GivenAttribute,
    }
    Some(ExtensionKind::Query) => {
        "luatexversion" Version,
        "randomseed" RandomSeed,
        "fontid" FontId,
    }
}

const CONDITIONALS: [&str; 3] = ["ifabsnum", "ifabsdim", "ifprimitive"];

impl Family for General {
    fn of_the_core() -> Vec<(String, Meaning)> {
        let test = |test| Meaning::Expandable(Expandable::If(test));
        let conditionals = (0..).zip(CONDITIONALS).map(|(number, name)| (name, test(Test::Extension(number))));
        let others = [
            ("expanded", Meaning::Expandable(Expandable::Expanded)),
            ("primitive", Meaning::Expandable(Expandable::Primitive)),
            ("ifincsname", test(Test::InCsName)),
            ("outputmode", Meaning::Variable(Bank::Int, int::OUTPUT_MODE)),
            ("suppressfontnotfounderror", Meaning::Variable(Bank::Int, int::SUPPRESS_FONT_NOT_FOUND)),
        ];
        conditionals.chain(others).map(|(name, meaning)| (name.into(), meaning)).collect()
    }

    fn expand(self, dialect: &LuaTex, engine: &mut Engine, operand: u32) -> Flow {
        expansions::expand(dialect, engine, self, operand)
    }

    fn execute(self, dialect: &LuaTex, engine: &mut Engine, _: u32, lexeme: Lexeme) -> Flow {
        commands::execute(dialect, engine, self, lexeme)
    }

    fn assign(self, _: &LuaTex, engine: &mut Engine, operand: u32, scope: Scope) -> Flow {
        variables::assign(&mut engine.scan(), self, operand, scope)
    }

    fn value(self, dialect: &LuaTex, engine: &mut Engine, operand: u32) -> Flow<Value> {
        variables::value(dialect, &mut engine.scan(), self, operand)
    }
}
