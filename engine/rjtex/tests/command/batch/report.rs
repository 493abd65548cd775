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

#[test]
fn a_tall_row_breaks_across_pages() {
    let lines = Vec::from_iter((1..=70).map(|number| format!("作業{number}")));
    for (setting, before) in [("", 0), ("", 5), (r"\breakrowstrue", 30)] {
        let template = format!(
            r"\input rjtex-report {setting}\table{{l*, r20mm}}\head{{品目}}\BLOCK{{for n in range({before})}}\row{{前}}
            \BLOCK{{endfor}}\row{{\VAR{{v}} & }}\row{{後}}\endtable\bye"
        );
        let desk = office(&template, format!("id,v\n1,\"{}\"\n", lines.join("\n")));
        batch(&desk, &["--strict"]).succeeds();
        let (rows, others): (Vec<_>, Vec<_>) =
            desk.pdf_lines("out/1.pdf").into_iter().partition(|line| line.starts_with('作'));
        assert_eq!(rows, lines);
        assert_eq!([&others[0], &others[others.len() - 2], &others[others.len() - 1]], ["品目", "品目", "後"]);
    }
}

/// The left, top, right and bottom of a word, in millimetres from the paper's upper left corner.
fn edges(desk: &Desk, word: &str) -> Vec<f64> {
    let words = desk.tool("pdftotext", &["-bbox", "doc.pdf", "-"]);
    let line = words.lines().find(|line| line.contains(&format!(">{word}<"))).expect(&words);
    line.split('"').filter_map(|figure| figure.parse().ok()).map(|points: f64| points * 25.4 / 72.0).collect()
}

#[test]
fn fields_stand_at_their_places_on_a_form() {
    let desk = Desk::with(
        r"\input rjtex-report \form[2]{form.pdf}\at{30mm}{40mm}{left}\field{50mm}{60mm}{20mm}{r}{right}
        \field{50mm}{80mm}{20mm}{l}{averylongwordthatshrinks}\at{10mm}{120mm}{\vertical{40mm}{縦書き}}\bye",
    );
    desk.write("form.tex", r"\input rjtex-report \paper{a5}first\newpage second\bye");
    desk.rjtex(&["form"]).succeeds();
    desk.rjtex(&["doc"]).succeeds().says("1 page");
    assert!(desk.tool("pdfinfo", &["doc.pdf"]).contains("419.5"));
    let [left, right, long] = ["left", "right", "averylongwordthatshrinks"].map(|word| edges(&desk, word));
    for (found, wanted) in
        [(edges(&desk, "second")[0], 20.0), (left[0], 30.0), (right[2], 70.0), (long[0], 50.0), (long[2], 70.0)]
    {
        assert!((found - wanted).abs() < 0.1, "{found} for {wanted}");
    }
    assert!((left[1]..left[3]).contains(&40.0));
    let column = edges(&desk, "縦書き");
    assert!(column[3] - column[1] > 2.0 * (column[2] - column[0]), "{column:?}");
}

#[test]
fn labels_fill_one_sheet_after_another() {
    let desk = Desk::with(
        r"\input rjtex-report \labels{2}{2}{50mm}{30mm}{10mm}{20mm}\labelgaps{5mm}{0mm}\skiplabels{1}
        \label{one}\label{two}\label{averyveryveryverylongwordthathastoshrink}\label{four}\bye",
    );
    desk.rjtex(&["doc"]).succeeds().says("2 pages");
    for (word, left, top) in [
        ("one", 65.0, 20.0),
        ("two", 10.0, 50.0),
        ("averyveryveryverylongwordthathastoshrink", 65.0, 50.0),
        ("four", 10.0, 20.0),
    ] {
        let found = edges(&desk, word);
        assert!((found[0] - left - 4.0).abs() < 0.1 && found[2] < left + 46.1, "{word} {found:?}");
        assert!((found[1]..found[3]).contains(&(top + 15.0)), "{word} {found:?}");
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
    desk.subcommand("batch", &Vec::from_iter(words.chain(["--strict"]))).succeeds().never_says("warning");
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
    run_example(&desk, "payslip.tex");
    assert!(desk.tool("pdftotext", &["-upw", "sample-one", "payslips/E-001.pdf", "-"]).contains("287,619"));
    run_example(&desk, "certificate.tex");
    assert!(desk.pdf_lines("certificates.pdf").concat().contains("令和八年三月二十日"));
    run_example(&desk, "labels.tex");
    assert_eq!(desk.pdf_lines("labels.pdf").concat().matches('〒').count(), 8);
}

#[test]
fn the_invoice_takes_a_rate_however_it_is_written_and_no_other() {
    let desk = Desk::with("");
    run_example(&desk, "invoice.tex");
    let (data, arguments) = (desk.text("invoices.csv"), ["invoice", "other.csv", "--group-by=請求番号", "--out=other"]);
    for rate in ["10%", "10％", "0.1", "１０"] {
        desk.write("other.csv", data.replace(",10%,", &format!(",{rate},")));
        desk.subcommand("batch", &arguments).succeeds();
        assert_eq!(desk.pdf_lines("other/A-2604.pdf"), desk.pdf_lines("invoices/A-2604.pdf"), "{rate}");
    }
    desk.write("other.csv", data.replace(",8%,", ",5%,"));
    desk.subcommand("batch", &arguments).fails().says("L5 (税率): `5%' is not one of the tax rates 10%, 8%");
}

#[test]
#[ignore = "needs TeX Live"]
fn the_latex_example_adds_up() {
    let desk = Desk::with("").using_tree();
    run_example(&desk, "receipt.tex");
    assert!(desk.pdf_lines("receipts/A-2604 見本商事株式会社.pdf").contains(&"金弐拾参萬四千七百円也".into()));
}
