//! upmendex's order: by the script of the first character, and then by Unicode's collation.

use std::cmp::Ordering;

use icu_collator::options::{AlternateHandling, CaseLevel, CollatorOptions, Strength};
use icu_collator::preferences::{CollationCaseFirst, CollationNumericOrdering};
use icu_collator::{Collator, CollatorBorrowed, CollatorPreferences};
use icu_locale_core::Locale;
use unicode_normalization::UnicodeNormalization;

use super::dictionary::{Dictionary, no_reading};
use super::scripts::{Reading, Script};
use super::{Collation, Group, Term, han, kana};
use crate::style::Style;
use crate::{Switches, Task};

pub(super) struct Unicode {
    switches: Switches,
    collator: CollatorBorrowed<'static>,
    /// Sees no accents and no case.
    rough: CollatorBorrowed<'static>,
    /// Whether kanji go by radical and strokes, rather than by an order of the locale's.
    is_by_radical: bool,
    /// The scripts' letters.
    order: String,
    /// Whether keys are compared one run of a script at a time.
    is_by_runs: bool,
    has_small_headings: bool,
    kana_headings: Vec<char>,
    hangul_headings: Vec<char>,
    hanzi_heading: String,
    /// That of the latest group of letters.
    latest_initial: String,
}

impl Unicode {
    /// The error names what is not supported.
    pub fn new(task: &Task, style: &Style) -> Result<Self, String> {
        let setting = |key, default| style.values.string(key, default);
        let locale = setting("icu_locale", "root");
        let (mut preferences, mut options) =
            (preferences(&locale).ok_or(format!("icu_locale \"{locale}\""))?, CollatorOptions::default());
        for attribute in setting("icu_attributes", "").split_whitespace() {
            set_attribute(attribute, &mut preferences, &mut options)
                .ok_or(format!("icu_attributes \"{attribute}\""))?;
        }
        if !setting("icu_rules", "").trim().is_empty() {
            return Err("icu_rules".into());
        }
        let collator =
            |options| Collator::try_new(preferences, options).map_err(|_| format!("icu_locale \"{locale}\""));
        let mut rough = options;
        rough.strength = Some(Strength::Primary);
        let kana_headings = Some(Vec::from_iter(setting("kana_head", "").chars())).filter(|own| !own.is_empty());
        Ok(Self {
            switches: task.switches,
            collator: collator(options)?,
            rough: collator(rough)?,
            is_by_radical: !locale.starts_with("ja") && !locale.starts_with("ko"),
            order: setting("character_order", "SNLGCJKHDbpgotukmsTlah") + "SNLJKHCGahDbpgotukmsTl",
            is_by_runs: style.values.number("priority", 0) != 0,
            has_small_headings: style.headings < 0,
            kana_headings: kana_headings.unwrap_or_else(|| kana::headings(task, style)),
            hangul_headings: setting("hangul_head", "ㄱㄴㄷㄹㅁㅂㅅㅇㅈㅊㅋㅌㅍㅎ").chars().collect(),
            hanzi_heading: setting("hanzi_head", "漢字").split(';').next().unwrap_or_default().into(),
            latest_initial: String::new(),
        })
    }

    fn collate(&self, one: &str, other: &str) -> Ordering {
        match self.is_by_radical {
            true => self.collator.compare(&han::by_radical(one), &han::by_radical(other)),
            false => self.collator.compare(one, other),
        }
    }

    fn compare_keys(&self, mut one: &str, mut other: &str) -> Ordering {
        let mut is_later_run = false;
        while let (Some(own), Some(others)) = (one.chars().next(), other.chars().next()) {
            let rank = |script: Script| {
                let place = if self.order.contains('@') { None } else { self.order.find(script.0) };
                (is_later_run && script != Script::KANA, place)
            };
            let [length, other_length] =
                [one, other].map(|key| if self.is_by_runs { first_run(key) } else { key.len() });
            let order = rank(Script::of(own)).cmp(&rank(Script::of(others)));
            match order.then_with(|| self.collate(&one[..length], &other[..other_length])) {
                Ordering::Equal => (one, other, is_later_run) = (&one[length..], &other[other_length..], true),
                order => return order,
            }
        }
        one.len().cmp(&other.len())
    }

    /// The last heading that does not come after a character, with both reduced by `plain`.
    fn heading_among(&self, headings: &[char], initial: char, plain: fn(char) -> Option<char>) -> String {
        let plain = |character| plain(character).unwrap_or(character).to_string();
        let reached = headings.iter().take_while(|&&heading| self.collate(&plain(heading), &plain(initial)).is_le());
        reached.last().or(headings.first()).into_iter().collect()
    }

