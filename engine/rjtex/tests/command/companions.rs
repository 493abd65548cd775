//! Bibliographies and indexes, made by rjtex and under latexmk.

use crate::desk::Desk;

const DATABASE: &str =
    "@book{neko, author={夏目 漱石}, yomi={なつめ}, title={吾輩は猫である}, publisher={見本社}, year=1905}
@book{mai, author={森 鴎外}, yomi={もり}, title={舞姫}, publisher={見本社}, year=1890}";

fn thesis(class: &str, citations: &str) -> Desk {
    let desk = Desk::with(format!(
        r"\documentclass{class}\usepackage{{makeidx}}\makeindex\begin{{document}}
        \include{{part}}\bibliographystyle{{jplain}}\bibliography{{refs}}\printindex\end{{document}}"
    ));
    desk.write("part.tex", format!(r"本文{citations}\index{{ねこ@猫}}\index{{いぬ@犬}}"));
    desk.write("refs.bib", DATABASE);
    desk.using_tree()
}

#[track_caller]
fn assert_has(desk: &Desk, pdf: &str, parts: &[&str]) {
    let text = desk.pdf_lines(pdf).concat();
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
#[ignore = "needs TeX Live"]
fn each_format_gets_its_programs() {
    for (class, programs) in [
        ("{jsarticle}", "3 passes, pbibtex, mendex"),
        ("[uplatex]{jsarticle}", "3 passes, upbibtex, upmendex"),
        ("{ltjsarticle}", "3 passes, upbibtex, upmendex"),
    ] {
        let desk = thesis(class, r"\cite{neko}");
        desk.rjtex(&["--output-directory=出力 先", "doc"]).succeeds().says(programs).never_says("warning");
        assert_has(&desk, "出力 先/doc.pdf", &["本文[1]", "吾輩は猫である", "犬,1猫,1"]);
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn a_program_runs_again_only_when_its_input_has_changed() {
    let desk = thesis("[uplatex]{jsarticle}", r"\cite{neko}");
    desk.rjtex(&["--passes=1", "doc"]).succeeds().says("1 pass\n");
    desk.rjtex(&["doc"]).succeeds().says("upbibtex");
    desk.rjtex(&["doc"]).succeeds().says("1 pass\n");
    desk.write("part.tex", desk.text("part.tex") + r"\cite{mai}");
    desk.rjtex(&["doc"]).succeeds().says("upbibtex").never_says("mendex");
    assert_has(&desk, "doc.pdf", &["[2]", "舞姫"]);

    // The bibliography that is left from a mistake does not stand in the way of its correction.
    desk.write("refs.bib", DATABASE.replace("舞姫", r"\nonsense"));
    desk.rjtex(&["doc"]).fails().says("doc.bbl");
    desk.write("refs.bib", DATABASE.replace("舞姫", "雁"));
    desk.rjtex(&["doc"]).succeeds();
    assert_has(&desk, "doc.pdf", &["雁"]);

    std::fs::remove_file(desk.path("refs.bib")).unwrap();
    desk.rjtex(&["doc"]).succeeds().says("doc.bbl is used as it is");
    assert_has(&desk, "doc.pdf", &["雁"]);
}

#[test]
#[ignore = "needs TeX Live"]
fn each_index_of_the_index_package_is_made() {
    let desk = Desk::with(
        r"\documentclass{jsbook}\usepackage{index}\newindex{names}{adx}{and}{人名}\newindex{words}{widx}{wind}{用語}
        \begin{document}本文\index[names]{もり@森}\index[words]{ねこ@猫}\printindex[names]\printindex[words]\end{document}",
    );
    desk.write("own.ist", "delim_0 \"=\"\n");
    desk.write("llmk.toml", "[programs.words]\ncommand = 'upmendex'\nargs = ['%B.widx', '-sown.ist']\n");
    let desk = desk.using_tree();
    desk.rjtex(&["doc"]).succeeds().says(" mendex, upmendex").never_says("warning");
    assert_has(&desk, "doc.pdf", &["森,1", "猫=1"]);
    desk.rjtex(&["doc"]).succeeds().says("1 pass\n");
}

#[test]
#[ignore = "needs TeX Live"]
fn reviews_index_follows_the_books_settings() {
    let desk = Desk::with("").using_tree();
    desk.write(
        "book-pdf/book.tex",
        r"\documentclass[uplatex]{jsarticle}\usepackage{makeidx,book-pdf/parts}\makeindex
        \begin{document}本文\index{猫}\index{鰐}\index{犬}\printindex\end{document}",
    );
    desk.write("book-pdf/parts.sty", r"\RequirePackage{review-base}");
    desk.write("review-base.sty", "");
    desk.write("config.yml", "pdfmaker:\n  # makeindex_sty: absent.ist\n  makeindex_dic: \"words.dic\" # 読み\n");
    desk.write("words.dic", "猫\tねこ\n犬\tわん\n鰐\tありげーたー\n");
    desk.rjtex(&["book-pdf/book"]).succeeds();
    assert_has(&desk, "book.pdf", &["鰐,1猫,1犬,1"]);
}

#[test]
#[ignore = "needs TeX Live"]
fn what_goes_wrong_is_told() {
    let desk = thesis("[uplatex]{jsarticle}", r"\cite{neko,absent}");
    desk.rjtex(&["--untrusted", "doc"]).succeeds().says("upbibtex, upmendex");
    desk.rjtex(&["doc"]).succeeds().says("undefined references or citations: absent\n");
    desk.write("refs.bib", DATABASE.replace("year=1905", "year 1905"));
    desk.rjtex(&["doc"]).succeeds().says("upbibtex could not make doc.bbl").says("refs.bib:1: I was expecting");
    ["refs.bib", "doc.bbl"].iter().for_each(|name| std::fs::remove_file(desk.path(name)).unwrap());
    desk.rjtex(&["doc"]).succeeds().says("doc.bbl cannot be made, since its database `refs' is missing");
}

#[test]
fn an_index_needs_no_program_but_for_rules_of_icu() {
    let source =
        r"\immediate\openout1=doc.idx \immediate\write1{\string\indexentry{ねこ@猫}{1}}\openin1=doc.ind Text.\bye";
    let desk = Desk::with(source).setting("PATH", "");
    desk.rjtex(&["doc"]).succeeds().says("upmendex").never_says("warning");
    assert!(desk.text("doc.ind").contains(r"\item 猫, 1"));
    desk.write("latexmkrc", "$makeindex = 'upmendex -s own.ist %S';");
    desk.write("own.ist", "icu_rules \"&a<z\"\n");
    desk.rjtex(&["doc"]).succeeds().says("doc.ind needs the program upmendex for icu_rules, which is not installed");
}

#[test]
#[ignore = "needs TeX Live"]
fn a_name_beyond_jis_is_kept() {
    let desk = thesis("{jsarticle}", r"\cite{neko}");
    desk.write("refs.bib", DATABASE.replace("夏目", "髙原"));
    desk.rjtex(&["doc"]).succeeds().says(" pbibtex");
    assert_has(&desk, "doc.pdf", &["髙原漱石"]);
}

#[test]
#[ignore = "needs TeX Live"]
fn the_lists_of_packages_need_no_settings() {
    let glossary = r"\makeglossaries\newglossaryentry{q}{name=queue,description=列}\newacronym{c}{CPU}{処理装置}";
    let [of_glossaries, of_xindy] =
        ["acronym", "acronym,xindy"].map(|options| format!(r"\usepackage[{options}]{{glossaries}}{glossary}"));
    for class in ["[uplatex]{jsarticle}", "{ltjsarticle}"] {
        let desk = Desk::with("").using_tree();
        desk.write("refs.bib", DATABASE);
        desk.write("own.ist", "delim_0 \"=\"\n");
        let build = |preamble: &str, body: &str| {
            desk.write(
                "doc.tex",
                format!(r"\documentclass{class}{preamble}\begin{{document}}本文{body}\end{{document}}"),
            );
            desk.rjtex(&["doc"]).succeeds()
        };
        for (preamble, body, expected) in [
            (
                r"\usepackage[notocbasic]{nomencl}\makenomenclature",
                r"\nomenclature{c}{光速}\printnomenclature",
                &["c光速"][..],
            ),
            (
                r"\usepackage{imakeidx}\makeindex[options=-s own.ist]\makeindex[name=two]",
                r"\index{apple}\index[two]{pear}\printindex\printindex[two]",
                &["apple=1", "pear,1"],
            ),
            (
                r"\usepackage{multibib}\newcites{more}{続}\bibliographystyle{jplain}",
                r"\cite{neko}\citemore{mai}\bibliography{refs}\bibliographystylemore{jplain}\bibliographymore{refs}",
                &["吾輩は猫である", "舞姫"],
            ),
        ] {
            build(preamble, body).never_says("warning");
            assert_has(&desk, "doc.pdf", expected);
            std::fs::remove_file(desk.path("doc.aux")).unwrap();
        }
        // The real upLaTeX of 2026 cannot load glossaries either.
        if !(class.contains("uplatex") && desk.text("doc.log").contains("as TeX Live 2026")) {
            build(&of_glossaries, r"\gls{q}\gls{c}\printglossaries").never_says("warning");
            assert_has(&desk, "doc.pdf", &["queue列.1", "CPU処理装置.1"]);
            std::fs::remove_file(desk.path("doc.aux")).unwrap();
            build(&of_xindy, r"\gls{q}\printglossaries").says("doc.gls needs the program xindy");
        }
    }
}

#[test]
#[cfg(unix)]
#[ignore = "needs TeX Live"]
fn the_lists_are_the_references_bytes() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/compare_lists.py");
    let styles = "-(j?plain|j?alpha|jname|plainnat|none|headings|japanese|gind|jpbase)-";
    Desk::with("").tool(
        script,
        &[env!("CARGO_BIN_EXE_rjtex"), "differences", &format!("--only={styles}"), "--seeds", "11", "12"],
    );
}

#[test]
#[ignore = "needs TeX Live"]
fn latexmkrc_chooses_the_format_and_the_index_style() {
    let desk = thesis("{jlreq}", r"\cite{neko}");
    desk.write(
        ".latexmkrc",
        "$latex = 'uplatex %O %S';\n$makeindex = 'upmendex -s dots.ist %O -o %D %S';\n$pdf_mode = 3;",
    );
    desk.write("dots.ist", "delim_0 \"→\"\n");
    desk.rjtex(&["doc"]).succeeds().says("(uplatex)");
    assert_has(&desk, "doc.pdf", &["犬→1"]);
}

#[test]
#[ignore = "needs TeX Live and biber"]
fn biblatex_gets_biber() {
    let desk = Desk::with(
        r"\documentclass[uplatex]{jsarticle}\usepackage{biblatex}\addbibresource{refs.bib}
        \begin{document}本文\cite{mai}\printbibliography\end{document}",
    );
    desk.write("refs.bib", DATABASE);
    let desk = desk.using_tree();
    desk.rjtex(&["doc"]).succeeds().says("passes, biber\n").never_says("warning");
    assert_has(&desk, "doc.pdf", &["本文[1]", "舞姫"]);
    desk.rjtex(&["doc"]).succeeds().says("1 pass\n");
}

#[test]
#[ignore = "needs TeX Live and latexmk"]
fn latexmk_drives_rjtex_with_the_manuals_settings() {
    let manual = include_str!("../../../../docs/editors.md");
    let settings = manual.split("```perl\n").nth(1).unwrap().split("```").next().unwrap();
    let desk = thesis("[uplatex]{jsarticle}", r"\cite{neko}");
    desk.write("latexmkrc", settings.replace("'rjtex ", &format!("'{} ", env!("CARGO_BIN_EXE_rjtex"))));
    desk.tool("latexmk", &["-outdir=out", "doc"]);
    assert_has(&desk, "out/doc.pdf", &["本文[1]", "吾輩は猫である", "犬,1猫,1"]);
    assert!(desk.tool("latexmk", &["-outdir=out", "doc"]).contains("Nothing to do"));
    desk.write("part.tex", desk.text("part.tex") + "追記");
    desk.tool("latexmk", &["-outdir=out", "doc"]);
    assert_has(&desk, "out/doc.pdf", &["追記"]);
}
