//! Arithmetic is exact, and text is never taken for a number in silence.

use super::{batch, filled, office};

#[track_caller]
fn assert_gives(data: &str, cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        assert_eq!(filled(&format!(r"\VAR{{{expression}}}"), data), [*expected], "{expression}");
    }
}

#[test]
fn numbers_are_exact_and_a_half_goes_away_from_zero() {
    assert_gives(
        r#"{"a": 3, "b": 100, "big": 12345678901234567.89, "small": 1.005, "list": [0.1, 0.2, 1e-1]}"#,
        &[
            ("(b * 1.15)|int", "115"),
            ("(1100 * (10 / 110))|切り捨て", "100"),
            ("(b / a * a)|round_down", "100"),
            ("b / a", "33.3333333333333"),
            ("0.1 + 0.2 == 0.3 and list|sum == 0.4", "True"),
            ("big + 0.01", "12345678901234567.9"),
            ("big|comma", "12,345,678,901,234,567.89"),
            ("[2.5|round, -2.5|round, small|round(2), 1250|四捨五入(-2)]|join(' ')", "3 -3 1.01 1300"),
            ("[-1.21|切り上げ(1), -1.29|切り捨て(1), 1201|round_up(-2)]|join(' ')", "-1.3 -1.2 1300"),
            ("'%.2f %.0f %d'|format(small, 2.5, a)", "1.01 3 3"),
            ("-a", "-3"),
            ("[-7 // 2, -7 % 2, 2 ** -2, (1 + 2) * (a - 1) - -a]|join(' ')", "-4 1 0.25 9"),
            ("1 < a <= 3 and not (a) > 3 and a not in [1, 2]", "True"),
            ("[b / a, 40, 1.5]|sort|map('int')|join(' ')", "1 33 40"),
            ("'ab' * 2 + 'c' ~ ([1] + [2])|length", "ababc2"),
            ("a / 0", "This divides by zero"),
            ("9 ** 999999999", "The result is too large"),
        ],
    );
}

#[test]
fn a_spreadsheets_false_is_false() {
    let template = r"\BLOCK{if paid}1\BLOCK{elif not record['paid'] and rows}2\BLOCK{endif}\VAR{paid if paid else '-'}";
    assert_eq!(filled(template, "paid\nTRUE\nFALSE\n"), ["1TRUE", "2-"]);
}

#[test]
fn a_minus_that_drops_spaces_still_does() {
    assert_eq!(filled(r"a \VAR{- v} \VAR{-v-} b", "v\nx\n"), ["axxb"]);
}

#[test]
fn text_cells_stay_text_where_they_were() {
    assert_gives(
        "code,other,day,later,word\n007,7,2026/4/9,2026/4/10,未定\n",
        &[
            ("code == other", "False"),
            ("code[1:] ~ code|length ~ (code + '号')", "073007号"),
            ("day < later", "True"),
            ("word * 2", "未定未定"),
            ("word * other", "E2 (word): `未定' is not a number"),
            ("word > 5", "E2 (word): `未定' is not a number"),
            ("fail('unknown', word)", "E2 (word): `未定': unknown"),
        ],
    );
}

#[test]
fn a_text_cell_that_is_calculated_with_is_told_of() {
    for (expression, shown, warning) in [
        ("a * 2", "6", "`a' is text, and is taken for the number"),
        ("a > 999", "False", "`a' is text, and is taken for the number"),
        ("[b, a]|sort|first", "3", "`b' is text, and is taken for the number"),
        ("rows|selectattr('b', 'gt', 20)|list|length", "1", "`b' is text, and is taken for the number"),
        ("a + b", "3100", "`a' is text, so + joins"),
    ] {
        let desk = office(&format!(r"\nopagenumbers\VAR{{{expression}}}\bye"), "id,a,b\n1,3,100\n");
        batch(&desk, &[]).succeeds().says(warning);
        assert_eq!(desk.pdf_lines("out/1.pdf"), [shown]);
    }
}

#[test]
fn tax_is_rounded_once_for_each_rate() {
    let data =
        r#"{"lines": [{"n": 105, "r": "10%"}, {"n": 105, "r": 0.1}, {"n": 105, "r": "１０％"}, {"n": 999, "r": 8}]}"#;
    assert_gives(
        data,
        &[
            ("lines|tax('n', 'r')|map(attribute='tax')|join(' ')", "31 79"),
            ("lines|tax('n', 'r', round='nearest')|map(attribute='gross')|join(' ')", "347 1079"),
            ("lines|tax('n', 'r', included=true)|map(attribute='net')|join(' ')", "287 925"),
            ("lines|tax('n', 'r', rates=[10])", "`8' is not one of the tax rates 10%"),
        ],
    );
}

#[test]
fn an_error_cell_may_be_tested_but_not_printed() {
    let flaw = "B2 (v): The cell has the error #N/A";
    let cases = [("v", flaw), ("v ~ '円'", flaw), ("rows|total('v')", flaw), ("'none' if v == '#N/A' else v", "none")];
    assert_gives("id,v\n1,#N/A\n", &cases);
}
