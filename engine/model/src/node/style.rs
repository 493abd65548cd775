//! The eight styles of a formula (§688, §702).

use serde::{Deserialize, Serialize};

use super::{MathSize, MathStyle};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Style {
    pub kind: MathStyle,
    /// Under a bar or in a subscript, where superscripts are raised less.
    pub is_cramped: bool,
}

impl From<MathStyle> for Style {
    fn from(kind: MathStyle) -> Self {
        Self { kind, is_cramped: false }
    }
}

impl Style {
    /// In the order of their numbers.
    pub const ALL: [Self; 8] = {
        use MathStyle::*;
        let mut all = [Self { kind: Display, is_cramped: false }; 8];
        let mut number = 0;
        while number < 8 {
            all[number] = Self { kind: [Display, Text, Script, ScriptScript][number / 2], is_cramped: number % 2 == 1 };
            number += 1;
        }
        all
    };

    /// As `\mathstyle` gives it.
    pub fn number(self) -> u8 {
        2 * self.kind as u8 + u8::from(self.is_cramped)
    }

    pub fn is_display(self) -> bool {
        self.kind == MathStyle::Display
    }

    pub fn size(self) -> MathSize {
        match self.kind {
            MathStyle::Display | MathStyle::Text => MathSize::Text,
            MathStyle::Script => MathSize::Script,
            MathStyle::ScriptScript => MathSize::ScriptScript,
        }
    }

    pub fn cramped(self) -> Self {
        Self { is_cramped: true, ..self }
    }

    pub fn superscript(self) -> Self {
        Self { kind: if self.kind < MathStyle::Script { MathStyle::Script } else { MathStyle::ScriptScript }, ..self }
    }

    pub fn subscript(self) -> Self {
        self.superscript().cramped()
    }

    pub fn numerator(self) -> Self {
        if self.is_display() { Self { kind: MathStyle::Text, ..self } } else { self.superscript() }
    }
}
