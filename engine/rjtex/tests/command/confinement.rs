//! What a document may run, write and read, in TeX and in Lua.

use crate::desk::Desk;
use crate::fonts::tiny::Font;

/// The document is `upload/doc.tex`, and `private.tex` lies outside its folder.
fn upload(text: &str) -> Desk {
    let desk = Desk::with("").setting("PRIVATE_WORD", "swordfish");
    desk.write("private.tex", r"\message{swordfish}");
    desk.write(
        "upload/doc.tex",
        format!("{}\nText.\\bye", text.replace("DESK", &desk.path("").to_string_lossy().replace('\\', "/"))),
    );
    desk
}

#[test]
fn nothing_is_run_by_default() {
    let desk = Desk::with(
        r#"\immediate\write18{mkdir a} \openin1="|mkdir b"
        \directlua{assert(not os.execute('mkdir c') and not io.popen('mkdir d'))
          assert(not pcall(os.exec, 'mkdir e') and not os.spawn('mkdir f') and not pcall(package.loadlib, 'c', '*'))}
        \bye"#,
    );
    desk.rjtex(&["doc"]).succeeds();
    assert_eq!(desk.list("."), ["doc.log", "doc.tex"]);
}

#[test]
fn lua_writes_only_in_the_output_folder() {
    let desk = upload(
        r"\directlua{for _, name in ipairs { '../private.tex', 'DESK/private.tex', 'a/../../new', '.hidden' } do
          assert(not (io.open(name, 'w') or io.open(name, 'a') or os.remove(name) or lfs.mkdir(name .. 'x')), name)
          io.open('own', 'w'):close()
          assert(not (gzip.open(name, 'w') or os.rename('own', name) or os.rename(name, 'own') or lfs.touch(name)), name)
          assert(not (pcall(io.output, name) or lfs.rmdir(name) or os.tmpdir(name .. 'XXXXXX')), name)
        end io.open('own', 'w'):close()}",
    );
    desk.rjtex(&["--output-directory=out", "upload/doc"]).succeeds();
    assert_eq!(desk.list("."), ["doc.tex", "out", "private.tex", "upload"]);
    assert_eq!(desk.list("out"), ["doc.log", "doc.pdf", "own"]);
    assert_eq!(desk.text("private.tex"), r"\message{swordfish}");
}

