//! Links, bookmarks and named destinations.

use std::collections::BTreeMap;

use lopdf::{Dictionary, Object, ObjectId, dictionary};

use super::document::Document;
use super::geometry::{Rect, Vector, numbers};

/// A link that has begun. It becomes one annotation for each line that it is broken over.
struct OpenLink {
    annotation: Dictionary,
    /// How many boxes were open when it began. What is drawn further out, such as a footer, is no part of it.
    depth: usize,
    area: Option<Rect>,
}

struct Bookmark {
    level: i32,
    is_open: bool,
    entries: Dictionary,
}

#[derive(Default)]
pub(crate) struct Navigation {
    link: Option<OpenLink>,
    pub is_link_suspended: bool,
    /// How far a link reaches beyond what it is drawn around.
    pub link_margin: Vector,
    bookmarks: Vec<Bookmark>,
    /// Names and their values, by category.
    name_trees: BTreeMap<Vec<u8>, BTreeMap<Vec<u8>, Object>>,
    /// The destinations of earlier jobs, in a file of several.
    filed: BTreeMap<Vec<u8>, Object>,
}

/// Deeper bookmarks are put at this depth.
const DEEPEST_BOOKMARK: usize = 64;

impl Navigation {
    pub fn begin_link(&mut self, annotation: Dictionary, depth: usize) {
        self.link = Some(OpenLink { annotation, depth, area: None });
    }

    pub fn end_link(&mut self, document: &mut Document) {
        self.break_link(document);
        self.link = None;
    }

    #[inline]
    pub fn is_in_link(&self, depth: usize) -> bool {
        self.link.as_ref().is_some_and(|link| depth >= link.depth) && !self.is_link_suspended
    }

    pub fn extend_link(&mut self, depth: usize, area: Rect) {
        if self.is_in_link(depth)
            && let Some(link) = &mut self.link
        {
            link.area = Some(link.area.map_or(area, |known| known.union(area)));
        }
    }

    /// `depth` boxes are still open.
    #[inline]
    pub fn leave_box(&mut self, depth: usize, document: &mut Document) {
        if self.link.as_ref().is_some_and(|link| depth < link.depth) {
            self.break_link(document);
        }
    }

    pub fn break_link(&mut self, document: &mut Document) {
        let Some(link) = &mut self.link else { return };
        if let Some(area) = link.area.take() {
            let id = document.reserve();
            annotate(document, id, link.annotation.clone(), area.grown(self.link_margin));
        }
    }

    pub fn add_bookmark(&mut self, level: i32, is_open: bool, entries: Dictionary) {
        self.bookmarks.push(Bookmark { level, is_open, entries });
    }

    /// The first value of a name counts. Returns whether this is the first.
    pub fn add_name(&mut self, category: &[u8], name: Vec<u8>, value: Object) -> bool {
        let (names, is_new) = (self.name_trees.entry(category.into()).or_default(), &mut false);
        names.entry(name).or_insert_with(|| {
            *is_new = true;
            value
        });
        *is_new
    }

    pub fn bookmarks_from(&mut self, first: usize) -> impl Iterator<Item = &mut Dictionary> {
        self.bookmarks[first..].iter_mut().map(|bookmark| &mut bookmark.entries)
    }

    /// Ends a job, whose destinations get `prefix` before their names.
    pub fn file_destinations(&mut self, prefix: &[u8]) {
        let destinations = self.name_trees.remove(&b"Dests"[..]).unwrap_or_default();
        self.filed.extend(destinations.into_iter().map(|(name, place)| ([prefix, &name].concat(), place)));
        (self.link, self.is_link_suspended) = (None, false);
    }

    pub fn finish(mut self, document: &mut Document) {
        if !self.filed.is_empty() {
            self.name_trees.insert(b"Dests".into(), self.filed);
        }
        for (category, mut names) in self.name_trees {
            // A package may have made a tree of the same category by itself.
            let (file, trees) = (&document.file, document.file.get_dictionary(document.name_trees));
            let theirs = trees.and_then(|trees| trees.get_deref(&category, file)?.as_dict()?.get_deref(b"Names", file));
            for pair in theirs.and_then(Object::as_array).into_iter().flat_map(|pairs| pairs.chunks_exact(2)) {
                names.extend(pair[0].as_str().map(|name| (name.into(), pair[1].clone())));
            }
            let pairs: Vec<Object> =
                names.into_iter().flat_map(|(name, value)| [Object::string_literal(name), value]).collect();
            let tree = document.file.add_object(dictionary! { "Names" => pairs });
            document.set_entry(document.name_trees, category, tree);
        }
        if !self.bookmarks.is_empty() {
            let root = document.file.add_object(dictionary! { "Type" => "Outlines" });
            let visible = add_children(document, root, &self.bookmarks, 0);
            document.set_entry(root, "Count", visible);
            document.set_entry(document.catalog, "Outlines", root);
        }
    }
}

/// Makes `id` an annotation of the current page.
pub(crate) fn annotate(document: &mut Document, id: ObjectId, mut annotation: Dictionary, area: Rect) {
    annotation.set("Rect", numbers(area.0));
    document.file.set_object(id, annotation);
    document.add_annotation(id);
}

/// Makes a bookmark's children of all its descendants, and returns how many are visible when it is open.
fn add_children(document: &mut Document, parent: ObjectId, mut descendants: &[Bookmark], depth: usize) -> i64 {
    let (mut previous, mut visible) = (None, 0);
    while let Some((child, rest)) = descendants.split_first() {
        let is_below = |bookmark: &&Bookmark| bookmark.level > child.level && depth < DEEPEST_BOOKMARK;
        let (below, after) = rest.split_at(rest.iter().take_while(is_below).count());
        let id = document.file.add_object(child.entries.clone());
        document.set_entry(id, "Parent", parent);
        document.set_entry(previous.unwrap_or(parent), if previous.is_some() { "Next" } else { "First" }, id);
        document.set_entry(parent, "Last", id);
        if let Some(previous) = previous {
            document.set_entry(id, "Prev", previous);
        }
        let inside = add_children(document, id, below, depth + 1);
        if inside > 0 {
            document.set_entry(id, "Count", if child.is_open { inside } else { -inside });
        }
        visible += 1 + if child.is_open { inside } else { 0 };
        (previous, descendants) = (Some(id), after);
    }
    visible
}
