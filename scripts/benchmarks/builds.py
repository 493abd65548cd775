#!/usr/bin/env python3
"""Time a whole build beside latexmk's, and `rjtex watch` beside one pass of the references. Prints a Markdown table.

A build starts from the source alone. For `watch`, a sentence is added to the text, and the time runs from the saving of
the file until the new PDF is in place. The sides take turns, and the figures are medians.
Needs the references (scripts/install-references).
"""

import argparse
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from benchmark import page_count, run, sentence


@dataclass(frozen=True)
class Paper:
    name: str
    declaration: str
    latexmk: list[str]
    one_pass: list[list[str]]


PAPERS = [
    Paper(
        "paper-p",
        r"\documentclass[uplatex,dvipdfmx]{jsarticle}",
        ["latexmk", "-norc", "-pdfdvi", "-latex=uplatex", "-e", "$dvipdf='dvipdfmx %O -o %D %S'", "-silent", "doc"],
        [["uplatex", "-interaction=batchmode", "doc"], ["dvipdfmx", "-q", "doc"]],
    ),
    Paper(
        "paper-l",
        r"\documentclass{ltjsarticle}",
        ["latexmk", "-norc", "-lualatex", "-silent", "doc"],
        [["lualatex", "-interaction=batchmode", "doc"]],
    ),
]


def made_up_source(paper: Paper) -> str:
    rng = random.Random(1)

    def section(number: int) -> str:
        paragraphs = ("\n".join(sentence(rng) for _ in range(rng.randint(3, 12))) + "\n\n" for _ in range(6))
        return (
            f"\\section{{第{number}の手紙}}\\label{{s{number}}}\n{''.join(paragraphs)}"
            f"第\\ref{{s{number}}}節の式\\eqref{{e{number}}}を見よ\\footnote{{{sentence(rng)}}}。\n"
            f"\\begin{{equation}}\\label{{e{number}}}\\sum_{{k=1}}^n k^{{{number}}}\\end{{equation}}\n"
        )

    packages = "\\usepackage{amsmath,amssymb,graphicx,xcolor,booktabs,hyperref}"
    body = "".join(map(section, range(1, 11)))
    return f"{paper.declaration}\n{packages}\n\\begin{{document}}\n\\tableofcontents\n{body}\\end{{document}}\n"


def build_from_clean(command: list[str], folder: Path) -> float:
    for path in folder.iterdir():
        if path.name != "doc.tex":
            path.unlink()
    return run([command], folder)


def watch(rjtex: Path, folder: Path, source: str, rounds: int) -> list[float]:
    """The time from each save to its PDF, which is put in place by a rename."""
    times = []
    command: list[str | Path] = [rjtex, "watch", "doc"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as watcher:
        assert watcher.stdout
        try:
            for number in range(rounds):
                watcher.stdout.readline()
                time.sleep(0.3)
                earlier, start = (folder / "doc.pdf").stat().st_ino, time.perf_counter()
                edited = source.replace("\\end{document}", f"追記{number}。\n\\end{{document}}")
                (folder / "doc.tex").write_text(edited, "utf-8")
                while (folder / "doc.pdf").stat().st_ino == earlier:
                    time.sleep(0.002)
                    if time.perf_counter() - start > 60:
                        sys.exit("rjtex watch made no new PDF")
                times.append(time.perf_counter() - start)
        finally:
            watcher.terminate()
    if f"追記{rounds - 1}" not in "".join(subprocess.getoutput(f"pdftotext {folder}/doc.pdf -").split()):
        sys.exit("the PDF of rjtex watch lacks the last edit")
    return times


def row(rjtex: Path, paper: Paper, source: str, rounds: int) -> str:
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        ours, theirs = Path(one), Path(other)
        sides = [([str(rjtex), "doc"], ours), (paper.latexmk, theirs)]
        for command, folder in sides:
            (folder / "doc.tex").write_text(source, "utf-8")
            build_from_clean(command, folder)
        if page_count(ours) != page_count(theirs):
            sys.exit(f"{paper.name}: rjtex makes {page_count(ours)} pages, and the reference {page_count(theirs)}")
        turns = [[build_from_clean(*side) for side in sides] for _ in range(rounds)]
        own, latexmk = (statistics.median(seconds) for seconds in zip(*turns, strict=True))
        one_pass = statistics.median(run(paper.one_pass, theirs) for _ in range(rounds))
        watched = statistics.median(watch(rjtex, ours, source, 2 * rounds + 1))
        build = f"{own:.3f} s | {latexmk:.2f} s | {latexmk / own:.1f}"
        return f"| {paper.name} | {build} | {watched:.3f} s | {one_pass:.2f} s | {watched / one_pass:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rjtex", help="the program, such as target/release/rjtex")
    parser.add_argument("--documents", type=Path, help="a folder with paper-p.tex and paper-l.tex (default: made up)")
    parser.add_argument("--rounds", type=int, default=3, help="how often each side is timed (default: 3)")
    options = parser.parse_args()
    rjtex = Path(shutil.which(options.rjtex) or sys.exit(f"{options.rjtex} is not a program")).resolve()
    print("| Document | Build | latexmk | Times faster | Save to PDF in `watch` | One reference pass | Share of it |")
    print("|---|---|---|---|---|---|---|")
    for paper in PAPERS:
        given = options.documents and (options.documents / f"{paper.name}.tex").read_text("utf-8")
        print(row(rjtex, paper, given or made_up_source(paper), options.rounds), flush=True)


if __name__ == "__main__":
    main()
