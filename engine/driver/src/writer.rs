//! From what the engine delivers to the bytes of a DVI or PDF file.

use std::sync::Arc;

use rjtex_dvi::DviWriter;
use rjtex_execute::Shipment;
use rjtex_fonts::FontLibrary;
use rjtex_page::Definition;
use rjtex_pdf::{FinishedPdf, PdfError, PdfOptions, PdfWriter};
use rjtex_read::Diagnostic;
use serde::{Deserialize, Serialize};

pub(crate) type Fallible<T = ()> = Result<T, Box<Diagnostic>>;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Delivery {
    Page(Box<Shipment>),
    /// Objects of the PDF file, with the place in the input.
    Definitions(Vec<Definition>, Box<Diagnostic>),
}

impl Delivery {
    pub fn is_page(&self) -> bool {
        matches!(self, Self::Page(_))
    }
}

#[derive(Clone)]
pub(crate) enum Target {
    Dvi {
        buffer_size: usize,
    },
    /// The library keeps the fonts that one file has needed for the next.
    Pdf {
        library: Arc<FontLibrary>,
        options: PdfOptions,
    },
    /// The options ask for what cannot be.
    Refused(&'static str),
}

pub(crate) struct Finished {
    pub bytes: Vec<u8>,
    pub pages: usize,
    pub warnings: Vec<String>,
}

enum File {
    /// The preamble has the date of the first page.
    Dvi {
        buffer_size: usize,
        writer: Option<Box<DviWriter>>,
    },
    Pdf(Box<PdfWriter>),
    Refused(&'static str),
}

pub(crate) struct Writer {
    file: File,
    pages: usize,
    /// Of the last page, for the errors that only the end of the file shows.
    place: Diagnostic,
}

impl Writer {
    pub fn new(target: &Target) -> Self {
        let file = match target.clone() {
            Target::Dvi { buffer_size } => File::Dvi { buffer_size, writer: None },
            Target::Pdf { library, options } => File::Pdf(Box::new(PdfWriter::new(library, options))),
            Target::Refused(cause) => File::Refused(cause),
        };
        Self { file, pages: 0, place: Diagnostic::default() }
    }

    pub fn pdf(&mut self) -> Option<&mut PdfWriter> {
        if let File::Pdf(writer) = &mut self.file { Some(writer) } else { None }
    }

    /// After an error the writer is of no further use.
    pub fn write(&mut self, delivery: &Delivery) -> Fallible {
        if let Delivery::Page(shipment) = delivery {
            (self.pages, self.place) = (self.pages + 1, shipment.place.clone());
        }
        match (&mut self.file, delivery) {
            (File::Dvi { buffer_size, writer }, Delivery::Page(shipment)) => {
                let begin = || Box::new(DviWriter::new(dvi_comment(shipment.date).as_bytes(), *buffer_size));
                writer.get_or_insert_with(begin).write_page(&shipment.page);
                Ok(())
            }
            (File::Refused(cause), _) => Err(failure(&PdfError::Refused((*cause).into()), &self.place)),
            (File::Dvi { .. }, Delivery::Definitions(..)) => Ok(()),
            (File::Pdf(writer), Delivery::Page(shipment)) => {
                writer.write_page(&shipment.page).map_err(|error| failure(&error, &shipment.place))
            }
            (File::Pdf(writer), Delivery::Definitions(definitions, place)) => {
                definitions.iter().try_for_each(|one| writer.define(one)).map_err(|error| failure(&error, place))
            }
        }
    }

    /// `None` if there were no pages.
    pub fn finish(self) -> Fallible<Option<Finished>> {
        let FinishedPdf { bytes, pages, warnings } = match self.file {
            File::Dvi { writer: Some(writer), .. } => {
                FinishedPdf { bytes: writer.finish(), pages: self.pages, warnings: Vec::new() }
            }
            File::Pdf(writer) if self.pages > 0 => writer.finish().map_err(|error| failure(&error, &self.place))?,
            _ => return Ok(None),
        };
        Ok(Some(Finished { bytes, pages, warnings }))
    }
}

fn failure(error: &PdfError, place: &Diagnostic) -> Box<Diagnostic> {
    Box::new(match error {
        PdfError::Lost(lack) => rjtex_execute::mends::failure(lack, place.clone()),
        _ => Diagnostic { message: error.to_string(), ..place.clone() },
    })
}

fn dvi_comment([year, month, day, time]: [i32; 4]) -> String {
    let [month, day, hour, minute] = [month, day, time / 60, time % 60].map(|part| part.unsigned_abs() % 100);
    format!(" TeX output {year}.{month:02}.{day:02}:{hour:02}{minute:02}")
}
