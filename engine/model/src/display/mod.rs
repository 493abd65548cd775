//! TeX's ways of showing tokens, meanings and lists. The wording and layout are TeX's, to the character.

mod math;
mod nodes;
mod places;
mod tokens;

pub use self::tokens::TokenText;
use crate::log::{History, Log, Selector};
use crate::parameters::IntParam;
use crate::state::State;

/// Prints to the log under the conventions that the state sets, such as `\newlinechar`.
pub struct Printer<'a> {
    pub log: &'a mut Log,
    pub state: &'a State,
}

impl<'a> Printer<'a> {
    pub fn new(log: &'a mut Log, state: &'a State) -> Self {
        Self { log, state }
    }

    pub fn print(&mut self, text: &str) {
        let charset = self.state.charset();
        let new_line = charset.char_of_parameter(self.state.int(IntParam::NewLineChar));
        for character in text.chars() {
            if Some(character) == new_line {
                self.log.end_line();
            } else {
                charset.spell(character, |shown| self.log.put(shown, charset));
            }
        }
    }

    /// Prints at the start of a line.
    pub fn line(&mut self, text: &str) {
        self.log.start_line();
        self.print(text);
    }

    pub fn end_line(&mut self) {
        self.log.end_line();
    }

    /// Prints `\name` with the current escape character.
    pub fn escaped(&mut self, name: &str) {
        self.print(&self.state.escaped(name));
    }

    /// Makes room on the terminal for `length` characters: a new line if they would not fit, or else a space.
    pub fn make_room(&mut self, length: usize) {
        if self.log.terminal_column() + length + 2 > self.log.widths.max_print_line {
            self.end_line();
        } else if self.log.is_within_line() {
            self.print(" ");
        }
    }

    /// Keeps what follows off the terminal unless `\tracingonline` is set (§245).
    pub fn begin_diagnostic(&mut self) -> Selector {
        let before = self.log.selector;
        if self.state.int(IntParam::TracingOnline) <= 0 && before.terminal && before.transcript {
            self.log.selector.terminal = false;
            self.log.history = self.log.history.max(History::Warning);
        }
        before
    }

    pub fn end_diagnostic(&mut self, before: Selector, blank_line: bool) {
        self.line("");
        if blank_line {
            self.end_line();
        }
        self.log.selector = before;
    }

    /// Runs `body` as a diagnostic.
    pub fn diagnostic(&mut self, blank_line: bool, body: impl FnOnce(&mut Self)) {
        let before = self.begin_diagnostic();
        body(self);
        self.end_diagnostic(before, blank_line);
    }
}
