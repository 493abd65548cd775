//! The objects of the file. Specials may refer to an object before it exists and add to it afterwards, so only
//! streams are final when they are made.

use std::ops::RangeInclusive;

use lopdf::{Dictionary, Object, ObjectId, Stream, StringFormat, dictionary};
use rustc_hash::FxHashMap;

use super::canvas::{Canvas, Resources};
use super::deflate::Deflater;
use super::file::{Format, Version};
use super::geometry::{Rect, numbers};

pub(crate) struct Document {
    pub file: lopdf::Document,
    pub catalog: ObjectId,
    pub info: ObjectId,
    pub page_tree: ObjectId,
    /// The catalog's `Names`.
    pub name_trees: ObjectId,
    /// The one `Font` dictionary of all pages and forms.
    pub fonts: ObjectId,
    /// What the information dictionary has unless the document says otherwise.
    pub own_info: Dictionary,
    pub format: Format,
    /// What an option needs, whatever the document says.
    least_version: Option<Version>,
    /// The ICC profiles that are embedded.
    pub profiles: FxHashMap<Vec<u8>, ObjectId>,
    /// The numbers of the objects that came from each figure.
    origins: Vec<(RangeInclusive<u32>, String)>,
    page_count: u32,
    /// How many pages came from earlier jobs, in a file of several.
    earlier_pages: u32,
    /// By number from 1, also for the pages that are only referred to.
    pages: FxHashMap<u32, ObjectId>,
    named: FxHashMap<Vec<u8>, ObjectId>,
    resources: Vec<(ObjectId, Resources)>,
    pub deflater: Deflater,
}

/// Text in the form that a PDF's own strings take.
pub(crate) fn text_string(text: &str) -> Object {
    if text.is_ascii() {
        return Object::string_literal(text);
    }
    let bytes = "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_be_bytes);
    Object::String(bytes.collect(), StringFormat::Hexadecimal)
}

impl Document {
    pub fn new(own_info: Dictionary, least_version: Option<Version>) -> Self {
        let mut file = lopdf::Document::new();
        let page_tree = file.add_object(dictionary! { "Type" => "Pages" });
        Self {
            catalog: file.add_object(dictionary! { "Type" => "Catalog", "Pages" => page_tree }),
            info: file.add_object(Dictionary::new()),
            name_trees: file.add_object(Dictionary::new()),
            fonts: file.add_object(Dictionary::new()),
            page_tree,
            file,
            own_info,
            format: Format::default(),
            least_version,
            profiles: FxHashMap::default(),
            origins: Vec::new(),
            page_count: 0,
            earlier_pages: 0,
            pages: FxHashMap::default(),
            named: FxHashMap::default(),
            resources: Vec::new(),
            deflater: Deflater::default(),
        }
    }

    /// In a file of several jobs, the highest version counts, and so does any job's password.
    pub fn set_format(&mut self, mut format: Format) {
        let so_far = (self.earlier_pages > 0 || self.page_count > 0 && !format.is_version_asked_for)
            .then_some(self.format.version);
        format.version = so_far.into_iter().chain(self.least_version).fold(format.version, Version::max);
        if self.format.lock.is_wanted {
            format.lock = self.format.lock.clone();
        }
        self.deflater.is_off = !format.compresses;
        self.format = format;
    }

    /// Whether the file can have what came with this version. It rises to that unless the document has named its own.
    pub fn allows(&mut self, version: Version) -> bool {
        if !self.format.is_version_asked_for {
            self.format.version = self.format.version.max(version);
        }
        version <= self.format.version
    }

    /// Notes that `id`, and all objects after number `last`, are from this figure.
    pub fn note_origin(&mut self, id: ObjectId, last: u32, figure: &str) {
        self.origins.extend([id.0..=id.0, last + 1..=self.file.max_id].map(|numbers| (numbers, figure.into())));
    }

