//! The built-in programs as commands in their own right, for the makefiles and scripts that call them.

use std::sync::Arc;

use rjtex_io::text;
pub use rjtex_read::commands::Ran;
use rjtex_texmf::Finder;

use crate::clock::Clock;
use crate::companions::{BIBTEX, Call, INDEXERS, Ways};
use crate::detect::Latexmkrc;
use crate::dialects::{RECIPES, Recipe};
use crate::job::{finder_for, plain_finder};
use crate::options::Options;
use crate::packages::Packages;
use crate::terminal::Progress;

pub fn list_makers() -> impl Iterator<Item = &'static str> {
    BIBTEX.into_iter().map(|(name, _)| name).chain(INDEXERS.map(|(name, _)| name))
}

pub fn is_format(name: &str) -> bool {
    Recipe::called(name).is_some()
}

pub fn has_tree(options: &Options) -> bool {
    plain_finder(options).has_tree()
}

/// What a program answers to `--version`. Tools look there for the engine's name and for the year.
pub fn version_line(program: &str, options: &Options) -> String {
    let finder = plain_finder(options);
    let banner = Recipe::called(program).zip(Clock::read(finder.io()).ok()).map(|(recipe, clock)| {
        recipe.variant.instantiate(options, finder.generation(), &clock).banner(finder.generation()).to_string()
    });
    format!(
        "{} ({}) (rjtex {})",
        banner.unwrap_or(format!("This is {program}")),
        finder.generation(),
        env!("CARGO_PKG_VERSION")
    )
}

/// That of a LaTeX job with these options, so with the fetched packages where that has them.
///
/// Many calls need no package at all. So if none can be had, there is a finder without them, and a note that says why.
pub(crate) fn finder_as(program: &str, options: &Options) -> (Arc<Finder>, Option<String>) {
    let chosen = Packages::choose(options, true, &options.working_folder, &Progress::unheard());
    let lack = chosen.as_ref().err().map(|error| format!("only rjtex's built-in files were at hand: {error}"));
    let (variant, packages) = (RECIPES[0].variant, chosen.unwrap_or_default());
    (Arc::new(finder_for(&options.io(), options, program, variant, &Latexmkrc::default(), &packages)), lack)
}

/// Runs the command line of `kpsewhich`, `extractbb` or one of the [`list_makers`].
pub fn serve(words: &[String], options: &Options) -> Result<Ran, String> {
    let (finder, lack) = finder_as(RECIPES[0].name, options);
    let ran = crate::commands::answer(&finder, words).map_or_else(|| make_list(&finder, words, options), Ok);
    let mut ran = finder.failure().map_or(ran, Err)?;
    ran.warning = ran.warning.or(lack.filter(|_| ran.status != 0));
    Ok(ran)
}

fn make_list(finder: &Finder, words: &[String], options: &Options) -> Result<Ran, String> {
    let call = Call::parse(words).ok_or("no input file is named")?;
    let encoding = words.iter().rev().find_map(|word| match word.trim_start_matches('-') {
        "S" | "kanji=sjis" => Some(text::SHIFT_JIS),
        "E" | "kanji=euc" => Some(text::EUC_JP),
        "J" | "kanji=jis" => Some(text::ISO_2022_JP),
        _ => None,
    });
    let ways = Ways { encoding: encoding.unwrap_or(text::UTF_8), ..Ways::of(options) };
    let verdict = call.perform(finder, ways).map_err(|cause| cause.to_string())?;
    if let Some(lack) = &verdict.unsupported {
        return Err(format!("rjtex's {} lacks {lack}; that of TeX Live has it", call.program));
    }
    let status = match (call.program, verdict.is_written) {
        // It only leaves out the faulty entries.
        ("makeindex", true) => 0,
        ("mendex" | "upmendex", is_written) if !is_written || verdict.status() != 0 => 255,
        (_, false) => 1,
        _ => verdict.status(),
    };
    Ok(Ran {
        status,
        stderr: String::from_iter(verdict.errors.iter().flat_map(|error| [error, "\n"])).into(),
        ..Ran::default()
    })
}
