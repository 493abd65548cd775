//! Reading `.bib` files.

use rustc_hash::FxHashMap;

use crate::alphabet::{Alphabet, is_blank};
use crate::citations::{Citations, Welcome};
use crate::report::{Report, say};
use crate::source::{Parsed, Source, is_line_end};
use crate::symbols::{CROSSREF, LONGEST_TEXT, Meaning, Symbols, Text};

pub(crate) struct Databases<'a> {
    pub alphabet: &'a Alphabet,
    pub symbols: &'a Symbols,
    pub report: &'a mut Report,
    pub citations: Citations<'a>,
    pub macros: FxHashMap<Vec<u8>, Vec<u8>>,
    pub preamble: Vec<u8>,
    pub is_faithful: bool,
}

impl Databases<'_> {
    pub fn read(&mut self, mut source: Source) {
        loop {
            source.take_while(|byte| byte != b'@');
            if !source.eat(b'@') {
                return;
            }
            if let Err(message) = self.item(&mut source) {
                self.report.fail(&message, Some(source.place()));
            }
            // BibTeX takes no further entry from a file's last line.
            let rest = source.rest.strip_suffix(b"\n").unwrap_or(source.rest);
            if self.is_faithful && !rest.iter().copied().any(is_line_end) {
                return;
            }
        }
    }

    fn item(&mut self, source: &mut Source) -> Parsed {
        next_sign(source)?;
        let kind = self.alphabet.lowered(source.identifier(b"{(", "an entry type")?);
        if kind == b"comment" {
            return Ok(());
        }
        let closer = match next_sign(source)? {
            b'{' => b'}',
            b'(' => b')',
            _ => return Err(say!("I was expecting a `{' or a `('")),
        };
        source.rest = &source.rest[1..];
        next_sign(source)?;
        match &kind[..] {
            b"preamble" => {
                let text = self.value(source, closer, true, None)?;
                self.preamble.extend(text);
            }
            b"string" => self.definition(source, closer)?,
            _ => return self.entry(source, kind, closer),
        }
        if source.eat(closer) { Ok(()) } else { Err(say!("Missing \"", [closer], "\" in ", kind, " command")) }
    }

    fn definition(&mut self, source: &mut Source, closer: u8) -> Parsed {
        let name = self.alphabet.lowered(source.identifier(b"=", "a string name")?);
        // If the definition is faulty, the name stands for itself.
        self.macros.insert(name.clone(), name.clone());
        equals_sign(source)?;
        let text = self.value(source, closer, true, Some(&name))?;
        self.macros.insert(name, text);
        Ok(())
    }

    fn entry(&mut self, source: &mut Source, kind: Vec<u8>, closer: u8) -> Parsed {
        let key = source.take_while(|byte| !is_blank(byte) && byte != b',' && (byte, closer) != (b'}', b'}'));
        let number = match self.citations.meet(key) {
            Welcome::Repeated => return Err(say!("Repeated entry ", key)),
            Welcome::Unwanted => None,
            Welcome::As(number) => Some(number),
        };
        match (number, self.symbols.meaning(&kind)) {
            (None, _) => {}
            (Some(number), Some(function @ Meaning::Function(_))) => {
                self.citations.entry(number).kind = Some((Text::new(kind), function));
            }
            _ => self.report.warn(&say!("entry type for \"", key, "\" isn't style-file defined"), Some(source.place())),
        }
        while next_sign(source)? != closer {
            if !source.eat(b',') {
                return Err(say!("I was expecting a `,' or a `", [closer], "'"));
            } else if next_sign(source)? != closer {
                self.field(source, number, closer)?;
            }
        }
        source.eat(closer);
        Ok(())
    }

    fn field(&mut self, source: &mut Source, entry: Option<usize>, closer: u8) -> Parsed {
        let name = source.identifier(b"=", "a field name")?;
        let wanted = entry.and_then(|entry| match self.symbols.meaning(&self.alphabet.lowered(name))? {
            Meaning::Field(field) => Some((entry, field)),
            _ => None,
        });
        equals_sign(source)?;
        let text = self.value(source, closer, wanted.is_some(), None)?;
        let Some((entry, field)) = wanted else { return Ok(()) };
        let (entry, text) = (self.citations.entry(entry), Text::new(text.trim_ascii().into()));
        if entry.fields[field].is_some() {
            self.report.warn(&say!("I'm ignoring ", *entry.key, "'s extra \"", name, "\" field"), Some(source.place()));
            return Ok(());
        }
        entry.fields[field] = Some(text.clone());
        if field == CROSSREF {
            self.citations.refer_to(&text);
        }
        Ok(())
    }

    /// Pieces that are joined by `#`, with each run of blanks as one space. `defined` is the macro whose value this is.
    fn value(&mut self, source: &mut Source, closer: u8, is_wanted: bool, defined: Option<&[u8]>) -> Parsed<Vec<u8>> {
        let mut value = Vec::new();
        loop {
            let piece = match next_sign(source)? {
                b'{' => balanced(source, b'}')?,
                b'"' => balanced(source, b'"')?,
                b'0'..=b'9' => source.take_while(|byte| byte.is_ascii_digit()),
                _ => {
                    let name = self.alphabet.lowered(source.identifier(&[b',', b'#', closer], "a field part")?);
                    let text = self.macros.get(&name).filter(|_| defined != Some(&name));
                    if is_wanted && text.is_none() {
                        self.report.warn(&say!("string name \"", name, "\" is undefined"), Some(source.place()));
                    }
                    text.map_or(&[][..], Vec::as_slice)
                }
            };
            for &byte in piece.iter().take_while(|_| is_wanted) {
                if !is_blank(byte) || value.last() != Some(&b' ') {
                    value.push(if is_blank(byte) { b' ' } else { byte });
                }
            }
            if value.len() > LONGEST_TEXT {
                return Err(say!(format!("Your field is more than {LONGEST_TEXT} characters")));
            }
            next_sign(source)?;
            if !source.eat(b'#') {
                return Ok(value);
            }
        }
    }
}

fn next_sign(source: &mut Source) -> Parsed<u8> {
    source.take_while(is_blank);
    source.peek().ok_or_else(|| say!("Illegal end of database file"))
}

fn equals_sign(source: &mut Source) -> Parsed {
    next_sign(source)?;
    if source.eat(b'=') { Ok(()) } else { Err(say!("I was expecting an \"=\"")) }
}

/// What stands between the opening delimiter, which is next, and `closer` outside braces.
fn balanced<'a>(source: &mut Source<'a>, closer: u8) -> Parsed<&'a [u8]> {
    let (opened, mut depth) = (source.place().line, 0_usize);
    source.rest = &source.rest[1..];
    let text = source.take_while(|byte| {
        let is_inside = depth > 0 || byte != closer && byte != b'}';
        depth = (depth + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
        is_inside
    });
    match source.peek() {
        _ if source.eat(closer) => Ok(text),
        Some(_) => Err(say!("Unbalanced braces")),
        None => Err(say!(format!("Illegal end of database file, in the value that begins on line {opened}"))),
    }
}
