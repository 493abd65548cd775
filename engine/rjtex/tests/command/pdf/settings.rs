//! What a document and the command's options say of the file as a whole.

use crate::desk::Desk;

#[test]
fn luatex_variables_decide_the_form_of_the_file() {
    let desk = Desk::with(
        r"\pdfvariable minorversion 4 \pdfvariable compresslevel 0 \pdfvariable trailerid{[<01><02>]}
        \pdfvariable suppressoptionalinfo 128 \pdfextension info{/Title(題)} x\bye",
    );
    desk.rjtex(&["doc"]).succeeds();
    let file = desk.text("doc.pdf");
    assert!(["%PDF-1.4", "\nxref", "/ID[<01><02>]", "]TJ", "/Title<FEFF984C>"].iter().all(|part| file.contains(part)));
    assert!(!file.contains("/Producer") && !file.contains("FlateDecode"));
}

#[test]
fn a_link_of_a_tagged_file_leads_to_its_element() {
    let desk = Desk::with(
        r"\pdfvariable objcompresslevel 0 \pdfextension obj{<</S/H1>>}\edef\element{\pdffeedback lastobj}
        \pdfextension outline goto struct name{a} name{a}{A}
        x\pdfextension dest name{a} fit \pdfextension dest struct\element\space name{a} fitb \bye",
    );
    desk.rjtex(&["doc"]).succeeds();
    assert!(["/SD ", "/FitB", "/S/H1"].iter().all(|part| desk.text("doc.pdf").contains(part)));
}

#[test]
fn a_password_is_never_passed_over() {
    let desk = Desk::with(r"x\bye").setting("WORD", "合言葉");
    desk.rjtex(&["--password-env", "WORD", "--output-format", "dvi", "doc"]).fails().says("cannot have a password");
    desk.rjtex(&["--password-file", "none", "doc"]).exits_with(2);
    desk.rjtex(&["--password-env", "WORD", "doc"]).succeeds().never_says("合言葉");
    assert!(desk.text("doc.pdf").contains("/AESV3") && !desk.text("doc.log").contains("合言葉"));
    Desk::with(r"\special{pdf:encrypt userpw (u)}x\bye").rjtex(&["doc"]).fails().says("--password-file");
}

#[test]
fn plain_ptex_says_what_it_drops() {
    let desk = Desk::with("あ\n①\\char200 x\\bye");
    desk.rjtex(&["--fmt", "ptex", "doc"]).succeeds().says("doc.tex:2: ① (U+2460) is not printed").says("(U+00C8)");
    desk.rjtex(&["--fmt", "ptex", "--strict", "doc"]).fails().says("① (U+2460) cannot be printed");
}

#[test]
#[ignore = "needs TeX Live"]
fn both_spellings_of_the_wave_dash_copy_out_as_typed() {
    let desk = Desk::with("あ〜い～う〜\\par え～お−か－\\bye").using_tree();
    desk.rjtex(&["--fmt", "ptex", "doc"]).succeeds();
    assert_eq!(desk.pdf_lines("doc.pdf")[..2], ["あ〜い～う〜", "え～お−か－"]);
}

#[test]
#[cfg(unix)]
fn under_the_name_dvipdfmx_it_converts_a_dvi_file() {
    let desk = Desk::with(r"one\vfill\eject two\bye");
    desk.rjtex(&["--fmt", "uptex", "--output-format", "dvi", "doc"]).succeeds();
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_rjtex"), desk.path("dvipdfmx")).unwrap();
    let program = desk.path("dvipdfmx").display().to_string();
    desk.tool(&program, &["--no-texmf", "-V4", "-s", "2", "doc"]);
    assert!(desk.text("doc.pdf").starts_with("%PDF-1.4") && desk.text("doc.pdf").contains("/Count 1"));
    assert!(desk.tool(&program, &["--no-texmf", "-qo", "-", "doc.dvi"]).starts_with("%PDF-"));
    let status =
        |word| std::process::Command::new(&program).arg(word).current_dir(desk.path("")).output().unwrap().status;
    assert!(["-Z", "none", "doc.tex"].iter().all(|word| status(word).code() == Some(1)));
}

#[test]
#[ignore = "needs TeX Live"]
fn a_standard_embeds_a_font_in_the_place_of_ryumin() {
    let desk = Desk::with(r"\jfont\j=psft:Ryumin-Light:jfm=ujis \j 字\bye").using_tree();
    desk.rjtex(&["--pdf-standard", "a-2b", "doc"]).succeeds().says("is embedded in the place of Ryumin-Light");
    assert!(desk.tool("pdffonts", &["doc.pdf"]).lines().skip(2).all(|row| row.contains("yes yes yes")));
}

#[test]
#[ignore = "needs TeX Live"]
fn a_radical_does_not_become_the_text_of_its_kanji() {
    let desk = Desk::with("\\special{dvipdfmx:config z 0}\u{2F3E}戸\\bye").using_tree();
    desk.rjtex(&["--fmt", "uptex", "doc"]).succeeds();
    assert!(desk.text("doc.pdf").contains("[<6238>]") && desk.pdf_lines("doc.pdf")[0] == "\u{2F3E}戸");
}

#[test]
#[ignore = "needs TeX Live"]
fn latex_says_why_an_image_has_no_size() {
    let desk = Desk::with(
        r"\documentclass[dvipdfmx]{ujarticle}\usepackage{graphicx}\begin{document}\includegraphics{a.jpg}\end{document}",
    );
    desk.write("a.jpg", "GIF89a");
    desk.using_tree().rjtex(&["--fmt", "uplatex", "doc"]).fails().says("a.jpg cannot be used: it is a GIF file");
}
