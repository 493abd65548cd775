//! One file of the pages of several jobs. They share fonts and images, and nothing else.

use lopdf::{Dictionary, Object, dictionary};
use rjtex_arith::Scaled;
use rjtex_page::{Paper, Point};

use super::PdfWriter;
use super::canvas::Canvas;
use super::document::text_string;
use super::geometry::{Rect, Vector};

/// The job whose pages are being written.
pub(crate) struct Part {
    number: usize,
    first_object: u32,
    first_bookmark: usize,
    /// The catalog and the document's information as the first job left them.
    original: Option<[Dictionary; 2]>,
}

impl PdfWriter {
    /// What follows comes from another job than all that came before.
    pub fn begin_part(&mut self) {
        let (number, original) = self.end_part().map_or((1, None), |part| (part.number + 1, part.original));
        self.document.forget_names();
        self.specials.reset();
        self.extensions.reset();
        let first_bookmark = self.specials.navigation.bookmarks_from(0).count();
        self.part = Some(Part { number, first_object: self.document.file.max_id + 1, first_bookmark, original });
    }

    /// A bookmark for the next page, under which the job's own will stand.
    pub fn bookmark_part(&mut self, title: &str) {
        let page = self.document.page_of_job(1);
        let entries = dictionary! { "Title" => text_string(title), "Dest" => vec![page.into(), "Fit".into()] };
        self.specials.navigation.add_bookmark(i32::MIN, false, entries);
    }

    /// Adds a blank page like the last one, if that is the front of a sheet.
    pub fn fill_sheet(&mut self) {
        if let Some((_, size)) = self.paper.filter(|_| self.page_count() % 2 == 1) {
            self.document.begin_page(Rect([0.0, 0.0, size[0], size[1]]));
            self.document.end_page(&[], Canvas::default());
        }
    }

    /// That of the last page, in that page's own units.
    pub fn paper(&self) -> Option<Paper> {
        self.paper.map(|(paper, _)| paper)
    }

    pub(crate) fn note_paper(&mut self, size: Vector, origin: Vector, magnification: f64) {
        let own = |length: f64| Scaled::round(length / magnification / Scaled(1).to_bp());
        let ([width, height], [h, v]) = (size.map(own), origin.map(own));
        self.paper = Some((Paper { width, height, origin: Point::new(h, v) }, size));
    }

    /// Gives the job's destinations names that no other has.
    pub(crate) fn end_part(&mut self) -> Option<Part> {
        let mut part = self.part.take()?;
        let prefix = format!("{}/", part.number).into_bytes();
        self.specials.navigation.file_destinations(&prefix);
        self.specials.navigation.bookmarks_from(part.first_bookmark).for_each(|entries| rename_in(entries, &prefix));
        self.document.file.objects.range_mut((part.first_object, 0)..).for_each(|(_, object)| rename(object, &prefix));

        let ids = [self.document.catalog, self.document.info];
        let original = part.original.get_or_insert_with(|| {
            let [mut catalog, info] = ids.map(|id| self.document.dictionary(id).cloned().unwrap_or_default());
            catalog.remove(b"PageLabels");
            [catalog, info]
        });
        ids.into_iter().zip(original.clone()).for_each(|(id, entries)| self.document.file.set_object(id, entries));
        Some(part)
    }
}

fn rename(object: &mut Object, prefix: &[u8]) {
    match object {
        Object::Array(elements) => elements.iter_mut().for_each(|element| rename(element, prefix)),
        Object::Dictionary(entries) => rename_in(entries, prefix),
        _ => {}
    }
}

fn rename_in(entries: &mut Dictionary, prefix: &[u8]) {
    let is_jump = entries.get(b"S").and_then(Object::as_name).is_ok_and(|action| action == b"GoTo");
    for (key, value) in entries.iter_mut() {
        match value {
            Object::String(name, _) if key == b"Dest" || key == b"D" && is_jump => *name = [prefix, name].concat(),
            _ => rename(value, prefix),
        }
    }
}
