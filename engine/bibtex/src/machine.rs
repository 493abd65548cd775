//! The stack machine that runs a style's functions.

use std::rc::Rc;
use std::time::Instant;

use crate::Settings;
use crate::alphabet::Alphabet;
use crate::citations::Entry;
use crate::lines::Lines;
use crate::report::{Place, Report, say};
use crate::symbols::{Meaning, SORT_KEY, Step, Symbols, Text};

/// The work that one command may do for one entry, in calls and in bytes of the texts that it makes.
const MOST_WORK: usize = 1 << 28;
const WORK_PER_CALL: usize = 8;
const DEEPEST_CALL: usize = 1000;
const TALLEST_STACK: usize = 1 << 16;

#[derive(Clone)]
pub(crate) enum Value {
    Integer(i32),
    Text(Text),
    Function(Meaning),
    MissingField(usize),
    /// What comes off an empty stack. That has been reported, so nobody complains of its type.
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Once,
    Forwards,
    Backwards,
}

/// An entry with the style's variables for it.
pub(crate) struct Item {
    pub entry: Entry,
    integers: Vec<i32>,
    texts: Vec<Text>,
}

pub(crate) struct Machine<'a> {
    pub settings: &'a Settings,
    pub alphabet: &'a Alphabet,
    pub report: &'a mut Report,
    pub symbols: Symbols,
    pub integers: Vec<i32>,
    pub texts: Vec<Text>,
    pub preamble: Text,
    pub lines: Lines,
    pub stack: Vec<Value>,
    /// `change.case$` remembers this from one text to the next.
    pub is_after_colon: bool,
    pub has_given_up: bool,
    items: Vec<Item>,
    sorted: Vec<usize>,
    current: Option<usize>,
    /// Of the command that is running.
    place: Option<Place<'a>>,
    work: usize,
    depth: usize,
}

impl<'a> Machine<'a> {
    pub fn new(settings: &'a Settings, alphabet: &'a Alphabet, report: &'a mut Report) -> Self {
        let limits = [settings.longest_entry_text, settings.longest_global_text];
        Self {
            settings,
            alphabet,
            report,
            symbols: Symbols::new(alphabet.is_japanese()),
            integers: limits.map(|limit| limit.try_into().unwrap_or(i32::MAX)).into(),
            texts: Vec::new(),
            preamble: Text::default(),
            lines: Lines::new(settings),
            stack: Vec::new(),
            is_after_colon: false,
            has_given_up: false,
            items: Vec::new(),
            sorted: Vec::new(),
            current: None,
            place: None,
            work: 0,
            depth: 0,
        }
    }

    pub fn load(&mut self, entries: Vec<Entry>, preamble: Vec<u8>) {
        let (integers, texts) = (vec![0; self.symbols.entry_integers], vec![Text::default(); self.symbols.entry_texts]);
        let item = |entry| Item { entry, integers: integers.clone(), texts: texts.clone() };
        self.items = entries.into_iter().map(item).collect();
        (self.sorted, self.preamble) = ((0..self.items.len()).collect(), Text::new(preamble));
    }

    /// Entries with equal keys go in the order of their citations.
    pub fn sort(&mut self) {
        self.sorted.sort_unstable_by_key(|&number| (&self.items[number].texts[SORT_KEY], number));
    }

    pub fn perform(&mut self, function: Meaning, order: Order, place: Place<'a>) {
        let mut turns = if order == Order::Once { vec![None] } else { self.sorted.iter().copied().map(Some).collect() };
        if order == Order::Backwards {
            turns.reverse();
        }
        self.place = Some(place);
        for turn in turns {
            (self.current, self.work) = (turn, 0);
            if self.settings.deadline.is_some_and(|deadline| Instant::now() > deadline) {
                self.give_up("The time limit has passed");
            }
            self.call(function);
            if !self.stack.is_empty() {
                self.complain(b"The literal stack isn't empty");
                self.stack.clear();
            }
        }
    }

    /// Reports an error of the style.
    pub fn complain(&mut self, message: &[u8]) {
        if !self.has_given_up {
            self.report.fail(&self.for_entry(message), self.place);
        }
    }

    pub fn warn(&mut self, message: &[u8]) {
        self.report.warn(&self.for_entry(message), self.place);
    }

    fn for_entry(&self, message: &[u8]) -> Vec<u8> {
        self.current
            .map_or_else(|| message.into(), |number| say!(message, " for entry ", *self.items[number].entry.key))
    }

    #[cold]
    pub fn give_up(&mut self, cause: &str) {
        self.complain(cause.as_bytes());
        self.has_given_up = true;
    }

    pub fn charge(&mut self, work: usize) {
        self.work += work;
        if self.work > MOST_WORK || self.stack.len() > TALLEST_STACK {
            self.give_up("The style does not come to an end");
        }
    }

    pub fn item(&mut self) -> Option<&mut Item> {
        if self.current.is_none() {
            self.complain(b"You can't mess with entries here");
        }
        self.items.get_mut(self.current?)
    }

