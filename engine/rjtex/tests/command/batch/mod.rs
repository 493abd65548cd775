//! `rjtex batch`.

mod amounts;
mod codes;
mod data;
mod failures;
mod isolation;
mod merging;
mod proof;
mod report;
mod resuming;
mod splitting;
mod values;
mod workbooks;

use crate::desk::{Desk, Run};

/// A desk with the template `doc.tex` and the records `data`.
fn office(template: &str, data: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::with(template);
    desk.write("data", data);
    desk
}

/// Into the folder `out`, with each file named after the column `id`.
fn batch(desk: &Desk, arguments: &[&str]) -> Run {
    desk.subcommand("batch", &[&["doc.tex", "data", "--out", "out", "--name", "{id}"], arguments].concat())
}

/// The files of a folder, without the hidden one that says what they were made from.
fn made(desk: &Desk, folder: &str) -> Vec<String> {
    desk.list(folder).into_iter().filter(|name| name != ".rjtex-batch").collect()
}

/// The last line of the TeX source for each record, or why it has none.
fn filled(template: &str, data: &str) -> Vec<String> {
    let template = rjtex::batch::Template::new("doc.tex", template).unwrap();
    let records = rjtex::batch::Records::from_bytes("data", data.as_bytes(), &Default::default()).unwrap();
    let line = |source: String| source.lines().last().unwrap().to_owned();
    records
        .to_vec()
        .into_iter()
        .map(|record| template.fill(record).map_or_else(|failure| failure.error.message, line))
        .collect()
}

/// Records with the ids from 1 to `last`.
fn numbered(last: usize) -> String {
    (1..=last).fold("id,name\n".into(), |text, id| format!("{text}{id},名前{id}\n"))
}

#[test]
fn each_record_gets_a_file() {
    let desk = office(r"\VAR{宛先}様\bye", "id,宛先\nA-1,山田\nA-2,\"Smith, J.\"\n");
    batch(&desk, &[]).succeeds().says("2 records: 2 written; 2 pages");
    assert_eq!(made(&desk, "out"), ["A-1.pdf", "A-2.pdf"]);
    assert_eq!(desk.pdf_lines("out/A-2.pdf"), ["Smith,J.様", "1"]);
}

#[test]
fn a_group_of_rows_makes_one_document() {
    let template =
        r"\nopagenumbers \VAR{店}:\BLOCK{for row in rows}\VAR{row.品}/\BLOCK{endfor}\VAR{rows|total('額')}\bye";
    let desk = office(template, "店,品,額\n東,墨,0.1\n西,筆,5\n東,紙,0.2\n");
    desk.subcommand("batch", &["doc", "data", "--out", "out", "--group-by", "店"]).succeeds().says("2 records");
    assert_eq!(desk.pdf_lines("out/東.pdf"), ["東:墨/紙/0.3"]);
}

#[test]
fn a_merged_file_has_the_records_in_order_and_each_font_once() {
    let desk = office(r"\input rjtex-report \VAR{name}\bye", numbered(30));
    desk.subcommand("batch", &["doc", "data", "--merge", "all.pdf", "--jobs", "3"]).succeeds().says("30 pages in all");
    assert_eq!(desk.pdf_lines("all.pdf"), Vec::from_iter((1..=30).map(|id| format!("名前{id}"))));
    let fonts = desk.tool("pdffonts", &["all.pdf"]);
    assert!((1..=2).contains(&fonts.lines().skip(2).count()), "{fonts}");
    desk.assert_sound("all.pdf");
}

#[test]
fn a_value_cannot_lead_a_file_out_of_the_folder() {
    let desk = office(r"Text\bye", "id,n\n../up,1\n/root,2\n..,3\na\\b,4\nNUL,5\n");
    batch(&desk, &[]).succeeds();
    assert_eq!(made(&desk, "out"), ["_._up.pdf", "_NUL.pdf", "__.pdf", "_root.pdf", "a_b.pdf"]);
    assert_eq!(desk.list("."), ["data", "doc.tex", "out"]);
    desk.subcommand("batch", &["doc", "data", "--out", "out", "--name", "../{id}"]).exits_with(2);
}

#[test]
fn two_records_with_one_name_stop_everything() {
    let desk = office(r"Text\bye", "id,n\nA,1\nb,2\na,3\n");
    batch(&desk, &[]).fails().says("rows 2 and 4 both have the name");
    assert!(!desk.path("out").exists());
}
