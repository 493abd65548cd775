"""A bar chart of how many times faster rjtex is, as SVG."""

import math

LEFT, DOUBLING, ROW, TOP = 90, 70, 22, 34
GROUPS = [("-l", "LuaTeX-ja", "#1f6f8b"), ("-p", "e-upTeX and dvipdfmx", "#c8553d")]


def draw(ratios: dict[str, float]) -> str:
    """The scale is logarithmic, so that a bar begins where both sides are equally fast."""
    marks, y = [], 0
    for suffix, reference, colour in GROUPS:
        y += TOP
        marks.append(f'<text x="{LEFT}" y="{y - 8}" font-weight="bold">Times faster than {reference}</text>')
        for name, ratio in ratios.items():
            if name.endswith(suffix):
                length = max(0, round(DOUBLING * math.log2(ratio)))
                marks += [
                    f'<text x="{LEFT - 8}" y="{y + 13}" text-anchor="end">{name.removesuffix(suffix)}</text>',
                    f'<rect x="{LEFT}" y="{y}" width="{length}" height="{ROW - 5}" fill="{colour}"/>',
                    f'<text x="{LEFT + length + 6}" y="{y + 13}">{ratio:.1f}</text>',
                ]
                y += ROW
    size = f'width="{LEFT + 8 * DOUBLING}" height="{y + 10}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    return "\n".join([head, f'<rect {size} fill="white"/>', *marks, "</svg>\n"])
