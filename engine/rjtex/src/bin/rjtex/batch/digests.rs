//! One short text for all that a record's document is made of, its input files aside.

use rjtex::batch::{Record, Template};
use sha2::{Digest, Sha256};

use super::Arguments;

/// With these a guess at a password costs more against a digest than against the PDF file beside it.
const ROUNDS: u32 = 5000;

pub fn short(digest: &[u8]) -> String {
    format!("{:032x}", digest.first_chunk().copied().map_or(0, u128::from_be_bytes))
}

pub fn of_bytes(bytes: &[u8]) -> String {
    short(&Sha256::digest(bytes))
}

pub struct Digests<'a> {
    /// Only if it looks rows up, which then count as far as they are used.
    template: Option<&'a Template>,
    common: Sha256,
    is_secret: bool,
}

impl<'a> Digests<'a> {
    pub fn new(arguments: &Arguments, template: &'a Template) -> Self {
        let options = &template.options;
        let engine = (&options.format, options.passes, options.use_tree, options.texlive, options.untrusted);
        let output = (options.strict, options.faithful, &options.pdf, &arguments.password_column, arguments.keep);
        let embedded = options.pdf.attachments.iter().chain(&options.pdf.output_intent);
        let embedded = Vec::from_iter(embedded.map(|path| std::fs::read(path).ok().as_deref().map(of_bytes)));
        let settings = serde_json::to_vec(&(env!("CARGO_PKG_VERSION"), &options.start, engine, output, embedded));
        Self {
            template: (!arguments.reading.lookup.is_empty()).then_some(template),
            common: Sha256::new_with_prefix(settings.unwrap_or_default()),
            is_secret: arguments.password_column.is_some()
                || options.pdf.password.is_some()
                || template.source().contains("encrypt"),
        }
    }

    pub fn of(&self, record: Record) -> String {
        let filled = self.template.and_then(|template| template.fill(record).ok()).unwrap_or_default();
        let digest = self.common.clone().chain_update(record.fingerprint()).chain_update(filled).finalize();
        if self.is_secret {
            short(&pbkdf2::pbkdf2_hmac_array::<Sha256, 16>(&digest, b"rjtex batch", ROUNDS))
        } else {
            short(&digest)
        }
    }
}
