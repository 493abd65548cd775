//! The PDF file, as other programs see it.

mod settings;

use crate::desk::Desk;

const JAPANESE: &str = "吾輩は「猫」である。名前はまだ無い、葛飾の𠮷田さん。";
const LATIN: &str = "The office is difficult";

fn sample() -> Desk {
    let paragraph = format!(r"{JAPANESE}{LATIN}, $\sqrt{{x^2}}$ {{\gt 見出し}}. ").repeat(9);
    Desk::with(format!("{JAPANESE}\n\n{LATIN}\n\n\\hrule {}\\bye", format!("{paragraph}\n\n").repeat(12)))
}

#[test]
fn a_fixed_date_gives_the_same_bytes_in_any_folder() {
    let [one, other, later] = [1_000_000_000, 1_000_000_000, 1_000_000_001].map(|epoch| {
        let desk = sample().setting("SOURCE_DATE_EPOCH", epoch);
        desk.rjtex(&["doc"]).succeeds();
        desk.read("doc.pdf")
    });
    assert!(one == other && one != later);
}

#[test]
fn the_document_sees_the_fixed_date_only_when_forced() {
    for (force, is_seen) in [(1, true), (0, false)] {
        let desk = Desk::with(r"\wlog{[\the\year-\the\month-\the\day+\the\time]}\bye");
        let desk = desk.setting("SOURCE_DATE_EPOCH", 1_000_000_000).setting("FORCE_SOURCE_DATE", force);
        desk.rjtex(&["doc"]).succeeds();
        assert_eq!(desk.text("doc.log").contains("[2001-9-9+106]"), is_seen);
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn the_file_is_sound_and_its_text_copies_out_as_typed() {
    for desk in [sample(), sample().using_tree()] {
        desk.rjtex(&["doc"]).succeeds();
        desk.assert_sound("doc.pdf");
        let text = desk.tool("pdftotext", &["-raw", "doc.pdf", "-"]);
        let lines: Vec<_> = text.lines().collect();
        assert_eq!([&lines[0].replace(' ', ""), lines[1]], [JAPANESE, LATIN]);
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn all_fonts_are_embedded_as_subsets() {
    let desk = sample().using_tree();
    desk.rjtex(&["doc"]).succeeds();
    let table = desk.tool("pdffonts", &["doc.pdf"]);
    assert!(["HaranoAjiMincho", "HaranoAjiGothic", "CMR10"].iter().all(|name| table.contains(name)), "{table}");
    assert!(table.lines().skip(2).all(|row| row.contains("yes yes yes")), "{table}");
}

/// The text of each word with its left and right edge, and an empty word for each new page.
fn words(desk: &Desk) -> Vec<(String, [f64; 2])> {
    let word = |line: &str| match line.trim().split('"').collect::<Vec<_>>()[..] {
        ["<word xMin=", left, _, _, _, right, _, _, text] => {
            Some((text.into(), [left, right].map(|x| x.parse().unwrap())))
        }
        ["<page width=", width, _, height, _] => Some((String::new(), [width, height].map(|x| x.parse().unwrap()))),
        _ => None,
    };
    // dvipdfmx leaves a ligature as one character.
    desk.tool("pdftotext", &["-raw", "-bbox", "doc.pdf", "-"]).replace('ﬃ', "ffi").lines().filter_map(word).collect()
}

#[test]
#[ignore = "needs TeX Live"]
fn dvipdfmx_makes_the_same_pages_of_the_dvi_file() {
    /// dvipdfmx rounds the widths of Type 1 glyphs, so its Latin text drifts.
    const TOLERANCE: f64 = 0.8;
    let desk = sample().using_tree();
    desk.rjtex(&["doc"]).succeeds();
    let direct = words(&desk);
    desk.rjtex(&["--output-format=dvi", "doc"]).succeeds();
    desk.tool("dvipdfmx", &["doc.dvi"]);
    let converted = words(&desk);
    assert!(direct.len() > 500 && direct.len() == converted.len(), "{} and {} words", direct.len(), converted.len());
    for (one, other) in direct.iter().zip(&converted) {
        let is_near = one.1.iter().zip(other.1).all(|(one, other)| (one - other).abs() <= TOLERANCE);
        assert!(one.0 == other.0 && is_near, "{one:?} and {other:?}");
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn a_no_break_space_among_kanji_is_as_narrow_as_with_dvipdfmx() {
    let desk = Desk::with("% !TEX program = uptex\n\\kcatcode\"A0=18 甲\u{A0}乙 Latin 丙\\bye").using_tree();
    let [direct, converted] = [&["doc"][..], &["--output-format=dvi", "doc"]].map(|arguments| {
        desk.rjtex(arguments).succeeds();
        if arguments.len() > 1 {
            desk.tool("dvipdfmx", &["doc.dvi"]);
        }
        let words = words(&desk);
        ["乙", "Latin", "丙"].map(|part| words.iter().find(|(word, _)| word.contains(part)).unwrap().1[1])
    });
    assert!(direct.iter().zip(converted).all(|(one, other)| (one - other).abs() < 0.2), "{direct:?} {converted:?}");
}

#[test]
#[ignore = "needs TeX Live"]
fn lines_and_pages_break_alike_without_the_tree() {
    let [alone, with_tree] = [sample(), sample().using_tree()].map(|desk| {
        desk.rjtex(&["doc"]).succeeds();
        desk.tool("pdftotext", &["-raw", "doc.pdf", "-"]).replace(' ', "")
    });
    assert!(alone.matches('\u{C}').count() > 1);
    assert_eq!(alone, with_tree);
}

#[test]
#[ignore = "needs TeX Live"]
fn only_a_faithful_job_gives_no_text_for_a_font_that_is_not_embedded() {
    let desk = Desk::with(r"\jfont\j=psft:Ryumin-Light:jfm=ujis \j 字\bye").using_tree();
    for (arguments, has_text) in [(&["doc"][..], true), (&["--faithful", "doc"], false)] {
        desk.rjtex(arguments).succeeds();
        desk.tool("qpdf", &["--qdf", "doc.pdf", "plain.pdf"]);
        assert_eq!(String::from_utf8_lossy(&desk.read("plain.pdf")).contains("<5B57>"), has_text);
    }
}
