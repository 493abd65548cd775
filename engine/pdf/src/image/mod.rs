//! Figures: PNG, JPEG, JPEG 2000, BMP and PDF files, and EPS files through Ghostscript.

mod bmp;
mod calibration;
mod destinations;
pub(crate) mod eps;
mod import;
mod jpeg;
mod jpeg2000;
mod measure;
mod png;
mod profile;
mod raster;

use std::sync::Arc;

use lopdf::ObjectId;
use rjtex_texmf::{Finder, Kind};
use rustc_hash::FxHashMap;

pub use self::measure::Figure;
pub(crate) use self::profile::Profile;
use super::date::Date;
use super::document::Document;
use super::geometry::{Rect, Vector};
use super::{Driver, PdfOptions};
use rjtex_page::ImageSource;
use rjtex_page::PageBox;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ImageError {
    #[error("the image {0} was not found")]
    NotFound(String),
    #[error("the image {file} cannot be used: {cause}")]
    Unusable { file: String, cause: String },
}

/// What is wrong with a file, before its name is attached.
type Cause = String;

/// Which page of a PDF file to use, from 1, and which of its boxes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Selection {
    pub page: u32,
    pub page_box: Option<PageBox>,
    /// Whether a box that reaches beyond the paper keeps its size.
    pub keeps_overhang: bool,
}

impl Selection {
    fn of_luatex(page: u32, page_box: PageBox) -> Self {
        Self { page, page_box: Some(page_box), keeps_overhang: true }
    }
}

impl Default for Selection {
    fn default() -> Self {
        Self { page: 1, page_box: None, keeps_overhang: false }
    }
}

/// A figure's natural size.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape {
    pub area: Rect,
    /// The height of a pixel over its width, for a raster image. PDF draws that in the unit square.
    pub pixel_aspect: Option<f64>,
}

/// The size of a raster image.
#[derive(Clone, Copy)]
struct Extent {
    pixels: [u32; 2],
    /// In pixels per inch.
    density: Vector,
    /// As LuaTeX has it: in whole pixels per inch, or 0 where the file gives none.
    resolution: [u32; 2],
}

impl Extent {
    fn in_metres(pixels: [u32; 2], per_metre: Vector) -> Self {
        let given = per_metre.map(|pixels| Some(pixels * 0.0254).filter(|density| (1e-3..1e9).contains(density)));
        let resolution = given.map(|density| density.map_or(0, |density| density.round() as u32));
        Self { pixels, density: given.map(|density| density.unwrap_or(72.0)), resolution }
    }

