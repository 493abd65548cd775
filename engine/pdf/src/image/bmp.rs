//! The bitmaps of Windows and OS/2.

use lopdf::Stream;

use super::raster::{LARGEST, Raster, TOO_LARGE, device_space};
use super::{Cause, Extent};
use crate::document::Document;

const FILE_HEADER: usize = 14;
/// The size of OS/2's header, which has no room for a resolution or a compression.
const SHORT_HEADER: u32 = 12;
const CUT_SHORT: &str = "it ends too early";

enum Coding {
    Palette,
    /// Runs of a palette's colours.
    Runs,
    /// The bits of a pixel that are red, green, blue and its opacity.
    Masks([u32; 4]),
}

struct Header<'a> {
    extent: Extent,
    is_top_down: bool,
    bits: usize,
    coding: Coding,
    /// Blue, green and red.
    palette: Vec<&'a [u8]>,
    pixels: &'a [u8],
}

fn number(bytes: &[u8]) -> u32 {
    bytes.iter().rfold(0, |number, &byte| number << 8 | u32::from(byte))
}

fn header(bytes: &[u8]) -> Result<Header<'_>, &'static str> {
    let field = |at: usize, size| bytes.get(at..at + size).map(number).ok_or(CUT_SHORT);
    let (start, size) = (field(10, 4)? as usize, field(FILE_HEADER, 4)?);
    let (width, height, bits, compression, per_metre) = match size {
        SHORT_HEADER => (field(18, 2)?, field(20, 2)?, field(24, 2)?, 0, [0; 2]),
        40..=124 => (field(18, 4)?, field(22, 4)?, field(28, 2)?, field(30, 4)?, [field(38, 4)?, field(42, 4)?]),
        _ => return Err("its header is damaged"),
    };
    let coding = match (compression, bits) {
        (0, 1 | 2 | 4 | 8) => Coding::Palette,
        (1, 8) | (2, 4) => Coding::Runs,
        (0, 16) => Coding::Masks([0x7C00, 0x3E0, 0x1F, 0]),
        (0, 24 | 32) => Coding::Masks([0xFF_0000, 0xFF00, 0xFF, 0]),
        (3, 16 | 32) => {
            Coding::Masks([field(54, 4)?, field(58, 4)?, field(62, 4)?, if size < 56 { 0 } else { field(66, 4)? }])
        }
        _ => return Err("it is a kind of BMP that is not supported; convert it to PNG"),
    };
    let pixels = [width, height.cast_signed().unsigned_abs()];
    let palette = bytes.get(FILE_HEADER + size as usize..start).unwrap_or_default();
    Ok(Header {
        extent: Extent::in_metres(
            Some(pixels).filter(|pixels| !pixels.contains(&0)).ok_or("it has no size")?,
            per_metre.map(f64::from),
        ),
        is_top_down: height.cast_signed() < 0,
        bits: bits as usize,
        coding,
        palette: palette.chunks_exact(if size == SHORT_HEADER { 3 } else { 4 }).take(256).collect(),
        pixels: bytes.get(start..).ok_or(CUT_SHORT)?,
    })
}

pub(super) fn extent(bytes: &[u8]) -> Result<Extent, Cause> {
    Ok(header(bytes)?.extent)
}

/// Value number `index` among values of fewer than nine bits.
fn unpacked(bytes: &[u8], bits: usize, index: usize) -> u8 {
    bytes[index * bits / 8] << (index * bits % 8) >> (8 - bits)
}

/// A byte for each pixel. `None` if the code ends before its last mark.
fn expand_runs(mut code: &[u8], bits: usize, [width, height]: [usize; 2]) -> Option<Vec<u8>> {
    let (mut indexes, mut x, mut y) = (vec![0; width * height], 0, 0);
    while y < height {
        let &[first, second] = code.split_off(..2)? else { return None };
        let run: Vec<u8> = match (usize::from(first), usize::from(second)) {
            (0, 1) => break,
            (0, escape @ (0 | 2)) => {
                let step = if escape == 0 { None } else { Some(code.split_off(..2)?) };
                (x, y) = step.map_or((0, y + 1), |step| (x + usize::from(step[0]), y + usize::from(step[1])));
                continue;
            }
            (0, count) => {
                let values = code.split_off(..(count * bits).div_ceil(16) * 2)?;
                (0..count).map(|index| unpacked(values, bits, index)).collect()
            }
            (count, _) => (0..count).map(|index| unpacked(&[second], bits, index % (8 / bits))).collect(),
        };
        indexes[y * width..][..width].iter_mut().skip(x).zip(&run).for_each(|(pixel, &index)| *pixel = index);
        x += run.len();
    }
    Some(indexes)
}

pub(super) fn embed(bytes: &[u8], document: &mut Document) -> Result<Stream, Cause> {
    let Header { extent, is_top_down, mut bits, coding, palette, mut pixels } = header(bytes)?;
    let [width, height] = extent.pixels.map(|side| side as usize);
    let size = width.checked_mul(height).filter(|&count| count <= LARGEST / 4).ok_or(TOO_LARGE)?;
    let (mut stride, expanded) = ((width * bits).div_ceil(32) * 4, matches!(coding, Coding::Runs));
    let expanded = expanded.then(|| expand_runs(pixels, bits, [width, height]).ok_or(CUT_SHORT)).transpose()?;
    if let Some(indexes) = &expanded {
        (pixels, stride, bits) = (indexes, width, 8);
    }
    let (pixels, mut samples) = (pixels.get(..stride * height).ok_or(CUT_SHORT)?, Vec::with_capacity(4 * size));
    for y in 0..height {
        let row = &pixels[stride * if is_top_down { y } else { height - 1 - y }..];
        for x in 0..width {
            samples.extend(if let Coding::Masks(masks) = coding {
                let pixel = number(&row[x * bits / 8..][..bits / 8]);
                masks.map(|mask| (u64::from(pixel & mask) * 255).checked_div(mask.into()).unwrap_or(255) as u8)
            } else {
                let color = palette.get(usize::from(unpacked(row, bits, x))).ok_or("its palette lacks a colour")?;
                [color[2], color[1], color[0], u8::MAX]
            });
        }
    }
    let mut raster = Raster::new(extent.pixels, 8, 3, true, samples);
    // Some programs leave the opacity of every pixel at zero.
    if raster.alpha.iter().all(|&opacity| opacity == 0) {
        raster.alpha.clear();
    }
    Ok(raster.embed(device_space(3), document))
}
