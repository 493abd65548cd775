//! The spelling of dvipdfmx's options.

use std::fmt::{self, Display};

const WITH_VALUE: &str = "DrmgxyospfiVzdIKPOC";
const WITHOUT_VALUE: &str = "hclqtvMSEe";
const LONG: [&str; 7] = ["help", "version", "showpaper", "dvipdfm", "mvorigin", "pdfm-str-utf8", "kpathsea-debug"];

/// One of dvipdfmx's options.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    /// A letter or a long name, without dashes.
    pub name: String,
    pub value: String,
}

impl Setting {
    /// Reads `p a5`, as a configuration file and `dvipdfmx:config` have it. `None` for an empty line or a comment.
    pub(crate) fn of_line(line: &str) -> Option<Self> {
        let line = Some(line.trim()).filter(|line| !line.is_empty() && !line.starts_with('%'))?;
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let (name, rest) = match word.strip_prefix('-') {
            Some(long) => (long, rest),
            None => line.split_at(line.chars().next()?.len_utf8()),
        };
        let value = match rest.trim().strip_prefix('"') {
            Some(quoted) => quoted.split('"').next(),
            None => rest.split('%').next()?.split_whitespace().next(),
        };
        Some(Self { name: name.into(), value: value.unwrap_or_default().into() })
    }

    pub fn is_known(&self) -> bool {
        let name = &*self.name;
        LONG.contains(&name) || name.len() == 1 && (WITH_VALUE.contains(name) || WITHOUT_VALUE.contains(name))
    }
}

impl Display for Setting {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let dashes = if self.name.chars().count() == 1 { "-" } else { "--" };
        write!(formatter, "{}", format!("{dashes}{} {}", self.name, self.value).trim_end())
    }
}

/// The arguments of dvipdfmx.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct CommandLine {
    pub settings: Vec<Setting>,
    pub files: Vec<String>,
}

impl CommandLine {
    /// Letters may be run together, and long names cut short. A value that is missing is empty.
    pub fn parse(words: &[String]) -> Self {
        let (mut line, mut words) = (Self::default(), words.iter().map(String::as_str));
        while let Some(word) = words.next() {
            if word == "--" {
                line.files.extend(words.by_ref().map(String::from));
            } else if let Some(long) = word.strip_prefix("--") {
                let (start, value) = long.split_once('=').map_or((long, None), |(start, value)| (start, Some(value)));
                let name = LONG.into_iter().find(|name| name.starts_with(start)).unwrap_or(start);
                line.add(name, value.or_else(|| (name == "kpathsea-debug").then(|| words.next())?));
            } else if let Some(mut letters) = word.strip_prefix('-').filter(|letters| !letters.is_empty()) {
                while let Some(letter) = letters.chars().next() {
                    let name;
                    (name, letters) = letters.split_at(letter.len_utf8());
                    let attached = WITH_VALUE.contains(letter).then(|| std::mem::take(&mut letters));
                    line.add(
                        name,
                        attached.and_then(|value| if value.is_empty() { words.next() } else { Some(value) }),
                    );
                }
            } else {
                line.files.push(word.into());
            }
        }
        line
    }

    fn add(&mut self, name: &str, value: Option<&str>) {
        self.settings.push(Setting { name: name.into(), value: value.unwrap_or_default().into() });
    }

    /// The value that the option was last given.
    pub fn value(&self, name: &str) -> Option<&str> {
        self.settings.iter().rfind(|setting| setting.name == name).map(|setting| &*setting.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_are_read_as_getopt_reads_them() {
        let words = Vec::from_iter("-lqp a5 in.dvi -z0 --pdfm -x -1in -- -v".split(' ').map(String::from));
        let line = CommandLine::parse(&words);
        let settings = Vec::from_iter(line.settings.iter().map(Setting::to_string));
        assert_eq!(settings, ["-l", "-q", "-p a5", "-z 0", "--pdfm-str-utf8", "-x -1in"]);
        assert_eq!(line.files, ["in.dvi", "-v"]);
    }

    #[test]
    fn lines() {
        let read = |line| Setting::of_line(line).map(|setting| setting.to_string());
        assert_eq!(read(" C0x10 % keep").unwrap(), "-C 0x10");
        assert_eq!(read("D \"gs -o '%o'\"").unwrap(), "-D gs -o '%o'");
        assert_eq!(read("% f old.map"), None);
    }
}
