#!/usr/bin/env python3
"""Write seeded random plain TeX documents that mix Japanese and Latin text, for comparing rjtex with LuaTeX-ja.

A document depends on its seed alone, and LuaTeX-ja typesets it without errors. It needs the Harano Aji, IPAex and
Latin Modern fonts. Japanese characters are kept out of math scripts and text-style fractions, where LuaTeX-ja fails.
"""

import random
from collections.abc import Callable

import seeded

KANJI = "日本語組版文字行間隔規則漢数式段落箱幅高深書体活印刷東京都葛飾辻国学"
KANA = "あいうえおかがきのはをにとでするたれんアイカタナシステム"
SMALL = "っゃゅょぁッャュィー々ゝ"
OPENING = "「『（［【〔〈《“‘"
CLOSING = "」』）］】〕〉》”’"
PUNCTUATION = "、。、。，．・：；？！…―‥〜　"
OTHERS = "ｱｲｳ｡αβЖ①→○※─０１ＡＢ￥％℃"
WORDS = (
    "a I x fi of TeX AV office difficult typesetting hyphenation Japanese waffle shelfful algorithm paragraph "
    "representation well-known 2026 3.14 (x) [1] e.g., end. Why? `quoted' ``Wow!'' "
    "A--B yes---no 50\\% a/b man\\-u\\-script"
).split()
ACCENTED = [r"\'e", r"\"o", r"\^A", r"\`a", r"\~n", r"\c c", r"\'E", r"na\"\i ve", r"caf\'e", r"\v S", r"\=o", r"\.z"]
ACCENTED += [r"\accent19 あ", r"\d o", r"\t oo", r"\accent23{\it A}", r"r\'esum\'e", r"\b o", r"\AA "]
FORMULAS = [
    "x", "f", "a+b", "x_i^2", r"\alpha\le\beta", r"f(x)=\sum_{k=0}^n a_kx^k", r"{1\over2}", r"\sqrt{x+1}",
    r"\overline{y}", r"\hat a", r"\left(a\over b\right)", r"\int_0^1 g", "あ", "x+素=y", "「集」", r"p\in\hbox{素数}",
    r"a_{\hbox{高温}}", r"\overline{和}", r"\sqrt{面積}", r"\mathop{和}x", r"\vcenter{\hbox{中}}", r"速^2", "",
]  # fmt: skip
PREAMBLE = r"""\input luatexja.sty
\jfont\jis=file:HaranoAjiMincho-Regular.otf:-kern;jfm=jis at 9.62216pt
\jfont\jmin=file:HaranoAjiMincho-Regular.otf:-kern;jfm=min at 9.62216pt
\jfont\jbig=file:HaranoAjiGothic-Medium.otf:-kern;jfm=ujis at 14pt
\jfont\jvar=file:HaranoAjiMincho-Regular.otf:-kern;jfm=ujis;jfmvar=b at 9.62216pt
\jfont\jmono=file:ipaexg.ttf:-kern;jfm=mono at 9pt
\jfont\jprop=file:ipaexm.ttf:jfm=prop at 10pt
\jfont\jold=file:HaranoAjiMincho-Regular.otf:+jp90;jfm=ujis at 11pt
\jfont\jps=psft:Ryumin-Light:jfm=jis at 10.5pt
\font\twelverm=cmr12
\hbadness=10000 \vbadness=10000 \hfuzz=\maxdimen \vfuzz=\maxdimen
"""
JAPANESE_FONTS = [r"\mc", r"\gt", r"\sevenmin", r"\jis", r"\jmin", r"\jbig", r"\jvar", r"\jmono", r"\jprop", r"\jold"]
JAPANESE_FONTS += [r"\jps", r"\fivegt"]
LATIN_FONTS = [r"\rm", r"\it", r"\bf", r"\sl", r"\tt", r"\sevenrm", r"\twelverm"]
VERTICAL_PREAMBLE = r"""\tfont\vmin=file:HaranoAjiMincho-Regular.otf:-kern;jfm=tmin at 9.62216pt
\tfont\vbig=file:HaranoAjiGothic-Medium.otf:jfm=ujisv at 14pt
\tfont\votf=file:HaranoAjiMincho-Regular.otf:+jpotf;jfm=ujisv at 10pt
\tfont\vflat=file:HaranoAjiMincho-Regular.otf:-vert;jfm=ujisv at 10pt
\tfont\vprop=file:HaranoAjiMincho-Regular.otf:+vert;+vpal;jfm=propv at 11pt
\tfont\vipa=file:ipaexm.ttf:jfm=ujisv at 10pt
\tfont\vps=psft:Ryumin-Light:jfm=ujisv at 10.5pt
\def\strut{\vrule height8.5pt depth3.5pt width0pt\relax}
"""
VERTICAL_FONTS = [r"\vmin", r"\vbig", r"\votf", r"\vflat", r"\vprop", r"\vipa", r"\vps", r"\seventmin"]
OPENTYPE_PREAMBLE = r"""\font\lm=file:lmroman10-regular.otf:+tlig at 10pt
\font\lmit=file:lmroman10-italic.otf:+tlig at 10pt
"""
OPENTYPE_FONTS = [r"\lm", r"\lmit"]


