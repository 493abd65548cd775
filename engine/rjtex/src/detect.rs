//! Telling a document's format from its first lines.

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
    fn other_comments_name_nothing() {
        for source in ["% !TEX root = main.tex\n", "text % !TEX program = tex\n", "\n%& a table cell\n"] {
            assert_eq!(magic_program(source.as_bytes()), None, "{source:?}");
        }
    }
}
