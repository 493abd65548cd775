//! Text that is off the paper or over its neighbour.

use super::{batch, made, office};

#[test]
fn a_misprint_is_a_warning_and_under_strict_a_failure() {
    let data = format!("id,v\n1,12\n2,{}\n", "1234567890".repeat(15));
    for (template, fault) in [
        (r"\input rjtex-report \hbox{\VAR{v}}\bye", "off the paper"),
        ("%&uptex\n\\special{papersize=100mm,100mm}\\nopagenumbers\\hbox{\\VAR{v[:50]}}\\bye", "off the paper"),
        (r"\input rjtex-report \table{l15mm, l*}\row{\VAR{v[:12]}}\endtable\bye", "over its neighbour"),
        (r"\nopagenumbers\hbox{\rlap{\VAR{v[:4]}}\kern14.8pt\vrule height9pt}\bye", "over its neighbour"),
        (r"\hbox{\hbox to2cm{\VAR{v[:20]}\hss}Neighbour}\bye", "over its neighbour"),
    ] {
        let desk = office(template, &data);
        batch(&desk, &["--strict"]).fails().says(&format!("row 3 (2): Text runs {fault} on page 1"));
        assert_eq!(made(&desk, "out"), ["1.pdf"]);
        batch(&desk, &[]).succeeds().says(&format!("warning: row 3: Text runs {fault}"));
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn what_overlaps_by_design_is_no_misprint() {
    let body = r"\usepackage{amsmath,graphicx,tikz,okumacro}\begin{document}
        「（\VAR{v}）」、。\ruby{漢字}{かんじ} \'e\^a $\hat{abc}_i^{jk}\sum_{n=1}^{10}\pmb{xyz}$ \LaTeX\ \textcircled{a}\MARU{印}
        \rotatebox{90}{turned text}\rotatebox{90}{turned again}\resizebox{1cm}{!}{a long line that is made narrow}next
        \tikz{\node at (0,0) {first node}; \node at (0,1) {second node};}
        \begin{tabular}{|l|r|}\hline 品目 & 1,200\\\hline\multicolumn{2}{|c|}{across both columns}\\\hline\end{tabular}
        \end{document}";
    for class in ["[uplatex,dvipdfmx]{jsarticle}", "[uplatex,dvipdfmx]{utarticle}", "{ltjsarticle}"] {
        let body = if class.contains("ltj") {
            body.replace("okumacro", "luatexja-ruby").replace(r"\MARU", "")
        } else {
            body.into()
        };
        batch(&office(&format!("\\documentclass{class}\n{body}"), "id,v\n1,見本\n").using_tree(), &["--strict"])
            .succeeds();
    }
}
