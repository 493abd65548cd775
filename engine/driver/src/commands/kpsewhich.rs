//! `kpsewhich`, which packages ask for files and variables.

use rjtex_io::platform::PATH_SEPARATOR;
use rjtex_texmf::{FileType, Finder};

const SWITCHES: [&str; 7] =
    ["all", "must-exist", "interactive", "casefold-search", "no-casefold-search", "help", "version"];

/// What it prints. `None` if there is nothing to say.
pub(super) fn run(finder: &Finder, arguments: &[String]) -> Option<String> {
    let (mut options, mut names, mut words) = (Vec::new(), Vec::new(), arguments.iter().map(String::as_str));
    while let Some(word) = words.next() {
        match word.strip_prefix("--").or(word.strip_prefix('-')) {
            None => names.push(word),
            Some(switch) if SWITCHES.contains(&switch) => options.push((switch, "")),
            Some(option) => options.push(option.split_once('=').or_else(|| Some((option, words.next()?)))?),
        }
    }
    // An option may be cut short.
    let value = |name: &str| options.iter().rfind(|(given, _)| name.starts_with(given)).map(|&(_, value)| value);
    let of_program = value("progname").and_then(|program| finder.for_program(program));
    let finder = of_program.as_ref().unwrap_or(finder);
    let joined = |parts: Vec<String>| parts.join(&PATH_SEPARATOR.to_string());
    let file_type = |name: &str| FileType::named(name).unwrap_or_else(|| FileType::of_file(&format!(".{name}")));

    let mut lines = Vec::new();
    lines.extend(value("version").map(|_| format!("kpathsea, as built into rjtex {}", env!("CARGO_PKG_VERSION"))));
    lines.extend(value("expand-var").map(|text| finder.expand_variables(text)));
    lines.extend(value("expand-braces").map(|text| joined(finder.expand_braces(text))));
    lines.extend(value("expand-path").map(|text| joined(finder.folders_in(&finder.expand_braces(text)))));
    lines.extend(value("show-path").map(|name| joined(finder.search_path(file_type(name)))));
    lines.extend(value("var-value").and_then(|name| finder.variable_for_document(name)));
    let braced = value("var-brace-value").and_then(|name| finder.variable_for_document(name));
    lines.extend(braced.map(|text| joined(finder.expand_braces(&text))));
    for name in names {
        let file_type = value("format").map_or_else(|| FileType::of_file(name), file_type);
        match (file_type, value("path"), value("all")) {
            (FileType::Own(kind), None, None) if of_program.is_none() => {
                lines.extend(finder.find(name, kind).map(|found| found.log_name().to_owned()));
            }
            (_, path, all) => {
                finder.io().record_unrepeatable();
                let path = path.map_or_else(|| finder.search_path(file_type), |path| finder.expand_braces(path));
                lines.extend(finder.files_in(&path, name, file_type).into_iter().take(all.map_or(1, |_| usize::MAX)));
            }
        }
    }
    (!lines.is_empty()).then(|| lines.join("\n") + "\n")
}
