//! The whatsits that only the finishing of a list reads, and that it removes.

use rjtex_model::node::Whatsit;
use rjtex_model::{FontId, Node};

use crate::primitives::{Japanese, Table};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marker {
    InhibitGlue,
    AllowGlue,
    BoxEdge,
    ParagraphStart,
    /// Left in a box by its first `\ltjsetparameter`, where `\/` and `\unskip` then find no glyph or glue.
    Assignment,
    Ghost(Ghost),
    /// With the ruby's number.
    Ruby(i32),
}

/// luatexja-adjust's Japanese character that takes no room, and is there only for the spaces beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ghost {
    pub sides: Sides,
    pub font: FontId,
}

/// To which of its neighbours a ghost looks like a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sides {
    Both,
    Before,
    After,
}

impl Sides {
    pub const ALL: [Self; 3] = [Self::Both, Self::Before, Self::After];
}

impl Marker {
    pub fn node(self) -> Node {
        let (primitive, value) = match self {
            Self::InhibitGlue => (Japanese::InhibitGlue, 0),
            Self::AllowGlue => (Japanese::DisinhibitGlue, 0),
            Self::BoxEdge => (Japanese::FakeBoxEdge, 0),
            Self::ParagraphStart => (Japanese::FakeParagraphStart, 0),
            Self::Assignment => (Japanese::SetParameter, 0),
            Self::Ghost(Ghost { sides, font }) => (Japanese::Ghost, (sides as i32) << u16::BITS | i32::from(font.0)),
            Self::Ruby(number) => (Japanese::Ruby, number),
        };
        Node::whatsit(Whatsit::Extension { primitive: primitive.number(0), value, tokens: None })
    }

    #[inline]
    pub(super) fn of(node: &Node) -> Option<Self> {
        let Node::Whatsit(whatsit) = node else { return None };
        let Whatsit::Extension { primitive, value, .. } = **whatsit else { return None };
        Some(match Japanese::decode(primitive)?.0 {
            Japanese::InhibitGlue => Self::InhibitGlue,
            Japanese::DisinhibitGlue => Self::AllowGlue,
            Japanese::FakeBoxEdge => Self::BoxEdge,
            Japanese::FakeParagraphStart => Self::ParagraphStart,
            Japanese::SetParameter => Self::Assignment,
            Japanese::Ghost => {
                Self::Ghost(Ghost { sides: *Sides::ALL.get(value as usize >> u16::BITS)?, font: FontId(value as u16) })
            }
            Japanese::Ruby => Self::Ruby(value),
            _ => return None,
        })
    }
}
