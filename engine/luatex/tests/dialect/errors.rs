//! Bad settings, fonts and JFMs.

use crate::job::{fails, jfm};

#[test]
fn bad_settings_are_named() {
    for (document, message) in [
        (r"\ltjsetparameter{kanjikip=1pt}", "`kanjikip' is not a key"),
        (r"\ltjsetparameter{kanjiskip=1pt too}", "Extra text `too'"),
        (r"\ltjsetparameter{autospacing=maybe}", "`maybe' is neither true nor false"),
        (r"\ltjsetparameter{differentjfm=huge}", "Invalid argument `huge'"),
        (r"\ltjsetparameter{prebreakpenalty={`あ,10001}}", "Invalid penalty (10001)"),
        (r"\ltjsetparameter{jaxspmode={-2,1}}", "Invalid character code (-2)"),
        (r"\ltjsetparameter{jatextfont={0,\tenrm}}", r"\tenrm is not a Japanese font"),
        (r"\ltjgetparameter{nothing}", "`nothing' is not a key"),
        (r"\ltjgetparameter{kansujichar}{10}", "Invalid KANSUJI number (10)"),
        (r"\ltjdefcharrange{218}{200}", "Invalid character range number (218)"),
        (r"\hbox{a\tate}", r"Use `\tate' at top of list"),
        (r"\pdfvariable nothing=0", r"\pdfvariable"),
    ] {
        fails(document, &[], message);
    }
}

#[test]
fn bad_fonts_are_named() {
    for (request, message) in [
        ("psft:Ryumin-Light", "No JFM specified"),
        ("psft:Ryumin-Light:jfm=absent", "neither jfm-absent.lua nor absent.tfm was found"),
        ("psft:Ryumin-Light:jfm=cmr10", "cmr10.tfm is not a JFM"),
        ("{psft:Ryumin-Light:cid=Adobe-Japan2;jfm=jis}", "bad cid key `Adobe-Japan2'"),
        ("file:absent.otf:jfm=ujis", "absent.otf was not found"),
        ("cmr10:jfm=ujis", "a Japanese font must be"),
    ] {
        fails(&format!(r"\jfont\x={request} \relax"), &[], message);
    }
}

#[test]
fn bad_jfms_say_what_is_wrong() {
    for (file, message) in [
        (b"\n\nlocal x = = 1".to_vec(), "jfm-bad.lua:3:"),
        (b"return".to_vec(), "gives no table"),
        (b"luatexja.jfont.define_jfm { dir = 'tate', zw = 1, zh = 1, [0] = {} }".to_vec(), "for vertical writing"),
        (jfm(""), "needs a class 0"),
        (jfm("[0] = {}, [1] = {}"), "class 1 has no `chars'"),
        (jfm("[0] = { chars = { 'あ' } }, [1] = { chars = { 'あ' } }"), "あ is in class 0 and again in class 1"),
        (jfm("[0] = { glue = { [0] = { 1, 0, 0 } }, kern = { [0] = 1 } }"), "both a glue and a kern"),
        (jfm("[0] = { glue = { [0] = 1 } }"), "a glue is not a table"),
    ] {
        fails(r"\use bad \relax", &[("jfm-bad.lua", &file)], message);
    }
}
