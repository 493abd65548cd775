#!/usr/bin/env python3
"""Time rjtex beside the reference engines on generated documents, and print a Markdown table.

Each side makes one pass from source to PDF, with its formats and font caches in place. The two take turns, and the
figures are medians. Needs the references (scripts/install-references) and GNU time.
"""

import argparse
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

NOUNS = "朝 港 汽車 手紙 先生 旅人 図書館 停車場 夕暮れ 子供たち コーヒー ランプ 山の向こう 古い時計".split()
LATIN_NOUNS = ["PDF", "Unicode", "typography", "1984年", "$x^2+1$"]
PARTICLES = "は が を に と で から まで の".split()
ENDINGS = "見えた 待っていた 思い出した 静かになった ゆっくり歩いてゆく 知らなかったのである".split()
HELLO = "こんにちは、\\TeX の世界。\n"


def sentence(rng: random.Random) -> str:
    def phrase() -> str:
        noun = rng.choice(LATIN_NOUNS if rng.random() < 0.04 else NOUNS)
        return noun + rng.choice(PARTICLES) + ("、" if rng.random() < 0.2 else "")

    text = "".join(phrase() for _ in range(rng.randint(2, 7))) + rng.choice(ENDINGS)
    return f"「{text}」" if rng.random() < 0.15 else f"{text}。"


def novel() -> str:
    rng = random.Random(1)
    paragraphs = ("\n".join(sentence(rng) for _ in range(rng.randint(1, 12))) for _ in range(2500))
    return "\\baselineskip=17pt\n" + "\n\n".join(paragraphs) + "\n"


@dataclass(frozen=True)
class Dialect:
    preamble: str
    reference: list[list[str]]


DIALECTS = {
    "luatex": Dialect("\\input luatexja.sty\n", [["luatex", "-interaction=batchmode", "doc"]]),
    "uptex": Dialect("", [["euptex", "-interaction=batchmode", "doc"], ["dvipdfmx", "-q", "doc"]]),
}


def run(commands: list[list[str]], folder: Path) -> float:
    """The wall time of the commands, one after the other."""
    start = time.perf_counter()
    for command in commands:
        subprocess.run(command, cwd=folder, check=True, stdin=subprocess.DEVNULL, capture_output=True)
    return time.perf_counter() - start


def peak_mebibytes(commands: list[list[str]], folder: Path) -> float:
    run([["time", "--format=%M", "--append", "--output=peaks", *command] for command in commands], folder)
    return max(map(int, (folder / "peaks").read_text().split())) / 1024


def page_count(folder: Path) -> int:
    found = re.search(r"^Pages: +(\d+)", subprocess.check_output(["pdfinfo", folder / "doc.pdf"], text=True), re.M)
    return int(found[1]) if found else 0


def row(rjtex: Path, dialect: str, name: str, body: str, rounds: int) -> str:
    with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:
        sides = [
            ([[str(rjtex), "--fmt", dialect, "--passes", "1", "doc"]], Path(ours)),
            (DIALECTS[dialect].reference, Path(theirs)),
        ]
        for commands, folder in sides:
            (folder / "doc.tex").write_text(f"{DIALECTS[dialect].preamble}{body}\\bye\n", "utf-8")
            run(commands, folder)
        pages, reference_pages = (page_count(folder) for _, folder in sides)
        if pages != reference_pages:
            sys.exit(f"{name} in {dialect}: rjtex makes {pages} pages, and the reference {reference_pages}")
        turns = [[run(*side) for side in sides] for _ in range(rounds)]
        times = [f"{statistics.median(seconds):.3f} s" for seconds in zip(*turns, strict=True)]
        ratio = statistics.median(reference / own for own, reference in turns)
        peaks = [f"{peak_mebibytes(*side):.0f} MiB" for side in sides]
    return "| " + " | ".join([name, f"`{dialect}`", str(pages), *times, f"{ratio:.1f}", *peaks]) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rjtex", help="the program, such as target/release/rjtex")
    parser.add_argument("--rounds", type=int, default=5, help="how often each side is timed (default: 5)")
    parser.add_argument("--format", choices=DIALECTS, action="append", help="time only this format")
    options = parser.parse_args()
    rjtex = Path(shutil.which(options.rjtex) or sys.exit(f"{options.rjtex} is not a program")).resolve()
    print("| Document | Format | Pages | rjtex | Reference | Times faster | rjtex's memory | Reference's memory |")
    print("|---|---|---|---|---|---|---|---|")
    for dialect in options.format or DIALECTS:
        for name, body in [("hello", HELLO), ("novel", novel())]:
            print(row(rjtex, dialect, name, body, options.rounds), flush=True)


if __name__ == "__main__":
    main()
