//! Encoding vectors, and the text that glyph names stand for.

use read_fonts::ps::PredefinedEncoding;
use read_fonts::ps::agl;

use crate::FontError;
use crate::error::Damage;

/// A glyph name for each of 256 codes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoding(Vec<Option<Box<str>>>);

impl Encoding {
    pub(super) fn from_fn<'a>(name: impl Fn(u8) -> Option<&'a str>) -> Self {
        Self((0..=u8::MAX).map(|code| name(code).filter(|&name| name != ".notdef").map(Box::from)).collect())
    }

    pub(crate) fn standard() -> Self {
        Self::from_fn(|code| Some(PredefinedEncoding::Standard.name(code)))
    }

    /// Reads an `.enc` file: `/Name [ /glyph ... ] def`.
    pub fn parse(file: &str, bytes: &[u8]) -> Result<Self, FontError> {
        let text = String::from_utf8_lossy(bytes);
        let code: Vec<&str> = text.split(['\n', '\r']).filter_map(|line| line.split('%').next()).collect();
        let code = code.join(" ");
        let vector = code.split_once('[').and_then(|(_, rest)| rest.split_once(']'));
        let (vector, _) = vector.ok_or_else(|| Damage("it has no encoding vector").in_file(file))?;
        let names: Vec<&str> = vector.split('/').skip(1).map(str::trim).collect();
        Damage::unless(names.len() == 256, "its vector does not have 256 names")
            .map_err(|damage| damage.in_file(file))?;
        Ok(Self::from_fn(|code| Some(names[usize::from(code)])))
    }

    pub fn name(&self, code: u8) -> Option<&str> {
        self.0[usize::from(code)].as_deref()
    }
}

/// The names in TeX's fonts that Adobe's list lacks, or maps to private or misleading characters.
#[rustfmt::skip]
const TEX_NAMES: [(&str, &str); 72] = [
    ("Delta", "Δ"), ("Omega", "Ω"), ("mu", "μ"), ("dotlessj", "ȷ"), ("epsilon1", "ϵ"), ("pi1", "ϖ"), ("rho1", "ϱ"),
    ("ff", "ff"), ("fi", "fi"), ("fl", "fl"), ("ffi", "ffi"), ("ffl", "ffl"), ("visiblespace", "␣"), ("lscript", "ℓ"),
    ("angbracketleft", "⟨"), ("angbracketright", "⟩"), ("bardbl", "‖"), ("ceilingleft", "⌈"), ("ceilingright", "⌉"),
    ("floorleft", "⌊"), ("floorright", "⌋"), ("circledot", "⊙"), ("circledivide", "⊘"), ("circleminus", "⊖"),
    ("circlecopyrt", "◯"), ("coproduct", "∐"), ("contintegral", "∮"), ("diamondmath", "⋄"), ("equivasymptotic", "≍"),
    ("flat", "♭"), ("natural", "♮"), ("sharp", "♯"), ("follows", "≻"), ("followsequal", "⪰"), ("precedesequal", "⪯"),
    ("greatermuch", "≫"), ("lessmuch", "≪"), ("intersectionsq", "⊓"), ("unionsq", "⊔"), ("unionmulti", "⊎"),
    ("latticetop", "⊤"), ("mapsto", "↦"), ("nabla", "∇"), ("negationslash", "\u{338}"), ("owner", "∋"), ("prime", "′"),
    ("similarequal", "≃"), ("star", "⋆"), ("subsetsqequal", "⊑"), ("supersetsqequal", "⊒"), ("triangle", "△"),
    ("triangleinv", "▽"), ("triangleleft", "◁"), ("triangleright", "▷"), ("turnstileleft", "⊢"),
    ("turnstileright", "⊣"), ("vector", "\u{20D7}"), ("wreathproduct", "≀"), ("arrownortheast", "↗"),
    ("arrownorthwest", "↖"), ("arrowsoutheast", "↘"), ("arrowsouthwest", "↙"), ("arrowbothv", "↕"),
    ("arrowdblbothv", "⇕"), ("summation", "∑"), ("product", "∏"), ("slurabove", "⌢"), ("slurbelow", "⌣"),
    ("hat", "^"), ("backslash", "\\"), ("squaresolid", "■"), ("square", "□"),
];

/// How the sizes of a symbol are told apart in cmex10.
const SIZE_SUFFIXES: [&str; 10] =
    ["bigg", "Bigg", "big", "Big", "display", "text", "widest", "wider", "wide", "oldstyle"];

/// What a glyph of this name copies out as.
pub fn text_of_glyph(name: &str) -> Option<String> {
    let known = |name: &str| match TEX_NAMES.iter().find(|(known, _)| *known == name) {
        Some((_, text)) => Some((*text).into()),
        None => Some(agl::name_to_chars(name).collect::<String>()).filter(|text| !text.is_empty()),
    };
    SIZE_SUFFIXES.iter().find_map(|suffix| known(name.strip_suffix(suffix)?)).or_else(|| known(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn glyph_names_have_text() {
        for (name, text) in
            [("A", "A"), ("ffi", "ffi"), ("parenleftBigg", "("), ("oneoldstyle", "1"), ("uni3042", "あ")]
        {
            assert_eq!(text_of_glyph(name).as_deref(), Some(text));
        }
        assert_eq!(text_of_glyph("a104x"), None);
    }

    #[test]
    fn comments_do_not_count() {
        let file = format!("% [ /x\n/Test [ /A/B % /C\n{}] def", "/.notdef ".repeat(254));
        let encoding = Encoding::parse("test.enc", file.as_bytes()).unwrap();
        assert_eq!([0, 1, 2].map(|code| encoding.name(code)), [Some("A"), Some("B"), None]);
        assert!(Encoding::parse("short.enc", b"/Test [ /A ] def").is_err());
    }
}