    pub fn origin(&self, id: ObjectId) -> Option<&str> {
        self.origins.iter().find(|(numbers, _)| numbers.contains(&id.0)).map(|(_, figure)| &**figure)
    }

    /// An object that is null until it is set.
    pub fn reserve(&mut self) -> ObjectId {
        self.file.add_object(Object::Null)
    }

    pub fn compress(&mut self, dictionary: Dictionary, bytes: &[u8]) -> Stream {
        self.deflater.stream(dictionary, bytes)
    }

    pub fn add_stream(&mut self, dictionary: Dictionary, bytes: &[u8]) -> ObjectId {
        let stream = self.compress(dictionary, bytes);
        self.file.add_object(stream)
    }

    /// The dictionary of an object that is one, or that is a stream.
    pub fn dictionary(&mut self, id: ObjectId) -> Option<&mut Dictionary> {
        match self.file.objects.get_mut(&id)? {
            Object::Dictionary(dictionary) | Object::Stream(Stream { dict: dictionary, .. }) => Some(dictionary),
            _ => None,
        }
    }

    pub fn set_entry(&mut self, id: ObjectId, key: impl Into<Vec<u8>>, value: impl Into<Object>) {
        if let Some(dictionary) = self.dictionary(id) {
            dictionary.set(key, value);
        }
    }

    /// The number of the page that is being drawn.
    pub fn page_count(&self) -> u32 {
        self.page_count
    }

    pub fn page(&mut self, number: u32) -> ObjectId {
        *self.pages.entry(number).or_insert_with(|| self.file.add_object(Object::Null))
    }

    /// A page by the number that the job knows it by.
    pub fn page_of_job(&mut self, number: u32) -> ObjectId {
        self.page(number.saturating_add(self.earlier_pages))
    }

    /// Another job's names and page numbers begin.
    pub fn forget_names(&mut self) {
        self.named.clear();
        self.earlier_pages = self.page_count;
    }

    pub fn current_page(&mut self) -> ObjectId {
        self.page(self.page_count)
    }

    /// The object that specials call `@name`.
    pub fn named(&mut self, name: &[u8]) -> ObjectId {
        let page_number = name.strip_prefix(b"page").and_then(|number| str::from_utf8(number).ok()?.parse().ok());
        match (name, page_number) {
            (b"catalog", _) => self.catalog,
            (b"docinfo", _) => self.info,
            (b"pages", _) => self.page_tree,
            (b"names", _) => self.name_trees,
            (b"thispage", _) => self.current_page(),
            (b"prevpage", _) => self.page(self.page_count.saturating_sub(1).max(1)),
            (b"nextpage", _) => self.page(self.page_count + 1),
            (_, Some(number)) => self.page_of_job(number),
            _ => *self.named.entry(name.into()).or_insert_with(|| self.file.add_object(Object::Null)),
        }
    }

    /// The object to define as `@name`; `None` if that name is taken or belongs to the document itself.
    pub fn undefined(&mut self, name: &[u8]) -> Option<ObjectId> {
        let id = self.named(name);
        (self.named.contains_key(name) && self.file.objects.get(&id).is_some_and(Object::is_null)).then_some(id)
    }

    pub fn begin_page(&mut self, paper: Rect) {
        self.page_count += 1;
        let page = self.current_page();
        self.file.set_object(
            page,
            dictionary! { "Type" => "Page", "Parent" => self.page_tree, "MediaBox" => numbers(paper.0) },
        );
    }

    /// `underlay` is drawn before the canvas.
    pub fn end_page(&mut self, underlay: &[u8], canvas: Canvas) {
        let (content, resources) = canvas.finish();
        let (page, content) = (self.current_page(), self.add_stream(Dictionary::new(), &[underlay, &content].concat()));
        self.set_entry(page, "Contents", content);
        self.resources.push((page, resources));
    }

    pub fn set_form(&mut self, id: ObjectId, dictionary: Dictionary, canvas: Canvas) {
        let (content, resources) = canvas.finish();
        let stream = self.compress(dictionary, &content);
        self.file.set_object(id, stream);
        self.resources.push((id, resources));
    }