    fn shape(self) -> Shape {
        let [width, height] = [0, 1].map(|axis| f64::from(self.pixels[axis]) * 72.0 / self.density[axis]);
        Shape { area: Rect([0.0, 0.0, width, height]), pixel_aspect: Some(self.density[0] / self.density[1]) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Png,
    Jpeg,
    Jpeg2000,
    Bmp,
    Pdf,
    Eps,
}

impl Format {
    fn of(bytes: &[u8]) -> Result<Self, Cause> {
        // Printer drivers and mail programs put things before the start.
        let has_early = |mark: &[u8]| memchr::memmem::find(&bytes[..bytes.len().min(1024)], mark).is_some();
        let other = |kind| Err(format!("it is a {kind} file; convert it to PNG or PDF"));
        match bytes {
            [] => Err("it is empty".into()),
            [0x89, b'P', b'N', b'G', ..] => Ok(Self::Png),
            [0xFF, 0xD8, ..] => Ok(Self::Jpeg),
            [0, 0, 0, 12, b'j', b'P', b' ', b' ', ..] => Ok(Self::Jpeg2000),
            [b'B', b'M', ..] => Ok(Self::Bmp),
            [b'%', b'!', ..] | [0xC5, 0xD0, 0xD3, 0xC6, ..] => Ok(Self::Eps),
            [b'G', b'I', b'F', b'8', ..] => other("GIF"),
            [b'I', b'I', b'*', 0, ..] | [b'M', b'M', 0, b'*', ..] => other("TIFF"),
            [b'R', b'I', b'F', b'F', ..] => other("WebP"),
            [_, _, _, _, b'f', b't', b'y', b'p', ..] => other("HEIF or AVIF"),
            _ if has_early(b"%PDF") => Ok(Self::Pdf),
            _ if has_early(b"%!PS") || has_early(b"%%BoundingBox") => Ok(Self::Eps),
            _ if has_early(b"<svg") => other("SVG"),
            _ => Err("it is not a PNG, JPEG, JPEG 2000, BMP, PDF or EPS file".into()),
        }
    }

    /// `None` for a figure that has no pixels.
    fn extent(self, bytes: &[u8]) -> Result<Option<Extent>, Cause> {
        match self {
            Self::Png => png::extent(bytes).map(Some),
            Self::Jpeg => jpeg::extent(bytes).map(Some),
            Self::Jpeg2000 => jpeg2000::extent(bytes).map(Some),
            Self::Bmp => bmp::extent(bytes).map(Some),
            Self::Pdf | Self::Eps => Ok(None),
        }
    }
}

fn read_file(finder: &Finder, file: &str) -> Result<Vec<u8>, ImageError> {
    let found = finder.find(file, Kind::Other).ok_or_else(|| ImageError::NotFound(file.into()))?;
    Ok(found.read().map_err(|error| unusable(file, error.to_string()))?.into())
}

/// An image that is no file of its own. It fills the unit square.
pub(crate) fn embed_png(bytes: &[u8], document: &mut Document) -> Result<ObjectId, Cause> {
    let stream = png::embed(bytes, false, document)?;
    Ok(document.file.add_object(stream))
}

fn unusable(file: &str, cause: Cause) -> ImageError {
    ImageError::Unusable { file: file.into(), cause }
}

/// The figures and forms of a document.
pub(crate) struct Images {
    finder: Arc<Finder>,
    may_run_ghostscript: bool,
    /// dvipdfmx heeds the profile or gamma of an image, and LuaTeX does not.
    heeds_profiles: bool,
    pub warnings: Vec<String>,
    pub shared: FxHashMap<(String, Selection), ObjectId>,
    shapes: FxHashMap<ObjectId, Shape>,
    /// The last PDF file, since its pages tend to be included one after another.
    last_source: Option<(String, import::Source)>,
}

impl Images {
    pub fn new(finder: Arc<Finder>, options: &PdfOptions) -> Self {
        let (may_run_ghostscript, heeds_profiles) = (options.may_run_ghostscript, options.driver == Driver::Dvipdfmx);
        let (warnings, shared, shapes, last_source) = Default::default();
        Self { finder, may_run_ghostscript, heeds_profiles, warnings, shared, shapes, last_source }
    }

    pub fn afresh(&self) -> Self {
        let (warnings, shared, shapes, last_source) = Default::default();
        Self { finder: Arc::clone(&self.finder), warnings, shared, shapes, last_source, ..*self }
    }

    pub fn finder(&self) -> &Finder {
        &self.finder
    }

    pub fn has_file(&self, file: &str) -> bool {
        self.finder.find(file, Kind::Other).is_some()
    }

    pub fn read_file(&self, file: &str) -> Result<Vec<u8>, ImageError> {
        read_file(&self.finder, file)
    }

    /// The number of the page of a PDF file that has this named destination.
    pub fn page_of_destination(&mut self, file: &str, name: &[u8]) -> Result<u32, ImageError> {
        let source = match self.last_source.take().filter(|(last, _)| last == file) {
            Some((_, source)) => source,
            None => import::Source::parse(&self.read_file(file)?).map_err(|cause| unusable(file, cause))?,
        };
        let page = self.last_source.insert((file.into(), source)).1.page_of_destination(name);
        page.ok_or_else(|| unusable(file, format!("it has no destination `{}'", String::from_utf8_lossy(name))))
    }

    /// Empty for a form that is not defined yet.
    pub fn shape(&self, id: ObjectId) -> Shape {
        self.shapes.get(&id).copied().unwrap_or_default()
    }

    pub fn set_shape(&mut self, id: ObjectId, shape: Shape) {
        self.shapes.insert(id, shape);
    }

    /// Nothing for the PDF file that was used last, which need not be read again.
    pub fn read_unless_open(&self, file: &str) -> Result<Vec<u8>, ImageError> {
        if self.last_source.as_ref().is_some_and(|(last, _)| last == file) {
            Ok(Vec::new())
        } else {
            self.read_file(file)
        }
    }

    /// As [`Self::load`], for a file that the engine has read.
    pub fn load_source(
        &mut self,
        id: ObjectId,
        source: &ImageSource,
        document: &mut Document,
    ) -> Result<(), ImageError> {
        let is_open = self.last_source.as_ref().is_some_and(|(last, _)| *last == source.name);
        let bytes = if is_open { Vec::new() } else { source.bytes.to_vec() };
        self.load(id, &source.name, bytes, Selection::of_luatex(source.page, source.page_box), document)
    }

    /// Makes `id` the figure.
    pub fn load(
        &mut self,
        id: ObjectId,
        file: &str,
        bytes: Vec<u8>,
        selection: Selection,
        document: &mut Document,
    ) -> Result<(), ImageError> {
        let last_object = document.file.max_id;
        let embedded = match &mut self.last_source {
            Some((last, source)) if last == file => source.embed(selection, document),
            _ => self.embed(file, bytes, selection, document),
        };
        let (stream, shape) = embedded.map_err(|cause| unusable(file, cause))?;
        document.file.set_object(id, stream);
        document.note_origin(id, last_object, file);
        self.warnings.extend(document.notes.drain(..).map(|note| format!("the image {file} {note}")));
        self.set_shape(id, shape);
        Ok(())
    }

    fn embed(
        &mut self,
        file: &str,
        bytes: Vec<u8>,
        selection: Selection,
        document: &mut Document,
    ) -> Result<(lopdf::Stream, Shape), Cause> {
        let format = Format::of(&bytes)?;
        if let Some(extent) = format.extent(&bytes)? {
            let stream = match format {
                Format::Png => png::embed(&bytes, self.heeds_profiles, document),
                Format::Jpeg => jpeg::embed(bytes, self.heeds_profiles, &self.finder.cache(), document),
                Format::Jpeg2000 => jpeg2000::embed(bytes, document),
                _ => bmp::embed(&bytes, document),
            };
            return Ok((stream?, extent.shape()));
        }
        let pdf = match format {
            Format::Eps if self.may_run_ghostscript => eps::to_pdf(self.finder.io(), &bytes, document.format.version)?,
            Format::Eps => return Err(eps::FORBIDDEN.into()),
            _ => bytes,
        };
        self.last_source.insert((file.into(), import::Source::parse(&pdf)?)).1.embed(selection, document)
    }
}

/// What `extractbb -O` prints for a raster image or a PDF file. `page` counts from 1, and `time` from 1970 in seconds.
pub fn bounding_box_report(
    finder: &Finder,
    file: &str,
    page: u32,
    page_box: Option<PageBox>,
    time: i64,
) -> Result<String, ImageError> {
    let bytes = read_file(finder, file)?;
    let measure = || match Format::of(&bytes)? {
        format if let Some(extent) = format.extent(&bytes)? => Ok((extent.shape().area, String::new())),
        Format::Pdf => {
            let source = import::Source::parse(&bytes)?;
            let details = format!("%%PDFVersion: {}\n%%Pages: {}\n", source.version(), source.page_count());
            source.page(Selection { page, page_box, ..Selection::default() }).map(|page| (page.shape().area, details))
        }
        _ => Err("an EPS file states its own bounding box".into()),
    };
    let (Rect(sides), details) = measure().map_err(|cause| unusable(file, cause))?;
    let rounded = sides.map(|side| ((side + 0.5).floor() as i64).to_string()).join(" ");
    let exact = sides.map(|side| format!("{:.6}", side + 0.0)).join(" ");
    let (version, date) = (env!("CARGO_PKG_VERSION"), Date::from_unix_time(time).in_words());
    Ok(format!(
        "%%Title: {file}\n%%Creator: rjtex {version}\n%%BoundingBox: {rounded}\n%%HiResBoundingBox: {exact}\n\
         {details}%%CreationDate: {date}\n\n"
    ))
}
