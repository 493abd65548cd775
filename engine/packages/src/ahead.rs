//! Fetching side by side what a document is likely to ask for one by one.

use std::collections::BTreeSet;

use crate::catalogue::Package;
use crate::{Result, Tree, read_text, sha512, write};

/// A larger package is not fetched on the mere word of another, which may load it only under some option.
const LARGEST_GUESS: u64 = 1 << 20;
const DEEPEST_GUESS: usize = 3;

/// The classes and packages that a text loads, by their files' names.
fn loaded_by(text: &str) -> Vec<String> {
    let preamble = text.split(r"\begin{document}").next().unwrap_or_default();
    let code: String = preamble.lines().filter_map(|line| line.split('%').next()).collect();
    let commands =
        [(r"\documentclass", "cls"), (r"\LoadClass", "cls"), (r"\usepackage", "sty"), (r"\RequirePackage", "sty")];
    let names = commands.iter().flat_map(|&(command, suffix)| {
        let lists = code.split(command).skip(1).filter_map(|rest| {
            let rest = if rest.trim_start().starts_with('[') { rest.split_once(']')?.1 } else { rest };
            Some(rest.trim_start().strip_prefix('{')?.split_once('}')?.0)
        });
        lists.flat_map(|list| list.split(',')).map(move |name| format!("{}.{suffix}", name.trim()))
    });
    names.collect()
}

impl Tree {
    /// Fetches the sources of a format and what a document's preamble names, unless the document has its `own` file of that
    /// name. What fails here is tried again when it is really needed.
    pub fn fetch_ahead(&self, format: &str, document: &str, is_own: &dyn Fn(&str) -> bool) {
        let names = Vec::from_iter(loaded_by(document).into_iter().filter(|name| !is_own(name)));
        let mark = self.folder.join("foreseen").join(&sha512(format!("{format} {names:?}").as_bytes())[..16]);
        if self.store.settings.ban.is_none() && !mark.is_file() {
            self.unpack_likely(format, names, !document.is_ascii()).ok();
            write(&mark, b"").ok();
        }
    }

    fn unpack_likely(&self, format: &str, mut names: Vec<String>, has_japanese: bool) -> Result<()> {
        let catalogue = self.catalogue()?;
        let recipes = catalogue.actions(&["AddFormat"]).filter(|recipe| recipe.value("name") == Some(format));
        let of_format = recipes.flat_map(|recipe| recipe.list("fmttriggers"));
        let mut packages = Vec::from_iter(
            of_format.chain(has_japanese.then_some("haranoaji")).filter_map(|name| catalogue.packages.get(name)),
        );
        if !format.starts_with("lua") {
            // Such a format holds the patterns of all languages.
            packages
                .extend(catalogue.packages.values().filter(|package| package.actions(&["AddHyphen"]).next().is_some()));
        }
        let is_small = |package: &&Package| package.archive.size <= LARGEST_GUESS;
        let mut seen = BTreeSet::new();
        for depth in 0..=DEEPEST_GUESS {
            let files = names
                .iter()
                .filter(|name| seen.insert(String::clone(name)))
                .filter_map(|name| catalogue.find("tex/", name));
            let (files, owners): (Vec<_>, Vec<_>) =
                files.filter(|(_, package)| depth == 0 || is_small(package)).unzip();
            let needed =
                owners.iter().flat_map(|owner| &owner.dependencies).filter_map(|name| catalogue.packages.get(name));
            packages.extend(needed.filter(is_small).chain(owners.iter().copied()));
            self.unpack_all(std::mem::take(&mut packages))?;
            names = files
                .iter()
                .filter_map(|file| read_text(&self.path(file)).ok())
                .flat_map(|text| loaded_by(&text))
                .collect();
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_preamble_names_its_files() {
        let text = "\\documentclass[a={1,2}]{book}\n%\\usepackage{no}\n\\usepackage {a,%\n b}\\begin{document}\\usepackage{late}";
        assert_eq!(super::loaded_by(text), ["book.cls", "a.sty", "b.sty"]);
    }
}
