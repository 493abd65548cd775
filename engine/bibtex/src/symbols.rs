//! The names of a style, and its functions as steps.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::builtins::{BUILTINS, Builtin};
use crate::report::say;
use crate::source::Parsed;

pub(crate) type Text = Rc<Vec<u8>>;

/// A few lines of a style or a database could otherwise double a text until memory runs out.
pub(crate) const LONGEST_TEXT: usize = 1 << 22;

/// The field and the entry's text that every style has.
pub(crate) const CROSSREF: usize = 0;
pub(crate) const SORT_KEY: usize = 0;

/// With the number of the function or variable among those of its kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    Builtin(Builtin),
    Function(usize),
    Field(usize),
    EntryInteger(usize),
    EntryText(usize),
    Integer(usize),
    Text(usize),
}

pub(crate) enum Step {
    Integer(i32),
    Text(Text),
    Quote(Meaning),
    Call(Meaning),
    /// Two quoted functions and `if$`.
    Choose(Meaning, Meaning),
    /// A quoted variable and `:=`.
    Assign(Meaning),
}

#[derive(Default)]
pub(crate) struct Symbols {
    meanings: FxHashMap<Vec<u8>, Meaning>,
    pub functions: Vec<Rc<[Step]>>,
    pub fields: usize,
    pub entry_integers: usize,
    pub entry_texts: usize,
}

impl Symbols {
    pub fn new(is_japanese: bool) -> Self {
        let builtins = BUILTINS.iter().filter(|(_, builtin)| is_japanese || *builtin != Builtin::IsKanji);
        let variables = [
            ("crossref", Meaning::Field(CROSSREF)),
            ("sort.key$", Meaning::EntryText(SORT_KEY)),
            ("entry.max$", Meaning::Integer(0)),
            ("global.max$", Meaning::Integer(1)),
        ];
        let all = builtins.map(|&(name, builtin)| (name, Meaning::Builtin(builtin))).chain(variables);
        let meanings = all.map(|(name, meaning)| (name.into(), meaning)).collect();
        Self { meanings, fields: 1, entry_texts: 1, ..Self::default() }
    }

    pub fn meaning(&self, name: &[u8]) -> Option<Meaning> {
        self.meanings.get(name).copied()
    }

    pub fn name_of(&self, meaning: Meaning) -> &[u8] {
        self.meanings.iter().find(|(_, own)| **own == meaning).map_or(b"{...}", |(name, _)| name)
    }

    pub fn define(&mut self, name: Vec<u8>, meaning: Meaning) -> Parsed {
        if self.meanings.contains_key(&name) {
            return Err(say!(name, " is already a function name"));
        }
        self.meanings.insert(name, meaning);
        Ok(())
    }
}
