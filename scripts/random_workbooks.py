#!/usr/bin/env python3
"""Compare what `rjtex batch` shows of seeded workbooks with LibreOffice, and its totals with exact arithmetic.

Each workbook has the number and date formats of Japanese Excel, and is read as xlsx, xls and ods.
Needs Debian's libreoffice-calc, and `pip install openpyxl`.
"""

import argparse
import csv
import importlib
import random
import re
import subprocess
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

NUMBER_FORMATS = [
    "General",
    "0",
    "0.00",
    "#,##0",
    "#,##0.0",
    "#,##0.00",
    "0%",
    "0.0%",
    "0_ ",
    "#,##0_);[Red]\\(#,##0\\)",
    "#,##0;[Red]#,##0",
    "#,##0;[Red]\\-#,##0",
    '#,##0;"▲ "#,##0',
    '0.0;"△ "0.0',
    '"¥"#,##0;[Red]"¥"\\-#,##0',
    "[$¥-411]#,##0.00",
    '_ * #,##0_ ;_ * \\-#,##0_ ;_ * "-"_ ;_ @_ ',
    '_ "¥"* #,##0_ ;_ "¥"* \\-#,##0_ ;_ "¥"* "-"_ ;_ @_ ',
    '#,##0"円"',
    '#,##0,"千円"',
    '#,##0.0,,"百万円"',
    '0"個"',
    '#,###;\\-#,###;"なし"',
    "0.0#",
    "000\\-0000",
    "[<=999]000;[<=9999]000\\-00;000\\-0000",
    "00000000",
    "\\+0.0;\\-0.0;\\±0",
    "0.00E+00",
]
DATE_FORMATS = [
    "yyyy/m/d",
    "yyyy/mm/dd",
    "yyyy\\-mm\\-dd",
    'yyyy"年"m"月"d"日"',
    'yyyy"年"m"月"',
    'm"月"d"日"',
    "yy/m/d\\ h:mm",
    '[$-411]ggge"年"m"月"d"日"',
    '[$-411]ggee"年"mm"月"dd"日"',
    "[$-411]ge\\.m\\.d",
    "[$-411]m/d\\(aaa\\)",
    "[$-411]yyyy/m/d\\ aaaa",
    "h:mm:ss",
    'h"時"mm"分"',
    "[$-409]h:mm\\ AM/PM",
    "[$-409]d\\-mmm\\-yy",
]
TEMPLATE = r"""\BLOCK{for row in rows}
%shown \VAR{row.value|safe}
\BLOCK{endfor}
%total \VAR{rows|selectattr("kind", "eq", "number")|total("value")}
Done.\bye
"""


def amount(rng: random.Random) -> Decimal:
    """Many end in a half, where rounding goes wrong."""
    digits = rng.randrange(10 ** rng.randint(1, 8))
    digits = rng.choice([digits, digits, digits * 10 + 5, digits // 10 * 1000 + 500, 0])
    return Decimal(digits * rng.choice([1, 1, -1])).scaleb(-rng.randint(0, 3))


def write_workbook(path: Path, rng: random.Random, count: int) -> tuple[list[str], Decimal]:
    """Returns a description of each cell, and the sum of the numbers."""
    book = importlib.import_module("openpyxl").Workbook()
    book.active.append(["all", "kind", "value"])
    cells, total = [], Decimal()
    for row in range(2, count + 2):
        if rng.random() < 0.7:
            kind, code, number = "number", rng.choice(NUMBER_FORMATS), amount(rng)
            total += number
            value = float(number)
        else:
            kind, code = "date", rng.choice(DATE_FORMATS)
            # LibreOffice sometimes shows a time on the very minute as the minute before.
            value = rng.randrange(10_000, 50_000) + (rng.randrange(86_400) + 0.1) / 86_400
        book.active.append(["all", kind, value])
        book.active.cell(row, 3).number_format = code
        cells.append(f"{value} as {code}")
    book.save(path)
    return cells, total


def convert(folder: Path, kind: str, books: list[Path]) -> None:
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command: list[str | Path] = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, *books]
    subprocess.run(command, check=True, capture_output=True)


def read(rjtex: str, book: Path) -> tuple[list[str], Decimal]:
    command = [rjtex, "batch", "doc.tex", book.name, "--no-texmf", "--group-by=all", "--out=out", "--keep"]
    subprocess.run(command, cwd=book.parent, check=True, stdout=subprocess.DEVNULL)
    source = (book.parent / "out/all.tex").read_text("utf-8")
    return re.findall(r"^%shown ?(.*)", source, re.M), Decimal(re.findall(r"^%total (.*)", source, re.M)[0])


def plain(text: str) -> str:
    """Without the spaces that only align a column."""
    return text.replace(" ", "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rjtex", type=Path)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--cells", type=int, default=1000, help="in each workbook")
    options = parser.parse_args()
    faults = 0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "doc.tex").write_text(TEMPLATE, "utf-8")
        books = [folder / f"{seed}.xlsx" for seed in range(options.seeds)]
        written = [write_workbook(book, random.Random(seed), options.cells) for seed, book in enumerate(books)]
        for kind in ["csv:Text - txt - csv (StarCalc):44,34,76", "xls", "ods"]:
            convert(folder, kind, books)
        for book, (cells, total) in zip(books, written, strict=True):
            with open(book.with_suffix(".csv"), encoding="utf-8", newline="") as file:
                theirs = [row["value"] for row in csv.DictReader(file)]
            for copy in map(book.with_suffix, [".xlsx", ".xls", ".ods"]):
                ours, own_total = read(str(options.rjtex.resolve()), copy)
                compared = [*zip(cells, ours, theirs, strict=True), ("the total", own_total, total)]
                for cell, own, right in compared:
                    if plain(str(own)) != plain(str(right)) and own != right:
                        faults += 1
                        print(f"{copy.name}: {cell}: {own}, not {right}")
    print(f"{faults} differences in {3 * options.seeds * options.cells:,} cells and {3 * options.seeds} totals")
    sys.exit(faults > 0)


if __name__ == "__main__":
    main()
