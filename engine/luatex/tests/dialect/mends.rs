//! Input that LuaTeX-ja for plain TeX fails on or garbles.

use crate::job::said;

#[test]
fn japanese_scripts_and_fractions_use_the_smaller_fonts() {
    let document = r"\use ujis \jfont\s=psft:Ryumin-Light:jfm=ujis at 7pt \jfont\ss=psft:Ryumin-Light:jfm=ujis at 5pt
        \ltjsetparameter{jatextfont={0,\f}, jascriptfont={0,\s}, jascriptscriptfont={0,\ss}}
        \scriptspace=0pt \nulldelimiterspace=0pt
        \width{$温_{高温}$}\width{$温^{高^温}$}\width{${分子\over 母}$}\width{$\mathchoice{}{二字}{}{}$}";
    assert_eq!(said(document, &[]), ["24.0pt", "22.0pt", "14.0pt", "20.0pt"]);
}

#[test]
fn a_discretionary_may_hold_japanese() {
    assert_eq!(said(r"\use ujis \width{あ\discretionary{い}{う}{えお}か}", &[]), ["40.0pt"]);
}

#[test]
fn a_requested_skip_may_end_a_box() {
    assert_eq!(said(r"\use ujis \width{あ\insertxkanjiskip late\ltjsetparameter{xkanjiskip=3pt}}", &[]), ["13.0pt"]);
}

#[test]
fn a_configuration_file_chooses_the_standard_fonts() {
    let files = [("luatexja.cfg", &br"\def\ltj@stdmcfont{psft:Ryumin-Light}\def\ltj@stdyokojfm{mono}"[..])];
    assert_eq!(said(r"\input luatexja.sty \width{「}\say{\the\catcode`@}", &files), ["9.62216pt", "12"]);
}
