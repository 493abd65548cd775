//! What a project's `latexmkrc` says. It is a Perl program, of which only the assignments are read; none of it is run.
//! A project that has none may have an `llmk.toml` instead.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::llmk::{self, Llmk};
use super::magic::engine_of;
use super::perl::{self, Piece, Variables};

/// latexmk reads the first of these that exists.
const NAMES: [&str; 2] = [".latexmkrc", "latexmkrc"];
/// Sphinx's makefile has latexmk read this one afterwards, and go by way of a DVI file.
const OF_SPHINX: &str = "latexmkjarc";
/// The variables of the environment that a project may set.
const SEARCH_PATHS: [&str; 17] = [
    "TEXINPUTS",
    "BIBINPUTS",
    "BSTINPUTS",
    "INDEXSTYLE",
    "LUAINPUTS",
    "TEXPICTS",
    "TEXMFHOME",
    "TEXFONTS",
    "TFMFONTS",
    "VFFONTS",
    "T1FONTS",
    "ENCFONTS",
    "TEXFONTMAPS",
    "CMAPFONTS",
    "OPENTYPEFONTS",
    "TTFONTS",
    "OSFONTDIR",
];
/// The others that have no bearing on the pages.
const IDLE_VARIABLES: [&str; 5] = ["PATH", "TZ", "max_print_line", "error_line", "half_error_line"];
/// The files of the lists that rjtex makes by itself.
const ENTRIES: [&str; 5] = ["glo", "acn", "nlo", "slo", "glo2"];
const SEPARATOR: &str = if cfg!(windows) { ";" } else { ":" };

#[derive(Default)]
pub(crate) struct Latexmkrc {
    /// The files that were read, or would be if they existed.
    pub paths: Vec<PathBuf>,
    variables: Variables,
    subroutines: HashMap<String, Vec<Piece>>,
    /// The subroutine that `add_cus_dep` names for the files with each suffix.
    dependencies: HashMap<String, String>,
    llmk: Llmk,
}

impl Latexmkrc {
    /// Those of the first of these folders that has any.
    pub fn find(io: &rjtex_io::Io, folders: &[&Path]) -> Self {
        let mut settings = Self::default();
        settings.variables.extend(
            SEARCH_PATHS
                .map(|name| (key_of(name), io.variable(name).unwrap_or_default().into_string().unwrap_or_default())),
        );
        for folder in folders {
            settings.paths.extend(NAMES.into_iter().chain([OF_SPHINX, llmk::NAME]).map(|name| folder.join(name)));
            let read =
                |name| Some(folder.join(name)).filter(|path| io.is_file(path)).and_then(|path| io.read(&path).ok());
            let (usual, of_sphinx) = (NAMES.into_iter().find_map(read), read(OF_SPHINX));
            usual.iter().chain(&of_sphinx).for_each(|bytes| settings.read(&super::decode(bytes)));
            settings.variables.extend(of_sphinx.is_some().then(|| ("pdf_mode".into(), "3".into())));
            if usual.or(of_sphinx).is_some() {
                break;
            }
            if let Some(bytes) = read(llmk::NAME) {
                settings.llmk = Llmk::parse(&super::decode(&bytes));
                settings.variables.insert("dvipdf".into(), settings.llmk.driver_command());
                break;
            }
        }
        settings
    }

    #[cfg(test)]
    pub(super) fn parse(text: &str) -> Self {
        let mut settings = Self::default();
        settings.read(text);
        settings
    }

    /// Conditions are not looked at, so the last assignment stands.
    fn read(&mut self, text: &str) {
        let pieces = perl::pieces(text);
        let mut statements = perl::statements(&pieces);
        while let Some(statement) = statements.next() {
            match statement {
                [Piece::Word(word), Piece::Word(name), Piece::Sign('{')] if word == "sub" => {
                    let mut depth = 1;
                    let body = statements.by_ref().take_while(|statement| {
                        depth += i32::from(statement.ends_with(&[Piece::Sign('{')]));
                        depth -= i32::from(statement.ends_with(&[Piece::Sign('}')]));
                        depth > 0
                    });
                    self.subroutines.insert(name.clone(), body.flatten().cloned().collect());
                }
                [Piece::Word(word), arguments @ ..] if word == "ensure_path" => {
                    let mut arguments = values(arguments, &self.variables);
                    let key = key_of(&arguments.remove(0));
                    arguments.push(self.variables.remove(&key).unwrap_or_default());
                    self.variables.insert(key, arguments.join(SEPARATOR));
                }
                [Piece::Word(word), arguments @ ..] if word == "add_cus_dep" => {
                    if let [from, _, _, subroutine] = values(arguments, &self.variables).as_slice() {
                        self.dependencies.insert(from.clone(), subroutine.clone());
                    }
                }
                _ => perl::assign(statement, &mut self.variables),
            }
        }
    }

