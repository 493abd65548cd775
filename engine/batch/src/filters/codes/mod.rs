//! Bar codes and QR codes, drawn with TeX's own rules so that they are vectors in any format.
//!
//! Each is a box that includes its quiet zone. An empty cell gives nothing.

mod postal;

use std::fmt::Write;

use barcoders::sym::{code128::Code128, ean8::EAN8, ean13::EAN13};
use minijinja::{Environment, State, Value};
use qrcode::bits::Bits;
use qrcode::{Color, EcLevel, QrCode, Version};

use super::widths;
use crate::fill::Session;
use crate::fill::values::{Result, invalid};

const SCALED_POINTS_IN_MM: f64 = 65_536.0 * 72.27 / 25.4;
const LARGEST_IN_MM: f64 = 1000.0;
/// JAN's nominal module.
const USUAL_MODULE: f64 = 0.33;

/// What cannot be encoded, and why.
type Drawn = std::result::Result<Picture, String>;

/// Lengths are in millimetres.
struct Picture {
    module: f64,
    /// In modules, on the left and on the right.
    quiet: usize,
    height: f64,
    strips: Vec<Strip>,
}

/// Bars that are equally high.
struct Strip {
    bottom: f64,
    top: f64,
    modules: Vec<bool>,
}

pub(super) fn add_to(environment: &mut Environment) {
    environment.add_filter("qr", |state: &State, value: &Value, side: Option<f64>, level: Option<&str>| {
        draw(state, value, |text| qr(text, side.unwrap_or(20.0), level.unwrap_or("M")))
    });
    environment.add_filter("code128", |state: &State, value: &Value, height: Option<f64>, module| {
        draw(state, value, |text| Ok(linear(&code128(text)?, 10, height.unwrap_or(10.0), module)))
    });
    environment.add_filter("jan", |state: &State, value: &Value, height: Option<f64>, module| {
        draw(state, value, |text| Ok(linear(&jan(text)?, 11, height.unwrap_or(15.0), module)))
    });
    environment.add_filter("postal", |state: &State, code: &Value, address: &Value, points: Option<f64>| {
        let address = Session::of(state)?.text(address)?;
        draw(state, code, |code| postal::picture(code, &address, points.unwrap_or(10.0)))
    });
    environment.add_filter("postcode", postcode);
}

/// A spreadsheet that takes one for a number drops the zero at its start.
fn postcode(state: &State, value: &Value) -> Result<String> {
    let session = Session::of(state)?;
    match session.text(value)? {
        text if text.is_empty() => Ok(text),
        text => postal::digits(&text)
            .map(|digits| format!("{}-{}", &digits[..3], &digits[3..]))
            .map_err(|cause| session.blame(value, cause)),
    }
}

fn draw(state: &State, value: &Value, encode: impl FnOnce(&str) -> Drawn) -> Result<Value> {
    let session = Session::of(state)?;
    let text = session.text(value)?;
    if text.is_empty() {
        return Ok(text.into());
    }
    encode(&text).map_err(|cause| session.blame(value, cause))?.source().map(Value::from_safe_string)
}

impl Picture {
    /// For the macros of `rjtex-literal.tex`. A strip is the widths of its gaps and bars in turn.
    fn source(&self) -> Result<String> {
        let count = self.strips.iter().map(|strip| strip.modules.len()).max().unwrap_or(0) + 2 * self.quiet;
        if ![self.module * count as f64, self.height].iter().all(|side| (0.1..=LARGEST_IN_MM).contains(side)) {
            return Err(invalid(format!("A code's sides must be between 0.1 and {LARGEST_IN_MM} mm")));
        }
        let scaled = |length: f64| (length * SCALED_POINTS_IN_MM).round() as i64;
        let mut source = format!(r"\rjtexcode{{{}}}{{{count}}}{{{}}}{{", scaled(self.module), scaled(self.height));
        for Strip { bottom, top, modules } in &self.strips {
            write!(source, r"\rjtexbars{{{}}}{{{}}}", scaled(*bottom), scaled(*top))?;
            let mut gap = self.quiet;
            for run in modules.chunk_by(|one, next| one == next) {
                if run[0] {
                    for width in [std::mem::take(&mut gap), run.len()] {
                        if width < 10 { write!(source, "{width}") } else { write!(source, "{{{width}}}") }?;
                    }
                } else {
                    gap += run.len();
                }
            }
            source.push_str("00");
        }
        Ok(source + "}")
    }
}