class Writer:
    """Makes the pieces of one document. `depth` counts the groups and boxes around a piece."""

    preamble = PREAMBLE

    def __init__(self, seed: int, opentype: bool) -> None:
        self.rng = random.Random(seed)
        self.opentype = opentype

    def pick(self, *options: str) -> str:
        return self.rng.choice(options)

    def length(self, low: float, high: float) -> str:
        return f"{self.rng.uniform(low, high):.2f}pt"

    def glue(self) -> str:
        return f"{self.length(0, 4)} plus {self.length(0, 3)} minus {self.length(0, 1)}"

    def japanese_char(self) -> str:
        groups = [KANJI, KANA, SMALL, OPENING, CLOSING, PUNCTUATION, OTHERS]
        return self.rng.choice(self.rng.choices(groups, [8, 8, 2, 3, 3, 4, 1])[0])

    def japanese(self) -> str:
        return "".join(self.japanese_char() for _ in range(self.rng.choice([1, 1, 2, 3, 5, 9])))

    def latin(self) -> str:
        return " ".join(self.rng.choices(WORDS, k=self.rng.choice([1, 1, 1, 2, 3])))

    def space(self) -> str:
        return self.pick(
            " ", "\n", "~", r"\ ", "{}", r"\relax ", r"\quad ", r"\hfil ", r"\hskip\zw\relax ", r"\unskip ",
            rf"\hskip {self.glue()}\relax ", rf"\kern {self.length(-1, 4)} ", r"\kern0pt ", r"\thinspace ",
            r"\unkern ", r"\unpenalty ", r"\dotfill ", r"\enspace ", r"\hskip.5\zw plus 1pt\relax ", r"\hfil\break ",
        )  # fmt: skip

    def invisible(self) -> str:
        return self.pick(
            rf"\penalty{self.rng.choice([-10000, -500, -50, 0, 50, 500, 9900, 10000])} ", r"\nobreak ", r"\allowbreak ",
            r"\inhibitglue ", r"\inhibitglue ", r"\/", r"\/", r"\/", r"\mark{}", r"\write-1{}", r"\-", r"\null ",
            r"\strut ", r"\discretionary{-}{}{}", r"\discretionary{a}{b}{c}", r"\discretionary{}{}{\hbox{字}}",
            r"\insertkanjiskip 間", r"\insertxkanjiskip 間", r"\insertxkanjiskip late 「", r"\ltjfakeboxbdd ",
            r"\ltjfakeparbegin ", r"\vrule width1pt height5pt\relax ", r"\ltjjachar`§ ",
            r"\ltjalchar`a ", r"\disinhibitglue ", r"\special{}", r"\vadjust{\kern1pt}", r"\indent ", r"\noboundary ",
        )  # fmt: skip

    def parameter(self) -> str:
        char = self.rng.choice("あの日本ー」「、。")
        letter = self.rng.choice("aexI2(.")
        mode = self.pick("inhibit", "preonly", "postonly", "allow", "0", "1", "2", "3")
        penalty = self.rng.choice([-10000, -200, 0, 150, 5000, 10000])
        setting = self.pick(
            f"kanjiskip={self.glue()}", f"xkanjiskip={self.glue()}", r"kanjiskip=\maxdimen", r"xkanjiskip=\maxdimen",
            r"kanjiskip=0pt plus 1fil", r"xkanjiskip=.25\zw plus 1fil", f"alxspmode={{-1,{mode}}}",
            r"kanjiskip=0pt plus .1\zw", f"autospacing={self.pick('true', 'false')}",
            f"autoxspacing={self.pick('true', 'false')}", f"yalbaselineshift={self.length(-3, 3)}",
            f"yjabaselineshift={self.length(-3, 3)}", "yalbaselineshift=0pt,yjabaselineshift=0pt",
            f"jaxspmode={{`{char},{mode}}}", f"alxspmode={{`{letter},{mode}}}",
            f"prebreakpenalty={{`{self.pick(char, letter)},{penalty}}}",
            f"postbreakpenalty={{`{self.pick(char, letter)},{penalty}}}",
            f"jcharwidowpenalty={penalty}", f"kcatcode={{`{char},{self.rng.randrange(2)}}}",
            f"differentjfm={self.pick('large', 'small', 'average', 'both', 'pleft', 'pright', 'paverage')}",
            f"jacharrange={{{self.pick('-2', '+2', '-3', '+3', '+8', '-9', '+9')}}}",
        )  # fmt: skip
        command = r"\ltjglobalsetparameter" if self.rng.random() < 0.1 else r"\ltjsetparameter"
        return f"{command}{{{setting}}}"

    def font(self) -> str:
        return self.rng.choice(JAPANESE_FONTS + LATIN_FONTS + (OPENTYPE_FONTS * 2 if self.opentype else [])) + " "

    def box(self, depth: int) -> str:
        inner = self.text(self.rng.choice([0, 1, 1, 2, 3, 4]), depth + 1)
        return self.pick(
            rf"\hbox{{{inner}}}", rf"\hbox{{{inner}}}", rf"\hbox spread {self.length(-1, 6)}{{{inner}}}",
            rf"\raise {self.length(-2, 2)}\hbox{{{inner}}}", rf"\vbox{{\hbox{{{inner}}}}}",
            rf"\vtop{{\hsize=80pt \noindent {inner}\endgraf}}", rf"\setbox0\hbox{{{inner}}}\unhbox0 ",
            rf"\setbox0\hbox{{{inner}}}\unhbox0 ", rf"\setbox2\hbox{{{inner}}}\unhcopy2 \unhcopy2 ",
            rf"\hbox to {self.length(5, 90)}{{{inner}\hss}}", rf"\underbar{{{inner}}}", rf"\rlap{{{inner}}}",
            rf"\phantom{{{inner}}}", rf"\lower1pt\vbox{{\hsize=70pt \leavevmode {inner}}}", rf"$\hbox{{{inner}}}^2$",
            rf"\hbox{{{inner}}}\setbox4\lastbox \unhbox4 ", rf"\setbox2\hbox{{{inner}}}\hbox{{\unhbox2}}",
            rf"\setbox2\hbox{{{inner}}}\copy2 \unhbox2 ", f"{{{inner}}}", f"{{{self.font()}{inner}}}",
        )  # fmt: skip

    def text(self, count: int, depth: int) -> str:
        makers: list[tuple[Callable[[], str], int]] = [
            (self.japanese, 40),
            (self.latin, 14),
            (self.space, 8),
            (self.invisible, 10),
            (self.parameter, 5),
            (self.font, 5),
            (lambda: self.rng.choice(ACCENTED), 3),
            (lambda: f"${self.rng.choice(FORMULAS)} $", 5),
            (lambda: self.box(depth), 10 if depth < 3 else 0),
        ]
        chosen = self.rng.choices([maker for maker, _ in makers], [weight for _, weight in makers], k=count)
        return "".join(maker() for maker in chosen).replace("\n", "\n\\relax ")

    def paragraph(self) -> str:
        start = self.pick(
            r"\indent ", r"\indent ", r"\noindent ", r"\leavevmode ", r"\item{一、}", r"\raggedright\indent "
        )
        body = self.text(self.rng.randint(5, 60), 0)
        if self.rng.random() < 0.15:
            body += self.pick(
                f"$${self.rng.choice(FORMULAS)} $$",
                rf"\vadjust{{\hbox{{{self.japanese()}}}}}",
                rf"\footnote{{注}}{{{self.text(4, 2)}}}",
            )
            body += self.text(self.rng.randint(1, 9), 0)
        return f"{{{start}{body}\\par}}\n"

    def table(self) -> str:
        rows = ("&".join(self.text(self.rng.randint(0, 3), 2) for _ in range(3)) + "\\cr\n" for _ in range(2))
        return "\\halign{#\\hfil&「#」\\hfil&\\hfil#\\cr\n" + "".join(rows) + "}\n"

    def layout(self) -> str:
        layout = rf"\hsize={self.length(120, 400)} \tolerance={self.rng.choice([200, 1000, 10000])}"
        return layout + rf" \baselineskip={self.length(12, 18)} \mathsurround={self.pick('0pt', '0pt', '1pt')}" + "\n"

    def document(self) -> str:
        layout = self.layout()
        blocks = (self.table() if self.rng.random() < 0.08 else self.paragraph() for _ in range(self.rng.randint(3, 9)))
        return self.preamble + (OPENTYPE_PREAMBLE if self.opentype else "") + layout + "".join(blocks) + "\\bye\n"


