//! Passwords, standards, and what a merged file has beside its records.

use super::{batch, made, numbered, office};

#[test]
fn each_file_opens_only_with_its_own_password() {
    let desk = office(r"\nopagenumbers\VAR{id}\bye", "id,pw\n1,first (one)\n2,second\\\n3,\n");
    let arguments = ["--password-column=pw", "--resume", "--keep"];
    batch(&desk, &arguments).fails().says("B4 (pw): the password is empty");
    for (id, password) in [("1", "first (one)"), ("2", "second\\")] {
        let file = format!("out/{id}.pdf");
        desk.run("pdftotext", &[&file, "-"], "").fails().says("Incorrect password");
        assert_eq!(desk.tool("pdftotext", &["-upw", password, &file, "-"]).trim(), id);
    }
    assert!(!made(&desk, "out").contains(&"3.pdf".into()));
    let holds_it = |name: &String| String::from_utf8_lossy(&desk.read(&format!("out/{name}"))).contains("second");
    assert!(!desk.list("out").iter().any(holds_it));
    desk.write("data", "id,pw\n1,first (one)\n2,third\n");
    batch(&desk, &arguments).succeeds().says("1 written, 1 already there");
    batch(&desk, &["--password-column=pw", "--merge=all.pdf"]).exits_with(2);
}

#[test]
fn records_with_different_passwords_are_not_merged() {
    let template = "%&uptex\n\\special{pdf:encrypt userpw (\\VAR{id}) length 128}\\VAR{name}\\bye";
    let desk = office(template, numbered(2));
    desk.subcommand("batch", &["doc", "data", "--merge=all.pdf"]).fails().says("different passwords");
    assert!(!desk.path("all.pdf").exists());
}

#[test]
fn a_standard_holds_for_every_file() {
    let desk = office(r"\input rjtex-report \VAR{name}\bye", numbered(2));
    batch(&desk, &["--pdf-standard=a-2b", "--merge=all.pdf", "--duplex"]).succeeds();
    for file in ["out/2.pdf", "all.pdf"] {
        assert!(desk.tool("pdfinfo", &["-meta", file]).contains("pdfaid:part"), "{file}");
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs mutool")]
fn each_record_begins_a_sheet_and_has_a_bookmark() {
    let template =
        r"\input rjtex-report \paper{a5}\BLOCK{for n in range(id|number)}\VAR{name}\newpage\BLOCK{endfor}\bye";
    let desk = office(template, numbered(3));
    let arguments = ["doc", "data", "--merge=all.pdf", "--duplex", "--bookmark={id}/({name})"];
    desk.subcommand("batch", &arguments).succeeds().says("8 pages");
    let text = desk.tool("pdftotext", &["all.pdf", "-"]).replace([' ', '\n'], "");
    assert_eq!(Vec::from_iter(text.split('\x0C')), ["名前1", "", "名前2", "名前2", "名前3", "名前3", "名前3", "", ""]);
    assert_eq!(desk.tool("pdfinfo", &["-l", "8", "all.pdf"]).matches("419.5").count(), 8);
    let outline = desk.tool("mutool", &["show", "all.pdf", "outline"]);
    let [.., last] = Vec::from_iter(outline.lines())[..] else { panic!("no bookmark") };
    assert!(last.contains("3/(名前3)") && last.contains("page=5"), "{outline}");
    desk.assert_sound("all.pdf");
}
