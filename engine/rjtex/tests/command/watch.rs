//! `rjtex watch`.

use crate::desk::Desk;

#[test]
fn any_file_that_was_read_or_missed_starts_a_build() {
    let desk = Desk::with(r"\nopagenumbers\input part \bye");
    desk.write("part.tex", "一");
    let mut watch = desk.start(&["watch", "--no-texmf", "doc"]);
    watch.wait_for("doc.pdf (luatex): 1 page");

    // As an editor saves: under another name first.
    desk.write("part.new", r"二\input later ");
    std::fs::rename(desk.path("part.new"), desk.path("part.tex")).unwrap();
    watch.wait_for("part.tex:1: I can't find file `later'");
    assert_eq!(desk.pdf_lines("doc.pdf"), ["一"]);
    desk.write("later.tex", "三");
    watch.wait_for("doc.pdf");
    assert_eq!(desk.pdf_lines("doc.pdf"), ["二三"]);

    desk.write("doc.tex", "% !TEX program = troff\n");
    watch.wait_for("troff");
    desk.write("doc.tex", "% !TEX program = uptex\n四\\bye");
    watch.wait_for("doc.pdf (uptex)");
}

#[test]
#[cfg(unix)]
fn a_file_that_a_command_rewrites_does_not_keep_it_building() {
    let source = r"%&tex
        \immediate\write18{printf x >> made.tex}\nopagenumbers\input made ";
    let desk = Desk::with(format!(r"{source}\bye"));
    let mut watch = desk.start(&["watch", "--no-texmf", "-shell-escape", "doc"]);
    watch.wait_for("1 page");
    watch.wait_for("1 page");
    std::thread::sleep(std::time::Duration::from_millis(500));
    desk.write("doc.tex", format!(r"{source}\vfill\eject Two\bye"));
    watch.wait_for("2 pages");
    assert_eq!(desk.pdf_lines("doc.pdf"), ["xxx", "Two"]);
}

#[test]
fn a_missing_document_is_not_waited_for() {
    Desk::with("").subcommand("watch", &["absent"]).fails().says("absent");
}

#[test]
#[ignore = "needs TeX Live"]
#[cfg(unix)]
fn the_preamble_runs_again_only_when_it_has_changed() {
    let source = |setting: &str, body: &str| {
        format!(
            "\\documentclass[uplatex]{{jsarticle}}\\usepackage{{mine}}\\pagestyle{{empty}}{setting}\n\
             \\immediate\\write18{{printf x >> runs}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
        )
    };
    let desk = Desk::with(source("", r"\mine")).using_tree();
    desk.write("mine.sty", r"\def\mine{甲}");
    let mut watch = desk.start(&["watch", "-shell-escape", "doc"]);
    let mut expect = |text: &str, runs: usize| {
        watch.wait_for("doc.pdf");
        assert_eq!((desk.pdf_lines("doc.pdf").concat(), desk.read("runs").len()), (text.into(), runs));
    };
    expect("甲", 1);
    desk.write("doc.tex", source("", r"\mine\ref{s}\section{乙}\label{s}"));
    expect("甲11乙", 1);
    desk.write("mine.sty", r"\def\mine{丙}");
    expect("丙11乙", 2);
    desk.write("doc.tex", source(r"\def\mine{丁}", r"\mine"));
    expect("丁", 3);
}
