#!/usr/bin/env python3
"""Time `rjtex batch` beside one TeX run for each invoice and beside Typst, and print Markdown tables.

Formats and font caches are in place before anything is timed. The reference makes only a sample of the invoices, since
each takes it the same time. Needs the references (scripts/install-references), GNU time, and `pip install typst`.
"""

import argparse
import csv
import importlib
import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

Row = dict[str, str]

LATEX_BODY = r"""\usepackage{booktabs}
\begin{document}
\pagestyle{empty}
\begin{center}{\LARGE\gtfamily 請求書}\end{center}
\hfill 番号：\VAR{id}\par{\Large \VAR{customer} 御中}\par\bigskip
下記のとおりご請求申し上げます（税込、お支払期限は月末です）。\par\bigskip
\begin{tabular}{lrr}\toprule 品目 & 数量 & 金額 \\\midrule
\VAR{item} & \VAR{quantity} & \VAR{amount}円 \\\bottomrule\end{tabular}
\end{document}
"""
TEMPLATES = {
    "jsarticle": "\\documentclass[uplatex,dvipdfmx]{jsarticle}\n" + LATEX_BODY,
    "ltjsarticle": "\\documentclass{ltjsarticle}\n" + LATEX_BODY,
    "rjtex-report": r"""\input rjtex-report
\center{\gothic\Large 請求書}
\flushright{番号：\VAR{id}}
{\large \VAR{customer} 御中}\par\bigskip
下記のとおりご請求申し上げます（税込、お支払期限は月末です）。\par\bigskip
\table{l40mm, r20mm, r30mm}
\head{品目 & 数量 & 金額}
\row{\VAR{item} & \VAR{quantity} & \VAR{amount}円}
\endtable
\bye
""",
}
TYPST = """#let r = sys.inputs
#set text(font: "Harano Aji Mincho", lang: "ja", size: 10pt)
#align(center, text(font: "Harano Aji Gothic", size: 16pt)[請求書])
#align(right)[番号：#r.id]
#text(size: 12pt)[#r.customer 御中]

下記のとおりご請求申し上げます（税込、お支払期限は月末です）。

#table(columns: (40mm, 20mm, 30mm), align: (left, right, right),
  [品目], [数量], [金額], r.item, r.quantity, [#(r.amount)円])
"""


@dataclass(frozen=True)
class Cost:
    """Seconds for one document."""

    wall: float
    processor: float


def cost(work: Callable[[], object], documents: int) -> Cost:
    def processor_time() -> float:
        usages = map(resource.getrusage, [resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN])
        return sum(usage.ru_utime + usage.ru_stime for usage in usages)

    wall, processor = time.perf_counter(), processor_time()
    work()
    return Cost((time.perf_counter() - wall) / documents, (processor_time() - processor) / documents)


def run(folder: Path, *command: str | Path) -> str:
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return done.stdout if done.returncode == 0 else sys.exit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")


def made_up_rows(count: int) -> list[Row]:
    rng = random.Random(1)
    kanji = [bytes([high, low]).decode("euc_jp") for high in range(0xB0, 0xCF) for low in range(0xA1, 0xFF)]
    return [
        {
            "id": f"A-{number:05}",
            "customer": f"株式会社{''.join(rng.choices(kanji, k=2))}商事",
            "item": "".join(rng.choices(kanji, k=3)),
            "quantity": str(number % 40 + 1),
            "amount": f"{number * 1230:,}",
        }
        for number in range(1, count + 1)
    ]


def batch(rjtex: Path, folder: Path, template: str, rows: list[Row]) -> tuple[Cost, float]:
    """The cost, and the peak memory of the largest process in MiB."""
    work = Path(tempfile.mkdtemp(dir=folder))
    (work / "invoice.tex").write_text(TEMPLATES[template], "utf-8")
    with open(work / "data.csv", "w", encoding="utf-8", newline="") as file:
        table = csv.DictWriter(file, rows[0].keys())
        table.writeheader()
        table.writerows(rows)
    command: list[str | Path] = [rjtex, "batch", "invoice.tex", "data.csv", "--out", "out", "--name", "{id}"]
    spent = cost(lambda: run(work, "time", "--format=%M", "--output=peak", *command), len(rows))
    written, peak = len(os.listdir(work / "out")), int((work / "peak").read_text()) / 1024
    shutil.rmtree(work)
    return (spent, peak) if written == len(rows) else sys.exit(f"{template}: {written} of {len(rows)} files")


def reference(folder: Path, rows: list[Row]) -> Cost:
    def make(row: Row) -> None:
        source = TEMPLATES["jsarticle"]
        for column, value in row.items():
            source = source.replace(f"\\VAR{{{column}}}", value)
        (folder / "one.tex").write_text(source, "utf-8")
        run(folder, "uplatex", "-interaction=batchmode", "one")
        run(folder, "dvipdfmx", "-q", "one")

    def make_all() -> None:
        for row in rows:
            make(row)

    make(rows[0])
    return cost(make_all, len(rows))


def typst(folder: Path, rows: list[Row]) -> Cost:
    """At its fastest: one compiler for all, with two fonts, and no tags in the PDF."""
    fonts = Path(run(folder, "kpsewhich", "HaranoAjiMincho-Regular.otf").strip()).parent
    (folder / "invoice.typ").write_text(TYPST, "utf-8")
    compiler = importlib.import_module("typst").Compiler(
        folder / "invoice.typ", font_paths=[fonts], ignore_system_fonts=True
    )

    def make(some: list[Row]) -> None:
        for row in some:
            (folder / f"{row['id']}.pdf").write_bytes(compiler.compile(sys_inputs=row, pdf_tags=False))

    make(rows[:2])
    return cost(lambda: make(rows), len(rows))


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rjtex", help="the program, such as target/release/rjtex")
    parser.add_argument("--data", type=Path, help="a CSV file with id, customer, item, quantity and amount")
    parser.add_argument("--records", type=int, default=1000, help="how many invoices are made (default: 1000)")
    parser.add_argument("--sample", type=int, default=40, help="how many the reference makes (default: 40)")
    options = parser.parse_args()
    rjtex = Path(shutil.which(options.rjtex) or sys.exit(f"{options.rjtex} is not a program")).resolve()
    rows = made_up_rows(options.records)
    if options.data:
        with open(options.data, encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))[: options.records]

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print(f"{len(rows):,} invoices on {len(os.sched_getaffinity(0))} cores\n")
        print_row("Made by", "Documents a second", "For each core", "Times faster than one run each")
        print_row(*["---"] * 4)
        usual = reference(folder, rows[: options.sample])

        def report(maker: str, spent: Cost) -> None:
            print_row(maker, f"{1 / spent.wall:.1f}", f"{1 / spent.processor:.1f}", f"{usual.wall / spent.wall:.1f}")

        report("uplatex and dvipdfmx, once for each", usual)
        peaks = {}
        for template in TEMPLATES:
            batch(rjtex, folder, template, rows[:2])
            spent, peaks[template] = batch(rjtex, folder, template, rows)
            report(f"rjtex batch, {template}", spent)
        report("Typst, in process", typst(folder, rows))

        many = [row | {"id": f"{row['id']}-{copy}"} for copy in range(10) for row in rows]
        print()
        print_row("Records, with rjtex-report", "Peak memory")
        print_row("---", "---")
        print_row(f"{len(rows):,}", f"{peaks['rjtex-report']:.1f} MiB")
        print_row(f"{len(many):,}", f"{batch(rjtex, folder, 'rjtex-report', many)[1]:.1f} MiB")


if __name__ == "__main__":
    main()
