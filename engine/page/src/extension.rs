//! What LuaTeX's PDF primitives ask of the writer: marks on a page, and definitions for the whole file.
//!
//! The engine numbers the objects, because documents write those numbers into PDF code as `12 0 R`.

use std::sync::Arc;

use rjtex_arith::Scaled;
use serde::{Deserialize, Serialize};

use crate::{Page, Place};

/// PDF syntax, as the document wrote it.
pub type Code = Vec<u8>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ObjectNumber(pub u32);

/// Where literal code goes in a content stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LiteralMode {
    /// Outside text, with the origin moved to the current point.
    Origin,
    /// Outside text, with the origin wherever it is.
    Page,
    /// Inside a text object.
    Text,
    /// Inside a text object if one is open.
    Direct,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ColorChange {
    Set(Code),
    Push(Code),
    Pop,
    Current,
}

/// A size around the current point. A dimension that is `None` runs to the edge of the enclosing box.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reach {
    pub width: Option<Scaled>,
    pub height: Option<Scaled>,
    pub depth: Option<Scaled>,
    pub margin: Scaled,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Annotation {
    pub number: ObjectNumber,
    pub reach: Reach,
    pub entries: Code,
}

/// How a destination shows its page. All but the first and last are named as in PDF.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum View {
    /// With a zoom in thousandths.
    Point(Option<i32>),
    Fit,
    FitB,
    FitH,
    FitBH,
    FitV,
    FitBV,
    Area(Reach),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Label {
    Name(Code),
    Object(ObjectNumber),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PdfMark {
    Literal(LiteralMode, Code),
    /// For the colour stack with this number.
    Color(u16, ColorChange),
    Save,
    Restore,
    /// Four numbers, for a transformation about the current point.
    Matrix(Code),
    /// A form or an image, stretched to this size from its lower left corner.
    Resource {
        number: ObjectNumber,
        width: Scaled,
        height: Scaled,
    },
    /// The box that has just been entered, from its reference point. Only pages that may have annotations say this.
    Frame {
        /// Negative if the box runs from right to left.
        width: Scaled,
        height: Scaled,
        depth: Scaled,
        is_line: bool,
    },
    /// The glyphs that follow are wider by this many thousandths.
    Expand(i16),
    Annotation(Annotation),
    StartLink(Annotation),
    EndLink,
    /// Whether open links stay out of the lines that follow.
    SuspendLinks(bool),
    Destination(Label, View),
}

/// A dictionary that documents may add to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Owner {
    Catalog,
    Info,
    Names,
    Trailer,
    PageTree,
    NextPage,
    NextPageResources,
}

/// The boundaries that a PDF page may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum PageBox {
    Media,
    Crop,
    Bleed,
    Trim,
    Art,
}

impl PageBox {
    pub const ALL: [Self; 5] = [Self::Media, Self::Crop, Self::Bleed, Self::Trim, Self::Art];

    pub fn key(self) -> &'static str {
        ["MediaBox", "CropBox", "BleedBox", "TrimBox", "ArtBox"][self as usize]
    }

    /// Reads `cropbox` and the like, in any case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|page_box| page_box.key().eq_ignore_ascii_case(name))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ImageSource {
    pub name: String,
    /// A PNG, JPEG or PDF file.
    pub bytes: Arc<[u8]>,
    pub page: u32,
    pub page_box: PageBox,
    pub entries: Code,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Form {
    /// Its paper is the box, with the origin at the top left corner.
    pub content: Page,
    /// The room around the box, or `None` if `entries` give the bounding box.
    pub margin: Option<Scaled>,
    pub entries: Code,
    pub resources: Code,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Definition {
    Object(ObjectNumber, Code),
    Stream {
        number: ObjectNumber,
        entries: Code,
        bytes: Vec<u8>,
        may_compress: bool,
    },
    /// A number for the page at this position, from 1.
    Page(ObjectNumber, u32),
    Image(ObjectNumber, ImageSource),
    Form(ObjectNumber, Box<Form>),
    /// The next stack after the built-in one, number 0.
    ColorStack {
        initial: Code,
        mode: LiteralMode,
        starts_pages: bool,
    },
    /// The next `children` bookmarks of the same level are inside this one, which is closed if that is negative.
    Bookmark {
        entries: Code,
        children: i32,
    },
    Entries(Owner, Code),
    /// Where a character was first set, in case its font turns out to lack it.
    FirstUse(char, Place),
    /// What a code of a JFM font was typed as, which the glyph that draws it cannot tell.
    Spelling(u32, char),
    MapFile(String),
    MapLine(String),
    /// It comes before each page, and at the end.
    File(FileSettings),
}

/// What `\pdfvariable` says of the file as a whole.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FileSettings {
    pub version: [u8; 2],
    /// Whether that differs from the engine's usual one.
    pub is_version_asked_for: bool,
    pub compresses: bool,
    pub has_object_streams: bool,
    /// The trailer's `ID`, where it is not left to the writer. Empty for none.
    pub id: Option<Code>,
    pub has_info: bool,
    /// The keys that the writer is not to add to the information dictionary.
    pub omitted_info: Vec<String>,
}
