"""Which levers share a code button."""

import re

from ctc.files.plant.draft import Draft
from ctc.model.columns import Column
from interlocking.layout.graph import TrackGraph
from interlocking.support.problems import no_such


def natural(name: str) -> list[tuple[int, str]]:
    """A sort key that puts 2R before 10R."""
    parts = re.split(r"([0-9]+)", name)
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if n % 2 else (0, part.casefold())
        for n, part in enumerate(parts)
    ]


def group_levers(draft: Draft, graph: TrackGraph) -> list[Column]:
    """The file's own groups, and of the levers left over each odd one with the next.

    In a tower each lever stands alone.
    """
    two_way = {*graph.switch_levers, *graph.lock_levers}
    levers = sorted({*two_way, *graph.signal_levers}, key=lambda n: (natural(n), n))
    tower = draft.file.machine == "tower"
    free = dict.fromkeys(levers)
    groups: list[list[str]] = []
    for n, written in enumerate([[n] for n in levers] if tower else draft.file.buttons):
        groups.append([])
        for m, lever in enumerate(written):
            if lever in free:
                del free[lever]
                groups[-1].append(lever)
            elif lever in levers:
                draft.fault(("buttons", n, m), f"lever {lever} already has a button; list it once")
            else:
                draft.fault(("buttons", n, m), no_such("lever", lever, levers))
    for lever in levers:
        if lever in free:
            partner = str(int(lever) + 1) if re.fullmatch("[0-9]{0,8}[13579]", lever) else ""
            groups.append([name for name in (lever, partner) if name in free])
            for name in groups[-1]:
                del free[name]
    columns = [
        Column(
            group[0],
            tuple(lever for lever in group if lever in two_way),
            tuple(lever for lever in group if lever in graph.signal_levers),
        )
        for group in groups
        if group
    ]
    return sorted(columns, key=lambda column: natural(column.button))
