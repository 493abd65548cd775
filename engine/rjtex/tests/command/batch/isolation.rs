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

/// A copy that rewinds must be like new after a record that is large, loads a font, or fails, and so must its successor.
#[test]
fn a_record_is_the_same_whatever_came_before() {
    let template = r"\input rjtex-report \directlua{kept = {}}\newcount\n
        \VAR{id}: \the\n, \directlua{tex.print(rawlen(kept))}, \meaning\made
        \loop\ifnum\n<\VAR{names} \advance\n1 \expandafter\gdef\csname name\the\n\endcsname{x}\repeat \gdef\made{\VAR{id}}
        \directlua{for i = 1, \VAR{strings} do kept[i] = string.rep('x', 1000) .. i end}\VAR{code|safe}\bye";
    let mut random = fastrand::Rng::with_seed(1);
    let codes = ["", "", r"\gothic 漢字", r"\font\f=cmtt10 at 7pt\f a", r"$\sqrt2$\newpage b", r"\wrong"];
    let data = (1..=70).fold("id,names,strings,code\n".to_owned(), |data, id| {
        let strings = if id == 12 { 40_000 } else { random.usize(..3000) };
        format!("{data}{id},{},{strings},{}\n", random.usize(..3000), codes[random.usize(..codes.len())])
    });
    let [with, without] = [&[][..], &["--no-snapshot"]].map(|option| {
        let desk = office(template, &data).setting("SOURCE_DATE_EPOCH", 1_000_000_000);
        batch(&desk, &[&["--jobs", "1"], option].concat()).fails().says("Undefined control sequence");
        Vec::from_iter(made(&desk, "out").into_iter().map(|name| (desk.read(&format!("out/{name}")), name)))
    });
    assert!(with.len() > 50 && with == without);
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
fn one_copy_serves_many_records() {
    let template = r"\nopagenumbers\openin1=/proc/self/stat \VAR{id[:0]}\read1 to\line \def\first#1 #2\end{#1}\expandafter\first\line\end \bye";
    let desk = office(&format!("\\relax\n{template}"), numbered(4));
    batch(&desk, &["--jobs", "1"]).succeeds();
    let is_unlimited = desk.tool("sh", &["-c", "ulimit -f"]).trim() == "unlimited";
    let can_rewind = is_unlimited && std::path::Path::new("/proc/self/pagemap").exists();
    assert_eq!(desk.pdf_lines("out/2.pdf") == desk.pdf_lines("out/4.pdf"), can_rewind);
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
