//! A page of another PDF file as a form, with copies of all the objects that it needs.

use lopdf::{Dictionary, LoadOptions, Object, ObjectId, Stream, dictionary};
use rjtex_page::PageBox;
use rustc_hash::FxHashMap;

use super::{Cause, Selection, Shape, destinations};
use crate::document::{Document, for_each_reference};
use crate::file::Version;
use crate::geometry::{Matrix, Rect, numbers};

/// The most bytes that one stream may expand to.
const LARGEST_STREAM: usize = 1 << 28;

pub(super) struct Source {
    file: lopdf::Document,
    pages: Vec<ObjectId>,
    /// The objects that have been copied, so that pages share their fonts.
    copies: FxHashMap<ObjectId, ObjectId>,
}

pub(super) struct ImportedPage {
    id: ObjectId,
    area: Rect,
    /// Turns the page as a viewer would, keeping its lower left corner.
    rotation: Matrix,
}

impl ImportedPage {
    pub fn shape(&self) -> Shape {
        Shape { area: self.area.transformed(self.rotation), pixel_aspect: None }
    }
}

impl Source {
    pub fn parse(bytes: &[u8]) -> Result<Self, Cause> {
        let options = LoadOptions::with_max_decompressed_size(LARGEST_STREAM);
        let file = lopdf::Document::load_mem_with_options(bytes, options).map_err(|error| error.to_string())?;
        if file.is_encrypted() {
            return Err("it is encrypted".into());
        }
        Ok(Self { pages: file.page_iter().collect(), file, copies: FxHashMap::default() })
    }

    pub fn version(&self) -> &str {
        &self.file.version
    }

    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    pub fn page_of_destination(&self, name: &[u8]) -> Option<u32> {
        let wanted = destinations::page_of(&self.file, name)?;
        (1..).zip(&self.pages).find(|&(_, &page)| page == wanted).map(|(number, _)| number)
    }

    /// An entry of a page, or of the nearest node above it that has it.
    fn inherited(&self, page: ObjectId, key: &str) -> Option<&Object> {
        const DEEPEST: usize = 64;
        let parent = |node: &&Dictionary| self.file.get_dictionary(node.get(b"Parent").ok()?.as_reference().ok()?).ok();
        let mut nodes = std::iter::successors(self.file.get_dictionary(page).ok(), parent).take(DEEPEST);
        nodes.find_map(|node| node.get_deref(key.as_bytes(), &self.file).ok())
    }

    fn boundary(&self, page: ObjectId, page_box: PageBox) -> Option<Rect> {
        let side = |side| self.file.dereference(side).ok()?.1.as_float_f64().ok();
        let sides: Vec<f64> =
            self.inherited(page, page_box.key())?.as_array().ok()?.iter().map(side).collect::<Option<_>>()?;
        Some(Rect(sides.try_into().ok()?).transformed(Matrix::default()))
    }

    pub fn page(&self, Selection { page, page_box, keeps_overhang }: Selection) -> Result<ImportedPage, Cause> {
        let id = *self.pages.get((page as usize).wrapping_sub(1)).ok_or_else(|| format!("it has no page {page}"))?;
        let boundary = |page_box| self.boundary(id, page_box);
        let media = boundary(PageBox::Media).ok_or("its page has no size")?;
        let area = match page_box {
            Some(wanted) if keeps_overhang => boundary(wanted).or(boundary(PageBox::Crop)).unwrap_or(media),
            Some(wanted) => boundary(wanted).or(boundary(PageBox::Crop)).unwrap_or(media).intersection(media),
            None => [PageBox::Crop, PageBox::Art, PageBox::Trim, PageBox::Bleed]
                .into_iter()
                .find_map(boundary)
                .unwrap_or(media),
        };
        let [left, bottom, right, top] = area.0;
        let rotation =
            match self.inherited(id, "Rotate").and_then(|degrees| degrees.as_i64().ok()).unwrap_or(0).rem_euclid(360) {
                90 => Matrix([0.0, -1.0, 1.0, 0.0, left - bottom, bottom + right]),
                180 => Matrix([-1.0, 0.0, 0.0, -1.0, left + right, bottom + top]),
                270 => Matrix([0.0, 1.0, -1.0, 0.0, left + top, bottom - left]),
                _ => Matrix::default(),
            };
        Ok(ImportedPage { id, area, rotation })
    }

    pub fn embed(&mut self, selection: Selection, document: &mut Document) -> Result<(Stream, Shape), Cause> {
        let page = self.page(selection)?;
        let content =
            self.file.get_page_content_with_limit(page.id, LARGEST_STREAM).map_err(|error| error.to_string())?;
        let mut form = dictionary! { "Type" => "XObject", "Subtype" => "Form", "BBox" => numbers(page.area.0), "Matrix" => numbers(page.rotation.0) };
        for key in ["Resources", "Group"] {
            if let Some(value) = self.inherited(page.id, key).cloned() {
                form.set(key, self.copy(value, document));
            }
        }
        if let Some(minor) = self.version().strip_prefix("1.").and_then(|minor| minor.parse().ok()) {
            document.allows(Version::new(1, minor));
        }
        Ok((document.compress(form, &content), page.shape()))
    }

    /// Copies what an object refers to, in a loop rather than by recursion, as chains of references can be long.
    fn copy(&mut self, mut root: Object, document: &mut Document) -> Object {
        let mut pending = Vec::new();
        self.renumber(&mut root, &mut pending, document);
        while let Some((original, copy)) = pending.pop() {
            // A reference to a page would bring in the whole file.
            let wanted =
                self.file.objects.get(&original).filter(|object| !matches!(object.type_name(), Ok(b"Page" | b"Pages")));
            let mut object = wanted.cloned().unwrap_or(Object::Null);
            if let Object::Stream(stream) = &mut object {
                stream.dict.set("Length", stream.content.len() as i64);
            }
            self.renumber(&mut object, &mut pending, document);
            document.file.set_object(copy, object);
        }
        root
    }

    fn renumber(&mut self, object: &mut Object, pending: &mut Vec<(ObjectId, ObjectId)>, document: &mut Document) {
        for_each_reference(object, &mut |id| {
            *id = *self.copies.entry(*id).or_insert_with(|| {
                let copy = document.reserve();
                pending.push((*id, copy));
                copy
            });
        });
    }
}
