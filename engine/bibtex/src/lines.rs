//! The `.bbl` file, whose long lines are broken at spaces.

use rjtex_texmf::generation::ListChange;

use crate::alphabet::is_blank;
use crate::{Program, Settings};

const SHORTEST_LINE: usize = 3;
const INDENT: &[u8] = b"  ";

pub(crate) struct Lines {
    finished: Vec<u8>,
    line: Vec<u8>,
    /// How much of a line that is too long is known to have no break.
    searched: usize,
    longest: usize,
    is_japanese: bool,
}

impl Lines {
    pub fn new(settings: &Settings) -> Self {
        let longest = match settings.generation.has(ListChange::HeedsMaxPrintLine) {
            true => settings.line_length.max(SHORTEST_LINE),
            false => Settings::new(settings.program, settings.generation).line_length,
        };
        let is_japanese = settings.program != Program::Bibtex;
        Self { finished: Vec::new(), line: Vec::new(), searched: 0, longest, is_japanese }
    }

    pub fn size(&self) -> usize {
        self.finished.len() + self.line.len()
    }

    /// A line that was never ended is not part of it.
    pub fn finished(self) -> Vec<u8> {
        self.finished
    }

    pub fn write(&mut self, text: &[u8]) {
        let mut whole = std::mem::take(&mut self.line);
        whole.extend_from_slice(text);
        let mut start = 0;
        while let Some(end) = self.break_in(&whole[start..]) {
            self.put(&whole[start..start + end]);
            start += end + 1 - INDENT.len();
            whole[start..][..INDENT.len()].copy_from_slice(INDENT);
        }
        whole.drain(..start);
        self.line = whole;
    }

    /// The space that a break replaces. One after a kanji must stay, since pTeX ignores the end of a line there.
    fn break_in(&mut self, line: &[u8]) -> Option<usize> {
        if line.len() <= self.longest {
            return None;
        }
        let is_break = |&at: &usize| is_blank(line[at]) && (!self.is_japanese || line[at - 1].is_ascii());
        let found = (SHORTEST_LINE..=self.longest).rfind(is_break).or_else(|| {
            let first = (self.searched.max(self.longest + 1)..line.len()).find(is_break)?;
            Some(first + line[first + 1..].iter().take_while(|&&byte| is_blank(byte)).count())
        });
        self.searched = if found.is_some() { 0 } else { line.len() };
        found
    }

    pub fn end_line(&mut self) {
        let line = std::mem::take(&mut self.line);
        self.put(&line);
        self.searched = 0;
    }

    /// A line of nothing but spaces is left out.
    fn put(&mut self, line: &[u8]) {
        let text = &line[..line.iter().rposition(|&byte| !is_blank(byte)).map_or(0, |last| last + 1)];
        if !text.is_empty() || line.is_empty() {
            let is_unprintable = |byte| self.is_japanese && matches!(byte, 1..=8 | 10..=26 | 28..=31);
            self.finished.extend(text.iter().map(|&byte| if is_unprintable(byte) { b' ' } else { byte }));
            self.finished.push(b'\n');
        }
    }
}
