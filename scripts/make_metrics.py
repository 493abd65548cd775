#!/usr/bin/env python3
"""Write formats/tables/metrics.txt from the TFM files of an installed TeX Live.

formats/build/metrics.rs describes the table and turns it back into TFM files.
"""

import struct
import subprocess
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

TABLE = Path(__file__).resolve().parent.parent / "formats/tables/metrics.txt"
HEADING = """\
# The metrics of Computer Modern and of the other fonts that plain TeX loads. Written by scripts/make_metrics.py.
# build/metrics.rs describes the notation.
"""
LIGATURE_TAG, LARGER_TAG, PIECES_TAG = 1, 2, 3


def installed(name: str) -> Path:
    return Path(subprocess.check_output(["kpsewhich", name], text=True).strip())


def code_set(codes: Iterable[int]) -> str:
    """Spell 1, 2, 3, 7 as `1-3,7`."""
    runs: list[list[int]] = []
    for code in sorted(codes):
        if runs and runs[-1][-1] == code - 1:
            runs[-1].append(code)
        else:
            runs.append([code])
    return ",".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


def by_value(values: dict[int, int]) -> str:
    groups = defaultdict(list)
    for code, value in values.items():
        groups[value].append(code)
    return " ".join(f"{value}={code_set(codes)}" for value, codes in sorted(groups.items()))


class Tfm:
    def __init__(self, path: Path) -> None:
        data = path.read_bytes()
        _, header_length, first, last, *lengths = struct.unpack(">12H", data[:24])
        words = (data[start : start + 4] for start in range(24, len(data), 4))
        parts = [[next(words) for _ in range(length)] for length in [header_length, last - first + 1, *lengths]]
        header, info, widths, heights, depths, italics, self.steps, kerns, self.recipes, parameters = parts
        self.name = path.stem
        self.checksum, self.design_size = int.from_bytes(header[0]), int.from_bytes(header[1])
        self.info = {code: word for code, word in enumerate(info, first) if word[0]}
        self.widths, self.heights, self.depths, self.italics, self.kerns, self.parameters = (
            [int.from_bytes(word, signed=True) for word in part]
            for part in (widths, heights, depths, italics, kerns, parameters)
        )
        if self.steps and max(self.steps[0][0], self.steps[-1][0]) > 128:
            raise SystemExit(f"{path}: the table has no notation for boundary characters")

    def tagged(self, tag: int) -> dict[int, int]:
        return {code: word[3] for code, word in self.info.items() if word[2] & 3 == tag}

    def program(self, index: int) -> tuple[dict[int, int], dict[int, int]]:
        """The ligatures and kerns, by right character. Only the first step for a character counts."""
        ligatures: dict[int, int] = {}
        kerns: dict[int, int] = {}
        while True:
            skip, right, operation, remainder = self.steps[index]
            if 0 < operation < 128:
                raise SystemExit(f"{self.name}: the table has no notation for ligatures that keep a character")
            if right not in ligatures and right not in kerns:
                if operation:
                    kerns[right] = self.kerns[256 * (operation - 128) + remainder]
                else:
                    ligatures[right] = remainder
            if skip >= 128:
                return ligatures, kerns
            index += skip + 1

    def lines(self) -> Iterator[str]:
        yield f"font {self.name} {self.checksum} {self.design_size}"
        yield "parameters " + " ".join(map(str, self.parameters))
        yield "width " + by_value({code: self.widths[word[0]] for code, word in self.info.items()})
        for keyword, values in (
            ("height", {code: self.heights[word[1] >> 4] for code, word in self.info.items()}),
            ("depth", {code: self.depths[word[1] & 15] for code, word in self.info.items()}),
            ("italic", {code: self.italics[word[2] >> 2] for code, word in self.info.items()}),
        ):
            if any(values.values()):
                yield f"{keyword} " + by_value({code: value for code, value in values.items() if value})

        programs = {code: self.program(start) for code, start in self.tagged(LIGATURE_TAG).items()}
        for part, keyword in enumerate(("ligatures", "kerns")):
            lefts = defaultdict(list)
            for code, program in programs.items():
                if program[part]:
                    lefts[by_value(program[part])].append(code)
            yield from (f"{keyword} {code_set(codes)} {pairs}" for pairs, codes in lefts.items())

        if larger := self.tagged(LARGER_TAG):
            yield "larger " + by_value(larger)
        for code, index in self.tagged(PIECES_TAG).items():
            yield f"pieces {code} " + " ".join(map(str, self.recipes[index]))


def main() -> None:
    paths = [*sorted(installed("cmr10.tfm").parent.glob("cm*.tfm")), installed("manfnt.tfm")]
    TABLE.write_text(HEADING + "".join("\n" + "\n".join(Tfm(path).lines()) + "\n" for path in paths))


if __name__ == "__main__":
    main()
