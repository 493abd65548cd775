#!/usr/bin/env python3
"""Write seeded random documents for TeX and e-TeX, for comparing rjtex's log and DVI file with theirs.

A document depends on its seed alone. Even seeds are for TeX and odd ones for e-TeX. It is drawn from a grammar, and in
half of the documents tokens are then dropped, doubled and swapped, to exercise error recovery. A macro only calls
macros that come before it in the alphabet, so that jobs end.
"""

import random
import re

import seeded

# A rule is a list of alternatives separated by ` | `, in which <name> stands for another rule. Past the greatest depth
# only the first alternative is taken, so that one must lead to an end.
TEX = {
    "n": "0 | 1 | 2 | 3",
    "box-n": "0 | 2 | 4",
    "small": "1 | 2 | 3 | 0 | -1 | 5 | -2",
    "int": r"""<small>\relax | <small>\relax | 100\relax | -150\relax | 10000\relax | -10000\relax | `a\relax
        | "1F\relax | '17\relax | \count<n>\relax | -\count<n>\relax | \dimen<n>\relax | 2147483647\relax
        | \catcode`<letter> | \lastpenalty | \badness | \inputlineno | \prevgraf | \parshape | \hyphenchar\font""",
    "factor": "1 | 2.5 | .3 | -1.25 | 7 | 12 | 0 | 30 | 0,5 | -4",
    "unit": r"pt | pt | pt | pt | mm | em | ex | bp | dd | sp | pc | truept | \dimen<n>\relax | \wd<box-n>\relax",
    "dimen": r"""<factor><unit> | <factor><unit> | <factor>pt | <factor>pt | \dimen<n>\relax | \ht<box-n>\relax
        | -\dp<box-n>\relax | \skip<n>\relax | \lastkern | \fontdimen6\font | \pagetotal | .1\hsize""",
    "give": "<factor>pt | <factor>pt | <factor>fil | <factor>fill | 1filll",
    "glue": r"""<dimen>\relax | <factor>pt plus<give>\relax | <factor>pt plus<give> minus<give>\relax | \skip<n>\relax
        | <factor>em minus<give>\relax | -\skip<n>\relax | \lastskip""",
    "muglue": r"3mu\relax | <factor>mu plus<factor>mu minus1fil\relax | \thickmuskip | -\muskip<n>\relax",
    "letter": "a | b | f | i | A | V | x | e",
    "word": r"""a | of | the | office | difficult | AVATAR | shelfful | hyphenation | representation | well-known
        | end. | Why? | ``so'' | 1--2 | yes---no | man\-u\-script | \'e | na\"\i ve | \c c | supercalifragilistic""",
    "words": "<word> <word> | <word> <word> <word> <word> <word> | <word> <word>, <word> <word> <word> <word> <word>.",
    "font": r"\rm | \it | \bf | \tt | \sl | \sevenrm | \font\F=cmr10 at<factor>pt \F | \font\G=cmti10 scaled1200 \G",
    "int-name": r"""\count<n> | \count<n> | \tolerance | \pretolerance | \looseness | \hangafter | \linepenalty
        | \hyphenpenalty | \exhyphenpenalty | \clubpenalty | \widowpenalty | \brokenpenalty | \adjdemerits | \uchyph
        | \interlinepenalty | \hbadness | \vbadness | \lefthyphenmin | \language | \binoppenalty | \delimiterfactor
        | \floatingpenalty | \postdisplaypenalty | \errorcontextlines | \doublehyphendemerits | \fam""",
    "dimen-name": r"""\dimen<n> | \dimen<n> | \parindent | \hangindent | \lineskiplimit | \mathsurround | \hfuzz
        | \emergencystretch | \boxmaxdepth | \splitmaxdepth | \maxdepth | \scriptspace | \displayindent | \hoffset""",
    "glue-name": r"""\skip<n> | \skip<n> | \leftskip | \rightskip | \parfillskip | \baselineskip | \lineskip | \parskip
        | \spaceskip | \xspaceskip | \tabskip | \topskip | \splittopskip | \abovedisplayshortskip""",
    "tracing": r"""\tracingcommands | \tracingmacros | \tracingrestores | \tracingparagraphs | \tracingpages
        | \tracingoutput | \tracinglostchars""",
    "prefix": r" |  |  | \global",
    "assign": r"""<prefix><int-name>=<int> | <prefix><dimen-name>=<dimen> | <prefix><glue-name>=<glue>
        | <prefix>\advance<int-name> by<int> | \advance<dimen-name> <dimen> | \advance<glue-name> <glue>
        | \multiply\count<n> <int> | \divide\dimen<n> by 3 | \multiply\skip<n> by<small>\relax | \muskip<n>=<muglue>
        | <prefix>\toks<n>={<inert>} | \toks<n>=\toks<n>\relax | <prefix><font> | <prefix>\setbox<box-n>=<box>
        | <prefix>\setbox<box-n>=<box> | \wd<box-n>=<dimen> | \dp<box-n>=<dimen> | <tracing>=<n>\relax | <define>
        | <define> | \parshape 2 <dimen> 90pt <dimen> 120pt | \sfcode`<letter>=1500 | \lccode`<letter>=`<letter>
        | \chardef\C=`<letter> | \countdef\C=<n>\relax | \mathchardef\C="2201 | \hyphenation{dif-fic-ult a-va-tar}
        | \everypar={\kern1pt} | \everyhbox={\penalty3 } | \everymath={\mkern1mu} | \everycr={\noalign{\kern1pt}}
        | \afterassignment\relax | \futurelet\C\relax | \escapechar=`<letter> | \globaldefs=-1 \count1=1 \globaldefs=0
        | \hsize=<size> | \hyphenchar\font=`<letter> | \fontdimen3\font=<dimen>""",
    "size": "60pt | 100pt | 150pt | 250pt",
    "inert": r"<word> | <words> | \relax<word> | {<word>}## | \count<n>=1 <word> | \par",
    "define": r"""<prefix>\def\A{<inert>} | <prefix>\edef\A{<expandable>} | \long\def\B#1{[#1\A#1]} | \let\C=\A
        | \def\B#1#{\A#1} | \def\B#1#2{#2#1} | \let\C=<letter> | \def\D#1.#2\stop{\B{#2}{#1}{}}""",
    "test": r"""\iftrue | \iffalse | \ifnum\count<n><relation><small> | \ifdim<factor>pt<relation>\dimen<n>
        | \ifodd\count<n> | \ifx\A\C | \if<letter><letter> | \ifcat<letter>\noexpand\A | \ifvmode | \ifhmode | \ifinner
        | \ifmmode | \ifvoid<box-n> | \ifhbox<box-n> | \ifvbox<box-n> | \ifeof<n> | \ifcase\count<n>""",
    "relation": "= | > | =",
    "internal": r"""<int-name>\relax | <dimen-name>\relax | <glue-name>\relax | \muskip<n>\relax | \lastskip | \lastkern
        | \lastpenalty | \pagegoal | \pagestretch | \pagedepth | \deadcycles | \ht<box-n>\relax | \toks<n>\relax""",
    "token": r"\A | \B | \C | \D | <letter> | \hbox | \par | \count | \tenrm | \undefined | \pageno | ~ | \over | \fi",
    "expandable": r"""<word> | \the<internal> | \number<int> | \romannumeral<small>\relax | \string<token>
        | \meaning<token> | \fontname\font | \jobname | \A | \csname<letter><letter>x\endcsname | \topmark | \botmark
        | \firstmark | \splitbotmark | \expandafter\string\csname<letter>\endcsname | \noexpand\A
        | <test> <expandable>\else<expandable>\fi | \ifcase<small> a\or b\or<expandable>\else d\fi""",
    "any": r"""<assign> | <assign> | <assign> | <assign> | \message{<expandable>} | \immediate\write-1{<expandable>}
        | \write-1{<expandable>} | \special{<expandable>} | \mark{<word>} | \penalty<int> | \kern<dimen>
        | \showthe<internal> | \show<token> | \showbox<box-n>\relax | \unskip | \unkern | \unpenalty
        | {\aftergroup\relax<assign>} | \insert<insert>{<vlist>} | \uppercase{\message{<word>}} | \showlists""",
    "insert": r"\footins | \topins | 100",
    "spec": " |  | to<size> | spread<dimen> | to<dimen>",
    "box": r"""\copy<box-n>\relax | \hbox <spec>{<hlist>} | \hbox <spec>{<hlist>} | \vbox <spec>{<vlist>}
        | \vtop <spec>{<vlist>} | \box<box-n>\relax | \vsplit<box-n> to<dimen> | \hbox{<word>} | \lastbox""",
    "rule": " | width<dimen> | height<dimen> depth<dimen> | width2pt height3pt",
    "leaders": r"\leaders | \cleaders | \xleaders",
    "hlist": "<words> | <h><h> | <h><h><h><h> | <h> <words> <h><h> <h>",
    "h": r"""<words> | <words> | <words> | <any> | <any> | <expandable> | \hskip<glue> | \hfil | \hss | \/ | \- | ~
        | \vrule <rule>\relax | <box> | \raise<dimen><box> | \unhcopy<box-n>\relax | $<mlist> $ | {<font> <hlist>}
        | \discretionary{<word>}{<word>}{<word>} | \accent<n> <letter> | \char`<letter> | \noboundary | \char200
        | <leaders>\hbox to7pt{.\hss}\hskip<glue> | \leaders\hrule\hfill | \vadjust{<vlist>} | \B{<word>}{<word>}{}
        | \D<word>.<word>\stop | \begingroup<hlist>\endgroup | <test> <hlist>\else<hlist>\fi | \spacefactor=2000
        | \setlanguage99\relax | \ignorespaces | \indent | \valign{&\vfil#\vfil\cr<v>&<v>\cr<v>\cr}""",
    "vlist": r"\hbox{<word>} | <v><v> | <v><v><v> | <v><v><v><v><v>",
    "v": r"""<words>\par | <paragraph> | <paragraph> | <paragraph> | <any> | <any> | \vskip<glue> | \vfil | \vss | <box>
        | \hrule <rule>\relax | \moveright<dimen><box> | \unvcopy<box-n>\relax | <leaders>\hbox{x}\vskip<glue>
        | {<vlist>} | <alignment> | \prevdepth=<dimen> | \goodbreak | \eject""",
    "paragraph": r"""\indent<hlist>\par | \noindent<words> <hlist> <words> <words>\par | <words> <words> <hlist>\par
        | <words>$$<mlist><equation> $$<hlist>\par | \noindent$$<alignment>$$\par""",
    "equation": r" |  | \eqno<mlist> | \leqno<mlist>",
    "alignment": r"\halign <spec>{<template>&<template>\tabskip<glue>&&<template>\cr<row><row><row>}",
    "template": r"#\hfil | \hfil#<word> | $#$ | \vrule#\hss | <font> #",
    "cell": r"<word> | <h> | \omit<h> |  | <word>",
    "row": r"<cell>\cr | <cell>&<cell>\cr | <cell>\span<cell>&<cell>&<cell>\crcr | <cell>&<cell>\cr\noalign{<v>}",
    "mlist": "x | <m><m> | <m><m><m> | <m><m><m><m><m>",
    "delimiter": r"( | ] | . | \{ | \vert | \langle | \uparrow | /",
    "class": r"\mathop | \mathbin | \mathrel | \mathopen | \mathclose | \mathpunct | \mathinner | \mathord",
    "m": r"""<letter> | <letter> | 1 | + | = | , | ( | \alpha | \sum | \int | \sum\limits | {x}^{<mlist>} | f_{<mlist>}
        | \sum_{<mlist>}^{<mlist>} | {<mlist>}_a^b | {<mlist>\over<mlist>} | {<mlist>\atop<mlist>} | \sqrt{<mlist>}
        | {<mlist>\abovewithdelims<delimiter><delimiter><dimen><mlist>} | \left<delimiter><mlist>\right<delimiter>
        | \overline{<mlist>} | \underline{<mlist>} | \hat{<mlist>} | \widetilde{<mlist>}^2 | <class>{<mlist>}
        | \mskip<muglue> | \mkern<factor>mu | \nonscript\hskip<glue> | \scriptstyle | \displaystyle | <box> | <any>
        | \vcenter{<vlist>} | \mathchoice{<m>}{<m>}{<m>}{<m>} | {\rm ff<letter>} | \vrule <rule>\relax | {}'""",
}

