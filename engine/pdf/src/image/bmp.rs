//! The bitmaps of Windows.

use lopdf::Stream;
use zune_bmp::BmpDecoder;
use zune_bmp::zune_core::bytestream::ZCursor;

use super::raster::{LARGEST, Raster, TOO_LARGE, device_space};
use super::{Cause, Extent};
use crate::document::Document;

fn number(bytes: &[u8], at: usize) -> u32 {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |&bytes| u32::from_le_bytes(bytes))
}

fn open(bytes: &[u8]) -> Result<(BmpDecoder<ZCursor<&[u8]>>, Extent), Cause> {
    /// That of OS/2, which has no room for a resolution.
    const SHORT_HEADER: u32 = 12;
    let mut decoder = BmpDecoder::new(ZCursor::new(bytes));
    decoder.decode_headers().map_err(|error| format!("{error:?}").trim().to_owned())?;
    let (width, height) =
        decoder.dimensions().filter(|&(width, height)| width > 0 && height > 0).ok_or("it is empty")?;
    let per_metre =
        [38, 42].map(|at| if number(bytes, 14) == SHORT_HEADER { 0.0 } else { f64::from(number(bytes, at)) });
    Ok((decoder, Extent::in_metres([width as u32, height as u32], per_metre)))
}

pub(super) fn extent(bytes: &[u8]) -> Result<Extent, Cause> {
    Ok(open(bytes)?.1)
}

pub(super) fn embed(bytes: &[u8], document: &mut Document) -> Result<Stream, Cause> {
    let (mut decoder, extent) = open(bytes)?;
    if decoder.output_buf_size().is_none_or(|size| size > LARGEST) {
        return Err(TOO_LARGE.into());
    }
    if (bytes.len() as u64) < number(bytes, 2).into() {
        return Err("it ends too early".into());
    }
    let samples = decoder.decode().map_err(|error| format!("{error:?}").trim().to_owned())?;
    let space = decoder.colorspace().ok_or("it has no colours")?;
    let colors = space.num_components() - usize::from(space.has_alpha());
    let mut raster = Raster::new(extent.pixels, 8, colors, space.has_alpha(), samples);
    // Most programs leave the fourth byte of a pixel at zero.
    if raster.alpha.iter().all(|&opacity| opacity == 0) {
        raster.alpha.clear();
    }
    Ok(raster.embed(device_space(colors), document))
}
