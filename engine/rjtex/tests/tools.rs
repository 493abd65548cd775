//! `rjtex compare` and `rjtex jfm`, as a user runs them.

#![allow(clippy::disallowed_methods, reason = "it is no part of a job")]

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn names_in(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.0.path().join(folder)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Checks the exit status, and returns all that was printed.
    #[track_caller]
    fn rjtex(&self, arguments: &str, status: i32) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rjtex"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        let output = command.env("RJTEX_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("tools")).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {printed}");
        printed
    }
}

#[track_caller]
fn assert_has(printed: &str, parts: &[&str]) {
    let printed = printed.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(parts.iter().all(|part| printed.contains(part)), "{printed}");
}

#[test]
fn two_files_are_the_same_different_or_unreadable() {
    let folder = Folder::with(&[("compare.tex", r"ab\bye"), ("moved.tex", r"a\kern1pt b\bye")]);
    for kind in ["dvi", "pdf"] {
        for name in ["compare.tex", "moved"] {
            folder.rjtex(&format!("{name} --no-texmf --fmt tex --output-format {kind}"), 0);
        }
        assert_has(&folder.rjtex(&format!("compare moved.{kind} moved.{kind}"), 0), &["identical: 1 page."]);
        let both = format!("compare compare.{kind} moved.{kind}");
        assert_has(&folder.rjtex(&both, 1), &[r#"page 1: "b" in"#, "moved 0.99", "1 difference"]);
        assert_has(&folder.rjtex(&format!("{both} --tolerance 1.1pt"), 0), &["the same within 1.09589 bp"]);
        let json: serde_json::Value =
            serde_json::from_str(&folder.rjtex(&format!("{both} --json --overlay o.pdf"), 1)).unwrap();
        assert_eq!([&json["differences"][0]["change"], &json["differences"][0]["b"]["text"]], ["moved", "b"]);
        folder.rjtex("compare o.pdf o.pdf", 0);
    }
    for (arguments, cause) in [
        ("moved.dvi moved.pdf", "only two of one kind"),
        ("moved.dvi moved.tex", "moved.tex: it is neither"),
        ("moved.dvi absent.dvi", "absent.dvi: "),
        ("moved.dvi", "name two"),
        ("moved.dvi moved.dvi --tolerance=-1", "give a length"),
        ("moved.pdf compare.pdf --overlay ./moved.pdf", "would replace"),
        ("moved.dvi moved.dvi --keep here", "--against"),
        ("--against xelatex .", "the engines are"),
        ("--against absent/uplatex .", "uplatex cannot be run"),
    ] {
        assert_has(&folder.rjtex(&format!("compare {arguments}"), 2), &[cause]);
    }
    assert_has(&folder.rjtex("--help", 0), &["compare Find", "jfm Print"]);
}

#[test]
fn stored_references_stand_in_for_an_engine() {
    let folder = Folder::with(&[("docs/part.tex", "text"), ("docs/a/same.tex", r"\input ../part \the\year\bye")]);
    folder.write("same.tex", r"text 2025\bye");
    folder.rjtex("--fmt tex --output-format dvi --output-directory stored/a same", 0);
    let check = "compare --against absent/tex --references stored docs";
    assert_has(&folder.rjtex(check, 0), &["same.tex same 1 -", "1 document: 1 same."]);

    folder.write("docs/part.tex", "next");
    assert_has(&folder.rjtex(&format!("{check} --keep kept"), 1), &[r#"became "n""#, "1 different."]);
    assert_eq!(folder.names_in("kept/a"), ["same.overlay.pdf", "same.rjtex.dvi", "same.rjtex.log", "same.tex.dvi"]);
    folder.write("docs/part.tex", r"\wrong");
    assert_has(&folder.rjtex(check, 1), &["rjtex: Undefined control sequence", "1 failed."]);
    folder.write("docs/part.tex", r"\def\a{\a}\a");
    assert_has(&folder.rjtex(&format!("{check} --timeout 1"), 1), &["rjtex was stopped after 1 s"]);
    folder.write("docs/part.tex", "text");
    folder.write("docs/new.tex", r"new\bye");
    assert_has(&folder.rjtex(&format!("{check} -j1"), 2), &["new.dvi: ", "2 documents: 1 same, 1 unchecked."]);
    assert_eq!([folder.names_in("docs"), folder.names_in("docs/a")].concat(), ["a", "new.tex", "part.tex", "same.tex"]);
}

#[test]
fn documents_can_be_left_out_and_the_outcomes_written_for_ci() {
    let folder =
        Folder::with(&[("docs/one.tex", r"one\bye"), ("docs/two.tex", r"two\bye"), ("docs/old/a.tex", r"a\bye")]);
    for name in ["one", "two"] {
        folder.rjtex(&format!("--fmt tex --output-format dvi --output-directory stored --jobname {name} docs/one"), 0);
    }
    let check = "compare --against absent/tex --references stored docs --exclude old --junit out.xml";
    assert_has(&folder.rjtex(check, 1), &["2 documents", "1 different."]);
    let xml = fs::read_to_string(folder.0.path().join("out.xml")).unwrap();
    assert_has(&xml, &[r#"tests="2""#, r#"failures="1""#, "two.tex", "<failure"]);
    assert_has(&folder.rjtex(&format!("{check} --exclude t*.tex"), 0), &["1 document:"]);
}

#[test]
#[ignore = "needs TeX Live"]
fn a_class_is_tested_from_where_it_lies_and_through_a_shared_preamble() {
    let folder = Folder::with(&[
        ("source/own.cls", r"\LoadClass{article}"),
        ("tests/start.tex", r"\documentclass{own}"),
        ("tests/one.tex", r"\input{start}\begin{document}one\end{document}"),
    ]);
    let mut command = Command::new(env!("CARGO_BIN_EXE_rjtex"));
    command.args(["compare", "--against", "uplatex", "tests"]).current_dir(&folder.0).env("TEXINPUTS", "source//:");
    let output = command.env("RJTEX_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("tools")).output().unwrap();
    assert_has(&String::from_utf8_lossy(&output.stdout), &["one.tex identical", "1 document:"]);
}

#[test]
#[cfg(unix)]
fn rjtex_follows_the_year_of_the_engine_and_of_its_stored_results() {
    use std::os::unix::fs::PermissionsExt;

    // The engine's page differs from rjtex's, so that rjtex's log is kept.
    let folder = Folder::with(&[("docs/doc.tex", r"one\bye"), ("other.tex", r"two\bye")]);
    folder.rjtex("--fmt tex --output-format dvi other", 0);
    let root = folder.0.path();
    for (named, imitated) in [(2019, 2022), (2024, 2024), (2026, 2026)] {
        let answer = format!("echo 'TeX 3.141592653 (TeX Live {named}/Debian)'");
        let copy = format!("cp '{}/other.dvi' doc.dvi", root.display());
        folder.write("bin/tex", &format!("#!/bin/sh\nif [ \"$1\" = --version ]; then {answer}; else {copy}; fi\n"));
        fs::set_permissions(root.join("bin/tex"), fs::Permissions::from_mode(0o755)).unwrap();
        for source in ["bin/tex --save-references", "absent/tex --references"] {
            folder.rjtex(&format!("compare docs --keep kept --against {source} stored"), 1);
            assert_has(
                &fs::read_to_string(root.join("kept/doc.rjtex.log")).unwrap(),
                &[&format!("as TeX Live {imitated})")],
            );
            fs::remove_dir_all(root.join("kept")).unwrap();
        }
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn engines_run_with_the_same_date_and_passes_in_a_clean_folder() {
    // Each pass sets one more mark than the last.
    let counting = r"\openin0=count \ifeof0 \def\all{}\else \read0 to\all \fi \closein0
        \all\the\year\the\month\the\day\the\time \immediate\openout0=count \immediate\write0{x\all}\bye";
    let folder = Folder::with(&[("docs/-a b.tex", counting), ("docs/c.tex", counting)]);
    for engine in ["tex", "ptex", "uptex"] {
        let check = format!("compare --against {engine} docs --passes 2 -j1");
        assert_has(&folder.rjtex(&format!("{check} --save-references stored"), 0), &["2 identical."]);
        assert_has(&folder.rjtex(&format!("{check} --references stored"), 0), &["2 identical."]);
    }
    assert_has(&folder.rjtex("compare --against uptex docs --references stored", 1), &["2 different."]);
    assert_eq!(folder.names_in("docs"), ["-a b.tex", "c.tex"]);
}

#[test]
#[ignore = "needs TeX Live"]
fn pdf_files_of_dvipdfmx_are_read_down_to_the_form_of_a_kanji() {
    let document = |cid: u32| {
        format!(
            r"\jfont\cids=otf-cjmr-h office $\sqrt x$ 漢字、{{\cids\kchar{cid}}}\hbox{{\tate 「縦」ー。\vrule}}\bye"
        )
    };
    let folder = Folder::with(&[("doc.tex", &document(1481))]);
    let check = "compare --against uptex doc.tex --output-format pdf";
    assert_has(&folder.rjtex(&format!("{check} --save-references stored"), 0), &["1 same."]);
    folder.write("doc.tex", &document(7652));
    assert_has(&folder.rjtex(&format!("{check} --references stored"), 1), &["葛", "1 difference beyond 0.8 bp"]);
}

#[test]
fn a_binary_jfm_is_printed_and_converted() {
    let folder = Folder::with(&[("bad.lua", "luatexja.jfont.define_jfm {"), ("bad.tfm", "short")]);
    let rows = ["1 0.481108 0.777588 0.138855 0 right ‘“〈《「『【〔（［｛", "2 0 1 5 glue 0.481108 minus 0.481108"];
    assert_has(&folder.rjtex("jfm --no-texmf jis", 0), &rows);
    for name in ["jis", "min10", "upjisr-v"] {
        folder.rjtex(&format!("jfm --no-texmf {name} -o jfm-converted.lua"), 0);
        let [binary, lua] = [name, "converted"].map(|name| folder.rjtex(&format!("jfm --no-texmf {name}"), 0));
        assert_eq!(binary.split_once(": ").unwrap().1, lua.split_once(": ").unwrap().1);
    }
    for (name, cause) in
        [("bad.lua", "bad.lua"), ("bad.tfm", "damaged"), ("cmr10", "not a JFM"), ("absent", "not found")]
    {
        assert_has(&folder.rjtex(&format!("jfm {name}"), 2), &[cause]);
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn luatex_ja_sets_a_converted_jfm_as_rjtex_does() {
    let document = r"\input luatexja.sty \jfont\a=file:HaranoAjiMincho-Regular.otf:jfm=converted
        \jfont\b=psft:Ryumin-Light:jfm=converted \def\text{「日本語」の、ちょっと（長い）文・章。}
        \a\text office \b\text\hrule\bye";
    let folder = Folder::with(&[("doc.tex", document)]);
    folder.rjtex("jfm min10 -o jfm-converted.lua", 0);
    assert_has(&folder.rjtex("compare --against luatex doc.tex", 0), &["1 same."]);
}