    /// The words of the command in a variable such as `bibtex`. For `internal NAME`, they are those of the first
    /// command that the subroutine runs.
    pub fn command(&self, variable: &str) -> Vec<String> {
        let is_setting = |word: &String| environment_setting(word).is_some();
        self.command_line(variable).into_iter().skip_while(is_setting).collect()
    }

    /// The command that the project has for the entries of an index in the file with this suffix.
    pub fn own_index_command(&self, suffix: &str) -> Option<Vec<String>> {
        let by_dependency = self.dependencies.get(suffix).and_then(|name| self.run_by(name, &["%B".into()]));
        by_dependency.map(|command| words(&command)).or_else(|| self.llmk.command_for(suffix))
    }

    /// With the settings of the environment that it starts with.
    fn command_line(&self, variable: &str) -> Vec<String> {
        match words(self.value(variable)).as_slice() {
            [] => self.llmk.command(variable),
            [internal, name, arguments @ ..] if internal == "internal" => {
                words(&self.run_by(name, arguments).unwrap_or_default())
            }
            words => words.into(),
        }
    }

    fn run_by(&self, subroutine: &str, arguments: &[String]) -> Option<String> {
        let mut variables = self.variables.clone();
        variables.extend(arguments.iter().enumerate().map(|(index, word)| (format!("_[{index}]"), word.clone())));
        perl::statements(self.subroutines.get(subroutine)?).find_map(|statement| {
            perl::assign(statement, &mut variables);
            let call = statement.iter().position(|piece| matches!(piece, Piece::Word(word) if word == "system"))?;
            Some(values(&statement[call + 1..], &variables).join(" "))
        })
    }

    /// The search paths, with what the project has added to the environment's.
    pub fn search_paths(&self) -> impl Iterator<Item = (String, String)> {
        let commands = [self.engine_variable(), "bibtex", "makeindex"].map(|variable| self.command_line(variable));
        let path_of = move |name: &str| {
            let outer = self.value(&key_of(name));
            let mut settings =
                commands.iter().flat_map(|words| words.iter().map_while(|word| environment_setting(word)));
            settings.find(|&(variable, _)| variable == name).map_or(outer.into(), |(_, path)| {
                path.replace(&format!("${{{name}}}"), outer).replace(&format!("${name}"), outer)
            })
        };
        SEARCH_PATHS.into_iter().map(move |name| (name.to_owned(), path_of(name))).filter(|(_, path)| !path.is_empty())
    }

    pub fn value(&self, variable: &str) -> &str {
        self.variables.get(variable).map_or("", String::as_str)
    }

    pub fn engine_command(&self) -> Vec<String> {
        self.command(self.engine_variable())
    }

    pub fn goes_by_dvi(&self) -> bool {
        self.engine_variable() == "latex"
    }

    /// The settings that could change the pages and that nothing here follows, each in words.
    pub fn unheeded(&self) -> Vec<String> {
        let of_environment = self.variables.keys().filter_map(|key| key.strip_prefix("ENV{")?.strip_suffix('}'));
        let unknown = of_environment.filter(|name| !SEARCH_PATHS.contains(name) && !IDLE_VARIABLES.contains(name));
        let rules =
            self.dependencies.keys().filter(|suffix| !suffix.ends_with("dx") && !ENTRIES.contains(&suffix.as_str()));
        let mut unheeded = Vec::from_iter(unknown.map(|name| format!("the variable {name}")));
        unheeded.extend(rules.map(|suffix| format!("the rule for .{suffix} files")));
        unheeded.extend((!self.value("pre_tex_code").is_empty()).then(|| "$pre_tex_code".into()));
        unheeded.extend((self.value("pdf_mode") == "2").then(|| "the way through dvips".into()));
        unheeded.sort();
        unheeded
    }

    /// The engine that latexmk would run.
    pub(super) fn program(&self) -> Option<String> {
        let variable = self.engine_variable();
        let command = self.command(variable).join(" ");
        engine_of(if command.is_empty() { variable } else { &command })
    }

