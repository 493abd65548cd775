//! EPS figures, which Ghostscript turns into PDF with the settings that dvipdfmx uses.

use std::io::ErrorKind;
use std::process::Command;

use memchr::memmem;
use rjtex_io::{Io, Store};

use super::Cause;
use crate::file::Version;
use crate::geometry::Rect;

pub(super) const FORBIDDEN: &str = "an EPS file needs Ghostscript, which may not be run; convert it to PDF";

/// Ghostscript's names on all platforms.
const PROGRAMS: [&str; 4] = ["gs", "gswin64c", "gswin32c", "rungs"];

const ARGUMENTS: &str = "-q -dSAFER -dNOPAUSE -dBATCH -dEPSCrop -sPAPERSIZE=a0 -sDEVICE=pdfwrite \
    -dAutoFilterGrayImages=false -dGrayImageFilter=/FlateEncode -dAutoFilterColorImages=false \
    -dColorImageFilter=/FlateEncode -dAutoRotatePages=/None -sstdout=%stderr -sOutputFile=-";

/// The code, without the preview of a Windows program, or what a printer driver has put around it.
fn postscript(bytes: &[u8]) -> &[u8] {
    if let Some(([[0xC5, 0xD0, 0xD3, 0xC6], start, length], _)) = bytes.as_chunks().0.split_first_chunk() {
        let [start, length] = [start, length].map(|&number| u32::from_le_bytes(number) as usize);
        return bytes.get(start..).map_or(bytes, |code| &code[..length.min(code.len())]);
    }
    let code = &bytes[memmem::find(&bytes[..bytes.len().min(1024)], b"%!").unwrap_or(0)..];
    let tail = code.len().saturating_sub(256);
    &code[..memmem::find(&code[tail..], b"\x1B%-12345X").map_or(code.len(), |end| tail + end)]
}

/// The first `%%BoundingBox`, or the last if that one says `(atend)`.
pub(crate) fn bounding_box(bytes: &[u8]) -> Option<Rect> {
    const MARK: &[u8] = b"%%BoundingBox:";
    let code = postscript(bytes);
    let read = |at: usize| {
        let line = code[at + MARK.len()..].split(|byte| b"\r\n".contains(byte)).next()?;
        let sides = str::from_utf8(line)
            .ok()?
            .split_whitespace()
            .map(|side| side.parse().ok().filter(|side: &f64| side.abs() < 1e9));
        Some(Rect(sides.collect::<Option<Vec<f64>>>()?.try_into().ok()?))
    };
    read(memmem::find(code, MARK)?).or_else(|| read(memmem::rfind(code, MARK)?))
}

/// The area of a figure that MetaPost has written, and its code after the prologue.
pub(crate) fn metapost_figure(bytes: &[u8]) -> Option<(Rect, &[u8])> {
    let mut head =
        bytes.strip_prefix(b"%!PS")?.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty()).take(11);
    head.find(|line| line.starts_with(b"%%Creator:") && memmem::find(line, b"MetaPost").is_some())?;
    Some((bounding_box(bytes)?, &bytes[memmem::find(bytes, b"%%EndProlog").unwrap_or(0)..]))
}

/// As `epstopdf` converts a figure: to a page of its bounding box in whole big points, whatever else its header says.
pub(super) fn to_cropped_pdf(io: &Io, bytes: &[u8]) -> Result<Vec<u8>, Cause> {
    let Rect([left, bottom, right, top]) = bounding_box(bytes).ok_or("it has no %%BoundingBox")?;
    let sides = [left.floor(), bottom.floor(), right.ceil(), top.ceil()].map(|side| (side + 0.0).to_string()).join(" ");
    let head = format!("%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: {sides}\n%%EndComments\n%%BeginDocument: figure\n");
    to_pdf(io, &[head.as_bytes(), postscript(bytes), b"\n%%EndDocument\n"].concat(), Version(1, 5))
}

/// The figure goes through a file of our own naming, so that no name from a document reaches the command line.
pub(super) fn to_pdf(io: &Io, bytes: &[u8], version: Version) -> Result<Vec<u8>, Cause> {
    let level = format!("-dCompatibilityLevel={}", version.min(Version(1, 5)));
    let store = Store::default();
    let (io, figure) = (io.with_store(&store), store.folder().join("figure.eps"));
    io.write(&figure, postscript(bytes)).map_err(|error| error.to_string())?;
    for program in PROGRAMS {
        match io.run(Command::new(program).args(ARGUMENTS.split_whitespace()).args([&level, "-f"]).arg(&figure)) {
            Ok(output) if output.status.success() => return Ok(output.stdout),
            Ok(output) => {
                let said = String::from_utf8_lossy(&output.stderr);
                return Err(format!(
                    "Ghostscript failed on it: {}",
                    said.lines().find(|line| line.contains("Error")).or(said.lines().next()).unwrap_or_default()
                ));
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(format!("Ghostscript cannot be run: {error}")),
        }
    }
    Err("an EPS file needs Ghostscript, which is not installed; install it, or convert the figure to PDF".into())
}
