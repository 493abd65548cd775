//! The repository's database, `texlive.tlpdb`: records of `key value` lines, with a blank line after each.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// What names and vouches for a package's file on a mirror.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Archive {
    pub revision: u64,
    pub size: u64,
    pub sha512: String,
}

#[derive(Default)]
pub(crate) struct Package {
    pub name: String,
    pub archive: Archive,
    /// From the tree's root.
    pub files: Vec<String>,
    pub dependencies: Vec<String>,
    /// Its `execute` lines.
    actions: Vec<String>,
}

/// One of those lines, such as `AddHyphen name=greek file=loadhyph-el.tex`.
pub(crate) struct Action<'a>(pub &'a str);

#[derive(Default)]
pub(crate) struct Catalogue {
    pub packages: BTreeMap<String, Package>,
}

/// Whether a name from a database can be one part of a path on every system.
pub(crate) fn is_plain_name(name: &str) -> bool {
    !name.trim_matches(['.', ' ']).is_empty() && !name.contains(|sign: char| sign.is_control() || r"/\:".contains(sign))
}

/// A path of a database or an archive, from the tree's root. `None` for one that lies outside the tree.
pub(crate) fn in_tree(path: &str) -> Option<&str> {
    let path = path.strip_prefix("texmf-dist/").or(path.strip_prefix("RELOC/"))?;
    path.split('/').all(is_plain_name).then_some(path)
}

/// Without documentation, sources, programs and descriptions, which are most of it.
pub(crate) fn essentials(database: &str) -> String {
    const KEYS: [&str; 8] =
        ["", "name", "revision", "depend", "execute", "containersize", "containerchecksum", "runfiles"];
    let mut is_kept = false;
    let lines = database.lines().filter(|line| {
        if !line.starts_with(' ') {
            is_kept = KEYS.contains(&line.split(' ').next().unwrap_or_default());
        }
        is_kept
    });
    lines.flat_map(|line| [line, "\n"]).collect()
}

impl Catalogue {
    /// Of what [`essentials`] has left.
    pub fn parse(text: &str) -> Self {
        let packages = text.split("\n\n").map(Package::parse).filter(|package| is_plain_name(&package.name));
        Self { packages: packages.map(|package| (package.name.clone(), package)).collect() }
    }

    pub fn year(&self) -> Option<u16> {
        self.packages
            .get("00texlive.config")?
            .dependencies
            .iter()
            .find_map(|setting| setting.strip_prefix("release/")?.parse().ok())
    }

    /// It grows with each change of the repository.
    pub fn revision(&self) -> u64 {
        self.packages.values().map(|package| package.archive.revision).max().unwrap_or(0)
    }

    /// Each file with its package.
    pub fn files(&self) -> impl Iterator<Item = (&str, &Package)> {
        self.packages.values().flat_map(|package| package.files.iter().map(move |file| (file.as_str(), package)))
    }

    pub fn owner(&self, path: &str) -> Option<&Package> {
        self.files().find(|(file, _)| *file == path).map(|(_, package)| package)
    }

    /// The first file of this name below a folder. Those of LaTeX's next release do not count.
    pub fn find(&self, folder: &str, name: &str) -> Option<(&str, &Package)> {
        let has_name = |file: &str| file.strip_suffix(name).is_some_and(|above| above.ends_with('/'));
        self.files().find(|(file, _)| has_name(file) && file.starts_with(folder) && !file.starts_with("tex/latex-dev/"))
    }

    pub fn actions<'a>(&'a self, verbs: &'a [&str]) -> impl Iterator<Item = Action<'a>> {
        self.packages.values().flat_map(|package| package.actions(verbs))
    }

    /// The tree's `ls-R`, with the `generated` files too.
    pub fn listing(&self, generated: &[&str]) -> String {
        let mut folders: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        for file in
            self.files().map(|(file, _)| file).filter(|file| !generated.contains(file)).chain(generated.iter().copied())
        {
            let (folder, name) = file.rsplit_once('/').unwrap_or(("", file));
            folders.entry(folder).or_default().push(name);
        }
        let mut folders = Vec::from_iter(folders);
        folders.sort_unstable_by(|(one, _), (other, _)| one.split('/').cmp(other.split('/')));
        folders.iter().map(|(folder, names)| format!("./{folder}:\n{}\n\n", names.join("\n"))).collect()
    }
}

