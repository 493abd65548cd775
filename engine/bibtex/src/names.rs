//! Lists of names, their four parts, and the patterns of `format.name$`.

use std::ops::Range;

use crate::alphabet::{Alphabet, is_blank, is_joiner, is_letter};
use crate::text::{commands, group, is_balanced, is_foreign_letter};

/// A shorter piece of a name is tied to the next.
const LONG_ENOUGH: usize = 3;

/// The names between each "and", which in Japanese may be a comma. Ideographic spaces outside braces become spaces.
fn split(list: &[u8], alphabet: &Alphabet) -> Vec<Vec<u8>> {
    let (mut names, mut rest) = (Vec::new(), list);
    while !rest.is_empty() {
        let (mut name, mut is_after_space) = (Vec::new(), false);
        while let Some(&first) = rest.first() {
            if is_after_space && rest.get(3).copied().is_some_and(is_blank) && rest[..3].eq_ignore_ascii_case(b"and") {
                rest = &rest[3..];
                name.pop();
                break;
            }
            let piece = if first == b'{' { group(rest) } else { alphabet.first(rest) };
            rest = &rest[piece.len()..];
            match alphabet.decode(piece) {
                Some('、' | '，') if !rest.is_empty() => break,
                Some('\u{3000}') => name.extend(piece.iter().map(|_| b' ')),
                _ => name.extend(piece),
            }
            // The references look twice at the characters that start like those, and then forget to note them.
            let is_overlooked = matches!(piece, [0xA1, _] | [0xE3 | 0xEF, _, _]);
            is_after_space = name.last().copied().is_some_and(is_blank) || is_after_space && is_overlooked;
        }
        names.push(name);
    }
    names
}

pub(crate) fn count(list: &[u8], alphabet: &Alphabet) -> i32 {
    split(list, alphabet).len() as i32
}

/// Name `number` of the list, counted from 1. What is wrong with it goes to `faults`.
pub(crate) fn format(
    list: &[u8],
    number: i32,
    pattern: &[u8],
    alphabet: &Alphabet,
    faults: &mut Vec<String>,
) -> Vec<u8> {
    let (names, wanted) = (split(list, alphabet), number.max(0) as usize);
    faults.extend((wanted > names.len()).then(|| format!("There aren't {number} names")));
    let text = names[..wanted.min(names.len())].last().map_or(&[][..], Vec::as_slice);
    let name = Name::new(text, &mut |fault| faults.push(format!("Name {number} {fault}")));
    let mut formatter = Formatter { name, alphabet, result: Vec::new(), stale_depth: 0 };
    let mut rest = pattern;
    while let Some(&first) = rest.first() {
        let piece = if first == b'{' { group(rest) } else { &rest[..1] };
        match piece {
            [b'{', inside @ .., b'}'] if is_balanced(piece) => {
                if formatter.part(inside).is_none() {
                    faults.push("The format string has an illegal brace-level-1 letter for the names".into());
                }
            }
            [b'{' | b'}', ..] => {}
            _ => formatter.result.push(first),
        }
        rest = &rest[piece.len()..];
    }
    formatter.result
}

struct Word {
    text: Vec<u8>,
    /// What parts it from the word before.
    separator: u8,
}

struct Name {
    words: Vec<Word>,
    first: Range<usize>,
    von: Range<usize>,
    last: Range<usize>,
    junior: Range<usize>,
}

impl Name {
    fn new(text: &[u8], complain: &mut dyn FnMut(&str)) -> Self {
        let (words, commas) = words(text, complain);
        let (first, surname, junior) = match commas[..] {
            [] => {
                let last = words.len().saturating_sub(1);
                let hyphenated = words.iter().skip(1).rev().take_while(|word| word.separator == b'-').count();
                let start = words[..last].iter().position(Word::is_particle).unwrap_or(last - hyphenated);
                (0..start, start..words.len(), 0..0)
            }
            [comma] => (comma..words.len(), 0..comma, 0..0),
            [comma, second, ..] => (second..words.len(), 0..comma, comma..second),
        };
        let particle = (surname.start..surname.end.saturating_sub(1)).rfind(|&at| words[at].is_particle());
        let border = particle.map_or(surname.start, |at| at + 1);
        Self { words, first, von: surname.start..border, last: border..surname.end, junior }
    }
}

/// Also how many words stand before each comma.
fn words(mut text: &[u8], complain: &mut dyn FnMut(&str)) -> (Vec<Word>, Vec<usize>) {
    while let [start @ .., last] = text
        && (is_blank(*last) || is_joiner(*last) || *last == b',')
    {
        if *last == b',' {
            complain("has a comma at the end");
        }
        text = start;
    }
    let (mut words, mut commas, mut gap) = (Vec::<Word>::new(), Vec::new(), Some(b' '));
    while let Some(&first) = text.first() {
        let piece = if first == b'{' { group(text) } else { &text[..1] };
        text = &text[piece.len()..];
        if first == b',' && commas.len() == 2 {
            complain("has too many commas");
            gap.get_or_insert(b' ');
        } else if first == b',' {
            commas.push(words.len());
            gap = Some(first);
        } else if is_blank(first) || is_joiner(first) {
            gap.get_or_insert(first);
        } else {
            words.extend(gap.take().map(|separator| Word { text: Vec::new(), separator }));
            match words.last_mut() {
                Some(word) if first != b'}' => word.text.extend(piece),
                _ => complain("isn't brace balanced"),
            }
        }
    }
    (words, commas)
}

