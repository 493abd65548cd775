//! The options and spellings of TeX Live's engines that rjtex's own do not cover.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};
use rjtex::Options;

use crate::summary::warn;

/// What these ask for is so already, or has no bearing on the result.
const IDLE: [&str; 14] = [
    "8bit",
    "debug-format",
    "draftmode",
    "guess-input-enc",
    "ipc",
    "ipc-start",
    "no-guess-input-enc",
    "no-parse-first-line",
    "no-socket",
    "nosocket",
    "parse-first-line",
    "safer",
    "socket",
    "utc",
];
const IDLE_WITH_VALUE: [&str; 4] = ["default-translate-file", "kpathsea-debug", "mktex", "no-mktex"];
/// What these would do is lacking, though the pages are the same.
const LACKING: [&str; 3] = ["output-comment", "src-specials", "translate-file"];

#[derive(Args)]
pub struct Web2cArguments {
    /// Use this program's search paths, and its format if none is named
    #[arg(long, value_name = "NAME")]
    progname: Option<String>,

    /// Set a variable as texmf.cnf would
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    cnf_line: Vec<(String, String)>,

    /// Make uptex and uplatex work as ptex and platex do, with euc
    #[arg(long, value_name = "NAME", value_parser = ["euc", "sjis", "uptex"])]
    kanji_internal: Option<String>,
}

fn setting(line: &str) -> Result<(String, String), &'static str> {
    line.split_once('=').map(|(name, value)| (name.trim().into(), value.trim().into())).ok_or("expected NAME=VALUE")
}

impl Web2cArguments {
    pub fn apply(self, options: &mut Options) {
        options.variables.extend(self.cnf_line);
        if !options.ini && options.format.is_none() {
            options.format = self.progname.clone().filter(|name| rjtex_driver::stand_alone::is_format(name));
        }
        options.program = self.progname;
        let Some(internal) = self.kanji_internal else { return };
        let family = if internal == "uptex" { "up" } else { "p" };
        let rest = options.format.as_deref().and_then(|name| name.strip_prefix("up").or(name.strip_prefix('p')));
        if let Some(rest @ ("tex" | "latex")) = rest {
            options.format = Some(format!("{family}{rest}"));
        }
        if internal == "sjis" {
            warn("-kanji-internal=sjis is taken as euc, so the numbers of kanji are those of EUC-JP");
        }
    }
}

/// Gives each option two dashes and, if it is the start of just one of `known`, that one's name. Those that mean nothing
/// to rjtex are taken out. `words` follow the program's name.
pub fn respell(words: Vec<OsString>, known: &[&str]) -> Vec<OsString> {
    let (mut respelt, mut words) = (Vec::new(), words.into_iter());
    while let Some(word) = words.next() {
        let option = word
            .to_str()
            .filter(|text| text.len() > 2)
            .and_then(|text| text.strip_prefix("--").or(text.strip_prefix('-')));
        let Some(option) = option.filter(|option| !option.bytes().all(|byte| byte.is_ascii_digit())) else {
            let is_last = word == "--";
            respelt.push(word);
            respelt.extend(words.by_ref().take(if is_last { usize::MAX } else { 0 }));
            continue;
        };
        let (given, value) = option.split_at(option.find('=').unwrap_or(option.len()));
        let names = known.iter().chain(&IDLE).chain(&IDLE_WITH_VALUE).chain(&LACKING);
        let fitting = Vec::from_iter(names.filter(|name| name.starts_with(given)));
        let name = if let [only] = fitting[..] { only } else { given };
        let takes_value = IDLE_WITH_VALUE.contains(&name) || LACKING.contains(&name) && name != "src-specials";
        if takes_value && value.is_empty() {
            words.next();
        }
        if LACKING.contains(&name) {
            warn(&format!("-{name} has no effect in rjtex"));
        } else if !takes_value && !IDLE.contains(&name) {
            respelt.push(format!("--{name}{value}").into());
        }
    }
    respelt
}

/// TeX's way with spaces, which editors also use where no shell takes the quotes away.
pub fn unquoted(name: &str) -> Result<String, std::convert::Infallible> {
    Ok(name.replace('"', ""))
}

/// A path need not be text.
pub fn unquoted_path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().map(|path| path.to_str().map(|text| text.replace('"', "").into()).unwrap_or(path))
}
