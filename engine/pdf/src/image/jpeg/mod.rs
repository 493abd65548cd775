//! JPEG images, which PDF holds as they are.

mod check;

use lopdf::Stream;
use rjtex_io::cache::Cache;

use super::raster::{device_space, image_dictionary};
use super::{Cause, Extent, Profile};
use crate::document::Document;
use crate::geometry::{Vector, numbers};

const JFIF: u8 = 0xE0;
const EXIF: u8 = 0xE1;
const PROFILE: u8 = 0xE2;
const ADOBE: u8 = 0xEE;
const CENTIMETRES_PER_INCH: f64 = 2.54;
const DEFAULT_DENSITY: Vector = [72.0; 2];

struct Segment<'a> {
    marker: u8,
    data: &'a [u8],
    /// The pixels after the header of a scan.
    coded: &'a [u8],
}

/// They end where the file is cut off.
fn segments(bytes: &[u8]) -> impl Iterator<Item = Segment<'_>> {
    let next_marker = |bytes: &[u8]| {
        memchr::memchr_iter(0xFF, bytes).find(|&at| !matches!(bytes.get(at + 1), Some(0 | 0xD0..=0xD7 | 0xFF) | None))
    };
    let mut rest = bytes.get(2..).unwrap_or_default();
    std::iter::from_fn(move || {
        let marker = *rest.split_off(..next_marker(rest)? + 2)?.last()?;
        let data = if marker == 0xD9 {
            &[]
        } else {
            rest.split_off(..u16::from_be_bytes(*rest.first_chunk()?).into())?.get(2..)?
        };
        let coded = if marker == 0xDA { next_marker(rest).unwrap_or(rest.len()) } else { 0 };
        Some(Segment { marker, data, coded: rest.split_off(..coded)? })
    })
}

struct Header {
    /// Its resolution is from the last segment that gives one.
    extent: Extent,
    components: u8,
    /// Adobe's programs store CMYK inverted.
    is_adobe: bool,
}

fn header(bytes: &[u8]) -> Result<Header, Cause> {
    let (mut density, mut resolution, mut is_adobe) = (None, [0; 2], false);
    for Segment { marker, data, .. } in segments(bytes) {
        match (marker, data) {
            (JFIF, segment) => {
                density = jfif_density(segment).map(|given| given.unwrap_or(DEFAULT_DENSITY)).or(density);
                resolution = jfif_density(segment)
                    .map_or(resolution, |given| given.unwrap_or_default().map(|pixels| pixels as u32));
            }
            (EXIF, segment) => {
                density = density.or_else(|| exif_density(segment));
                resolution =
                    exif_density(segment).map_or(resolution, |given| given.map(|pixels| pixels.round() as u32));
            }
            (ADOBE, segment) => is_adobe = segment.starts_with(b"Adobe"),
            // The frames that PDF viewers can decode: baseline, extended and progressive, with 8 bits.
            (0xC0..=0xC2, &[8, h1, h0, w1, w0, components @ (1 | 3 | 4), ..]) if h1 | h0 != 0 && w1 | w0 != 0 => {
                let pixels = [[w1, w0], [h1, h0]].map(|side| u16::from_be_bytes(side).into());
                let density = density.filter(|density| density.iter().all(|&pixels| pixels > 0.1 && pixels < 1e9));
                let extent = Extent { pixels, density: density.unwrap_or(DEFAULT_DENSITY), resolution };
                return Ok(Header { extent, components, is_adobe });
            }
            (0xC0..=0xC2, [12, ..]) => return Err("it has 12 bits to a sample, which PDF cannot hold".into()),
            (0xC3 | 0xC5..=0xCB | 0xCD..=0xCF, _) => {
                return Err("it is a lossless or arithmetic kind of JPEG, which PDF cannot hold".into());
            }
            (0xC0..=0xC2 | 0xDA, _) => return Err("its header is damaged".into()),
            _ => {}
        }
    }
    Err("it ends too early".into())
}

/// For dvipdfmx this outranks Exif, even when it gives no unit.
fn jfif_density(segment: &[u8]) -> Option<Option<Vector>> {
    let &[_, _, unit, x1, x0, y1, y0, ..] = segment.strip_prefix(b"JFIF\0")? else { return None };
    let factor = match unit {
        1 => 1.0,
        2 => CENTIMETRES_PER_INCH,
        _ => return Some(None),
    };
    Some(Some([[x1, x0], [y1, y0]].map(|pixels| f64::from(u16::from_be_bytes(pixels)) * factor)))
}