impl Word {
    /// Whether its first Latin letter is a small one, as that of "von" is.
    fn is_particle(&self) -> bool {
        let mut rest = &self.text[..];
        while let Some(first) = rest.first() {
            if rest.starts_with(br"{\") && rest.len() > 3 {
                let special = group(rest);
                let word = commands(special).next().map_or(&[][..], |(word, _)| word);
                let letters = if is_foreign_letter(word) { word } else { &special[2 + word.len()..] };
                return letters.iter().find(|byte| byte.is_ascii_alphabetic()).is_some_and(u8::is_ascii_lowercase);
            } else if first.is_ascii_alphabetic() {
                return first.is_ascii_lowercase();
            }
            rest = &rest[if *first == b'{' { group(rest).len() } else { 1 }..];
        }
        false
    }

    fn initial(&self, alphabet: &Alphabet) -> &[u8] {
        let mut tails = (0..self.text.len()).map(|start| &self.text[start..]);
        match tails.find(|tail| is_letter(tail[0]) || tail.starts_with(br"{\")) {
            Some(special @ [b'{', ..]) => group(special),
            tail => alphabet.first(tail.unwrap_or_default()),
        }
    }
}

struct Formatter<'a> {
    name: Name,
    alphabet: &'a Alphabet,
    result: Vec<u8>,
    /// BibTeX keeps the depth of braces at which its last count of characters stopped, and starts the next there.
    stale_depth: i32,
}

impl Formatter<'_> {
    /// `pattern` is the inside of a group, such as `, ff~`. `None` if its letters are wrong.
    fn part(&mut self, pattern: &[u8]) -> Option<()> {
        let (before, letters) = pattern.split_at(first_letter(pattern).unwrap_or(pattern.len()));
        let start = self.result.len();
        if let Some(letter) = letters.first() {
            let words = match letter.to_ascii_lowercase() {
                b'f' => self.name.first.clone(),
                b'v' => self.name.von.clone(),
                b'l' => self.name.last.clone(),
                b'j' => self.name.junior.clone(),
                _ => return None,
            };
            let is_in_full = letters.get(1).is_some_and(|second| second.eq_ignore_ascii_case(letter));
            let rest = &letters[1 + usize::from(is_in_full)..];
            let (glue, after) = rest.split_at(if rest.starts_with(b"{") { group(rest).len() } else { 0 });
            if first_letter(after).is_some() {
                return None;
            } else if words.is_empty() {
                return Some(());
            }
            self.result.extend(before);
            self.words(words, is_in_full, glue.len().checked_sub(1).map(|end| &glue[1..end]), start);
            self.result.extend(after);
        } else {
            self.result.extend(before);
        }
        // One tie at the end is kept only after something short, and two are a tie in any case.
        if self.result.pop_if(|last| *last == b'~').is_some() && self.result.last() != Some(&b'~') {
            let gap = if self.is_long(start) { b' ' } else { b'~' };
            self.result.push(gap);
        }
        Some(())
    }

    fn words(&mut self, words: Range<usize>, is_in_full: bool, glue: Option<&[u8]>, start: usize) {
        for at in words.clone() {
            let word = &self.name.words[at];
            self.result.extend(if is_in_full { &word.text } else { word.initial(self.alphabet) });
            match (words.end - at, glue) {
                (1, _) => {}
                (_, Some(glue)) => self.result.extend(glue),
                (left, None) => {
                    self.result.extend((!is_in_full).then_some(b'.'));
                    let separator = self.name.words[at + 1].separator;
                    let gap = match separator {
                        _ if is_joiner(separator) => separator,
                        _ if left == 2 || !self.is_long(start) => b'~',
                        _ => b' ',
                    };
                    self.result.push(gap);
                }
            }
        }
    }

    /// Of what has been written from `start` on. Braces count as characters here.
    fn is_long(&mut self, start: usize) -> bool {
        let mut rest = self.result.get(start..).unwrap_or_default();
        (0..LONG_ENOUGH).all(|_| {
            if self.stale_depth == 0 && rest.starts_with(br"{\") {
                rest = &rest[group(rest).len()..];
                return true;
            }
            let byte = rest.split_off_first();
            self.stale_depth += i32::from(byte == Some(&b'{')) - i32::from(byte == Some(&b'}'));
            byte.is_some()
        })
    }
}

/// Outside braces.
fn first_letter(pattern: &[u8]) -> Option<usize> {
    let mut depth = 0;
    pattern.iter().position(|&byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0 && is_letter(byte)
    })
}
