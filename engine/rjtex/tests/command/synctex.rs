//! SyncTeX, as TeX Live's `synctex` tool reads it. MuPDF says where the words are.

use crate::desk::Desk;

/// The page and the middle of a word's first glyph, in big points from the top left corner.
fn middle_of(desk: &Desk, word: &str) -> (usize, f64, f64) {
    let listing = desk.tool("mutool", &["draw", "-F", "stext", "doc.pdf"]);
    let (mut text, mut middles) = (String::new(), Vec::new());
    for (page, content) in listing.split("<page ").enumerate() {
        for element in content.split("<char ").skip(1) {
            let value = |key: &str| element.split_once(key).unwrap().1.split('"').next().unwrap();
            let corners: Vec<f64> = value("quad=\"").split(' ').map(|number| number.parse().unwrap()).collect();
            let character = match value(" c=\"").strip_prefix("&#x") {
                Some(code) => char::from_u32(u32::from_str_radix(code.trim_end_matches(';'), 16).unwrap()),
                None => value(" c=\"").chars().next(),
            };
            text.extend(character);
            middles.resize(text.len(), (page, corners[0].midpoint(corners[6]), corners[1].midpoint(corners[7])));
        }
    }
    middles[text.find(word).unwrap_or_else(|| panic!("no {word} in {text}"))]
}

fn field<'a>(answer: &'a str, name: &str) -> impl Iterator<Item = &'a str> {
    answer.lines().filter_map(move |line| line.strip_prefix(name)?.strip_prefix(':'))
}

#[track_caller]
fn assert_linked(desk: &Desk, word: &str, file: &str, line: u32) {
    let (page, x, y) = middle_of(desk, word);
    let answer = desk.tool("synctex", &["edit", "-o", &format!("{page}:{x}:{y}:doc.pdf")]);
    assert_eq!(field(&answer, "Line").next(), Some(&*line.to_string()), "{word}: {answer}");
    assert!(field(&answer, "Input").next().unwrap().ends_with(&format!("/{file}")), "{word}: {answer}");

    let answer = desk.tool("synctex", &["view", "-i", &format!("{line}:0:{file}"), "-o", "doc.pdf"]);
    let [pages, left, bottom, width, height] = ["Page", "h", "v", "W", "H"]
        .map(|name| Vec::from_iter(field(&answer, name).map(|n| n.parse::<f64>().unwrap())));
    let covers = |n: usize| {
        pages[n] == page as f64
            && (left[n]..left[n] + width[n]).contains(&x)
            && (bottom[n] - height[n]..bottom[n]).contains(&y)
    };
    assert!((0..pages.len()).any(covers), "{word} at {x}, {y} on page {page}: {answer}");
}

#[test]
#[ignore = "needs TeX Live"]
fn latin_text_in_every_dialect() {
    for format in ["tex", "etex", "ptex", "uptex", "luatex"] {
        let desk =
            Desk::with("\\magnification=1200\nalpha\nbeta $\\rm gamma$\n\\input part\n\\vfill\\eject\nomega\n\\bye\n");
        desk.write("part.tex", "%\n\\centerline{delta}\n$$\\rm epsilon$$\n");
        desk.rjtex(&["--fmt", format, "-synctex=1", "doc"]).succeeds();
        for (word, line) in [("alpha", 2), ("beta", 3), ("gamma", 3), ("omega", 6)] {
            assert_linked(&desk, word, "doc.tex", line);
        }
        assert_linked(&desk, "delta", "part.tex", 2);
        assert_linked(&desk, "epsilon", "part.tex", 3);
    }
}

/// The end of a line is no space here, so the engine sees one run of text.
#[test]
#[ignore = "needs TeX Live"]
fn japanese_lines_in_both_directions_of_writing() {
    for class in ["jsarticle", "ujarticle", "ltjsarticle", "tarticle", "utarticle", "ltjtarticle"] {
        let body = "\\parindent=0pt \\linewidth=5pt \\hsize=\\linewidth\n春\n夏\n秋\n\n\\label{a}\\pageref{a}";
        let desk =
            Desk::with(format!("\\documentclass{{{class}}}\\begin{{document}}{body}\\end{{document}}")).using_tree();
        desk.rjtex(&["-synctex=1", "doc"]).succeeds();
        for (word, line) in [("春", 2), ("夏", 3), ("秋", 4)] {
            assert_linked(&desk, word, "doc.tex", line);
        }
    }
}

#[test]
fn the_option_and_the_parameter_choose_the_file() {
    for (document, options, file) in [
        ("", &[][..], None),
        ("", &["-synctex=1"], Some("doc.synctex.gz")),
        ("", &["-synctex=-1"], Some("doc.synctex")),
        (r"\synctex=1 ", &[], Some("doc.synctex.gz")),
        (r"\synctex=1 ", &["-synctex=0"], None),
        (r"\synctex=0 ", &["-synctex=1"], None),
    ] {
        for format in ["luatex", "uptex"] {
            let desk = Desk::with(format!(r"{document}Text.\bye"));
            desk.rjtex(&[options, &["--fmt", format, "doc"]].concat()).succeeds();
            assert_eq!(desk.list(".").iter().map(String::as_str).find(|name| name.contains("synctex")), file);
        }
    }
}

#[test]
fn a_box_without_text_is_recorded_and_the_pages_stay_the_same() {
    let desk = Desk::with("日本語 and office\n\n\\hbox{\\vrule width 10pt height 20pt}\n\\bye")
        .setting("SOURCE_DATE_EPOCH", 0);
    desk.rjtex(&["doc"]).succeeds();
    let plain = desk.read("doc.pdf");
    desk.rjtex(&["-synctex=-1", "doc"]).succeeds();
    assert!(desk.read("doc.pdf") == plain);
    let size = format!(":{},{},0", 10 << 16, 20 << 16);
    assert!(desk.text("doc.synctex").lines().any(|record| record.starts_with("(1,3:") && record.ends_with(&size)));
}
