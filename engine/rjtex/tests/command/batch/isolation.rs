//! A record in a batch gives the file that it gives on its own.

use super::{batch, made, numbered, office};
use crate::desk::Desk;

/// Returns the summary.
#[track_caller]
fn assert_same_as_alone(desk: Desk) -> String {
    let desk = desk.setting("SOURCE_DATE_EPOCH", 1_000_000_000).setting("FORCE_SOURCE_DATE", 1);
    let summary = batch(&desk, &["--keep", "--jobs", "1", "--json"]).succeeds().stdout;
    let names = made(&desk, "out");
    assert_eq!(names.len(), 3 * 3);
    for id in names.iter().filter_map(|name| name.strip_suffix(".pdf")) {
        let before = desk.list(".");
        desk.rjtex(&["--no-snapshot", "--jobname=doc", &format!("out/{id}.tex")]).succeeds();
        assert!(desk.read("doc.pdf") == desk.read(&format!("out/{id}.pdf")), "record {id}");
        for made in desk.list(".").iter().filter(|name| !before.contains(name)) {
            std::fs::remove_file(desk.path(made)).unwrap();
        }
    }
    summary
}

/// Each record changes all that it can, and shows what it found.
const UNTIDY: &str = r"\input rjtex-report \newcount\seen \directlua{seen = 0}
    The shared page.\newpage
    \VAR{name}: \the\seen, \directlua{tex.print(seen)}, \meaning\left, \openin1=note \ifeof1 no note\fi \closein1
    \global\advance\seen1 \directlua{seen = seen + 1}\gdef\left{\VAR{id}}
    \immediate\openout1=note \immediate\write1{\VAR{id}}\immediate\closeout1 \bye";

#[test]
fn nothing_leaks_from_one_record_to_the_next() {
    assert_same_as_alone(office(UNTIDY, numbered(3)));
}

#[test]
fn a_snapshot_changes_nothing() {
    let desk = office(UNTIDY, numbered(3)).setting("SOURCE_DATE_EPOCH", 1_000_000_000);
    let [with, without] = [&[][..], &["--no-snapshot"]].map(|option| {
        batch(&desk, option).succeeds();
        desk.read("out/3.pdf")
    });
    assert!(with == without);
}

#[test]
#[cfg(unix)]
fn the_shared_part_runs_once() {
    let desk = office(
        "\\edef\\born{\\directlua{tex.print(tostring(os.gettimeofday()))}}\\born\n\\par\\VAR{id}\\bye",
        numbered(4),
    );
    batch(&desk, &["--jobs", "2"]).succeeds();
    assert_eq!(desk.pdf_lines("out/1.pdf")[0], desk.pdf_lines("out/4.pdf")[0]);
}

#[test]
#[ignore = "needs TeX Live"]
fn latex_records_equal_runs_on_their_own_and_get_only_the_passes_they_need() {
    let rest = r"\usepackage{amsmath}
        \title{\VAR{name}}\author{見本}
        \begin{document}\maketitle
        \BLOCK{if id == '2'}第\ref{s}節\section{節}\label{s}\BLOCK{endif}
        \end{document}";
    for class in ["[uplatex,dvipdfmx]{jsarticle}", "{ltjsarticle}"] {
        let summary =
            assert_same_as_alone(office(&format!("\\documentclass{class}\n{rest}"), numbered(3)).using_tree());
        assert!(summary.contains(r#""passes":4"#), "{summary}");
    }
}
