//! Tells a tree's generation from its files.

use std::path::Path;

use super::Generation;
use crate::Finder;

/// Each file that is asked gives its version within this many bytes.
const HEAD: usize = 4096;

impl Generation {
    /// The year of the finder's tree, even if that is one that rjtex does not know.
    pub fn year_of_tree(finder: &Finder) -> Option<u16> {
        let distribution = finder.variable("TEXMFDIST").filter(|_| finder.has_tree())?;
        let distribution = Path::new(&distribution);
        // Some systems leave out the first file, but the second names the year's folder in its opening comment.
        let year = number_after(finder, &distribution.join("../release-texlive.txt"), ") version ", 4)
            .or_else(|| number_after(finder, &distribution.join("web2c/texmf.cnf"), "/texlive/", 4));
        year?.try_into().ok()
    }

    /// The current one, if there is no tree or it does not tell.
    pub(crate) fn of_tree(finder: &Finder) -> Self {
        let plain = Self::year_of_tree(finder).map_or(Self::CURRENT, Self::of_year);
        let day = |name, lead| number_after(finder, &finder.installed(name)?, lead, 8);
        Self {
            luatexja: day("luatexja.sty", r"\LuaTeXjaversion{").unwrap_or(plain.luatexja),
            luaotfload: day("luaotfload.lua", " date ").unwrap_or(plain.luaotfload),
            ..plain
        }
    }
}

/// The first `digits` digits on the line that goes on after `lead`.
fn number_after(finder: &Finder, path: &Path, lead: &str, digits: usize) -> Option<u32> {
    let bytes = finder.io().read(path).ok()?;
    let head = String::from_utf8_lossy(bytes.get(..HEAD).unwrap_or(&bytes));
    let line = head.split_once(lead)?.1.lines().next()?;
    let number: String = line.chars().filter(char::is_ascii_digit).take(digits).collect();
    number.parse().ok().filter(|_| number.len() == digits)
}
