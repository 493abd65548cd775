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
