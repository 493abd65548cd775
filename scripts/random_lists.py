"""Seeded random databases and index entries, with the oddities that people's files have."""

import random

LATIN = """graph Graph tree TeX alpha beta Beta zero of the and A x2 42 3D École über Ångström Łukasz æon straße Œuvre
    Ωμέγα λόγος Москва ёлка C++ $x^2$ naïve co-op"""
MARKED_UP = r"""{\"O}l {\ss} {\ae}r {\OE}u {\'E}t{\'e} {TeX} {\em{x}y} {\i}d \LaTeX{} a:b note: {\aa}s {{\L}} {\v c}"""
JAPANESE = """組版 猫 日本語 処理 あ ア が ガイド ぱん パン ヴァイオリン きょう きよう コーヒー らーめん ん を ゐ ＴｅＸ １２ ？ 。 、
    東京 紙 神 髪 亜 鷗 鴎 髙 𠮷 㐂 辻 邊 弁 辯 漢字 々 ｶﾅ 한글 나라 ①"""
KANA = "あいうえおかがきぎくけこさざしじすせそただちっつてとなにのはばぱひふへほまみもやゃゆょよらりるれろわんアイカガサタナハパマヤラワ"
NAMES = r"""Donald E. Knuth|Knuth, D. E.|Ludwig van Beethoven|van der Waerden, B. L.|Ford, Jr., Henry|Jean-Paul Sartre
    |{Barnes and Noble}|{\"O}zge {\c C}elik|de la Vall{\'e}e Poussin, Ch.-J.|A B C D Smith-Jones|Aristotle|J.~R.~R. Tolkien
    |Émile Borel|others|{\ae}lfric of Eynsham|Li, X"""
JAPANESE_NAMES = "山田 太郎|山田　花子|鈴木一郎|佐藤, 次郎|見本 学会|髙原 三郎|ジョン スミス|田中 A. 四郎"
TYPES = """article book booklet inbook incollection inproceedings manual mastersthesis misc phdthesis proceedings
    techreport unpublished online"""
FIELDS = "title journal booktitle publisher address note school institution organization series howpublished type key"
NUMBERS = {
    "year": ["1999", "2020", "{1984a}", "{}"],
    "pages": ["{1-10}", "{5--9}", "7", "{3,8+}"],
    "volume": ["3", "{IV}"],
    "number": ["12"],
    "edition": ["2", "{Second}"],
    "chapter": ["4"],
    "month": ["jan", 'dec # "~1"', "{5}"],
}


def database(seed: int, size: int, is_japanese: bool) -> tuple[str, list[str]]:
    """A .bib file, and the keys to cite."""
    dice = random.Random(seed)
    words = (LATIN + " " + MARKED_UP.replace(r"\v c", r"\v{c}") + (" " + JAPANESE) * is_japanese).split()
    names = [name.strip() for name in (NAMES + ("|" + JAPANESE_NAMES) * is_japanese).split("|")]

    def text() -> str:
        return dice.choice([" ", " ", "\n  ", ": ", "-"]).join(dice.choices(words, k=dice.randint(1, 12)))

    def people() -> str:
        joiner = dice.choice([" and ", " AND\n ", *["、", "，"] * is_japanese])
        return joiner.join(dice.choices(names, k=dice.randint(1, 5)))

    parts = ['@string{pub = "Sample " # { Press}}', r'@preamble{"\providecommand{\x}{}"}', "@comment{nothing}"]
    for number in range(size):
        fields = {name: "{" + text() + "}" for name in dice.sample(FIELDS.split(), dice.randint(2, 8))}
        fields |= {name: dice.choice(values) for name, values in NUMBERS.items() if dice.random() < 0.6}
        fields |= {name: "{" + people() + "}" for name, share in [("author", 0.9), ("editor", 0.3)] if dice.random() < share}
        if is_japanese and dice.random() < 0.4:
            fields["yomi"] = "{" + "".join(dice.choices(KANA, k=4)) + " " + dice.choice(KANA) + "}"
        if dice.random() < 0.2:
            fields["publisher"] = "pub # { Ltd}"
        if dice.random() < 0.2 and number < size - 3:
            fields["crossref"] = f"{{Key{dice.choice([size - 3, size - 2, size - 1, size + 1])}}}"
        opener, closer = dice.choice([("{", "}"), ("{", "}"), ("(", ")")])
        body = ",\n  ".join(f"{dice.choice([name, name.upper()])} = {value}" for name, value in fields.items())
        fault = dice.choice(["", "", ","] * 10 + [" oops", ", year 1"])
        parts.append(f"@{dice.choice(TYPES.split())}{opener}key{number},\n  {body}{fault}\n{closer}")
    keys = [f"key{number}" for number in dice.sample(range(size + 1), size * 2 // 3)]
    if dice.random() < 0.3:
        keys.insert(dice.randrange(len(keys)), "*")
    return "\n\n".join(parts) + "\n", keys


def entries(seed: int, size: int, program: str, signs: dict[str, str]) -> str:
    """An .idx file. `signs` has a style's own keyword, and its signs for `actual`, `level` and `encap`."""
    dice = random.Random(seed)
    keyword, actual, level, encap = (signs[key] for key in ("keyword", "actual", "level", "encap"))
    latin = [word for word in LATIN.split() if word.isascii() or program != "mendex"] + ["sea lion", "seal", "_x", "7"]

    def term() -> str:
        match dice.randrange(2 if program == "makeindex" else 6):
            case 0:
                return dice.choice(latin)
            case 1:
                return dice.choice(latin) + actual + dice.choice(latin)
            case 2:
                return "".join(dice.choices(KANA, k=dice.randint(1, 3))) + dice.choice(["", "", "アー", "X", "１"])
            case 3 if program == "upmendex":
                return "".join(dice.choices(JAPANESE.replace("々", "").split(), k=dice.randint(1, 2)))
            case _:
                return "".join(dice.choices(KANA[:12], k=dice.randint(1, 2))) + actual + dice.choice(JAPANESE.split())

    terms = [term() for _ in range(size // 6 + 2)]
    keys = [level.join(dice.choices(terms[: dice.choice([3, size])], k=dice.choice([1, 1, 2, 3]))) for _ in terms]
    pages = [*"i ii iii iv v x xi".split(), *map(str, range(1, 25)), *dice.choice([[], "A-1 A-2 A-3 B-1 2-1 2-2".split()])]
    commands = [""] * 12 + [encap + command for command in ["textbf", "textbf", "see{x}", "(", ")", "(emph", ")emph"]]
    places = sorted(dice.randrange(len(pages)) for _ in range(size))
    chosen = [dice.choice(keys[: dice.choice([4, size])]) + dice.choice(commands) for _ in places]
    return "".join(f"{keyword}{{{key}}}{{{pages[place]}}}\n" for key, place in zip(chosen, places, strict=True))
