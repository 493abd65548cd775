//! mendex, upmendex and makeindex.

use std::fs;
use std::path::Path;

use rjtex_texmf::Kind;

use super::{Errand, chosen};
use crate::job::Job;
use crate::{DialectName, Encoding};

/// The options of `latexmkrc` that are passed on: they choose a style, a dictionary or an order, and name no output.
const WITH_FILE: [&str; 2] = ["-s", "-d"];
const SWITCHES: [&str; 5] = ["-c", "-f", "-g", "-l", "-r"];

pub(super) fn errand(job: &Job, product: &Path, consulted: &[String]) -> Option<Errand> {
    let input = fs::read(product.with_extension("idx")).ok().filter(|entries| !entries.is_empty())?;
    let usual = match job.variant.dialect {
        DialectName::Tex => "makeindex",
        DialectName::Ptex => "mendex",
        DialectName::Uptex | DialectName::Luatex => "upmendex",
    };
    let program = chosen(job, "makeindex", ["makeindex", "mendex", "upmendex"]).unwrap_or(usual);
    let mut words = job.settings.command("makeindex");
    // The doc package writes its entries in a syntax of its own.
    if !words.contains(&"-s") && consulted.iter().any(|name| name == "doc.sty") {
        words.extend(["-s", "gind.ist"]);
    }
    let (mut options, mut sources) = (Vec::new(), Vec::new());
    for (index, &word) in words.iter().enumerate() {
        if SWITCHES.contains(&word) {
            options.push(word.to_owned());
        } else if let Some(file) = words.get(index + 1).filter(|_| WITH_FILE.contains(&word)) {
            let file = file.replace("%R", &product.file_stem()?.to_string_lossy());
            options.extend([word.to_owned(), file.clone()]);
            sources.push((file, Kind::IndexStyle));
        }
    }
    let kanji = match job.options.encoding {
        Encoding::Utf8 => "-U",
        Encoding::ShiftJis => "-S",
        Encoding::EucJp => "-E",
        Encoding::Iso2022Jp => "-J",
    };
    options.extend((program == "mendex").then(|| kanji.to_owned()));
    let files = |input: &Path| vec![input.into()];
    Some(Errand { program, options, files, input, input_suffix: "idx", log_suffix: "ilg", sources })
}