ETEX = {
    "n": "300",
    "int": r"""\numexpr<sum>\relax | \lastnodetype | \currentgrouplevel | \currentgrouptype | \currentiflevel
        | \currentiftype | \currentifbranch | \gluestretchorder\skip<n>\relax | \interactionmode""",
    "sum": r"<small> | <sum>+<sum> | <sum>*<sum> | (<sum>-<sum>)/<sum> | 46341 | \count<n> | 7/2",
    "dimen": r"""\dimexpr<factor>pt*<small>/3+<dimen>\relax | \fontcharht\font`<letter> | \fontcharic\font`f
        | \parshapelength<small>\relax | \glueshrink\skip<n>\relax""",
    "glue": r"\glueexpr\skip<n>*<small>-1pt plus<give>\relax | \mutoglue\muskip<n>\relax",
    "muglue": r"\muexpr\muskip<n>/2+1mu\relax | \gluetomu\skip<n>\relax",
    "int-name": r"\lastlinefit | \savingvdiscards | \predisplaydirection",
    "tracing": r"\tracingassigns | \tracinggroups | \tracingifs | \tracingscantokens | \tracingnesting",
    "assign": r"""\interlinepenalties 2 <int><int> | \widowpenalties 3 1 20 300 | \clubpenalties 1 <int>
        | \displaywidowpenalties 2 7 8 | \lastlinefit=500 | \everyeof={\relax}""",
    "define": r"\protected\def\A{<inert>}",
    "test": r"\ifdefined<token> | \ifcsname<letter>\endcsname | \iffontchar\font<small> | \unless\ifx\A\C",
    "internal": r"\numexpr<sum>\relax | \lastnodetype | \widowpenalties<n>\relax | \currentgrouptype",
    "expandable": r"\detokenize{<inert>} | \unexpanded{\A<word>} | \botmarks<n>\relax | \splitfirstmarks<n>\relax",
    "any": r"\marks<n>{<word>} | \showgroups | \showifs | \showtokens{<inert>} | \scantokens{<assign>}",
    "h": r"\beginR<hlist>\endR | \beginL<hlist>\endL | \beginR<words>\endR | \scantokens{<hlist>}",
    "v": r"\pagediscards | \splitdiscards | {\everypar={\beginR}<paragraph>}",
    "m": r"\left(<mlist>\middle<delimiter><mlist>\right)",
}

