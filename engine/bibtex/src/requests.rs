//! What the `.aux` files ask for.

use rjtex_texmf::Kind;
use rustc_hash::FxHashMap;

use crate::alphabet::{Alphabet, is_blank};
use crate::report::{Report, say};
use crate::source::{Parsed, Source};
use crate::{File, Files};

const DEEPEST_INPUT: usize = 20;

#[derive(Default)]
pub(crate) struct Requests {
    /// In the order of their first citation.
    pub keys: Vec<Vec<u8>>,
    /// How many keys were cited before `\nocite{*}`.
    pub before_all: Option<usize>,
    pub databases: Vec<File>,
    pub style: Option<File>,
}

struct Reader<'a, 'b, 'c> {
    requests: Requests,
    files: &'a mut Files<'b, 'c>,
    alphabet: &'a Alphabet,
    report: &'a mut Report,
    /// The number of each key, by its lower case.
    cited: FxHashMap<Vec<u8>, usize>,
    inputs: Vec<Vec<u8>>,
    has_databases: bool,
    has_style: bool,
}

impl Requests {
    pub fn read(name: &str, files: &mut Files, alphabet: &Alphabet, report: &mut Report) -> Self {
        let name = files.transcoder.import(name.into());
        let (requests, cited, inputs) = Default::default();
        let mut reader =
            Reader { requests, files, alphabet, report, cited, inputs, has_databases: false, has_style: false };
        if let Err(message) = reader.input(&name, 0) {
            reader.report.fail(&message, None);
            return reader.requests;
        }
        let has_citations = !reader.cited.is_empty() || reader.requests.before_all.is_some();
        for (is_there, what) in [
            (has_citations, r"\citation commands"),
            (reader.has_databases, r"\bibdata command"),
            (reader.has_style, r"\bibstyle command"),
        ] {
            if !is_there {
                reader.report.fail(&say!("I found no ", what, "---while reading file ", name), None);
            }
        }
        reader.requests
    }
}

impl Reader<'_, '_, '_> {
    fn input(&mut self, name: &[u8], depth: usize) -> Parsed {
        if self.inputs.iter().any(|earlier| earlier == name) {
            return Err(say!("Already encountered file ", name));
        } else if depth == DEEPEST_INPUT {
            return Err(say!(format!("More than {DEEPEST_INPUT} auxiliary files are open at "), name));
        }
        self.inputs.push(name.into());
        let file =
            self.files.read(name, ".aux", Kind::Tex).ok_or_else(|| say!("I couldn't open auxiliary file ", name))?;
        let mut source = Source::new(&file);
        loop {
            if let Err(message) = self.line(source.rest_of_line().trim_ascii_end(), depth) {
                self.report.fail(&message, Some(source.place()));
            }
            if !source.next_line() {
                return Ok(());
            }
        }
    }

    fn line(&mut self, line: &[u8], depth: usize) -> Parsed {
        let Some(brace) = line.iter().position(|&byte| byte == b'{') else { return Ok(()) };
        let list = &line[brace + 1..];
        match &line[..brace] {
            br"\citation" => for_each_item(list, true, |key| self.cite(key)),
            br"\bibdata" if std::mem::replace(&mut self.has_databases, true) => {
                Err(say!(r"Illegal, another \bibdata command"))
            }
            br"\bibdata" => for_each_item(list, true, |name| self.add_database(name)),
            br"\bibstyle" if std::mem::replace(&mut self.has_style, true) => {
                Err(say!(r"Illegal, another \bibstyle command"))
            }
            br"\bibstyle" => for_each_item(list, false, |name| {
                let style = self.files.read(name, ".bst", Kind::Bst);
                self.requests.style = Some(style.ok_or_else(|| say!("I couldn't open style file ", name, ".bst"))?);
                Ok(())
            }),
            br"\@input" => for_each_item(list, false, |name| match name.ends_with(b".aux") {
                true => self.input(name, depth + 1),
                false => Err(say!(name, " has a wrong extension")),
            }),
            _ => Ok(()),
        }
    }

    fn cite(&mut self, key: &[u8]) -> Parsed {
        let keys = &mut self.requests.keys;
        if key == b"*" {
            // BibTeX complains of a second one, to no effect.
            self.requests.before_all.get_or_insert(keys.len());
            return Ok(());
        }
        let number = *self.cited.entry(self.alphabet.lowered(key)).or_insert(keys.len());
        match keys.get(number) {
            None => keys.push(key.into()),
            Some(known) if known != key => return Err(say!("Case mismatch between cite keys ", key, " and ", known)),
            Some(_) => {}
        }
        Ok(())
    }

    fn add_database(&mut self, name: &[u8]) -> Parsed {
        let file =
            self.files.read(name, ".bib", Kind::Bib).ok_or_else(|| say!("I couldn't open database file ", name))?;
        if self.requests.databases.iter().any(|known| known.name == file.name) {
            return Err(say!("This database file appears more than once: ", file.name));
        }
        self.requests.databases.push(file);
        Ok(())
    }
}

/// `list` is what follows a command's opening brace. The items before a faulty one count.
fn for_each_item(mut list: &[u8], has_commas: bool, mut take: impl FnMut(&[u8]) -> Parsed) -> Parsed {
    loop {
        let end = list.iter().position(|&byte| byte == b'}' || has_commas && byte == b',' || is_blank(byte));
        let (item, rest) = list.split_at(end.ok_or_else(|| say!("No \"}\""))?);
        match rest {
            b"}" => return take(item),
            [b'}', ..] => return Err(say!("Stuff after \"}\"")),
            [b',', more @ ..] => (_, list) = (take(item)?, more),
            _ => return Err(say!("White space in argument")),
        }
    }
}