    pub fn call(&mut self, meaning: Meaning) {
        let value = match meaning {
            Meaning::Builtin(builtin) => return builtin.run(self),
            Meaning::Function(number) => return self.run(number),
            Meaning::Integer(number) => Some(Value::Integer(self.integers[number])),
            Meaning::Text(number) => Some(Value::Text(self.texts[number].clone())),
            Meaning::EntryInteger(number) => self.item().map(|item| Value::Integer(item.integers[number])),
            Meaning::EntryText(number) => self.item().map(|item| Value::Text(item.texts[number].clone())),
            Meaning::Field(number) => self
                .item()
                .map(|item| item.entry.fields[number].clone().map_or(Value::MissingField(number), Value::Text)),
        };
        self.stack.extend(value);
    }

    /// Runs `work` a level deeper, if the run may go on.
    pub fn nested(&mut self, work: impl FnOnce(&mut Self)) {
        self.charge(WORK_PER_CALL);
        if self.depth == DEEPEST_CALL {
            self.give_up("The style's functions call each other without end");
        } else if !self.has_given_up {
            self.depth += 1;
            work(self);
            self.depth -= 1;
        }
    }

    fn run(&mut self, function: usize) {
        let steps = Rc::clone(&self.symbols.functions[function]);
        self.nested(|machine| steps.iter().for_each(|step| machine.step(step)));
    }

    fn step(&mut self, step: &Step) {
        match *step {
            Step::Integer(number) => self.stack.push(Value::Integer(number)),
            Step::Text(ref text) => self.stack.push(Value::Text(text.clone())),
            Step::Quote(meaning) => self.stack.push(Value::Function(meaning)),
            Step::Call(meaning) => self.call(meaning),
            Step::Choose(yes, no) => self.choose(yes, no),
            Step::Assign(variable) => self.assign(variable),
        }
    }

    pub fn choose(&mut self, yes: Meaning, no: Meaning) {
        if let Some(condition) = self.integer() {
            self.call(if condition > 0 { yes } else { no });
        }
    }

    pub fn assign(&mut self, variable: Meaning) {
        match variable {
            Meaning::Integer(number) => self.integers[number] = self.integer().unwrap_or(self.integers[number]),
            Meaning::EntryInteger(number) => {
                if let (Some(value), Some(item)) = (self.integer(), self.item()) {
                    item.integers[number] = value;
                }
            }
            Meaning::Text(number) => {
                if let Some(text) = self.text_within(self.settings.longest_global_text, "global") {
                    self.texts[number] = text;
                }
            }
            Meaning::EntryText(number) => {
                if let (Some(text), Some(item)) =
                    (self.text_within(self.settings.longest_entry_text, "entry"), self.item())
                {
                    // BibTeX ends an entry's texts with this byte.
                    let end = text.iter().position(|&byte| byte == 0x7F);
                    item.texts[number] = end.map_or(text.clone(), |end| Text::new(text[..end].into()));
                }
            }
            _ => {
                self.pop();
                self.complain(&say!("You can't assign to ", self.symbols.name_of(variable)));
            }
        }
    }

    fn text_within(&mut self, limit: usize, kind: &str) -> Option<Text> {
        let mut text = self.text()?;
        if text.len() > limit {
            self.warn(format!("you've exceeded {limit}, the {kind}-string-size,").as_bytes());
            Rc::make_mut(&mut text).truncate(limit);
        }
        Some(text)
    }

    pub fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or_else(|| {
            self.complain(b"You can't pop an empty literal stack");
            Value::Nothing
        })
    }

    pub fn integer(&mut self) -> Option<i32> {
        match self.pop() {
            Value::Integer(number) => Some(number),
            other => self.refuse(&other, "an integer"),
        }
    }

    pub fn text(&mut self) -> Option<Text> {
        match self.pop() {
            Value::Text(text) => Some(text),
            other => self.refuse(&other, "a string"),
        }
    }

    pub fn function(&mut self) -> Option<Meaning> {
        match self.pop() {
            Value::Function(meaning) => Some(meaning),
            other => self.refuse(&other, "a function"),
        }
    }

    #[cold]
    pub fn refuse<T>(&mut self, value: &Value, wanted: &str) -> Option<T> {
        let kind = match value {
            Value::Integer(_) => "an integer literal",
            Value::Text(_) => "a string literal",
            Value::Function(_) => "a function literal",
            Value::MissingField(_) => "a missing field",
            Value::Nothing => return None,
        };
        self.complain(&say!("`", self.spelling(value), "' is ", kind, ", not ", wanted, ","));
        None
    }

    pub fn spelling(&self, value: &Value) -> Vec<u8> {
        match *value {
            Value::Integer(number) => number.to_string().into(),
            Value::Text(ref text) => text.to_vec(),
            Value::Function(meaning) => self.symbols.name_of(meaning).into(),
            Value::MissingField(number) => self.symbols.name_of(Meaning::Field(number)).into(),
            Value::Nothing => say!("Empty literal"),
        }
    }
}
