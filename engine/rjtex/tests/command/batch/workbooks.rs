//! A workbook's cells have values beside their texts.

use super::{batch, made, office};

/// One workbook, as LibreOffice saves it. Its third row is hidden, and its fifth adds up the others.
const KINDS: [&[u8]; 3] =
    [include_bytes!("files/values.xlsx"), include_bytes!("files/values.xls"), include_bytes!("files/values.ods")];

#[test]
fn cells_print_as_shown_and_count_as_they_are() {
    let template = r"\input rjtex-report \VAR{rows|map(attribute='金額')|join('/')}\par
        \VAR{rows|total('金額')}/\VAR{rows[1].金額|yen}/\VAR{rows[1].率}/\VAR{rows[2].率 * 1000}/\VAR{倍 + 金額}\par
        \VAR{日付}/\VAR{日付|wareki}/\VAR{日付 + 30}/\VAR{rows[1].日付 - 日付}/\VAR{(時間 * 24 * 1200)|切り捨て}\par
        \VAR{rows|sort(attribute='日付')|map(attribute='id')|join}/\VAR{(rows|min(attribute='金額')).id}/\VAR{備考}/\VAR{rows[2].備考}\par
        \VAR{rows|selectattr('率', 'eq', '10%')|list|length}/\VAR{(顧客|lookup('id', rows[1].id)).名前}\bye";
    for data in KINDS {
        let desk = office(template, data);
        batch(&desk, &["--group-size=9", "--skip=totals", "--lookup=顧客"]).succeeds().never_says("warning");
        assert_eq!(
            desk.pdf_lines("out/1.pdf"),
            [
                "10,000/1,500/1,235千円",
                "1243067.5/-￥1,500/8%/285/30000",
                "4月1日/令和8年4月1日/2026/5/1/183/10000",
                "132/2/A&B/",
                "1/乙"
            ]
        );
    }
}

#[test]
fn doubtful_rows_are_named_and_can_be_left_out() {
    for data in KINDS {
        let desk = office(r"\VAR{id}\VAR{備考}\bye", data);
        batch(&desk, &["--skip=hidden,totals"]).succeeds().says("hidden (3) are left out");
        assert_eq!(made(&desk, "out"), ["1.pdf", "3.pdf"]);
        let run = batch(&desk, &[]).fails().says("hidden (3) are used").says("totals (5) are used");
        run.says("G3 (備考): The cell has the error #DIV/0!");
    }
}

#[test]
fn a_formula_without_a_result_fails_whoever_uses_it() {
    let desk = office(r"\VAR{id}\bye", include_bytes!("files/uncalculated.xlsx"));
    batch(&desk, &[]).succeeds();
    for expression in ["倍", "rows|total('倍')", "rows|map(attribute='倍')|join", "1 if 倍 else 0", "倍|default(0)"]
    {
        desk.write("doc.tex", format!(r"\VAR{{{expression}}}\bye"));
        batch(&desk, &[]).fails().says("F2 (倍): The cell has a formula with no stored result");
    }
}

#[test]
fn a_workbook_that_is_cut_short_is_refused() {
    for data in KINDS {
        for length in [8, 600, data.len() / 2] {
            assert!(rjtex::batch::Records::from_bytes("data", &data[..length], &Default::default()).is_err());
        }
    }
}

#[test]
fn a_key_must_be_found_exactly_once() {
    let desk = office(r"\VAR{(店|lookup('code', id)).name}\bye", "id\nA\nB\nC\n");
    desk.write("shops.csv", "code,name\nA,本店\nB,東\nB,西\n");
    let run = batch(&desk, &["--lookup", "店=shops.csv"]).fails().says("1 written");
    run.says("A3 (id): Rows 3 and 4 of 店 both have `B'").says("A4 (id): No row of 店 has `C' for `code'");
}
