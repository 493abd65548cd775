//! Bar codes are read back from the rendered page.

use serde_json::json;

use super::{batch, filled, office};

const CODES: [(&str, &str); 9] = [
    ("qr", "https://example.com/a_b?c=5%25&d#e"),
    ("qr(30, 'H')", "請求書 髙橋表具① ｶﾅ"),
    ("qr", "12345678901234567890"),
    ("code128", "A-2604"),
    ("code128(8, 0.25)", "0012345678901 x{y}~\\9"),
    ("code128", "123456"),
    ("jan", "4901234567894"),
    ("jan", "0012345678905"),
    ("jan(10)", "49123456"),
];

#[track_caller]
fn assert_read_back(start: &str, end: &str, uses_tree: bool) {
    let branches = CODES
        .iter()
        .enumerate()
        .map(|(id, (filter, _))| format!(r"\BLOCK{{if id == {id}}}\VAR{{v|{filter}}}\BLOCK{{endif}}"));
    let data = Vec::from_iter(CODES.iter().enumerate().map(|(id, (_, text))| json!({"id": id, "v": text})));
    let desk = office(&format!("{start}\n{}\n{end}", String::from_iter(branches)), json!(data).to_string());
    let desk = if uses_tree { desk.using_tree() } else { desk };
    batch(&desk, &["--strict"]).succeeds();
    for (id, (_, text)) in CODES.iter().enumerate() {
        desk.tool("pdftoppm", &["-r", "300", "-H", "1200", "-gray", "-singlefile", &format!("out/{id}.pdf"), "page"]);
        assert_eq!(desk.tool("zbarimg", &["--quiet", "--nodbus", "--raw", "page.pgm"]).trim_end(), *text, "{start}");
    }
}

#[test]
#[ignore = "needs zbar"]
fn zbar_reads_each_code_without_tex_live() {
    for start in [r"\input rjtex-report", "%&uptex"] {
        assert_read_back(start, r"\bye", false);
    }
}

#[test]
#[ignore = "needs zbar and TeX Live"]
fn zbar_reads_each_code_in_latex() {
    for class in ["[uplatex]{jsarticle}", "{ltjsarticle}"] {
        assert_read_back(&format!(r"\documentclass{class}\begin{{document}}"), r"\end{document}", true);
    }
}

/// At ten dots a millimetre, a bar and a gap are six dots wide, and each third of a long bar is twelve high.
#[test]
#[ignore = "needs zint"]
fn the_customer_barcode_has_zints_bars_at_the_manuals_size() {
    let template = r"\input rjtex-report \papersize{100mm}{10mm}\margins{0mm}{0mm}{0mm}{0mm}
        \at{-2.4mm}{3.6mm}{\VAR{code|postal(address)}}\bye";
    let desk = office(template, "id,code,address\n1,〒９８７-６５４３,見本町二丁目10 A棟K館U\n2,000-0000,見本\n");
    batch(&desk, &[]).succeeds();
    for (id, symbols) in [(1, "98765432-10AKU"), (2, "0000000")] {
        desk.tool(
            "pdftoppm",
            &["-r", "254", "-W", "900", "-H", "40", "-gray", "-singlefile", &format!("out/{id}.pdf"), "page"],
        );
        let file = desk.read("page.pgm");
        let dots = &file[file.len() - 900 * 40..];
        for (third, line) in desk.tool("zint", &["--barcode=76", "--dump", "--data", symbols]).lines().enumerate() {
            let nibbles = line.chars().filter_map(|digit| digit.to_digit(16));
            let theirs = Vec::from_iter(nibbles.flat_map(|nibble| [8, 4, 2, 1].map(|bit| nibble & bit != 0)));
            let ours =
                Vec::from_iter((0..theirs.len()).map(|module| dots[(12 * third + 6) * 900 + 6 * module + 3] < 128));
            assert!(theirs.len() >= 133 && ours == theirs, "{symbols}, third {third}");
        }
    }
}

#[test]
fn what_a_code_cannot_hold_names_its_cell() {
    for (filter, value, cause) in [
        ("jan", "4901234567890", "check digit"),
        ("jan", "4.9E+12", "13 or 8 digits"),
        ("code128", "見本", "only the characters of ASCII"),
        ("postal('')", "60-0001", "seven digits"),
        ("qr", &"見".repeat(1000), "too many"),
    ] {
        let message = filled(&format!(r"\VAR{{v|{filter}}}"), &json!({"v": value}).to_string()).concat();
        assert!(message.starts_with("`v' of record 1: ") && message.contains(cause), "{message}");
    }
}
