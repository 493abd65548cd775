//! The syntax of specials: words, numbers, lengths, and PDF objects in which `@name` stands for another object.

use lopdf::{Dictionary, Object, StringFormat};

use super::objects::TEXT_KEYS;
use super::text::{Byte, decode_mixed};
use super::{Outcome, Refusal};
use crate::document::text_string;

/// Gives the object for `@name`.
pub(super) type Names<'a> = dyn FnMut(&[u8]) -> Object + 'a;

const DEEPEST_OBJECT: u8 = 64;

/// Every method skips the white space before what it reads.
#[derive(Clone)]
pub(super) struct Scanner<'a> {
    rest: &'a [u8],
    magnification: f64,
    /// Whether strings are in Shift_JIS, where a character's second byte can look like a backslash.
    pub is_shift_jis: bool,
    /// Whether UTF-8 in the strings that people read is made Unicode text.
    pub mends_text: bool,
    /// Whether `12 0 R` is a reference, to the object named `12`.
    has_references: bool,
    /// Whether this is a `pdfmark`, in which `{name}` stands for another object.
    is_in_mark: bool,
}

/// What hyperref has PostScript do to the operands of a mark. Each is done elsewhere, or need not be.
const MARK_OPERATORS: [&str; 4] = ["cvn", "BorderArrayPatch", "H.V", "H.B"];

/// Whether a byte may be part of a name.
pub(super) fn is_regular(byte: u8) -> bool {
    !byte.is_ascii_whitespace() && !b"()<>[]{}/%\0".contains(&byte)
}

fn hex_digit(byte: u8) -> Option<u8> {
    char::from(byte).to_digit(16).map(|digit| digit as u8)
}