    /// Adds to the array that a dictionary has or refers to under this key.
    pub fn append(&mut self, id: ObjectId, key: &str, element: Object) {
        let Some(entries) = self.dictionary(id) else { return };
        match entries.as_hashmap_mut().entry(key.into()).or_insert(Object::Null) {
            Object::Array(elements) => elements.push(element),
            &mut Object::Reference(array) => {
                if let Some(Object::Array(elements)) = self.file.objects.get_mut(&array) {
                    elements.push(element);
                }
            }
            other => *other = vec![element].into(),
        }
    }

    pub fn add_annotation(&mut self, annotation: ObjectId) {
        let page = self.current_page();
        self.append(page, "Annots", annotation.into());
    }

    fn merged(&self, resources: Resources) -> Dictionary {
        let entries =
            |object: &Object| self.file.dereference(object).and_then(|(_, object)| object.as_dict()).ok().cloned();
        let fonts = resources.has_fonts.then(|| (b"Font".to_vec(), self.fonts.into()));
        let mut merged = Dictionary::new();
        for (category, addition) in fonts.into_iter().chain(resources.additions) {
            match (merged.get_mut(&category), entries(&addition)) {
                (Ok(Object::Dictionary(known)), Some(more)) => known.overwrite(more),
                (Ok(known), Some(more)) if *known != addition => {
                    let mut both = entries(known).unwrap_or_default();
                    both.overwrite(more);
                    *known = both.into();
                }
                _ => merged.set(category, addition),
            }
        }
        merged
    }

    /// Packages define many objects in case they are needed.
    pub fn drop_unused_objects(&mut self) {
        let mut unused = std::mem::take(&mut self.file.objects);
        let mut pending = Vec::new();
        self.file.trailer.iter_mut().for_each(|(_, value)| for_each_reference(value, &mut |id| pending.push(*id)));
        while let Some(id) = pending.pop() {
            if let Some(mut object) = unused.remove(&id) {
                for_each_reference(&mut object, &mut |id| pending.push(*id));
                self.file.objects.insert(id, object);
            }
        }
    }

    /// Ties the objects together, after the last page.
    pub fn complete(&mut self) {
        for (owner, resources) in std::mem::take(&mut self.resources) {
            let resources = self.merged(resources);
            self.set_entry(owner, "Resources", resources);
        }
        let pages: Vec<Object> = (1..=self.page_count).map(|number| self.page(number).into()).collect();
        self.set_entry(self.page_tree, "Count", self.page_count);
        self.set_entry(self.page_tree, "Kids", pages);
        if self.dictionary(self.name_trees).is_some_and(|trees| !trees.is_empty()) {
            self.set_entry(self.catalog, "Names", self.name_trees);
        }
        let mut info = self.own_info.clone();
        info.overwrite(self.dictionary(self.info).cloned().unwrap_or_default());
        self.file.set_object(self.info, info);
        self.file.trailer.set("Root", self.catalog);
        if self.format.has_info {
            self.file.trailer.set("Info", self.info);
        }
        self.drop_unused_objects();
    }
}

pub(crate) fn for_each_reference(object: &mut Object, visit: &mut impl FnMut(&mut ObjectId)) {
    match object {
        Object::Reference(id) => visit(id),
        Object::Array(elements) => elements.iter_mut().for_each(|element| for_each_reference(element, visit)),
        Object::Dictionary(entries) | Object::Stream(Stream { dict: entries, .. }) => {
            entries.iter_mut().for_each(|(_, value)| for_each_reference(value, visit));
        }
        _ => {}
    }
}

/// lopdf's own `extend` joins the values of a key that both have.
pub(crate) trait Overwrite {
    fn overwrite(&mut self, other: Dictionary);
}

impl Overwrite for Dictionary {
    fn overwrite(&mut self, other: Dictionary) {
        self.as_hashmap_mut().extend(other);
    }
}
