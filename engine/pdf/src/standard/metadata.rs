//! The XMP packet, which repeats the document's information and claims the standard.

use lopdf::{Dictionary, Object, Stream, dictionary};

use super::{Review, Standard, plain};
use crate::document::text_string;
use crate::file::fingerprint;

const NAMESPACES: [(&str, &str); 6] = [
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("xmp", "http://ns.adobe.com/xap/1.0/"),
    ("xmpMM", "http://ns.adobe.com/xap/1.0/mm/"),
    ("pdf", "http://ns.adobe.com/pdf/1.3/"),
    ("pdfaid", "http://www.aiim.org/pdfa/ns/id/"),
    ("pdfxid", "http://www.npes.org/pdfx/ns/id/"),
];

/// A key of the information dictionary, its property, and what stands around the property's text.
const TEXTS: [(&str, &str, [&str; 2]); 6] = [
    ("Title", "dc:title", IN_ANY_LANGUAGE),
    ("Author", "dc:creator", ["<rdf:Seq><rdf:li>", "</rdf:li></rdf:Seq>"]),
    ("Subject", "dc:description", IN_ANY_LANGUAGE),
    ("Keywords", "pdf:Keywords", ["", ""]),
    ("Creator", "xmp:CreatorTool", ["", ""]),
    ("Producer", "pdf:Producer", ["", ""]),
];
const IN_ANY_LANGUAGE: [&str; 2] = ["<rdf:Alt><rdf:li xml:lang=\"x-default\">", "</rdf:li></rdf:Alt>"];

