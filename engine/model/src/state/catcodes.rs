//! Catcode tables: whole sets of category codes, of which LuaTeX's `\catcodetable` selects one.

use super::codes::Codes;
use super::{CodeTable, State};
use crate::parameters::IntParam;
use crate::token::Category;

/// The codes with which `-ini` starts (§232).
pub(super) fn initial_catcodes() -> Codes {
    use Category::{Comment, EndOfLine, Escape, Ignored, Invalid, Letter, Other, Space};
    let special = [(b'\\', Escape), (b'%', Comment), (b' ', Space), (b'\r', EndOfLine), (0, Ignored), (127, Invalid)];
    let letters = (b'A'..=b'Z').chain(b'a'..=b'z').map(|letter| (letter, Letter));
    let mut codes = Codes::new(Other as i32);
    letters.chain(special).for_each(|(code, category)| codes.set(code.into(), category as i32, 0));
    codes
}

impl State {
    #[inline]
    pub fn catcode_table(&self) -> u16 {
        self.int(IntParam::CatcodeTable) as u16
    }

    #[inline]
    pub(crate) fn resolve(&self, table: CodeTable) -> CodeTable {
        if table == CodeTable::Category { CodeTable::Catcodes(self.catcode_table()) } else { table }
    }

    #[inline]
    pub fn category_in(&self, table: u16, code: u32) -> Category {
        Category::from_code(self.code(CodeTable::Catcodes(table), code))
    }

    /// The category codes of the ASCII characters, for a loop over many. It may be empty instead.
    #[inline]
    pub fn ascii_categories(&self, table: u16) -> &[i32] {
        self.codes[CodeTable::Catcodes(table).index()].first_page().get(..128).unwrap_or_default()
    }

    pub fn has_catcode_table(&self, number: u16) -> bool {
        self.codes.get(CodeTable::Catcodes(number).index()).is_some_and(|codes| !codes.is_blank())
    }

    pub fn initialize_catcode_table(&mut self, number: u16) {
        self.put_codes(CodeTable::Catcodes(number), initial_catcodes());
    }

    /// Copies the codes in force, globally.
    pub fn save_catcode_table(&mut self, number: u16) {
        let codes = self.codes[self.resolve(CodeTable::Category).index()].copy();
        self.put_codes(CodeTable::Catcodes(number), codes);
    }
}
