//! The lists under construction, one inside another (§211).

use rjtex_model::node::{Direction, Edge, EdgeKind, Fraction, Language};
use rjtex_model::{BoxNode, List, Node, Scaled};
use rjtex_read::Mode;
use rjtex_typeset::OpenSegments;
use rjtex_typeset::pack::IGNORED_DEPTH;

pub struct Level {
    pub mode: Mode,
    /// At the outermost level, the contributions that the page builder has not taken yet.
    pub list: List,
    /// The line of input on which it began.
    pub line: u32,
    pub is_output: bool,
    pub direction: Direction,

    pub prev_depth: Scaled,
    /// The number of lines of the latest paragraph.
    pub prev_graf: i32,
    /// The TeX--XeT segments that are open where a display interrupts a paragraph.
    pub(crate) open_segments: OpenSegments,

    pub space_factor: i32,
    /// The hyphenation rules at the start of a paragraph, and the language at its present end.
    pub first_language: Language,
    pub language: u16,

    /// A fraction whose denominator is this list.
    pub(crate) fraction: Option<Box<Fraction>>,
    /// For a display, the shape of the line before it.
    pub(crate) line_prototype: Option<Box<BoxNode>>,
}

impl Level {
    fn new(mode: Mode, line: u32, direction: Direction) -> Self {
        Self {
            mode,
            list: List::new(),
            line,
            is_output: false,
            direction,
            prev_depth: IGNORED_DEPTH,
            prev_graf: 0,
            open_segments: OpenSegments::default(),
            space_factor: 1000,
            first_language: Language::default(),
            language: 0,
            fraction: None,
            line_prototype: None,
        }
    }

    /// The position of the node that `\lastkern`, `\unskip` and their kin mean. The `\endM` that line breaking adds
    /// to a line does not count.
    pub fn last_position(&self) -> Option<usize> {
        let hidden =
            matches!(self.list.last(), Some(Node::Edge(Edge { kind: EdgeKind::ContinuedMath, opens: false, .. })));
        self.list.len().checked_sub(1 + usize::from(hidden))
    }

    pub fn last_node(&self) -> Option<&Node> {
        self.list.get(self.last_position()?)
    }

    /// Whether the last node is part of the text that a discretionary replaces.
    pub fn ends_in_discretionary(&self) -> bool {
        let before = &self.list[..self.last_position().unwrap_or(0)];
        before.iter().rev().take(MOST_REPLACED).enumerate().any(
            |(distance, node)| matches!(node, Node::Discretionary(discretionary) if discretionary.replace_count > distance),
        )
    }

    /// Takes off the last node if it is `wanted`, unless it is part of a discretionary (§1081).
    pub fn remove_last(&mut self, wanted: impl Fn(&Node) -> bool) -> Option<Node> {
        let position = self.last_position().filter(|&position| wanted(&self.list[position]))?;
        if self.ends_in_discretionary() {
            return None;
        }
        let node = self.list.remove(position);
        // Nothing is left between a `\beginM` and its `\endM`.
        if position < self.list.len()
            && let [.., Node::Edge(Edge { kind: EdgeKind::ContinuedMath, opens: true, .. }), _] = self.list[..]
        {
            self.list.truncate(position - 1);
        }
        Some(node)
    }
}

/// The most nodes that a discretionary can replace.
pub(crate) const MOST_REPLACED: usize = 255;

pub struct Nest {
    pub top: Level,
    /// Outermost first.
    pub outer: Vec<Level>,
}

impl Default for Nest {
    fn default() -> Self {
        Self { top: Level::new(Mode::Vertical, 0, Direction::default()), outer: Vec::new() }
    }
}

impl Nest {
    pub(crate) fn push(&mut self, mode: Mode, line: u32) {
        let level = Level::new(mode, line, self.top.direction);
        self.outer.push(std::mem::replace(&mut self.top, level));
    }

    /// The outermost level stays, and gives an empty one.
    pub(crate) fn pop(&mut self) -> Level {
        match self.outer.pop() {
            Some(outer) => std::mem::replace(&mut self.top, outer),
            None => Level::new(Mode::Vertical, 0, self.top.direction),
        }
    }

    /// Innermost first.
    pub fn levels(&self) -> impl Iterator<Item = &Level> {
        std::iter::once(&self.top).chain(self.outer.iter().rev())
    }

    pub fn outermost(&mut self) -> &mut Level {
        self.outer.first_mut().unwrap_or(&mut self.top)
    }

    /// The innermost vertical list.
    pub fn vertical(&mut self) -> &mut Level {
        let outer = self.outer.iter_mut().rev().find(|level| level.mode.is_vertical());
        outer.filter(|_| !self.top.mode.is_vertical()).unwrap_or(&mut self.top)
    }
}
