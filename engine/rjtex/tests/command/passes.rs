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
    counting_to(100).rjtex(&["doc"]).succeeds().says("6 passes");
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
