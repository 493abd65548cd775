#!/usr/bin/env python3
"""Compare rjtex's bibliography and index programs with the installed ones, byte for byte and in time.

Each style runs on the tree's sample data and on seeded random data. The styles are all the Japanese ones and the common
Western ones, or with --all every style of the tree. Files that differ are kept in the folder that is named.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import random_lists

WESTERN = """plain unsrt alpha abbrv acm apalike ieeetr siam amsplain amsalpha plainnat abbrvnat unsrtnat IEEEtran
    apacite chicago elsarticle-num ACM-Reference-Format biblatex""".split()
HEADINGS = """headings_flag 1\nheading_prefix "\\\\head{"\nheading_suffix "}"\nitem_01 "<01>"\nitem_12 "<12>"
item_x1 "<x1>"\nitem_x2 "<x2>"\ndelim_t "."\nsuffix_2p "f"\nline_max 40\n"""
JAPANESE = HEADINGS.replace("flag 1", "flag -1") + 'symbol_flag 2\nletter_head 2\npriority 1\nsuffix_mp "ff"\n'
DICTIONARY = "猫 ねこ\n漢字\tかんじ\n東 ひがし\n東京 とうきょう\n"


@dataclass
class Case:
    name: str
    command: list[str]
    files: dict[str, bytes]
    product: str


def tree_files(variable: str, suffix: str) -> dict[str, Path]:
    folders = subprocess.check_output(["kpsewhich", "-progname=upbibtex", f"-expand-path=${variable}"], text=True)
    found = (path for folder in folders.strip().split(":") if folder != "." for path in Path(folder).glob(f"*{suffix}"))
    return {path.stem: path for path in sorted(found, reverse=True)}


def bibliographies(options: argparse.Namespace) -> Iterator[Case]:
    for style, path in sorted(tree_files("BSTINPUTS", ".bst").items()):
        is_japanese = b"is.kanji.str$" in path.read_bytes() or "pbibtex" in path.parts
        if not (is_japanese or style in WESTERN or options.all):
            continue
        for program in ["pbibtex", "upbibtex"] if is_japanese else ["bibtex", "upbibtex"]:
            samples = [("sample", "jxampl" if is_japanese else "xampl", "", ["*"])]
            for seed in options.seeds:
                samples.append((str(seed), "data", *random_lists.database(seed, options.size, program != "bibtex")))
            for label, name, text, keys in samples:
                requests = "".join(f"\\citation{{{key}}}\n" for key in keys) + f"\\bibdata{{{name}}}\n\\bibstyle{{{style}}}\n"
                files = {"job.aux": requests.encode(), "data.bib": text.encode()}
                yield Case(f"{program}-{style}-{label}", [program, "job"], files, "job.bbl")


def signs_of(style: str) -> dict[str, str]:
    signs = {"keyword": "\\indexentry", "actual": "@", "level": "!", "encap": "|"}
    found = re.findall(r"""^\s*(keyword|actual|level|encap)\s+['"](.+?)['"]""", style, re.M)
    return signs | {key: value.replace("\\\\", "\\") for key, value in found}


def indexes(options: argparse.Namespace) -> Iterator[Case]:
    styles = {name: path.read_bytes() for name, path in tree_files("INDEXSTYLE", ".ist").items()}
    styles |= {"none": b"", "headings": HEADINGS.encode(), "japanese": JAPANESE.encode()}
    switches = [[], ["-r"], ["-l"], ["-c"], ["-g"], ["-p", "7"]]
    for program in ["makeindex", "mendex", "upmendex"]:
        for number, (name, style) in enumerate(sorted(styles.items())):
            for seed in options.seeds:
                text = random_lists.entries(seed + number, options.size * 6, program, signs_of(style.decode("latin-1")))
                files = {"job.idx": text.encode(), "own.ist": style, "own.dict": DICTIONARY.encode()}
                words = switches[(seed + number) % len(switches)] + ["-s", "own.ist"] * bool(style)
                words = [word for word in words if (program, word) != ("makeindex", "-g")]
                words += ["-d", "own.dict"] * (program != "makeindex")
                yield Case(f"{program}-{name}-{seed}", [program, *words, "job.idx"], files, "job.ind")


def run(command: list[str], case: Case, folder: Path) -> tuple[bytes | None, float]:
    """The product, which is None if the program crashed or never ended, and the time taken."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, contents in case.files.items():
        (folder / name).write_bytes(contents)
    started = time.perf_counter()
    done = subprocess.run(["timeout", "-s", "KILL", "5", *command], cwd=folder, capture_output=True)
    product = (folder / case.product).read_bytes() if (folder / case.product).exists() else b""
    return None if done.returncode < 0 or done.returncode in range(128, 160) else product, time.perf_counter() - started


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rjtex", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, nargs="*", default=[1, 2, 3])
    parser.add_argument("--size", type=int, default=60, help="the entries of a database")
    parser.add_argument("--only", default="", help="a regular expression for the names of the cases")
    parser.add_argument("--all", action="store_true")
    options = parser.parse_args()
    counts: Counter[tuple[str, str]] = Counter()
    times: dict[str, list[tuple[float, float]]] = {}
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for case in [*bibliographies(options), *indexes(options)]:
            program, link = case.command[0], scratch / case.command[0]
            if not re.search(options.only, case.name):
                continue
            if not link.exists():
                link.symlink_to(options.rjtex.resolve())
            theirs, their_time = run(case.command, case, scratch / "theirs")
            ours, our_time = run([str(link), "--faithful", *case.command[1:]], case, scratch / "ours")
            verdict = "failed in the reference" if theirs is None else "identical" if ours == theirs else "different"
            counts[program, verdict] += 1
            times.setdefault(program, []).extend([(their_time, our_time)] * (theirs is not None))
            if verdict == "different":
                print(case.name, "differs")
                for side in ("theirs", "ours"):
                    shutil.copytree(scratch / side, options.folder / case.name / side, dirs_exist_ok=True)
    for program, pairs in times.items():
        verdicts = ", ".join(f"{count} {verdict}" for (own, verdict), count in counts.items() if own == program)
        print(f"{program}: {verdicts}; {sum(one for one, _ in pairs) / sum(other for _, other in pairs):.1f} times as fast")
    return int(not counts or any(verdict == "different" for _, verdict in counts))


if __name__ == "__main__":
    sys.exit(main())