/// An object in PDF's own syntax, and the text after it. `numbered` gives the object for a reference.
pub(crate) fn parse_object<'a>(
    text: &'a [u8],
    mends_text: bool,
    numbered: &mut dyn FnMut(u32) -> Object,
) -> Option<(Object, &'a [u8])> {
    let mut scanner = Scanner { has_references: true, mends_text, ..Scanner::new(text, 1.0) };
    let mut names = |name: &[u8]| String::from_utf8_lossy(name).parse().map_or(Object::Null, &mut *numbered);
    Some((scanner.object(&mut names).ok()?, scanner.rest))
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8], magnification: f64) -> Self {
        Self {
            rest: text,
            magnification,
            is_shift_jis: false,
            mends_text: false,
            has_references: false,
            is_in_mark: false,
        }
    }

    pub fn rest(&mut self) -> &'a [u8] {
        self.rest = self.rest.trim_ascii_start();
        self.rest
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.rest().strip_prefix(text.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    /// Does not skip white space.
    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(self.rest.iter().take_while(|&&byte| belongs(byte)).count());
        self.rest = rest;
        taken
    }

    /// Letters; empty if there are none.
    pub fn word(&mut self) -> &'a str {
        self.rest();
        str::from_utf8(self.take_while(|byte| byte.is_ascii_alphabetic())).unwrap_or_default()
    }

    /// All up to the next white space, or all between quotation marks.
    pub fn token(&mut self) -> &'a [u8] {
        let Some(quote) = ["\"", "'"].into_iter().find(|quote| self.eat(quote)) else {
            return self.take_while(|byte| !byte.is_ascii_whitespace());
        };
        let token = self.take_while(|byte| byte != quote.as_bytes()[0]);
        self.eat(quote);
        token
    }

    /// The name after `@`, if that comes next.
    pub fn label(&mut self) -> Option<&'a [u8]> {
        self.eat("@").then(|| self.take_while(is_regular))
    }

    /// The number in a reference, if that comes next.
    fn reference(&mut self) -> Option<&'a [u8]> {
        let mut ahead = self.has_references.then(|| self.clone())?;
        let [number, generation] = [(); 2].map(|()| {
            ahead.rest();
            ahead.take_while(|byte| byte.is_ascii_digit())
        });
        (!generation.is_empty() && ahead.eat("R")).then(|| {
            *self = ahead;
            number
        })
    }

    pub fn number(&mut self) -> Outcome<f64> {
        let start = self.rest();
        let signs = self.take_while(|byte| matches!(byte, b'+' | b'-')).len();
        let length = signs + self.take_while(|byte| byte.is_ascii_digit() || byte == b'.').len();
        let number = str::from_utf8(&start[..length]).ok().and_then(|text| text.parse().ok());
        number.filter(|number: &f64| number.abs() < 1e15).ok_or_else(|| {
            self.rest = start;
            Refusal::Malformed
        })
    }

    pub fn numbers<const N: usize>(&mut self) -> Outcome<[f64; N]> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = self.number()?;
        }
        Ok(numbers)
    }

    /// In big points before magnification, which is also the unit if none is given.
    pub fn length(&mut self) -> Outcome<f64> {
        const POINT: f64 = 72.0 / 72.27;
        const DIDOT: f64 = POINT * 1238.0 / 1157.0;
        const UNITS: [(&str, f64); 9] = [
            ("pt", POINT),
            ("bp", 1.0),
            ("in", 72.0),
            ("cm", 72.0 / 2.54),
            ("mm", 72.0 / 25.4),
            ("pc", 12.0 * POINT),
            ("dd", DIDOT),
            ("cc", 12.0 * DIDOT),
            ("sp", POINT / 65536.0),
        ];
        let number = self.number()? / if self.eat("true") { self.magnification } else { 1.0 };
        Ok(number * UNITS.iter().find(|(name, _)| self.eat(name)).map_or(1.0, |(_, size)| *size))
    }

    pub fn object(&mut self, names: &mut Names) -> Outcome<Object> {
        self.nested_object(names, 0)
    }

    /// The objects from `[` to `pdfmark`.
    pub fn marked_objects(&mut self, names: &mut Names) -> Outcome<Vec<Object>> {
        let mut objects = Vec::new();
        self.is_in_mark = self.eat("[");
        while !self.eat_end("pdfmark") {
            let text = objects.last().and_then(|key: &Object| self.mended_text(key.as_name().ok()?));
            objects.push(text.map_or_else(|| self.object(names), Ok)?);
        }
        Ok(objects)
    }

    /// Passes over a PostScript procedure, if one comes next.
    pub fn skip_procedure(&mut self) {
        let mut open = usize::from(self.eat("{"));
        while open > 0
            && let Some(&byte) = self.rest.split_off_first()
        {
            open = open + usize::from(byte == b'{') - usize::from(byte == b'}');
        }
    }

    /// `true` if `end` comes next, after any comments.
    fn eat_end(&mut self, end: &str) -> bool {
        while self.is_in_mark && MARK_OPERATORS.iter().any(|operator| self.eat(operator)) {}
        while self.eat("%") {
            self.take_while(|byte| byte != b'\n' && byte != b'\r');
        }
        self.eat(end)
    }

    fn nested_object(&mut self, names: &mut Names, depth: u8) -> Outcome<Object> {
        if depth > DEEPEST_OBJECT {
            return Err(Refusal::Malformed);
        }
        if self.eat_end("<<") {
            let mut dictionary = Dictionary::new();
            while !self.eat_end(">>") {
                let Object::Name(key) = self.nested_object(names, depth + 1)? else { return Err(Refusal::Malformed) };
                let value = self.mended_text(&key).map_or_else(|| self.nested_object(names, depth + 1), Ok)?;
                dictionary.set(key, value);
            }
            Ok(dictionary.into())
        } else if self.eat("[") {
            let mut array = Vec::new();
            while !self.eat_end("]") {
                array.push(self.nested_object(names, depth + 1)?);
            }
            Ok(array.into())
        } else if let Some(label) = self.label().or_else(|| self.reference()) {
            Ok(names(label))
        } else if self.is_in_mark && self.eat("{") {
            let label = self.take_while(is_regular);
            self.eat("}").then(|| names(label)).ok_or(Refusal::Malformed)
        } else {
            self.simple_object()
        }
    }

    fn simple_object(&mut self) -> Outcome<Object> {
        if self.eat("/") {
            Ok(Object::Name(unescape_name(self.take_while(is_regular))))
        } else if self.eat("(") {
            let bytes = self.literal_string().ok_or(Refusal::Malformed)?;
            Ok(Object::string_literal(Vec::from_iter(bytes.iter().map(|byte| byte.value))))
        } else if self.eat("<") {
            let digits: Vec<u8> = self.take_while(|byte| byte != b'>').iter().copied().filter_map(hex_digit).collect();
            let bytes = digits.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0)).collect();
            self.eat(">").then_some(Object::String(bytes, StringFormat::Hexadecimal)).ok_or(Refusal::Malformed)
        } else if let Ok(number) = self.number() {
            Ok(if number.fract() == 0.0 { Object::Integer(number as i64) } else { Object::Real(number) })
        } else {
            match self.word() {
                "null" => Ok(Object::Null),
                word => word.parse().map(Object::Boolean).map_err(|_| Refusal::Malformed),
            }
        }
    }

    /// Reads the value of `key` if it is text that needs mending.
    fn mended_text(&mut self, key: &[u8]) -> Option<Object> {
        let is_text = self.mends_text && !self.is_shift_jis && TEXT_KEYS.iter().any(|known| known.as_bytes() == key);
        let mut ahead = is_text.then(|| self.clone())?;
        let text = decode_mixed(&ahead.eat("(").then(|| ahead.literal_string())??)?;
        *self = ahead;
        Some(text_string(text.trim_start_matches('\u{FEFF}')))
    }

    /// Reads up to the parenthesis that closes the one just read.
    fn literal_string(&mut self) -> Option<Vec<Byte>> {
        let plain = |value| Byte { value, is_escaped: false };
        let (mut string, mut open) = (Vec::new(), 0usize);
        loop {
            let byte = *self.rest.split_off_first()?;
            match byte {
                b'\\' => string.extend(self.escape()?.map(|value| Byte { value, is_escaped: true })),
                b')' if open == 0 => return Some(string),
                0x81..=0x9F | 0xE0..=0xFC if self.is_shift_jis => {
                    string.extend([byte, *self.rest.split_off_first()?].map(plain))
                }
                _ => {
                    open = open + usize::from(byte == b'(') - usize::from(byte == b')');
                    string.push(plain(byte));
                }
            }
        }
    }

    /// What the text after a backslash stands for: a byte, or nothing at the end of a line.
    fn escape(&mut self) -> Option<Option<u8>> {
        let digits = self.rest.iter().take(3).take_while(|digit| matches!(digit, b'0'..=b'7')).count();
        if digits > 0 {
            return Some(Some(
                self.rest.split_off(..digits)?.iter().fold(0, |value, digit| value << 3 | (digit - b'0')),
            ));
        }
        Some(match *self.rest.split_off_first()? {
            b'n' => Some(b'\n'),
            b'r' => Some(b'\r'),
            b't' => Some(b'\t'),
            b'b' => Some(8),
            b'f' => Some(12),
            b'\n' | b'\r' => None,
            other => Some(other),
        })
    }
}

