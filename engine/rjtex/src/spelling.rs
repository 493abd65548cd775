//! Guessing what a misspelt name was meant to be.

use unicode_normalization::UnicodeNormalization;

/// The candidate that is most like `name`, unless none is much like it. Case and width do not count.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LEAST_LIKENESS: f64 = 0.5;
    let plain = |text: &str| text.nfkc().flat_map(char::to_lowercase).collect::<String>();
    let name = plain(name);
    let rated =
        candidates.into_iter().map(|known| (strsim::normalized_damerau_levenshtein(&name, &plain(known)), known));
    let best = rated.reduce(|best, next| if next.0 > best.0 { next } else { best });
    best.filter(|&(likeness, _)| likeness >= LEAST_LIKENESS).map(|(_, known)| known)
}
