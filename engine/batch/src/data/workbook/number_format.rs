//! Excel's format codes for numbers, in exact arithmetic.
//!
//! Fractions, exponents and lengths of time are left to the crate ssfmt. Amounts are not, since it rounds in binary and
//! cuts off what a comma scales away.

use std::cmp::Ordering;

use crate::number::{MOST_DIGITS, Number, Rounding};

#[derive(Clone, PartialEq)]
enum Part {
    Literal(String),
    /// `0`, `#` or `?`.
    Digit(char),
    Point,
    General,
    Text,
}

#[derive(Default)]
struct Section {
    /// How a number must compare with this bound.
    condition: Option<(Vec<Ordering>, Number)>,
    parts: Vec<Part>,
    is_grouped: bool,
    /// The power of ten by which `%` and commas at the end scale the number.
    shift: i32,
    foreign: Option<ssfmt::NumberFormat>,
}

pub(super) struct NumberFormat(Vec<Section>);

impl NumberFormat {
    pub fn parse(mut code: &str) -> Self {
        let mut sections = vec![Section::parse(&mut code)];
        while let Some(rest) = code.strip_prefix(';') {
            code = rest;
            sections.push(Section::parse(&mut code));
        }
        Self(sections)
    }

    pub fn text(&self, text: &str) -> String {
        let section = self.0.get(3).or(self.0.last().filter(|last| last.parts.contains(&Part::Text)));
        section.map_or_else(|| text.into(), |section| section.around(text))
    }

    pub fn number(&self, number: &Number) -> String {
        let Some((section, shows_sign)) = self.section_for(number) else { return number.to_string() };
        let (text, is_zero) = section.show(&number.abs());
        if shows_sign && number.is_negative() && !is_zero { format!("-{}", text.trim_start()) } else { text }
    }

    /// A section that only negative numbers can reach spells their sign itself, if only by a colour.
    fn section_for(&self, number: &Number) -> Option<(&Section, bool)> {
        let count = self.0.iter().take(3).take_while(|section| !section.parts.contains(&Part::Text)).count();
        let fits = |(index, section): &(usize, &Section)| match (&section.condition, index) {
            (Some((orderings, bound)), _) => orderings.contains(&number.cmp(bound)),
            (None, _) if index + 1 == count => true,
            (None, 0) => !(number.is_negative() || count == 3 && number.is_zero()),
            (None, _) => number.is_negative(),
        };
        let (index, section) = self.0[..count].iter().enumerate().find(fits)?;
        let is_for_negatives = match &section.condition {
            Some((orderings, bound)) => {
                !orderings.contains(&Ordering::Greater) && (bound.is_negative() || bound.is_zero())
            }
            None => index == 1 && (count == 3 || self.0[0].condition.is_none()),
        };
        Some((section, !is_for_negatives))
    }
}

impl Section {
    /// Takes `code` up to its first semicolon.
    fn parse(code: &mut &str) -> Self {
        let (mut section, whole, mut is_foreign) = (Self::default(), *code, false);
        while let Some(first) = code.chars().next().filter(|&first| first != ';') {
            let general = ["General", "G/標準"]
                .into_iter()
                .find(|name| code.get(..name.len()).is_some_and(|head| head.eq_ignore_ascii_case(name)));
            let rest = &code[first.len_utf8()..];
            let (next, after_next) = rest.split_at(rest.chars().next().map_or(0, char::len_utf8));
            let follows_digit = matches!(section.parts.last(), Some(Part::Digit(_) | Part::Point));
            let (part, after) = match first {
                _ if let Some(name) = general => (Some(Part::General), &code[name.len()..]),
                '0' | '#' | '?' => (Some(Part::Digit(first)), rest),
                '.' if !section.parts.contains(&Part::Point) => (Some(Part::Point), rest),
                '@' => (Some(Part::Text), rest),
                '\\' | '!' => (Some(Part::Literal(next.into())), after_next),
                '_' | '*' => (None, after_next),
                '"' => {
                    let (text, after) = rest.split_once('"').unwrap_or((rest, ""));
                    (Some(Part::Literal(text.into())), after)
                }
                '[' => {
                    let (inside, after) = rest.split_once(']').unwrap_or((rest, ""));
                    is_foreign |= inside.chars().all(|letter| "hmsHMS".contains(letter));
                    (section.bracket(inside), after)
                }
                ',' if follows_digit => {
                    let groups = rest.trim_start_matches(',').starts_with(['0', '#', '?']);
                    if groups {
                        section.is_grouped = true
                    } else {
                        section.shift -= 3
                    }
                    (None, rest)
                }
                _ => {
                    section.shift += if first == '%' { 2 } else { 0 };
                    is_foreign |= follows_digit && matches!((first, next), ('E' | 'e', "+" | "-") | ('/', _));
                    (Some(Part::Literal(first.into())), rest)
                }
            };
            section.parts.extend(part);
            *code = after;
        }
        section.foreign =
            is_foreign.then(|| ssfmt::NumberFormat::parse(&whole[..whole.len() - code.len()]).ok()).flatten();
        section
    }

