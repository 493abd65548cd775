//! What the standards ask of content streams, into which a document or a figure may have put any code.

use lopdf::content::{Content, Operation};
use lopdf::{Dictionary, Object, Stream};

use super::graphics::is_rendering_intent;
use super::{Review, Verdict, name, plain};

const OPERATORS: &str = "b B b* B* BDC BI BMC BT BX c cm CS cs d d0 d1 Do DP EI EMC ET EX f F f* G g gs h i ID j J K k \
    l m M MP n q Q re RG rg ri s S SC sc SCN scn sh T* Tc Td TD Tf Tj TJ TL Tm Tr Ts Tw Tz v w W W* y ' \"";
const DEEPEST_STATE: usize = 28;

impl Review<'_> {
    pub(super) fn code(&self, stream: &Stream, resources: Option<&Dictionary>) -> Verdict {
        let bytes = plain(stream)?;
        let content = Content::decode_strict(&bytes).map_err(|_| "some drawing code is malformed")?;
        let operators = rustc_hash::FxHashSet::from_iter(OPERATORS.split(' '));
        let (mut font, mut saved) = (None, Vec::new());
        for Operation { operator, operands } in &content.operations {
            match (&**operator, &operands[..]) {
                ("q", _) if saved.len() == DEEPEST_STATE => return Err("drawings nest more than 28 deep".into()),
                ("q", _) => saved.push(font),
                ("Q", _) => font = saved.pop().unwrap_or(font),
                ("Tf", [Object::Name(key), _]) => {
                    let fonts = resources.and_then(|resources| self.inner(resources, "Font"));
                    font = fonts.and_then(|fonts| fonts.get_deref(key, &self.document.file).ok()?.as_dict().ok());
                }
                ("TJ", [Object::Array(parts)]) => parts.iter().try_for_each(|part| self.text(font, part))?,
                ("Tj" | "'" | "\"", [.., text]) => self.text(font, text)?,
                ("ri", [Object::Name(intent)]) if !is_rendering_intent(intent) => {
                    return Err("a rendering intent is not one of the standard ones".into());
                }
                ("BI", [Object::Stream(image)]) => inline_image(&image.dict)?,
                _ if operators.contains(&**operator) => {}
                _ => return Err(format!("some drawing code has `{operator}', which is no operator of PDF")),
            }
        }
        Ok(())
    }

    fn text(&self, font: Option<&Dictionary>, text: &Object) -> Verdict {
        match (font, text) {
            (Some(font), Object::String(codes, _))
                if name(font, "Encoding").starts_with("Identity-") && codes.chunks(2).any(|code| code == [0, 0]) =>
            {
                Err(format!("the font {} lacks a character", super::fonts::title(font)))
            }
            _ => Ok(()),
        }
    }
}

fn inline_image(entries: &Dictionary) -> Verdict {
    let is_lzw = |filter: &Object| filter.as_name().is_ok_and(|filter| filter.starts_with(b"LZW"));
    let is_forbidden = |(key, value): (&Vec<u8>, &Object)| match (&key[..], value) {
        (b"I" | b"Interpolate", Object::Boolean(true)) => true,
        (b"F" | b"Filter", Object::Array(filters)) => filters.iter().any(is_lzw),
        (b"F" | b"Filter", filter) => is_lzw(filter),
        _ => false,
    };
    if entries.iter().any(is_forbidden) { Err("an inline image is interpolated or in LZW".into()) } else { Ok(()) }
}
