//! The specials that make PDF objects or add to them.

use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, UTF_8};
use lopdf::{Dictionary, Object, ObjectId, Stream};

use super::scanner::Scanner;
use super::{Outcome, Refusal, Special};
use crate::document::{Overwrite, text_string};
use crate::geometry::number;

/// The keys whose strings people read.
pub(super) const TEXT_KEYS: [&str; 11] =
    ["Title", "Author", "Subject", "Keywords", "Creator", "Producer", "Contents", "Subj", "TU", "T", "TM"];

impl Special<'_> {
    pub(super) fn object(&mut self, scanner: &mut Scanner) -> Outcome<Object> {
        let [x, y] = self.sheet.canvas.transformation().apply(self.here());
        scanner.object(&mut |name| match name {
            b"xpos" => number(x),
            b"ypos" => number(y),
            _ => self.document.named(name).into(),
        })
    }

    pub(super) fn string(&mut self, scanner: &mut Scanner) -> Outcome<Vec<u8>> {
        if let Object::String(bytes, _) = self.object(scanner)? { Ok(bytes) } else { Err(Refusal::Malformed) }
    }

    pub(super) fn optional_dictionary(&mut self, scanner: &mut Scanner) -> Outcome<Dictionary> {
        if scanner.rest().is_empty() {
            return Ok(Dictionary::new());
        }
        if let Object::Dictionary(dictionary) = self.object(scanner)? {
            Ok(dictionary)
        } else {
            Err(Refusal::Malformed)
        }
    }

    /// A dictionary whose text has been turned into Unicode.
    pub(super) fn dictionary_with_text(&mut self, scanner: &mut Scanner) -> Outcome<Dictionary> {
        scanner.is_shift_jis = self.state.text_encoding == Some(SHIFT_JIS);
        scanner.mends_text = !self.is_faithful;
        let mut dictionary = self.optional_dictionary(scanner)?;
        if let Some(encoding) = self.state.text_encoding {
            dictionary.iter_mut().for_each(|(key, value)| convert_text(key, value, encoding, &self.state.text_keys));
        }
        Ok(dictionary)
    }

    /// pTeX writes specials in its internal encoding, which is not always UTF-8.
    pub(super) fn file_name(&self, bytes: &[u8]) -> String {
        let encodings = [UTF_8].into_iter().chain(self.state.text_encoding).chain([EUC_JP, SHIFT_JIS]);
        let decoded =
            encodings.filter_map(|encoding| encoding.decode_without_bom_handling_and_without_replacement(bytes));
        let mut readings = Vec::from_iter(decoded.map(String::from).chain(readings_of_mixture(bytes)));
        readings.push(String::from_utf8_lossy(bytes).into());
        let found = readings.iter().position(|name| bytes.is_ascii() || self.state.images.has_file(name));
        readings.swap_remove(found.unwrap_or(0))
    }

    /// `CMap [[/Key…]]`. The CMap's name tells the encoding.
    pub(super) fn set_text_encoding(&mut self, scanner: &mut Scanner) -> Outcome {
        let name = String::from_utf8_lossy(scanner.token());
        let known = [
            ("UTF8", UTF_8),
            ("RKSJ", SHIFT_JIS),
            ("GBK", encoding_rs::GBK),
            ("B5", encoding_rs::BIG5),
            ("KSC", encoding_rs::EUC_KR),
            ("EUC", EUC_JP),
        ];
        self.state.text_encoding =
            Some(known.iter().find(|(mark, _)| name.contains(mark)).ok_or(Refusal::Malformed)?.1);
        if let Ok(Object::Array(keys)) = self.object(scanner) {
            self.state.text_keys.extend(keys.iter().filter_map(|key| key.as_name().ok()).map(Vec::from));
        }
        Ok(())
    }

    pub(super) fn new_object(&mut self, label: Option<&[u8]>) -> Outcome<ObjectId> {
        match label {
            Some(label) => self.document.undefined(label).ok_or(Refusal::Malformed),
            None => Ok(self.document.reserve()),
        }
    }

    /// `@name object`, where a dictionary may be followed by `stream … endstream`.
    pub(super) fn define_object(&mut self, scanner: &mut Scanner) -> Outcome {
        let label = scanner.label().ok_or(Refusal::Malformed)?;
        let object = match self.object(scanner)? {
            Object::Dictionary(dictionary) if scanner.eat("stream") => {
                let bytes = scanner.rest().trim_ascii_end().strip_suffix(b"endstream").ok_or(Refusal::Malformed)?;
                self.stream(dictionary, bytes).into()
            }
            object => object,
        };
        let id = self.new_object(Some(label))?;
        self.document.file.set_object(id, object);
        Ok(())
    }

    fn stream(&mut self, dictionary: Dictionary, bytes: &[u8]) -> Stream {
        if dictionary.has(b"Filter") {
            Stream::new(dictionary, bytes.into())
        } else {
            self.document.compress(dictionary, bytes)
        }
    }

    /// `@name (bytes or file) [<<entries>>]`
    pub(super) fn define_stream(&mut self, scanner: &mut Scanner, is_file: bool) -> Outcome {
        let label = scanner.label().ok_or(Refusal::Malformed)?;
        let mut bytes = self.string(scanner)?;
        if is_file {
            bytes = self.state.images.read_file(&self.file_name(&bytes))?;
        }
        let dictionary = self.optional_dictionary(scanner)?;
        let (id, stream) = (self.new_object(Some(label))?, self.stream(dictionary, &bytes));
        self.document.file.set_object(id, stream);
        Ok(())
    }

    /// `@name <<entries>>`, or `@name element…` for an array.
    pub(super) fn put(&mut self, scanner: &mut Scanner) -> Outcome {
        let label = scanner.label().ok_or(Refusal::Malformed)?;
        if label == b"resources" {
            let categories = self.optional_dictionary(scanner)?;
            self.sheet.canvas.resources.additions.extend(categories);
            return Ok(());
        }
        let id = self.document.named(label);
        if self.document.dictionary(id).is_some() {
            let entries = self.optional_dictionary(scanner)?;
            self.document.dictionary(id).ok_or(Refusal::Malformed)?.overwrite(entries);
            return Ok(());
        }
        while !scanner.rest().is_empty() {
            let element = self.object(scanner)?;
            let Some(Object::Array(array)) = self.document.file.objects.get_mut(&id) else {
                return Err(Refusal::Malformed);
            };
            array.push(element);
        }
        Ok(())
    }

    pub(super) fn merge_into(&mut self, id: ObjectId, scanner: &mut Scanner) -> Outcome {
        let entries = self.dictionary_with_text(scanner)?;
        let target = self.document.dictionary(id).ok_or(Refusal::Malformed)?;
        for (key, value) in entries {
            match (target.get_mut(&key), value) {
                (Ok(Object::Dictionary(known)), Object::Dictionary(more)) if key == b"ViewerPreferences" => {
                    known.overwrite(more)
                }
                (_, value) => target.set(key, value),
            }
        }
        Ok(())
    }

    pub(super) fn add_names_by_category(&mut self, scanner: &mut Scanner) -> Outcome {
        let Object::Name(category) = self.object(scanner)? else { return Err(Refusal::Malformed) };
        self.add_names(&category, scanner)
    }

    /// `(name) value`, or an array of such pairs.
    pub(super) fn add_names(&mut self, category: &[u8], scanner: &mut Scanner) -> Outcome {
        let is_list = scanner.eat("[");
        while !(is_list && scanner.eat("]")) {
            let (name, value) = (self.string(scanner)?, self.object(scanner)?);
            self.state.navigation.add_name(category, name, value);
            if !is_list {
                break;
            }
        }
        Ok(())
    }

    /// `[] level <<entries>>` for an open bookmark, and `[-]` for a closed one. Without either, the option `-O` decides.
    pub(super) fn bookmark(&mut self, scanner: &mut Scanner) -> Outcome {
        let is_open = scanner.eat("[").then(|| !scanner.eat("-"));
        scanner.eat("]");
        let (level, entries) = (scanner.number()?, self.dictionary_with_text(scanner)?);
        let is_open = is_open.unwrap_or(level.max(1.0) as i32 <= self.state.config.open_bookmarks);
        self.state.navigation.add_bookmark(level as i32, is_open, entries);
        Ok(())
    }
}

