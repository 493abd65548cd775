//! What LaTeX tells only in its transcript.

const NAMES_SHOWN: usize = 5;

/// The quoted text after each `start`. TeX may have broken it over lines.
fn quoted_after<'a>(log: &'a str, start: &'a str) -> impl Iterator<Item = String> + 'a {
    log.split(start)
        .skip(1)
        .filter_map(|rest| Some(rest.strip_prefix(['`', '\''])?.split_once('\'')?.0.replace('\n', "")))
}

/// LaTeX's warnings about labels, gathered.
pub(crate) fn faulty_references(log: &str) -> impl Iterator<Item = String> {
    let undefined = quoted_after(log, " Warning: Reference ").chain(quoted_after(log, " Warning: Citation "));
    let repeated = quoted_after(log, "LaTeX Warning: Label ");
    [listed("undefined references or citations", undefined), listed("labels that are defined twice", repeated)]
        .into_iter()
        .flatten()
}

fn listed(heading: &str, all: impl Iterator<Item = String>) -> Option<String> {
    let mut names = Vec::new();
    for name in all {
        if names.len() <= NAMES_SHOWN && !names.contains(&name) {
            names.push(name);
        }
    }
    let more = if names.len() > NAMES_SHOWN { " and more" } else { "" };
    names.truncate(NAMES_SHOWN);
    (!names.is_empty()).then(|| format!("{heading}: {}{more}", names.join(", ")))
}

/// The file for which LaTeX has asked the terminal.
pub(crate) fn missing_file(log: &str) -> Option<String> {
    quoted_after(log, "! LaTeX Error: File ").last()
}
