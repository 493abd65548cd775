//! What the terminal shows of an error.

use crate::desk::Desk;

#[test]
fn the_caret_is_under_the_fault_after_wide_and_narrow_characters() {
    for format in ["luatex", "uptex", "ptex"] {
        let desk = Desk::with("\n吾輩は「A猫」\\neko である\\bye");
        let picture = "2 | 吾輩は「A猫」\\neko である\\bye\n  |              ^^^^^\n";
        desk.rjtex(&["--fmt", format, "doc"]).fails().says(picture).says(&format!("({format})"));
    }
    Desk::with("é\\neko\\bye").rjtex(&["--fmt=ptex", "doc"]).fails().says("1 | é\\neko\\bye\n  |  ^^^^^\n");
}

#[test]
fn plain_documents_get_hints() {
    for (source, hint) in [
        (r"\centerlien{題}", r"did you mean \centerline?"),
        (r"\def\a{\vskipp}\a", r"did you mean \vskip?"),
        (r"\TeXは", r"put a space or {} after \TeX"),
        ("本文\n￥bye", "the yen sign `￥'"),
        ("\\centerline{題｝\n\n本文\\bye", "line 1 has the full-width brace `｝'"),
        ("\\hskip　1cm", "a full-width space"),
        ("a_b\\bye", r"type \_"),
        (r"\input dok", "did you mean `doc'?"),
        ("%&luatex\n\\hskip1zw", r"as \zw"),
        ("%&uptex\n\\ltjsetparameter{}", "try --fmt luatex"),
    ] {
        Desk::with(source).rjtex(&["doc"]).fails().says(hint);
    }
}

#[test]
fn innocent_wide_characters_are_not_blamed() {
    Desk::with("　￥100の｛品｝は\\qqqqqq\\bye").rjtex(&["doc"]).fails().never_says("hint");
}

#[test]
#[ignore = "needs TeX Live"]
fn latex_documents_get_hints() {
    for (preamble, body, texts) in [
        (
            "\\usepackage{amsmath,grapicx}\n",
            "",
            ["2 | \\usepackage{amsmath,grapicx}\n  |                     ^^^^^^^\n", "`graphicx'?"],
        ),
        (r"\usepackage{qqqqqq}", "", ["File `qqqqqq.sty' not found", "tlmgr"]),
        (r"\usepackage{fontspec}", "", ["try --fmt lualatex", "doc.tex:2 loads this file"]),
        ("　", "", [r"Missing \begin{document}", "a full-width space"]),
        ("", r"\section{図\includegraphics{a}}", [r"needs \usepackage{graphicx}", "  |            ^^^^^^^^^^^^^^^^\n"]),
        ("", r"\begin{itemise}", [r"did you mean \begin{itemize}?", "doc.tex:4"]),
        ("", r"\begin{align}", [r"needs \usepackage{amsmath}", "Environment align undefined"]),
        ("", "\\textbf{太字\n\n本文", ["this brace is never closed", "doc.tex:4:8"]),
        ("", "\\section{節\n本文", ["this brace is never closed", "doc.tex:4:9"]),
        (r"\usepackage[dvipdfmx]{graphicx}", r"\includegraphics{dok.png}", ["File `dok.png' not found", "doc.tex:4"]),
        (r"\PackageError{own}{\MessageBreak its text}{}", "", ["Package own Error: its text (uplatex)", "doc.tex:2"]),
        ("", r"\begin｛center｝", ["full-width brace `｛'", "doc.tex:4"]),
    ] {
        let source = format!(
            "\\documentclass[uplatex]{{jsarticle}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}"
        );
        Desk::with(source).using_tree().rjtex(&["doc"]).fails().says(texts[0]).says(texts[1]).never_says("<return>");
    }
    let desk = Desk::with(r"\documentclass{ltjsarticle}").using_tree();
    desk.rjtex(&["--fmt=uplatex", "doc"]).fails().says("for lualatex, not uplatex");
}

#[test]
#[ignore = "needs TeX Live"]
fn lualatex_documents_get_hints_and_warnings() {
    let desk = |preamble: &str, body: &str| {
        Desk::with(format!(
            "\\documentclass{{ltjsarticle}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}"
        ))
        .using_tree()
    };
    desk("", r"\hspace{1zw}").rjtex(&["doc"]).fails().says(r"\zw");
    let misspelt = desk(r"\usepackage{luatexja-fontspec}\setmainjfont{IPAexMinchou}", "猫");
    misspelt.rjtex(&["doc"]).fails().says("doc.tex:2").says("did you mean `IPAexMincho'?");
    desk("", r"a\label{twice}b\label{twice}").rjtex(&["doc"]).succeeds().says("twice");
}

#[test]
fn the_terminal_speaks_japanese_where_the_locale_does_and_the_log_does_not() {
    let desk = Desk::with(r"\centerlien{題}\bye").setting("LC_ALL", "ja_JP.UTF-8");
    let run = desk.rjtex(&["doc"]).fails().says("定義されていない命令があります").says("Undefined control sequence");
    run.says(r"\centerline").never_says("did you mean");
    assert!(!desk.text("doc.log").contains("定義"));
}
