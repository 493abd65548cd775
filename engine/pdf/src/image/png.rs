//! PNG images. PDF has PNG's compression and filters, so most are copied without decoding.

use std::io::Cursor;

use lopdf::{Object, Stream, dictionary};
use png::{ColorType, Decoder, Info, Reader, ScaledFloat, Transformations, Unit};

use super::calibration::{SRGB, calibrated};
use super::raster::{LARGEST, Raster, TOO_LARGE, device_space, image_dictionary};
use super::{Cause, Extent, Profile};
use crate::document::Document;
use crate::file::{Version, hexadecimal};

/// What dvipdfmx takes a screen's gamma to be.
const USUAL_GAMMA: f64 = 2.2;

fn open(bytes: &[u8]) -> Result<Reader<Cursor<&[u8]>>, Cause> {
    let mut decoder = Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.read_info().map_err(|error| error.to_string())
}

pub(super) fn extent(bytes: &[u8]) -> Result<Extent, Cause> {
    let reader = open(bytes)?;
    let density = reader.info().pixel_dims.filter(|density| density.unit == Unit::Meter);
    let per_metre = density.map_or([0; 2], |density| [density.xppu, density.yppu]);
    Ok(Extent::in_metres(reader.info().size().into(), per_metre.map(f64::from)))
}

fn value(number: ScaledFloat) -> f64 {
    f64::from(number.into_scaled()) / 1e5
}

/// The colour space that the file names, or else the power to which its samples must be raised for the usual one.
fn coloring(info: &Info, colors: usize, document: &mut Document) -> (Option<Object>, Option<f64>) {
    /// A smaller correction is not made.
    const VISIBLE: f64 = 0.05;
    let gamma = info.gama_chunk.map(|gamma| value(gamma).recip());
    if let Some(profile) = &info.icc_profile {
        (Profile::space(profile, colors as u8, document), None)
    } else if info.srgb.is_some() {
        (calibrated(SRGB, USUAL_GAMMA, colors), None)
    } else if let Some(points) = info.chrm_chunk {
        let points = [points.white, points.red, points.green, points.blue].map(|(x, y)| [value(x), value(y)]);
        (calibrated(points, gamma.unwrap_or(USUAL_GAMMA), colors), None)
    } else {
        (None, gamma.map(|gamma| gamma / USUAL_GAMMA).filter(|power| (VISIBLE..100.0).contains(&(power - 1.0).abs())))
    }
}

pub(super) fn embed(bytes: &[u8], heeds_profile: bool, document: &mut Document) -> Result<Stream, Cause> {
    let mut reader = open(bytes)?;
    let size = reader.output_buffer_size().filter(|&size| size <= LARGEST).ok_or(TOO_LARGE)?;
    let info = reader.info();
    let colors = if matches!(info.color_type, ColorType::Grayscale | ColorType::GrayscaleAlpha) { 1 } else { 3 };
    let (space, power) = if heeds_profile { coloring(info, colors, document) } else { (None, None) };
    let space = space.unwrap_or_else(|| device_space(colors));
    let has_alpha = info.trns.is_some() || matches!(info.color_type, ColorType::GrayscaleAlpha | ColorType::Rgba);
    let fits = info.bit_depth as u8 <= 8 || document.allows(Version(1, 5));
    if !has_alpha && !info.interlaced && power.is_none() && fits {
        return copy(bytes, info, space);
    }
    let mut samples = vec![0; size];
    let frame = reader.next_frame(&mut samples).map_err(|error| error.to_string())?;
    samples.truncate(frame.buffer_size());
    let has_alpha = frame.color_type.samples() > colors;
    let mut raster = Raster::new([frame.width, frame.height], frame.bit_depth as u8, colors, has_alpha, samples);
    power.into_iter().for_each(|power| raster.raise_to(power));
    Ok(raster.embed(space, document))
}

fn copy(bytes: &[u8], info: &Info, mut space: Object) -> Result<Stream, Cause> {
    let (bits, colors) = (info.bit_depth as u8, info.color_type.samples());
    if info.color_type == ColorType::Indexed {
        let palette = info.palette.as_deref().filter(|palette| palette.len() >= 3).ok_or("it has no palette")?;
        space = vec!["Indexed".into(), space, ((palette.len() / 3 - 1) as i64).into(), hexadecimal(palette)].into();
    }
    let mut dictionary = image_dictionary(info.size().into(), space, bits);
    let parameters = dictionary! { "Predictor" => 15, "Colors" => colors as i64, "BitsPerComponent" => bits, "Columns" => info.width };
    dictionary.set("Filter", "FlateDecode");
    dictionary.set("DecodeParms", parameters);
    Ok(Stream::new(dictionary, compressed_pixels(bytes)?))
}

/// The contents of the `IDAT` chunks, whose checksums stand in for decoding them.
fn compressed_pixels(bytes: &[u8]) -> Result<Vec<u8>, Cause> {
    const SIGNATURE: usize = 8;
    let truncated = |_| "it ends too early";
    let (mut reader, mut data) = (rjtex_fonts::Reader::new(&bytes[SIGNATURE..]), Vec::new());
    loop {
        let length = reader.unsigned(4).map_err(truncated)? as usize;
        let chunk = reader.take(length.saturating_add(4)).map_err(truncated)?;
        let checksum = reader.unsigned(4).map_err(truncated)?;
        if chunk.starts_with(b"IEND") {
            return Ok(data);
        }
        if let Some(part) = chunk.strip_prefix(b"IDAT") {
            let mut actual = flate2::Crc::new();
            actual.update(chunk);
            if actual.sum() != checksum {
                return Err("its pixels are damaged".into());
            }
            data.extend_from_slice(part);
        }
    }
}
