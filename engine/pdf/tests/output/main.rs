//! What options, specials and figures make of a PDF file, checked without any other program.

#![allow(clippy::disallowed_methods, reason = "it is no part of a job")]

#[path = "../common/mod.rs"]
#[allow(dead_code, reason = "no program is run here")]
mod common;
mod figures;
mod file;
mod fonts;
mod specials;
mod standards;

use std::sync::Arc;

use common::Folder;
use lopdf::{Document, Object};
use rjtex_fonts::{FontLibrary, SizeRequest};
use rjtex_page::{Glyph, Item, Page, Point};
use rjtex_pdf::{Driver, PdfOptions, PdfWriter};

/// Pages that are about to be written, in a folder that has the files of `data`.
struct Draft {
    folder: Folder,
    options: PdfOptions,
    pages: Vec<Page>,
}

struct Pdf {
    bytes: Vec<u8>,
    warnings: String,
}

fn data(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

impl Draft {
    fn new(specials: &[&str]) -> Self {
        let options = PdfOptions { may_run_ghostscript: false, ..PdfOptions::new(Driver::Dvipdfmx) };
        Self { folder: Folder::new(false), options, pages: Vec::new() }.page(specials)
    }

    fn page(mut self, specials: &[&str]) -> Self {
        let mut page = Page::new([0; 10], Point::default(), 1000);
        page.items
            .extend(specials.iter().map(|text| Item::Special { at: Point::default(), text: text.as_bytes().into() }));
        self.pages.push(page);
        self
    }

    fn character(mut self, font: &str, code: u32) -> Self {
        let face = Arc::new(self.folder.library.load_tfm(font, SizeRequest::Design).unwrap());
        let page = self.pages.last_mut().unwrap();
        let glyph =
            Glyph::character(page.use_font(0, &face), code, Point::default(), face.metrics(code).unwrap().width);
        page.items.push(Item::Glyph(glyph));
        self
    }

    fn file(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        self.folder.write(name, bytes);
        self
    }

    fn words(mut self, words: &str) -> Self {
        self.options.dvipdfmx = words.split(' ').map(String::from).collect();
        self
    }

    fn with(mut self, change: impl FnOnce(&mut PdfOptions)) -> Self {
        change(&mut self.options);
        self
    }

    fn try_write(self) -> Result<Pdf, String> {
        let mut writer =
            PdfWriter::new(Arc::new(FontLibrary::new(Arc::clone(self.folder.library.finder()))), self.options);
        let file = self.pages.iter().try_for_each(|page| writer.write_page(page)).and_then(|()| writer.finish());
        file.map(|file| Pdf { bytes: file.bytes, warnings: file.warnings.join("\n") })
            .map_err(|error| error.to_string())
    }

    #[track_caller]
    fn write(self) -> Pdf {
        self.try_write().unwrap()
    }

    #[track_caller]
    fn fails_with(self, cause: &str) {
        let error = self.try_write().err().expect(cause);
        assert!(error.contains(cause), "{error}");
    }
}

impl Pdf {
    fn has(&self, text: &str) -> bool {
        self.bytes.windows(text.len()).any(|window| window == text.as_bytes())
    }

    /// What is reached from the trailer by these keys. A number is a place in an array or dictionary.
    fn get(&self, path: &str) -> Option<Object> {
        let file = Document::load_mem(&self.bytes).unwrap();
        let path = path.replace("page", "Root/Pages/Kids");
        path.split('/').try_fold(file.trailer.clone().into(), |object: Object, key| {
            let entries = object.as_dict().or(object.as_stream().map(|stream| &stream.dict));
            let child = match (entries, key.parse()) {
                (Ok(entries), Ok(place)) => entries.iter().nth(place)?.1,
                (Ok(entries), _) => entries.get(key.as_bytes()).ok()?,
                (_, place) => object.as_array().ok()?.get::<usize>(place.ok()?)?,
            };
            Some(file.dereference(child).ok()?.1.clone())
        })
    }

    /// An object in PDF's syntax, or the contents of a stream, with single spaces.
    #[track_caller]
    fn show(&self, path: &str) -> String {
        let mut bytes = Vec::new();
        match self.get(path).expect(path) {
            Object::Stream(stream) => bytes = stream.get_plain_content().unwrap(),
            object => lopdf::Writer::write_object(&mut bytes, &object).unwrap(),
        }
        Vec::from_iter(String::from_utf8_lossy(&bytes).split_whitespace()).join(" ")
    }
}
