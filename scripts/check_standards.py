#!/usr/bin/env python3
"""Has veraPDF judge documents that claim PDF/A or PDF/UA through pdfx or \\DocumentMetadata, from rjtex and from the reference.

It fails if rjtex's file breaks a rule that the reference's keeps. conda-forge has the command `verapdf`.
"""

import argparse
import json
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BODY = r"""
\usepackage{graphicx,xcolor,hyperref}
\begin{document}
\tableofcontents
\section{はじめに}\label{start}
吾輩は猫である。\textcolor{red}{名前}はまだ\textbf{無い}。An office, as in \ref{start}.\footnote{注}
\begin{itemize}\item 一つ \item \href{https://example.org/}{二つ}\end{itemize}
\begin{tabular}{|l|r|}\hline 品名 & 100 \\\hline\end{tabular}
\includegraphics[width=2cm,alt={図}]{picture.png}
\[ \int_0^1 x^2\,dx = \frac13 \]
\end{document}
"""
LTJSARTICLE = r"\documentclass{ltjsarticle}"
JSARTICLE = r"\documentclass[uplatex,dvipdfmx]{jsarticle}"
BACKEND = r"\UseName{sys_load_backend:n}{dvipdfmx}"
UNTAGGED = {
    "1b": "pdfversion=1.4,pdfstandard=a-1b",
    "2b": "pdfversion=1.7,pdfstandard=a-2b",
    "2u": "pdfversion=1.7,pdfstandard=a-2u",
    "3b": "pdfversion=1.7,pdfstandard=a-3b",
    "4": "pdfversion=2.0,pdfstandard=a-4",
}
TAGGED = {
    "2a": "pdfversion=1.7,pdfstandard=a-2a,tagging=on",
    "4f": "pdfversion=2.0,pdfstandard=a-4f,tagging=on",
    "ua1": "pdfversion=1.7,pdfstandard=ua-1,tagging=on",
    "ua2": "pdfversion=2.0,pdfstandard=ua-2,tagging=on",
}
XMP = r"\begin{filecontents*}[overwrite]{\jobname.xmpdata}" + "\n\\Title{Cats}\n\\Language{ja}\n\\end{filecontents*}\n"
TITLE = r"\AddToHook{package/hyperref/after}{\hypersetup{pdftitle={猫},pdfdisplaydoctitle}}"


@dataclass(frozen=True)
class Claim:
    name: str
    program: str
    flavour: str
    preamble: str


def claims() -> Iterator[Claim]:
    for flavour in ["1b", "2b", "2u", "3b"]:
        yield Claim(f"pdfx-{flavour}", "lualatex", flavour, rf"{XMP}{LTJSARTICLE}\usepackage[a-{flavour}]{{pdfx}}")
    for flavour, keys in (UNTAGGED | TAGGED).items():
        yield Claim(f"lualatex-{flavour}", "lualatex", flavour, rf"\DocumentMetadata{{lang=ja,{keys}}}{TITLE}{LTJSARTICLE}")
    # upLaTeX's footnotes clash with \DocumentMetadata, so it gets the same keys without tagging.
    for flavour, keys in UNTAGGED.items():
        settings = rf"\RequirePackage{{pdfmanagement}}\SetKeys[document/metadata]{{lang=ja,{keys}}}"
        yield Claim(f"uplatex-{flavour}", "uplatex", flavour, BACKEND + settings + TITLE + JSARTICLE)


def made(folder: Path, claim: Claim, commands: list[list[str]]) -> Path | None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    shutil.copy(ROOT / "docs" / "page.png", folder / "picture.png")
    (folder / "doc.tex").write_text(claim.preamble + BODY, "utf-8")
    runs = (subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True) for command in commands)
    return folder / "doc.pdf" if all(run.returncode == 0 for run in runs) else None


def broken_rules(files: list[Path], flavour: str) -> list[set[str]]:
    said = subprocess.run(["verapdf", "--flavour", flavour, "--format", "json", *files], capture_output=True).stdout
    results = {job["itemDetails"]["name"]: job["validationResult"][0] for job in json.loads(said)["report"]["jobs"]}
    return [{f"{rule['clause']}-{rule['testNumber']}" for rule in results[str(file)]["details"]["ruleSummaries"]} for file in files]


def holds(claim: Claim, rjtex: Path, folder: Path) -> bool:
    passes = [[claim.program, "-interaction=batchmode", "doc"]] * 3 + ([["dvipdfmx", "doc"]] if claim.program == "uplatex" else [])
    theirs = made(folder / "reference", claim, passes)
    if not theirs:
        print(f"{claim.name}: the reference cannot typeset it")
        return False
    ours = made(folder / "rjtex", claim, [[str(rjtex), "--fmt", claim.program, "doc.tex"]])
    if not ours:
        print(f"{claim.name}: rjtex cannot typeset it")
        return False
    by_reference, by_rjtex = broken_rules([theirs, ours], claim.flavour)
    print(f"{claim.name}: the reference breaks {sorted(by_reference) or 'no rule'}, and rjtex {sorted(by_rjtex) or 'none'}", flush=True)
    return by_rjtex <= by_reference


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rjtex", type=Path)
    parser.add_argument("folder", type=Path, help="where the files are left")
    parser.add_argument("--only", default="", help="only claims whose names contain this text")
    options = parser.parse_args()
    chosen = [claim for claim in claims() if options.only in claim.name]
    results = [holds(claim, options.rjtex.resolve(), options.folder.resolve() / claim.name) for claim in chosen]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
