//! PDF/A and PDF/X.

use rjtex_pdf::{Password, Standard};

use crate::Draft;

fn draft(standard: Standard, specials: &[&str]) -> Draft {
    Draft::new(specials).character("cmr10", 65).with(|options| options.standard = Some(standard))
}

#[test]
fn an_archive_explains_its_colours_and_repeats_its_title_as_text() {
    let pdf = draft(Standard::A2b, &["pdf:minorversion 4", "color cmyk 1 0 0 0", "pdf:docinfo <</Title (甲 <&> 乙)>>"])
        .write();
    assert!(pdf.has(">甲 &lt;&amp;&gt; 乙<") && pdf.has("<pdfaid:part>2<") && pdf.bytes.starts_with(b"%PDF-1.7"));
    assert_eq!(pdf.show("Root/OutputIntents/0/DestOutputProfile/N"), "3");
    assert_eq!(pdf.show("page/0/Resources/ColorSpace/DefaultCMYK/1/N"), "4");
}

#[test]
fn a_file_for_printing_has_a_press_a_trim_box_and_no_links() {
    let pdf = draft(Standard::X4, &["pdf:ann width 9bp height 9bp <</Subtype/Link>>"]).write();
    assert!(pdf.bytes.starts_with(b"%PDF-1.6") && pdf.has(">PDF/X-4<") && pdf.get("page/0/Annots").is_none());
    assert_eq!([pdf.show("Root/OutputIntents/0/S"), pdf.show("Info/Trapped")], ["/GTS_PDFX", "/False"]);
    assert_eq!(pdf.show("page/0/TrimBox"), pdf.show("page/0/MediaBox"));
    assert_eq!(pdf.show("page/0/Resources/ColorSpace/DefaultRGB/1/N"), "3");
    assert!(pdf.warnings.contains("--output-intent") && pdf.warnings.contains("a link or note"));
}

#[test]
fn a_script_is_left_out_with_a_warning() {
    let pdf =
        draft(Standard::A2b, &["pdf:ann width 9bp height 9bp <</Subtype/Link/A<</S/JavaScript/JS(1)>>>>"]).write();
    assert!(pdf.get("page/0/Annots/0/A").is_none() && pdf.warnings.contains("JavaScript"));
    assert_eq!(pdf.show("page/0/Annots/0/F"), "4");
}

#[test]
fn a_refusal_names_what_is_at_fault() {
    let resident = || Draft::new(&["pdf:mapline cmr10 Times-Roman"]).character("cmr10", 65);
    resident()
        .with(|options| options.standard = Some(Standard::A2b))
        .fails_with("the font Times-Roman is not embedded");
    let with_figure = draft(Standard::X4, &["pdf:image (old.pdf)"]).file("old.pdf", resident().write().bytes);
    with_figure.fails_with("in the image old.pdf, the font Times-Roman is not embedded");
    draft(Standard::A2b, &["pdf:code oops"]).fails_with("`oops'");
    draft(Standard::A3b, &[])
        .with(|options| options.password = Password::new("x").ok())
        .fails_with("forbids encryption");
}

#[test]
fn only_part_3_takes_attachments() {
    let attached = |standard| {
        draft(standard, &[]).file("請求.xml", "<a/>").with(|options| options.attachments.push("請求.xml".into()))
    };
    let pdf = attached(Standard::A3b).write();
    assert_eq!(
        [pdf.show("Root/AF/0/EF/F"), pdf.show("Root/Names/EmbeddedFiles/Names/1/EF/F/Subtype")],
        ["<a/>", "/text#2Fxml"]
    );
    attached(Standard::A2b).fails_with("請求.xml is attached");
}
