//! The kinds of page number.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numeral {
    Arabic,
    Roman { is_capital: bool },
    Letter { is_capital: bool },
}

impl Numeral {
    /// By its letter in `page_precedence`.
    pub fn called(letter: u8) -> Option<Self> {
        let is_capital = letter.is_ascii_uppercase();
        match letter {
            b'n' => Some(Self::Arabic),
            b'r' | b'R' => Some(Self::Roman { is_capital }),
            b'a' | b'A' => Some(Self::Letter { is_capital }),
            _ => None,
        }
    }

    pub fn has_digit(self, byte: u8) -> bool {
        match self {
            Self::Arabic => byte.is_ascii_digit(),
            Self::Roman { is_capital } => roman_digit(byte) > 0 && byte.is_ascii_uppercase() == is_capital,
            Self::Letter { is_capital } => byte.is_ascii_alphabetic() && byte.is_ascii_uppercase() == is_capital,
        }
    }

    pub fn value(self, text: &[u8]) -> i64 {
        match self {
            Self::Arabic => arabic(text),
            Self::Letter { .. } => {
                text.first().map_or(0, |letter| i64::from(letter.to_ascii_lowercase()) - i64::from(b'a'))
            }
            Self::Roman { .. } => {
                let digit = |at: usize| text.get(at).copied().map_or(0, roman_digit);
                (0..text.len()).map(|at| if digit(at) < digit(at + 1) { -digit(at) } else { digit(at) }).sum()
            }
        }
    }
}

fn roman_digit(byte: u8) -> i64 {
    let place = b"ivxlcdm".iter().position(|&digit| digit == byte.to_ascii_lowercase());
    place.map_or(0, |place| [1, 5, 10, 50, 100, 500, 1000][place])
}

/// Standing alone, these are likelier to be numbers than letters. The other Roman digits are not.
pub(crate) fn is_small_roman(byte: u8) -> bool {
    (1..=10).contains(&roman_digit(byte))
}

/// Of the digits that `text` starts with. It stays far from overflowing.
pub(crate) fn arabic(text: &[u8]) -> i64 {
    let digits = text.iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold(0, |number, digit| (number * 10 + i64::from(digit - b'0')).min(1 << 53))
}
