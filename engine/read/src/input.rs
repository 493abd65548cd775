//! The input stack.
//!
//! Every level is a frame with a position and an end in the token arena, so fetching a token is one comparison and
//! one load. A file's frame is an empty range whose lines are in a [`Source`]. Frames are kept exactly as long as
//! TeX keeps them, because error contexts show them.
//!
//! Most tokens that TeX backs up are read again at once. Those get no frame, only an [`Echo`] in the frame below,
//! from which a context can be shown as if they had one.

use rjtex_model::lists::Lists;
use rjtex_model::{ListId, NameId, Token, TokensParam};

use crate::sources::Source;

/// Where a level of input came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Source,
    /// The part of an alignment's template before `#`.
    TemplateStart,
    TemplateEnd,
    Argument,
    BackedUp,
    Inserted,
    Macro(NameId),
    Parameter(TokensParam),
    Mark,
    Write,
}

/// A stretch of a list, such as a macro's argument where it stands. It owns one count on the list.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stretch {
    pub list: Option<ListId>,
    pub start: u32,
    pub end: u32,
}

impl Stretch {
    /// Takes over the caller's count.
    #[inline]
    pub fn whole(list: ListId, lists: &Lists) -> Self {
        Self { list: Some(list), start: list.start(), end: list.start() + lists.len(list) }
    }

    #[inline]
    pub fn shared(list: Option<ListId>, start: u32, end: u32, lists: &mut Lists) -> Self {
        Self { list: list.map(|list| lists.retain(list)), start, end }
    }

    #[inline]
    pub fn release(self, lists: &mut Lists) {
        if let Some(list) = self.list {
            lists.release(list);
        }
    }
}

/// A backed-up level that has no frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Echo {
    /// The frame has stepped back over its token.
    Unread,
    /// The token, which is [`Input::echoed`], is the last that was read.
    Read,
}

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub position: u32,
    pub end: u32,
    pub start: u32,
    /// The frame owns a count on it, unless it is an argument, which its macro's frame keeps alive.
    pub list: Option<ListId>,
    pub origin: Origin,
    /// For a macro, where its arguments begin on the stack of arguments.
    pub first_argument: u32,
    /// The position at which the frame was when it last got an echo. No frame is ever at 0.
    echo_at: u32,
}

impl Frame {
    pub const SOURCE: Self = Self::over(Stretch { list: None, start: 1, end: 1 }, Origin::Source);

    #[inline]
    pub const fn over(Stretch { list, start, end }: Stretch, origin: Origin) -> Self {
        Self { position: start, end, start, list, origin, first_argument: 0, echo_at: 0 }
    }

    #[inline]
    pub fn is_finished(&self) -> bool {
        self.position >= self.end
    }

    #[inline]
    pub fn echo(&self) -> Option<Echo> {
        match self.echo_at.wrapping_sub(self.position) {
            0 => Some(Echo::Read),
            1 => Some(Echo::Unread),
            _ => None,
        }
    }

    /// A source's frame never moves, so it has to be told.
    #[inline]
    pub fn forget_echo(&mut self) {
        self.echo_at = 0;
    }
}

pub(crate) struct Input {
    pub top: Frame,
    pub below: Vec<Frame>,
    pub arguments: Vec<Stretch>,
    /// The token of the latest echo.
    pub echoed: Token,
    /// The source nearest to the top, and those under it.
    pub source: Source,
    pub outer_sources: Vec<Source>,
}

impl Input {
    pub fn new(terminal: Source) -> Self {
        Self {
            top: Frame::SOURCE,
            below: Vec::new(),
            arguments: Vec::new(),
            echoed: Token::SPACE,
            source: terminal,
            outer_sources: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, frame: Frame) {
        self.below.push(self.top);
        self.top = frame;
    }

    #[inline(always)]
    pub fn push_token(&mut self, lists: &mut Lists, token: Token, origin: Origin) {
        let list = lists.add(&[token]);
        self.push(Frame::over(Stretch { list: Some(list), start: list.start(), end: list.start() + 1 }, origin));
    }

    /// What `#number` stands for in the top frame.
    #[inline(always)]
    pub fn argument(&self, number: u32) -> Stretch {
        self.arguments[(self.top.first_argument + number - 1) as usize]
    }

    /// Backs up `token` by stepping back over it, if the top frame allows that.
    #[inline(always)]
    pub fn step_back(&mut self, lists: &Lists, token: Token) -> bool {
        let top = &mut self.top;
        let can = top.position > top.start
            && !top.is_finished()
            && top.echo() != Some(Echo::Unread)
            && lists.at(top.position - 1) == token;
        if can {
            (top.echo_at, self.echoed) = (top.position, token);
            top.position -= 1;
        }
        can
    }

    /// Notes that `token` has been backed up and read again, if the top frame has room for that.
    #[inline(always)]
    pub fn echo_as_read(&mut self, token: Token) -> bool {
        let can = self.top.echo() != Some(Echo::Unread);
        if can {
            (self.top.echo_at, self.echoed) = (self.top.position, token);
        }
        can
    }

    /// The next token, if it has been backed up on its own.
    #[inline(always)]
    pub fn backed_up(&self, lists: &Lists) -> Option<Token> {
        let top = &self.top;
        let is_own_frame = top.origin == Origin::BackedUp && top.position == top.start && top.end == top.start + 1;
        (top.echo() == Some(Echo::Unread) || is_own_frame).then(|| lists.at(top.position))
    }

    /// Drops the top frame and what it owns.
    #[inline(always)]
    pub fn pop(&mut self, lists: &mut Lists) {
        if let Origin::Macro(_) = self.top.origin {
            while self.arguments.len() > self.top.first_argument as usize
                && let Some(argument) = self.arguments.pop()
            {
                argument.release(lists);
            }
        }
        if let Some(list) = self.top.list.filter(|_| self.top.origin != Origin::Argument) {
            lists.release(list);
        }
        self.uncover();
    }

    #[inline(always)]
    fn uncover(&mut self) {
        if let Some(frame) = self.below.pop() {
            self.top = frame;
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
            self.uncover();
        }
    }

    /// From the top down.
    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::once(&self.top).chain(self.below.iter().rev())
    }

    /// How many levels TeX would have above the terminal's.
    pub fn depth(&self) -> usize {
        let unread = self.below.iter().filter(|frame| frame.echo() == Some(Echo::Unread)).count();
        self.below.len() + unread + usize::from(self.top.echo().is_some())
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
