//! Data files as people save them.

use encoding_rs::{EUC_JP, SHIFT_JIS};

use super::{batch, made, office};
use crate::desk::Desk;

const TEMPLATE: &str = r"\input rjtex-report \VAR{宛先}/\VAR{金額}\bye";
const CSV: &str = "id,宛先,金額\n1,髙橋表具①,\"1,200\"\n2,\"R&D \"\"Lab\"\"\",80\n";
const PAGES: [&str; 2] = ["髙橋表具①/1,200", "R&D\"Lab\"/80"];

fn merged(desk: &Desk) -> Vec<String> {
    desk.subcommand("batch", &["doc", "data", "--merge", "all.pdf"]).succeeds();
    desk.pdf_lines("all.pdf")
}

#[test]
fn every_way_to_save_a_table_gives_the_same_pages() {
    let tabs = "id\t宛先\t金額\r\n1\t髙橋表具①\t1,200\r\n2\t\"R&D \"\"Lab\"\"\"\t80\r\n";
    let [one, two] = [r#"{"id":1,"宛先":"髙橋表具①","金額":"1,200"}"#, r#"{"id":2,"宛先":"R&D \"Lab\"","金額":80}"#];
    let variants: [(&str, Vec<u8>); 12] = [
        ("plain", CSV.into()),
        ("CP932", SHIFT_JIS.encode(&CSV.replace('\n', "\r\n")).0.into()),
        ("EUC-JP", EUC_JP.encode(CSV).0.into()),
        ("marked", format!("\u{FEFF}{CSV}").into()),
        ("CR", CSV.replace('\n', "\r").into()),
        ("UTF-16", format!("\u{FEFF}{tabs}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("semicolons", tabs.replace('\t', ";").into()),
        ("declared", format!("sep=|\n{}", tabs.replace('\t', "|")).into()),
        ("empty rows", CSV.replace('\n', "\n,,\n\n").into()),
        ("titled", format!("4月の請求,,\n作成日,2026/4/30,\n,,\n{CSV}").into()),
        ("JSON", format!("[\n{one},\n{two}\n]").into()),
        ("JSON Lines", format!("{one}\r\n\r\n{two}").into()),
    ];
    for (name, data) in variants {
        assert_eq!(merged(&office(TEMPLATE, data)), PAGES, "{name}");
    }
}

#[test]
fn data_may_come_from_standard_input() {
    let desk = Desk::with(TEMPLATE);
    desk.subcommand_typing("batch", &["doc", "-", "--merge", "all.pdf"], CSV).succeeds();
    assert_eq!(desk.pdf_lines("all.pdf"), PAGES);
}

#[test]
fn a_workbook_gives_what_excel_shows() {
    let template = r"\input rjtex-report \VAR{番号}/\VAR{日付}/\VAR{金額}/\VAR{率}/\VAR{郵便番号}\bye";
    let desk = office(template, include_bytes!("files/invoices.xlsx"));
    assert_eq!(merged(&desk), ["1/2026年4月1日/1,234,568/8%/060-0001", "2/令和元年5月1日/▲1,500/10%/100-0000"]);
    desk.subcommand("batch", &["doc", "data", "--out", "out"]).succeeds();
    assert_eq!(made(&desk, "out"), ["4.pdf", "6.pdf"]);
    batch(&desk, &["--sheet", "見積"]).fails().says("no sheet `見積'").says("請求");
}

#[test]
fn an_unknown_column_suggests_the_nearest() {
    let desk = office("Text\n\\VAR{宛先名}\\bye", CSV);
    batch(&desk, &[]).fails().says("did you mean `宛先'?").says("doc.tex:2");
    desk.write("doc.tex", TEMPLATE);
    batch(&desk, &["--group-by", "ID"]).fails().says("did you mean `id'?");
    assert!(!desk.path("out").exists());
}

#[test]
fn broken_quoting_is_never_guessed_at() {
    batch(&office(TEMPLATE, "id,宛先,金額\n1,\"open,5\n2,b,6\n"), &[]).fails().says("data:2").says("quotation mark");
    let desk = office(TEMPLATE, "id,宛先,金額\n1,a,5\n2,b,1,200\n3,c,7\n4,d,8\n");
    batch(&desk, &[]).fails().says("row 3").says("lack its quotes");
    assert_eq!(made(&desk, "out"), ["1.pdf", "3.pdf", "4.pdf"]);
}

#[test]
fn the_header_is_the_row_that_has_the_templates_names() {
    for (data, note) in [
        (
            "作成日,2026/4/30,作成者,総務\n\n番号,氏名,日付,金額\n1,甲,2026/4/1,1200\n2,乙,2026/4/2,3400\n",
            Some("row 3 is taken"),
        ),
        ("名簿\n\n氏名\n甲\n乙\n", Some("row 3 is taken")),
        ("番号,氏名,,,\n1,甲,メモ,要確認,済\n2,乙,,,\n", None),
        ("\u{FEFF}番号,氏名\n1,甲\n\u{FEFF}番号,氏名\n2,乙\n", None),
    ] {
        let desk = office(r"\nopagenumbers\VAR{氏名}\bye", data);
        let run = desk.subcommand("batch", &["doc", "data", "--merge", "all.pdf"]).succeeds();
        let _ = if let Some(note) = note { run.says(note) } else { run.never_says("note") };
        assert_eq!(desk.pdf_lines("all.pdf"), ["甲", "乙"]);
    }
}

#[test]
fn rows_that_may_be_no_records_are_named() {
    let desk = office(TEMPLATE, "id,宛先,金額\n(番),,(円)\n1,a,5\n2,b\n合計,,5\n,小計,5\n3,時計,1\n");
    let run =
        desk.subcommand("batch", &["doc", "data", "--merge=all.pdf"]).succeeds().says("row 2 seems to give units");
    run.says("fewer cells than the header (4)").says("likely to be totals (5-6)");
}

#[test]
fn a_file_with_rows_but_no_record_is_an_error() {
    batch(&office(TEMPLATE, "<html><table><tr><td>宛先</td></tr></table></html>"), &[]).fails().says("HTML");
    batch(&office(TEMPLATE, "1,見本,1200\n"), &[]).fails().says("there is no record, since row 1 is taken");
    batch(&office(TEMPLATE, "id,宛先,金額\n"), &[]).succeeds().says("0 records");
}

#[test]
fn a_group_that_may_lack_a_row_is_not_written() {
    let template = r"\nopagenumbers\VAR{rows|total('額')}\bye";
    for data in [
        "id,額\nA,1\n,2\nB,3\n",
        "id,額\nA,1\nB,3\nA,2,000\n",
        "品,id,額\nx,A,1\nx,B,3\nx,y,A,2\n",
        "{\"id\":\"A\",\"額\":1}\n{\"id\":\"B\",\"額\":3}\n{\"id\":\"A\",\"額\n",
    ] {
        let desk = office(template, data);
        batch(&desk, &["--group-by", "id"]).fails().says("may belong to this group");
        assert_eq!(made(&desk, "out"), ["B.pdf"], "{data}");
    }
    let desk = office(template, "id,額\nA,1\n,2\nB,3\n,6\n");
    batch(&desk, &["--group-by", "id", "--skip", "totals"]).fails().says("totals (5) are left out").says("--fill-down");
    desk.write("data", "id,額\nA,1\n,2\nB,4\n");
    batch(&desk, &["--group-by", "id", "--fill-down", "id"]).succeeds();
    assert_eq!(desk.pdf_lines("out/A.pdf"), ["3"]);
}
