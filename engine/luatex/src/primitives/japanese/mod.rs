//! The commands of LuaTeX-ja's core, which are primitives here.

mod commands;

use rjtex_build::Engine;
use rjtex_model::meaning::ExtensionKind;
use rjtex_model::{Bank, Flow, Meaning, Scaled, Scope};
use rjtex_read::{Lexeme, Value};

use super::{Family, Table, primitives, unknown};
use crate::settings::{Settings, int};
use crate::{LuaTex, codes, parameters};

primitives! {
    Japanese:
    None => {
        "ltjgetparameter" GetParameter,
        "kuten" Kuten,
        "jis" Jis,
        "euc" Euc,
        "sjis" ShiftJis,
        "ucs" Ucs,
        "kansuji" Kansuji,
    }
    Some(ExtensionKind::Command) => {
        "inhibitglue" InhibitGlue,
        "disinhibitglue" DisinhibitGlue,
        "ltjfakeboxbdd" FakeBoxEdge,
        "ltjfakeparbegin" FakeParagraphStart,
        "insertkanjiskip" InsertKanjiSkip,
        "insertxkanjiskip" InsertXKanjiSkip,
        "ltjjachar" JapaneseChar,
        "ltjalchar" LatinChar,
        "ltjsetparameter" SetParameter,
        "ltjglobalsetparameter" GlobalSetParameter,
        "ltjsetkanjiskip" SetKanjiSkip,
        "ltjsetxkanjiskip" SetXKanjiSkip,
        "ltjdefcharrange" DefineCharRange,
        "ltjsetmathletter" SetMathLetter,
        "ltjunsetmathletter" UnsetMathLetter,
        "ltjdeclarealtfont" DeclareAlternateFont,
        "ltjclearaltfont" ClearAlternateFont,
    }
    Some(ExtensionKind::Assignment) => {
        "jfont" JapaneseFont,
        "globaljfont" GlobalJapaneseFont,
    }
    Some(ExtensionKind::Query) => {
        "zw" Zw,
        "zh" Zh,
    }
}

impl Family for Japanese {
    fn of_the_core() -> Vec<(String, Meaning)> {
        [
            ("jfam", int::JAPANESE_FAMILY),
            ("ltjlineendcomment", int::LINE_END_COMMENT),
            ("ltj@curjfnt", int::JAPANESE_FONT),
        ]
        .map(|(name, slot)| (name.into(), Meaning::Variable(Bank::Int, slot)))
        .into()
    }

    fn expand(self, _: &LuaTex, engine: &mut Engine, _: u32) -> Flow {
        let (owner, scanner) = (self.name(engine), &mut engine.scan());
        let text = match self {
            Self::GetParameter => parameters::get_parameter(scanner, owner)?,
            Self::Kuten => codes::from_kuten(scanner.int()?).to_string(),
            Self::Jis => codes::from_jis(scanner.int()?).to_string(),
            Self::Euc => codes::from_euc(scanner.int()?).to_string(),
            Self::ShiftJis => codes::from_shift_jis(scanner.int()?).to_string(),
            Self::Ucs => scanner.int()?.to_string(),
            Self::Kansuji => parameters::kansuji(scanner)?,
            _ => return unknown(scanner),
        };
        scanner.push_text(&text)
    }

    fn execute(self, dialect: &LuaTex, engine: &mut Engine, _: u32, lexeme: Lexeme) -> Flow {
        commands::execute(dialect, engine, self, lexeme)
    }

    fn assign(self, dialect: &LuaTex, engine: &mut Engine, _: u32, scope: Scope) -> Flow {
        let owner = self.name(engine);
        dialect.define_japanese_font(
            engine,
            owner,
            if self == Self::GlobalJapaneseFont { Scope::Global } else { scope },
        )
    }

    /// LuaTeX-ja's `\zh` gives the JFM's zw too, and documents are laid out by that.
    fn value(self, dialect: &LuaTex, engine: &mut Engine, _: u32) -> Flow<Value> {
        let fonts = dialect.fonts.borrow();
        Ok(Value::Dimen(fonts.get(Settings::current(&engine.state).font).map_or(Scaled::ZERO, |font| font.zw)))
    }
}
