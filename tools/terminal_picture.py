"""Turns what `tmux capture-pane -e` prints into SVG.

Lines, blocks and Braille dots become shapes, so that they join up whatever fonts the viewer has.
"""
import re
from dataclasses import dataclass, replace
from html import escape
from itertools import groupby

WIDTH, HEIGHT, MARGIN = 9, 18, 12
DARK = ("#d8dee4", "#14171c")
LIGHT = ("#1f2328", "#ffffff")
EIGHT_COLOURS = "#000000 #cd0000 #00cd00 #cdcd00 #0000ee #cd00cd #00cdcd #e5e5e5".split()
FONTS = "'DejaVu Sans Mono',Menlo,Consolas,monospace"

# Left, top, width and height within a cell.
BLOCKS = {
    "█": (0, 0, 9, 18),
    "▀": (0, 0, 9, 9),
    "▄": (0, 9, 9, 9),
    "■": (1, 5, 7, 8),
    "━": (0, 8, 9, 3),
    "┃": (3, 0, 3, 18),
}
LINES = {
    "─": "m0 9.5h9",
    "│": "m4.5 0v18",
    "┤": "m4.5 0v18m0 -8.5h-4.5",
    "╭": "m9 9.5q-4.5 0 -4.5 4.5v4",
    "╮": "m0 9.5q4.5 0 4.5 4.5v4",
    "╰": "m4.5 0v5q0 4.5 4.5 4.5",
    "╯": "m4.5 0v5q0 4.5 -4.5 4.5",
}
BRAILLE_DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]


@dataclass(frozen=True)
class Look:
    colour: str = ""
    bold: bool = False
    dim: bool = False
    reverse: bool = False


def xterm_colour(number):
    if number < 16:
        return EIGHT_COLOURS[number % 8]
    if number >= 232:
        return "#" + f"{8 + 10 * (number - 232):02x}" * 3
    levels = [(number - 16) // 6**place % 6 for place in (2, 1, 0)]
    return "#" + "".join(f"{level and 55 + 40 * level:02x}" for level in levels)


def restyled(look, parameters):
    changes = {1: {"bold": True}, 2: {"dim": True}, 7: {"reverse": True}, 39: {"colour": ""}}
    codes = iter(int(code or 0) for code in parameters.split(";"))
    for code in codes:
        if code == 0:
            look = Look()
        elif code == 38 and next(codes) == 5:
            look = replace(look, colour=xterm_colour(next(codes)))
        elif 30 <= code <= 37:
            look = replace(look, colour=xterm_colour(code - 30))
        else:
            look = replace(look, **changes.get(code, {}))
    return look


def rows_of(capture):
    """Each row is a list of (look, character)."""
    look = Look()
    for line in capture.splitlines():
        row = []
        for parameters, character in re.findall("\033\\[([0-9;]*)m|(.)", line):
            if character:
                row.append((look, character))
            else:
                look = restyled(look, parameters)
        yield row


def run_to_svg(characters, x, y, ink, bold):
    blocks, lines, dots, letters = "", "", "", ""
    for character in characters:
        if character in BLOCKS:
            left, top, width, height = BLOCKS[character]
            blocks += f"M{x + left} {y + top}h{width}v{height}h{-width}z"
        elif character in LINES:
            lines += f"M{x} {y}{LINES[character]}"
        elif ord(character) >> 8 == 0x28:
            for bit, (across, down) in enumerate(BRAILLE_DOTS):
                if ord(character) >> bit & 1:
                    dots += f"M{x + 2.25 + 4.5 * across} {y + 2.25 + 4.5 * down}h.01"
        elif character != " ":
            letters += f'<tspan x="{x}">{escape(character)}</tspan>'
        x += WIDTH
    if blocks:
        yield f'<path d="{blocks}" fill="{ink}" shape-rendering="crispEdges"/>'
    if lines:
        yield f'<path d="{lines}" fill="none" stroke="{ink}"/>'
    if dots:
        yield f'<path d="{dots}" stroke="{ink}" stroke-width="2.8" stroke-linecap="round"/>'
    if letters:
        weight = ' font-weight="bold"' if bold else ""
        yield f'<text y="{y + 14}" fill="{ink}"{weight}>{letters}</text>'


def to_svg(capture, size, theme=DARK):
    foreground, background = theme
    width, height = size[0] * WIDTH + 2 * MARGIN, size[1] * HEIGHT + 2 * MARGIN
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="{FONTS}" font-size="15">',
        f'<rect width="{width}" height="{height}" rx="8" fill="{background}"/>',
    ]
    for number, row in enumerate(rows_of(capture)):
        x, y = MARGIN, MARGIN + number * HEIGHT
        for look, cells in groupby(row, key=lambda cell: cell[0]):
            characters = [character for _, character in cells]
            span = len(characters) * WIDTH
            ink = look.colour or ("#808080" if look.dim else foreground)
            if look.reverse:
                parts.append(
                    f'<rect x="{x}" y="{y}" width="{span}" height="{HEIGHT}" fill="{ink}"/>'
                )
                ink = background
            parts += run_to_svg(characters, x, y, ink, look.bold)
            x += span
    return "\n".join([*parts, "</svg>\n"])