class VerticalWriter(Writer):
    """Also changes direction. Its strut is a rule, since a vertical list cannot unbox plain TeX's."""

    preamble = PREAMBLE + VERTICAL_PREAMBLE

    def direction(self) -> str:
        return self.pick(r"\yoko ", r"\yoko ", r"\tate ", r"\tate ", r"\dtou ", r"\utod ")

    def font(self) -> str:
        return self.rng.choice(VERTICAL_FONTS) + " " if self.rng.random() < 0.5 else super().font()

    def parameter(self) -> str:
        if self.rng.random() < 0.7:
            return super().parameter()
        return rf"\ltjsetparameter{{t{self.pick('al', 'ja')}baselineshift={self.length(-3, 4)}}}"

    def box(self, depth: int) -> str:
        if self.rng.random() < 0.4:
            return super().box(depth)
        inner = self.direction() + r"\mc " + self.text(self.rng.choice([0, 1, 1, 2, 3]), depth + 1)
        lines = rf"{self.direction()}\hsize=60pt \noindent {self.text(self.rng.randint(1, 5), depth + 1)}\null\endgraf"
        extent = self.pick("wd", "ht", "dp")
        return self.pick(
            rf"\hbox{{{inner}}}", rf"\hbox{{{inner}}}", rf"\hbox{{\hbox{{{inner}}}}}", rf"\vbox{{{lines}}}",
            rf"\vtop{{{lines}}}", rf"\raise {self.length(-3, 3)}\hbox{{{inner}}}", rf"$\vcenter{{{lines}}}$",
            rf"$x\hbox{{{inner}}}_{{\hbox{{字}}}}$", rf"\vbox{{\hbox{{{inner}}}\moveright2pt\hbox{{{inner}}}}}",
            rf"\setbox6\hbox{{{inner}}}\ltjset{extent}6={self.length(0, 20)}\copy6 \box6 ",
            rf"\setbox6\hbox{{{inner}}}\{extent}6={self.length(0, 20)}\kern.2\ltjgetht6 \kern.1\wd6 \box6 ",
            rf"\hbox{{{inner}}}\setbox6\lastbox \kern.1\ht6 \box6 ",
            rf"\setbox6\hbox{{\hbox{{{inner}}}}}\unhbox6 ",
            rf"\setbox6\vbox{{{lines}}}\vsplit6 to 20pt \box6 ",
        )  # fmt: skip

    def paragraph(self) -> str:
        if self.rng.random() < 0.1:
            return rf"\hbox{{{self.direction()}{self.text(2, 2)}}}" + "\n"
        return super().paragraph()

    def layout(self) -> str:
        return self.pick(r"\tate \vsize=400pt ", r"\tate \vsize=200pt ", "") + super().layout()


def document(seed: int, opentype: bool = False, vertical: bool = False) -> str:
    """The source of the document with this seed. With `opentype`, some Latin text is in OpenType fonts."""
    return (VerticalWriter if vertical else Writer)(seed, opentype).document()


def main() -> None:
    parser = seeded.parser(__doc__)
    parser.add_argument("--opentype", action="store_true", help="set some Latin text in OpenType fonts")
    parser.add_argument("--vertical", action="store_true", help="mix the writing directions")
    options = parser.parse_args()
    seeded.write(options, lambda seed: document(seed, options.opentype, options.vertical))


if __name__ == "__main__":
    main()
