//! Makes a finished document conform to PDF/A or PDF/X, or says why it cannot.
//!
//! What the standard forbids is taken out, with a warning, if the pages look the same without it. Otherwise the
//! document is refused.

mod content;
mod fonts;
mod graphics;
mod interaction;
mod metadata;
mod profiles;

use std::fmt::{self, Display};
use std::str::FromStr;

use lopdf::{Dictionary, Object, ObjectId, Stream};
use serde::{Deserialize, Serialize};

use self::graphics::Spaces;
use crate::document::Document;
use crate::file::Version;
use crate::{PdfError, Warnings};

/// A standard that a PDF file can be made to conform to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Standard {
    /// PDF/A-2b, for archives.
    A2b,
    /// PDF/A-3b, which allows any file to be attached.
    A3b,
    /// PDF/X-4, for print shops.
    X4,
}

impl FromStr for Standard {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match &*name.to_ascii_lowercase() {
            "a-2b" => Ok(Self::A2b),
            "a-3b" => Ok(Self::A3b),
            "x-4" => Ok(Self::X4),
            _ => Err("expected a-2b, a-3b or x-4"),
        }
    }
}

impl Display for Standard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(["PDF/A-2b", "PDF/A-3b", "PDF/X-4"][*self as usize])
    }
}

/// What the standard does not allow, and cannot be mended.
type Verdict<T = ()> = Result<T, String>;

struct Review<'a> {
    standard: Standard,
    /// Without the object that is being looked at.
    document: &'a mut Document,
    warnings: &'a mut Warnings,
    spaces: Spaces,
    /// The files that are embedded.
    attachments: Vec<Object>,
}

impl Standard {
    pub(crate) fn version(self) -> Version {
        Version(1, if self == Self::X4 { 6 } else { 7 })
    }

    pub(crate) fn refusal(self, cause: impl Display) -> PdfError {
        PdfError::Refused(format!("the document cannot be made {self}: {cause}"))
    }

    /// `intent` is the ICC profile of the device that the colours are meant for.
    pub(crate) fn impose(
        self,
        document: &mut Document,
        intent: Option<Vec<u8>>,
        warnings: &mut Warnings,
    ) -> Result<(), PdfError> {
        if document.format.lock.is_wanted {
            return Err(self.refusal("that standard forbids encryption"));
        }
        (document.format.version, document.format.id, document.format.has_info) = (self.version(), None, true);
        document.file.trailer.set("Info", document.info);
        let spaces = Spaces::choose(self, intent, document, warnings).map_err(|cause| self.refusal(cause))?;
        let mut review = Review { standard: self, document, warnings, spaces, attachments: Vec::new() };
        let old_metadata = review.old_metadata();
        for id in Vec::from_iter(review.document.file.objects.keys().copied()) {
            review.object(id).map_err(|cause| match review.document.origin(id) {
                Some(image) => self.refusal(format!("in the image {image}, {cause}")),
                None => self.refusal(cause),
            })?;
        }
        review.associate_attachments();
        review.describe(old_metadata.as_deref());
        document.drop_unused_objects();
        Ok(())
    }
}

fn name<'a>(entries: &'a Dictionary, key: &str) -> &'a str {
    entries.get(key.as_bytes()).and_then(Object::as_name).ok().and_then(|name| str::from_utf8(name).ok()).unwrap_or("")
}

impl Review<'_> {
    fn object(&mut self, id: ObjectId) -> Verdict {
        let Some(mut object) = self.document.file.objects.remove(&id) else { return Ok(()) };
        let verdict = self.value(&mut object);
        self.document.file.objects.insert(id, object);
        verdict
    }

    fn value(&mut self, object: &mut Object) -> Verdict {
        const LONGEST_STRING: usize = 32_767;
        const LONGEST_NAME: usize = 127;
        match object {
            Object::Array(elements) => {
                self.color_space(elements)?;
                elements.iter_mut().try_for_each(|element| self.value(element))?;
            }
            Object::Dictionary(entries) => self.entries(entries)?,
            Object::Stream(stream) => {
                self.stream(stream)?;
                self.entries(&mut stream.dict)?;
            }
            Object::String(bytes, _) if bytes.len() > LONGEST_STRING => return Err("a string is too long".into()),
            Object::Name(name) if name.len() > LONGEST_NAME => return Err("a name is longer than 127 bytes".into()),
            Object::Name(name) => *object = self.spaces.in_place_of(name).unwrap_or(Object::Name(std::mem::take(name))),
            &mut Object::Integer(number) if i32::try_from(number).is_err() => *object = Object::Real(number as f64),
            _ => {}
        }
        Ok(())
    }

    fn entries(&mut self, entries: &mut Dictionary) -> Verdict {
        // That of a figure may have any schema. The document's own is written anew.
        entries.remove(b"Metadata");
        self.font(entries)?;
        self.graphics(entries)?;
        self.interaction(entries)?;
        // A profile's stand-in must remain a device's own space.
        entries.iter_mut().filter(|(key, _)| *key != b"Alternate").try_for_each(|(_, value)| self.value(value))
    }

    fn stream(&mut self, stream: &mut Stream) -> Verdict {
        if stream.dict.has(b"F") {
            return Err("a stream is in another file".into());
        }
        if stream.filters().is_ok_and(|filters| filters.contains(&&b"LZWDecode"[..])) {
            let (bytes, mut entries) = (plain(stream)?, stream.dict.clone());
            ["Filter", "DecodeParms"].into_iter().for_each(|key| _ = entries.remove(key.as_bytes()));
            *stream = self.document.compress(entries, &bytes);
        }
        self.drawing(stream)
    }

    /// What a key holds, or refers to.
    fn get<'a>(&'a self, entries: &'a Dictionary, key: &str) -> Option<&'a Object> {
        entries.get_deref(key.as_bytes(), &self.document.file).ok().filter(|value| !value.is_null())
    }

    fn inner<'a>(&'a self, entries: &'a Dictionary, key: &str) -> Option<&'a Dictionary> {
        self.get(entries, key)?.as_dict().ok()
    }

    fn left_out(&mut self, what: &str) {
        self.warnings.add(format!("{} forbids {what}, which was left out", self.standard));
    }
}

fn plain(stream: &Stream) -> Verdict<Vec<u8>> {
    const LARGEST: usize = 1 << 28;
    stream.get_plain_content_with_limit(LARGEST).map_err(|error| format!("a stream cannot be read: {error}"))
}
