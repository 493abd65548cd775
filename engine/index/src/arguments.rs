//! The programs' command lines.

use crate::Program;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Switches {
    /// `-c`.
    pub compresses_blanks: bool,
    /// `-l`.
    pub ignores_spaces: bool,
    /// `-r`.
    pub makes_no_ranges: bool,
    /// `-f`: a kanji may be without a reading.
    pub is_forced: bool,
    /// `-g` of the Japanese programs: a group for each row of kana, rather than for each kana.
    pub groups_by_row: bool,
    /// `-g` of makeindex.
    pub is_german: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arguments {
    pub switches: Switches,
    pub entries: Vec<String>,
    pub styles: Vec<String>,
    pub dictionary: Option<String>,
    pub output: Option<String>,
    pub log: Option<String>,
    /// A number, `any`, `odd` or `even`.
    pub first_page: Option<String>,
    /// The options that only the real program has.
    pub unsupported: Vec<String>,
}

impl Arguments {
    /// `words` are those after the program's name.
    pub fn parse(program: Program, words: &[String]) -> Self {
        let (mut arguments, mut words) = (Self::default(), words.iter());
        while let Some(word) = words.next() {
            let Some(mut letters) = word.strip_prefix('-').map(str::chars) else {
                arguments.entries.push(word.clone());
                continue;
            };
            while let Some(letter) = letters.next() {
                if "sdotpI".contains(letter) {
                    let attached = Some(letters.as_str()).filter(|value| !value.is_empty()).map(String::from);
                    arguments.set(letter, attached.or_else(|| words.next().cloned()).unwrap_or_default());
                    break;
                } else if letter == '-' {
                    break;
                }
                arguments.switch(program, letter);
            }
        }
        arguments
    }

    fn set(&mut self, letter: char, value: String) {
        match letter {
            's' => self.styles.push(value),
            'd' => self.dictionary = Some(value),
            'o' => self.output = Some(value),
            't' => self.log = Some(value),
            'p' => self.first_page = Some(value),
            _ => self.unsupported.extend((value != "utf8").then(|| format!("-{letter}{value}"))),
        }
    }

    fn switch(&mut self, program: Program, letter: char) {
        match letter {
            'c' => self.switches.compresses_blanks = true,
            'l' => self.switches.ignores_spaces = true,
            'r' => self.switches.makes_no_ranges = true,
            'f' => self.switches.is_forced = true,
            'g' if program == Program::Makeindex => self.switches.is_german = true,
            'g' => self.switches.groups_by_row = true,
            // Silence, and encodings, which are told from the files.
            'q' | 'U' | 'S' | 'E' | 'J' => {}
            _ => self.unsupported.push(format!("-{letter}")),
        }
    }

    /// The options again, but for those that name the entries and the results.
    pub fn options(&self) -> Vec<String> {
        let Switches { compresses_blanks, ignores_spaces, makes_no_ranges, is_forced, groups_by_row, is_german } =
            self.switches;
        let switches = [
            (compresses_blanks, "-c"),
            (ignores_spaces, "-l"),
            (makes_no_ranges, "-r"),
            (is_forced, "-f"),
            (groups_by_row || is_german, "-g"),
        ];
        let mut words: Vec<String> =
            switches.into_iter().filter(|&(is_on, _)| is_on).map(|(_, word)| word.into()).collect();
        words.extend(self.styles.iter().flat_map(|style| ["-s".into(), style.clone()]));
        words.extend(self.dictionary.iter().flat_map(|dictionary| ["-d".into(), dictionary.clone()]));
        words.extend(self.unsupported.iter().cloned());
        words
    }

    /// The number that `-p` asks for. `transcript` gives TeX's log, which shows the last page.
    pub fn first_page_number(&self, transcript: impl FnOnce() -> Vec<u8>) -> Option<String> {
        let parity = match self.first_page.as_deref()? {
            "any" => None,
            "odd" => Some(1),
            "even" => Some(0),
            number => return Some(number.into()),
        };
        let number = |text: &[u8]| text.first().is_some_and(u8::is_ascii_digit).then(|| crate::numerals::arabic(text));
        let next = transcript().split(|&byte| byte == b'[').skip(1).filter_map(number).last()? + 1;
        Some((next + i64::from(parity.is_some_and(|parity| next % 2 != parity))).to_string())
    }
}
