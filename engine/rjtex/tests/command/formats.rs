//! Choosing, dumping and caching formats.

use crate::desk::Desk;

const BUILDING: &str = "building the format";
const PROBE: &str = r"\wlog{[\ifx\directlua\no \ifx\eTeXversion\no tex\else etex\fi \else luatex\fi]}\end";
const SOURCE: &str = r"\catcode`\{=1 \catcode`\}=2 \font\f=cmr10 \f \hsize=100pt \count7=42
    \def\greeting{Hello}\patterns{a1b}\hyphenchar\f=`- \setbox1\hbox{kept}\everyjob{\message{[every job]}}\dump";

#[track_caller]
fn assert_chosen(comment: &str, options: &[&str], format: &str) {
    let desk = Desk::with(format!("{comment}\n{PROBE}"));
    desk.rjtex(&[options, &["doc"]].concat()).succeeds();
    assert!(desk.text("doc.log").contains(&format!("[{format}]")), "{}", desk.text("doc.log"));
}

#[test]
fn the_default_is_luatex() {
    assert_chosen("", &[], "luatex");
}

#[test]
fn a_magic_comment_chooses() {
    assert_chosen("% !TEX program = tex", &[], "tex");
    assert_chosen("%#!etex", &[], "etex");
}

#[test]
fn the_command_line_overrules_the_comment() {
    assert_chosen("% !TEX program = tex", &["--fmt", "etex"], "etex");
    assert_chosen("% !TEX program = luatex", &["&plain"], "tex");
    assert_chosen("", &["--dialect", "tex", "-etex"], "etex");
}

#[test]
fn an_unknown_format_is_named() {
    let desk = Desk::with("% !TEX program = troff\n");
    desk.rjtex(&["doc"]).fails().says("troff").says("luatex");
    desk.rjtex(&["--fmt=absent", "doc"]).fails().says("absent.fmt");
}

#[test]
fn a_dumped_format_keeps_the_state() {
    for dialect in ["tex", "luatex"] {
        let desk = Desk::with(r"\message{[\greeting\the\count7]}\shipout\box1 \end");
        desk.write("mine.tex", SOURCE);
        desk.rjtex(&["-ini", "--dialect", dialect, "mine"]).succeeds().says("Beginning to dump on file mine.fmt");
        for choice in ["&mine", "--fmt=mine", "--fmt=./mine.fmt"] {
            let run = desk.rjtex(&["-interaction=nonstopmode", choice, "doc"]);
            run.succeeds().says("[every job]").says("[Hello42]").says("1 page");
        }
    }
}

#[test]
fn a_format_can_be_made_on_top_of_a_built_in_one() {
    let desk = Desk::with(r"\greeting\bye");
    desk.write("mine.tex", r"\def\greeting{こんにちは、\TeX。}\dump");
    desk.rjtex(&["-ini", "&luatex", "mine"]).succeeds();
    desk.rjtex(&["&mine", "doc"]).succeeds().says("1 page");
}

#[test]
fn a_star_asks_for_extended_mode() {
    let desk = Desk::with(r"\showthe\eTeXversion\end");
    desk.rjtex(&["-ini", "-dialect=tex", "-interaction=nonstopmode", "*doc"]).says("> 2.");
    desk.rjtex(&["-ini", "-dialect=tex", "-interaction=nonstopmode", "doc"]).says("Undefined control sequence");
}

#[test]
fn a_damaged_format_file_is_named() {
    let desk = Desk::with(r"\end");
    desk.write("mine.tex", SOURCE);
    desk.rjtex(&["-ini", "-dialect=tex", "mine"]).succeeds();
    for damaged in damaged_copies(&desk.read("mine.fmt")) {
        desk.write("mine.fmt", damaged);
        desk.rjtex(&["&mine", "doc"]).fails().says("mine.fmt is damaged");
    }
}

fn damaged_copies(bytes: &[u8]) -> [Vec<u8>; 3] {
    let mut flipped = bytes.to_vec();
    flipped[bytes.len() / 2] ^= 1;
    [Vec::new(), bytes[..bytes.len() - 1].to_vec(), flipped]
}

fn with_own_cache(document: &str) -> Desk {
    let desk = Desk::with(format!("% !TEX program = tex\n{document}"));
    let cache = desk.path("cache");
    desk.setting("RJTEX_CACHE", cache.display())
}

#[test]
fn a_format_is_built_once_and_again_when_it_is_damaged() {
    let desk = with_own_cache(r"Text.\bye");
    desk.rjtex(&["doc"]).succeeds().says(BUILDING);
    let file = format!("cache/formats/{}", desk.list("cache/formats")[0]);
    for damaged in damaged_copies(&desk.read(&file)) {
        desk.rjtex(&["doc"]).succeeds().never_says(BUILDING);
        desk.write(&file, damaged);
        desk.rjtex(&["doc"]).succeeds().says(BUILDING);
    }
}

#[test]
fn a_format_is_built_again_when_a_source_changes() {
    let desk = with_own_cache(r"\wlog{[\meaning\edition]}\end");
    desk.write("lib/other.tex", "");
    let search_path = format!("{};", desk.path("lib").display());
    let desk = desk.setting("TEXINPUTS", search_path);
    desk.rjtex(&["doc"]).succeeds();
    for edition in ["first", "the second"] {
        desk.write("lib/hyphen.tex", format!(r"\gdef\edition{{{edition}}}"));
        desk.rjtex(&["doc"]).succeeds().says(BUILDING);
        assert!(desk.text("doc.log").contains(edition));
    }
}

#[test]
fn the_documents_folder_has_no_say_in_a_cached_format() {
    let desk = with_own_cache(r"Text.\bye");
    desk.write("plain.tex", r"\broken");
    desk.rjtex(&["doc"]).succeeds();
}

#[test]
fn a_cache_that_cannot_be_written_only_costs_time() {
    let desk = with_own_cache(r"Text.\bye");
    desk.write("cache", "a file in the way");
    desk.rjtex(&["doc"]).succeeds().says("1 page");
}

#[test]
#[ignore = "needs TeX Live"]
fn a_latex_format_is_built_once() {
    let desk = Desk::with(r"\documentclass{jsarticle}\begin{document}和文\end{document}").using_tree();
    desk.rjtex(&["doc"]).succeeds();
    desk.rjtex(&["doc"]).succeeds().never_says(BUILDING);
}

#[test]
fn latex_without_a_tree_says_what_to_install() {
    Desk::with(r"\documentclass{jsarticle}").rjtex(&["doc"]).fails().says("TeX Live");
}
