"""The command line that the generators of random documents share."""

import argparse
from collections.abc import Callable
from pathlib import Path


def parser(description: str | None) -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    made.add_argument("folder", type=Path, help="where random-SEED.tex is written")
    made.add_argument("--seed", type=int, default=1, help="the first seed (default: 1)")
    made.add_argument("--count", type=int, default=200, help="how many documents (default: 200)")
    return made


def write(options: argparse.Namespace, document: Callable[[int], str]) -> None:
    options.folder.mkdir(parents=True, exist_ok=True)
    for seed in range(options.seed, options.seed + options.count):
        (options.folder / f"random-{seed}.tex").write_text(document(seed), "utf-8")
