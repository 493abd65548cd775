//! The specials of HyperTeX: links, anchors and images as tags of HTML.

use lopdf::{Object, dictionary};

use super::placement::Placement;
use super::scanner::Scanner;
use super::{Outcome, Refusal, Special};
use crate::geometry::{number, numbers};

/// A viewer shows this much above an anchor, in big points.
const HEADROOM: f64 = 24.0;

/// Reads `name="value" …>`.
fn attributes<'a>(scanner: &mut Scanner<'a>) -> Outcome<Vec<(String, &'a [u8])>> {
    let mut attributes = Vec::new();
    while !scanner.eat(">") && !scanner.eat("/>") {
        let name = scanner.word().to_ascii_lowercase();
        let has_value = scanner.eat("=") && matches!(scanner.rest(), [b'"' | b'\'', ..]);
        attributes.push((name, has_value.then(|| scanner.token()).ok_or(Refusal::Malformed)?));
    }
    Ok(attributes)
}

impl Special<'_> {
    pub(super) fn html_tag(&mut self, scanner: &mut Scanner) -> Outcome {
        if scanner.eat("</") {
            self.state.navigation.end_link(self.document);
            return Ok(());
        }
        let tag = scanner.eat("<").then(|| scanner.word().to_ascii_lowercase()).ok_or(Refusal::Malformed)?;
        let attributes = attributes(scanner)?;
        let get = |wanted: &str| attributes.iter().find(|(name, _)| name == wanted).map(|&(_, value)| value);
        match (&*tag, get("href"), get("name").or(get("src"))) {
            ("a", Some(address), None) => self.html_link(address),
            ("a", None, Some(name)) => {
                let [_, y] = self.sheet.canvas.transformation().apply(self.here());
                let page = self.document.current_page().into();
                let place = vec![page, "XYZ".into(), Object::Null, number(y + HEADROOM), Object::Null];
                self.state.navigation.add_name(b"Dests", name.into(), place.into());
            }
            ("base", Some(address), _) => self.state.base_address = address.into(),
            ("img", _, Some(file)) => {
                let length = |name| get(name).map(|length| Scanner::new(length, 1.0).length()).transpose();
                self.place_file(file, &Placement::of_size(length("width")?, length("height")?))?;
            }
            _ => return Err(Refusal::Malformed),
        }
        Ok(())
    }

    fn html_link(&mut self, address: &[u8]) {
        let mut link = dictionary! { "Type" => "Annot", "Subtype" => "Link", "C" => numbers([0.0, 0.0, 1.0]) };
        let base = &self.state.base_address;
        let address = match address.strip_prefix(b"/").unwrap_or(address) {
            path if !base.is_empty() => [base.strip_suffix(b"/").unwrap_or(base), b"/", path].concat(),
            _ => address.into(),
        };
        match address.strip_prefix(b"#") {
            Some(name) => link.set("Dest", Object::string_literal(name)),
            None => link.set("A", dictionary! { "S" => "URI", "URI" => Object::string_literal(address) }),
        }
        self.open_link(link, None);
    }
}