fn unescape_name(mut text: &[u8]) -> Vec<u8> {
    let mut name = Vec::with_capacity(text.len());
    while let Some(&byte) = text.split_off_first() {
        let escaped = text
            .first_chunk()
            .filter(|_| byte == b'#')
            .and_then(|&[high, low]| Some(hex_digit(high)? << 4 | hex_digit(low)?));
        text = &text[if escaped.is_some() { 2 } else { 0 }..];
        name.push(escaped.unwrap_or(byte));
    }
    name
}

#[cfg(test)]
mod tests {
    use lopdf::dictionary;

    use super::*;

    fn parse(text: &str) -> Option<Object> {
        Scanner::new(text.as_bytes(), 1.0).object(&mut |name| Object::Integer(name.len() as i64)).ok()
    }

    #[test]
    fn objects() {
        let array = vec![Object::Real(-0.5), Object::Integer(4), Object::Null, true.into()];
        let hex = Object::String(vec![0xFE, 0x40], StringFormat::Hexadecimal);
        let expected = dictionary! { "A B" => array, "S" => Object::string_literal("a(b)\n)A"), "H" => hex };
        assert_eq!(parse(r"<</A#20B[-.5 @page null true]/S(a(b)\n\)\101) /H<fe 4>>>"), Some(expected.into()));
        assert_eq!(parse("<</A (open>>"), None);
        assert_eq!(parse(&"[".repeat(100_000)), None);
    }

    #[test]
    fn true_lengths_undo_the_magnification() {
        let mut scanner = Scanner::new(b"72.27pt 1 true in 3", 2.0);
        assert_eq!([(); 3].map(|()| scanner.length().ok()), [Some(72.0), Some(36.0), Some(3.0)]);
    }
}
