#!/usr/bin/env python3
"""Write formats/plain/rjtex-hyphen-words.tex: the words that the built-in patterns break unlike plain TeX.

Needs TeX Live, cargo, and a list of words, one to a line (Debian: wamerican).
"""

import argparse
import re
import subprocess
import tempfile
import textwrap
from pathlib import Path

TABLE = Path(__file__).resolve().parent.parent / "formats/plain/rjtex-hyphen-words.tex"
HEADING = """\
% Common words that the built-in patterns would break unlike plain TeX, as plain TeX breaks them.
% Written by scripts/make_hyphenation_exceptions.py.
"""
MANIFEST = """\
[package]
name = "breaks"
edition = "2024"
[dependencies]
hypher = { version = "0.1.8", default-features = false, features = ["alloc", "english"] }
"""
PROGRAM = """\
fn main() {
    for word in std::io::stdin().lines() {
        println!("{}", hypher::hyphenate_bounded(&word.unwrap(), hypher::Lang::English, 2, 3).join("-"));
    }
}
"""


def by_plain_tex(words: list[str], folder: Path) -> list[str]:
    (folder / "words.tex").write_text("".join(f"\\showhyphens{{{word}}}\n" for word in words) + "\\end\n")
    subprocess.run(["tex", "-interaction=batchmode", "words"], cwd=folder, check=True)
    return re.findall(r"^\[\] \\tenrm (\S+)", (folder / "words.log").read_text(), re.MULTILINE)


def by_built_in_patterns(words: list[str], folder: Path) -> list[str]:
    (folder / "src").mkdir()
    (folder / "src/main.rs").write_text(PROGRAM)
    (folder / "Cargo.toml").write_text(MANIFEST)
    return subprocess.check_output(["cargo", "run", "--quiet"], cwd=folder, input="\n".join(words), text=True).split()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", type=Path, nargs="?", default=Path("/usr/share/dict/american-english"))
    words = re.findall(r"^[a-z]{5,}$", parser.parse_args().words.read_text(), re.MULTILINE)
    with tempfile.TemporaryDirectory() as name:
        pairs = zip(by_plain_tex(words, Path(name)), by_built_in_patterns(words, Path(name)), strict=True)
        exceptions = " ".join(right for right, ours in pairs if right != ours)
    TABLE.write_text(f"{HEADING}\\hyphenation{{\n{textwrap.fill(exceptions, 120, break_on_hyphens=False)}\n}}\n")


if __name__ == "__main__":
    main()