    /// A currency, a condition, or a colour, which is not kept.
    fn bracket(&mut self, inside: &str) -> Option<Part> {
        if let Some(currency) = inside.strip_prefix('$') {
            return currency.split('-').next().map(|sign| Part::Literal(sign.into()));
        }
        let signs = [('<', Ordering::Less), ('=', Ordering::Equal), ('>', Ordering::Greater)];
        let orderings = Vec::from_iter(signs.iter().filter(|(sign, _)| inside.contains(*sign)).map(|sign| sign.1));
        let bound = Number::parse_scientific(inside.trim_start_matches(['<', '=', '>']))?;
        self.condition = (!orderings.is_empty()).then_some((orderings, bound));
        None
    }

    fn around(&self, text: &str) -> String {
        let pieces = self.parts.iter().map(|part| match part {
            Part::Literal(literal) => literal,
            Part::General | Part::Text => text,
            Part::Digit(_) | Part::Point => "",
        });
        pieces.collect()
    }

    /// Also says whether the number has been rounded to nothing.
    fn show(&self, size: &Number) -> (String, bool) {
        if let Some(format) = &self.foreign {
            return (
                format.format(self.with_mantissa_rounded(size).to_float(), &ssfmt::FormatOptions::default()),
                size.is_zero(),
            );
        } else if !self.parts.iter().any(|part| matches!(part, Part::Digit(_))) {
            return (self.around(&size.to_string()), size.is_zero());
        }
        let point = self.parts.iter().position(|part| *part == Part::Point).unwrap_or(self.parts.len());
        let (before, after) = self.parts.split_at(point);
        let places = (after.iter().filter(|part| matches!(part, Part::Digit(_))).count() as u32).min(MOST_DIGITS);
        let size = size.clone().shifted(self.shift).rounded(places as i32, Rounding::Nearest);
        let (whole, fraction) = size.digits(places);
        let text = self.whole_part(before, whole.trim_start_matches('0'));
        (text + &fraction_part(after, fraction.trim_end_matches('0')), size.is_zero())
    }

    /// For a format such as `0.00E+00`.
    fn with_mantissa_rounded(&self, size: &Number) -> Number {
        let [Part::Digit(_), Part::Point, rest @ ..] = &self.parts[..] else { return size.clone() };
        let places = rest.iter().take_while(|part| matches!(part, Part::Digit(_))).count().min(MOST_DIGITS as usize);
        let exponent = if size.is_zero() { 0 } else { size.to_float().log10().floor() as i32 };
        size.rounded(places as i32 - exponent, Rounding::Nearest)
    }

    /// Filled from the right. The first placeholder takes all the digits that are left.
    fn whole_part(&self, parts: &[Part], digits: &str) -> String {
        let first = parts.iter().position(|part| matches!(part, Part::Digit(_)));
        let (mut digits, mut backwards, mut count) = (digits.chars().rev(), Vec::new(), 0_usize);
        let mut put = |backwards: &mut Vec<char>, digit: char| {
            backwards.extend((self.is_grouped && count > 0 && count.is_multiple_of(3)).then_some(','));
            backwards.push(digit);
            count += 1;
        };
        if first.is_none() {
            digits.by_ref().for_each(|digit| put(&mut backwards, digit));
        }
        for (index, part) in parts.iter().enumerate().rev() {
            match part {
                Part::Literal(text) => backwards.extend(text.chars().rev()),
                Part::Digit(placeholder) => match digits.next().or((*placeholder == '0').then_some('0')) {
                    Some(digit) => put(&mut backwards, digit),
                    None => backwards.extend((*placeholder == '?').then_some(' ')),
                },
                _ => {}
            }
            if Some(index) == first {
                digits.by_ref().for_each(|digit| put(&mut backwards, digit));
            }
        }
        backwards.into_iter().rev().collect()
    }
}

fn fraction_part(parts: &[Part], digits: &str) -> String {
    let (mut digits, mut text) = (digits.chars(), String::new());
    for part in parts {
        match part {
            Part::Literal(literal) => text.push_str(literal),
            Part::Point => text.push('.'),
            Part::Digit('0') => text.push(digits.next().unwrap_or('0')),
            Part::Digit('?') => text.push(digits.next().unwrap_or(' ')),
            Part::Digit(_) => text.extend(digits.next()),
            Part::General | Part::Text => {}
        }
    }
    text
}
