//! What a job's output is to be like.

use std::path::PathBuf;
use std::sync::Arc;

use rjtex_dvi::DviWriter;
use rjtex_fonts::FontLibrary;
use rjtex_pdf::{Memo, Password, PdfOptions, Standard};
use rjtex_texmf::Finder;
use serde::{Deserialize, Serialize};

use crate::job::Job;
use crate::options::OutputFormat;
use crate::pass::number_setting;
use crate::writer::Target;

/// What is asked of a PDF file, beyond what its document says.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PdfSettings {
    /// Options as on dvipdfmx's command line, such as `-p a5`. They count in the dialects that dvipdfmx serves.
    pub dvipdfmx: Vec<String>,
    /// Encrypts the file with AES-256, whatever the document says. No standard allows that.
    pub password: Option<Password>,
    /// Makes the file conform. It is an error if that cannot be done.
    pub standard: Option<Standard>,
    /// The ICC profile of the press or screen that the standard's colours are meant for.
    pub output_intent: Option<PathBuf>,
    /// Files to embed. Of the standards, only PDF/A-3b allows that.
    pub attachments: Vec<PathBuf>,
}

impl Job<'_> {
    /// The kind of file to make, with its images and fonts found by `finder`.
    pub fn target(&self, finder: Arc<Finder>) -> Target {
        let PdfSettings { dvipdfmx, password, standard, output_intent, attachments } = self.options.pdf.clone();
        let is_for_pdf = password.is_some() || standard.is_some() || !attachments.is_empty();
        match self.options.output_format {
            OutputFormat::Dvi if is_for_pdf => {
                Target::Refused("a DVI file cannot have a password, a PDF standard or attachments")
            }
            OutputFormat::Dvi => {
                Target::Dvi { buffer_size: number_setting(&finder, "dvi_buf_size", DviWriter::DEFAULT_BUFFER_SIZE) }
            }
            OutputFormat::Pdf => Target::Pdf {
                library: Arc::new(FontLibrary::new(finder)),
                options: PdfOptions {
                    creation_time: Some(self.clock.creation.timestamp().as_second()),
                    is_faithful: self.options.faithful,
                    is_strict: self.options.strict,
                    memo: (self.options.is_watched && self.options.keeps_checkpoints).then(Memo::default),
                    may_run_ghostscript: !self.options.untrusted,
                    dvipdfmx,
                    password,
                    standard,
                    output_intent,
                    attachments,
                    ..PdfOptions::new(self.variant.pdf_driver())
                },
            },
        }
    }
}
