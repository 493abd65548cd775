//! The expandable primitives that turn numbers into characters, or into other numbers.

use rjtex_build::Engine;
use rjtex_model::{Category, Charset, Flow, Problem, Token};
use rjtex_read::Lexicon;

use crate::jis;
use crate::kanji::{Kanji, Repertoire};
use crate::primitives::Numbering;
use crate::settings::KANSUJI;

/// What the conversions give for a code that has no counterpart.
const NONE: i32 = -1;

pub(crate) fn kansuji(engine: &mut Engine) -> Flow<Vec<Token>> {
    let digits = u32::try_from(engine.scan().int()?).map(|number| number.to_string()).unwrap_or_default();
    let state = &engine.state;
    Ok(digits
        .bytes()
        .map(|digit| state.kanji_token(state.code(KANSUJI, (digit - b'0').into()).cast_unsigned()))
        .collect())
}

pub(crate) fn from_cell(kanji: Kanji, numbering: Numbering, number: i32) -> i32 {
    let cell = match numbering {
        Numbering::Jis => jis::cell(number),
        Numbering::Euc => jis::from_euc(number),
        Numbering::ShiftJis => jis::from_shift_jis(number),
        Numbering::Kuten => jis::from_kuten(number),
    };
    cell.and_then(|cell| kanji.code_of_cell(cell)).map_or(NONE, |code| kanji.kanji_number(code).cast_signed())
}

pub(crate) fn from_unicode(kanji: Kanji, number: i32) -> i32 {
    match kanji.repertoire {
        Repertoire::Jis => jis::from_unicode(number.cast_unsigned()).map_or(NONE, |cell| jis::to_euc(cell).into()),
        Repertoire::Unicode => number,
    }
}

pub(crate) fn to_unicode(kanji: Kanji, number: i32) -> i32 {
    match kanji.repertoire {
        Repertoire::Jis => jis::from_euc(number).and_then(jis::to_unicode).map_or(NONE, u32::cast_signed),
        Repertoire::Unicode => {
            kanji.kanji_of_number(number).map_or(number, |code| kanji.metric_code(code).cast_signed())
        }
    }
}

pub(crate) fn uchar(kanji: Kanji, engine: &mut Engine) -> Flow<Token> {
    let number = engine.scan().char_or_kanji_code()?;
    Ok(match kanji.kanji_of_number(number.cast_signed()).filter(|_| number > 255) {
        Some(code) => engine.state.kanji_token(code),
        None => Charset::plain_token(number),
    })
}

pub(crate) fn ucharcat(kanji: Kanji, engine: &mut Engine) -> Flow<Token> {
    let (number, wanted) = (engine.scan().char_or_kanji_code()?, engine.scan().int()?);
    let as_kanji = kanji.kanji_of_number(number.cast_signed()).filter(|_| number > 127);
    let last_kanji_category = if kanji.repertoire == Repertoire::Jis { 18 } else { 19 };
    let is_allowed = match wanted {
        1..=4 | 6..=8 | 10..=13 => number < 256,
        _ => as_kanji.is_some() && (16..=last_kanji_category).contains(&wanted),
    };
    let mut category = Category::from_code(wanted);
    if !is_allowed {
        category = if number < 256 { Category::Other } else { Category::OtherKanji };
        let of_kanji = as_kanji.map(|_| format!("16..{last_kanji_category}"));
        let ranges: Vec<_> =
            (number < 256).then(|| "1..4, 6..8, 10..13".to_owned()).into_iter().chain(of_kanji).collect();
        engine.recover(Problem::new(
            format!("Invalid code ({wanted}), should be in the ranges {}", ranges.join(", ")),
            format!("I'm going to use {} instead of that illegal code value.", category as i32),
        ))?;
    }
    let state = &mut engine.state;
    Ok(match (category, as_kanji) {
        (Category::Active, _) => Token::named(state.names.active(state.charset().char_of(number))),
        (_, Some(code)) if category.is_kanji() => Token::character(category, code),
        _ => Token::character(category, number),
    })
}
