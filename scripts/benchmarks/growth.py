"""How rjtex's time and memory grow when a document is ten times as long."""

import tempfile
from pathlib import Path

from .common import Usage, measure, print_head, print_row
from .passes import one_pass
from .workloads import Workload, book, novel_text, one_paragraph, plain


def cost(rjtex: Path, workload: Workload) -> tuple[Usage, float]:
    """Of a second pass, with the size of its PDF in MiB."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "doc.tex").write_text(workload.source, "utf-8")
        measure(folder, one_pass(rjtex, workload))
        return measure(folder, one_pass(rjtex, workload)), (folder / "doc.pdf").stat().st_size / 2**20


def report(rjtex: Path) -> None:
    print_head("Document", "Time", "Ten times as long", "Memory", "Ten times as long", "PDF", "Ten times as long")
    short, long = ([*plain("novel", novel_text(n)), *book(n), *one_paragraph(10_000 * n)] for n in (1, 10))
    for pair in zip(short, long, strict=True):
        usages, sizes = zip(*(cost(rjtex, workload) for workload in pair), strict=True)
        times, peaks = (
            [f"{usage.seconds:.2f} s" for usage in usages],
            [f"{usage.mebibytes:.0f} MiB" for usage in usages],
        )
        print_row(pair[0].name, *times, *peaks, *(f"{size:.1f} MiB" for size in sizes))
