//! The input stack.
//!
//! Every level is a frame with a position and an end in the token arena, so fetching a token is one comparison and
//! one load. A file's frame is an empty range whose lines are in a [`Source`]. Frames are kept exactly as long as
//! TeX keeps them, because error contexts show them.

use rjtex_model::lists::Lists;
use rjtex_model::{ListId, NameId, Token, TokensParam};

use crate::sources::Source;

/// Where a level of input came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Source,
    Argument,
    /// The part of an alignment's template before `#`.
    TemplateStart,
    TemplateEnd,
    BackedUp,
    Inserted,
    Macro(NameId),
    Parameter(TokensParam),
    Mark,
    Write,
}

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub position: u32,
    pub end: u32,
    pub start: u32,
    /// The list that is released with the frame.
    pub owned: Option<ListId>,
    pub origin: Origin,
    /// For a macro, where its arguments begin on the stack of arguments.
    pub first_argument: u32,
}

impl Frame {
    pub const SOURCE: Self = Self::over(0, 0, Origin::Source);

    #[inline]
    pub const fn over(start: u32, end: u32, origin: Origin) -> Self {
        Self { position: start, end, start, owned: None, origin, first_argument: 0 }
    }

    #[inline]
    pub fn owning(list: ListId, lists: &Lists, origin: Origin) -> Self {
        Self { owned: Some(list), ..Self::over(list.start(), list.start() + lists.len(list), origin) }
    }

    #[inline]
    pub fn is_finished(&self) -> bool {
        self.position == self.end
    }
}

pub(crate) struct Input {
    pub top: Frame,
    pub below: Vec<Frame>,
    pub arguments: Vec<ListId>,
    /// The source nearest to the top, and those under it.
    pub source: Source,
    pub outer_sources: Vec<Source>,
    /// For each depth, a place in the arena that holds a single backed-up token.
    backup_cells: Vec<u32>,
}

impl Input {
    pub fn new(terminal: Source) -> Self {
        Self {
            top: Frame::SOURCE,
            below: Vec::new(),
            arguments: Vec::new(),
            source: terminal,
            outer_sources: Vec::new(),
            backup_cells: Vec::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, frame: Frame) {
        self.below.push(std::mem::replace(&mut self.top, frame));
    }

    #[inline]
    pub fn push_token(&mut self, lists: &mut Lists, token: Token, origin: Origin) {
        let cell = match self.backup_cells.get(self.below.len()) {
            Some(&cell) => cell,
            None => self.add_backup_cells(lists),
        };
        lists.put(cell, token);
        self.push(Frame::over(cell, cell + 1, origin));
    }

    #[cold]
    fn add_backup_cells(&mut self, lists: &mut Lists) -> u32 {
        self.backup_cells.resize_with(self.below.len() + 1, || lists.add(&[Token::SPACE]).start());
        self.backup_cells[self.below.len()]
    }

    /// Drops the top frame and what it owns.
    #[inline]
    pub fn pop(&mut self, lists: &mut Lists) {
        if let Some(list) = self.top.owned {
            lists.release(list);
            if let Origin::Macro(_) = self.top.origin {
                self.drop_arguments(lists, self.top.first_argument as usize);
            }
        }
        self.top = self.below.pop().unwrap_or(Frame::SOURCE);
    }

    #[inline]
    pub fn drop_arguments(&mut self, lists: &mut Lists, kept: usize) {
        while self.arguments.len() > kept
            && let Some(argument) = self.arguments.pop()
        {
            lists.release(argument);
        }
    }

    pub fn push_source(&mut self, source: Source) {
        self.outer_sources.push(std::mem::replace(&mut self.source, source));
        self.push(Frame::SOURCE);
    }

    /// The top frame must be a source's.
    pub fn pop_source(&mut self) {
        if let Some(outer) = self.outer_sources.pop() {
            self.source = outer;
            self.top = self.below.pop().unwrap_or(Frame::SOURCE);
        }
    }

    /// From the top down.
    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::once(&self.top).chain(self.below.iter().rev())
    }

    /// From the top down.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        std::iter::once(&self.source).chain(self.outer_sources.iter().rev())
    }

    /// From the top down.
    pub fn sources_mut(&mut self) -> impl Iterator<Item = &mut Source> {
        std::iter::once(&mut self.source).chain(self.outer_sources.iter_mut().rev())
    }
}
