#!/usr/bin/env python3
"""Write seeded random LuaLaTeX documents that use luatexja-ruby, luatexja-adjust and luatexja-otf.

A document depends on its seed alone. Half of them are vertical, and half use the JFMs of the class jlreq.
"""

from collections.abc import Callable

import seeded
from random_luatexja import KANA, KANJI, Writer

CIDS = [1, 34, 247, 390, 634, 686, 1481, 7555, 7652, 7887, 7899, 8950, 9738, 9758, 12107, 13706, 16315]
CODES = ["9AD9", "20BB7", "3001", "300C", "2460", "30FC", "3063", "2026"]


class AddonWriter(Writer):
    def digits(self) -> str:
        return self.pick("121", "121", "011", "110", "001", "100", "010", "101", "342")

    def ruby_options(self) -> str:
        options = [
            f"mode={self.pick('0', '1', '3', '5', '9', '13')}", f"pre={self.pick('0', '0.5', '1', '-1')}",
            f"post={self.pick('0', '0.5', '1', '-1')}", f"stretch={self.digits()}", f"stretchbol={self.digits()}",
            f"stretcheol={self.digits()}", f"stretchruby={self.digits()}", f"maxmargin={self.pick('0', '0.25', '1')}",
            f"size={self.pick('0.33', '0.6')}", "intergap=0.2", "rubysmash", "kata", "naka", "baseheight=-1",
            "rubydepth=-1", "intrude_jfmgk=false", "intrude_xkanjiskip=false", "intrude_kanjiskip=false",
        ]  # fmt: skip
        return ",".join(self.rng.sample(options, self.rng.choice([0, 0, 0, 1, 2, 3])))

    def ruby(self) -> str:
        def some(characters: str, counts: list[int]) -> str:
            if self.rng.random() < 0.1:
                return self.pick("TeX", "a b", "「字」", "字、x")
            return "".join(self.rng.choices(characters, k=self.rng.choice(counts)))

        count = self.rng.choice([1, 1, 1, 2, 2, 3])
        bases = "|".join(some(KANJI, [1, 1, 1, 2, 4] if count == 1 else [1]) for _ in range(count))
        rubies = "|".join(some(KANA, [1, 2, 3, 3, 4, 6] if count == 1 else [1, 2, 3, 4]) for _ in range(count))
        return rf"\ruby[{self.ruby_options()}]{{{bases}}}{{{rubies}}}"

    def chosen(self) -> str:
        return self.pick(rf"\CID{{{self.rng.choice(CIDS)}}}", rf"\UTF{{{self.rng.choice(CODES)}}}", r"\ajMaru{12}")

    def text(self, count: int, depth: int) -> str:
        others = [
            r"\inhibitglue ", r"\nobreak ", r"\quad ", " ", "$x^2$", r"\kenten{国学}", r"\rule[-6pt]{3pt}{20pt}",
            r"\ltjghostbeforejachar x\ltjghostafterjachar ", r"\ltjghostjachar ", r"\insertxkanjiskip 間",
            r"{\Large 大}", r"{\gtfamily\small 「小」}",
        ]  # fmt: skip
        makers: list[tuple[Callable[[], str], int]] = [
            (self.japanese, 30),
            (self.japanese_char, 15),
            (self.latin, 5),
            (self.ruby, 30),
            (self.chosen, 5),
            (lambda: self.rng.choice(others), 8),
            (lambda: rf"\mbox{{{self.text(3, depth + 1)}}}", 2 if depth < 2 else 0),
            (lambda: rf"\sbox2{{{self.text(2, depth + 1)}}}\unhbox2 ", 1 if depth < 2 else 0),
        ]
        chosen = self.rng.choices([maker for maker, _ in makers], [weight for _, weight in makers], k=count)
        return "".join(maker() for maker in chosen)

    def adjustment(self) -> str:
        switches = ",".join(f"{key}={self.pick('true', 'false')}" for key in ("priority", "profile", "linestep"))
        skips = ",".join(f"{key}={self.rng.randint(-5, 5) * 10 + 5}" for key in ("kanjiskip", "xkanjiskip", "others"))
        parameter = self.pick(
            "", "", f"stretch_priority={{{skips}}}", f"shrink_priority={{{skips}}}", "linestep_factor=0.3"
        )
        return rf"\ltjenableadjust[lineend={self.pick('true', 'false', 'extended')},{switches}]\ltjsetparameter{{{parameter}}}"

    def paragraph(self) -> str:
        start = self.pick("", "", r"\noindent ")
        return f"{self.adjustment()}\n{start}{self.text(self.rng.randint(5, 50), 0)}\\par\n"

    def document(self) -> str:
        metrics = self.pick("", r"\def\ltj@stdyokojfm{jlreq}\def\ltj@stdtatejfm{jlreqv}")
        return (
            rf"\makeatletter{metrics}\makeatother"
            + f"\n\\documentclass{{{self.pick('ltjarticle', 'ltjtarticle')}}}\n"
            + "\\usepackage{luatexja-ruby,luatexja-adjust,luatexja-otf}\n"
            + f"\\textwidth={self.length(150, 340)} \\sloppy\n\\begin{{document}}\n"
            + "".join(self.paragraph() for _ in range(self.rng.randint(6, 12)))
            + "\\end{document}\n"
        )


def main() -> None:
    head = "% !TEX program = lualatex\n% test: 2 passes\n"
    seeded.write(seeded.parser(__doc__).parse_args(), lambda seed: head + AddonWriter(seed, opentype=False).document())


if __name__ == "__main__":
    main()
