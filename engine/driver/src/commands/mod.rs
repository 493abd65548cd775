//! The commands of `\write18`, of file names such as `"|extractbb -O figure.png"`, and of Lua.
//!
//! rjtex's own answer comes first, since it needs no installed program. Only `-shell-escape` ever starts a shell.

mod extractbb;
mod kpsewhich;

use std::io;
use std::process::Command;

use rjtex_io::platform;
use rjtex_read::commands::{Commands, Ran, Shell};
use rjtex_texmf::Finder;

use crate::companions::{Call, Ways};
use crate::options::{Options, ShellEscape};

pub(crate) struct Dispatcher {
    policy: ShellEscape,
    ways: Ways,
}

impl Dispatcher {
    pub fn new(options: &Options, finder: &Finder) -> Self {
        Self { policy: policy(options, finder), ways: Ways::of(options) }
    }

    /// `None` unless it is one of the programs that rjtex has built in.
    fn serve(&self, finder: &Finder, words: &[String]) -> io::Result<Option<Ran>> {
        match Call::parse(words).filter(|_| self.policy != ShellEscape::Off) {
            Some(call) => self.make_list(finder, &call),
            None => Ok(answer(finder, words)),
        }
    }

    fn make_list(&self, finder: &Finder, call: &Call) -> io::Result<Option<Ran>> {
        finder.io().record_unrepeatable();
        let verdict = call.perform(finder, self.ways)?;
        let ran = Ran { status: verdict.status(), warning: verdict.warning(call), ..Ran::default() };
        Ok(Some(ran).filter(|_| verdict.unsupported.is_none()))
    }
}

/// `None` unless the program is one of those that only answer questions.
pub(crate) fn answer(finder: &Finder, words: &[String]) -> Option<Ran> {
    let mut warning = None;
    let printed = match words.split_first()? {
        (program, arguments) if program == "extractbb" || program == "ebb" => {
            extractbb::run(finder, arguments, &mut warning)
        }
        (program, arguments) if program == "kpsewhich" => kpsewhich::run(finder, arguments),
        _ => return None,
    };
    Some(Ran {
        status: printed.is_none().into(),
        stdout: printed.unwrap_or_default().into(),
        warning,
        ..Ran::default()
    })
}

/// Never [`ShellEscape::AsConfigured`].
pub(crate) fn policy(options: &Options, finder: &Finder) -> ShellEscape {
    let asked = match options.commands {
        _ if options.shell_escape => ShellEscape::Any,
        ShellEscape::AsConfigured => match finder.variable("shell_escape").and_then(|value| value.chars().next()) {
            Some('t' | 'y' | '1') => ShellEscape::Any,
            Some('p') | None => ShellEscape::Restricted,
            Some(_) => ShellEscape::Off,
        },
        chosen => chosen,
    };
    if options.untrusted && asked != ShellEscape::Off { ShellEscape::BuiltIn } else { asked }
}

impl Commands for Dispatcher {
    fn shell(&self) -> Shell {
        match self.policy {
            ShellEscape::Off => Shell::Off,
            ShellEscape::Any => Shell::Any,
            _ => Shell::Restricted,
        }
    }

    fn run(&self, finder: &Finder, line: &str) -> io::Result<Option<Ran>> {
        let (words, has_shell) = (words(line), self.policy == ShellEscape::Any);
        let needs_shell = has_shell && line.contains(['|', ';', '&', '<', '>', '$', '`']);
        if !needs_shell && let Some(ran) = self.serve(finder, &words)? {
            return Ok(Some(ran));
        }
        let is_listed = |program: &String| {
            let list = finder.variable_for_document("shell_escape_commands").unwrap_or_default();
            list.split(',').any(|listed| listed.trim() == program && !program.is_empty())
        };
        match &words[..] {
            _ if has_shell => start(finder, &mut platform::shell(line)).map(Some),
            [program, arguments @ ..] if self.policy == ShellEscape::Restricted && is_listed(program) => {
                start(finder, Command::new(program).args(arguments)).map(Some).or_else(|cause| {
                    let warning =
                        format!("the document runs the program {program}, which is not installed or not on PATH");
                    let missing = Ran { status: 127, warning: Some(warning), ..Ran::default() };
                    if cause.kind() == io::ErrorKind::NotFound { Ok(Some(missing)) } else { Err(cause) }
                })
            }
            _ => Ok(None),
        }
    }
}

/// As in TeX Live, variables tell the program of the output folder and of the installation.
fn start(finder: &Finder, command: &mut Command) -> io::Result<Ran> {
    let options = finder.options();
    let of_installation = ["SELFAUTOLOC", "SELFAUTODIR", "SELFAUTOPARENT", "SELFAUTOGRANDPARENT"];
    command.envs(of_installation.into_iter().filter_map(|name| Some((name, finder.variable(name)?))));
    command.envs(options.output_folder.as_ref().map(|folder| ("TEXMF_OUTPUT_DIRECTORY", folder)));
    let output = finder.io().run(command.current_dir(&options.working_folder))?;
    Ok(Ran { status: output.status.code().unwrap_or(1), stdout: output.stdout, stderr: output.stderr, warning: None })
}

/// Quotes hold a word together. A backslash is no escape, since it parts the folders of Windows.
pub(crate) fn words(line: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for character in line.chars() {
        match (quote, character) {
            (None, '"' | '\'') => (quote, _) = (Some(character), word.get_or_insert_default()),
            (Some(open), _) if open == character => quote = None,
            (None, ' ' | '\t') => words.extend(word.take()),
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    words
}