impl Package {
    fn parse(record: &str) -> Self {
        let mut package = Self::default();
        for (key, value) in record.lines().filter_map(|line| line.split_once(' ')) {
            match key {
                "" => package.files.extend(in_tree(value).map(String::from)),
                "name" => package.name = value.into(),
                "revision" => package.archive.revision = value.parse().unwrap_or(0),
                "containersize" => package.archive.size = value.parse().unwrap_or(0),
                "containerchecksum" => package.archive.sha512 = value.into(),
                "depend" => package.dependencies.push(value.into()),
                "execute" => package.actions.push(value.into()),
                _ => {}
            }
        }
        package
    }

    /// What follows any of these words in its `execute` lines.
    pub fn actions<'a>(&'a self, verbs: &'a [&str]) -> impl Iterator<Item = Action<'a>> {
        let actions = self.actions.iter().filter_map(|action| action.split_once(' '));
        actions.filter(|(verb, _)| verbs.contains(verb)).map(|(_, rest)| Action(rest.trim()))
    }
}

impl<'a> Action<'a> {
    /// `None` if it is empty, too. One with spaces is in quotes.
    pub fn value(&self, key: &str) -> Option<&'a str> {
        let mut starts =
            self.0.match_indices(key).map(|(at, _)| at).filter(|&at| at == 0 || self.0[..at].ends_with([' ', '\t']));
        let rest = starts.find_map(|at| self.0[at + key.len()..].strip_prefix('='))?;
        let value =
            rest.strip_prefix('"').map_or_else(|| rest.split([' ', '\t']).next(), |quoted| quoted.split('"').next());
        value.filter(|value| !value.is_empty())
    }

    pub fn list(&self, key: &str) -> Vec<&'a str> {
        self.value(key).into_iter().flat_map(|list| list.split(',')).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DATABASE: &str = "name 00texlive.config\ndepend minrelease/2016\ndepend release/2025\n\n\
        name sample\ncategory Package\nrevision 12\nrelocated 1\nlongdesc name other\ndepend sample.ARCH\n\
        execute AddHyphen name=one   lefthyphenmin= file=a.tex file_patterns=b.txt luaspecial=\"disabled:8-bit only\"\n\
        containersize 34\ncontainerchecksum ab\ndoccontainersize 56\ndocfiles size=1\n RELOC/doc/sample.pdf details=\"Manual\"\n\
        runfiles size=2\n RELOC/tex/latex/sample/sample.sty\n RELOC/../outside\n RELOC/tex/a\\..\\b\n tlpkg/other\n\n\
        name core\nrevision 9\nbinfiles arch=x86_64-linux size=1\n bin/x86_64-linux/core\nrunfiles size=1\n texmf-dist/web2c/core.cnf\n\n\
        name ../escape\nrunfiles size=1\n RELOC/tex/escape.tex\n";

    #[test]
    fn only_the_files_of_the_tree_are_listed() {
        let catalogue = Catalogue::parse(&essentials(DATABASE));
        assert_eq!((catalogue.year(), catalogue.revision()), (Some(2025), 12));
        assert_eq!(catalogue.listing(&[]), "./tex/latex/sample:\nsample.sty\n\n./web2c:\ncore.cnf\n\n");
        let (_, package) = catalogue.find("tex/", "sample.sty").unwrap();
        assert_eq!(package.archive, Archive { revision: 12, size: 34, sha512: "ab".into() });
    }

    #[test]
    fn an_action_has_quoted_and_empty_values() {
        let catalogue = Catalogue::parse(&essentials(DATABASE));
        let action = catalogue.actions(&["AddHyphen"]).next().unwrap();
        let values = ["name", "file", "lefthyphenmin", "luaspecial", "patterns"].map(|key| action.value(key));
        assert_eq!(values, [Some("one"), Some("a.tex"), None, Some("disabled:8-bit only"), None]);
    }
}
