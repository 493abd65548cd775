//! The dialect's primitives: their names, and which module carries each of them out.

mod commands;
mod expansions;
mod variables;

use rjtex_model::meaning::{Expandable, ExtensionKind, Test};
use rjtex_model::{Bank, Flow, Meaning, NameId, State};
use rjtex_read::Reader;

pub(crate) use self::commands::execute;
pub(crate) use self::expansions::{expand, test};
pub(crate) use self::variables::{assign, value};
use crate::settings::{dimen, int};

/// Declares the primitives, grouped by the kind of meaning that they have.
macro_rules! primitives {
    ($($kind:expr => { $($name:literal $variant:ident,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Primitive { $($($variant,)*)* }

        const PRIMITIVES: &[(Primitive, &str, Option<ExtensionKind>)] = &[$($((Primitive::$variant, $name, $kind),)*)*];
    };
}

primitives! {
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
        "pdfvariable" PdfVariable,
        "ltjgetparameter" GetParameter,
        "kuten" Kuten,
        "jis" Jis,
        "euc" Euc,
        "sjis" ShiftJis,
        "ucs" Ucs,
        "kansuji" Kansuji,
    }
    Some(ExtensionKind::Command) => {
        "/" ItalicCorrection,
        "-" DiscretionaryHyphen,
        "quitvmode" QuitVMode,
        "noboundary" NoBoundary,
        "setrandomseed" SetRandomSeed,
        "loadunicodedata" LoadUnicodeData,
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
        "attributedef" AttributeDef,
        "luadef" LuaDef,
        "Umathcode" UMathCode,
        "Umathchardef" UMathCharDef,
    }
    Some(ExtensionKind::Variable) => {
        "attribute" Attribute,
        "" GivenAttribute,
        "mathcode" MathCode,
        "Umathcodenum" UMathCodeNum,
    }
    Some(ExtensionKind::Query) => {
        "luatexversion" Version,
        "randomseed" RandomSeed,
        "fontid" FontId,
        "zw" Zw,
        "zh" Zh,
    }
}

const CONDITIONALS: [&str; 3] = ["ifabsnum", "ifabsdim", "ifprimitive"];

/// The number of a meaning has the primitive in its low byte, and above that the operand of one without a name.
const OPERAND_SHIFT: u32 = 8;

impl Primitive {
    fn meaning(self, operand: u32) -> Meaning {
        let number = operand << OPERAND_SHIFT | self as u32;
        PRIMITIVES[self as usize]
            .2
            .map_or(Meaning::ExpandableExtension(number), |kind| Meaning::Extension(kind, number))
    }

    pub fn decode(number: u32) -> Option<(Self, u32)> {
        Some((PRIMITIVES.get(usize::from(number as u8))?.0, number >> OPERAND_SHIFT))
    }

    /// Its control sequence, for the messages about its arguments.
    fn name(self, reader: &mut Reader) -> NameId {
        reader.state.names.intern(PRIMITIVES[self as usize].1)
    }
}

fn decode(reader: &mut Reader, number: u32) -> Flow<(Primitive, u32)> {
    Primitive::decode(number).map_or_else(|| unknown(reader), Ok)
}

fn unknown<T>(reader: &mut Reader) -> Flow<T> {
    reader.fail("This format has a primitive that the luatex dialect lacks")
}

pub(crate) fn define(state: &mut State) {
    for &(primitive, name, _) in PRIMITIVES.iter().filter(|(_, name, _)| !name.is_empty()) {
        state.define_primitive(name, primitive.meaning(0));
    }
    let test = |test| Meaning::Expandable(Expandable::If(test));
    for (number, name) in (0..).zip(CONDITIONALS) {
        state.define_primitive(name, test(Test::Extension(number)));
    }
    for (name, meaning) in [
        ("expanded", Meaning::Expandable(Expandable::Expanded)),
        ("primitive", Meaning::Expandable(Expandable::Primitive)),
        ("ifincsname", test(Test::InCsName)),
        ("outputmode", Meaning::Variable(Bank::Int, int::OUTPUT_MODE)),
        ("suppressfontnotfounderror", Meaning::Variable(Bank::Int, int::SUPPRESS_FONT_NOT_FOUND)),
        ("pagewidth", Meaning::Variable(Bank::Dimen, dimen::PAGE_WIDTH)),
        ("pageheight", Meaning::Variable(Bank::Dimen, dimen::PAGE_HEIGHT)),
        ("pdfvariable horigin", Meaning::Variable(Bank::Dimen, dimen::HORIZONTAL_ORIGIN)),
        ("pdfvariable vorigin", Meaning::Variable(Bank::Dimen, dimen::VERTICAL_ORIGIN)),
        ("jfam", Meaning::Variable(Bank::Int, int::JAPANESE_FAMILY)),
        ("ltjlineendcomment", Meaning::Variable(Bank::Int, int::LINE_END_COMMENT)),
        ("ltj@curjfnt", Meaning::Variable(Bank::Int, int::JAPANESE_FONT)),
    ] {
        state.define_primitive(name, meaning);
    }
}
