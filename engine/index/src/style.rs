//! Style files, which set the syntax of the entries and the text around them.

use rustc_hash::FxHashMap;

use crate::numerals::{self, Numeral};
use crate::{File, Program, Report, Task, is_blank, lossy};

pub(crate) const MOST_LEVELS: usize = 5;
type Text = Vec<u8>;

pub(crate) struct Style {
    pub keyword: Text,
    pub opener: u8,
    pub closer: u8,
    pub range_opener: u8,
    pub range_closer: u8,
    pub level: u8,
    pub actual: u8,
    pub encap: u8,
    pub quote: u8,
    pub escape: u8,
    pub compositor: Text,
    pub precedence: Vec<Numeral>,

    /// With the setting of the first page.
    pub preamble: Text,
    pub postamble: Text,
    pub group_skip: Text,
    /// Positive for capitals, negative for small letters, and zero for no headings.
    pub headings: i64,
    pub heading: [Text; 2],
    pub symbols_heading: Text,
    pub numbers_heading: Text,
    pub levels: [Level; MOST_LEVELS],
    pub between_pages: Text,
    pub after_pages: Text,
    in_range: Text,
    /// What follows the first page of a range of two, of three, and of more.
    suffixes: [Text; 3],
    around_encapsulator: [Text; 3],
    pub line_length: usize,
    pub indent: Text,
    pub indent_length: usize,

    /// All that the files have set, for what only the Japanese programs have.
    pub values: Values,
}

/// The texts that start an item of one level.
pub(crate) struct Level {
    pub after_sibling: Text,
    pub after_parent_with_pages: Text,
    pub after_bare_parent: Text,
    pub before_pages: Text,
}

enum Value {
    Text(Text),
    Character(u8),
    Number(i64),
}

#[derive(Default)]
pub(crate) struct Values(FxHashMap<String, Value>);

impl Values {
    pub fn text(&self, key: &str, default: &str) -> Text {
        if let Some(Value::Text(text)) = self.0.get(key) { text.clone() } else { default.into() }
    }

    pub fn string(&self, key: &str, default: &str) -> String {
        lossy(&self.text(key, default)).into_owned()
    }

    fn character(&self, key: &str, default: u8) -> u8 {
        if let Some(&Value::Character(character)) = self.0.get(key) { character } else { default }
    }

    pub fn number(&self, key: &str, default: i64) -> i64 {
        if let Some(&Value::Number(number)) = self.0.get(key) { number } else { default }
    }

    fn level(&self, level: usize) -> Level {
        let item = format!("\n{}\\{}item ", "  ".repeat(level + 1), "sub".repeat(level));
        Level {
            after_sibling: self.text(&format!("item_{level}"), &item),
            after_parent_with_pages: self.text(&format!("item_{}{level}", level.saturating_sub(1)), &item),
            after_bare_parent: self.text(&format!("item_x{level}"), &item),
            before_pages: self.text(&format!("delim_{level}"), ", "),
        }
    }
}

