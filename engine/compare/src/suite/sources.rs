//! Finds the documents among files and folders, and what has to be copied with them.

use std::ffi::OsString;
use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use walkdir::{DirEntry, WalkDir};

use crate::Error;

/// A folder beyond these is more likely a home folder than a project.
const MOST_FILES: usize = 50_000;
const MOST_BYTES: u64 = 2 << 30;
const DEEPEST_INPUT: usize = 3;
const MOST_INPUTS: usize = 8;

/// A folder that was named, or the folder of a file that was.
#[derive(Debug)]
pub(super) struct Root {
    pub path: PathBuf,
    /// Relative to it and sorted. Hidden files and folders are left out.
    pub files: Vec<PathBuf>,
}

/// The main file of a document.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) root: Arc<Root>,
    pub(super) relative: PathBuf,
}

impl Source {
    pub fn path(&self) -> PathBuf {
        let path = self.root.path.join(&self.relative);
        path.strip_prefix(".").map(Path::to_owned).unwrap_or(path)
    }

    /// What a pattern may match: the document and each folder above it, from here and from its root, and its bare name.
    pub fn spellings(&self) -> impl Iterator<Item = PathBuf> {
        let paths = [self.path(), self.relative.clone(), self.relative.file_name().unwrap_or_default().into()];
        paths.into_iter().flat_map(|path| Vec::from_iter(path.ancestors().map(Path::to_owned)))
    }

    /// One of the document's files, from its own folder, spelt so that no program takes it for an option.
    pub(super) fn argument(&self, extension: &str) -> PathBuf {
        let mut name = OsString::from("./");
        name.push(self.relative.with_extension(extension).file_name().unwrap_or_default());
        name.into()
    }

    /// The document's place in a folder that has the shape of its root.
    pub(super) fn named_in(&self, folder: &Path, extension: impl Display) -> PathBuf {
        folder.join(self.relative.with_extension(extension.to_string()))
    }
}

/// Each file, and the complete documents in each folder and below it: LaTeX's if `is_latex`, else plain TeX's.
pub fn find_sources(paths: &[PathBuf], is_latex: bool) -> Result<Vec<Source>, Error> {
    let (mut sources, mut roots) = (Vec::new(), FxHashMap::<&Path, Arc<Root>>::default());
    for path in paths {
        let is_folder = fs::metadata(path).map_err(|cause| Error::in_file(path, cause))?.is_dir();
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let folder = if is_folder { path } else { parent };
        let root = roots.get(folder).cloned().map_or_else(|| Root::list(folder).map(Arc::new), Ok)?;
        let documents = match path.file_name() {
            Some(name) if !is_folder && is_tex(path) => vec![name.into()],
            _ if is_folder => root.documents(is_latex),
            _ => return Err(Error::in_file(path, "the name of a document must end in .tex")),
        };
        if documents.is_empty() {
            let sign = if is_latex { "\\documentclass" } else { "\\bye or \\end" };
            return Err(Error::in_file(path, format!("no .tex file in this folder has {sign}")));
        }
        sources.extend(documents.into_iter().map(|relative| Source { root: Arc::clone(&root), relative }));
        roots.insert(folder, root);
    }
    Ok(sources)
}

/// Fails if two documents would share their files in a folder of references.
pub fn require_distinct_names(sources: &[Source]) -> Result<(), Error> {
    let mut seen = FxHashMap::default();
    for source in sources {
        if let Some(other) = seen.insert(&source.relative, source) {
            let cause = format!("its results have the same name as those of {}", other.path().display());
            return Err(Error::in_file(source.path(), cause + "; name a folder that holds both"));
        }
    }
    Ok(())
}

fn is_tex(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "tex")
}

