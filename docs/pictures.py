"""Draws the manual's pictures: `make pictures`. The state diagrams need Graphviz."""

import subprocess
from pathlib import Path

from panels.diagram.states import dot, tables

DOCS = Path(__file__).parent


def draw_states() -> None:
    for table in tables():
        target = DOCS / "states" / f"{table.kind.replace(' ', '-')}.svg"
        subprocess.run(["dot", "-Tsvg", "-o", target], input=dot(table), text=True, check=True)


if __name__ == "__main__":
    draw_states()