    /// Only the modes choose among the commands.
    fn engine_variable(&self) -> &'static str {
        let is_on = |mode| !matches!(self.value(mode), "" | "0");
        match self.value("pdf_mode") {
            _ if self.value("dvi_mode") == "2" => "dvilualatex",
            _ if is_on("dvi_mode") || is_on("postscript_mode") => "latex",
            "1" => "pdflatex",
            "4" => "lualatex",
            "5" => "xelatex",
            _ => "latex",
        }
    }
}

fn words(command: &str) -> Vec<String> {
    command.split_whitespace().map(|word| word.trim_matches(['\'', '"']).into()).collect()
}

/// The shell's `NAME=value` before a command.
fn environment_setting(word: &str) -> Option<(&str, &str)> {
    let (name, value) = word.split_once('=')?;
    let is_name = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    is_name.then(|| (name, value.trim_start_matches(['\'', '"'])))
}

fn key_of(variable: &str) -> String {
    format!("ENV{{{variable}}}")
}

/// There is at least one.
fn values(list: &[Piece], variables: &Variables) -> Vec<String> {
    list.split(|piece| *piece == Piece::Sign(',')).map(|expression| perl::value(expression, variables)).collect()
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
            (format!("{both}$pdf_mode = 4; $dvi_mode = 1;"), Some("uplatex")),
            (format!("{both}$dvi_mode = 2;"), Some("lualatex")),
            ("$pdf_mode = 4; $dvi_mode = $postscript_mode = 0;".into(), Some("lualatex")),
            ("# $latex = 'uplatex';\n$latex='platex -synctex=1';".into(), Some("platex")),
            ("$pdflatex = 'lualatex';\n$latex = 'platex';\n$pdf_mode = 1;".into(), Some("lualatex")),
            ("my $engine = q(uplatex);\n$latex =\n \"$engine #;\" . $ENV{'OPTIONS'};".into(), Some("uplatex")),
            ("$lualatex = 'lualatex %O %S';".into(), None),
            ("$pdflatex = 'lualatex %O %S';".into(), None),
            ("sub never { if (1) { } $latex = 'platex'; }".into(), None),
        ] {
            assert_eq!(Latexmkrc::parse(&settings).program().as_deref(), program, "{settings}");
        }
    }

    #[test]
    fn an_internal_command_is_the_one_that_its_subroutine_runs() {
        let settings = Latexmkrc::parse(
            r#"$makeindex = 'internal sorted %S %B';
            sub sorted { my ($in, $stem) = @_; my $words = $stem . ".dic"; system("mendex", "-d", $words, $in); }
            $bibtex = 'internal cited %B'; sub cited { return system("pbibtex '$_[0]'"); }"#,
        );
        assert_eq!(settings.command("makeindex"), ["mendex", "-d", "%B.dic", "%S"]);
        assert_eq!(settings.command("bibtex"), ["pbibtex", "%B"]);
    }

    #[test]
    #[cfg(unix)]
    fn search_paths_are_put_together() {
        let settings = Latexmkrc::parse("$ENV{'TEXINPUTS'} = 'a:' . $ENV{TEXINPUTS}; ensure_path('TEXINPUTS', 'b//');");
        assert_eq!(Vec::from_iter(settings.search_paths()), [("TEXINPUTS".into(), "b//:a:".into())]);
    }

    #[test]
    fn a_command_may_start_by_setting_its_environment() {
        let settings = Latexmkrc::parse(
            r#"$ENV{TEXINPUTS} = 'b'; $latex = 'max_print_line=99 TEXINPUTS="a//:$TEXINPUTS" uplatex -kanji=utf8';
            $lualatex = 'BIBINPUTS=unused lualatex';"#,
        );
        assert_eq!(settings.program().as_deref(), Some("uplatex"));
        assert_eq!(Vec::from_iter(settings.search_paths()), [("TEXINPUTS".into(), "a//:b".into())]);
    }

    #[test]
    fn a_further_index_has_the_command_of_its_dependency() {
        let settings = Latexmkrc::parse(
            r#"$makeindex = 'mendex %S'; add_cus_dep('adx', 'and', 0, 'names');
            sub names { system("upmendex -s names.ist $_[0].adx"); }"#,
        );
        assert_eq!(settings.own_index_command("adx").unwrap(), ["upmendex", "-s", "names.ist", "%B.adx"]);
        assert_eq!(settings.own_index_command("idx"), None);
    }

    #[test]
    fn every_beginning_of_a_file_can_be_read() {
        let text = "sub a { $x{'é'} .= q{é\\}; } ensure_path(); $a = \"${b}$\"; $a .= $a; system(";
        for (end, _) in text.char_indices() {
            assert_eq!(Latexmkrc::parse(&text[..end]).program(), None);
        }
    }
}
