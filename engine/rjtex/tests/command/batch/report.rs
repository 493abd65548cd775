//! The report package, and the examples.

use std::path::Path;

use super::{batch, numbered, office};
use crate::desk::Desk;

#[test]
fn a_long_table_has_its_head_on_every_page() {
    let template = r"\input rjtex-report \paper{a5}\landscape \header{社名}{}{}\footer{}{\pagenumber/\pagecount}{}
        \table{l*}\head{品目}\BLOCK{for n in range(40)}\row{行\VAR{n}}\BLOCK{endfor}\endtable\bye";
    let desk = office(template, numbered(1));
    batch(&desk, &[]).succeeds().says("3 pages");
    let (rows, others): (Vec<_>, Vec<_>) =
        desk.pdf_lines("out/1.pdf").into_iter().partition(|line| line.starts_with('行'));
    assert_eq!(rows, Vec::from_iter((0..40).map(|n| format!("行{n}"))));
    assert_eq!(others, ["社名", "品目", "1/3", "社名", "品目", "2/3", "社名", "品目", "3/3"]);
    assert!(desk.tool("pdfinfo", &["out/1.pdf"]).contains("595.276 x 419.528"));
}

#[test]
fn its_misuse_is_named() {
    for (body, cause) in [
        (r"\paper{a9}", "no paper `a9'"),
        (r"\color{mauve}", "no colour `mauve'"),
        (r"\table{l*}\row{a & b}", "more cells than the table has columns"),
    ] {
        Desk::with(format!("\\input rjtex-report\n{body}\\bye")).rjtex(&["doc"]).fails().says(cause).says("doc.tex:2");
    }
}

/// Runs the command on the example's first line.
fn run_example(desk: &Desk, name: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/batch");
    for entry in folder.read_dir().unwrap().flatten().filter(|entry| entry.path().is_file()) {
        desk.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    let source = desk.text(name);
    let command = source.lines().next().unwrap().strip_prefix("% rjtex batch ").unwrap();
    let (plain, quoted) = command.split_once(" '").map_or((command, None), |(plain, quoted)| (plain, Some(quoted)));
    let words = plain.split(' ').chain(quoted.map(|quoted| quoted.trim_end_matches('\'')));
    desk.subcommand("batch", &Vec::from_iter(words)).succeeds();
}

#[test]
fn the_examples_add_up_without_tex_live() {
    let desk = Desk::with("");
    run_example(&desk, "invoice.tex");
    let invoice = desk.pdf_lines("invoices/A-2605.pdf").concat();
    assert!(
        ["USB-Cケーブル#C_100{2m}", "合計￥45,338", "令和8年5月29日（金）"].iter().all(|text| invoice.contains(text)),
        "{invoice}"
    );
    run_example(&desk, "monthly.tex");
    assert!(desk.pdf_lines("monthly.pdf").contains(&"合計2,404,500615,010".into()));
}

#[test]
#[ignore = "needs TeX Live"]
fn the_latex_example_adds_up() {
    let desk = Desk::with("").using_tree();
    run_example(&desk, "receipt.tex");
    assert!(desk.pdf_lines("receipts/A-2604 見本商事株式会社.pdf").contains(&"金弐拾参萬四千七百円也".into()));
}
