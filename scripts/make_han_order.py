#!/usr/bin/env python3
"""Write engine/index/src/mendex/han.txt: the kanji in the order in which the installed upmendex sorts them.

Each line is a run of consecutive characters, given by its first and, if that is another, its last.
"""

import re
import subprocess
from pathlib import Path

TABLE = Path(__file__).resolve().parent.parent / "engine/index/src/mendex/han.txt"
BLOCKS = [range(0x4E00, 0xA000), range(0x3400, 0x4DC0), range(0x20000, 0x2A6E0)]

entries = "".join(f"\\indexentry{{{chr(code)}}}{{1}}\n" for block in BLOCKS for code in block)
index = subprocess.run(["upmendex", "-q", "-i"], input=entries, capture_output=True, text=True, check=True).stdout
runs: list[list[str]] = []
for kanji in re.findall(r"\\item (.)", index):
    if runs and ord(runs[-1][-1]) + 1 == ord(kanji):
        runs[-1][1:] = [kanji]
    else:
        runs.append([kanji])
TABLE.write_text("".join("".join(run) + "\n" for run in runs), "utf-8")
