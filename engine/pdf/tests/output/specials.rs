//! dvipdfmx's rarer specials.

use crate::Draft;

#[test]
fn specials_that_draw() {
    for (specials, code) in [
        (&["ps: currentpoint moveto 50 20 rlineto stroke"][..], "0 0 m 50 20 l S"),
        (&["\" 1 0 0 setrgbcolor newpath 0 0 moveto 2 2 scale 3 0 lineto closepath fill"], "0 0 m 3 0 l h f Q"),
        (&["ps: newpath 0 0 10 0 90 arc [2 1] 0 setdash stroke"], "[2 1 ] 0 d 10 0 m 10 5.523 5.523 10 0 10 c S"),
        (&["x:bscale 2 4", "x:escale"], "2 0 0 4 0 0 cm .5 0 0 .25 0 0 cm"),
        (&["x:renderingmode 1 .2 w"], "1 Tr .2 w"),
        (&["x:gsave", "x:initoverlay one", "x:clipoverlay two"], "q 0 0 0 0 re W n Q"),
        (&["pdf:direct:3 w"], "3 w"),
        (&["pdfcolorstackinit 1 direct (0 g)", "pdfcolorstack 1 push (1 g)", "pdfcolorstack 1 pop"], "0 g 1 g 0 g"),
        (&["dvipdfmx:config c", "color rgb 1 0 0"], "0 G 0 g"),
    ] {
        let pdf = Draft::new(specials).write();
        let content = pdf.show("page/0/Contents");
        assert!(content.ends_with(code) && pdf.warnings.is_empty(), "{specials:?}: {content} {}", pdf.warnings);
    }
}

#[test]
fn what_is_lacking_is_a_warning() {
    for special in ["ps: {1} repeat", "ps: pop", "PST: x", "x:shadow", "tx 0", "dvipdfmx:new", "html:<table>"] {
        assert!(Draft::new(&[special]).write().warnings.contains("skipped"), "{special}");
    }
}

#[test]
fn links_and_anchors() {
    let extend = "pdf:xann width 20bp height 8bp";
    let pdf = Draft::new(&["html:<a name='here'>", "html:</a>", "html:<a href=\"#here\">", extend, "html:</a>"]);
    let pdf = pdf
        .page(&["pdf:bann @link <</Subtype/Link>>", extend, "pdf:put @link <</H/O>>", "pdf:eann"])
        .words("-g 1bp")
        .write();
    assert_eq!([pdf.show("page/0/Annots/0/Dest"), pdf.show("Root/Names/Dests/Names/0")], ["(here)"; 2]);
    assert_eq!([pdf.show("page/1/Annots/0/Rect"), pdf.show("page/1/Annots/0/H")], ["[71 768.89 93 778.89]", "/O"]);
}

#[test]
fn the_beads_of_an_article_form_a_ring() {
    let pdf = Draft::new(&["pdf:article @a <</Title (News)>>", "pdf:bead @a width 1bp height 1bp"]);
    let pdf = pdf.page(&["pdf:bead @a width 2bp height 1bp"]).write();
    assert_eq!(pdf.show("Root/Threads/0/I/Title"), "(News)");
    assert_eq!(pdf.show("Root/Threads/0/F/N/R"), pdf.show("page/1/B/0/R"));
    assert_eq!(pdf.show("Root/Threads/0/F/N/N/R"), pdf.show("page/0/B/0/R"));
}

#[test]
fn the_size_of_a_later_page_is_its_own() {
    let pdf = Draft::new(&["papersize=100bp,100bp"]).page(&["pdf:pagesize width 50bp height 60bp"]).page(&[]).write();
    assert_eq!([1, 2].map(|page| pdf.show(&format!("page/{page}/MediaBox"))), ["[0 0 50 60]", "[0 0 100 100]"]);
}

#[test]
fn landscape_turns_the_paper_that_a_special_names() {
    let pdf = Draft::new(&["papersize=100bp,200bp", "landscape"]).page(&[]).write();
    assert_eq!([0, 1].map(|page| pdf.show(&format!("page/{page}/MediaBox"))), ["[0 0 200 100]"; 2]);
}

#[test]
fn text_stays_text_under_any_key() {
    let pdf = Draft::new(&[r"pdf:docinfo <</Client (山田\) /A \()>>"]).write();
    assert_eq!(lopdf::decode_text_string(&pdf.get("Info/Client").unwrap()).unwrap(), "山田) /A (");
}
