//! The size of a figure as LuaTeX reckons it, which the engine needs long before the figure is embedded.

use std::sync::Arc;

use rjtex_arith::Scaled;
use rjtex_texmf::Finder;

use super::{Cause, Extent, Format, ImageError, PageBox, Selection, eps, import, unusable};

/// An image file that has been read.
pub struct Figure {
    name: String,
    bytes: Arc<[u8]>,
    kind: Kind,
}

enum Kind {
    Raster(Extent),
    Pages(Box<import::Source>),
}

impl Figure {
    /// An EPS file is converted at once, unless the finder is confined.
    pub fn open(name: &str, bytes: Vec<u8>, finder: &Finder) -> Result<Self, ImageError> {
        let read = |mut bytes: Vec<u8>| -> Result<_, Cause> {
            if let Format::Eps = Format::of(&bytes)? {
                if finder.is_confined() {
                    return Err(eps::FORBIDDEN.into());
                }
                bytes = eps::to_cropped_pdf(finder.io(), &bytes)?;
            }
            let kind = match Format::of(&bytes)?.extent(&bytes)? {
                Some(extent) => Kind::Raster(extent),
                None => Kind::Pages(Box::new(import::Source::parse(&bytes)?)),
            };
            Ok(Self { name: name.into(), bytes: bytes.into(), kind })
        };
        read(bytes).map_err(|cause| unusable(name, cause))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// A raster image or a PDF file.
    pub fn bytes(&self) -> Arc<[u8]> {
        Arc::clone(&self.bytes)
    }

    pub fn page_count(&self) -> usize {
        if let Kind::Pages(source) = &self.kind { source.page_count() } else { 1 }
    }

    /// The width and height. `usual_resolution` is for a raster image that gives none, and 0 stands for 72.
    pub fn size(&self, page: u32, page_box: PageBox, usual_resolution: u32) -> Result<[Scaled; 2], ImageError> {
        const INCH: f64 = 72.27 * 65536.0;
        let inches = match &self.kind {
            Kind::Pages(source) => {
                let page = source.page(Selection::of_luatex(page, page_box));
                let area = page.map_err(|cause| unusable(&self.name, cause))?.shape().area;
                [area.width() / 72.0, area.height() / 72.0]
            }
            Kind::Raster(Extent { pixels, resolution, .. }) => {
                let is_usable = |resolution: &[u32; 2]| resolution.iter().all(|density| (1..=65_535).contains(density));
                let resolution = [*resolution, [usual_resolution; 2]].into_iter().find(is_usable).unwrap_or([72; 2]);
                [0, 1].map(|axis| f64::from(pixels[axis]) / f64::from(resolution[axis]))
            }
        };
        Ok(inches.map(|side| Scaled::round(side * INCH)))
    }
}
