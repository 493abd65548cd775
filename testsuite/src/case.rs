//! The documents of the suite, and what their folders and comments say about how to run them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use rjtex_texmf::Generation;

/// The generations that are held exact.
const YEARS: [u16; 2] = [Generation::FIRST_YEAR, Generation::CURRENT_YEAR];

#[derive(Debug)]
pub struct Format {
    pub name: &'static str,
    /// The program of TeX Live that judges.
    pub reference: &'static str,
    /// How that program makes the format, which some installations leave out.
    pub recipe: Option<&'static str>,
}

static FORMATS: [Format; 8] = [
    Format { name: "tex", reference: "tex", recipe: Some("tex.ini") },
    Format { name: "etex", reference: "pdftex", recipe: Some("*etex.ini") },
    Format { name: "luatex", reference: "luatex", recipe: None },
    Format { name: "lualatex", reference: "lualatex", recipe: None },
    Format { name: "ptex", reference: "eptex", recipe: None },
    Format { name: "uptex", reference: "euptex", recipe: None },
    Format { name: "platex", reference: "platex", recipe: None },
    Format { name: "uplatex", reference: "uplatex", recipe: None },
];

impl Format {
    fn called(name: &str) -> Result<&'static Self> {
        FORMATS.iter().find(|format| format.name == name).with_context(|| format!("there is no format `{name}'"))
    }

    /// The others are judged by the bytes of their DVI files.
    pub fn is_judged_by_pdf(&self) -> bool {
        self.name.starts_with("lua")
    }
}

/// One document in one format.
#[derive(Clone, Debug)]
pub struct Case {
    /// `folder/document`, and then `.format` if the document has several.
    pub name: String,
    pub source: PathBuf,
    pub format: &'static Format,
    pub needs_tree: bool,
    pub compares_whole_log: bool,
    /// Whether the reference may report errors, which is otherwise taken for a slip in the document.
    pub allows_errors: bool,
    pub passes: usize,
    /// The first generation whose reference can run the document.
    pub since: u16,
}

impl Case {
    /// Every case of the suite, in the order of their names.
    pub fn all() -> Result<Vec<Self>> {
        let mut cases = Vec::new();
        for folder in files_in(Path::new(env!("CARGO_MANIFEST_DIR")))?.iter().filter(|path| path.is_dir()) {
            cases.extend(Self::in_folder(folder)?);
        }
        Ok(cases)
    }

    pub fn in_folder(folder: &Path) -> Result<Vec<Self>> {
        let mut cases = Vec::new();
        for source in files_in(folder)?.iter().filter(|path| has_extension(path, "tex")) {
            cases.extend(Self::of_document(source).with_context(|| source.display().to_string())?);
        }
        Ok(cases)
    }

    pub fn of_document(source: &Path) -> Result<Vec<Self>> {
        let source = std::path::absolute(source)?;
        let text = String::from_utf8_lossy(&fs::read(&source)?).into_owned();
        let folder = source.parent().map(stem).unwrap_or_default();
        let formats = match (comments(&text, "% !TEX program =").next(), folder.as_str()) {
            (Some(program), _) => vec![program],
            (None, "plain") => vec!["tex", "etex", "luatex"],
            (None, folder) if Format::called(folder).is_ok() => vec![folder],
            (None, _) if text.contains(r"\documentclass") => vec!["lualatex"],
            (None, _) => vec!["luatex"],
        };
        let case = |format: &&str| {
            let suffix = if formats.len() > 1 { format!(".{format}") } else { String::new() };
            let mut case = Self {
                name: format!("{folder}/{}{suffix}", stem(&source)),
                source: source.clone(),
                format: Format::called(format)?,
                needs_tree: format.ends_with("latex") || text.contains("file:") || text.contains("name:"),
                compares_whole_log: ["tex", "etex"].contains(&folder.as_str()),
                allows_errors: false,
                passes: 1,
                since: YEARS[0],
            };
            let mut settings = comments(&text, "% test:").flat_map(|list| list.split(','));
            settings.try_for_each(|setting| case.apply(setting.trim()))?;
            Ok(case)
        };
        formats.iter().map(case).collect()
    }

    fn apply(&mut self, setting: &str) -> Result<()> {
        match setting {
            "needs TeX Live" => self.needs_tree = true,
            "log" => self.compares_whole_log = true,
            "errors" => self.allows_errors = true,
            _ => match (setting.strip_suffix(" passes"), setting.strip_prefix("since ")) {
                (Some(count), _) => self.passes = count.parse()?,
                (_, Some(year)) => self.since = year.parse()?,
                _ => bail!("there is no test setting `{setting}'"),
            },
        }
        Ok(())
    }

    pub fn job_name(&self) -> String {
        stem(&self.source)
    }

    /// The generations in which the case runs.
    pub fn years(&self) -> impl Iterator<Item = u16> + use<> {
        let since = self.since;
        YEARS.into_iter().filter(move |&year| year >= since)
    }

    /// Where this generation's result is kept, if it is the first or differs from the one before.
    pub fn result_file(&self, year: u16) -> PathBuf {
        let name = self.name.rsplit('/').next().unwrap_or_default();
        let is_first = self.years().next() == Some(year);
        self.source.with_file_name(if is_first {
            format!("{name}.expected")
        } else {
            format!("{name}.{year}.expected")
        })
    }

    /// The latest result up to this year.
    pub fn recorded(&self, year: u16) -> Option<String> {
        let known = self.years().filter(|&known| known <= year);
        known.filter_map(|known| fs::read_to_string(self.result_file(known)).ok()).last()
    }

    /// The document, and all files beside it that are neither documents nor results.
    pub(crate) fn inputs(&self) -> Result<Vec<PathBuf>> {
        let mut files = files_in(self.source.parent().context("the document has no folder")?)?;
        let is_support = |path: &Path| path.is_file() && !["tex", "expected"].iter().any(|e| has_extension(path, e));
        files.retain(|path| *path == self.source || is_support(path));
        Ok(files)
    }
}

/// The rest of each of the opening comment lines that start with `prefix`.
fn comments<'a>(text: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    text.lines()
        .take_while(|line| line.starts_with('%'))
        .filter_map(move |line| Some(line.strip_prefix(prefix)?.trim()))
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found == extension)
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