    /// A letter stands for itself, or with the next one, if the locale sorts it past all the words of its base letter.
    fn initial(&self, key: &str, script: Script) -> String {
        let capital = |letter: char| {
            Some(letter.to_uppercase())
                .filter(|capital| capital.len() == 1)
                .and_then(|mut capital| capital.next())
                .unwrap_or(letter)
        };
        let last_letter = match script {
            Script::GREEK => 'Ω',
            Script::CYRILLIC => 'Я',
            _ => 'Z',
        };
        let is_past =
            |letters: &str, base: char| self.collate(&format!("{base}{last_letter}{last_letter}"), letters).is_lt();
        // Thai and Lao write some vowels before their consonants.
        let mut letters = key.chars().skip_while(|letter| matches!(letter, 'เ'..='ไ' | 'ເ'..='ໄ')).map(capital);
        let letter = letters.next().unwrap_or(' ');
        let base = match letter {
            'Æ' => 'A',
            'Œ' => 'O',
            'ß' | 'ẞ' => 'S',
            'Þ' => 'T',
            'Ĳ' => 'I',
            'Ŀ' => 'L',
            'ŉ' | 'Ŋ' => 'N',
            'Ґ' => 'Г',
            'Ð' | 'Đ' if self.rough.compare(&letter.to_string(), "D").is_eq() => 'D',
            'ך' | 'ם' | 'ן' | 'ף' | 'ץ' => return char::from_u32(u32::from(letter) + 1).into_iter().collect(),
            'ª' | 'º' | 'Ａ'..='Ｚ' | 'Ⓐ'..='Ⓩ' => return letter.nfkd().map(capital).collect(),
            _ => letter.nfd().next().map_or(letter, capital),
        };
        let digraph = String::from_iter([letter].into_iter().chain(letters.next().filter(char::is_ascii_alphabetic)));
        let own =
            [letter.to_string(), digraph].into_iter().find(|letters| script_has_case(script) && is_past(letters, base));
        own.unwrap_or(base.into())
    }
}

fn script_has_case(script: Script) -> bool {
    [Script::LATIN, Script::GREEK, Script::CYRILLIC].contains(&script)
}

/// How far a key goes before it has the letters of a second script.
fn first_run(key: &str) -> usize {
    let mut letters =
        key.char_indices().map(|(at, letter)| (at, Script::of(letter))).filter(|(_, script)| script.has_letters());
    letters.next().and_then(|(_, first)| letters.find(|&(_, script)| script != first)).map_or(key.len(), |(at, _)| at)
}

/// From ICU's name, such as `de@collation=phonebook`. The Chinese orders have headings that only ICU knows.
fn preferences(name: &str) -> Option<CollatorPreferences> {
    let (language, collation) = name.split_once("@collation=").unwrap_or((name, "standard"));
    let collation = match collation {
        _ if language.starts_with("zh") => return None,
        "standard" => "standard",
        "phonebook" => "phonebk",
        "traditional" => "trad",
        _ => return None,
    };
    let language = language.replace("root", "und").replace('_', "-");
    Some(Locale::try_from_str(&format!("{language}-u-co-{collation}")).ok()?.into())
}

fn set_attribute(attribute: &str, preferences: &mut CollatorPreferences, options: &mut CollatorOptions) -> Option<()> {
    match attribute.split_once(':')? {
        ("alternate", "shifted") => options.alternate_handling = Some(AlternateHandling::Shifted),
        ("alternate", "non-ignorable") => options.alternate_handling = Some(AlternateHandling::NonIgnorable),
        ("strength", "primary") => options.strength = Some(Strength::Primary),
        ("strength", "secondary") => options.strength = Some(Strength::Secondary),
        ("strength", "tertiary") => options.strength = Some(Strength::Tertiary),
        ("strength", "quaternary") => options.strength = Some(Strength::Quaternary),
        ("strength", "identical") => options.strength = Some(Strength::Identical),
        ("case-first", "upper-first") => preferences.case_first = Some(CollationCaseFirst::Upper),
        ("case-first", "lower-first") => preferences.case_first = Some(CollationCaseFirst::Lower),
        ("case-level", "on") => options.case_level = Some(CaseLevel::On),
        ("numeric-ordering", "on") => preferences.numeric_ordering = Some(CollationNumericOrdering::True),
        ("normalization-mode", _) | (_, "off") => {}
        _ => return None,
    }
    Some(())
}

impl Collation for Unicode {
    fn key(&self, reading: &str, dictionary: &Dictionary) -> Result<String, String> {
        let (mut key, mut rest) = (String::new(), reading);
        while let Some(character) = rest.chars().next() {
            let is_space = matches!(character, ' ' | '\t' | '\u{A0}' | '\u{202F}' | '\u{2060}' | '\u{FEFF}');
            match Reading::of(character) {
                _ if is_space && self.switches.ignores_spaces || character.is_control() && !is_space => {}
                Reading::Own => key.push(character),
                _ if let Some(word) = dictionary.take_word(&mut rest) => {
                    key.push_str(word);
                    continue;
                }
                Reading::Needed if !self.switches.is_forced => return Err(no_reading(rest)),
                _ => key.push(character),
            }
            rest = &rest[character.len_utf8()..];
        }
        Ok(key)
    }

    fn compare(&self, one: &Term, other: &Term) -> Ordering {
        if one == other {
            return Ordering::Equal;
        }
        let by_key = self.compare_keys(&one.key, &other.key);
        by_key
            .then_with(|| self.collate(&one.shown, &other.shown))
            .then_with(|| one.shown.encode_utf16().cmp(other.shown.encode_utf16()))
    }

    fn group(&mut self, key: &str) -> Group {
        let first = key.chars().next().unwrap_or(' ');
        let script = Script::of(first);
        let heading = match script {
            Script::SYMBOL => return Group::Symbols,
            Script::NUMBER => return Group::Numbers,
            Script::KANA => self.heading_among(&self.kana_headings, first, kana::plain),
            Script::HANGUL => {
                self.heading_among(&self.hangul_headings, first, |letter| letter.nfkd().find(|part| *part != '('))
            }
            Script::HANZI => self.hanzi_heading.clone(),
            _ => {
                let initial = self.initial(key, script);
                if self.collate(&initial, &self.latest_initial).is_ne() {
                    self.latest_initial = initial;
                }
                if self.has_small_headings { self.latest_initial.to_lowercase() } else { self.latest_initial.clone() }
            }
        };
        Group::Letter { script: script.1, heading }
    }
}
