"""The devices' state diagrams, drawn from their tables as Graphviz source."""

import importlib
import pkgutil
from collections import defaultdict

from interlocking import devices, equipment
from interlocking.logic.tables import Table


def tables() -> list[Table]:
    names = (
        found.name
        for package in (devices, equipment)
        for found in pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
    )
    values = (value for name in names for value in vars(importlib.import_module(name)).values())
    return list(dict.fromkeys(value for value in values if isinstance(value, Table)))


def dot(table: Table) -> str:
    """The first state has a heavy outline, and timed states are shaded."""
    arrows: dict[tuple[str, str], list[str]] = defaultdict(list)
    for step in table.steps:
        for source in step.sources:
            arrows[source, step.dest].append(step.name.replace("_", " "))
    lines = [
        f'graph [rankdir=LR, bgcolor=white, fontname=Helvetica, label="{table.kind}", labelloc=t]',
        'node [shape=box, style="rounded,filled", fontname=Helvetica, fontsize=12]',
        "edge [fontname=Helvetica, fontsize=10, color=gray40, arrowsize=0.7]",
    ]
    for place, state in enumerate(table.states):
        fill = "moccasin" if state in table.timed else "white"
        lines.append(f'"{state}" [fillcolor={fill}, penwidth={1 if place else 2.5}]')
    lines += [f'"{a}" -> "{b}" [label="{", ".join(names)}"]' for (a, b), names in arrows.items()]
    return "\n".join((f'digraph "{table.kind}" {{', *lines, "}"))
