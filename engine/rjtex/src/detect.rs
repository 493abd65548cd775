//! Telling a document's format from its main file.

const LINES_SEARCHED: usize = 10;

/// The program that a magic comment names: `% !TEX program = NAME`, `%#!NAME`, or `%&NAME` on the first line.
pub(crate) fn magic_program(source: &[u8]) -> Option<String> {
    let head = source.split_inclusive(|&byte| byte == b'\n').take(LINES_SEARCHED).map(<[u8]>::len).sum();
    let head = String::from_utf8_lossy(&source[..head]).to_lowercase();
    head.trim_start_matches('\u{FEFF}').split(['\n', '\r']).enumerate().find_map(|(index, line)| {
        let comment = line.trim_start().strip_prefix('%')?.trim_start_matches(['%', ' ', '\t']);
        let named = match comment.strip_prefix('!').and_then(|rest| rest.trim_start().strip_prefix("tex")) {
            Some(setting) => {
                setting.split_once('=').filter(|(key, _)| matches!(key.trim(), "program" | "ts-program"))?.1
            }
            None => comment.strip_prefix("#!").or_else(|| comment.strip_prefix('&').filter(|_| index == 0))?,
        };
        named.split_whitespace().next().map(str::to_owned)
    })
}

/// The program that a document without a magic comment seems to be written for.
pub(crate) fn likely_program(source: &[u8]) -> &'static str {
    let text = String::from_utf8_lossy(source);
    let code: String = text.split(['\n', '\r']).flat_map(|line| [without_comment(line), "\n"]).collect();
    let preamble = code.split("\\begin{document}").next().unwrap_or_default();
    match ["\\documentclass", "\\documentstyle"].iter().find_map(|command| preamble.split_once(command)) {
        Some((_, declaration)) => latex_program(preamble, declaration),
        None if !code.contains("luatexja") && !code.contains("\\ltj") && shows_signs_of_ptex(&code) => "uptex",
        None => "luatex",
    }
}

fn without_comment(line: &str) -> &str {
    line.match_indices('%').find(|&(at, _)| !line[..at].ends_with('\\')).map_or(line, |(at, _)| &line[..at])
}

/// Primitives and units that LuaTeX-ja does not have.
fn shows_signs_of_ptex(code: &str) -> bool {
    let is_unit = |(at, _): (usize, &str)| code[..at].ends_with(|c: char| c.is_ascii_digit());
    let primitives =
        ["\\kanjiskip", "\\xkanjiskip", "\\kcatcode", "\\kchar", "\\xspcode", "\\inhibitxspcode", "\\uptexversion"];
    primitives.iter().any(|name| code.contains(name)) || code.match_indices("zw").any(is_unit)
}

/// `declaration` is what follows `\documentclass`. The first rule that fits decides.
fn latex_program(preamble: &str, declaration: &str) -> &'static str {
    let (options, rest) = declaration.split_once('{').unwrap_or_default();
    let class = rest.split('}').next().unwrap_or_default().trim();
    let has_option =
        |name| options.split(|c: char| !c.is_ascii_alphanumeric() && c != '-').any(|option| option == name);
    let mentions = |names: &[&str]| names.iter().any(|name| preamble.contains(name));
    let series = ["article", "report", "book"].iter().find_map(|kind| class.strip_suffix(kind));
    let suits_any_engine = class == "jlreq" || series == Some("bxjs");
    if let Some(named) = ["uplatex", "platex", "lualatex"].into_iter().find(|&name| has_option(name)) {
        named
    } else if class.starts_with("ltj") || mentions(&["luatexja", "luacode", "\\ltjsetparameter"]) {
        "lualatex"
    } else if matches!(series, Some("uj" | "ut")) || mentions(&["[uplatex", ",uplatex", " uplatex"]) {
        "uplatex"
    } else if matches!(series, Some("js" | "j" | "t")) {
        if has_option("autodetect-engine") { "uplatex" } else { "platex" }
    } else if mentions(&["fontspec", "unicode-math"])
        || has_option("luatex")
        || suits_any_engine && !mentions(&["dvipdfmx", "plautopatch"])
    {
        "lualatex"
    } else if suits_any_engine || class == "beamer" || mentions(&["plautopatch"]) {
        "uplatex"
    } else {
        "platex"
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn magic_comments_name_the_program() {
        for source in [
            "% !TEX program = uptex\n",
            "\u{FEFF}%!TeX TS-program=upTeX\r\n",
            "% title\r% !TEX encoding = UTF-8\r%#!uptex -kanji=utf8\r",
            "%&uptex",
        ] {
            assert_eq!(magic_program(source.as_bytes()).as_deref(), Some("uptex"), "{source:?}");
        }
    }

    #[test]
    fn classes_and_packages_suggest_the_program() {
        for (source, program) in [
            ("日本語\\bye", "luatex"),
            ("% \\documentclass{jsarticle}\n\\hsize=20\\zw", "luatex"),
            ("\\hsize=20zw", "uptex"),
            ("\\documentclass[a4paper,uplatex]{jsarticle}", "uplatex"),
            ("\\documentclass{jsbook}\\begin{document}luatexja", "platex"),
            ("\\documentclass{utarticle}", "uplatex"),
            ("\\documentclass{ltjsarticle}", "lualatex"),
            ("\\documentclass{jlreq}", "lualatex"),
            ("\\documentclass[dvipdfmx]{jlreq}", "uplatex"),
            ("\\documentclass{ipsj}", "platex"),
        ] {
            assert_eq!(likely_program(source.as_bytes()), program, "{source}");
        }
    }

    #[test]
    fn other_comments_name_nothing() {
        for source in ["% !TEX root = main.tex\n", "text % !TEX program = tex\n", "\n%& a table cell\n"] {
            assert_eq!(magic_program(source.as_bytes()), None, "{source:?}");
        }
    }
}
