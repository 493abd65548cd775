//! Options, exit statuses and the terminal.

use crate::desk::Desk;

const HELLO: &str = r"Hello.\bye";
const TWO_ERRORS: &str = "One \\first\ntwo \\second\n\\bye\n";

#[test]
fn a_job_leaves_a_pdf_and_a_log_and_says_one_line() {
    let desk = Desk::with(HELLO);
    assert_eq!(desk.rjtex(&["doc.tex"]).succeeds().stdout, "doc.pdf (luatex): 1 page, 1 pass\n");
    assert_eq!(desk.list("."), ["doc.log", "doc.pdf", "doc.tex"]);
    assert!(desk.read("doc.pdf").starts_with(b"%PDF-"));
}

#[test]
fn wrong_usage_has_status_2() {
    let desk = Desk::with(HELLO);
    for option in ["--no-such-option", "--passes=0", "-interaction=loud", "--output-format=ps", "--dialect=troff"] {
        desk.rjtex(&[option, "doc"]).exits_with(2).says(option.split('=').next().unwrap());
    }
    assert_eq!(desk.list("."), ["doc.tex"]);
}

#[test]
fn help_and_version_succeed() {
    let desk = Desk::with(HELLO);
    desk.rjtex(&["--help"]).succeeds().says("--output-directory");
    desk.rjtex(&["-version"]).succeeds().says(env!("CARGO_PKG_VERSION"));
}

#[test]
fn a_document_without_pages_is_no_failure() {
    let desk = Desk::with(r"\bye");
    desk.rjtex(&["doc"]).succeeds().says("No pages of output.");
    assert_eq!(desk.list("."), ["doc.log", "doc.tex"]);
}

#[test]
fn the_job_name_names_the_files() {
    let desk = Desk::with(r"\wlog{[\jobname]}Hello.\bye");
    desk.rjtex(&["-jobname=other", "doc"]).succeeds();
    assert_eq!(desk.list("."), ["doc.tex", "other.log", "other.pdf"]);
    assert!(desk.text("other.log").contains("[other]"));
}

#[test]
fn the_output_directory_takes_all_files_and_gives_them_back() {
    let desk =
        Desk::with(r"\immediate\openout1=notes \immediate\write1{Hello.}\immediate\closeout1 \input notes.tex \bye");
    desk.rjtex(&["-output-directory=out/deep", "--output-format", "dvi", "doc"]).succeeds();
    assert_eq!(desk.list("."), ["doc.tex", "out"]);
    assert_eq!(desk.list("out/deep"), ["doc.dvi", "doc.log", "notes.tex"]);
}

#[test]
fn output_goes_to_the_current_folder_whatever_the_documents_name() {
    for format in ["tex", "luatex"] {
        for name in ["two words", "請求書", "v1.2", "50%~#{x"] {
            let desk = Desk::with("");
            desk.write(&format!("far/{name}.tex"), HELLO);
            desk.rjtex(&["--fmt", format, &format!("far/{name}.tex")]).succeeds();
            assert!(desk.path(&format!("{name}.pdf")).exists(), "{format}: {:?}", desk.list("."));
        }
    }
}

#[test]
fn texinputs_adds_to_the_search_path() {
    let desk = Desk::with(r"\input part \bye").setting("TEXINPUTS", "lib//;");
    desk.write("lib/deep/part.tex", "Hello.");
    desk.rjtex(&["doc"]).succeeds().says("1 page");
}

#[test]
fn with_no_file_it_asks() {
    let desk = Desk::with(HELLO);
    desk.rjtex_typing(&[], "\n&tex doc\n").succeeds().says("**Please type the name").says("Output written on doc.pdf");
    desk.rjtex_typing(&["-fmt=tex"], "\\relax\nTyped.\n\\end\n").succeeds().says("Output written on texput.pdf");
    desk.rjtex(&[]).fails().says("**");
}

#[test]
fn the_first_line_may_hold_commands() {
    let desk = Desk::with(r"\wlog{[\who]}\bye");
    desk.rjtex(&[r"\def\who{me}\input doc"]).succeeds();
    assert!(desk.text("doc.log").contains("[me]"));
}

#[test]
fn by_default_the_first_error_ends_the_job() {
    let desk = Desk::with(format!(r"\nonstopmode {TWO_ERRORS}"));
    desk.rjtex(&["doc"]).fails().says("Undefined control sequence").says("doc.tex:1").never_says("second");
    assert_eq!(desk.list("."), ["doc.log", "doc.tex"]);
}

#[test]
fn nonstop_mode_recovers_and_writes_the_output() {
    let desk = Desk::with(TWO_ERRORS);
    desk.rjtex(&["-interaction=nonstopmode", "doc"]).fails().says("l.1 One \\first").says("l.2 two \\second");
    assert!(desk.path("doc.pdf").exists());
}

#[test]
fn batch_mode_tells_only_the_log() {
    let desk = Desk::with(TWO_ERRORS);
    desk.rjtex(&["-interaction=batchmode", "-file-line-error", "doc"]).fails().never_says("Undefined");
    assert!(desk.text("doc.log").contains("./doc.tex:2: Undefined control sequence."));
}

#[test]
fn halting_on_an_error_writes_no_pdf() {
    let desk = Desk::with(TWO_ERRORS);
    desk.rjtex(&["-interaction=nonstopmode", "-halt-on-error", "doc"]).fails().says("first").never_says("second");
    assert!(!desk.path("doc.pdf").exists());
}

#[test]
fn error_stop_mode_takes_advice() {
    let desk = Desk::with(TWO_ERRORS);
    let run = desk.rjtex_typing(&["-fmt=tex", "-interaction=errorstopmode", "doc"], "h\ni\\message{[mended]}\nr\n");
    run.fails().says("was never \\def'ed").says("[mended]").says("OK, entering \\nonstopmode").says("Output written");
}

#[test]
fn a_document_may_read_from_the_terminal_only_when_asked_to() {
    let desk = Desk::with(r"\read16 to\answer \message{[\answer]}\bye");
    desk.rjtex_typing(&["-interaction=scrollmode", "doc"], "yes\n").succeeds().says("\\answer=").says("[yes ]");
    desk.rjtex(&["doc"]).fails().says("doc.tex:1");
}

#[test]
fn the_width_of_the_log_can_be_set() {
    let word = "x".repeat(150);
    let desk = Desk::with(format!(r"\wlog{{{word}}}\bye"));
    desk.rjtex(&["doc"]).succeeds();
    assert!(!desk.text("doc.log").contains(&word));
    let desk = desk.setting("max_print_line", 200);
    desk.rjtex(&["doc"]).succeeds();
    assert!(desk.text("doc.log").contains(&word));
}

#[test]
fn completions_and_the_man_page_know_every_command() {
    let desk = Desk::with("");
    let rjtex = env!("CARGO_BIN_EXE_rjtex");
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = desk.tool(rjtex, &["completions", shell]);
        assert!(["output-directory", "watch", "group-by"].iter().all(|word| script.contains(word)), "{shell}");
    }
    let page = desk.tool(rjtex, &["man"]);
    assert!([".TH rjtex 1", "RJTEX BATCH", r"\-\-shard", "EXIT STATUS"].iter().all(|part| page.contains(part)));
}
