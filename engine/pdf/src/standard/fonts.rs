//! What the standards ask of fonts. Those of the document itself are made to fit, but a figure brings its own.

use lopdf::{Dictionary, Object};

use super::{Review, Verdict, name};

/// The font's name, without the mark of a subset.
pub(super) fn title(font: &Dictionary) -> String {
    let name = String::from_utf8_lossy(font.get(b"BaseFont").and_then(Object::as_name).unwrap_or(b"without a name"));
    name.rsplit('+').next().unwrap_or_default().into()
}

impl Review<'_> {
    pub(super) fn font(&mut self, entries: &mut Dictionary) -> Verdict {
        if entries.has(b"FontName") {
            // These lists are optional, and often wrong.
            ["CIDSet", "CharSet"].into_iter().for_each(|key| _ = entries.remove(key.as_bytes()));
        }
        let kind = name(entries, "Subtype").to_owned();
        if kind == "Type3" {
            return self.drawn_font(entries);
        } else if !matches!(&*kind, "Type1" | "MMType1" | "TrueType" | "CIDFontType0" | "CIDFontType2") {
            return Ok(());
        }
        let has_file = |descriptor: &&Dictionary| {
            ["FontFile", "FontFile2", "FontFile3"].iter().any(|key| self.get(descriptor, key).is_some())
        };
        let descriptor = self.inner(entries, "FontDescriptor").filter(has_file);
        let descriptor = descriptor.ok_or_else(|| format!("the font {} is not embedded", title(entries)))?;
        let is_symbolic = self.get(descriptor, "Flags").and_then(|flags| flags.as_i64().ok()).unwrap_or(0) & 4 != 0;
        let encoding = self.inner(entries, "Encoding").map_or(name(entries, "Encoding"), |it| name(it, "BaseEncoding"));
        let fault = match &*kind {
            "CIDFontType0" | "CIDFontType2" => None,
            _ if !entries.has(b"Widths") => Some("has no widths"),
            "TrueType" if is_symbolic && entries.has(b"Encoding") => Some("is symbolic, and yet has an encoding"),
            "TrueType" if !is_symbolic && !matches!(encoding, "WinAnsiEncoding" | "MacRomanEncoding") => {
                Some("has no standard encoding")
            }
            _ => None,
        };
        if kind == "CIDFontType2" && !entries.has(b"CIDToGIDMap") {
            entries.set("CIDToGIDMap", "Identity");
        }
        entries.set("Type", "Font");
        fault.map_or(Ok(()), |fault| Err(format!("the font {} {fault}", title(entries))))
    }

    fn drawn_font(&mut self, font: &mut Dictionary) -> Verdict {
        self.add_default_spaces(font);
        let glyphs = self.inner(font, "CharProcs").into_iter().flatten();
        let mut glyphs = glyphs.filter_map(|(_, glyph)| self.document.file.dereference(glyph).ok()?.1.as_stream().ok());
        glyphs.try_for_each(|glyph| self.code(glyph, None))
    }
}