#[test]
fn an_untrusted_document_learns_nothing_from_outside() {
    for (format, text) in [
        ("tex", r"\input private "),
        ("tex", r"\input upload/../private "),
        ("tex", r"\input DESK/private "),
        ("tex", r"\openin1=private \ifeof1 \else\message{swordfish}\fi"),
        ("uptex", r"\ifnum0\pdffilesize{private.tex}>0 \message{swordfish}\fi"),
        ("uptex", r#"\openin1="|kpsewhich -var-value=PRIVATE_WORD" \read1 to\a \message{\a}"#),
        ("luatex", r"\directlua{texio.write(io.open('private.tex'):read())}"),
        ("luatex", r"\directlua{texio.write(os.getenv('PRIVATE_WORD') or kpse.var_value('PRIVATE_WORD') or '')}"),
        ("luatex", r"\directlua{texio.write(gzip.open('private.tex'):read())}"),
        ("luatex", r"\directlua{for line in io.lines('private.tex') do texio.write(line) end}"),
        ("luatex", r"\directlua{texio.write(kpse.expand_var('$PRIVATE_WORD'))}"),
        ("luatex", r"\directlua{texio.write(kpse.new('tex'):var_value('PRIVATE_WORD') or '')}"),
        ("luatex", r"\directlua{texio.write(kpse.lookup('private.tex', {path = '.'}) and 'sword' .. 'fish' or '')}"),
        (
            "luatex",
            r"\directlua{for name in lfs.dir('.') do texio.write(name == 'private.tex' and 'sword' .. 'fish' or '') end}",
        ),
        ("luatex", r"\directlua{texio.write(lfs.isdir('..') and 'sword' .. 'fish' or '')}"),
    ] {
        for (options, is_told) in [(&[][..], true), (&["--untrusted"], false)] {
            let desk = upload(text);
            desk.rjtex(&[options, &["--fmt", format, "upload/doc"]].concat());
            let log = desk.text("doc.log");
            assert_eq!(log.contains("swordfish"), is_told, "{text} with {options:?}:\n{log}");
        }
    }
}

#[test]
fn an_untrusted_document_opens_no_container_or_font_outside() {
    let empty_archive = [&b"PK\x05\x06"[..], &[0; 18]].concat();
    for call in ["pdfe.open('private.pdf')", "zip.open('private.zip')", "fontloader.info('private.ttf')"] {
        for (options, answer) in [(&[][..], "opened: true"), (&["--untrusted"], "opened: false")] {
            let desk = upload(&format!(r"\directlua{{texio.write_nl('opened: ' .. tostring(not not {call}))}}"));
            desk.write("page.tex", r"Text.\bye");
            desk.rjtex(&["--jobname=private", "page"]).succeeds();
            desk.write("private.zip", &empty_archive);
            desk.write("private.ttf", Font::truetype("Private").bytes());
            desk.rjtex(&[options, &["--fmt=luatex", "upload/doc"]].concat()).succeeds();
            assert!(desk.text("doc.log").contains(answer), "{call} with {options:?}");
        }
    }
}

#[test]
fn metapost_writes_only_in_the_output_folder_and_not_at_all_when_untrusted() {
    let write = |name| format!(r#"\directlua{{m = mplib.new() m:execute('write "x" to "{name}";') m:finish()}}"#);
    let desk = upload(&write("own.txt"));
    desk.rjtex(&["--untrusted", "--fmt=luatex", "upload/doc"]).fails().says("MetaPost");
    desk.rjtex(&["--fmt=luatex", "upload/doc"]).succeeds();
    assert_eq!(desk.text("own.txt"), "x\n");
    let desk = upload(&write("../private.tex"));
    desk.rjtex(&["--output-directory=out", "--fmt=luatex", "upload/doc"]).fails();
    assert_eq!(desk.text("private.tex"), r"\message{swordfish}");
}

#[test]
fn only_a_document_s_own_functions_show_their_upvalues() {
    let desk = upload(
        r"\directlua{local kept = 1 local function own() return kept end
          assert(debug.setupvalue(own, 1, 2) == 'kept' and own() == 2)
          assert(not debug.getupvalue(io.open, 1) and not debug.setupvalue(io.open, 1, 0))}",
    );
    desk.rjtex(&["--texlive=2022", "--fmt=luatex", "upload/doc"]).succeeds();
}

#[test]
fn an_untrusted_document_reads_its_folder_and_its_own_files() {
    let desk = upload(
        r"\input upload/part \immediate\openout1=notes \immediate\write1{Two.}\immediate\closeout1 \input notes.tex ",
    );
    desk.write("upload/part.tex", "One.");
    desk.rjtex(&["--untrusted", "upload/doc"]).succeeds();
    desk.rjtex(&["--untrusted", "--output-directory=out", &desk.path("upload/doc").to_string_lossy()]).succeeds();
}

#[test]
fn ghostscript_is_not_run_for_an_untrusted_document() {
    for (format, text) in
        [("uptex", r"\special{pdf:image (figure.eps)}"), ("luatex", r"\saveimageresource{figure.eps}")]
    {
        let desk = Desk::with(format!(r"Text.{text}\bye"));
        desk.write("figure.eps", "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n");
        desk.rjtex(&["--untrusted", "--fmt", format, "doc"]).fails().says("may not be run");
    }
}

#[test]
#[cfg(unix)]
fn links_do_not_lead_an_untrusted_document_out() {
    let desk = upload(
        r"\directlua{assert(not (io.open('link.tex') or io.open('up/private.tex') or io.open('up/new', 'w')))
          assert(not (io.open('link.tex', 'a') or lfs.mkdir('up/folder')))}",
    );
    for (link, target) in [("link.tex", "../private.tex"), ("doc.log", "../private.tex"), ("up", "..")] {
        std::os::unix::fs::symlink(target, desk.path("upload").join(link)).unwrap();
    }
    desk.rjtex(&["--untrusted", "--output-directory=upload", "upload/doc"]).succeeds();
    assert_eq!(desk.list("."), ["doc.tex", "private.tex", "upload"]);
    assert_eq!(desk.text("private.tex"), r"\message{swordfish}");
}
