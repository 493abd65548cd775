//! Whether a changed file can change the pages.
//!
//! Any change can, except in what LaTeX is known to write for nothing. Without that exception every LaTeX document
//! would take two passes, since the first finds no `.aux` file and leaves one.

use memchr::memmem;
use rjtex_read::files::Change;

const PAGE_TOTAL: &[u8] = br"\gdef \@abspage@last{";

/// Lines of an `.aux` file that do nothing when it is read at `\begin{document}`.
const IDLE_LINES: [&[u8]; 6] =
    [br"\relax", br"\@writefile{", br"\providecommand", br"\citation{", br"\bibdata{", br"\bibstyle{"];

/// The files that LaTeX treats alike whether they are empty or missing.
const LISTS: [&str; 4] = [".toc", ".lof", ".lot", ".out"];

/// Whether a source has a use for the number of pages that LaTeX's last run made.
pub(crate) fn uses_page_total(source: &[u8]) -> bool {
    ["PreviousTotalPages", "abspage@last", "shipout/lastpage", "AtEndDvi"]
        .iter()
        .any(|name| memmem::find(source, name.as_bytes()).is_some())
}

/// `pages` is how many the pass made, and `counts_pages` whether any of its sources [`uses_page_total`].
pub(crate) fn matters(change: &Change, pages: usize, counts_pages: bool) -> bool {
    let [before, after] = [&change.before, &change.after].map(|text| text.as_deref().unwrap_or_default());
    if LISTS.iter().any(|suffix| change.name.ends_with(suffix)) {
        return before != after;
    } else if !change.name.ends_with(".aux") || !after.starts_with(br"\relax") {
        return true;
    }
    // A wrong total misplaces what LaTeX adds to the last page, or makes it add a page that it does not count.
    let true_total = [PAGE_TOTAL, format!("{pages}}}").as_bytes()].concat();
    let is_idle = |line: &[u8]| {
        line.is_empty() || IDLE_LINES.iter().any(|start| line.starts_with(start)) || !counts_pages && line == true_total
    };
    let effective = |text| <[u8]>::split(text, |&byte| byte == b'\n').filter(|line| !is_idle(line));
    !effective(before).eq(effective(after))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn aux(before: Option<&str>, after: &str) -> Change {
        Change { name: "doc.aux".into(), before: before.map(Into::into), after: Some(after.into()) }
    }

    const ONE_PAGE: &str = "\\relax \n\\@writefile{toc}{\\contentsline}\n\\gdef \\@abspage@last{1}\n";

    #[test]
    fn a_first_aux_file_without_references_does_not_matter() {
        assert!(!matters(&aux(None, ONE_PAGE), 1, false));
        assert!(matters(&aux(None, &format!("{ONE_PAGE}\\newlabel{{a}}{{{{1}}{{1}}}}\n")), 1, false));
    }

    #[test]
    fn the_page_total_matters_if_it_is_used_or_was_wrong() {
        assert!(matters(&aux(None, ONE_PAGE), 1, true));
        assert!(matters(&aux(None, ONE_PAGE), 2, false));
        assert!(matters(&aux(Some("\\relax \n\\gdef \\@abspage@last{3}\n"), ONE_PAGE), 1, false));
    }
}
