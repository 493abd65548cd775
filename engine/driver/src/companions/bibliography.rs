//! BibTeX and biber.

use memchr::memmem;
use rjtex_texmf::Kind;

use super::call::{BIBTEX, Call, named};
use super::outside::Outsider;
use super::{Errand, Inquiry};
use crate::DialectName;

/// `\include` cannot be nested, but packages add a level or two.
const DEEPEST_AUXILIARY: usize = 4;

pub(super) fn errand(inquiry: &Inquiry, stem: &str) -> Option<Errand> {
    let (auxiliary, mut requests) = (inquiry.read(&format!("{stem}.aux"))?, Vec::new());
    gather_requests(inquiry, &auxiliary, DEEPEST_AUXILIARY, &mut requests);
    if memmem::find(&requests, br"\bibdata{").is_some() {
        return Some(bibtex(inquiry, stem, requests));
    }
    memmem::find(&auxiliary, br"\abx@aux")?;
    inquiry.read(&format!("{stem}.bcf")).map(|input| biber(stem, input))
}

fn argument<'a>(line: &'a str, command: &str) -> Option<&'a str> {
    line.strip_prefix(command)?.trim_end().strip_suffix('}')
}

/// Appends the lines that BibTeX heeds, from this file and those that it names.
fn gather_requests(inquiry: &Inquiry, auxiliary: &[u8], depth: usize, requests: &mut Vec<u8>) {
    for line in auxiliary.split_inclusive(|&byte| byte == b'\n') {
        if [r"\citation{", r"\bibdata{", r"\bibstyle{"].iter().any(|start| line.starts_with(start.as_bytes())) {
            requests.extend(line);
        } else if let Some(name) = argument(&String::from_utf8_lossy(line), r"\@input{").filter(|_| depth > 0)
            && let Some(part) = inquiry.job.finder.find(name, Kind::Tex).and_then(|found| found.read().ok())
        {
            gather_requests(inquiry, &part, depth - 1, requests);
        }
    }
}

fn bibtex(inquiry: &Inquiry, stem: &str, input: Vec<u8>) -> Errand {
    let usual = match inquiry.job.variant.dialect {
        DialectName::Tex => BIBTEX[0],
        DialectName::Ptex => BIBTEX[1],
        DialectName::Uptex | DialectName::Luatex => BIBTEX[2],
    };
    let command = inquiry.job.settings.command("bibtex");
    let call =
        Call::bibliography(command.first().and_then(|word| named(word, BIBTEX)).unwrap_or(usual), stem, &command);
    let text = String::from_utf8_lossy(&rjtex_io::text::to_utf8(&input)).into_owned();
    let listed = |command, kind| {
        let names = text.lines().filter_map(move |line| argument(line, command)).flat_map(|names| names.split(','));
        names.map(move |name| (name.to_owned(), kind))
    };
    let sources = listed(r"\bibdata{", Kind::Bib).chain(listed(r"\bibstyle{", Kind::Bst)).collect();
    Errand { log: call.log.clone(), built_in: Some(call), outsider: None, input, sources }
}

fn biber(stem: &str, input: Vec<u8>) -> Errand {
    let database = |line: &str| {
        let (attributes, rest) = line.trim().strip_prefix("<bcf:datasource ")?.split_once('>')?;
        let name = rest.split('<').next()?;
        (!attributes.contains("glob=\"true\"") && !name.contains("://")).then(|| (name.to_owned(), Kind::Bib))
    };
    let outsider = Outsider {
        program: "biber",
        options: Vec::new(),
        files: |input| {
            vec!["--output-directory".into(), input.with_file_name(""), input.file_name().unwrap_or_default().into()]
        },
        suffixes: ["bcf", "bbl", "blg"],
    };
    let sources = String::from_utf8_lossy(&input).lines().filter_map(database).collect();
    Errand { built_in: None, outsider: Some(outsider), input, sources, log: format!("{stem}.blg") }
}
