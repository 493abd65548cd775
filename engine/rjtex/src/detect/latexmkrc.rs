//! What a project's `latexmkrc` says. It is a Perl program, of which only plain assignments are read; none of it is run.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::magic::engine_of;

#[derive(Default)]
pub(crate) struct Latexmkrc {
    pub path: Option<PathBuf>,
    variables: HashMap<String, String>,
}

impl Latexmkrc {
    /// The first that these folders have.
    pub fn find(folders: &[&Path]) -> Self {
        let paths = folders.iter().flat_map(|folder| [folder.join("latexmkrc"), folder.join(".latexmkrc")]);
        let read = |path: PathBuf| {
            let text = super::decode(&std::fs::read(&path).ok()?);
            Some(Self { path: Some(path), ..Self::parse(&text) })
        };
        paths.filter(|path| path.is_file()).find_map(read).unwrap_or_default()
    }

    pub(super) fn parse(text: &str) -> Self {
        let assignment = |line: &str| {
            let (name, value) = line.trim().strip_prefix('$')?.split_once('=')?;
            let value = value.trim_start();
            let value = match value.chars().next()? {
                quote @ ('\'' | '"') => value[1..].split(quote).next()?,
                _ => value.trim_end(),
            };
            Some((name.trim().to_owned(), value.to_owned()))
        };
        let code = text.lines().filter_map(|line| line.split('#').next());
        Self { path: None, variables: code.flat_map(|line| line.split(';')).filter_map(assignment).collect() }
    }

    /// The words of the command in a variable such as `bibtex`.
    pub fn command(&self, variable: &str) -> Vec<&str> {
        self.variables.get(variable).map(|command| command.split_whitespace().collect()).unwrap_or_default()
    }

    /// The engine that latexmk would run.
    pub(super) fn program(&self) -> Option<String> {
        let engine = |variable| engine_of(self.variables.get(variable)?);
        match self.variables.get("pdf_mode").map(String::as_str) {
            Some("4") => Some("lualatex".into()),
            Some("5") => None,
            Some("1") => engine("pdflatex"),
            _ => engine("latex").or_else(|| engine("pdflatex")).or_else(|| engine("lualatex")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mode_chooses_among_the_commands() {
        let both = "$latex = 'uplatex %O -kanji=utf8 %S'; $lualatex = \"lualatex %O %S\";\n";
        for (settings, program) in [
            (format!("{both}$pdf_mode = 3; # $pdf_mode = 4;"), Some("uplatex")),
            (format!("{both}$pdf_mode=4;"), Some("lualatex")),
            ("# $latex = 'uplatex';\n$latex='platex -synctex=1';".into(), Some("platex")),
            ("$pdflatex = 'lualatex';\n$latex = 'platex';\n$pdf_mode = 1;".into(), Some("lualatex")),
            ("$max_repeat = 5;".into(), None),
        ] {
            assert_eq!(Latexmkrc::parse(&settings).program().as_deref(), program, "{settings}");
        }
    }
}
