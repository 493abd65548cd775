//! The commands that a project's `llmk.toml` gives.

use toml::{Table, Value};

pub(super) const NAME: &str = "llmk.toml";

#[derive(Default)]
pub(super) struct Llmk(Table);

impl Llmk {
    /// A file that is not TOML says nothing.
    pub fn parse(text: &str) -> Self {
        Self(text.parse().unwrap_or_default())
    }

    /// The command of a step such as `latex`, with its options. It is empty if the project leaves that to llmk.
    pub fn command(&self, step: &str) -> Vec<String> {
        let own = |key| self.0.get("programs")?.get(step)?.get(key);
        [own("command").or(self.0.get(step)), own("opts"), own("args")].into_iter().flatten().flat_map(words).collect()
    }

    /// As latexmk's `$dvipdf`.
    pub fn driver_command(&self) -> String {
        let command = self.command("dvipdf").join(" ");
        if command.starts_with('-') { format!("dvipdfmx {command}") } else { command }
    }

    /// The command of the step that is given the file with this suffix.
    pub fn command_for(&self, suffix: &str) -> Option<Vec<String>> {
        let file = format!("%B.{suffix}");
        let takes_it = |program: &Value| {
            ["args", "target"].iter().filter_map(|key| program.get(key)).flat_map(words).any(|word| word == file)
        };
        let (step, _) = self.0.get("programs")?.as_table()?.iter().find(|(_, program)| takes_it(program))?;
        Some(self.command(step))
    }
}

fn words(value: &Value) -> Vec<String> {
    match value {
        Value::String(text) => text.split_whitespace().map(String::from).collect(),
        Value::Array(values) => values.iter().flat_map(words).collect(),
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PROJECT: &str = r#"latex = "uplatex" # not "platex"
        # bibtex = "pbibtex"
        makeindex = 'mendex'
        [programs.makeindex]
        opts = "-g -s 見出し.ist"
        [programs.names]
        command = "upmendex"
        args = ["%B.adx", "-o%B.and"]"#;

    #[test]
    fn a_command_is_put_together_from_its_settings() {
        let settings = Llmk::parse(PROJECT);
        assert_eq!(settings.command("latex"), ["uplatex"]);
        assert!(settings.command("bibtex").is_empty());
        assert_eq!(settings.command("makeindex"), ["mendex", "-g", "-s", "見出し.ist"]);
        assert_eq!(settings.command_for("adx").unwrap(), ["upmendex", "%B.adx", "-o%B.and"]);
        assert_eq!(settings.command_for("idx"), None);
    }

    #[test]
    fn every_beginning_of_a_file_can_be_read() {
        for (end, _) in PROJECT.char_indices() {
            assert!(Llmk::parse(&PROJECT[..end]).command("bibtex").is_empty());
        }
    }
}