impl Root {
    fn list(path: &Path) -> Result<Self, Error> {
        let is_visible =
            |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
        let entries = WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_visible);
        let (mut files, mut bytes) = (Vec::new(), 0);
        // A broken link or a closed folder is as useless to a document as it is here.
        for entry in entries.flatten().filter(|entry| entry.file_type().is_file()) {
            bytes += entry.metadata().map_or(0, |metadata| metadata.len());
            files.extend(entry.path().strip_prefix(path).map(Path::to_owned));
            if files.len() > MOST_FILES || bytes > MOST_BYTES {
                let limits = format!("more than {MOST_FILES} files or {} GiB", MOST_BYTES >> 30);
                return Err(Error::in_file(
                    path,
                    format!("{limits} to copy; give the documents a folder of their own"),
                ));
            }
        }
        Ok(Self { path: path.into(), files })
    }

    /// The class may be in a file that a document reads, and that file is then no document unless it has a body.
    fn documents(&self, is_latex: bool) -> Vec<PathBuf> {
        let files = Vec::from_iter(self.files.iter().filter(|file| is_tex(file)));
        let mut parts = Vec::new();
        let wholes = files.iter().map(|file| self.with_inputs(file, file, DEEPEST_INPUT, &mut parts));
        let found = files.iter().zip(Vec::from_iter(wholes)).filter(|(_, whole)| is_document(whole, is_latex));
        let is_complete = |file: &Path| code_of(&self.text(file)).contains(r"\begin{document}") || !is_latex;
        found.map(|(file, _)| PathBuf::from(file)).filter(|file| !parts.contains(file) || is_complete(file)).collect()
    }

    fn text(&self, file: &Path) -> String {
        String::from_utf8_lossy(&fs::read(self.path.join(file)).unwrap_or_default()).into_owned()
    }

    /// A file's text, followed by that of the `parts` that it reads before its first page.
    fn with_inputs(&self, file: &Path, main: &Path, depth: usize, parts: &mut Vec<PathBuf>) -> String {
        let mut whole = code_of(&self.text(file));
        let preamble = whole.split(r"\begin{document}").next().unwrap_or_default().to_owned();
        for rest in preamble.split(r"\input").skip(1).take(MOST_INPUTS).filter(|_| depth > 0) {
            let name = rest.trim_start_matches([' ', '{']).split([' ', '}', '\n', '\\']).next().unwrap_or_default();
            let names = [format!("{name}.tex"), name.into()]
                .map(|name| self.path.join(main).with_file_name(name).canonicalize().ok());
            let relative = |path: PathBuf| Some(path.strip_prefix(self.path.canonicalize().ok()?).ok()?.to_owned());
            if let Some(part) = names.into_iter().flatten().find(|path| path.is_file()).and_then(relative) {
                whole += &self.with_inputs(&part, main, depth - 1, parts);
                parts.push(part);
            }
        }
        whole
    }
}

/// Without its comments.
fn code_of(text: &str) -> String {
    text.replace("\\%", "")
        .split(['\n', '\r'])
        .flat_map(|line| [line.split('%').next().unwrap_or_default(), "\n"])
        .collect()
}

fn is_document(text: &str, is_latex: bool) -> bool {
    let code = code_of(text);
    let has = |names: [&str; 2]| {
        let rests = code.split('\\').skip(1).flat_map(|command| names.map(|name| command.strip_prefix(name)));
        // `\end{...}` belongs to LaTeX.
        rests
            .flatten()
            .any(|rest| !rest.starts_with(|next: char| next.is_ascii_alphabetic() || next == '{' && names[0] == "end"))
    };
    let has_class = has(["documentclass", "documentstyle"]);
    if is_latex { has_class } else { !has_class && has(["end", "bye"]) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_main_files_are_documents() {
        for (text, kinds) in [
            ("\\documentclass{jsarticle}\\end{document}", [true, false]),
            ("% \\documentclass{jsarticle}\n\\begin{a}\\end{a}", [false, false]),
            ("100\\% \\bye", [false, true]),
            ("text\n\\end\n", [false, true]),
            ("\\endinput \\endgraf", [false, false]),
        ] {
            assert_eq!([true, false].map(|is_latex| is_document(text, is_latex)), kinds, "{text}");
        }
    }
}
