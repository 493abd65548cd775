//! From the characters of a line to tokens (§343).

use rjtex_model::charset::char_of_byte;
use rjtex_model::{Category, Charset, Flow, NameId, Problem, State, Token};

use crate::reader::Reader;
use crate::sources::{self, Source};

/// A dialect's way of reading characters.
pub trait Lexicon {
    /// Appends the characters of a line of input. Returns false if the bytes are not valid text.
    fn decode(&self, state: &State, bytes: &[u8], line: &mut Vec<char>) -> bool {
        if state.charset() != Charset::Unicode {
            line.extend(bytes.iter().copied().map(char_of_byte));
            return true;
        }
        let text = String::from_utf8_lossy(bytes);
        line.extend(text.chars());
        matches!(text, std::borrow::Cow::Borrowed(_))
    }

    /// Edits a line of a file before `\endlinechar` is added, as LuaTeX's `process_input_buffer` does.
    fn prepare(&self, _state: &State, _line: &mut Vec<char>) {}

    /// The token for a character that has no code in the dialect's charset.
    fn kanji_token(&self, _state: &State, character: char) -> Token {
        Token::character(Category::OtherKanji, character.into())
    }

    /// The number that a backquote gives for such a character.
    fn kanji_number(&self, character: char) -> u32 {
        character.into()
    }
}

/// Reads bytes, or UTF-8 if the charset is Unicode.
pub struct PlainLexicon;

impl Lexicon for PlainLexicon {}

/// What a space or the end of the line means at this point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineState {
    NewLine,
    MidLine,
    SkippingBlanks,
}

/// The next token from the top source, or `None` if the caller should look at the input stack again.
pub(crate) fn next_token(reader: &mut Reader) -> Flow<Option<Token>> {
    let (source, state) = (&mut reader.input.source, &mut reader.world.state);
    while let Some(&first) = source.line.get(source.position) {
        source.position += 1;
        let (mut character, (mut category, mut code)) = (first, classify(state, &*reader.lexicon, first));
        while category == Category::Superscript
            && let Some((escaped, length)) = caret_notation(state.charset(), character, &source.line[source.position..])
        {
            source.position += length;
            character = escaped;
            (category, code) = classify(state, &*reader.lexicon, escaped);
        }
        let before = std::mem::replace(&mut source.state, LineState::MidLine);
        match (category, before) {
            (Category::Escape, _) => return Ok(Some(Token::named(control_sequence(source, state, &*reader.lexicon)))),
            (Category::Active, _) => return Ok(Some(Token::named(state.names.active(character)))),
            (Category::Space, LineState::MidLine) => {
                source.state = LineState::SkippingBlanks;
                return Ok(Some(Token::SPACE));
            }
            (Category::Space | Category::Ignored, _) => source.state = before,
            (Category::EndOfLine | Category::Comment, _) => {
                source.position = source.line.len();
                match (category, before) {
                    (Category::EndOfLine, LineState::MidLine) => return Ok(Some(Token::SPACE)),
                    (Category::EndOfLine, LineState::NewLine) => return Ok(Some(Token::PAR)),
                    _ => {}
                }
            }
            (Category::Invalid, _) => {
                source.state = before;
                return reader.recover_in_place(INVALID_CHARACTER).map(|()| None);
            }
            _ => return Ok(Some(Token::character(category, code))),
        }
    }
    sources::next_line(reader)
}

const INVALID_CHARACTER: Problem = Problem::fixed(
    "Text line contains an invalid character",
    "A funny symbol that I can't read has just been input.\nContinue, and I'll forget that it ever happened.",
);

#[inline(always)]
fn classify(state: &State, lexicon: &dyn Lexicon, character: char) -> (Category, u32) {
    match state.charset().code_of(character) {
        Some(code) => (state.category(code), code),
        None => lexicon.kanji_token(state, character).parts().unwrap_or((Category::Invalid, 0)),
    }
}

/// Reads `^^M`, `^^4d` and, in Unicode, `^^^^004d` and `^^^^^^00004d`, of which one `caret` has been passed.
/// Returns the character and how much of `rest` it took.
fn caret_notation(charset: Charset, caret: char, rest: &[char]) -> Option<(char, usize)> {
    let carets = 1 + rest.iter().take(5).take_while(|&&next| next == caret).count();
    let hexadecimal = |width: usize| {
        let digits = rest.get(width - 1..2 * width - 1).filter(|_| carets >= width)?;
        let code = digits.iter().try_fold(0, |code, digit| {
            digit.to_digit(16).filter(|_| !digit.is_ascii_uppercase()).map(|digit| 16 * code + digit)
        })?;
        Some((charset.char_of(code), 2 * width - 1))
    };
    let widths: &[usize] = if charset == Charset::Unicode { &[6, 4, 2] } else { &[2] };
    widths.iter().find_map(|&width| hexadecimal(width)).or_else(|| {
        let &next = rest.get(1).filter(|next| carets >= 2 && next.is_ascii())?;
        Some((char::from(next as u8 ^ 0x40), 2))
    })
}

/// Reads the name after an escape character. `^^` notation in it is replaced in the line itself (§354).
fn control_sequence(source: &mut Source, state: &mut State, lexicon: &dyn Lexicon) -> NameId {
    let start = source.position;
    let mut end = start;
    let mut last = Category::Invalid;
    while let Some(&character) = source.line.get(end) {
        last = classify(state, lexicon, character).0;
        if matches!(last, Category::Letter | Category::Kanji | Category::Kana | Category::Hangul) {
            end += 1;
        } else if last == Category::Superscript
            && let Some((escaped, length)) = caret_notation(state.charset(), character, &source.line[end + 1..])
        {
            source.line.splice(end..=end + length, [escaped]);
        } else {
            break;
        }
    }
    if end > start || last == Category::Space {
        source.state = LineState::SkippingBlanks;
    }
    source.position = end.max(start + 1).min(source.line.len());
    match source.line[start..source.position] {
        [] => NameId::EMPTY,
        [only] => state.names.single(only),
        ref word => {
            source.spelling.clear();
            source.spelling.extend(word);
            state.names.intern(&source.spelling)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_caret(charset: Charset, rest: &str) -> Option<(char, usize)> {
        caret_notation(charset, '^', &rest.chars().collect::<Vec<_>>())
    }

    #[test]
    fn carets_escape_characters() {
        assert_eq!(after_caret(Charset::Bytes, "^Mx"), Some(('\r', 2)));
        assert_eq!(after_caret(Charset::Bytes, "^4dx"), Some(('M', 3)));
        assert_eq!(after_caret(Charset::Bytes, "^4D"), Some(('t', 2)));
        assert_eq!(after_caret(Charset::Bytes, "^^^3042"), Some(('\x1E', 2)));
        assert_eq!(after_caret(Charset::Unicode, "^^^3042"), Some(('あ', 7)));
        assert_eq!(after_caret(Charset::Unicode, "^^^^^020b9f"), Some(('𠮟', 11)));
        assert_eq!(after_caret(Charset::Unicode, "^"), None);
        assert_eq!(after_caret(Charset::Unicode, "2^"), None);
    }
}
