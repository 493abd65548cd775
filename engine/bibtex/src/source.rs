//! A position in a database or a style.

use crate::File;
use crate::alphabet::is_blank;
use crate::report::{Place, say};

/// The message of a syntax error.
pub(crate) type Parsed<T = ()> = Result<T, Vec<u8>>;

pub(crate) struct Source<'a> {
    file: &'a File,
    pub rest: &'a [u8],
    /// A position whose line is known, and that line.
    counted: (usize, usize),
}

impl<'a> Source<'a> {
    pub fn new(file: &'a File) -> Self {
        Self { file, rest: &file.text, counted: (0, 1) }
    }

    pub fn peek(&self) -> Option<u8> {
        self.rest.first().copied()
    }

    pub fn eat(&mut self, byte: u8) -> bool {
        self.rest.strip_prefix(&[byte]).map(|rest| self.rest = rest).is_some()
    }

    pub fn take_while(&mut self, mut is_wanted: impl FnMut(u8) -> bool) -> &'a [u8] {
        let length = self.rest.iter().position(|&byte| !is_wanted(byte)).unwrap_or(self.rest.len());
        self.rest.split_off(..length).unwrap_or_default()
    }

    pub fn rest_of_line(&mut self) -> &'a [u8] {
        self.take_while(|byte| !is_line_end(byte))
    }

    /// A name, which must be followed by a space or one of `followers`. `what` says what it names.
    pub fn identifier(&mut self, followers: &[u8], what: &str) -> Parsed<&'a [u8]> {
        let may_start = self.peek().is_some_and(|byte| !byte.is_ascii_digit());
        let name = self.take_while(|byte| may_start && byte > b' ' && !b"\"#%'(),={}".contains(&byte));
        match self.peek() {
            _ if name.is_empty() => Err(say!("You're missing ", what)),
            Some(next) if !is_blank(next) && !followers.contains(&next) => {
                Err(say!("\"", [next], "\" immediately follows ", what))
            }
            _ => Ok(name),
        }
    }

    pub fn place(&mut self) -> Place<'a> {
        let text = &self.file.text;
        let position = (text.len() - self.rest.len()).min(text.len().saturating_sub(1));
        let ends_line = |&at: &usize| text[at] == b'\n' || text[at] == b'\r' && text[at + 1] != b'\n';
        self.counted = (position, self.counted.1 + (self.counted.0..position).filter(ends_line).count());
        Place { file: &self.file.name, line: self.counted.1 }
    }

    /// Passes the end of the line. False at the end of the file.
    pub fn next_line(&mut self) -> bool {
        self.rest_of_line();
        self.eat(b'\r');
        self.eat(b'\n');
        !self.rest.is_empty()
    }
}

pub(crate) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}
