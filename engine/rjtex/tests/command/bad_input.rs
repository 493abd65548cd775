//! Files that are missing or damaged, and Lua that fails.

use crate::desk::{Desk, assert_refused};

#[test]
fn a_missing_document() {
    let desk = Desk::with("");
    desk.rjtex(&["absent.tex"]).fails().says("absent.tex");
    assert_eq!(desk.list("."), ["doc.tex"]);
}

#[test]
fn a_document_without_an_end() {
    Desk::with("One line,\nand no end.\n").rjtex(&["doc"]).fails().says("\\end").says("doc.tex");
}

#[test]
fn a_missing_file() {
    for format in ["tex", "luatex"] {
        assert_refused(format, &[], r"\input absent ", "absent");
    }
}

#[test]
fn an_error_in_an_input_file_names_that_file() {
    let desk = Desk::with(r"\input part \bye");
    desk.write("part.tex", "\n\n\n日本語の\\未定義");
    desk.rjtex(&["doc"]).fails().says("part.tex:4").says("日本語の\\未定義");
}

#[test]
fn a_missing_font() {
    assert_refused("tex", &[], r"\font\f=absent \f", "absent");
    for request in ["absent", "file:absent.otf", "name:Absent"] {
        assert_refused("luatex", &[], format!(r"\font\f={request} \f"), "bsent");
        assert_refused("luatex", &[], format!(r"\jfont\f={{{request}:jfm=ujis}} \f"), "bsent");
    }
}

#[test]
fn a_missing_jfm_or_character_collection() {
    assert_refused("luatex", &[], r"\jfont\f=psft:Ryumin-Light:jfm=absent \f", "absent");
    assert_refused("luatex", &[], r"\jfont\f=psft:Ryumin-Light:jfm=ujis;cid=Adobe-Absent-1 \f", "Adobe-Absent");
}

#[test]
fn invalid_utf8() {
    let (latin_1, cut_short, surrogate) = (b"Ren\xe9e", b"text\xe3\x81", b"\xed\xa0\x80");
    for line in [&latin_1[..], cut_short, surrogate] {
        assert_refused("luatex", &[], line, "invalid");
    }
}

#[test]
fn a_damaged_tfm() {
    for format in ["tex", "luatex"] {
        for bytes in [&[][..], &[0; 24], &[0xFF; 400]] {
            assert_refused(format, &[("broken.tfm", bytes)], r"\font\f=broken \f", "broken");
        }
    }
}

#[test]
fn a_damaged_jfm() {
    let line = r"\jfont\f=psft:Ryumin-Light:jfm=broken \f 字";
    assert_refused("luatex", &[("broken.tfm", b"\0\x0b\0\x01\0\x40")], line, "broken");
    for program in [
        "luatexja.jfont.define_jfm {",
        "error('no')",
        "-- defines nothing",
        "luatexja.jfont.define_jfm { dir = 'yoko', zw = 1, zh = 1 }",
        "luatexja.jfont.define_jfm { dir = 'yoko', zw = 'wide', zh = 1, [0] = { width = 1 } }",
    ] {
        assert_refused("luatex", &[("jfm-broken.lua", program.as_bytes())], line, "broken");
    }
}

#[test]
fn a_damaged_outline_font() {
    for bytes in [&b""[..], b"OTTO\0\x09\0\0\0\0\0\0", b"ttcf\0\x01\0\0\xff\xff\xff\xff"] {
        assert_refused("luatex", &[("broken.otf", bytes)], r"\font\f=file:broken.otf \f", "broken.otf");
        assert_refused("luatex", &[("broken.otf", bytes)], r"\jfont\f=file:broken.otf:jfm=ujis \f", "broken.otf");
    }
}

#[test]
fn a_lua_error() {
    assert_refused("luatex", &[], r"\directlua{error('on purpose')}", "on purpose");
    assert_refused("luatex", &[], r"\directlua{if then}", "near 'then'");
    assert_refused("luatex", &[], r"\directlua{dofile('absent.lua')}", "absent.lua");
}

#[test]
fn a_lua_error_in_a_callback() {
    let adding =
        r"\directlua{luatexbase.add_to_callback('luatexja.load_jfm', function() error('on purpose') end, 'x')}";
    assert_refused("luatex", &[], format!(r"{adding}\jfont\f=psft:Ryumin-Light:jfm=jis;jfmvar=x \f"), "on purpose");
}

#[test]
fn a_file_outside_the_folder_is_not_written() {
    let desk = Desk::with(r"\immediate\openout1=../escaped \bye");
    desk.rjtex(&["--output-directory=out", "doc"]).fails().says("escaped");
    assert_eq!(desk.list("."), ["doc.tex", "out"]);
}

#[test]
fn an_output_file_that_cannot_be_written() {
    let desk = Desk::with(r"Text.\bye");
    desk.write("doc.pdf/in the way", "");
    desk.rjtex(&["doc"]).fails().says("doc.pdf");
    assert_eq!(desk.list("."), ["doc.log", "doc.pdf", "doc.tex"]);
}

#[test]
fn a_bad_date() {
    Desk::with(r"\bye").setting("SOURCE_DATE_EPOCH", "today").rjtex(&["doc"]).fails().says("SOURCE_DATE_EPOCH");
}

#[test]
fn an_error_shows_a_japanese_line_as_typed() {
    Desk::with("吾輩は\\neko である。\n").rjtex(&["doc"]).fails().says("である。").never_says("\u{FFFFF}");
}
