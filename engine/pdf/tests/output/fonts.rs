//! Map options, and what a font's own tables ask for.

use crate::{Draft, data};

const FONT: &str = "page/0/Resources/Font/0";

fn mapped(line: &str, font: &[u8]) -> Draft {
    Draft::new(&[&format!("pdf:mapline {line}")]).file("font.ttf", font)
}

#[test]
fn a_licence_can_forbid_embedding() {
    let draft = || mapped("uprml-h UniJIS-UTF16-H font.ttf", &data("locked.ttf")).character("uprml-h", 0x3042);
    let file = format!("{FONT}/DescendantFonts/0/FontDescriptor/FontFile2");
    let pdf = draft().write();
    assert!(pdf.get(&file).is_none() && pdf.warnings.contains("the licence of the font Locked"));
    assert!(draft().words("-E").write().get(&file).is_some());
}

#[test]
fn vrt2_alone_gives_vertical_forms() {
    let [lying, upright] = [0, 1].map(|mode| {
        let pdf =
            mapped(&format!("uprml-h unicode font.ttf -w {mode}"), &data("vrt2.ttf")).character("uprml-h", 0x30FC);
        pdf.write().get(&format!("{FONT}/DescendantFonts/0/FontDescriptor/FontFile2")).unwrap()
    });
    assert_ne!(lying, upright);
}

#[test]
fn a_small_font_can_be_a_part_of_a_large_one() {
    for line in
        ["cmr10 unicode font.ttf -m <30>", "cmr10 unicode font.ttf -m sfd:kana,10", "cmr@kana@ unicode font.ttf"]
    {
        let pdf = mapped(line, &data("vrt2.ttf")).file("kana.sfd", "10 0x42: 0x3042").character("cmr10", 0x42).write();
        assert!(pdf.show(&format!("{FONT}/ToUnicode")).contains("<3042>") && pdf.warnings.is_empty(), "{line}");
    }
}

#[test]
fn a_font_may_have_only_a_table_for_shift_jis() {
    let mut font = data("vrt2.ttf");
    let glyph = rjtex_fonts::FontFile::from_bytes("font".as_ref(), font.clone(), 0).unwrap().glyph(0x3042).unwrap();
    let table = [0, 1, 3, 2, 0, 12, 6, 12, 0, 0x82A0, 1, glyph].map(u16::to_be_bytes).concat();
    let entry = font.windows(4).position(|tag| tag == b"cmap").unwrap();
    let place = [font.len(), table.len()].map(|number| (number as u32).to_be_bytes()).concat();
    font[entry + 8..entry + 16].copy_from_slice(&place);
    font.extend(table);
    let pdf = mapped("rml H font.ttf", &font).character("rml", 0x2422).write();
    assert!(pdf.warnings.is_empty() && pdf.show(&format!("{FONT}/BaseFont")) != "/Ryumin-Light", "{}", pdf.warnings);
    assert!(pdf.show(&format!("{FONT}/ToUnicode")).contains("<0001><0001>[<3042>]"));
}
