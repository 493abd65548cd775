//! `--resume` makes exactly what has changed.

use super::{batch, numbered, office};

#[test]
fn a_file_never_keeps_another_records_contents() {
    let desk = office(r"\nopagenumbers\VAR{k}:\VAR{v}\bye", "k,v\na,1\nb,2\n");
    let resume = || desk.subcommand("batch", &["doc", "data", "--out=out", "--resume"]);
    resume().succeeds();
    desk.write("data", "k,v\nnew,0\na,1\nb,2\n");
    resume().succeeds().says("3 written");
    assert_eq!(desk.pdf_lines("out/3.pdf"), ["a:1"]);
    desk.write("data", "k,v\nnew,0\n");
    resume().succeeds().says("0 written, 1 already there").says("no longer belong: out");
}

#[test]
fn a_change_of_row_template_option_or_input_remakes_what_it_touches() {
    let template = "\\nopagenumbers\\input common\n\\VAR{(店|lookup('id', id)).name}\\VAR{name}\n\
        \\openin1=own\\VAR{id} \\ifeof1 \\else\\input own\\VAR{id} \\fi\\bye";
    let desk = office(template, numbered(4));
    desk.write("common.tex", "A");
    desk.write("own1.tex", "B");
    desk.write("shops.csv", numbered(4));
    let resume = |count: usize, options: &[&str]| {
        let run = batch(&desk, &[&["--resume", "--lookup=店=shops.csv"], options].concat());
        run.succeeds().says(&format!(": {count} written"));
    };
    resume(4, &[]);
    for (file, text, count) in [
        ("common.tex", "A".into(), 0),
        ("data", numbered(4).replace("name\n", "name\n\n").replace("名前2", "改名"), 1),
        ("shops.csv", numbered(5).replace("名前3", "改名"), 1),
        ("own1.tex", "C".into(), 1),
        ("own4.tex", "new".into(), 1),
        ("common.tex", "D".into(), 4),
        ("doc.tex", format!("\\relax{template}"), 4),
    ] {
        desk.write(file, text);
        resume(count, &[]);
    }
    std::fs::remove_file(desk.path("out/2.pdf")).unwrap();
    resume(1, &[]);
    resume(4, &["--strict"]);
}

#[test]
fn a_merged_file_is_made_of_the_pages_that_still_hold() {
    let template = r"\input rjtex-report \image{1cm}{logo.png}\VAR{name}\bye";
    let desk = office(template, numbered(5)).setting("SOURCE_DATE_EPOCH", 1_000_000_000);
    desk.write("logo.png", include_bytes!("../../../../../examples/batch/logo.png"));
    let merge = |options: &[&str]| desk.subcommand("batch", &[&["doc", "data", "--merge=all.pdf"], options].concat());
    merge(&[]).succeeds();
    desk.write("data", numbered(6).replace("名前2", "改名"));
    merge(&["--resume"]).succeeds().says("2 written, 4 already there; 6 pages");
    let resumed = desk.read("all.pdf");
    merge(&["--no-snapshot"]).succeeds();
    assert!(resumed == desk.read("all.pdf"));
}

#[test]
fn a_ledger_of_the_first_version_is_understood() {
    let desk = office(r"\input part \VAR{name}\bye", numbered(2));
    desk.write("part.tex", "A");
    batch(&desk, &[]).succeeds();
    // A digest also stands for the version of rjtex, so the sample is given today's.
    let ledger = desk.text("out/.rjtex-batch");
    let (_, digest) = ledger.split_once(r#""1.pdf","template":"doc.tex","digest":""#).unwrap();
    ["1", "2", "3"].iter().for_each(|id| desk.write(&format!("out/{id}.pdf"), "earlier"));
    desk.write(
        "out/.rjtex-batch",
        include_str!("files/ledger-1.jsonl").replace("0123456789abcdef0123456789abcdef", &digest[..32]),
    );
    batch(&desk, &["--resume"]).succeeds().says("1 written, 1 already there").says("3.pdf");
    assert_eq!(desk.text("out/1.pdf"), "earlier");
    desk.write("out/.rjtex-batch", "{\"version\":2}\n");
    batch(&desk, &["--resume"]).fails().says("from a later rjtex");
}

#[test]
#[ignore = "needs TeX Live"]
fn what_a_cached_preamble_and_the_writer_read_counts_too() {
    let template = r"\documentclass[uplatex,dvipdfmx]{jsarticle}\usepackage{own}
        \begin{document}
        \company\VAR{name}\ifnum\VAR{id}=2 \special{pdf:image width 1cm (seal.pdf)}\fi
        \end{document}";
    let desk = office(template, numbered(3)).using_tree();
    let seal = |text: &str| {
        desk.write("seal.tex", format!(r"{text}\bye"));
        desk.rjtex(&["seal"]).succeeds();
    };
    seal("old");
    desk.write("own.sty", r"\def\company{old}");
    for _ in 0..2 {
        batch(&desk, &[]).succeeds();
    }
    seal("new");
    batch(&desk, &["--resume"]).succeeds().says(": 1 written");
    desk.write("own.sty", r"\def\company{newer}");
    batch(&desk, &["--resume"]).succeeds().says(": 3 written");
}
