//! Other names of files: those of fonts in `texfonts.map`, and those of any listed file in a tree's `aliases`.

use crate::{Finder, Kind};

const DEEPEST_INCLUDE: usize = 8;

/// Each line of both kinds of file has the real name and then the alias.
pub(crate) fn pairs(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| {
        let mut words = line.split('%').next()?.split("@c").next()?.split_whitespace();
        words.next().zip(words.next())
    })
}

impl Finder {
    /// The fonts that `texfonts.map` gives for a name.
    pub(crate) fn real_font_names(&self, alias: &str) -> Vec<String> {
        let mut names = Vec::new();
        self.gather_font_names("texfonts.map", alias, DEEPEST_INCLUDE, &mut names);
        names
    }

    fn gather_font_names(&self, file: &str, wanted: &str, depth: usize, names: &mut Vec<String>) {
        let bytes = self.look_for(file, Kind::Map).and_then(|found| found.read().ok()).unwrap_or_default();
        for (real, alias) in pairs(&String::from_utf8_lossy(&bytes)) {
            if real == "include" && depth > 0 {
                self.gather_font_names(alias, wanted, depth - 1, names);
            } else if [wanted, wanted.trim_end_matches(".tfm")].contains(&alias) {
                names.push(real.into());
            }
        }
    }
}
