//! What the standards ask of annotations, actions, layers and embedded files.

use lopdf::{Dictionary, Object, dictionary};

use super::{Review, Standard, Verdict, name};
use crate::document::text_string;
use crate::geometry::numbers;

const FORBIDDEN_ACTIONS: &str =
    "Launch Sound Movie ResetForm ImportData Hide SetOCGState Rendition Trans GoTo3DView JavaScript SetState NOP";
/// A sheet with lines, for a note that leaves its icon to the viewer.
const NOTE_ICON: &[u8] = b".9 g .5 .5 19 19 re B 4 6 m 16 6 l 4 10 m 16 10 l 4 14 m 16 14 l S";

impl Review<'_> {
    pub(super) fn interaction(&mut self, entries: &mut Dictionary) -> Verdict {
        self.actions(entries);
        for key in ["AA", "JavaScript", "AlternatePresentations", "PresSteps", "XFA", "Requirements"] {
            if self.inner(entries, key).is_some() || key == "XFA" && entries.has(b"XFA") {
                entries.remove(key.as_bytes());
                self.left_out("a script or another automatic action");
            }
        }
        entries.remove(b"NeedAppearances");
        if self.standard == Standard::X4 && name(entries, "Type") == "Page" {
            self.clear_for_printing(entries)?;
        } else if entries.has(b"Rect") && entries.has(b"Subtype") && self.standard != Standard::X4 {
            self.annotation(entries)?;
        }
        if entries.has(b"EF") {
            self.embedded_file(entries)?;
        }
        if entries.has(b"OCGs") && entries.has(b"D") {
            self.layers(entries);
        }
        Ok(())
    }

    fn actions(&mut self, entries: &mut Dictionary) {
        for (key, key_of_place) in [("A", "Dest"), ("OpenAction", "OpenAction"), ("Next", "")] {
            let Some(action) = self.inner(entries, key) else { continue };
            let is_allowed = match name(action, "S") {
                "" => true,
                _ if self.standard == Standard::X4 => false,
                "Named" => matches!(name(action, "N"), "NextPage" | "PrevPage" | "FirstPage" | "LastPage"),
                kind => !FORBIDDEN_ACTIONS.split(' ').any(|forbidden| forbidden == kind),
            };
            let (kind, place) = (name(action, "S").to_owned(), action.get(b"D").ok().cloned());
            match place.filter(|_| kind == "GoTo" && !key_of_place.is_empty()) {
                _ if is_allowed => {}
                Some(place) => {
                    entries.remove(key.as_bytes());
                    entries.set(key_of_place, place);
                }
                None => {
                    entries.remove(key.as_bytes());
                    self.left_out(&format!("an action of the kind {kind}"));
                }
            }
        }
    }

    /// PDF/X allows no annotation on the part of the page that is printed.
    fn clear_for_printing(&mut self, page: &mut Dictionary) -> Verdict {
        let annotations = self.get(page, "Annots").and_then(|all| all.as_array().ok()).cloned().unwrap_or_default();
        for annotation in &annotations {
            let Ok((_, Object::Dictionary(annotation))) = self.document.file.dereference(annotation) else { continue };
            match name(annotation, "Subtype") {
                "Link" | "Text" | "Popup" => self.left_out("a link or note on the page"),
                kind => return Err(format!("a page has an annotation of the kind {kind}")),
            }
        }
        page.remove(b"Annots");
        Ok(())
    }

    fn annotation(&mut self, entries: &mut Dictionary) -> Verdict {
        const HIDDEN: i64 = 1 | 2 | 32;
        const PRINTED: i64 = 4;
        const TOGGLES: i64 = 256;
        let (kind, flags) =
            (name(entries, "Subtype").to_owned(), entries.get(b"F").and_then(Object::as_i64).unwrap_or(0));
        if matches!(&*kind, "3D" | "Sound" | "Screen" | "Movie" | "RichMedia") || flags & HIDDEN != 0 && kind != "Popup"
        {
            return Err(format!("an annotation of the kind {kind} is hidden, or plays something"));
        }
        entries.set("F", flags & !(TOGGLES | HIDDEN) | PRINTED);
        if kind == "Widget" && entries.remove(b"A").is_some() {
            self.left_out("the action of a form's field");
        }
        match (self.inner(entries, "AP").and_then(|looks| looks.get(b"N").ok()).cloned(), &*kind) {
            (Some(usual), _) => entries.set("AP", dictionary! { "N" => usual }),
            (None, "Link" | "Popup") => _ = entries.remove(b"AP"),
            (None, "Text" | "FileAttachment") => {
                let form =
                    dictionary! { "Type" => "XObject", "Subtype" => "Form", "BBox" => numbers([0.0, 0.0, 20.0, 20.0]) };
                entries.set("AP", dictionary! { "N" => self.document.add_stream(form, NOTE_ICON) });
            }
            (None, _) => return Err(format!("an annotation of the kind {kind} leaves its look to the viewer")),
        }
        Ok(())
    }

    fn embedded_file(&mut self, file: &mut Dictionary) -> Verdict {
        let title = self.get(file, "UF").or(self.get(file, "F")).cloned().unwrap_or(text_string("attachment"));
        if self.standard != Standard::A3b {
            let title = lopdf::decode_text_string(&title).unwrap_or_default();
            return Err(format!("the file {title} is attached, which only a-3b allows"));
        }
        for (key, usual) in [("F", title.clone()), ("UF", title), ("AFRelationship", "Unspecified".into())] {
            file.as_hashmap_mut().entry(key.into()).or_insert(usual);
        }
        let streams = self.inner(file, "EF").into_iter().flatten().filter_map(|(_, stream)| stream.as_reference().ok());
        for id in Vec::from_iter(streams) {
            if let Some(entries) =
                self.document.dictionary(id).filter(|entries| !name(entries, "Subtype").contains('/'))
            {
                entries.set("Subtype", "application/octet-stream");
            }
        }
        self.attachments.push(file.clone().into());
        Ok(())
    }

    /// PDF/A-3 has each embedded file belong to something, which here is the document.
    pub(super) fn associate_attachments(&mut self) {
        if !self.attachments.is_empty() {
            let objects = &self.document.file.objects;
            let reference = |file: Object| {
                objects.iter().find(|(_, object)| **object == file).map_or(file.clone(), |(&id, _)| id.into())
            };
            let files = Vec::from_iter(self.attachments.drain(..).map(reference));
            self.document.set_entry(self.document.catalog, "AF", files);
        }
    }

    fn layers(&mut self, properties: &mut Dictionary) {
        let mut usual = self.inner(properties, "D").cloned().unwrap_or_default();
        usual.as_hashmap_mut().entry(b"Name".into()).or_insert(text_string("Default"));
        if usual.remove(b"AS").is_some() {
            self.left_out("the automatic switching of layers");
        }
        if let Some(layers) = self.get(properties, "OCGs").filter(|_| usual.has(b"Order")) {
            usual.set("Order", layers.clone());
        }
        properties.set("D", usual);
        properties.remove(b"Configs");
    }
}
