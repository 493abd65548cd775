//! What has changed since TeX Live 2022 in the programs that make bibliographies and indexes.

use super::Release::Programs;

changes! {
    ListChange {
        /// upBibTeX changes the case of Latin, Greek and Cyrillic letters beyond ASCII.
        ChangesCaseBeyondAscii = Programs(2023),
        /// In (u)pBibTeX, `chr.to.int$` and `int.to.chr$` take any character.
        NumbersAnyCharacter = Programs(2023),
        /// upBibTeX adds no period after ‽, and does not take an ideographic description character for a kanji.
        RefinesCharacterClasses = Programs(2023),
        /// BibTeX breaks its lines at `max_print_line`.
        HeedsMaxPrintLine = Programs(2023),
        /// Whether an index's page `c` or `i` is a Roman numeral or a letter depends on the pages before it.
        GuessesNumeralsFromContext = Programs(2023),
        /// (up)mendex starts the first sub-subitem below a subitem with pages by `item_12`.
        UsesItem12 = Programs(2025),
        /// An entry of upmendex may have five levels rather than three.
        HasFiveLevels = Programs(2025),
        /// (up)mendex heeds quotes and escapes in the command after an entry's `encap` character.
        QuotesInEncapsulators = Programs(2025),
        /// In (up)mendex a range that opens and closes on one page is that page, with the range's command.
        KeepsRangeOfOnePage = Programs(2026),
    }
}
