"""The directional stick of absolute permissive block: which way a signal's block was entered.

It is up for a train that went in past the signal. Only then may the signals in rear let another
train follow, so a train that backs up tumbles them down as an opposing one would.
"""

from itertools import takewhile

from interlocking.devices.builder import Builder
from interlocking.layout.routes import Route
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import TRUE, all_of, any_of
from interlocking.support.frozen import Freezable

TABLE = Table(
    "stick",
    {
        "down": "is clear",
        "up": "has a train that went in past that signal",
        "against": "has a train that may be coming this way",
    },
    (
        Step("pick_up", ("down",), "up"),
        Step("oppose", ("down",), "against"),
        Step("drop", ("up", "against"), "down"),
    ),
)


class Stick(Freezable):
    def __init__(self, builder: Builder, route: Route) -> None:
        label = f"the block of {route.entrance}"
        self.device = device = builder.logic.device(TABLE, route.entrance, label)
        self.up = device.is_("up")
        first, circuits = route.moves[0], builder.circuits
        rear = builder.graph.in_rear(route.entrance)
        behind = any_of(circuits[m.piece.circuit].shunted for m in rear) if rear else TRUE
        passing = behind & circuits[first.piece.circuit].shunted
        # What lies past the back of a headblock belongs to the next block.
        rest = takewhile(lambda move: move.start not in builder.graph.headblocks, route.moves[1:])
        empty = all_of(circuits[move.piece.circuit].clear for move in (first, *rest))
        device.guard(pick_up=passing, oppose=~empty & ~passing, drop=empty)
