//! Running again until nothing changes.

use crate::desk::Desk;

/// Reads a number from the pass before, and writes the next one, up to `last`.
fn counting_to(last: u32) -> Desk {
    Desk::with(
        format!(
            r"\openin1=doc.aux \ifeof1 \else \closein1 \input doc.aux \fi
          \wlog{{[read \the\count20]}}\ifnum\count20<{last} \advance\count20 1 \fi
          \openout1=doc.aux \write1{{\count20=\the\count20}}Text.\bye"
        )
        .replace(r"\count20", r"\count99"),
    )
}

#[test]
fn passes_go_on_until_what_was_read_is_written_again() {
    let desk = counting_to(2);
    desk.rjtex(&["doc"]).succeeds().says("3 passes");
    assert!(desk.text("doc.log").contains("[read 2]"));
    desk.rjtex(&["doc"]).succeeds().says("1 pass\n");
}

#[test]
fn a_document_that_never_settles_gets_six() {
    counting_to(100).rjtex(&["doc"]).succeeds().says("6 passes").says("doc.aux still changed");
}

#[test]
fn the_number_can_be_fixed() {
    counting_to(100).rjtex(&["--passes=1", "doc"]).succeeds().says("1 pass\n");
    counting_to(1).rjtex(&["--passes=4", "doc"]).succeeds().says("4 passes");
}

#[test]
fn an_interaction_mode_means_one_pass() {
    let desk = counting_to(100);
    desk.rjtex(&["-interaction=batchmode", "doc"]).succeeds();
    assert!(desk.text("doc.log").contains("[read 0]"));
}

#[test]
fn a_file_that_is_never_read_asks_for_no_other_pass() {
    Desk::with(r"\openout1=index \write1{entry}Text.\bye").rjtex(&["doc"]).succeeds().says("1 pass\n");
}

#[test]
fn an_error_in_a_later_pass_leaves_the_earlier_pdf() {
    let desk = Desk::with(
        r"\openin1=doc.aux \ifeof1 \else \input doc.aux \fi \openout1=doc.aux \write1{\string\broken}Text.\bye",
    );
    desk.write("doc.pdf", "the earlier file");
    desk.rjtex(&["doc"]).fails().says("doc.aux:1");
    assert_eq!(desk.text("doc.pdf"), "the earlier file");
}

#[test]
#[ignore = "needs TeX Live"]
fn later_passes_from_the_preamble_give_the_same_files() {
    for class in ["[uplatex,dvipdfmx]{jsarticle}", "{ltjsarticle}"] {
        let source = format!(
            "\\documentclass{class}\\usepackage{{hyperref}}\n\\begin{{document}}\\tableofcontents\n\
             \\section{{猫}}\\label{{s}}\\pageref{{s}}頁\\end{{document}}"
        );
        let [with, without] = [&["doc"][..], &["--no-snapshot", "doc"]].map(|arguments| {
            let desk = Desk::with(&source).using_tree().setting("SOURCE_DATE_EPOCH", 0).setting("FORCE_SOURCE_DATE", 1);
            desk.rjtex(arguments).succeeds().says("2 passes");
            (desk.read("doc.pdf"), desk.text("doc.log"))
        });
        assert_eq!(with.1, without.1);
        assert!(with.0 == without.0);
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn a_broken_file_from_an_earlier_run_is_made_again() {
    let desk = Desk::with(r"\documentclass{jsarticle}\begin{document}和文\end{document}").using_tree();
    desk.write("doc.aux", "\\relax \n\\ofapackagethathasgone\n");
    desk.rjtex(&["doc"]).succeeds().says("1 page");
}
