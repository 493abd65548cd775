"""`rjtex batch` beside one TeX run for each invoice, and beside Typst.

The reference makes only a sample of the invoices, since each takes it the same time.
"""

import csv
import json
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from .common import Command, Usage, measure, print_head, print_row, run, typst_compiler
from .workloads import INVOICE, fill, latex

Row = dict[str, str]

SAMPLE = 20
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


def write_data(folder: Path, rows: list[Row]) -> None:
    with open(folder / "data.csv", "w", encoding="utf-8", newline="") as file:
        table = csv.DictWriter(file, rows[0].keys())
        table.writeheader()
        table.writerows(rows)


@contextmanager
def office(folder: Path, template: str, rows: list[Row]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(dir=folder) as name:
        (Path(name) / "invoice.tex").write_text(TEMPLATES[template], "utf-8")
        write_data(Path(name), rows)
        yield Path(name)


def command(rjtex: Path) -> Command:
    return [rjtex, "batch", "invoice.tex", "data.csv", "--out", "out", "--name", "{id}"]


def batch(rjtex: Path, folder: Path, template: str, rows: list[Row]) -> tuple[Cost, float]:
    """The cost, and the peak memory of the largest process in MiB."""
    peaks: list[float] = []
    with office(folder, template, rows) as work:
        spent = cost(lambda: peaks.append(measure(work, command(rjtex)).mebibytes), len(rows))
        written = len(list((work / "out").glob("*.pdf")))
    return (spent, peaks[0]) if written == len(rows) else sys.exit(f"{template}: {written} of {len(rows)} files")


def resuming(rjtex: Path, folder: Path, rows: list[Row]) -> tuple[Usage, float]:
    """The full run, and the seconds that it takes again with three rows changed."""
    with office(folder, "rjtex-report", rows) as work:
        full = measure(work, command(rjtex))
        changed = {1, len(rows) // 2, len(rows) - 1}
        write_data(work, [row | {"quantity": "99"} if index in changed else row for index, row in enumerate(rows)])
        start = time.perf_counter()
        summary = json.loads(run(work, *command(rjtex), "--resume", "--json"))
        seconds = time.perf_counter() - start
    return (full, seconds) if summary["written"] == len(changed) else sys.exit(f"resuming: {summary}")


def repeated(rows: list[Row], times: int) -> list[Row]:
    return [row | {"id": f"{row['id']}-{copy}"} for copy in range(times) for row in rows]


def median(costs: list[Cost]) -> Cost:
    return Cost(statistics.median(one.wall for one in costs), statistics.median(one.processor for one in costs))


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


def report(rjtex: Path, rows: list[Row], rounds: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print_head(f"{len(rows):,} invoices, made by", "A second", "For each core", "Times faster than one run each")
        usual = reference(folder, rows[:SAMPLE])

        def print_cost(maker: str, spent: Cost) -> None:
            print_row(maker, f"{1 / spent.wall:.1f}", f"{1 / spent.processor:.1f}", f"{usual.wall / spent.wall:.1f}")

        print_cost("uplatex and dvipdfmx, once for each", usual)
        costs, peaks = {}, {}
        for template in TEMPLATES:
            batch(rjtex, folder, template, rows[:2])
            runs = [batch(rjtex, folder, template, rows) for _ in range(rounds)]
            costs[template], peaks[template] = median([spent for spent, _ in runs]), max(peak for _, peak in runs)
            print_cost(f"`rjtex batch`, {template}", costs[template])
        theirs = median([typst(folder, rows[turn::rounds]) for turn in range(rounds)])
        print_cost("Typst, in process", theirs)
        print(f"\nFor each core, rjtex-report is {theirs.processor / costs['rjtex-report'].processor:.2f} times Typst.")

        full, again = resuming(rjtex, folder, repeated(rows, 10))
        print_head("Records, with rjtex-report", "All", "Resumed with three changed", "Share")
        print_row(f"{10 * len(rows):,}", f"{full.seconds:.1f} s", f"{again:.2f} s", f"{again / full.seconds:.1%}")

        print_head("Records, with rjtex-report", "Peak memory")
        print_row(f"{len(rows):,}", f"{peaks['rjtex-report']:.1f} MiB")
        print_row(f"{10 * len(rows):,}", f"{full.mebibytes:.1f} MiB")
        print_row(f"{100 * len(rows):,}", f"{batch(rjtex, folder, 'rjtex-report', repeated(rows, 100))[1]:.1f} MiB")
