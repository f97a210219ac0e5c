from pathlib import Path
from xml.etree import ElementTree

import pytest

from panels.diagram.states import tables

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("table", tables(), ids=lambda table: table.kind)
def test_the_manual_has_each_table_as_it_is_now(table):
    name = f"states/{table.kind.replace(' ', '-')}.svg"
    drawn = {title.text for title in ElementTree.parse(DOCS / name).findall(".//{*}title")}
    arrows = {f"{source}->{step.dest}" for step in table.steps for source in step.sources}
    assert drawn == {table.kind, *table.states, *arrows}, "run `make pictures`"
    assert name in (DOCS / "proof.md").read_text(encoding="utf-8")
