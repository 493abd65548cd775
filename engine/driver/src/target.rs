//! What a job's output is to be like.

use std::sync::Arc;

use rjtex_dvi::DviWriter;
use rjtex_fonts::FontLibrary;
use rjtex_pdf::{Memo, PdfOptions};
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
}

impl Job<'_> {
    /// The kind of file to make, with its images and fonts found by `finder`.
    pub fn target(&self, finder: Arc<Finder>) -> Target {
        match self.options.output_format {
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
                    ..PdfOptions::new(self.variant.pdf_driver())
                },
            },
        }
    }
}
