"""The README's picture: the real console, some hours into an automatic day, cell by cell in SVG.

Track and lamps are drawn as shapes and each word is pinned to its cells, so it needs no font.
"""

import asyncio
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from xml.sax.saxutils import escape

from textual.strip import Strip

from ctc import Runner, load_plant
from panels.console import Console
from panels.diagram.drawing import FALLING, RISING

W, H = 10, 20
FONT = "ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace"
THIN, HEAVY = 1.3, 3.2
RING = "m1.5 10a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0"

# Paths from a cell's top left corner, with their widths; one of no width is filled.
SHAPES: dict[str, tuple[str, float]] = {
    "─": ("m0 10h10", THIN),
    "━": ("m0 10h10", HEAVY),
    "▬": ("m0 10h10", 6),
    "═": ("m0 8h10m-10 4h10", THIN),
    "│": ("m5 0v20", THIN),
    "├": ("m5 2v16m0-8h5", THIN),
    "┤": ("m5 2v16m0-8h-5", THIN),
    "┈": ("m1 10h3m2 0h3", 1),
    RISING: ("m0 20l10-20", THIN),
    FALLING: ("m0 0l10 20", THIN),
    "▞": ("m0 20l10-20", HEAVY),
    "▚": ("m0 0l10 20", HEAVY),
    "╭": ("m0 20l5-10h5", THIN),
    "╮": ("m10 20l-5-10h-5", THIN),
    "╰": ("m0 0l5 10h5", THIN),
    "╯": ("m10 0l-5 10h-5", THIN),
    "┏": ("m0 20l5-10h5", HEAVY),
    "┓": ("m10 20l-5-10h-5", HEAVY),
    "┗": ("m0 0l5 10h5", HEAVY),
    "┛": ("m10 0l-5 10h-5", HEAVY),
    "○": (RING, 1.2),
    "●": ("m.5 10a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", 0),
    "►": ("m1 5l9 5l-9 5z", 0),
    "◄": ("m9 5l-9 5l9 5z", 0),
}
DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
# A stretch of one rail, a run of ASCII words, or any other character.
_PIECE = re.compile(r"([─━▬])\1*|[!-~]+(?: [!-~]+)*|\S")


def svg(rows: Sequence[Strip]) -> str:
    fills: dict[str, str] = defaultdict(str)
    paths: dict[tuple[str, float], str] = defaultdict(str)
    texts: dict[tuple[str, bool], str] = defaultdict(str)
    for row, strip in enumerate(rows):
        column, y = 0, row * H
        for segment in strip.simplify():
            style, length = segment.style, segment.cell_length
            assert style and style.bgcolor
            ground = style.bgcolor.get_truecolor().hex
            ink = style.color.get_truecolor().hex if style.color else "#c2c8c0"
            fills[ground] += f"M{column * W} {y}h{length * W}v{H}h-{length * W}z"
            for piece in _PIECE.finditer(segment.text):
                x, text = (column + piece.start()) * W, piece.group()
                if text[0] in SHAPES:
                    path, width = SHAPES[text[0]]
                    path = path.replace("h10", f"h{len(text) * W}")
                    paths[ink, width] += f"M{x} {y}{path}"
                elif "⠀" <= text <= "⣿":
                    dots = (dot for bit, dot in enumerate(DOTS) if ord(text) >> bit & 1)
                    paths[ink, 3] += "".join(f"M{x + 1 + 5 * a} {y + 2 + 5 * b}h3" for a, b in dots)
                else:
                    fit = f' textLength="{len(text) * W}"' * (len(text) > 1)
                    word = f'<text x="{x}" y="{y + 15}"{fit}>{escape(text)}</text>'
                    texts[ink, bool(style.bold)] += word
            column += length
    size = f"{rows[0].cell_length * W} {len(rows) * H}"
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size}" font-size="16.6"']
    parts.append(f'font-family="{FONT}">')
    parts += [f'<path fill="{c}" shape-rendering="crispEdges" d="{d}"/>' for c, d in fills.items()]
    for (ink, width), path in paths.items():
        pen = f'fill="none" stroke="{ink}" stroke-width="{width}"' if width else f'fill="{ink}"'
        parts.append(f'<path {pen} d="{path}"/>')
    for (ink, bold), words in texts.items():
        parts.append(f'<g fill="{ink}" font-weight="{"bold" if bold else "normal"}">{words}</g>')
    return "\n".join([*parts, "</svg>\n"])


async def _screen(
    plant: str, size: tuple[int, int], commands: Iterable[str], keys: Iterable[str]
) -> list[Strip]:
    with Runner(load_plant(plant), speed=0) as runner:
        for line in commands:
            reply = runner.submit(line).result()
            assert reply.ok, reply.text
        console = Console(runner)
        async with console.run_test(size=size) as pilot:
            await pilot.press(*keys)
            await pilot.pause(0.5)
            runner.submit("speed 1").result()
            await pilot.pause(0.2)
            return console.screen._compositor.render_strips()


def screenshot(
    plant: str, size: tuple[int, int], commands: Iterable[str], keys: Iterable[str]
) -> str:
    return svg(asyncio.run(_screen(plant, size, commands, keys)))
