#!/usr/bin/env python3
"""Write formats/tables/japanese-metrics.txt from the JFM and VF files of an installed TeX Live.

formats/build/japanese.rs describes the table and turns it back into such files.
"""

import struct
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from make_metrics import code_set, installed

TABLE = Path(__file__).resolve().parent.parent / "formats/tables/japanese-metrics.txt"
HEADING = """\
# The metrics of pTeX's and upTeX's standard fonts, and where their glyphs stand.
# Written by scripts/make_japanese_metrics.py. build/japanese.rs describes the notation.
"""
VIRTUAL_FONTS = [
    *(f"{name}{size}" for name in ("min", "goth", "tmin", "tgoth") for size in range(5, 11)),
    *(f"{name}{direction}" for name in ("jis", "jisg", "jisn", "jisgn") for direction in ("", "-v")),
    *(f"{name}-{direction}" for name in ("upjisr", "upjisg", "upjpnrm", "upjpngt") for direction in "hv"),
    *("upjisr-hq", "upjisg-hq", "umin10", "ugoth10", "utmin10", "utgoth10"),
]
DIRECTIONS = {11: "yoko", 9: "tate"}
SET1, RIGHT1, DOWN1, FONT0, SPECIAL1, LONG_PACKET, DEFINE_FONT, POSTAMBLE = 128, 143, 157, 171, 239, 242, 243, 248


def hex_set(codes: Iterable[int]) -> str:
    """Spell 9, 10, 11, 15 as `9-B,F`."""
    return ",".join("-".join(f"{int(end):X}" for end in run.split("-")) for run in code_set(codes).split(","))


def signed(data: bytes) -> int:
    return int.from_bytes(data, signed=True)


def spacing(steps: list[bytes], index: int, kerns: list[bytes], glue: list[bytes]) -> dict[str, list[int]]:
    """The classes that follow each kern or glue of a program. Only the first step for a class counts."""
    if steps[index][0] > 128:
        index = int.from_bytes(steps[index][2:])
    amounts: dict[int, str] = {}
    while True:
        skip, right, operation, remainder = steps[index]
        entry = 256 * (operation % 128) + remainder
        words = [kerns[entry]] if operation >= 128 else glue[3 * entry : 3 * entry + 3]
        amounts.setdefault(right, "/".join(str(signed(word)) for word in words))
        if skip >= 128:
            break
        index += skip + 1
    classes = defaultdict(list)
    for right, amount in sorted(amounts.items()):
        classes[amount].append(right)
    return classes


def read_jfm(name: str) -> tuple[str, str]:
    """The line that is the font's own, and the description that it may share with others."""
    data = installed(f"{name}.tfm").read_bytes()
    identifier, member_count, _, header_length, first, last, *lengths = struct.unpack(">14H", data[:28])
    words = (data[start : start + 4] for start in range(28, len(data), 4))
    parts = [[next(words) for _ in range(n)] for n in [header_length, member_count, last - first + 1, *lengths]]
    header, members, info, widths, heights, depths, italics, steps, kerns, glue, parameters = parts
    lines = [f"metrics {DIRECTIONS[identifier]}", "parameters " + " ".join(str(signed(word)) for word in parameters)]
    for number, (width, vertical, italic, _) in enumerate(info):
        box = widths[width], heights[vertical >> 4], depths[vertical & 15], italics[italic >> 2]
        codes = [word[2] << 16 | word[0] << 8 | word[1] for word in members[1:] if word[3] == number]
        fields = [f"class {number}", *(str(signed(word)) for word in box), *([hex_set(codes)] if codes else [])]
        lines.append(" ".join(fields))
    for number, (_, _, tag, start) in enumerate(info):
        if tag & 3 == 1:
            after = spacing(steps, start, kerns, glue).items()
            lines.append(f"after {number} " + " ".join(f"{amount}={hex_set(rights)}" for amount, rights in after))
    return f"font {name} {int.from_bytes(header[0])} {int.from_bytes(header[1])}", "\n".join(lines)


def commands(packet: bytes, code: int) -> Iterator[str]:
    is_turned = False
    while packet:
        opcode, packet = packet[0], packet[1:]
        if FONT0 <= opcode < FONT0 + 64:
            yield f"font={opcode - FONT0}"
            continue
        if opcode == SPECIAL1:
            text, packet = packet[1 : 1 + packet[0]], packet[1 + packet[0] :]
            if not is_turned and b"180 neg rotate" not in text:
                raise SystemExit(f"the table has no notation for the special {text!r}")
            is_turned = True
            continue
        first = next((first for first in (SET1, RIGHT1, DOWN1) if first <= opcode < first + 4), None)
        if first is None:
            raise SystemExit(f"the table has no notation for the DVI command {opcode}")
        operand, packet = packet[: opcode - first + 1], packet[opcode - first + 1 :]
        if first != SET1:
            yield f"{'right' if first == RIGHT1 else 'down'}={signed(operand)}"
        elif is_turned or int.from_bytes(operand) != code:
            yield f"{'turned' if is_turned else 'glyph'}={int.from_bytes(operand)}"


def read_vf(name: str) -> tuple[list[str], str]:
    """The fonts that it uses, and the description that it may share with others."""
    data = installed(f"{name}.vf").read_bytes()
    at = 3 + data[2] + 8
    fonts: list[str] = []
    sizes: list[str] = []
    codes = defaultdict(list)
    while data[at] != POSTAMBLE:
        if data[at] == DEFINE_FONT:
            end = at + 16 + data[at + 15]
            sizes.append(f"{data[at + 1]}={signed(data[at + 6 : at + 10])}")
            fonts.append(data[at + 16 : end].decode())
        else:
            is_long = data[at] == LONG_PACKET
            length, code = struct.unpack_from(">2I", data, at + 1) if is_long else data[at : at + 2]
            end = at + (13 if is_long else 5) + length
            if steps := " ".join(commands(data[end - length : end], code)):
                codes[steps].append(code)
        at = end
    lines = ["virtual " + " ".join(sizes), *(f"place {hex_set(group)} {steps}" for steps, group in codes.items())]
    return fonts, "\n".join(lines)


def main() -> None:
    sections = defaultdict(list)
    virtual = {name: read_vf(name) for name in VIRTUAL_FONTS}
    for name in dict.fromkeys([*virtual, *(font for fonts, _ in virtual.values() for font in fonts)]):
        line, description = read_jfm(name)
        sections[description].append(line)
    for name, (fonts, description) in virtual.items():
        sections[description].append(" ".join(["font", name, *fonts]))
    blocks = ("\n" + "\n".join([description, *fonts]) + "\n" for description, fonts in sections.items())
    TABLE.write_text(HEADING + "".join(blocks))


if __name__ == "__main__":
    main()