fn linear(modules: &[u8], quiet: usize, height: f64, module: Option<f64>) -> Picture {
    let strip = Strip { bottom: 0.0, top: height, modules: modules.iter().map(|&module| module == 1).collect() };
    Picture { module: module.unwrap_or(USUAL_MODULE), quiet, height, strips: vec![strip] }
}

fn qr(text: &str, side: f64, level: &str) -> Drawn {
    const QUIET: usize = 4;
    /// Of a module. Rows that only touched would show seams on a screen.
    const OVERLAP: f64 = 0.02;
    const UTF_8: u32 = 26;
    let levels = [("L", EcLevel::L), ("M", EcLevel::M), ("Q", EcLevel::Q), ("H", EcLevel::H)];
    let (_, level) = levels.into_iter().find(|&(name, _)| name == level).ok_or("A QR code's level is L, M, Q or H")?;
    // Without the mark of its encoding a reader has to guess, and the encoder takes UTF-8 for Shift JIS.
    let marked = |version| {
        let mut bits = Bits::new(Version::Normal(version));
        bits.push_eci_designator(UTF_8)?;
        bits.push_byte_data(text.as_bytes())?;
        bits.push_terminator(level)?;
        QrCode::with_bits(bits, level)
    };
    let code = match text.is_ascii() {
        true => QrCode::with_error_correction_level(text, level).ok(),
        false => (1..=40).find_map(|version| marked(version).ok()),
    };
    let code = code.ok_or_else(|| format!("{} bytes are too many for a QR code", text.len()))?;
    let module = side / (code.width() + 2 * QUIET) as f64;
    let strip = |(index, row): (usize, &[Color])| {
        let bottom = (QUIET + index) as f64 * module;
        let modules = row.iter().map(|&color| color == Color::Dark).collect();
        Strip { bottom, top: bottom + module * (1.0 + OVERLAP), modules }
    };
    Ok(Picture {
        module,
        quiet: QUIET,
        height: side,
        strips: code.to_colors().rchunks(code.width()).enumerate().map(strip).collect(),
    })
}

/// Long runs of digits go in set C, two to a symbol, and all else in set B.
fn code128(text: &str) -> std::result::Result<Vec<u8>, String> {
    const SET_B: char = 'Ɓ';
    const SET_C: char = 'Ć';
    if let Some(odd) = text.chars().find(|letter| !matches!(letter, ' '..='~')) {
        return Err(format!("Code 128 has only the characters of ASCII, and `{text}' has {odd:?}"));
    }
    let (mut spelt, mut set) = (String::new(), None);
    for run in text.as_bytes().chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit()) {
        let is_packed = run[0].is_ascii_digit() && run.len() >= 4;
        let (single, paired) = run.split_at(if is_packed { run.len() % 2 } else { run.len() });
        for (wanted, bytes) in [(SET_B, single), (SET_C, paired)].into_iter().filter(|(_, bytes)| !bytes.is_empty()) {
            spelt.extend((set.replace(wanted) != Some(wanted)).then_some(wanted));
            spelt.extend(bytes.iter().map(|&byte| char::from(byte)));
        }
    }
    Code128::new(spelt).map(|code| code.encode()).map_err(|cause| format!("`{text}' cannot be a Code 128: {cause}"))
}

/// A code that lacks a digit may have lost a zero at its start, so the check digit is not made up.
fn jan(text: &str) -> std::result::Result<Vec<u8>, String> {
    let digits = widths::half(text).replace([' ', '-'], "");
    if !matches!(digits.len(), 8 | 13) || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(format!("`{text}' is not a JAN code, which has 13 or 8 digits"));
    }
    let weighted = digits.bytes().rev().zip([1, 3].into_iter().cycle()).map(|(digit, by)| u32::from(digit - b'0') * by);
    if !weighted.sum::<u32>().is_multiple_of(10) {
        return Err(format!("The check digit of the JAN code `{text}' is wrong"));
    }
    let code = match &digits[..digits.len() - 1] {
        short if short.len() == 7 => EAN8::new(short).map(|code| code.encode()),
        long => EAN13::new(long).map(|code| code.encode()),
    };
    code.map_err(|cause| cause.to_string())
}
