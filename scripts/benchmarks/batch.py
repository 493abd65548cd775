"""`rjtex batch` beside one TeX run for each invoice, and beside Typst.

The reference makes only a sample of the invoices, since each takes it the same time.
"""

import csv
import os
import resource
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .common import Command, measure, print_head, print_row, run, typst_compiler
from .workloads import INVOICE, fill, latex

Row = dict[str, str]

SAMPLE = 40
JSARTICLE, LTJSARTICLE = latex("invoice", "article", "booktabs", INVOICE)
TEMPLATES = {
    "jsarticle": JSARTICLE.source,
    "ltjsarticle": LTJSARTICLE.source,
    "rjtex-report": r"""\input rjtex-report
\center{\gothic\Large 御請求書}
\flushright{No. \VAR{id}}
{\large \VAR{customer} 御中}\par\bigskip
次の金額をご請求いたします。翌月末日までにお振り込みください。\par\bigskip
\table{l40mm, r20mm, r30mm}
\head{品名 & 数 & 税込金額}
\row{\VAR{item} & \VAR{quantity} & \VAR{amount}円}
\endtable
\bye
""",
}
TYPST = """#let r = sys.inputs
#set text(font: "Harano Aji Mincho", lang: "ja", size: 10pt)
#align(center, text(font: "Harano Aji Gothic", size: 16pt)[御請求書])
#align(right)[No. #r.id]
#text(size: 12pt)[#r.customer 御中]

次の金額をご請求いたします。翌月末日までにお振り込みください。

#table(columns: (40mm, 20mm, 30mm), align: (left, right, right),
  [品名], [数], [税込金額], r.item, r.quantity, [#(r.amount)円])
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


def batch(rjtex: Path, folder: Path, template: str, rows: list[Row]) -> tuple[Cost, float]:
    """The cost, and the peak memory of the largest process in MiB."""
    work = Path(tempfile.mkdtemp(dir=folder))
    (work / "invoice.tex").write_text(TEMPLATES[template], "utf-8")
    with open(work / "data.csv", "w", encoding="utf-8", newline="") as file:
        table = csv.DictWriter(file, rows[0].keys())
        table.writeheader()
        table.writerows(rows)
    command: Command = [rjtex, "batch", "invoice.tex", "data.csv", "--out", "out", "--name", "{id}"]
    peaks: list[float] = []
    spent = cost(lambda: peaks.append(measure(work, command).mebibytes), len(rows))
    written = len(os.listdir(work / "out"))
    shutil.rmtree(work)
    return (spent, peaks[0]) if written == len(rows) else sys.exit(f"{template}: {written} of {len(rows)} files")


def reference(folder: Path, rows: list[Row]) -> Cost:
    def make(row: Row) -> None:
        (folder / "doc.tex").write_text(fill(JSARTICLE.source, row), "utf-8")
        for command in JSARTICLE.reference:
            run(folder, *command)

    def make_all() -> None:
        for row in rows:
            make(row)

    make(rows[0])
    return cost(make_all, len(rows))


def typst(folder: Path, rows: list[Row]) -> Cost:
    """At its fastest: one compiler for all, with two fonts, and no tags in the PDF."""
    (folder / "invoice.typ").write_text(TYPST, "utf-8")
    compiler = typst_compiler(folder / "invoice.typ")

    def make(some: list[Row]) -> None:
        for row in some:
            (folder / f"{row['id']}.pdf").write_bytes(compiler.compile(sys_inputs=row, pdf_tags=False))

    make(rows[:2])
    return cost(lambda: make(rows), len(rows))


def report(rjtex: Path, rows: list[Row]) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print_head(f"{len(rows):,} invoices, made by", "A second", "For each core", "Times faster than one run each")
        usual = reference(folder, rows[:SAMPLE])

        def print_cost(maker: str, spent: Cost) -> None:
            print_row(maker, f"{1 / spent.wall:.1f}", f"{1 / spent.processor:.1f}", f"{usual.wall / spent.wall:.1f}")

        print_cost("uplatex and dvipdfmx, once for each", usual)
        peaks = {}
        for template in TEMPLATES:
            batch(rjtex, folder, template, rows[:2])
            spent, peaks[template] = batch(rjtex, folder, template, rows)
            print_cost(f"`rjtex batch`, {template}", spent)
        print_cost("Typst, in process", typst(folder, rows))

        many = [row | {"id": f"{row['id']}-{copy}"} for copy in range(10) for row in rows]
        print_head("Records, with rjtex-report", "Peak memory")
        print_row(f"{len(rows):,}", f"{peaks['rjtex-report']:.1f} MiB")
        print_row(f"{len(many):,}", f"{batch(rjtex, folder, 'rjtex-report', many)[1]:.1f} MiB")
