//! Figures: PNG, JPEG and PDF files, and EPS files through Ghostscript.

mod destinations;
mod eps;
mod import;
mod jpeg;
mod measure;
mod png;
mod profile;

use std::sync::Arc;

use lopdf::ObjectId;
use rjtex_texmf::{Finder, Kind};
use rustc_hash::FxHashMap;

pub use self::measure::Figure;
pub(crate) use self::profile::Profile;
use super::date::Date;
use super::document::Document;
use super::geometry::{Rect, Vector};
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

impl Shape {
    /// `density` is in pixels per inch.
    fn raster(pixels: [u32; 2], density: Vector) -> Self {
        let [width, height] = [0, 1].map(|axis| f64::from(pixels[axis]) * 72.0 / density[axis]);
        Self { area: Rect([0.0, 0.0, width, height]), pixel_aspect: Some(density[0] / density[1]) }
    }
}

#[derive(Clone, Copy)]
enum Format {
    Png,
    Jpeg,
    Pdf,
    Eps,
}

impl Format {
    fn of(bytes: &[u8]) -> Result<Self, Cause> {
        match bytes {
            [0x89, b'P', b'N', b'G', ..] => Ok(Self::Png),
            [0xFF, 0xD8, ..] => Ok(Self::Jpeg),
            [b'%', b'P', b'D', b'F', ..] => Ok(Self::Pdf),
            [b'%', b'!', ..] | [0xC5, 0xD0, 0xD3, 0xC6, ..] => Ok(Self::Eps),
            _ => Err("it is not a PNG, JPEG, PDF or EPS file".into()),
        }
    }
}

fn read_file(finder: &Finder, file: &str) -> Result<Vec<u8>, ImageError> {
    let found = finder.find(file, Kind::Other).ok_or_else(|| ImageError::NotFound(file.into()))?;
    Ok(found.read().map_err(|error| unusable(file, error.to_string()))?.into())
}

/// An image that is no file of its own. It fills the unit square.
pub(crate) fn embed_png(bytes: &[u8], document: &mut Document) -> Result<ObjectId, Cause> {
    let (stream, _) = png::embed(bytes, document)?;
    Ok(document.file.add_object(stream))
}

fn unusable(file: &str, cause: Cause) -> ImageError {
    ImageError::Unusable { file: file.into(), cause }
}

/// The figures and forms of a document.
pub(crate) struct Images {
    finder: Arc<Finder>,
    may_run_ghostscript: bool,
    shared: FxHashMap<(String, Selection), ObjectId>,
    shapes: FxHashMap<ObjectId, Shape>,
    /// The last PDF file, since its pages tend to be included one after another.
    last_source: Option<(String, import::Source)>,
}

impl Images {
    pub fn new(finder: Arc<Finder>, may_run_ghostscript: bool) -> Self {
        let (shared, shapes) = Default::default();
        Self { finder, may_run_ghostscript, shared, shapes, last_source: None }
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

    /// The one object for all plain uses of a figure.
    pub fn shared(
        &mut self,
        file: &str,
        selection: Selection,
        document: &mut Document,
    ) -> Result<ObjectId, ImageError> {
        let key = (file.to_owned(), selection);
        if let Some(&id) = self.shared.get(&key) {
            return Ok(id);
        }
        let id = document.reserve();
        self.load(id, file, selection, document)?;
        self.shared.insert(key, id);
        Ok(id)
    }

    /// Makes `id` the figure.
    pub fn load(
        &mut self,
        id: ObjectId,
        file: &str,
        selection: Selection,
        document: &mut Document,
    ) -> Result<(), ImageError> {
        let finder = Arc::clone(&self.finder);
        self.load_with(id, file, selection, document, || read_file(&finder, file))
    }

    /// As [`Self::load`], for a file that the engine has read.
    pub fn load_source(
        &mut self,
        id: ObjectId,
        source: &ImageSource,
        document: &mut Document,
    ) -> Result<(), ImageError> {
        let selection = Selection::of_luatex(source.page, source.page_box);
        self.load_with(id, &source.name, selection, document, || Ok(source.bytes.to_vec()))
    }

    fn load_with(
        &mut self,
        id: ObjectId,
        file: &str,
        selection: Selection,
        document: &mut Document,
        read: impl FnOnce() -> Result<Vec<u8>, ImageError>,
    ) -> Result<(), ImageError> {
        let last_object = document.file.max_id;
        let embedded = match &mut self.last_source {
            Some((last, source)) if last == file => source.embed(selection, document),
            _ => self.embed(file, read()?, selection, document),
        };
        let (stream, shape) = embedded.map_err(|cause| unusable(file, cause))?;
        document.file.set_object(id, stream);
        document.note_origin(id, last_object, file);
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
        let pdf = match Format::of(&bytes)? {
            Format::Png => return png::embed(&bytes, document),
            Format::Jpeg => return jpeg::embed(bytes),
            Format::Pdf => bytes,
            Format::Eps if self.may_run_ghostscript => eps::to_pdf(self.finder.io(), &bytes)?,
            Format::Eps => return Err(eps::FORBIDDEN.into()),
        };
        self.last_source.insert((file.into(), import::Source::parse(&pdf)?)).1.embed(selection, document)
    }
}

/// What `extractbb -O` prints for a PNG, JPEG or PDF file. `page` counts from 1, and `time` from 1970 in seconds.
pub fn bounding_box_report(
    finder: &Finder,
    file: &str,
    page: u32,
    page_box: Option<PageBox>,
    time: i64,
) -> Result<String, ImageError> {
    let bytes = read_file(finder, file)?;
    let measure = || match Format::of(&bytes)? {
        Format::Png => Ok((png::shape(&bytes)?.area, String::new())),
        Format::Jpeg => Ok((jpeg::shape(&bytes)?.area, String::new())),
        Format::Pdf => {
            let source = import::Source::parse(&bytes)?;
            let details = format!("%%PDFVersion: {}\n%%Pages: {}\n", source.version(), source.page_count());
            source.page(Selection { page, page_box, ..Selection::default() }).map(|page| (page.shape().area, details))
        }
        Format::Eps => Err("an EPS file states its own bounding box".into()),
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
