//! Reading a `.bst` file, whose commands are carried out one by one.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::File;
use crate::alphabet::{is_blank, is_letter};
use crate::builtins::Builtin;
use crate::citations::Citations;
use crate::database::Databases;
use crate::machine::{Machine, Order};
use crate::report::say;
use crate::requests::Requests;
use crate::source::{Parsed, Source, is_line_end};
use crate::symbols::{Meaning, Step, Text};

const DEEPEST_BRACES: usize = 200;

struct Style<'a, 'b> {
    source: Source<'b>,
    requests: &'a Requests,
    machine: &'a mut Machine<'b>,
    macros: FxHashMap<Vec<u8>, Vec<u8>>,
    has_entry: bool,
    has_read: bool,
}

pub(crate) fn run<'a>(file: &'a File, requests: &Requests, machine: &mut Machine<'a>) {
    machine.report.note(&say!("The style file: ", file.name));
    let source = Source::new(file);
    let mut style =
        Style { source, requests, machine, macros: FxHashMap::default(), has_entry: false, has_read: false };
    while style.next_sign().is_ok() && !style.machine.has_given_up {
        if let Err(message) = style.command() {
            style.machine.report.fail(&message, Some(style.source.place()));
            while style.source.next_line() && !style.source.rest_of_line().trim_ascii().is_empty() {}
        }
    }
}

impl Style<'_, '_> {
    fn next_sign(&mut self) -> Parsed<u8> {
        loop {
            self.source.take_while(is_blank);
            match self.source.peek() {
                Some(b'%') => _ = self.source.rest_of_line(),
                sign => return sign.ok_or_else(|| say!("Illegal end of style file")),
            }
        }
    }

    fn expect(&mut self, sign: u8) -> Parsed {
        self.next_sign()?;
        if self.source.eat(sign) { Ok(()) } else { Err(say!("\"", [sign], "\" is missing")) }
    }

    fn name(&mut self) -> Parsed<Vec<u8>> {
        self.next_sign()?;
        Ok(self.machine.alphabet.lowered(self.source.identifier(b"}%", "an identifier")?))
    }

    fn braced_name(&mut self) -> Parsed<Vec<u8>> {
        self.expect(b'{')?;
        self.name().and_then(|name| self.expect(b'}').map(|()| name))
    }

    fn command(&mut self) -> Parsed {
        let command = self.source.take_while(is_letter).to_ascii_lowercase();
        match (&command[..], self.has_read) {
            (b"entry", _) => self.entry(),
            (b"integers", _) => self.declare(|machine| {
                machine.integers.push(0);
                Meaning::Integer(machine.integers.len() - 1)
            }),
            (b"strings", _) => self.declare(|machine| {
                machine.texts.push(Text::default());
                Meaning::Text(machine.texts.len() - 1)
            }),
            (b"function", _) => self.function(),
            (b"macro", false) => self.define_macro(),
            (b"read", false) if self.has_entry => {
                self.read();
                Ok(())
            }
            (b"execute", true) => self.perform(Order::Once),
            (b"iterate", true) => self.perform(Order::Forwards),
            (b"reverse", true) => self.perform(Order::Backwards),
            (b"sort", true) => {
                self.machine.sort();
                Ok(())
            }
            (b"macro" | b"read" | b"execute" | b"iterate" | b"reverse" | b"sort", _) => {
                Err(say!("Illegal, the ", command, " command is out of order"))
            }
            (b"", _) => {
                Err(say!("\"", self.machine.alphabet.first(self.source.rest), "\" can't start a style-file command"))
            }
            _ => Err(say!(command, " is an illegal style-file command")),
        }
    }

    fn declare(&mut self, new_variable: fn(&mut Machine) -> Meaning) -> Parsed {
        self.expect(b'{')?;
        while self.next_sign()? != b'}' {
            let (name, meaning) = (self.name()?, new_variable(self.machine));
            self.machine.symbols.define(name, meaning)?;
        }
        self.expect(b'}')
    }

    fn entry(&mut self) -> Parsed {
        fn next(count: &mut usize) -> usize {
            std::mem::replace(count, *count + 1)
        }
        if std::mem::replace(&mut self.has_entry, true) {
            return Err(say!("Illegal, another entry command"));
        }
        self.declare(|machine| Meaning::Field(next(&mut machine.symbols.fields)))?;
        self.declare(|machine| Meaning::EntryInteger(next(&mut machine.symbols.entry_integers)))?;
        self.declare(|machine| Meaning::EntryText(next(&mut machine.symbols.entry_texts)))
    }

    fn define_macro(&mut self) -> Parsed {
        let name = self.braced_name()?;
        if self.macros.contains_key(&name) {
            return Err(say!(name, " is already defined as a macro"));
        }
        self.expect(b'{').and_then(|()| self.expect(b'"'))?;
        let text = self.quoted()?;
        self.macros.insert(name, text);
        self.expect(b'}')
    }

