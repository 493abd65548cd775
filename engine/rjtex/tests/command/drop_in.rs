//! rjtex in the place of TeX Live's programs, and among the tools that call those.

use crate::desk::{Desk, Run};

const PLAIN: &str = r"吾輩は猫である。\bye";

fn linked(document: &str) -> Desk {
    let desk = Desk::with(document);
    link(&desk, "links").succeeds().says("uplatex, platex");
    desk
}

fn link(desk: &Desk, folder: &str) -> Run {
    desk.run(env!("CARGO_BIN_EXE_rjtex"), &["link", folder], "")
}

fn call(desk: &Desk, program: &str, arguments: &[&str]) -> Run {
    desk.run(desk.path("links").join(program), arguments, "")
}

#[test]
fn an_engine_writes_dvi_and_dvipdfmx_converts_it() {
    let desk = linked(PLAIN);
    call(&desk, "uptex", &["-int=nonstopmode", "-jobname", "猫", "doc"])
        .succeeds()
        .says("Output written on 猫.dvi (1 page");
    call(&desk, "dvipdfmx", &["-V", "7", "-o", "out.pdf", "猫"]).succeeds();
    assert!(desk.read("out.pdf").starts_with(b"%PDF-1.7"));
    assert_eq!(desk.pdf_lines("out.pdf")[0], "吾輩は猫である。");
    call(&desk, "dvipdfmx", &["absent"]).fails().says("absent");
    call(&desk, "ptex", &["--version"]).succeeds().says("pTeX").says("(TeX Live 20").says("rjtex");
}

#[test]
fn an_engine_goes_on_after_an_error_and_then_fails() {
    let desk = linked(r"\wrong 猫\bye");
    call(&desk, "ptex", &["-interaction=batchmode", "doc"]).fails();
    assert!(desk.text("doc.log").contains("Output written on doc.dvi"));
    call(&desk, "ptex", &["-interaction=nonstopmode", "-halt-on-error", "doc"]).fails().says("No pages of output.");
}

#[test]
fn links_are_renewed_but_replace_no_other_program() {
    let desk = linked(PLAIN);
    link(&desk, "links").succeeds();
    let other = format!("bin/platex{}", std::env::consts::EXE_SUFFIX);
    desk.write(&other, "another");
    link(&desk, "bin").exits_with(2).says("is another program");
    assert_eq!((desk.list("bin").len(), desk.text(&other)), (1, "another".into()));
}

#[test]
fn makeindex_is_a_command_too() {
    let desk = linked(PLAIN);
    desk.write("doc.idx", "\\indexentry{ねこ@猫}{2}\n\\indexentry{いぬ@犬}{1}\n");
    call(&desk, "mendex", &["-U", "-o", "out.ind", "doc.idx"]).succeeds();
    assert!(desk.text("out.ind").split_once("犬, 1").unwrap().1.contains("猫, 2"));
    call(&desk, "upmendex", &["absent.idx"]).exits_with(255).says("absent.idx");
    call(&desk, "makeindex", &["absent.idx"]).fails().says("absent.idx");
    call(&desk, "upbibtex", &["absent"]).fails().says("absent.aux");
}

#[test]
fn options_are_spelt_as_web2c_allows() {
    let desk = Desk::with(r"\message{[\the\numexpr`亜]}a\bye");
    let idle = ["-8bit", "-no-guess-input-enc", "-no-shell-escape", "-mktex", "tfm", "-inter=nonstopmode"];
    desk.rjtex(&[&idle[..], &["-progname=uptex", "-output-dir=\"a b\"", "\"doc.tex\""]].concat())
        .succeeds()
        .says("[20124]");
    assert_eq!(desk.list("a b"), ["doc.log", "doc.pdf"]);
    desk.rjtex(&["-fmt=uptex", "-kanji-internal=euc", "-inter=nonstopmode", "doc"]).succeeds().says("[45217]");
    desk.rjtex(&["-fmt=uptex", "-src-specials", "doc"]).succeeds().says("-src-specials has no effect");
    desk.rjtex(&["-out=x", "doc"]).exits_with(2);
}

#[test]
fn variables_count_as_in_web2c() {
    let desk = Desk::with(r"\input .hidden.tex \wrong\bye");
    desk.write(".hidden.tex", "a");
    desk.rjtex(&["-fmt=ptex", "-cnf-line=file_line_error_style=t", "doc"]).fails();
    assert!(desk.text("doc.log").contains("doc.tex:1: Undefined control sequence"));
    let desk = desk.setting("openin_any", "p");
    desk.rjtex(&["-fmt=ptex", "-texlive=2025", "doc"]).fails().says("I can't find file");
    desk.rjtex(&["-fmt=ptex", "-texlive=2026", "doc"]).fails().says("Undefined control sequence");
}

#[test]
fn latexmkrc_gives_the_paper_and_the_folder_and_its_other_settings_are_told() {
    let desk = Desk::with(PLAIN);
    let settings = "$latex = 'uptex %O %S'; $dvipdf = 'dvipdfmx -p a5 %O -o %D %S'; $out_dir = 'build';";
    desk.write("latexmkrc", settings);
    desk.rjtex(&["-fmt=uptex", "doc"]).succeeds().never_says("latexmkrc");
    assert!(desk.tool("pdfinfo", &["build/doc.pdf"]).contains("419.5"));

    desk.write(
        "latexmkrc",
        format!("{settings} $out_dir = '../up'; $pre_tex_code = 'x'; add_cus_dep('svg', 'pdf', 0, 'draw');"),
    );
    desk.rjtex(&["-fmt=uptex", "doc"]).succeeds().says("`../up'").says("$pre_tex_code").says("the rule for .svg files");
}

/// LaTeX Workshop parses nothing until it sees one of these lines.
#[test]
fn an_editor_gets_the_log_with_its_closing_line() {
    let desk = Desk::with("\\hbox to 1pt{wide}\\bye");
    let printed = desk.rjtex(&["-file-line-error", "doc"]).succeeds().stdout;
    assert!(
        printed.contains("\nOverfull \\hbox") && printed.contains("\nOutput written on doc.pdf (1 page"),
        "{printed}"
    );
    desk.write("doc.tex", "a\n\\wrong\\bye");
    let printed = desk.rjtex(&["-file-line-error", "doc"]).fails().stdout;
    assert!(printed.contains("doc.tex:2: Undefined control sequence."), "{printed}");
    assert!(printed.contains("Fatal error occurred, no output PDF file produced!"), "{printed}");
    desk.rjtex(&["doc"]).fails().never_says("Fatal");
}

#[test]
#[ignore = "needs TeX Live"]
fn only_the_trees_restricted_programs_run_and_with_no_shell() {
    let source = r"\immediate\write18{touch made; touch other}\immediate\write18{mkdir folder}a\bye";
    let desk = Desk::with(source).using_tree().setting("shell_escape_commands", "touch");
    for forbidding in ["--untrusted", "-no-shell-escape"] {
        desk.rjtex(&["-fmt=uptex", forbidding, "doc"]).succeeds();
        assert_eq!(desk.list("."), ["doc.log", "doc.pdf", "doc.tex"]);
    }
    desk.rjtex(&["-fmt=uptex", "doc"]).succeeds();
    assert_eq!(desk.list("."), ["doc.log", "doc.pdf", "doc.tex", "made;", "other", "touch"]);
}
