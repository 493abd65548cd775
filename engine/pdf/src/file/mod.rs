//! The form in which the objects are saved: the version, compression, cross-references, identifier and encryption.

mod attachment;
mod encryption;

use lopdf::xref::XrefType;
use lopdf::{Object, SaveOptions, StringFormat, Writer};
use md5::{Digest, Md5};

pub(crate) use self::attachment::attach;
pub(crate) use self::encryption::Lock;
pub use self::encryption::Password;
use crate::document::Document;
use crate::{PdfError, Warnings};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Version(pub u8, pub u8);

impl Version {
    /// The nearest one that exists, from 1.3 on.
    pub fn new(major: u8, minor: u8) -> Self {
        if major > 1 { Self(2, 0) } else { Self(1, minor.clamp(3, 7)) }
    }
}

impl std::fmt::Display for Version {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}.{}", self.0, self.1)
    }
}

#[derive(Clone)]
pub(crate) struct Format {
    pub version: Version,
    /// Otherwise it is only the usual one, and rises to that of an included file.
    pub is_version_asked_for: bool,
    pub compresses: bool,
    /// As far as the version allows.
    pub has_object_streams: bool,
    /// The trailer's `ID`, if it is not to come from the contents. Null for none.
    pub id: Option<Object>,
    pub has_info: bool,
    pub lock: Lock,
}

impl Default for Format {
    fn default() -> Self {
        Self {
            version: Version(1, 5),
            is_version_asked_for: false,
            compresses: true,
            has_object_streams: true,
            id: None,
            has_info: true,
            lock: Lock::default(),
        }
    }
}

impl Format {
    pub fn uses_object_streams(&self) -> bool {
        self.has_object_streams && self.version >= Version(1, 5)
    }
}

pub(crate) fn hexadecimal(bytes: &[u8]) -> Object {
    Object::String(bytes.into(), StringFormat::Hexadecimal)
}

/// Tells the file from others by its information and by the checksums of its streams, which are quick to take.
pub(crate) fn fingerprint(document: &Document) -> [u8; 16] {
    let mut summary = Vec::new();
    for (id, object) in &document.file.objects {
        if let Object::Stream(stream) = object {
            summary.extend(crc32fast::hash(&stream.content).to_le_bytes());
        } else if *id == document.info {
            Writer::write_object(&mut summary, object).ok();
        }
    }
    Md5::digest(summary).into()
}

pub(crate) fn save(mut document: Document, warnings: &mut Warnings) -> Result<Vec<u8>, PdfError> {
    let format = document.format.clone();
    // Programs that know nothing of PDF look for XMP in the bytes of a file.
    let metadata = document.dictionary(document.catalog).and_then(|catalog| catalog.get(b"Metadata").ok().cloned());
    if let Some(Object::Reference(id)) = metadata
        && let Some(Object::Stream(stream)) = document.file.objects.get_mut(&id)
    {
        stream.decompress().ok();
    }
    let is_pair = |id: &Object| id.as_array().is_ok_and(|id| id.len() == 2 && id.iter().all(|id| id.as_str().is_ok()));
    match document.file.trailer.remove(b"ID").or(format.id.clone()) {
        Some(id) if is_pair(&id) => document.file.trailer.set("ID", id),
        Some(Object::Null) => {}
        // That of a locked file must not let anyone test a guess at its contents.
        _ if format.lock.is_wanted => {}
        _ => document.file.trailer.set("ID", vec![hexadecimal(&fingerprint(&document)); 2]),
    }
    if format.lock.is_wanted {
        format.lock.apply(&mut document, warnings)?;
    }
    let (file, is_packed) = (&mut document.file, format.uses_object_streams());
    file.version = format.version.to_string();
    file.reference_table.cross_reference_type = XrefType::CrossReferenceTable;
    let options = SaveOptions::builder().use_object_streams(is_packed && !format.lock.is_wanted);
    let options = options.use_xref_streams(is_packed).max_objects_per_stream(400);
    let mut bytes = Vec::new();
    file.save_with_options(&mut bytes, options.compression_level(if format.compresses { 3 } else { 0 }).build())?;
    bytes.push(b'\n');
    Ok(bytes)
}
