//! A bad record fails alone.

use serde_json::{Value, json};

use super::{batch, made, numbered, office};

#[test]
fn each_failure_has_its_row_and_the_templates_line() {
    let template = "Text\n\\BLOCK{for n in range(3)}\nline\n\\BLOCK{endfor}\n\\VAR{code|safe}\n\\VAR{amount|yen}\\bye";
    let data = "id,code,amount\n1,,5\n2,\\nonsense,5\n\n3,,many\n4,\\def\\a{\\a}\\a,5\n5,\\directlua{while true do end},5\n6,,5\n";
    let desk = office(template, data);
    let run = batch(&desk, &["--json", "--timeout", "3"]).fails().says("row 3 (2): doc.tex:5: Undefined");
    assert_eq!(made(&desk, "out"), ["1.pdf", "6.pdf"]);
    let summary: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!([&summary["records"], &summary["written"], &summary["failed"]], [6, 2, 4]);
    let failures = summary["failures"].as_array().unwrap();
    let places = Vec::from_iter(failures.iter().map(|failure| json!([failure["row"], failure["line"]])));
    assert_eq!(places[..3], [json!([3, 5]), json!([5, 6]), json!([6, 5])]);
    assert!(failures[2..].iter().all(|failure| failure["message"].as_str().unwrap().contains("time limit")));
}

#[test]
fn a_fault_of_the_template_is_told_once() {
    let desk = office("\\hbx{a}\n\\VAR{name}\\bye", numbered(5));
    batch(&desk, &[]).fails().says("doc.tex:1").says(r"did you mean \hbox?").never_says("row");
    desk.write("doc.tex", "a\n\\BLOCK{if name}\\bye");
    batch(&desk, &[]).fails().says("doc.tex:2");
    assert!(!desk.path("out").exists());
}

#[test]
fn a_character_that_no_font_has_is_told_with_its_row() {
    let desk = office("%&uptex\n\\BLOCK{set x = 1}\n\\VAR{name}\n\n\\bye", "id,name\n1,山\n2,\u{3FFF0}\n");
    let merge = ["doc", "data", "--merge", "all.pdf"];
    desk.subcommand("batch", &merge).succeeds().says("warning: row 3: doc.tex:").says("U+3FFF0");
    desk.write("doc.tex", "\\BLOCK{set x = 1}\n\\BLOCK{set y = 1}\n\\hbox{\\VAR{name}}\n\\bye");
    batch(&desk, &[]).succeeds().says("warning: row 3: doc.tex:3: ");
    batch(&desk, &["--strict"]).fails().says("row 3 (2): doc.tex:3: ").says("1 written");
}

#[test]
fn a_missing_image_fails_only_its_record() {
    let desk = office(r"\input rjtex-report \image{1cm}{\VAR{logo}}\bye", "id,logo\n1,my_logo.png\n2,absent.png\n");
    desk.write("my_logo.png", include_bytes!("../../../../../examples/batch/logo.png"));
    batch(&desk, &["--merge", "all.pdf"]).fails().says("row 3").says("absent.png").says("1 page in all.pdf");
}

#[test]
fn the_time_limit_covers_the_templates_loops() {
    let template =
        r"\BLOCK{set all = range(size|number)}\BLOCK{for a in all}\BLOCK{for b in all}\BLOCK{endfor}\BLOCK{endfor}";
    let mut template = rjtex::batch::Template::new("doc.tex", template).unwrap();
    template.options.timeout = Some(std::time::Duration::from_millis(1));
    let records = rjtex::batch::Records::from_values([json!({"size": 100_000})]).unwrap();
    assert!(template.fill(records.to_vec()[0]).unwrap_err().to_string().contains("time limit"));
}

#[test]
fn an_output_never_replaces_an_input() {
    let desk = office(r"\input rjtex-report \image{1cm}{1.pdf}\VAR{name}\bye", numbered(1));
    desk.write("1.tex", r"A figure.\bye");
    desk.rjtex(&["1.tex"]).succeeds();
    let before = ["data", "doc.tex", "1.pdf"].map(|name| desk.read(name));
    for destination in [
        &["--merge=data"][..],
        &["--merge=./doc.tex"],
        &["--preview=data"],
        &["--merge=1.pdf"],
        &["--out=.", "--name={id}"],
        &["--out=.", "--name=doc", "--keep"],
    ] {
        desk.subcommand("batch", &[&["doc", "data"], destination].concat()).fails().says("one of the inputs");
    }
    assert!(before == ["data", "doc.tex", "1.pdf"].map(|name| desk.read(name)));
}
