"""Draws the manual's pictures: `make pictures`. The state diagrams need Graphviz."""

import subprocess
from pathlib import Path

from screenshot import screenshot

from ctc import load_plant, load_wiring
from ctc.files.shipped import EXAMPLE
from docs.state_diagrams import dot, tables
from panels.pictures.faceplate import faceplate
from panels.pictures.terminals import terminal_chart

DOCS = Path(__file__).parent


def draw_states() -> None:
    for table in tables():
        target = DOCS / "states" / f"{table.kind.replace(' ', '-')}.svg"
        subprocess.run(["dot", "-Tsvg", "-o", target], input=dot(table), text=True, check=True)


def draw_plants() -> None:
    for page in (DOCS / "plants").glob("*.md"):
        page.with_suffix(".svg").write_bytes(faceplate(load_plant(page.stem), 40, levers=False))


def draw_example() -> None:
    siding = load_plant("siding")
    (DOCS / "pictures" / "faceplate.svg").write_bytes(faceplate(siding, 60, levers=True))
    chart = terminal_chart(load_wiring(EXAMPLE / "wiring.toml", siding))
    (DOCS / "pictures" / "terminals.svg").write_bytes(chart)


def draw_console() -> None:
    morning = ["timetable on", "auto all", "wait 150m", "slow 20 35T"]
    morning += ['limits "Gang 7" 21T for 45m', "wait 150s", "auto Small off"]
    picture = screenshot("shasta", (160, 50), morning, ["/", *"small", "enter"])
    (DOCS / "pictures" / "console.svg").write_text(picture, encoding="utf-8")


if __name__ == "__main__":
    draw_states()
    draw_plants()
    draw_example()
    draw_console()
