//! A DVI or PDF file, read.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use rjtex_fonts::FontLibrary;
use rjtex_texmf::Finder;
use serde::Serialize;

use crate::{Mark, dvi, pdf};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{file}: {cause}")]
    File { file: String, cause: String },
    #[error("{dvi} is a DVI file and {pdf} a PDF file; only two of one kind can be compared")]
    MixedKinds { dvi: String, pdf: String },
}

impl Error {
    pub(crate) fn in_file(file: impl AsRef<Path>, cause: impl ToString) -> Self {
        Self::File { file: file.as_ref().display().to_string(), cause: cause.to_string() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum FileKind {
    Dvi,
    Pdf,
}

impl fmt::Display for FileKind {
    /// The extension of such files.
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if *self == Self::Dvi { "dvi" } else { "pdf" })
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Page {
    /// The paper's width and height, which a DVI file leaves to specials.
    pub size: Option<[f64; 2]>,
    /// What else belongs to the whole page: `\count0` to `\count9` and `\mag`, or a rotation.
    pub label: String,
    /// In the order of drawing.
    pub marks: Vec<Mark>,
}

pub struct Document {
    pub name: String,
    pub kind: FileKind,
    pub pages: Vec<Page>,
    pub(crate) bytes: Vec<u8>,
    pub(crate) is_from_dvipdfmx: bool,
    /// Where the fonts of a DVI file come from.
    pub(crate) library: Option<Arc<FontLibrary>>,
}

impl Document {
    /// The fonts of a DVI file are looked for beside it, in the TeX tree, and among the built-in ones.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let bytes = std::fs::read(path).map_err(|cause| Error::in_file(path, cause))?;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Self::parse(&path.display().to_string(), bytes, folder)
    }

    /// Reads a file that was made in `folder`. Its contents decide its kind.
    pub fn parse(name: &str, bytes: Vec<u8>, folder: &Path) -> Result<Self, Error> {
        const DVI_PREAMBLE: u8 = 247;
        let is_pdf = || bytes.windows(5).take(1024).any(|window| window == b"%PDF-");
        let (kind, pages, is_from_dvipdfmx, library) = if bytes.first() == Some(&DVI_PREAMBLE) {
            let options = rjtex_texmf::Options { working_folder: folder.into(), ..Default::default() };
            let library = Arc::new(FontLibrary::new(Arc::new(Finder::new(options))));
            let pages = dvi::pages(&bytes, &library).map_err(|cause| Error::in_file(name, cause))?;
            (FileKind::Dvi, pages, false, Some(library))
        } else if is_pdf() {
            let read = pdf::File::parse(&bytes).and_then(|file| Ok((file.marked_pages()?, file.is_from_dvipdfmx())));
            let (pages, is_from_dvipdfmx) = read.map_err(|cause| Error::in_file(name, cause))?;
            (FileKind::Pdf, pages, is_from_dvipdfmx, None)
        } else {
            return Err(Error::in_file(name, "it is neither a DVI file nor a PDF file"));
        };
        Ok(Self { name: name.into(), kind, pages, bytes, is_from_dvipdfmx, library })
    }

    pub(crate) fn require_same_kind(&self, other: &Self) -> Result<(), Error> {
        let [dvi, pdf] = if self.kind == FileKind::Dvi { [self, other] } else { [other, self] };
        if self.kind == other.kind {
            return Ok(());
        }
        Err(Error::MixedKinds { dvi: dvi.name.clone(), pdf: pdf.name.clone() })
    }
}
