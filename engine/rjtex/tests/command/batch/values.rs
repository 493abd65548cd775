//! Values stay text, and filters shape them.

use serde_json::json;

use super::{batch, office};

const VALUES: [&str; 7] =
    [r#"a\b{c}d$e&f#g^h_i%j~k<l>m|n"o"#, "1--2---3", "^^41", "[1pt]", "*note", "it's`so`!`,,", r"\bye\end{document}"];

/// The template must print the value `v` on `times` lines of their own.
#[track_caller]
fn assert_literal(template: &str, times: usize, uses_tree: bool) {
    let values = VALUES.into_iter().chain(["一行\r\n二行"]);
    let desk = office(template, json!(Vec::from_iter(values.map(|v| json!({"v": v})))).to_string());
    let desk = if uses_tree { desk.using_tree() } else { desk };
    desk.subcommand("batch", &["doc", "data", "--merge", "all.pdf"]).succeeds();
    let lines = VALUES.iter().flat_map(|&value| [value].repeat(times)).chain(["一行", "二行"].repeat(times));
    let printed = desk.pdf_lines("all.pdf").into_iter().filter(|line| line != "X");
    assert_eq!(Vec::from_iter(printed), Vec::from_iter(lines));
}

#[test]
fn special_characters_are_themselves_without_tex_live() {
    for format in ["luatex", "uptex"] {
        assert_literal(&format!("%&{format}\n\\nopagenumbers \\VAR{{v}}\\par{{\\bf\\VAR{{v}}}}\\bye"), 2, false);
    }
    assert_literal(r"\input rjtex-report X\\\VAR{v}\table{l*}\row{\VAR{v}}\endtable\bye", 2, false);
}

#[test]
#[ignore = "needs TeX Live"]
fn special_characters_are_themselves_in_latex() {
    let body = r"\title{\VAR{v}}\pagestyle{empty}\begin{document}
        X\\\VAR{v}\par\textit{\VAR{v}}\par\texttt{\VAR{v}}\section*{\VAR{v}}
        \begin{tabular}{l}X\\
        \VAR{v}\end{tabular}\end{document}";
    // The first has OT1 fonts.
    for class in ["[uplatex]{jsarticle}", r"{jsarticle}\usepackage[T1]{fontenc}\usepackage{lmodern}", "{ltjsarticle}"] {
        assert_literal(&format!("\\documentclass{class}\n{body}"), 5, true);
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn names_and_addresses_print_in_platex() {
    let template = r"\documentclass{jsarticle}\pagestyle{empty}\begin{document}\VAR{v}\end{document}";
    let desk = office(template, "id,v\n1,㈱髙﨑①ｱｲｳ\n").using_tree();
    batch(&desk, &["--strict"]).succeeds();
    assert_eq!(desk.pdf_lines("out/1.pdf"), ["㈱髙﨑①ｱｲｳ"]);
}

#[test]
#[ignore = "needs TeX Live"]
fn a_value_can_be_a_bookmark_a_label_and_a_link() {
    let template = r"\documentclass[uplatex,dvipdfmx]{jsarticle}\usepackage{hyperref}\hypersetup{pdftitle={\VAR{v}}}
        \begin{document}\section{\VAR{v}}\label{\VAR{id}}\ref{\VAR{id}}\href{\VAR{link|url}}{link}\end{document}";
    let desk = office(template, "id,v,link\na_1,R&D部_{5%}#1--2,https://example.com/a_b?c=5%25&d#e\n").using_tree();
    batch(&desk, &[]).succeeds();
    assert_eq!(desk.pdf_lines("out/a_1.pdf")[..2], ["1R&D部_{5%}#1--2", "1link"]);
    assert!(desk.tool("pdfinfo", &["out/a_1.pdf"]).contains(" R&D部_{5%}#1--2\n"));
    assert!(desk.tool("mutool", &["show", "out/a_1.pdf", "outline"]).contains("R&D部_{5%}#1--2"));
    assert!(desk.tool("pdfinfo", &["-url", "out/a_1.pdf"]).contains("https://example.com/a_b?c=5%25&d#e"));
}

#[test]
fn only_a_safe_value_is_tex() {
    let desk = office(r"\nopagenumbers\def\x{macro}\VAR{v|safe}/\VAR{v}\bye", "id,v\n1,\\x\n");
    batch(&desk, &[]).succeeds();
    assert_eq!(desk.pdf_lines("out/1.pdf"), [r"macro/\x"]);
}

#[test]
fn filters_write_numbers_and_dates_as_japan_does() {
    for (expression, value, shown) in [
        ("v|comma", "-1234567.50", "-1,234,567.50"),
        ("v|comma(0)", "２，４９９．５", "2,500"),
        ("v|yen", "1200円", "￥1,200"),
        ("v|number * 2", "▲1,500", "-3000"),
        ("v|date", "R8.4.1", "2026年4月1日"),
        ("v|wareki", "2019-05-01", "令和元年5月1日"),
        ("v|wareki('ggge年m月d日(aaa)')", "2019/4/30", "平成31年4月30日(火)"),
        ("v|kansuji", "12,030", "一万二千三十"),
        ("v|kansuji('digits')", "2026", "二〇二六"),
        ("v|daiji", "31000", "参萬壱千"),
        ("v|zenkaku", "ｶﾞｽA1", "ガスＡ１"),
        ("v|hankaku", "ガスＡ１", "ｶﾞｽA1"),
        ("v|postcode", "〒０６００００１", "060-0001"),
        ("v|yen", "", ""),
    ] {
        let template = rjtex::batch::Template::new("doc.tex", &format!(r"(\VAR{{{expression}}})")).unwrap();
        let records = rjtex::batch::Records::from_values([json!({"v": value})]).unwrap();
        let source = template.fill(records.to_vec()[0]).unwrap();
        assert_eq!(source.lines().last().unwrap(), format!("({shown})"), "{expression}");
    }
}

#[test]
fn names_print_as_they_were_typed() {
    let name = "\u{FA19}田\u{FA10}本\u{F9DC}";
    for start in [r"\input rjtex-report", r"\nopagenumbers"] {
        let desk = office(&format!("{start}\n\\VAR{{id}}\\bye"), format!("id\n{name}\n"));
        batch(&desk, &["--strict"]).succeeds();
        assert_eq!(desk.pdf_lines(&format!("out/{name}.pdf")), [name]);
    }
    let desk = office("%&uptex\n\\nopagenumbers\\VAR{v}\\bye", "id,v\n1,Müller Søren\n2,Þór\n");
    batch(&desk, &["--strict"]).fails().says("row 3 (2): doc.tex:2: The character Þ");
    assert_eq!(desk.pdf_lines("out/1.pdf"), ["MüllerSøren"]);
}

#[test]
#[ignore = "needs TeX Live"]
fn old_kanji_keep_their_shapes_in_lualatex() {
    let template = r"\documentclass{ltjsarticle}\pagestyle{empty}\begin{document}\VAR{v}\end{document}";
    let desk = office(template, "id,v\n1,\u{FA19}田\n").using_tree();
    batch(&desk, &["--strict"]).succeeds();
    assert_eq!(desk.pdf_lines("out/1.pdf"), ["\u{FA19}田"]);
}

#[test]
fn no_hyphen_enters_an_address() {
    let address = "International Telecommunications Representative Building";
    let desk = office(r"\nopagenumbers\hsize=45mm \VAR{v}\bye", format!("id,v\n1,{address}\n"));
    batch(&desk, &[]).succeeds();
    assert_eq!(desk.pdf_lines("out/1.pdf").concat(), address.replace(' ', ""));
}
