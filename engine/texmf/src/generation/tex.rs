//! What has changed since TeX Live 2022 in the code that TeX, e-TeX and e-upTeX share.

use super::Release::Programs;

changes! {
    TexChange {
        /// A font that `scaled` would make 2048pt or larger is loaded at its design size, after an error.
        LimitsScaledFonts = Programs(2025),
        /// A length in points where one in `mu` belongs is taken as it is, after one error rather than two.
        TakesPointsForMu = Programs(2026),
        /// The variable `openin_any` no longer keeps a document from reading any file.
        ReadsAnyFile = Programs(2026),
    }
}
