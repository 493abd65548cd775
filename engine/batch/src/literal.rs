//! Values as TeX source that prints them and does nothing else.
//!
//! Letters and digits stay as they are, so that a value can be a number, a label or a file name. Whatever TeX or LaTeX
//! could take for an instruction becomes one of the macros of `rjtex-literal.tex`. Some hazards lie between a value and
//! the template's own text; so a value is first put between marks, which [`finish_line`] replaces.

use std::fmt::Write;

use unicode_normalization::char::compose;

/// The first line of a filled template.
pub(crate) const PROLOGUE: &str = "\\input rjtex-literal\n";

/// A noncharacter, which no value keeps.
const EDGE: char = '\u{FDD0}';
const APART: &str = r"\rjtexapart{}";

/// TeX's special characters, those that its text fonts lack or draw as something else, and those that LaTeX looks for.
const SPELT_OUT: &str = "\\{}$&#^_%~<>|\"'`[]*¥";

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\x0B' | '\x0C' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_invisible(character: char) -> bool {
    let is_noncharacter = matches!(character, '\u{FDD0}'..='\u{FDEF}') || u32::from(character) & 0xFFFE == 0xFFFE;
    // An 8-bit dialect uses the last private characters for bytes.
    character.is_control()
        || is_noncharacter
        || matches!(character, '\u{AD}' | '\u{FEFF}' | '\u{200B}' | '\u{10FF00}'..)
}

fn make_ligature(one: char, next: char) -> bool {
    matches!((one, next), ('-', '-') | (',', ',') | ('!' | '?', '`'))
}

pub(crate) fn marked(value: &str) -> String {
    let value = value.replace("\r\n", "\n");
    let mut source = String::from(EDGE);
    if value.contains(is_line_end) {
        source.push_str(r"\rjtexlines{");
        for line in value.split(is_line_end) {
            source.push('{');
            spell(line, &mut source);
            source.push('}');
        }
        source.push('}');
    } else {
        spell(&value, &mut source);
    }
    source.push(EDGE);
    source
}

fn spell(line: &str, source: &mut String) {
    let visible = line.chars().map(|character| if matches!(character, '\t' | '\u{A0}') { ' ' } else { character });
    // TeX drops a space at the start, as it does after another.
    let mut last = ' ';
    for character in visible.filter(|&character| !is_invisible(character)) {
        if SPELT_OUT.contains(character) || (last, character) == (' ', ' ') {
            write!(source, r"\rjtexchar{{{}}}", u32::from(character)).ok();
        } else if let Some(composed) = compose(last, character).filter(|_| source.ends_with(last)) {
            source.pop();
            source.push(composed);
        } else {
            source.extend(make_ligature(last, character).then_some(APART));
            source.push(character);
        }
        last = character;
    }
}

fn ends_in_control_word(source: &str) -> bool {
    let before = source.trim_end_matches(|character: char| character.is_alphabetic() || character == '@');
    before.len() < source.len() && (before.len() - before.trim_end_matches('\\').len()) % 2 == 1
}

/// Appends a line without its marks, and with what keeps each value apart from its neighbours.
pub(crate) fn finish_line(line: &str, source: &mut String) {
    let start = source.len();
    for (index, piece) in line.split(EDGE).enumerate() {
        let so_far = &source[start..];
        if let Some(next) = piece.chars().next().filter(|_| index > 0) {
            if (next.is_alphabetic() || next == '@') && ends_in_control_word(so_far) {
                source.push(' ');
            } else if so_far.chars().next_back().is_some_and(|last| make_ligature(last, next)) {
                source.push_str(APART);
            } else if so_far.trim_ascii().is_empty() && piece.trim_ascii_start().starts_with(r"\\") {
                source.push_str(r"\leavevmode");
            }
        }
        source.push_str(piece);
    }
    // An empty value is not the end of a paragraph.
    if line.contains(EDGE) && source[start..].trim_ascii().is_empty() {
        source.push('%');
    }
}

/// An address as hyperref's `\href` and `\url` take it, also inside the argument of another command.
pub(crate) fn url(address: &str) -> String {
    let mut source = String::new();
    for byte in address.bytes() {
        match byte {
            b'%' | b'#' => write!(source, "\\{}", char::from(byte)),
            _ if byte.is_ascii_alphanumeric() || b"-._/:?=@!*'()+,;".contains(&byte) => source.write_char(byte.into()),
            b'&' => source.write_str(r"\&"),
            _ => write!(source, "\\%{byte:02X}"),
        }
        .ok();
    }
    source
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(line: &str, value: &str) -> String {
        let mut source = String::new();
        finish_line(&line.replace('□', &marked(value)), &mut source);
        source
    }

    #[test]
    fn plain_text_is_left_alone() {
        assert_eq!(filled(r"\ifnum□<0", "-12"), r"\ifnum-12<0");
        assert_eq!(filled("□", "株式会社 A-1, Inc."), "株式会社 A-1, Inc.");
    }

    #[test]
    fn nothing_in_a_value_is_an_instruction() {
        assert_eq!(filled("□", "^^41%"), r"\rjtexchar{94}\rjtexchar{94}41\rjtexchar{37}");
        assert_eq!(filled("□", "a--b\u{0}\u{FFFFF}"), r"a-\rjtexapart{}-b");
        assert_eq!(filled("□", "a\r\n\nb"), r"\rjtexlines{{a}{}{b}}");
        assert_eq!(filled("□", "か\u{3099}e\u{301}"), "がé");
    }

    #[test]
    fn a_value_does_not_join_the_text_beside_it() {
        assert_eq!(filled(r"\gt□", "見本"), r"\gt 見本");
        assert_eq!(filled(r"\\a□", "b"), r"\\ab");
        assert_eq!(filled("1-□-", "-2-"), r"1-\rjtexapart{}-2-\rjtexapart{}-");
        assert_eq!(filled(" □", ""), " %");
        assert_eq!(filled(r"□\\", ""), r"\leavevmode\\");
    }
}
