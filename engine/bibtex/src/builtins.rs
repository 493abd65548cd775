//! The functions that every style has. Each takes all of its arguments off the stack, and leaves a zero or an empty text
//! if one is of the wrong type.

use std::rc::Rc;

use crate::alphabet::is_blank;
use crate::case::Case;
use crate::machine::{Machine, Value};
use crate::report::say;
use crate::symbols::{LONGEST_TEXT, Text};
use crate::{names, text};

macro_rules! builtins {
    ($($builtin:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Builtin { $($builtin),* }

        pub(crate) const BUILTINS: &[(&str, Builtin)] = &[$(($name, Builtin::$builtin)),*];
    };
}

builtins! {
    Equals = "=", Greater = ">", Less = "<", Plus = "+", Minus = "-", Join = "*", Assign = ":=",
    AddPeriod = "add.period$", CallType = "call.type$", ChangeCase = "change.case$", NumberOf = "chr.to.int$",
    Cite = "cite$", Duplicate = "duplicate$", IsEmpty = "empty$", FormatName = "format.name$", If = "if$",
    Character = "int.to.chr$", Digits = "int.to.str$", IsKanji = "is.kanji.str$", IsMissing = "missing$",
    NewLine = "newline$", CountNames = "num.names$", Pop = "pop$", Preamble = "preamble$", Purify = "purify$",
    Quote = "quote$", Skip = "skip$", Stack = "stack$", Substring = "substring$", Swap = "swap$",
    TextLength = "text.length$", TextPrefix = "text.prefix$", Top = "top$", Type = "type$", Warning = "warning$",
    While = "while$", Width = "width$", Write = "write$",
}

impl Builtin {
    pub fn run(self, machine: &mut Machine) {
        let alphabet = machine.alphabet;
        match self {
            Self::Equals => give_integer(machine, are_equal),
            Self::Greater => arithmetic(machine, |left, right| (left > right).into()),
            Self::Less => arithmetic(machine, |left, right| (left < right).into()),
            Self::Plus => arithmetic(machine, i32::wrapping_add),
            Self::Minus => arithmetic(machine, i32::wrapping_sub),
            Self::IsEmpty => give_integer(machine, |machine| lacks(machine, |text| text.iter().copied().all(is_blank))),
            Self::IsMissing => give_integer(machine, |machine| lacks(machine, |_| false)),
            Self::IsKanji => give_integer(machine, |machine| Some(alphabet.has_kanji(&machine.text()?).into())),
            Self::NumberOf => give_integer(machine, number_of),
            Self::CountNames => give_integer(machine, |machine| Some(names::count(&balanced(machine)?, alphabet))),
            Self::TextLength => give_integer(machine, |machine| Some(text::length(&machine.text()?))),
            Self::Width => give_integer(machine, |machine| Some(text::width(&balanced(machine)?, alphabet))),

            Self::Join => give_text(machine, join),
            Self::AddPeriod => give_text(machine, add_period),
            Self::ChangeCase => give_text(machine, change_case),
            Self::Character => give_text(machine, character),
            Self::Digits => give_text(machine, |machine| Some(machine.integer()?.to_string().into_bytes())),
            Self::FormatName => give_text(machine, format_name),
            Self::Preamble => give_text(machine, |machine| Some(machine.preamble.clone())),
            Self::Purify => give_text(machine, |machine| Some(text::purified(&machine.text()?))),
            Self::Quote => give_text(machine, |_| Some(vec![b'"'])),
            Self::Substring => give_text(machine, |machine| {
                let (length, start, whole) = (machine.integer(), machine.integer(), machine.text());
                Some(text::substring(&whole?, start?, length?, alphabet).to_vec())
            }),
            Self::TextPrefix => give_text(machine, |machine| {
                let (length, whole) = (machine.integer(), machine.text());
                Some(text::prefix(&whole?, length?, alphabet))
            }),
            Self::Cite => {
                let key = machine.item().map(|item| item.entry.key.clone());
                machine.stack.extend(key.map(Value::Text));
            }
            Self::Type => {
                let kind = machine.item().map(|item| item.entry.kind.clone().map(|(name, _)| name).unwrap_or_default());
                machine.stack.extend(kind.map(Value::Text));
            }

            Self::Assign => match machine.function() {
                Some(variable) => machine.assign(variable),
                None => _ = machine.pop(),
            },
            Self::If => match (machine.function(), machine.function()) {
                (Some(no), Some(yes)) => machine.nested(|machine| machine.choose(yes, no)),
                _ => _ = machine.pop(),
            },
            Self::While => machine.nested(repeat),
            Self::CallType => {
                let own = machine.item().map(|item| item.entry.kind.as_ref().map(|&(_, function)| function));
                if let Some(function) = own.and_then(|own| own.or_else(|| machine.symbols.meaning(b"default.type"))) {
                    machine.call(function);
                }
            }

            Self::Skip => {}
            Self::Pop => _ = machine.pop(),
            Self::Duplicate => {
                let top = machine.pop();
                machine.stack.extend([top.clone(), top]);
            }
            Self::Swap => {
                let pair = [machine.pop(), machine.pop()];
                machine.stack.extend(pair);
            }
            Self::Top => show_top(machine),
            Self::Stack => (0..machine.stack.len()).for_each(|_| show_top(machine)),
            Self::Warning => machine.text().iter().for_each(|text| machine.report.warn(text, None)),
            Self::NewLine => machine.lines.end_line(),
            Self::Write => machine.text().iter().for_each(|text| write(machine, text)),
        }
    }
}

fn give_integer(machine: &mut Machine, work: impl FnOnce(&mut Machine) -> Option<i32>) {
    let result = work(machine).unwrap_or(0);
    machine.stack.push(Value::Integer(result));
}

fn give_text<T: Into<Text>>(machine: &mut Machine, work: impl FnOnce(&mut Machine) -> Option<T>) {
    let result = work(machine).map(T::into).unwrap_or_default();
    machine.charge(result.len() / 16);
    machine.stack.push(Value::Text(result));
}

fn arithmetic(machine: &mut Machine, operation: fn(i32, i32) -> i32) {
    give_integer(machine, |machine| {
        let (right, left) = (machine.integer(), machine.integer());
        Some(operation(left?, right?))
    });
}

fn are_equal(machine: &mut Machine) -> Option<i32> {
    match (machine.pop(), machine.pop()) {
        (Value::Integer(one), Value::Integer(other)) => Some((one == other).into()),
        (Value::Text(one), Value::Text(other)) => Some((one == other).into()),
        (Value::Integer(_), other) => machine.refuse(&other, "an integer"),
        (Value::Text(_), other) => machine.refuse(&other, "a string"),
        (other, _) => machine.refuse(&other, "an integer or a string"),
    }
}

fn lacks(machine: &mut Machine, counts_as_none: fn(&[u8]) -> bool) -> Option<i32> {
    match machine.pop() {
        Value::Text(text) => Some(counts_as_none(&text).into()),
        Value::MissingField(_) => Some(1),
        other => machine.refuse(&other, "a string or missing field"),
    }
}

/// The next text, with a warning if its braces do not match.
fn balanced(machine: &mut Machine) -> Option<Text> {
    let text = machine.text()?;
    if !text::is_balanced(&text) {
        machine.warn(&say!("\"", *text, "\" isn't a brace-balanced string"));
    }
    Some(text)
}

fn join(machine: &mut Machine) -> Option<Text> {
    let (right, left) = (machine.text(), machine.text());
    let (right, mut left) = (right?, left?);
    if left.len() + right.len() > LONGEST_TEXT {
        machine.give_up(&format!("A string has grown past {LONGEST_TEXT} characters"));
        return None;
    } else if left.is_empty() {
        return Some(right);
    }
    Rc::make_mut(&mut left).extend_from_slice(&right);
    Some(left)
}

fn add_period(machine: &mut Machine) -> Option<Text> {
    let mut text = machine.text()?;
    let closers = text.iter().rev().take_while(|&&byte| byte == b'}').count();
    if !text.is_empty() && !machine.alphabet.ends_sentence(&text[..text.len() - closers]) {
        Rc::make_mut(&mut text).push(b'.');
    }
    Some(text)
}

fn change_case(machine: &mut Machine) -> Option<Text> {
    let (letter, text) = (machine.text(), balanced(machine));
    let (letter, text) = (letter?, text?);
    let Some(case) = Case::called(&letter) else {
        machine.complain(&say!(*letter, " is an illegal case-conversion string"));
        return Some(text);
    };
    Some(case.apply(&text, machine.alphabet, &mut machine.is_after_colon).into())
}

fn number_of(machine: &mut Machine) -> Option<i32> {
    let text = machine.text()?;
    machine.alphabet.number_of(&text).or_else(|| {
        machine.complain(&say!("\"", *text, "\" isn't a single character"));
        None
    })
}

fn character(machine: &mut Machine) -> Option<Vec<u8>> {
    let number = machine.integer()?;
    machine.alphabet.character(number).or_else(|| {
        machine.complain(format!("{number} isn't a valid character code").as_bytes());
        None
    })
}

fn format_name(machine: &mut Machine) -> Option<Vec<u8>> {
    let (pattern, number, list) = (machine.text(), machine.integer(), balanced(machine));
    let (pattern, number, list, mut faults) = (pattern?, number?, list?, Vec::new());
    let formatted = names::format(&list, number, &pattern, machine.alphabet, &mut faults);
    faults.iter().for_each(|fault| machine.complain(&say!(fault, " in \"", *list, "\"")));
    Some(formatted)
}

fn repeat(machine: &mut Machine) {
    let (Some(body), Some(test)) = (machine.function(), machine.function()) else { return };
    while !machine.has_given_up {
        machine.charge(1);
        machine.call(test);
        match machine.integer() {
            Some(1..) => machine.call(body),
            _ => return,
        }
    }
}

fn show_top(machine: &mut Machine) {
    let top = machine.pop();
    machine.report.note(&machine.spelling(&top));
}

fn write(machine: &mut Machine, text: &[u8]) {
    const LARGEST_OUTPUT: usize = 1 << 28;
    machine.lines.write(text);
    if machine.lines.size() > LARGEST_OUTPUT {
        machine.give_up("The bibliography has grown past 256 MiB");
    }
}