/// Strings that are in UTF-16 already, or are not valid in the encoding, stay as they are.
fn convert_text(key: &[u8], value: &mut Object, encoding: &'static Encoding, further_keys: &[Vec<u8>]) {
    let is_text =
        TEXT_KEYS.iter().any(|known| known.as_bytes() == key) || further_keys.iter().any(|known| known == key);
    match value {
        Object::Dictionary(inner) => {
            inner.iter_mut().for_each(|(key, value)| convert_text(key, value, encoding, further_keys))
        }
        Object::Array(elements) => {
            elements.iter_mut().for_each(|value| convert_text(key, value, encoding, further_keys))
        }
        Object::String(bytes, _) if is_text && !bytes.starts_with(b"\xFE\xFF") => {
            if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
                *value = text_string(&text);
            }
        }
        _ => {}
    }
}

/// What a name may mean that pTeX has written in EUC-JP, but for the characters outside JIS X 0208, which stay UTF-8.
fn readings_of_mixture(bytes: &[u8]) -> Vec<String> {
    const MOST_STEPS: usize = 10_000;
    let (mut readings, mut pending) = (Vec::new(), vec![(String::new(), bytes)]);
    for _ in 0..MOST_STEPS {
        let Some((read, rest)) = pending.pop() else { break };
        let as_utf8 = rest[..rest.len().min(4)].utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
        pending.extend(as_utf8.map(|character| (format!("{read}{character}"), &rest[character.len_utf8()..])));
        if let [0xA1..=0xFE, 0xA1..=0xFE, after @ ..] = rest
            && let Some(character) = EUC_JP.decode_without_bom_handling_and_without_replacement(&rest[..2])
        {
            pending.push((read + &character, after));
        } else if rest.is_empty() {
            readings.push(read);
        }
    }
    readings
}
