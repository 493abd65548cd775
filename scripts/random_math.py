#!/usr/bin/env python3
"""Write seeded random plain TeX documents of formulas in OpenType math fonts, for comparing rjtex with LuaTeX.

A document depends on its seed alone. It needs Latin Modern and the TeX Gyre math fonts.
"""

import random
from collections.abc import Callable

import seeded

FONTS = ["latinmodern-math", "texgyretermes-math", "texgyrepagella-math", "texgyredejavu-math"]
PREAMBLE = r"""% !TEX program = luatex
% test: needs TeX Live
\input luaotfload.sty
\ifdefined\jfam \jfam=-1 \fi
\font\mt="[FONT.otf]:mode=base;script=math" at 10pt
\font\ms="[FONT.otf]:mode=base;script=math;+ssty=0" at 7pt
\font\mss="[FONT.otf]:mode=base;script=math;+ssty=1" at 5pt
\font\words="[lmroman10-italic.otf]:mode=MODE" at 10pt
\textfont8=\mt \scriptfont8=\ms \scriptscriptfont8=\mss
\textfont9=\words \scriptfont9=\words \scriptscriptfont9=\words
\def\m#1#2{\Umathchar#1 8 "#2 }
\def\d#1{\Udelimiter4 8 "#1 }
\nopagenumbers \hbadness=10000 \hfuzz=\maxdimen \raggedbottom \parindent=0pt \rightskip=0pt plus 1fil
"""
SYMBOLS = [rf"\m0{{{code}}}" for code in "1D453 1D44E 1D465 1D449 1D443 1D457 1D6FD 32 41 66 2032 221E".split()]
SYMBOLS += [r"\m2{2B}", r"\m2{2212}", r"\m3{3D}", r"\m3{2264}", r"\m4{28}", r"\m5{29}", r"\m6{2C}", "f", r"\alpha "]
SYMBOLS += [r"{\fam9 AVoffice}", r"\,", r"\hbox{x}"]
OPERATORS = [r"\m1{2211}", r"\m1{222B}", r"\m1{220F}", r"\m1{222E}", r"\m1{22C3}", r"\mathop{\fam9 lim}", r"\sum "]
DELIMITERS = [rf"\d{{{code}}}" for code in "28 29 5B 7B 7D 7C 27E8 2016 230A 2191 2F".split()] + [".", "("]
ACCENTS = ['0 8 "302', 'fixed 0 8 "302', '0 8 "303', 'fixed 0 8 "307', '0 8 "20D7', '0 8 "23DE', '0 8 "305']
ACCENTS += ['bottom 0 8 "23DF', 'bottom fixed 0 8 "330', 'both 0 8 "302 0 8 "32E', 'overlay 0 8 "338', '0 0 "5E']
WIDE = [r"\Uoverdelimiter", r"\Uunderdelimiter", r"\Udelimiterover", r"\Udelimiterunder"]
STYLES = [r"\displaystyle ", r"\scriptstyle ", r"\crampedtextstyle ", r"\crampeddisplaystyle ", r"\textstyle "]
SETTINGS = [
    r"\mathitalicsmode=1", r"\mathdefaultsmode=1", r"\mathnolimitsmode=4", r"\mathscriptsmode=3",
    r"\Umathordrelspacing\textstyle=9mu plus 1mu", r"\Umathaxis\scriptstyle=3pt", r"\textfont2=\tensy",
    r"\Umathfractionrule\textstyle=1pt", r"\textfont3=\tenex",
]  # fmt: skip


def formula(chance: random.Random, depth: int) -> str:
    return "".join(atom(chance, depth) for _ in range(chance.choice([1, 1, 2, 3, 4])))


def nucleus(chance: random.Random, depth: int) -> str:
    def inner() -> str:
        return "{" + formula(chance, depth - 1) + "}"

    if depth <= 0 or chance.random() < 0.45:
        return chance.choice(SYMBOLS)
    fraction = chance.choice([r"\over", r"\over", r"\atop", r"\above1pt", r"\atopwithdelims\d{28}\d{29}"])
    wide = chance.choice(WIDE) + chance.choice(["", "", " width 30pt", " width 40pt middle"])
    makers: list[Callable[[], str]] = [
        lambda: chance.choice(OPERATORS) + chance.choice(["", r"\limits ", r"\nolimits "]),
        lambda: chance.choice(OPERATORS) + chance.choice(["", r"\limits ", r"\nolimits "]),
        lambda: rf"\Ustack{{{inner()}{fraction}{inner()}}}",
        lambda: rf"\left{chance.choice(DELIMITERS)}{inner()}\right{chance.choice(DELIMITERS)}",
        lambda: rf"\left{chance.choice(DELIMITERS)}\vrule height{chance.randrange(50)}pt\right.",
        lambda: rf"\Umathaccent {chance.choice(ACCENTS)} {inner()}",
        lambda: rf"\Umathaccent {chance.choice(ACCENTS)} {{{chance.choice(SYMBOLS)}}}",
        lambda: rf'\Uradical 8 "221A {inner()}',
        lambda: rf'\Uroot 8 "221A {inner()}{inner()}',
        lambda: rf'{wide} 8 "{chance.choice(["2192", "23DE", "21D4"])} {inner()}',
        lambda: chance.choice([r"\overline", r"\underline", r"\mathrel"]) + inner(),
        lambda: "{" + chance.choice(STYLES) + formula(chance, depth - 1) + "}",
    ]
    return chance.choice(makers)()


def atom(chance: random.Random, depth: int) -> str:
    marks = chance.choice(["", "", "", "^", "_", "^_"]) if depth > 0 else ""
    return nucleus(chance, depth) + "".join(f"{mark}{{{formula(chance, depth - 2)}}}" for mark in marks)


def document(seed: int) -> str:
    chance = random.Random(seed)
    preamble = PREAMBLE.replace("FONT", chance.choice(FONTS)).replace("MODE", chance.choice(["base", "node"]))
    lines = [setting + r"\relax" for setting in SETTINGS if chance.random() < 0.25]
    for _ in range(40):
        style = chance.choice(["", r"\displaystyle "])
        lines.append(rf"\hbox{{${style}{formula(chance, 3)}$}}")
    return preamble + "\n".join(lines) + "\n\\bye\n"


def main() -> None:
    seeded.write(seeded.parser(__doc__).parse_args(), document)


if __name__ == "__main__":
    main()