    fn quoted(&mut self) -> Parsed<Vec<u8>> {
        let text = self.source.take_while(|byte| byte != b'"' && !is_line_end(byte));
        if self.source.eat(b'"') { Ok(text.into()) } else { Err(say!("No `\"' to end string literal")) }
    }

    fn read(&mut self) {
        self.has_read = true;
        let Machine { alphabet, symbols, report, settings, .. } = self.machine;
        let citations = Citations::new(self.requests, alphabet, symbols.fields);
        let (macros, is_faithful) = (std::mem::take(&mut self.macros), settings.is_faithful);
        let mut databases =
            Databases { alphabet, symbols, report, citations, macros, preamble: Vec::new(), is_faithful };
        for (index, file) in self.requests.databases.iter().enumerate() {
            databases.report.note(&say!(format!("Database file #{}: ", index + 1), file.name));
            databases.read(Source::new(file));
        }
        let (entries, preamble) =
            (databases.citations.finish(settings.min_crossrefs, databases.report), databases.preamble);
        self.machine.load(entries, preamble);
    }

    fn perform(&mut self, order: Order) -> Parsed {
        let name = self.braced_name()?;
        match self.known(&name)? {
            meaning @ (Meaning::Builtin(_) | Meaning::Function(_)) => {
                self.machine.perform(meaning, order, self.source.place());
                Ok(())
            }
            _ => Err(say!(name, " has bad function type")),
        }
    }

    fn known(&self, name: &[u8]) -> Parsed<Meaning> {
        self.machine.symbols.meaning(name).ok_or_else(|| say!(name, " is an unknown function"))
    }

    fn new_function(&mut self) -> usize {
        self.machine.symbols.functions.push(Rc::new([]));
        self.machine.symbols.functions.len() - 1
    }

    fn function(&mut self) -> Parsed {
        let (name, number) = (self.braced_name()?, self.new_function());
        self.machine.symbols.define(name, Meaning::Function(number))?;
        self.expect(b'{')?;
        self.body(number, number, 0)
    }

    /// Reads up to the closing brace of function `number`, which is within the named function `outermost`.
    fn body(&mut self, number: usize, outermost: usize, depth: usize) -> Parsed {
        let mut steps = Vec::new();
        loop {
            self.next_sign()?;
            if self.source.eat(b'}') {
                self.machine.symbols.functions[number] = steps.into();
                return Ok(());
            } else if depth == DEEPEST_BRACES {
                return Err(say!(format!("Braces are nested more than {DEEPEST_BRACES} deep")));
            } else if self.source.eat(b'{') {
                let inner = self.new_function();
                self.body(inner, outermost, depth + 1)?;
                steps.push(Step::Quote(Meaning::Function(inner)));
            } else {
                match self.step(outermost) {
                    Ok(step) => append(&mut steps, step),
                    Err(message) => self.machine.report.fail(&message, Some(self.source.place())),
                }
            }
        }
    }

    /// A faulty one is passed over.
    fn step(&mut self, outermost: usize) -> Parsed<Step> {
        let text = self.source.eat(b'"').then(|| self.quoted()).transpose()?;
        let word = self.source.take_while(|byte| !is_blank(byte) && byte != b'}' && byte != b'%');
        let function = |name| match self.known(&self.machine.alphabet.lowered(name))? {
            Meaning::Function(number) if number == outermost => {
                Err(say!("Function ", name, " is illegal in its own definition"))
            }
            meaning => Ok(meaning),
        };
        match (text, word) {
            (Some(text), []) => Ok(Step::Text(Text::new(text))),
            (Some(_), _) => Err(say!("\"", word, "\" can't follow a literal")),
            (None, [b'#', digits @ ..]) => {
                let number = str::from_utf8(digits).ok().filter(|digits| !digits.starts_with('+'));
                number
                    .and_then(|digits| digits.parse().ok())
                    .map(Step::Integer)
                    .ok_or_else(|| say!("Illegal integer ", word))
            }
            (None, [b'\'', name @ ..]) => function(name).map(Step::Quote),
            (None, name) => function(name).map(Step::Call),
        }
    }
}

/// Joins the idioms that make up most of a style, so that their functions never reach the stack.
fn append(steps: &mut Vec<Step>, step: Step) {
    let (taken, step) = match (&steps[..], step) {
        (&[.., Step::Quote(yes), Step::Quote(no)], Step::Call(Meaning::Builtin(Builtin::If))) => {
            (2, Step::Choose(yes, no))
        }
        (&[.., Step::Quote(variable)], Step::Call(Meaning::Builtin(Builtin::Assign))) => (1, Step::Assign(variable)),
        (_, step) => (0, step),
    };
    steps.truncate(steps.len() - taken);
    steps.push(step);
}
