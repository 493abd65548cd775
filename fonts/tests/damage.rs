//! Fonts with a few bytes changed give errors or glyphs, and never a panic.

use std::path::Path;

use rjtex_fonts::{Face, FontFile, FontRequest, Outline, SizeRequest, Type1Font};
use rjtex_texmf::{Finder, Kind};

/// Tries mutants of a file, and checks that some were refused and some were not.
fn survive_mutants(original: &[u8], rounds: usize, accepts: impl Fn(Vec<u8>) -> bool) {
    assert!(accepts(original.into()));
    let mut random = fastrand::Rng::with_seed(11);
    let mutant = |_| {
        let mut bytes = original.to_vec();
        // Most of a font is outlines, and its tables of contents come first.
        let reach = bytes.len() >> random.u8(..10);
        for _ in 0..reach / 500 + 2 {
            bytes[random.usize(..reach)] = random.u8(..);
        }
        bytes
    };
    let accepted = (0..rounds).map(mutant).map(accepts).filter(|&accepted| accepted).count();
    assert!(0 < accepted && accepted < rounds, "{accepted}");
}

fn use_opentype(bytes: Vec<u8>) -> bool {
    let Ok(file) = FontFile::from_bytes(Path::new("mutant"), bytes, 0) else { return false };
    let face = Face::from_opentype(file.clone(), &FontRequest::parse("mutant:+tlig;+onum;+vert"), SizeRequest::Design)
        .unwrap();
    let (mut glyphs, mut subset) = (Vec::new(), vec![0]);
    for run in ["AVoffice---12é\u{301}", "To", "葛\u{E0100}「アノ"] {
        face.shape(&run.chars().map(u32::from).collect::<Vec<_>>(), &mut glyphs);
    }
    for glyph in glyphs {
        face.glyph_metrics(glyph.index);
        assert!(face.vertical_metrics(glyph.index).is_some() && Outline::of_glyph(&face, glyph.index, 65).is_some());
        subset.push(glyph.index);
    }
    subset.extend(face.glyph_of_cid(1125));
    subset.sort_unstable();
    subset.dedup();
    file.subset(&subset).is_ok()
}

fn installed(name: &str, kind: Kind) -> Vec<u8> {
    Finder::new(Default::default()).find(name, kind).unwrap().read().unwrap().into()
}

#[test]
fn opentype() {
    let fonts = || typst_assets::fonts();
    let smallest =
        |is_cff: bool| fonts().filter(|font| font.starts_with(b"OTTO") == is_cff).min_by_key(|font| font.len());
    survive_mutants(smallest(true).unwrap(), 300, use_opentype);
    survive_mutants(smallest(false).unwrap(), 300, use_opentype);
}

#[test]
#[ignore = "needs TeX Live"]
fn cid_keyed() {
    survive_mutants(&installed("HaranoAjiGothic-Medium", Kind::OpenType), 60, use_opentype);
}

#[test]
#[ignore = "needs TeX Live"]
fn type1() {
    survive_mutants(&installed("cmr10.pfb", Kind::Type1), 500, |bytes| {
        Type1Font::parse("mutant", &bytes, None).and_then(|font| font.subset("Mutant", 0..128)).is_ok()
    });
}
