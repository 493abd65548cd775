//! The kana that head the groups of a Japanese index.

use unicode_normalization::UnicodeNormalization;

use crate::Task;
use crate::style::Style;

const TO_KATAKANA: u32 = 'ア' as u32 - 'あ' as u32;
const SYLLABARY: &str =
    "あいうえおかきくけこさしすせそたちつてとなにぬねのはひふへほまみむめもやゆよらりるれろわゐゑをん";
const ROWS: &str = "あかさたなはまやらわ";

/// In their order.
pub(super) fn headings(task: &Task, style: &Style) -> Vec<char> {
    let letter_head = style.values.number("letter_head", 1);
    let kana = if task.switches.groups_by_row || !(0..=2).contains(&letter_head) { ROWS } else { SYLLABARY };
    let shift = if letter_head == 2 { 0 } else { TO_KATAKANA };
    kana.chars().filter_map(|kana| char::from_u32(u32::from(kana) + shift)).collect()
}

/// The large, unvoiced hiragana that a kana is a form of.
pub(super) fn plain(kana: char) -> Option<char> {
    let hiragana = match kana.nfkd().next()? {
        small @ 'ㇰ'..='ㇿ' => "くしすとぬはひふへほむらりるれろ".chars().nth(small as usize - 'ㇰ' as usize)?,
        katakana @ 'ァ'..='ヶ' => char::from_u32(u32::from(katakana) - TO_KATAKANA)?,
        hiragana @ 'ぁ'..='ゖ' => hiragana,
        _ => return None,
    };
    match hiragana {
        'ゕ' => Some('か'),
        'ゖ' => Some('け'),
        _ => char::from_u32(u32::from(hiragana) + u32::from("ぁぃぅぇぉっゃゅょゎ".contains(hiragana))),
    }
}

/// What a mark of length stands for after a plain kana.
pub(super) fn vowel(kana: char) -> Option<char> {
    let columns = [
        "あかさたなはまやらわ",
        "いきしちにひみりゐ",
        "うくすつぬふむゆる",
        "えけせてねへめれゑ",
        "おこそとのほもよろ",
        "ん",
    ];
    columns.iter().find(|column| column.contains(kana))?.chars().next()
}