fn is_xml_character(letter: char) -> bool {
    !matches!(letter, '\0'..='\x08' | '\x0B'..='\x1F' | '\u{FFFE}' | '\u{FFFF}')
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// From PDF's `D:20240131120000+09'00'`, of which any end may be missing, to ISO 8601.
fn iso_date(date: &str) -> Option<String> {
    let date = date.trim_start_matches("D:");
    let (digits, zone) = date.split_at(date.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(date.len()));
    let digits = format!("{digits}{}", "0101000000".get(digits.len().checked_sub(4)?..)?);
    let [year, month, day, hour, minute, second] = [0..4, 4..6, 6..8, 8..10, 10..12, 12..14].map(|part| &digits[part]);
    let offset = format!("{:0<4.4}", zone.replace(|letter: char| !letter.is_ascii_digit(), ""));
    let zone = match zone.chars().next() {
        Some(sign @ ('+' | '-')) => format!("{sign}{}:{}", &offset[..2], &offset[2..]),
        _ => "Z".into(),
    };
    Some(format!("{year}-{month}-{day}T{hour}:{minute}:{second}{zone}"))
}

/// The text of a property in a packet that a package has written.
fn property_in(packet: &roxmltree::Document, property: &str) -> Option<String> {
    let (prefix, name) = property.split_once(':')?;
    let &(_, namespace) = NAMESPACES.iter().find(|(known, _)| *known == prefix)?;
    let element = packet.descendants().find(|node| node.has_tag_name((namespace, name)))?;
    let texts = element.descendants().filter(|node| node.is_text()).filter_map(|node| Some(node.text()?.trim()));
    let texts = texts.filter(|text| !text.is_empty()).take(if name == "creator" { usize::MAX } else { 1 });
    Some(Vec::from_iter(texts).join(", ")).filter(|text| !text.is_empty())
}

impl Review<'_> {
    pub(super) fn old_metadata(&self) -> Option<String> {
        let catalog = self.document.file.get_dictionary(self.document.catalog).ok()?;
        String::from_utf8(plain(self.get(catalog, "Metadata")?.as_stream().ok()?).ok()?).ok()
    }

    /// Writes the information dictionary and the packet anew, so that they agree.
    pub(super) fn describe(&mut self, old_packet: Option<&str>) {
        let old_info = self.document.dictionary(self.document.info).cloned().unwrap_or_default();
        let text = |key| lopdf::decode_text_string(self.get(&old_info, key)?).ok().filter(|text| !text.is_empty());
        let packet = old_packet.and_then(|packet| roxmltree::Document::parse(packet.trim_matches('\0').trim()).ok());
        let (mut info, mut properties) = (Dictionary::new(), Vec::new());
        for (key, property, [before, after]) in TEXTS {
            let required = (key == "Title" && self.standard == Standard::X4).then(|| "Untitled".into());
            if let Some(mut text) = text(key).or_else(|| property_in(packet.as_ref()?, property)).or(required) {
                text.retain(is_xml_character);
                properties.push((property, format!("{before}{}{after}", escaped(&text))));
                info.set(key, text_string(&text));
            }
        }
        for (key, property) in
            [("CreationDate", "xmp:CreateDate"), ("ModDate", "xmp:ModifyDate"), ("ModDate", "xmp:MetadataDate")]
        {
            let own = self.document.own_info.get(b"CreationDate").and_then(lopdf::decode_text_string).ok();
            let mut dates = [text(key), text("CreationDate"), own].into_iter().flatten();
            if let Some((iso, date)) = dates.find_map(|date| Some((iso_date(&date)?, date))) {
                properties.push((property, iso));
                info.set(key, text_string(&date));
            }
        }
        properties.extend(self.claim(&mut info));
        if old_packet.is_some() {
            self.warnings.add(format!("the document's own XMP metadata was replaced by that of {}", self.standard));
        }
        let namespaces = String::from_iter(NAMESPACES.map(|(prefix, name)| format!(" xmlns:{prefix}=\"{name}\"")));
        let properties =
            String::from_iter(properties.iter().map(|(name, value)| format!("<{name}>{value}</{name}>\n")));
        let packet = format!(
            "<?xpacket begin=\"\u{FEFF}\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\n<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\n\
             <rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\n\
             <rdf:Description rdf:about=\"\"{namespaces}>\n{properties}</rdf:Description>\n</rdf:RDF>\n</x:xmpmeta>\n\
             <?xpacket end=\"w\"?>"
        );
        let stream = Stream::new(dictionary! { "Type" => "Metadata", "Subtype" => "XML" }, packet.into());
        let (id, document) = (self.document.file.add_object(stream), &mut *self.document);
        document.set_entry(document.catalog, "Metadata", id);
        document.file.set_object(document.info, info);
        document.dictionary(document.catalog).map(|catalog| catalog.remove(b"Version"));
    }

    fn claim(&self, info: &mut Dictionary) -> Vec<(&'static str, String)> {
        let part = match self.standard {
            Standard::A2b => "2",
            Standard::A3b => "3",
            Standard::X4 => {
                info.set("Trapped", "False");
                info.set("GTS_PDFXVersion", Object::string_literal("PDF/X-4"));
                let digits = format!("{:032x}", u128::from_be_bytes(fingerprint(self.document)));
                let id = format!("uuid:{}", [0..8, 8..12, 12..16, 16..20, 20..32].map(|part| &digits[part]).join("-"));
                return vec![
                    ("pdfxid:GTS_PDFXVersion", "PDF/X-4".into()),
                    ("pdf:Trapped", "False".into()),
                    ("xmpMM:DocumentID", id.clone()),
                    ("xmpMM:InstanceID", id),
                    ("xmpMM:VersionID", "1".into()),
                    ("xmpMM:RenditionClass", "default".into()),
                ];
            }
        };
        vec![("pdfaid:part", part.into()), ("pdfaid:conformance", "B".into())]
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn dates() {
        assert_eq!(super::iso_date("D:20240131123456+09'00'").unwrap(), "2024-01-31T12:34:56+09:00");
        assert_eq!(super::iso_date("D:202402").unwrap(), "2024-02-01T00:00:00Z");
        assert_eq!(super::iso_date("yesterday"), None);
    }
}
