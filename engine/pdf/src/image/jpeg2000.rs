//! JPEG 2000 images, which PDF holds as they are. Only their boxes are read.

use lopdf::{Stream, dictionary};

use super::{Cause, Extent};
use crate::document::Document;
use crate::file::Version;

/// The contents of the first box of a kind among those that `bytes` consists of.
fn find<'a>(mut bytes: &'a [u8], wanted: &[u8; 4]) -> Option<&'a [u8]> {
    loop {
        let ((length, rest), kind) = (bytes.split_first_chunk()?, bytes.get(4..8)?);
        let (start, end) = match u32::from_be_bytes(*length) {
            0 => (8, bytes.len()),
            1 => (16, u64::from_be_bytes(*rest[4..].first_chunk()?).try_into().ok()?),
            length => (8, length as usize),
        };
        let contents = bytes.get(start..end)?;
        if kind == wanted {
            return Some(contents);
        }
        bytes = &bytes[end..];
    }
}

pub(super) fn extent(bytes: &[u8]) -> Result<Extent, Cause> {
    let header = find(bytes, b"jp2h").ok_or("it has no header")?;
    let (sides, _) = find(header, b"ihdr").unwrap_or_default().as_chunks();
    let pixels = sides.first_chunk().map(|&[height, width]| [width, height].map(u32::from_be_bytes));
    let resolution = find(header, b"res ").and_then(|boxes| find(boxes, b"resd").or(find(boxes, b"resc")));
    let per_metre = resolution.and_then(<[u8]>::first_chunk::<10>).map_or([0.0; 2], |fields| {
        let number = |at: usize| f64::from(u16::from_be_bytes([fields[at], fields[at + 1]]));
        [1, 0].map(|axis| number(4 * axis) / number(4 * axis + 2) * 10f64.powi(fields[8 + axis].cast_signed().into()))
    });
    Ok(Extent::in_metres(pixels.filter(|pixels| !pixels.contains(&0)).ok_or("it has no size")?, per_metre))
}

pub(super) fn embed(bytes: Vec<u8>, document: &mut Document) -> Result<Stream, Cause> {
    const END_OF_CODE: [u8; 2] = [0xFF, 0xD9];
    const OPACITY_OF_ALL: [u8; 4] = [0, 1, 0, 0];
    if !document.allows(Version(1, 5)) {
        return Err(format!("JPEG 2000 needs PDF 1.5, and the document asks for {}", document.format.version));
    }
    let [width, height] = extent(&bytes)?.pixels;
    find(&bytes, b"jp2c").filter(|code| code.ends_with(&END_OF_CODE)).ok_or("it ends too early")?;
    let mut entries = dictionary! { "Type" => "XObject", "Subtype" => "Image", "Width" => width, "Height" => height, "Filter" => "JPXDecode" };
    let channels = find(&bytes, b"jp2h").and_then(|header| find(header, b"cdef")?.get(2..)).unwrap_or_default();
    if channels.chunks(6).any(|channel| channel.ends_with(&OPACITY_OF_ALL)) {
        entries.set("SMaskInData", 1);
    }
    Ok(Stream::new(entries, bytes))
}
