//! From a DVI file to PDF, as dvipdfmx converts it.

use std::sync::Arc;

use rjtex_dvi::DviReader;
use rjtex_fonts::FontLibrary;
pub use rjtex_pdf::CommandLine;
use rjtex_pdf::{Driver, PdfWriter};

use crate::clock::Clock;
use crate::detect::Latexmkrc;
use crate::dialects::RECIPES;
use crate::entry::Document;
use crate::job::finder_for;
use crate::options::Options;
use crate::target::pdf_options;

pub fn to_pdf(dvi: &[u8], options: &Options) -> Result<Document, Box<dyn std::error::Error>> {
    let finder = finder_for(&options.io(), options, "dvipdfmx", RECIPES[0].variant, &Latexmkrc::default());
    let settings = pdf_options(options, &Clock::read(finder.io())?, Driver::Dvipdfmx);
    let library = Arc::new(FontLibrary::new(Arc::new(finder)));
    let (mut writer, mut pages) =
        (PdfWriter::new(Arc::clone(&library), settings), DviReader::new(dvi, &library)?.peekable());
    pages.peek().ok_or("the DVI file has no pages")?;
    for (number, page) in (1..).zip(pages) {
        writer.write_page(&page?).map_err(|error| format!("page {number}: {error}"))?;
    }
    let file = writer.finish()?;
    Ok(Document { bytes: file.bytes, pages: file.pages, warnings: file.warnings, ..Document::default() })
}
