#!/usr/bin/env python3
"""Measure rjtex beside the reference engines and Typst, and print the tables of docs/performance.md.

Needs today's TeX Live (run it through scripts/current_texlive.py) with its manuals, `pip install typst`, and the
command `typst`.
"""

import argparse
import csv
import shutil
import sys
from pathlib import Path

from benchmarks import batch, builds, chart, edits, growth, manuals, passes, workloads

PARTS = ["passes", "manuals", "typst", "growth", "builds", "edits", "batch"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rjtex", help="the program, such as target/dist/rjtex")
    parser.add_argument("--only", choices=PARTS, action="append", help="measure this part, and not all")
    parser.add_argument("--rounds", type=int, default=3, help="how often each side is timed (default: 3)")
    parser.add_argument("--earlier", type=Path, help="another version of rjtex, to be timed on the manuals too")
    parser.add_argument("--chart", type=Path, help="write the chart of the passes to this SVG file")
    parser.add_argument(
        "--documents", type=Path, help="a folder whose NAME.tex and invoices.csv replace the made-up ones"
    )
    options = parser.parse_args()
    rjtex = Path(shutil.which(options.rjtex) or sys.exit(f"{options.rjtex} is not a program")).resolve()
    documents, rows, wanted = workloads.made_up(), workloads.invoice_rows(1000), options.only or PARTS
    if options.documents:
        names = [document.name for document in documents]
        documents = [workloads.Workload(name, (options.documents / f"{name}.tex").read_text("utf-8")) for name in names]
        with open(options.documents / "invoices.csv", encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))

    if "passes" in wanted:
        ratios = passes.report(rjtex, documents, options.rounds)
        if options.chart:
            options.chart.write_text(chart.draw(ratios), "utf-8")
    if "manuals" in wanted:
        manuals.report([rjtex, *([options.earlier.resolve()] if options.earlier else [])], options.rounds)
    if "typst" in wanted:
        passes.report_typst(rjtex, options.rounds)
    if "growth" in wanted:
        growth.report(rjtex)
    if "builds" in wanted:
        builds.report(rjtex, [document for document in documents if document.name.startswith("paper")], options.rounds)
    if "edits" in wanted:
        edited = [document for document in documents if document.name.startswith(("paper", "book"))]
        edits.report(rjtex, edited, options.rounds + 2)
    if "batch" in wanted:
        batch.report(rjtex, rows, options.rounds)


if __name__ == "__main__":
    main()
