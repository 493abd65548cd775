//! Decoded pixels as an image of PDF, within what the file's version allows.

use lopdf::{Dictionary, Object, Stream, dictionary};

use crate::document::Document;
use crate::file::Version;

/// The most bytes that the pixels of an image may take.
pub(super) const LARGEST: usize = 1 << 30;
pub(super) const TOO_LARGE: &str = "it has more than 1 GiB of pixels";

pub(super) fn image_dictionary([width, height]: [u32; 2], color_space: Object, bits: u8) -> Dictionary {
    dictionary! {
        "Type" => "XObject",
        "Subtype" => "Image",
        "Width" => width,
        "Height" => height,
        "ColorSpace" => color_space,
        "BitsPerComponent" => bits,
    }
}

pub(super) fn device_space(colors: usize) -> Object {
    match colors {
        1 => "DeviceGray".into(),
        3 => "DeviceRGB".into(),
        _ => "DeviceCMYK".into(),
    }
}

pub(super) struct Raster {
    pub size: [u32; 2],
    /// 8 or 16, the high byte first.
    pub bits: u8,
    pub colors: usize,
    pub samples: Vec<u8>,
    pub alpha: Vec<u8>,
}

impl Raster {
    /// Each pixel has its colours, and then perhaps its opacity.
    pub fn new(size: [u32; 2], bits: u8, colors: usize, has_alpha: bool, mut samples: Vec<u8>) -> Self {
        let (color_size, alpha_size) = (colors * usize::from(bits / 8), usize::from(bits / 8));
        let count = if has_alpha { samples.len() / (color_size + alpha_size) } else { 0 };
        let mut alpha = Vec::with_capacity(count * alpha_size);
        for pixel in 0..count {
            let start = pixel * (color_size + alpha_size);
            alpha.extend_from_slice(&samples[start + color_size..][..alpha_size]);
            samples.copy_within(start..start + color_size, pixel * color_size);
        }
        samples.truncate(samples.len() - alpha.len());
        if alpha.iter().all(|&byte| byte == u8::MAX) {
            alpha.clear();
        }
        Self { size, bits, colors, samples, alpha }
    }

    pub fn raise_to(&mut self, exponent: f64) {
        let most = (1u32 << self.bits) - 1;
        let raised = |level| ((f64::from(level) / f64::from(most)).powf(exponent) * f64::from(most)).round() as u16;
        let (table, size) = (Vec::from_iter((0..=most).map(raised)), usize::from(self.bits / 8));
        for sample in self.samples.chunks_exact_mut(size) {
            let level = sample.iter().fold(0, |level, &byte| level << 8 | usize::from(byte));
            sample.copy_from_slice(&table[level].to_be_bytes()[2 - size..]);
        }
    }

    pub fn embed(mut self, color_space: Object, document: &mut Document) -> Stream {
        if self.bits == 16 && !document.allows(Version(1, 5)) {
            let high = |bytes: &[u8]| bytes.iter().copied().step_by(2).collect();
            self = Self { bits: 8, samples: high(&self.samples), alpha: high(&self.alpha), ..self };
        }
        let mut entries = image_dictionary(self.size, color_space, self.bits);
        let mut mask = image_dictionary(self.size, device_space(1), self.bits);
        if !self.alpha.is_empty() && document.allows(Version(1, 4)) {
            entries.set("SMask", document.add_stream(mask, &self.alpha));
        } else if !self.alpha.is_empty() {
            if self.alpha.iter().any(|byte| (1..u8::MAX).contains(byte)) {
                document.notes.push("is partly transparent, and was blended with white for PDF 1.3");
            }
            mask.remove(b"ColorSpace");
            mask.set("BitsPerComponent", 1);
            mask.set("ImageMask", true);
            entries.set("Mask", document.add_stream(mask, &self.flatten()));
        }
        document.compress(entries, &self.samples)
    }

    /// Blends the pixels with white, and returns a bit for each that is set where nothing is to be painted.
    fn flatten(&mut self) -> Vec<u8> {
        for (pixel, &opacity) in self.samples.chunks_exact_mut(self.colors).zip(&self.alpha) {
            pixel
                .iter_mut()
                .for_each(|level| *level = 255 - (u16::from(255 - *level) * u16::from(opacity) / 255) as u8);
        }
        let byte = |pixels: &[u8]| {
            pixels.iter().zip(0..).map(|(&opacity, bit)| u8::from(opacity == 0) << (7 - bit)).sum::<u8>()
        };
        self.alpha.chunks(self.size[0].max(1) as usize).flat_map(|row| row.chunks(8).map(byte)).collect()
    }
}
