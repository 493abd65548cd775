//! What the standards ask of colours, images, forms and pages.
//!
//! No colour is converted. One of a model that the output intent does not cover is given a profile instead.

use lopdf::{Dictionary, Object, ObjectId, Stream, dictionary};

use super::{Review, Standard, Verdict, name, plain, profiles};
use crate::Warnings;
use crate::document::{Document, text_string};
use crate::image::Profile;

/// The profiles for the colours that the output intent does not explain, by the name of their model.
pub(super) struct Spaces(Vec<(&'static str, ObjectId)>);

/// The output intent that a package has given the document, if it is for printing.
fn own_intent(document: &Document) -> Option<(Dictionary, Vec<u8>)> {
    let file = &document.file;
    let intents =
        file.get_dictionary(document.catalog).ok()?.get_deref(b"OutputIntents", file).ok()?.as_array().ok()?;
    intents.iter().find_map(|intent| {
        let intent = file.dereference(intent).ok()?.1.as_dict().ok()?;
        let bytes = plain(intent.get_deref(b"DestOutputProfile", file).ok()?.as_stream().ok()?).ok()?;
        Profile::read(&bytes)?.is_of_printer().then(|| (intent.clone(), bytes))
    })
}

impl Spaces {
    /// Also gives the document its output intent.
    pub fn choose(
        standard: Standard,
        given: Option<Vec<u8>>,
        document: &mut Document,
        warnings: &mut Warnings,
    ) -> Verdict<Self> {
        let (mut intent, bytes) = match given.map(|bytes| (Dictionary::new(), bytes)).or_else(|| own_intent(document)) {
            Some(chosen) => chosen,
            None if standard == Standard::X4 => {
                warnings.add(
                    "the output intent is a generic press; name your print shop's ICC profile with --output-intent",
                );
                (Dictionary::new(), profiles::press("prtr"))
            }
            None => (Dictionary::new(), profiles::srgb()),
        };
        let profile = Profile::read(&bytes).ok_or("the output intent is not an ICC profile that PDF allows")?;
        if !profile.is_of_printer() && (standard == Standard::X4 || !profile.is_of_monitor()) {
            return Err("the output intent is not the profile of a printer".into());
        }
        if !intent.has(b"OutputConditionIdentifier") {
            intent.set("OutputConditionIdentifier", text_string("Custom"));
            intent.set("Info", text_string(&profile.description().unwrap_or("Custom".into())));
        }
        intent.set("Type", "OutputIntent");
        intent.set("S", if standard == Standard::X4 { "GTS_PDFX" } else { "GTS_PDFA1" });
        intent.set("DestOutputProfile", profile.embed(document));
        intent.remove(b"DestOutputProfileRef");
        document.set_entry(document.catalog, "OutputIntents", vec![intent.into()]);

        let others = [("RGB", profiles::srgb()), ("CMYK", profiles::press("scnr"))];
        let others = others.iter().filter_map(|(model, bytes)| Some((*model, Profile::read(bytes)?)));
        let others = others.filter(|(_, other)| other.components != profile.components);
        Ok(Self(others.map(|(model, other)| (model, other.embed(document))).collect()))
    }

    pub fn in_place_of(&self, space: &[u8]) -> Option<Object> {
        let model = space.strip_prefix(b"Device")?;
        let &(_, profile) = self.0.iter().find(|(known, _)| known.as_bytes() == model)?;
        Some(vec!["ICCBased".into(), profile.into()].into())
    }
}

pub(super) fn is_rendering_intent(name: &[u8]) -> bool {
    matches!(name, b"RelativeColorimetric" | b"AbsoluteColorimetric" | b"Perceptual" | b"Saturation")
}

impl Review<'_> {
    pub(super) fn color_space(&mut self, elements: &[Object]) -> Verdict {
        match elements {
            [Object::Name(family), profile] if family == b"ICCBased" => {
                let stream = self.document.file.dereference(profile).and_then(|(_, profile)| profile.as_stream());
                let bytes = plain(stream.map_err(|_| "an ICC profile is missing")?)?;
                Profile::read(&bytes)
                    .map(drop)
                    .ok_or_else(|| "an ICC profile is of a kind that PDF does not allow".into())
            }
            [Object::Name(family), Object::Name(ink), ..]
                if family == b"Separation" && str::from_utf8(ink).is_err() =>
            {
                Err("the name of a spot colour is not in UTF-8".into())
            }
            _ => Ok(()),
        }
    }

    /// Has the operators `rg` and `k` of a page, form, pattern or font use the profiles.
    pub(super) fn add_default_spaces(&self, owner: &mut Dictionary) {
        let mut resources = self.inner(owner, "Resources").cloned().unwrap_or_default();
        let mut spaces = self.inner(&resources, "ColorSpace").cloned().unwrap_or_default();
        for &(model, profile) in &self.spaces.0 {
            if !spaces.has(format!("Default{model}").as_bytes()) {
                spaces.set(format!("Default{model}"), vec!["ICCBased".into(), profile.into()]);
            }
        }
        resources.set("ColorSpace", spaces);
        owner.set("Resources", resources);
    }

    pub(super) fn drawing(&mut self, stream: &mut Stream) -> Verdict {
        let entries = &mut stream.dict;
        match name(entries, "Subtype") {
            "PS" => return Err("there is PostScript code".into()),
            "Image" => ["Interpolate", "Alternates", "OPI"].iter().for_each(|key| _ = entries.remove(key.as_bytes())),
            kind if kind == "Form" || entries.has(b"PaintType") => {
                ["OPI", "Ref", "PS", "Subtype2"].iter().for_each(|key| _ = entries.remove(key.as_bytes()));
                self.add_default_spaces(entries);
                return self.code(stream, self.inner(&stream.dict, "Resources"));
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn graphics(&mut self, entries: &mut Dictionary) -> Verdict {
        if name(entries, "Type") == "Page" {
            return self.page(entries);
        }
        for key in ["RI", "Intent"] {
            let is_intent = key == "RI" || name(entries, "Subtype") == "Image";
            if is_intent && !name(entries, key).is_empty() && !is_rendering_intent(name(entries, key).as_bytes()) {
                entries.remove(key.as_bytes());
            }
        }
        // The `TR` of a soft mask is allowed.
        if !entries.has(b"G") && !entries.has(b"S") {
            for key in ["TR", "TR2", "HT", "HTP", "HTO"] {
                let is_neutral = matches!(name(entries, key), "Identity" | "Default");
                if entries.remove(key.as_bytes()).is_some() && !is_neutral {
                    self.left_out("a transfer function or halftone screen");
                }
            }
        }
        if entries.has(b"OPM") && self.spaces.in_place_of(b"DeviceCMYK").is_some() {
            entries.set("OPM", 0);
        }
        Ok(())
    }

    fn page(&mut self, page: &mut Dictionary) -> Verdict {
        let sides = self.get(page, "MediaBox").and_then(|sides| sides.as_array().ok()).cloned().unwrap_or_default();
        let numbers = Vec::from_iter(sides.iter().filter_map(|side| side.as_float_f64().ok()));
        let fits = |length: f64| (3.0..=14_400.0).contains(&length.abs());
        if !matches!(numbers[..], [left, bottom, right, top] if fits(right - left) && fits(top - bottom)) {
            return Err("a side of a page is shorter than 3 bp or longer than 200 inches".into());
        }
        if self.standard == Standard::X4 && (page.has(b"TrimBox") || !page.has(b"ArtBox")) {
            let usual = [b"TrimBox", &b"BleedBox"[..], b"CropBox"].into_iter().find_map(|key| page.get(key).ok());
            page.set("TrimBox", usual.cloned().unwrap_or(sides.into()));
            page.remove(b"ArtBox");
        }
        if self.standard == Standard::X4 && self.inner(page, "Group").is_some() {
            // Blending is then in the colours of the press.
            page.set("Group", dictionary! { "S" => "Transparency" });
        }
        self.add_default_spaces(page);
        let code = self.get(page, "Contents").and_then(|code| code.as_stream().ok());
        code.map_or(Ok(()), |code| self.code(code, self.inner(page, "Resources")))
    }
}
