//! Reads the PDF objects that a document spells out.

use lopdf::{Dictionary, Object, ObjectId};

use crate::document::Overwrite;
use crate::special::parse_object;
use crate::{PdfError, PdfWriter};
use rjtex_page::ObjectNumber;

impl PdfWriter {
    /// The object that the document knows by this number, which is null until it is defined.
    pub(super) fn numbered(&mut self, number: ObjectNumber) -> Result<ObjectId, PdfError> {
        if self.part.is_some()
            && let Some(source) = self.extensions.waiting_images.get(&number)
            && let Some(&id) = self.extensions.embedded_images.get(source)
        {
            self.extensions.waiting_images.remove(&number);
            self.extensions.objects.insert(number, id);
        }
        let id = *self.extensions.objects.entry(number).or_insert_with(|| self.document.reserve());
        if let Some(source) = self.extensions.waiting_images.remove(&number) {
            self.specials.images.load_source(id, &source, &mut self.document)?;
            let entries = self.entries(&source.entries)?;
            self.add_entries(id, entries);
            self.extensions.embedded_images.extend(self.part.is_some().then_some((source, id)));
        }
        Ok(id)
    }

    /// An object and the text after it. Code that is not PDF gives null, and a warning.
    pub(super) fn object<'a>(&mut self, code: &'a [u8]) -> Result<(Object, &'a [u8]), PdfError> {
        let mut failure = None;
        let parsed = parse_object(code, !self.options.is_faithful, &mut |number| {
            self.numbered(ObjectNumber(number))
                .map_err(|error| failure = Some(error))
                .map_or(Object::Null, Object::from)
        });
        if parsed.is_none() && !code.trim_ascii().is_empty() {
            let start: String = String::from_utf8_lossy(code.trim_ascii()).chars().take(60).collect();
            self.warnings.add(format!("a PDF object is malformed and was skipped: {start}"));
        }
        failure.map_or(Ok(parsed.unwrap_or((Object::Null, b""))), Err)
    }

    /// The inside of a dictionary.
    pub(super) fn entries(&mut self, code: &[u8]) -> Result<Dictionary, PdfError> {
        Ok(match self.object(&[b"<<", code, b"\n>>"].concat())?.0 {
            Object::Dictionary(entries) => entries,
            _ => Dictionary::new(),
        })
    }

    pub(super) fn add_entries(&mut self, id: ObjectId, entries: Dictionary) {
        if let Some(dictionary) = self.document.dictionary(id) {
            dictionary.overwrite(entries);
        }
    }
}
