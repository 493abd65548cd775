#!/usr/bin/env python3
"""Write fonts/src/stand_in/ink.txt from the AFM files of Computer Modern in an installed TeX Live."""

import re
import subprocess
from pathlib import Path

TABLE = Path(__file__).resolve().parent.parent / "fonts/src/stand_in/ink.txt"
HEADING = """\
# Where the ink of each Computer Modern character lies: left,bottom,right,top in thousandths of an em,
# for codes 0 to 127, or - where there is none. Written by scripts/make_ink_boxes.py.
"""
CHARACTER = re.compile(r"^C (\d+) ;.*; B (-?\d+) (-?\d+) (-?\d+) (-?\d+) ;", re.MULTILINE)


def line(path: Path) -> str:
    boxes = {int(code): ",".join(box) for code, *box in CHARACTER.findall(path.read_text()) if box[0] != box[2]}
    return " ".join([path.stem, *(boxes.get(code, "-") for code in range(128))]) + "\n"


def main() -> None:
    folder = Path(subprocess.check_output(["kpsewhich", "cmr10.afm"], text=True).strip()).parent
    TABLE.write_text(HEADING + "".join(map(line, sorted(folder.glob("cm*.afm")))))


if __name__ == "__main__":
    main()
