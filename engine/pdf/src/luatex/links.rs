//! Annotations and destinations, which take their size from the box that they are in.

use lopdf::{Dictionary, Object, ObjectId, dictionary};

use super::marks::Marker;
use crate::PdfError;
use crate::geometry::{Rect, number};
use crate::navigation::annotate;
use rjtex_page::{Annotation, Label, Point, Reach, View};

/// A link that has begun. Each later line at its depth gets an annotation of its own.
struct OpenLink {
    entries: Dictionary,
    reach: Reach,
    depth: usize,
    /// The latest annotation, and where it starts.
    latest: (ObjectId, Point),
}

#[derive(Default)]
pub(super) struct Links {
    open: Vec<OpenLink>,
    pub are_suspended: bool,
}

impl Marker<'_> {
    /// The rectangle on the paper that `reach` covers from `start`.
    fn area(&self, start: Point, reach: Reach) -> Rect {
        let frame = self.page.frames.get(self.depth).copied().unwrap_or_default();
        let Reach { width, height, depth, margin } = reach;
        let end = width.map_or(frame.end.h, |width| start.h + width);
        let top = height.map_or(frame.top, |height| start.v - height);
        let bottom = depth.map_or(frame.end.v, |depth| start.v + depth);
        let [[left, bottom], [right, top]] =
            [Point::new(start.h.min(end), bottom), Point::new(start.h.max(end), top)].map(|at| self.place(at));
        let Rect([left, bottom, right, top]) = Rect([left, bottom, right, top]).transformed(self.page.transformation);
        let margin = margin.to_bp();
        Rect([left - margin, bottom - margin, right + margin, top + margin])
    }

    fn add_annotation(&mut self, id: ObjectId, entries: Dictionary, reach: Reach) {
        let area = self.area(self.at, reach);
        annotate(&mut self.writer.document, id, entries, area);
    }

    /// A copy of a box has the annotation's number too, and so needs another object.
    pub(super) fn annotation(&mut self, annotation: &Annotation) -> Result<(ObjectId, Dictionary), PdfError> {
        let mut id = self.writer.numbered(annotation.number)?;
        if self.writer.document.dictionary(id).is_some() {
            id = self.writer.document.reserve();
        }
        let entries = self.writer.entries(&[b"/Type/Annot ", &annotation.entries[..]].concat())?;
        self.add_annotation(id, entries.clone(), annotation.reach);
        Ok((id, entries))
    }

    pub(super) fn start_link(&mut self, link: &Annotation) -> Result<(), PdfError> {
        let (id, entries) = self.annotation(link)?;
        let link = OpenLink { entries, reach: link.reach, depth: self.depth, latest: (id, self.at) };
        self.writer.extensions.links.open.push(link);
        Ok(())
    }

    pub(super) fn continue_links(&mut self) {
        let mut links = std::mem::take(&mut self.writer.extensions.links);
        let depth = self.depth;
        for link in links.open.iter_mut().filter(|link| link.depth == depth && !links.are_suspended) {
            link.latest = (self.writer.document.reserve(), self.at);
            self.add_annotation(link.latest.0, link.entries.clone(), link.reach);
        }
        self.writer.extensions.links = links;
    }

    pub(super) fn end_link(&mut self) {
        match self.writer.extensions.links.open.pop() {
            Some(OpenLink { reach, depth, latest: (id, start), .. }) if depth == self.depth => {
                let area = self.area(start, Reach { width: reach.width.or(Some(self.at.h - start.h)), ..reach });
                self.writer.document.set_entry(id, "Rect", crate::geometry::numbers(area.0));
            }
            _ => self.warn("a link ends that did not start at the same depth of boxes"),
        }
    }

    pub(super) fn destination(&mut self, label: &Label, view: View) -> Result<(), PdfError> {
        let [left, top] = self.page.transformation.apply(self.place(self.at)).map(number);
        let (kind, operands) = match view {
            View::Point(zoom) => {
                ("XYZ", vec![left, top, zoom.map_or(Object::Null, |zoom| number(f64::from(zoom) / 1000.0))])
            }
            View::Fit => ("Fit", vec![]),
            View::FitB => ("FitB", vec![]),
            View::FitH => ("FitH", vec![top]),
            View::FitBH => ("FitBH", vec![top]),
            View::FitV => ("FitV", vec![left]),
            View::FitBV => ("FitBV", vec![left]),
            View::Area(reach) => ("FitR", self.area(self.at, reach).0.map(number).into()),
        };
        let target = match label {
            Label::Structure { element, .. } => self.writer.numbered(*element)?,
            _ => self.writer.document.current_page(),
        };
        let place: Vec<Object> = [target.into(), kind.into()].into_iter().chain(operands).collect();
        match label {
            Label::Name(name) => {
                if let Object::String(name, _) = self.writer.object(&[b"(", &name[..], b")"].concat())?.0 {
                    self.writer.specials.navigation.add_name(b"Dests", name, dictionary! { "D" => place }.into());
                }
            }
            Label::Object(number) | Label::Structure { object: number, .. } => {
                let id = self.writer.numbered(*number)?;
                if self.writer.document.file.get_object(id).is_ok_and(Object::is_null) {
                    self.writer.document.file.set_object(id, place);
                }
            }
        }
        Ok(())
    }
}
