//! From a DVI file to PDF, as dvipdfmx converts it.

use std::sync::Arc;

use rjtex_dvi::DviReader;
use rjtex_fonts::FontLibrary;
pub use rjtex_pdf::CommandLine;
use rjtex_pdf::{Driver, PdfWriter};
use rjtex_texmf::Finder;

use crate::clock::Clock;
use crate::entry::Document;
use crate::options::Options;
use crate::stand_alone;
use crate::target::pdf_options;

pub fn to_pdf(dvi: &[u8], options: &Options) -> Result<Document, Box<dyn std::error::Error>> {
    let (finder, lack) = stand_alone::finder_as("dvipdfmx", options);
    let converted = convert(dvi, options, Arc::clone(&finder));
    match (finder.failure(), converted, lack) {
        (Some(failure), ..) => Err(failure.into()),
        (None, Err(error), Some(lack)) => Err(format!("{error}; {lack}").into()),
        (None, Err(error), None) => Err(error),
        (None, Ok(document), lack) => {
            Ok(Document { warnings: [document.warnings, Vec::from_iter(lack)].concat(), ..document })
        }
    }
}

fn convert(dvi: &[u8], options: &Options, finder: Arc<Finder>) -> Result<Document, Box<dyn std::error::Error>> {
    let settings = pdf_options(options, &Clock::read(finder.io())?, Driver::Dvipdfmx);
    let library = Arc::new(FontLibrary::new(finder));
    let (mut writer, mut pages) =
        (PdfWriter::new(Arc::clone(&library), settings), DviReader::new(dvi, &library)?.peekable());
    pages.peek().ok_or("the DVI file has no pages")?;
    for (number, page) in (1..).zip(pages) {
        writer.write_page(&page?).map_err(|error| format!("page {number}: {error}"))?;
    }
    let file = writer.finish()?;
    Ok(Document { bytes: file.bytes, pages: file.pages, warnings: file.warnings, ..Document::default() })
}
