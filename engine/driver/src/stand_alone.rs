//! The built-in programs as commands in their own right, for the makefiles and scripts that call them.

use rjtex_io::text;

use crate::companions::{BIBTEX, Call, INDEXERS, Ways};
use crate::job::plain_finder;
use crate::options::Options;

pub fn list_makers() -> impl Iterator<Item = &'static str> {
    BIBTEX.into_iter().map(|(name, _)| name).chain(INDEXERS.map(|(name, _)| name))
}

/// Runs the command line of one of the [`list_makers`]. Returns its exit status and its errors.
pub fn make_list(words: &[String], options: &Options) -> Result<(i32, Vec<String>), String> {
    let call = Call::parse(words).ok_or("no input file is named")?;
    let encoding = words.iter().rev().find_map(|word| match word.trim_start_matches('-') {
        "S" | "kanji=sjis" => Some(text::SHIFT_JIS),
        "E" | "kanji=euc" => Some(text::EUC_JP),
        "J" | "kanji=jis" => Some(text::ISO_2022_JP),
        _ => None,
    });
    let ways = Ways { encoding: encoding.unwrap_or(text::UTF_8), ..Ways::of(options) };
    let verdict = call.perform(&plain_finder(options), ways).map_err(|cause| cause.to_string())?;
    match verdict.unsupported {
        Some(lack) => Err(format!("rjtex's {} lacks {lack}; that of TeX Live has it", call.program)),
        // makeindex only leaves out the faulty entries.
        None if call.program == "makeindex" && verdict.is_written => Ok((0, verdict.errors)),
        None => Ok((verdict.status(), verdict.errors)),
    }
}