PREAMBLE = r"""% test: log, errors
\showboxdepth=9 \showboxbreadth=99 \hsize=150pt \vsize=200pt \def\A{a}\def\B#1{#1}\def\D#1\stop{}\let\stop\relax
"""
# Damage may leave an argument or a definition open, which an \outer macro ends.
ENDING = "\\outer\\def\\O{}\n\\O\\O\\par\\O\\showlists\n\\end\n"
GREATEST_DEPTH = 9
TOKEN = re.compile(r"\\[a-zA-Z]+ ?|\\.|.", re.DOTALL)
STRAYS = r"{ } $ & # ^ _ \par \cr \fi \else \or \endgroup \right) \noalign \omit \endcsname \undefined \eqno".split()


class Writer:
    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.is_extended = seed % 2 == 1
        self.is_damaged = seed % 4 >= 2
        self.rules: dict[str, list[str]] = {}
        for grammar in [TEX, ETEX] if self.is_extended else [TEX]:
            for name, rule in grammar.items():
                self.rules.setdefault(name, []).extend(option.strip() for option in re.split(r"\s\|(?=\s)", rule))

    def expand(self, name: str, depth: int = 0) -> str:
        options = self.rules[name]
        option = options[0] if depth > GREATEST_DEPTH else self.rng.choice(options)
        text = re.sub("<([a-z-]+)>", lambda found: self.expand(found[1], depth + 1), option)
        # A control word must not run into the letters of whatever stands next to it.
        return f"\0{text}\0"

    def damage(self, tokens: list[str]) -> None:
        for _ in range(self.rng.randint(0, 1 + len(tokens) // 40)):
            here, there = (self.rng.randrange(len(tokens)) for _ in range(2))
            stray = self.rng.choice(STRAYS) + " "
            tokens[here] = self.rng.choice(["", tokens[there], tokens[here] * 2, stray + tokens[here]])

    def block(self) -> str:
        text = re.sub(r"(\\[a-zA-Z]+)\0+", r"\1 ", self.expand("v")).replace("\0", "")
        tokens = TOKEN.findall(text)
        if self.is_damaged:
            self.damage(tokens)
        return "".join(tokens) + "\n"

    def document(self) -> str:
        start = f"% !TEX program = {'etex' if self.is_extended else 'tex'}\n{PREAMBLE}"
        start += "\\TeXXeTstate=1\n" if self.is_extended else ""
        return start + "".join(self.block() for _ in range(self.rng.randint(5, 25))) + ENDING


def main() -> None:
    seeded.write(seeded.parser(__doc__).parse_args(), lambda seed: Writer(seed).document())


if __name__ == "__main__":
    main()