impl Style {
    pub fn read(task: &Task, report: &mut Report) -> Self {
        let mut values = Values::default();
        // makeindex takes only the last.
        let unused = if task.program == Program::Makeindex { task.styles.len().saturating_sub(1) } else { 0 };
        for file in &task.styles[unused..] {
            Reader { rest: &task.text_of(file), program: task.program }.read(file, &mut values, report);
        }
        let text = |key, default| values.text(key, default);
        let headings = values.number("headings_flag", 0);
        let heading = |key: &str, word: &str| match headings > 0 {
            true => values.text(&format!("{key}_positive"), word),
            false => values.text(&format!("{key}_negative"), &word.to_lowercase()),
        };
        let page_setting = task.first_page.iter().flat_map(|page| {
            [text("setpage_prefix", "\n  \\setcounter{page}{"), page.clone().into(), text("setpage_suffix", "}\n")]
                .concat()
        });
        let (quote, escape) = match (values.character("quote", b'"'), values.character("escape", b'\\')) {
            (quote, escape) if quote == escape && task.program == Program::Makeindex => (b'"', b'\\'),
            pair => pair,
        };
        Self {
            keyword: text("keyword", r"\indexentry"),
            opener: values.character("arg_open", b'{'),
            closer: values.character("arg_close", b'}'),
            range_opener: values.character("range_open", b'('),
            range_closer: values.character("range_close", b')'),
            level: values.character("level", b'!'),
            actual: values.character("actual", b'@'),
            encap: values.character("encap", b'|'),
            quote,
            escape,
            compositor: Some(text("page_compositor", "-")).filter(|text| !text.is_empty()).unwrap_or(b"-".into()),
            precedence: text("page_precedence", "rnaRA").into_iter().filter_map(Numeral::called).collect(),
            preamble: text("preamble", "\\begin{theindex}\n").into_iter().chain(page_setting).collect(),
            postamble: text("postamble", "\n\n\\end{theindex}\n"),
            group_skip: text("group_skip", "\n\n  \\indexspace\n"),
            headings,
            heading: [text("heading_prefix", ""), text("heading_suffix", "")],
            symbols_heading: Some(text("symbol", ""))
                .filter(|own| !own.is_empty())
                .unwrap_or(heading("symhead", "Symbols")),
            numbers_heading: heading("numhead", "Numbers"),
            levels: std::array::from_fn(|level| values.level(level)),
            between_pages: text("delim_n", ", "),
            after_pages: text("delim_t", ""),
            in_range: text("delim_r", "--"),
            suffixes: ["suffix_2p", "suffix_3p", "suffix_mp"].map(|key| text(key, "")),
            around_encapsulator: [text("encap_prefix", "\\"), text("encap_infix", "{"), text("encap_suffix", "}")],
            line_length: values.number("line_max", 72).try_into().unwrap_or(72),
            indent: text("indent_space", "\t\t"),
            indent_length: values.number("indent_length", 16).try_into().unwrap_or(16),
            values,
        }
    }

    /// Empty if there are to be no headings.
    pub fn heading(&self, title: &[u8]) -> Text {
        if self.headings == 0 { Vec::new() } else { [&self.heading[0], title, &self.heading[1]].concat() }
    }

    /// By how much a run's last page must exceed its first, for it to be written as a range.
    pub fn shortest_range(&self) -> i64 {
        if self.suffixes[0].is_empty() { 2 } else { 1 }
    }

    pub fn range(&self, first: &[u8], last: &[u8], span: i64) -> Text {
        let [two, three, more] = &self.suffixes;
        let suffixes = [(span == 1, two), (span == 2, three), (span >= 2, more)];
        match suffixes.into_iter().find(|(applies, suffix)| *applies && !suffix.is_empty()) {
            Some((_, suffix)) => [first, suffix].concat(),
            None => [first, &self.in_range, last].concat(),
        }
    }

    pub fn encapsulated(&self, command: &[u8], pages: &[u8]) -> Text {
        let [prefix, infix, suffix] = &self.around_encapsulator;
        if command.is_empty() { pages.into() } else { [prefix, command, infix, pages, suffix].concat() }
    }
}

struct Reader<'a> {
    rest: &'a [u8],
    program: Program,
}

