//! Objects, forms, bookmarks and the other things that belong to no page.

use lopdf::{Dictionary, Object, Stream, dictionary};

use crate::document::Overwrite;
use crate::file::{Format, Version};
use crate::geometry::{Rect, numbers};
use crate::image::Shape;
use crate::painter::Painter;
use crate::{PdfError, PdfWriter};
use rjtex_page::{Definition, FileSettings, Form, ObjectNumber, Owner};

impl PdfWriter {
    /// After an error the writer is of no further use.
    pub fn define(&mut self, definition: &Definition) -> Result<(), PdfError> {
        match definition {
            Definition::Object(number, code) => self.define_object(*number, code)?,
            Definition::Stream { number, entries, bytes, may_compress } => {
                let entries = self.entries(entries)?;
                self.define_stream(*number, entries, bytes, *may_compress)?;
            }
            Definition::Page(number, page) => {
                _ = self.extensions.objects.insert(*number, self.document.page_of_job(*page))
            }
            Definition::Image(number, source) => _ = self.extensions.waiting_images.insert(*number, source.clone()),
            Definition::Form(number, form) => self.define_form(*number, form)?,
            Definition::ColorStack { initial, mode, starts_pages } => {
                self.extensions.colors.add(initial, *mode, *starts_pages);
            }
            Definition::Bookmark { entries, children } => self.define_bookmark(entries, *children)?,
            Definition::Entries(owner, code) => self.define_entries(*owner, code)?,
            Definition::MapFile(name) => {
                if let Err(error) = self.type_case.resolver.add_map_file(name) {
                    self.warnings.add(error.to_string());
                }
            }
            Definition::FirstUse(character, place) => {
                self.type_case.fallbacks.places.entry(*character).or_insert_with(|| place.clone());
            }
            Definition::Spelling(code, character) => _ = self.type_case.spellings.insert(*code, *character),
            Definition::MapLine(line) => self.type_case.resolver.add_map_line(line),
            Definition::File(settings) => self.define_file(settings)?,
        }
        Ok(())
    }

    fn define_file(&mut self, settings: &FileSettings) -> Result<(), PdfError> {
        let id = match &settings.id {
            Some(code) if code.is_empty() => Some(Object::Null),
            Some(code) => Some(self.object(code)?.0),
            None => None,
        };
        self.document.set_format(Format {
            version: Version::new(settings.version[0], settings.version[1]),
            is_version_asked_for: settings.is_version_asked_for,
            compresses: settings.compresses,
            has_object_streams: settings.has_object_streams,
            has_info: settings.has_info,
            id,
            ..Format::default()
        });
        settings.omitted_info.iter().for_each(|key| _ = self.document.own_info.remove(key.as_bytes()));
        Ok(())
    }

    fn define_object(&mut self, number: ObjectNumber, code: &[u8]) -> Result<(), PdfError> {
        let (object, rest) = self.object(code)?;
        let bytes = rest.trim_ascii().strip_prefix(b"stream").and_then(|rest| rest.strip_suffix(b"endstream"));
        match (object, bytes) {
            (Object::Dictionary(entries), Some(bytes)) => {
                self.define_stream(number, entries, bytes.trim_ascii_start(), true)
            }
            (object, _) => self.numbered(number).map(|id| self.document.file.set_object(id, object)),
        }
    }

    fn define_stream(
        &mut self,
        number: ObjectNumber,
        entries: Dictionary,
        bytes: &[u8],
        may_compress: bool,
    ) -> Result<(), PdfError> {
        let stream = match may_compress && !entries.has(b"Filter") {
            true => self.document.compress(entries, bytes),
            false => Stream::new(entries, bytes.into()),
        };
        self.numbered(number).map(|id| self.document.file.set_object(id, stream))
    }

    fn define_form(&mut self, number: ObjectNumber, form: &Form) -> Result<(), PdfError> {
        let id = self.numbered(number)?;
        let [width, height] = form.content.paper.map_or([0.0; 2], |paper| [paper.width.to_bp(), paper.height.to_bp()]);
        let mut entries = dictionary! { "Type" => "XObject", "Subtype" => "Form" };
        entries.overwrite(self.entries(&form.entries)?);
        if let Some(margin) = form.margin.map(|margin| margin.to_bp()) {
            entries.set("BBox", numbers([-margin, -margin, width + margin, height + margin]));
        }
        let page_colors = self.extensions.colors.begin_form();
        let mut canvas = Painter::begin_form(self, &form.content).paint_form()?;
        self.extensions.colors = page_colors;
        canvas.resources.additions.extend(self.entries(&form.resources)?);
        self.document.set_form(id, entries, canvas);
        self.specials.images.set_shape(id, Shape { area: Rect([0.0, 0.0, width, height]), pixel_aspect: None });
        Ok(())
    }

    fn define_bookmark(&mut self, entries: &[u8], children: i32) -> Result<(), PdfError> {
        let entries = self.entries(entries)?;
        let expected = &mut self.extensions.expected_bookmarks;
        while expected.pop_if(|count| *count == 0).is_some() {}
        self.specials.navigation.add_bookmark(expected.len() as i32, children > 0, entries);
        if let Some(siblings) = expected.last_mut() {
            *siblings -= 1;
        }
        expected.push(children.unsigned_abs());
        Ok(())
    }

    fn define_entries(&mut self, owner: Owner, code: &[u8]) -> Result<(), PdfError> {
        let entries = self.entries(code)?;
        match owner {
            Owner::Catalog => self.add_entries(self.document.catalog, entries),
            Owner::Info => self.add_entries(self.document.info, entries),
            Owner::Names => self.add_entries(self.document.name_trees, entries),
            Owner::PageTree => self.add_entries(self.document.page_tree, entries),
            Owner::Trailer => self.document.file.trailer.overwrite(entries),
            Owner::NextPage => self.extensions.next_page.overwrite(entries),
            Owner::NextPageResources => self.extensions.next_page_resources.overwrite(entries),
        }
        Ok(())
    }
}
