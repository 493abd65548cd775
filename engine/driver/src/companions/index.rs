//! Indexes.

use std::path::Path;

use rjtex_index::{Arguments, Program};
use rjtex_texmf::Kind;

use super::call::{Call, INDEXERS, index_sources, named};
use super::outside::Outsider;
use super::{Errand, Inquiry, review};
use crate::DialectName;

type Named = (&'static str, Program);

/// By the custom that `.ind` goes with `.idx` and `.ilg`, and `.and` with `.adx` and `.alg`.
pub(super) fn errand(inquiry: &Inquiry, stem: &str, suffix: &str) -> Option<Errand> {
    let (job, letters) = (inquiry.job, suffix.strip_suffix("nd").filter(|letters| !letters.is_empty())?);
    let [entries, output, log] = ["dx", "nd", "lg"].map(|ending| format!("{stem}.{letters}{ending}"));
    // A file with an unusual suffix counts only if it does hold entries.
    let input =
        inquiry.read(&entries).filter(|text| letters == "i" || text.is_empty() || text.starts_with(br"\indexentry"))?;

    let mut command =
        job.settings.own_index_command(&format!("{letters}dx")).unwrap_or_else(|| job.settings.command("makeindex"));
    if command.is_empty() && inquiry.has_used("review-base.sty") {
        let document = job.first_line.file.as_deref().unwrap_or_default();
        command = review::index_command(job.finder.io(), &job.options.working_folder, document.as_ref());
    } else if command.first().is_some_and(|program| program.ends_with("xindy")) {
        return Some(Errand { built_in: None, outsider: Some(texindy(&command)), input, sources: Vec::new(), log });
    }
    let usual = match job.variant.dialect {
        DialectName::Tex => INDEXERS[0],
        DialectName::Ptex => INDEXERS[1],
        DialectName::Uptex | DialectName::Luatex => INDEXERS[2],
    };
    let (program, mut given) = project_options(&command, stem, usual);
    // The doc package writes its entries in a syntax of its own.
    given.styles.extend((given.styles.is_empty() && inquiry.has_used("doc.sty")).then(|| "gind.ist".into()));
    errand_for(inquiry, program, Arguments { entries: vec![entries], output: Some(output), log: Some(log), ..given })
}

/// The program and the options of a command in a project's settings.
pub(super) fn project_options(command: &[String], stem: &str, usual: Named) -> (Named, Arguments) {
    let program = command.first().and_then(|word| named(word, INDEXERS)).unwrap_or(usual);
    let stem = Path::new(stem).file_name().unwrap_or_default().to_string_lossy();
    let words = Vec::from_iter(command.iter().skip(1).map(|word| word.replace("%R", &stem).replace("%B", &stem)));
    (program, Arguments::parse(program.1, &words))
}

pub(super) fn errand_for(inquiry: &Inquiry, program: Named, arguments: Arguments) -> Option<Errand> {
    let sources = index_sources(inquiry.finder, program.1, &arguments).concat();
    let (options, input) = (arguments.options(), inquiry.read(arguments.entries.first()?)?);
    let outsider =
        Outsider { program: program.0, options, files: |input| vec![input.into()], suffixes: ["idx", "ind", "ilg"] };
    let (call, sources) =
        (Call::index(program, arguments)?, sources.into_iter().map(|name| (name, Kind::IndexStyle)).collect());
    Some(Errand { log: call.log.clone(), built_in: Some(call), outsider: Some(outsider), input, sources })
}

/// With the project's language, encoding and modules.
fn texindy(command: &[String]) -> Outsider {
    let options =
        command.windows(2).filter(|pair| ["-L", "-C", "-M"].contains(&pair[0].as_str())).flatten().cloned().collect();
    let files = |input: &Path| vec!["-t".into(), input.with_extension("ilg"), input.into()];
    Outsider { program: "texindy", options, files, suffixes: ["idx", "ind", "ilg"] }
}