fn exif_density(segment: &[u8]) -> Option<Vector> {
    const X_RESOLUTION: usize = 0x11A;
    const Y_RESOLUTION: usize = 0x11B;
    const RESOLUTION_UNIT: usize = 0x128;
    let tiff = segment.strip_prefix(b"Exif\0\0")?;
    let number = |at: usize, size: usize| {
        let (bytes, shift) =
            (tiff.get(at..)?.get(..size)?.iter(), |value: usize, byte: &u8| value << 8 | usize::from(*byte));
        Some(if tiff.starts_with(b"II") { bytes.rfold(0, shift) } else { bytes.fold(0, shift) })
    };
    let directory = number(4, 4)?;
    let entries = (0..number(directory, 2)?).map(|index| directory + 2 + 12 * index);
    let value_of = |tag| entries.clone().find(|&entry| number(entry, 2) == Some(tag)).map(|entry| entry + 8);
    let is_metric = value_of(RESOLUTION_UNIT).and_then(|at| number(at, 2)) == Some(3);
    let resolution = |tag| {
        let at = number(value_of(tag)?, 4)?;
        Some(number(at, 4)? as f64 / number(at + 4, 4)? as f64 * if is_metric { CENTIMETRES_PER_INCH } else { 1.0 })
    };
    Some([resolution(X_RESOLUTION)?, resolution(Y_RESOLUTION)?])
}

pub(super) fn extent(bytes: &[u8]) -> Result<Extent, Cause> {
    header(bytes).map(|header| header.extent)
}

/// A profile is cut into numbered parts.
fn profile(bytes: &[u8]) -> Vec<u8> {
    let parts =
        segments(bytes).take_while(|segment| segment.marker != 0xDA).filter(|segment| segment.marker == PROFILE);
    let mut parts =
        Vec::from_iter(parts.filter_map(|segment| segment.data.strip_prefix(b"ICC_PROFILE\0")?.split_at_checked(2)));
    parts.sort_by_key(|&(number, _)| number);
    parts.into_iter().flat_map(|(_, part)| part).copied().collect()
}

/// The cache remembers a large file that is sound, since a photograph takes longer to check than a page to set.
fn check_once(bytes: &[u8], cache: &Cache) -> Result<(), Cause> {
    const LARGE: usize = 100_000;
    /// For some thousand files.
    const ROOM: u64 = 50_000;
    let name = (bytes.len() > LARGE).then(|| format!("images/{:08x}-{}", crc32fast::hash(bytes), bytes.len()));
    if name.as_ref().and_then(|name| cache.load_value::<()>(name)).is_none() {
        check::check(bytes)?;
        if let Some(name) = &name {
            cache.keep_value(name, &());
            cache.trim("images", ROOM);
        }
    }
    Ok(())
}

pub(super) fn embed(
    bytes: Vec<u8>,
    heeds_profile: bool,
    cache: &Cache,
    document: &mut Document,
) -> Result<Stream, Cause> {
    let Header { extent, components, is_adobe } = header(&bytes)?;
    check_once(&bytes, cache)?;
    let space = heeds_profile.then(|| Profile::space(&profile(&bytes), components, document)).flatten();
    let mut dictionary = image_dictionary(extent.pixels, space.unwrap_or(device_space(components.into())), 8);
    dictionary.set("Filter", "DCTDecode");
    if components == 4 && is_adobe {
        dictionary.set("Decode", numbers([1.0, 0.0].repeat(4)));
    }
    Ok(Stream::new(dictionary, bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn density_of(segments: &[(u8, &[u8])]) -> Vector {
        let mut file = vec![0xFF, 0xD8];
        for (marker, data) in segments.iter().chain([&(0xC0, &[8, 0, 1, 0, 1, 3][..])]) {
            file.extend([0xFF, *marker, 0, data.len() as u8 + 2].iter().chain(*data));
        }
        extent(&file).unwrap().density
    }

    #[test]
    fn jfif_outranks_exif() {
        let entry = |tag| [1, tag, 0, 5, 0, 0, 0, 1, 0, 0, 0, 34];
        let exif =
            [&b"Exif\0\0MM\0*\0\0\0\x08\0\x02"[..], &entry(0x1A), &entry(0x1B), &[0, 0, 0, 150, 0, 0, 0, 1]].concat();
        assert_eq!(density_of(&[(EXIF, &exif)]), [150.0; 2]);
        assert_eq!(density_of(&[(JFIF, b"JFIF\0\x01\x01\0\0\x96\0\x96"), (EXIF, &exif)]), [72.0; 2]);
        assert_eq!(density_of(&[(EXIF, &exif), (JFIF, b"JFIF\0\x01\x01\x01\0\x60\0\x60")]), [96.0; 2]);
    }
}
