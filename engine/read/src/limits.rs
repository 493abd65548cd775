//! Bounds that no real document comes near. They turn runaway input into an error instead of exhausted memory.

/// A quantity that TeX's "capacity exceeded" message can name.
#[derive(Clone, Copy)]
pub struct Limit {
    pub name: &'static str,
    pub size: usize,
}

pub const INPUT_STACK: Limit = Limit { name: "input stack size", size: 200_000 };
pub const OPEN_FILES: Limit = Limit { name: "text input levels", size: 500 };
/// Expansion, scanning and expressions recurse, so this one also bounds the use of the machine's stack.
pub const EXPANSION_DEPTH: Limit = Limit { name: "expansion depth", size: 10_000 };
pub const TOKEN_LIST: Limit = Limit { name: "tokens in a list", size: 20_000_000 };
pub const TOKEN_MEMORY: Limit = Limit { name: "token memory", size: 150_000_000 };
pub const NAMES: Limit = Limit { name: "hash size", size: 5_000_000 };
pub const CONDITIONALS: Limit = Limit { name: "open conditionals", size: 1_000_000 };
pub const GROUPS: Limit = Limit { name: "grouping levels", size: 10_000 };
pub const SAVED_VALUES: Limit = Limit { name: "save size", size: 5_000_000 };
pub const NODES: Limit = Limit { name: "nodes in memory", size: 8_000_000 };
pub const BOX_NESTING: Limit = Limit { name: "box nesting", size: 10_000 };
pub const PAGE_ITEMS: Limit = Limit { name: "marks on a page", size: 20_000_000 };
pub const FONTS: Limit = Limit { name: "fonts", size: 65_535 };
pub const FONT_PARAMETERS: Limit = Limit { name: "font parameters", size: 8_000_000 };
pub const WRITTEN_BYTES: Limit = Limit { name: "bytes in a written file", size: 500_000_000 };
pub const ALL_WRITTEN_BYTES: Limit = Limit { name: "bytes in all written files", size: 1_000_000_000 };
pub const WRITTEN_FILES: Limit = Limit { name: "written files", size: 20_000 };
pub const TRANSCRIPT_BYTES: Limit = Limit { name: "bytes in the transcript", size: 1_000_000_000 };
pub const PAGES: Limit = Limit { name: "pages", size: 200_000 };
