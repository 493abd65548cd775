//! The form of the file, and dvipdfmx's options.

use lopdf::{Document, LoadOptions};
use rjtex_pdf::Password;

use crate::{Draft, Pdf};

const LONG_CODE: &str = "pdf:code 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g 0 g";

#[test]
fn the_version_decides_the_cross_references() {
    for (special, start, is_packed) in [
        ("pdf:minorversion 3", "%PDF-1.3", false),
        ("dvipdfmx:config V 6", "%PDF-1.6", true),
        ("pdf:majorversion 2", "%PDF-2.0", true),
        ("dvipdfmx:config C 0x40", "%PDF-1.7", false),
    ] {
        let pdf = Draft::new(&[special]).write();
        assert!(pdf.bytes.starts_with(start.as_bytes()) && pdf.get("ID/1").is_some(), "{special}");
        assert_eq!([pdf.has("/ObjStm"), !pdf.has("\nxref")], [is_packed; 2], "{special}");
    }
}

#[test]
fn the_command_line_outranks_the_specials() {
    let pdf =
        Draft::new(&["pdf:minorversion 3", "papersize=1in,1in", LONG_CODE]).words("-V 4 -p a5 -l -z0 -d 5").write();
    assert!(pdf.bytes.starts_with(b"%PDF-1.4") && pdf.has("0 g 0 g 0 g") && pdf.warnings.is_empty());
    assert_eq!(pdf.show("page/0/MediaBox"), "[0 0 595.28 419.53]");
    assert!(!Draft::new(&[LONG_CODE]).write().has("0 g 0 g 0 g"));
}

#[test]
fn an_option_that_cannot_be_heeded_is_reported() {
    assert!(Draft::new(&[]).words("-t").write().warnings.contains("`-t' is not supported"));
    assert!(Draft::new(&["dvipdfmx:config D \"evil\""]).write().warnings.contains("`-D evil'"));
    Draft::new(&["dvipdfmx:config p a99"]).fails_with("`-p a99' has no valid value");
    Draft::new(&[]).words("-S").fails_with("needs a password");
}

#[test]
fn pages_are_chosen_in_any_order() {
    let draft = |ranges| Draft::new(&["pdf:code 1 w"]).page(&["pdf:code 2 w"]).page(&["pdf:code 3 w"]).words(ranges);
    let pdf = draft("-s 3-2,-1,9").write();
    assert!(
        [3, 2, 1]
            .iter()
            .zip(0..)
            .all(|(width, page)| pdf.show(&format!("page/{page}/Contents")).ends_with(&format!("{width} w")))
    );
    assert_eq!(pdf.show("Root/Pages/Count"), "3");
    draft("-s 7").fails_with("no page is in the ranges");
}

#[test]
fn the_identifier_follows_the_contents_unless_it_is_given() {
    let id = |special| Draft::new(&[special]).write().show("ID");
    assert!(id("pdf:code 1 w") == id("pdf:code 1 w") && id("pdf:code 1 w") != id("pdf:code 2 w"));
    assert_eq!(id("pdf:trailerid [<01><02>]"), "[<01><02>]");
}

fn title(pdf: &Pdf, password: &str) -> Option<String> {
    let file = Document::load_mem_with_options(&pdf.bytes, LoadOptions::with_password(password)).ok()?;
    lopdf::decode_text_string(file.trailer.get_deref(b"Info", &file).ok()?.as_dict().ok()?.get(b"Title").ok()?).ok()
}

#[test]
fn each_cipher_opens_with_its_passwords_alone() {
    for (minor, bits, revision) in [(3, 40, 2), (4, 128, 3), (5, 64, 3), (5, 128, 4), (5, 256, 4), (7, 256, 6)] {
        let specials =
            [format!("pdf:minorversion {minor}"), format!("pdf:encrypt userpw (u) ownerpw (o) length {bits}")];
        let pdf = Draft::new(&[&specials[0], &specials[1], "pdf:docinfo <</Title (secret)>>"]).write();
        assert!(pdf.has(&format!("/R {revision}")) && !pdf.has("secret"), "{specials:?}");
        assert_eq!([title(&pdf, "u").as_deref(), title(&pdf, "x").as_deref()], [Some("secret"), None], "{specials:?}");
        assert_eq!(pdf.warnings.contains("only 128 bits"), (minor, bits) == (5, 256));
    }
}

#[test]
fn a_file_that_was_to_be_locked_is_never_open() {
    Draft::new(&["pdf:encrypt userpw secret"]).fails_with("pdf:encrypt is malformed");
    assert!(Draft::new(&[]).page(&["pdf:encrypt userpw (u)"]).write().has("/Encrypt"));
    let claim = ["pdf:stream @xmp (<pdfaid:part>2</pdfaid:part>)", "pdf:put @catalog <</Metadata @xmp>>"];
    Draft::new(&claim).page(&["pdf:encrypt userpw (u)"]).fails_with("forbid encryption");
    assert!(Password::new("").is_err() && Password::new(&"あ".repeat(43)).is_err());
}

#[test]
fn a_password_gives_aes_256_and_the_same_bytes_each_time() {
    let write = |password| {
        let draft = Draft::new(&["pdf:minorversion 4", "pdf:docinfo <</Title (給与)>>"]);
        draft.with(|options| options.password = Password::new(password).ok()).write()
    };
    let pdf = write("合言葉");
    assert!(pdf.has("/AESV3") && pdf.bytes.starts_with(b"%PDF-1.7") && pdf.bytes == write("合言葉").bytes);
    assert_eq!([title(&pdf, "合言葉").as_deref(), title(&write("other"), "合言葉").as_deref()], [Some("給与"), None]);
}
