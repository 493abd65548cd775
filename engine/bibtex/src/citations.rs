//! The list of entries: those that are cited, and those that they refer to.

use rustc_hash::FxHashMap;

use crate::alphabet::Alphabet;
use crate::report::{Report, say};
use crate::requests::Requests;
use crate::symbols::{CROSSREF, Meaning, Text};

pub(crate) struct Entry {
    pub key: Text,
    /// Its type, and the style's function for that, if there is one.
    pub kind: Option<(Text, Meaning)>,
    pub fields: Vec<Option<Text>>,
}

struct Citation {
    entry: Entry,
    is_found: bool,
    /// For one that is not itself cited, how many entries refer to it.
    referrers: Option<usize>,
}

pub(crate) struct Citations<'a> {
    alphabet: &'a Alphabet,
    list: Vec<Citation>,
    /// By the key's lower case.
    numbers: FxHashMap<Vec<u8>, usize>,
    /// With `\nocite{*}`, the keys that are cited after it and have not been found. They take their databases' order.
    awaited: Option<FxHashMap<Vec<u8>, &'a [u8]>>,
    field_count: usize,
}

pub(crate) enum Welcome {
    Unwanted,
    Repeated,
    As(usize),
}

impl<'a> Citations<'a> {
    pub fn new(requests: &'a Requests, alphabet: &'a Alphabet, field_count: usize) -> Self {
        let (placed, later) = requests.keys.split_at(requests.before_all.unwrap_or(requests.keys.len()));
        let awaited = requests.before_all.map(|_| later.iter().map(|key| (alphabet.lowered(key), &key[..])).collect());
        let mut citations = Self { alphabet, list: Vec::new(), numbers: FxHashMap::default(), awaited, field_count };
        placed.iter().for_each(|key| _ = citations.add(key, None));
        citations
    }

    fn add(&mut self, key: &[u8], referrers: Option<usize>) -> usize {
        let entry = Entry { key: Text::new(key.into()), kind: None, fields: vec![None; self.field_count] };
        self.numbers.insert(self.alphabet.lowered(key), self.list.len());
        self.list.push(Citation { entry, is_found: false, referrers });
        self.list.len() - 1
    }

    fn number_of(&self, key: &[u8]) -> Option<usize> {
        self.numbers.get(&self.alphabet.lowered(key)).copied()
    }

    /// A database has an entry with this key.
    pub fn meet(&mut self, key: &[u8]) -> Welcome {
        let number = match (self.number_of(key), &mut self.awaited) {
            (Some(number), _) => number,
            (None, Some(awaited)) => {
                let as_cited = awaited.remove(&self.alphabet.lowered(key));
                self.add(as_cited.unwrap_or(key), None)
            }
            (None, None) => return Welcome::Unwanted,
        };
        let citation = &mut self.list[number];
        if std::mem::replace(&mut citation.is_found, true) {
            return Welcome::Repeated;
        } else if citation.referrers.is_some() {
            citation.entry.key = Text::new(key.into());
        }
        Welcome::As(number)
    }

    pub fn entry(&mut self, number: usize) -> &mut Entry {
        &mut self.list[number].entry
    }

    /// An entry has this key in its field `crossref`.
    pub fn refer_to(&mut self, key: &[u8]) {
        match self.number_of(key) {
            _ if self.awaited.is_some() => {}
            Some(number) => self.list[number].referrers.iter_mut().for_each(|count| *count += 1),
            None => _ = self.add(key, Some(1)),
        }
    }

    pub fn finish(mut self, min_crossrefs: usize, report: &mut Report) -> Vec<Entry> {
        let is_listed = |citation: &Citation| citation.referrers.is_none_or(|count| count >= min_crossrefs);
        for child in 0..self.list.len() {
            let Some(key) = self.list[child].entry.fields[CROSSREF].take() else { continue };
            let Some(parent) = self.number_of(&key).map(|parent| &self.list[parent]).filter(|parent| parent.is_found)
            else {
                let own = &self.list[child].entry.key;
                let message =
                    say!("A bad cross reference: entry \"", **own, "\" refers to \"", *key, "\", which doesn't exist");
                report.fail(&message, None);
                continue;
            };
            let mut inherited = parent.entry.fields.clone();
            inherited[CROSSREF] = is_listed(parent).then(|| parent.entry.key.clone());
            for (own, inherited) in self.list[child].entry.fields.iter_mut().zip(inherited) {
                *own = own.take().or(inherited);
            }
        }
        let mut awaited = Vec::from_iter(self.awaited.into_iter().flat_map(FxHashMap::into_values));
        awaited.sort_unstable();
        for key in self.list.iter().filter(|citation| !citation.is_found).map(|lost| &lost.entry.key[..]).chain(awaited)
        {
            report.warn(&say!("I didn't find a database entry for \"", key, "\""), None);
        }
        let listed = self.list.into_iter().filter(|citation| citation.is_found && is_listed(citation));
        listed.map(|citation| citation.entry).collect()
    }
}
