//! A job done in parts: after a kill, or on several machines.

use std::time::{Duration, Instant};

use super::{batch, made, numbered, office};

const TEMPLATE: &str = "\\nopagenumbers\n\\VAR{name}\\bye";

#[test]
fn resuming_after_a_kill_makes_only_what_is_missing() {
    // The fourth record waits for a file that is not there yet.
    let template = "\\nopagenumbers\n\\VAR{name}\\ifnum\\VAR{id}=4 \\loop\\openin1=go \\ifeof1 \\repeat\\fi\\bye";
    let desk = office(template, numbered(6));
    let mut job = desk.start(&["batch", "--no-texmf", "doc", "data", "--out=out", "--name={id}", "--jobs=1"]);
    let deadline = Instant::now() + Duration::from_secs(120);
    while !desk.path("out/3.pdf").exists() {
        assert!(Instant::now() < deadline);
        std::thread::sleep(Duration::from_millis(10));
    }
    job.kill();
    assert_eq!(made(&desk, "out"), ["1.pdf", "2.pdf", "3.pdf"]);
    desk.assert_sound("out/3.pdf");

    desk.write("go.tex", "");
    desk.write("out/1.pdf", "left alone");
    batch(&desk, &["--resume"]).succeeds().says("3 written, 3 already there");
    assert_eq!(desk.text("out/1.pdf"), "left alone");
    assert_eq!(desk.pdf_lines("out/6.pdf"), ["名前6"]);
}

#[test]
fn a_shard_takes_every_nth_record() {
    let desk = office(TEMPLATE, numbered(7));
    batch(&desk, &["--shard", "2/3"]).succeeds();
    assert_eq!(made(&desk, "out"), ["2.pdf", "5.pdf"]);
    for wrong in ["0/3", "4/3", "3"] {
        batch(&desk, &["--shard", wrong]).exits_with(2);
    }
}

#[test]
#[ignore = "needs GNU parallel"]
fn shards_under_gnu_parallel_make_each_file_once() {
    let desk = office(TEMPLATE, numbered(20));
    let home = desk.path("");
    let desk = desk.setting("PARALLEL_HOME", home.display()).setting("SOURCE_DATE_EPOCH", 1_000_000_000);
    let command =
        ["-q", env!("CARGO_BIN_EXE_rjtex"), "batch", "--no-texmf", "doc", "data", "--out=parts", "--name={id}"];
    let summaries = desk.tool("parallel", &[&command[..], &["--shard={}/3", ":::", "1", "2", "3"]].concat());
    let mut counts = Vec::from_iter(summaries.lines().map(|line| &line[..1]));
    counts.sort_unstable();
    assert_eq!(counts, ["6", "7", "7"]);
    batch(&desk, &[]).succeeds();
    assert_eq!(made(&desk, "parts"), made(&desk, "out"));
    assert!(
        made(&desk, "out").iter().all(|name| desk.read(&format!("parts/{name}")) == desk.read(&format!("out/{name}")))
    );
}

#[test]
fn records_are_selected_by_rows_and_conditions() {
    let desk = office(TEMPLATE, numbered(12));
    batch(&desk, &["--rows", "2,5-6,11-", "--where", "id > 4 and name != '名前11'"]).succeeds().never_says("warning");
    assert_eq!(made(&desk, "out"), ["10.pdf", "12.pdf", "5.pdf"]);
    batch(&desk, &["--where", "nam == 1"]).fails().says("--where").says("did you mean `name'?");
    batch(&desk, &["--where", "id > 99"]).fails().says("leave no record");
    batch(&desk, &["--rows", "5-2"]).exits_with(2);

    batch(&desk, &["--rows", "8-", "--preview"]).succeeds().says("1 record");
    assert_eq!(desk.pdf_lines("preview.pdf"), ["名前7"]);
    assert_eq!(made(&desk, "out").len(), 3);

    desk.write("doc.tex", r"\nopagenumbers\VAR{rows|map(attribute='id')|join('+')}\bye");
    desk.subcommand("batch", &["doc", "data", "--merge=all.pdf", "--group-size=4", "--where=id % 2 == 0"]).succeeds();
    assert_eq!(desk.pdf_lines("all.pdf"), ["2+4+6+8", "10+12"]);
}