impl<'a> Reader<'a> {
    fn take_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        self.rest.split_off(..self.rest.iter().take_while(|&&byte| is_wanted(byte)).count()).unwrap_or_default()
    }

    fn word(&mut self) -> String {
        self.take_while(|byte| byte.is_ascii_whitespace());
        lossy(self.take_while(|byte| !byte.is_ascii_whitespace())).into_owned()
    }

    fn skip_line(&mut self) {
        self.take_while(|byte| byte != b'\n');
    }

    fn read(mut self, file: &File, values: &mut Values, report: &mut Report) {
        while let Some(key) = Some(self.word()).filter(|word| !word.is_empty()) {
            let is_comment = key.starts_with('%');
            let setting = if is_comment { None } else { self.setting(&key) };
            if setting.is_none() && !is_comment {
                report.warnings.push(format!("{}: `{key}' is not a setting, or has no proper value", file.name));
                // makeindex looks for the value even on a later line.
                let is_patient = self.program == Program::Makeindex;
                self.take_while(|byte| is_patient && byte.is_ascii_whitespace());
            }
            if setting.is_none() || self.program != Program::Makeindex {
                self.skip_line();
            }
            let Some((key, mut value)) = setting else { continue };
            if let (Value::Text(text), "icu_rules" | "icu_attributes") = (&mut value, &key[..]) {
                *text = [values.text(&key, ""), b" ".into(), text.clone()].concat();
            }
            values.0.insert(key, value);
        }
    }

    fn setting(&mut self, written: &str) -> Option<(String, Value)> {
        let is_japanese = self.program != Program::Makeindex;
        let key = match written {
            _ if !is_japanese => written.to_ascii_lowercase(),
            "lethead_flag" | "heading_flag" => "headings_flag".into(),
            "lethead_prefix" | "lethead_suffix" => written.replace("lethead", "heading"),
            "script_preamble" | "script_postamble" => format!("{written} {}", self.word()),
            "script_head" => format!("{}_head", self.word()),
            _ => written.into(),
        };
        let value = match key.split_once(['_', ' ']).map_or(&key[..], |(family, _)| family) {
            "arg" | "range" | "level" | "actual" | "quote" | "escape" => Value::Character(self.character()?),
            _ if key == "encap" => Value::Character(self.character()?),
            _ if ["headings_flag", "line_max", "indent_length"].contains(&&key[..]) => Value::Number(self.number()),
            _ if is_japanese && ["priority", "symbol_flag", "letter_head"].contains(&&key[..]) => {
                Value::Number(self.number())
            }
            "keyword" | "preamble" | "postamble" | "setpage" | "group" | "heading" | "symhead" | "numhead" | "item"
            | "delim" | "suffix" | "encap" | "indent" | "page"
                if !key.ends_with("_flag") =>
            {
                Value::Text(self.text()?)
            }
            "symbol" | "character" if is_japanese => Value::Text(self.text()?),
            "icu" | "script" | "kana" | "hangul" | "hanzi" | "thai" | "devanagari"
                if self.program == Program::Upmendex =>
            {
                Value::Text(self.text()?)
            }
            _ => return None,
        };
        Some((key, value))
    }

    /// The Japanese programs pass over anything on the way to it.
    fn open(&mut self, delimiter: u8) -> Option<()> {
        let is_strict = self.program == Program::Makeindex;
        self.take_while(|byte| if is_strict { byte.is_ascii_whitespace() } else { byte != delimiter });
        self.rest = self.rest.strip_prefix(&[delimiter])?;
        Some(())
    }

    fn character(&mut self) -> Option<u8> {
        self.open(b'\'')?;
        match (self.program, self.rest) {
            (Program::Makeindex, [b'\\', character, b'\'', rest @ ..] | [character, b'\'', rest @ ..]) => {
                self.rest = rest;
                Some(*character)
            }
            (Program::Makeindex, _) => None,
            _ => self.rest.first().copied(),
        }
    }

    fn number(&mut self) -> i64 {
        let is_patient = self.program == Program::Makeindex;
        self.take_while(|byte| is_blank(byte) || is_patient && byte == b'\n');
        let sign = if self.take_while(|byte| matches!(byte, b'-' | b'+')) == b"-" { -1 } else { 1 };
        sign * numerals::arabic(self.take_while(|byte| byte.is_ascii_digit()))
    }

    fn text(&mut self) -> Option<Text> {
        let mut text = Vec::new();
        if self.open(b'"').is_none() {
            return Some(text).filter(|_| self.program != Program::Makeindex);
        }
        loop {
            text.push(match *self.rest.split_off_first()? {
                b'"' => return Some(text),
                b'\\' => match *self.rest.split_off_first()? {
                    b'n' => b'\n',
                    b't' => b'\t',
                    b'r' if self.program != Program::Makeindex => b'\r',
                    other => other,
                },
                other => other,
            });
        }
    }
}
