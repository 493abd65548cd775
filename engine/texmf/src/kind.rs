//! The kinds of file, each with its own search path and suffixes.

use rjtex_io::Kind;

struct Rules {
    /// The variables that may hold the search path; the first that is set counts.
    variables: &'static [&'static str],
    /// Tried in turn on a name that has no known suffix.
    suffixes: &'static [&'static str],
    /// Known, but never added.
    other_suffixes: &'static [&'static str],
    /// Whether a name is also tried without a known suffix.
    bare: bool,
}

fn rules(kind: Kind) -> Rules {
    let rules = |variables, suffixes, other_suffixes, bare| Rules { variables, suffixes, other_suffixes, bare };
    match kind {
        Kind::Tex => {
            rules(&["TEXINPUTS"], &[".tex"], &[".sty", ".cls", ".fd", ".aux", ".bbl", ".def", ".clo", ".ldf"], true)
        }
        Kind::Lua => rules(&["LUAINPUTS"], &[".lua", ".luatex", ".luc", ".luctex", ".texlua"], &[".tlu"], false),
        Kind::Tfm => rules(&["TFMFONTS", "TEXFONTS"], &[".tfm"], &[], false),
        Kind::Vf => rules(&["VFFONTS", "TEXFONTS"], &[".vf"], &[], false),
        Kind::Ofm => rules(&["OFMFONTS", "TEXFONTS"], &[".ofm"], &[], false),
        Kind::Ovf => rules(&["OVFFONTS", "TEXFONTS"], &[".ovf"], &[], false),
        Kind::Type1 => rules(&["T1FONTS", "T1INPUTS", "TEXFONTS"], &[".pfa", ".pfb"], &[], true),
        Kind::Enc => rules(&["ENCFONTS", "TEXFONTS"], &[".enc"], &[], false),
        Kind::Map => rules(&["TEXFONTMAPS", "TEXFONTS"], &[".map"], &[], true),
        Kind::OpenType => rules(&["OPENTYPEFONTS", "TEXFONTS"], &[".otf", ".OTF"], &[".otc", ".ttc"], false),
        Kind::TrueType => rules(&["TTFONTS", "TEXFONTS"], &[".ttf", ".ttc", ".TTF", ".TTC", ".dfont"], &[], true),
        Kind::CMap => rules(&["CMAPFONTS", "TEXFONTS"], &[], &[], true),
        Kind::Subfonts => rules(&["SFDFONTS", "TEXFONTS"], &[".sfd"], &[], false),
        Kind::Bib => rules(&["BIBINPUTS", "TEXBIB"], &[".bib"], &[], true),
        Kind::Bst => rules(&["BSTINPUTS"], &[".bst"], &[], false),
        Kind::IndexStyle => rules(&["INDEXSTYLE"], &[".ist"], &[], true),
        Kind::Other => rules(&["TEXPICTS", "TEXINPUTS"], &[], &[], true),
    }
}

pub(crate) fn suffixes(kind: Kind) -> impl Iterator<Item = &'static str> {
    rules(kind).suffixes.iter().chain(rules(kind).other_suffixes).copied()
}

pub(crate) fn variables(kind: Kind) -> &'static [&'static str] {
    rules(kind).variables
}

/// The file names that `name` may stand for, best first.
pub(crate) fn candidates(kind: Kind, name: &str) -> Vec<String> {
    let rules = rules(kind);
    if rules.suffixes.iter().chain(rules.other_suffixes).any(|suffix| name.ends_with(suffix)) {
        return vec![name.to_owned()];
    }
    let suffixed = rules.suffixes.iter().map(|suffix| format!("{name}{suffix}"));
    suffixed.chain(rules.bare.then(|| name.to_owned())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suffix_is_added_unless_a_known_one_is_there() {
        assert_eq!(candidates(Kind::Tex, "a.b"), ["a.b.tex", "a.b"]);
        assert_eq!(candidates(Kind::Tex, "a.sty"), ["a.sty"]);
        assert_eq!(candidates(Kind::Tfm, "cmr10"), ["cmr10.tfm"]);
        assert_eq!(candidates(Kind::CMap, "H"), ["H"]);
    }
}
