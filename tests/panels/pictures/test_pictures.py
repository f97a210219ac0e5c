import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ctc import load_plant, load_wiring
from ctc.files import shipped_plants
from ctc.files.lessons import shipped_lessons
from ctc.files.shipped import EXAMPLE
from docs.state_diagrams import tables
from panels.pictures.faceplate import faceplate
from panels.pictures.terminals import terminal_chart
from tests.shipped import shipped

DOCS = Path(__file__).parents[3] / "docs"


@pytest.mark.parametrize("table", tables(), ids=lambda table: table.kind)
def test_the_manual_has_each_table_as_it_is_now(table):
    name = f"states/{table.kind.replace(' ', '-')}.svg"
    drawn = {title.text for title in ElementTree.parse(DOCS / name).findall(".//{*}title")}
    arrows = {f"{source}->{step.dest}" for step in table.steps for source in step.sources}
    assert drawn == {table.kind, *table.states, *arrows}, "run `make pictures`"
    assert name in (DOCS / "proof.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [name for name in shipped_plants() if name != "siding"])
def test_each_shipped_plant_has_its_page_and_diagram(name):
    drawn = (DOCS / "plants" / f"{name}.svg").read_text(encoding="utf-8")
    assert drawn == faceplate(shipped(name), 40, levers=False).decode(), "run `make pictures`"
    page = (DOCS / "plants" / f"{name}.md").read_text(encoding="utf-8")
    assert set(re.findall(r"`([\w-]+)` \|$", page, re.MULTILINE)) <= set(shipped_lessons())
    assert f"({name}.md)" in (DOCS / "plants.md").read_text(encoding="utf-8").replace("plants/", "")


def test_the_worked_panel_is_drawn_as_it_is_wired():
    chart = terminal_chart(load_wiring(EXAMPLE / "wiring.toml", load_plant("siding")))
    assert (DOCS / "pictures" / "terminals.svg").read_bytes() == chart


def test_a_wide_scissors_is_two_straight_strokes(tmp_path):
    (tmp_path / "x.toml").write_text(
        """format = 1
        name = "Scissors"
        [tracks]
        P = { ends = ["b", "p"], circuit = "1T" }
        Q = { ends = ["f", "q"], circuit = "5T" }
        [switches]
        1 = { points = "a", normal = "b", reverse = "x" }
        3 = { points = "c", normal = "p", reverse = "y" }
        5 = { points = "d", normal = "f", reverse = "y" }
        7 = { points = "g", normal = "q", reverse = "x" }
        """
    )
    svg = ElementTree.fromstring(faceplate(load_plant(tmp_path / "x.toml"), 40, levers=False))
    strokes = [line.get("points").split() for line in svg.findall(".//{*}polyline")]
    sloping = [points for points in strokes if len({p.split(",")[1] for p in points}) > 1]
    assert [len(points) for points in sloping] == [2, 2]
