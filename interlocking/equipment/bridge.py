"""A drawbridge. Its span is unlocked only with every route over it released and its derails open.

The signals over it then stay at Stop, and its derails open, until it is seated and bolted again.
"""

from interlocking.devices.builder import Builder
from interlocking.equipment.base import Equipment, Signalling
from interlocking.logic.builder import Contact
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import Say, all_of, none_of
from interlocking.support.problems import mistake, no_such

TABLE = Table(
    "bridge",
    {"locked": "is locked", "unlocked": "is unlocked"},
    (Step("unlock", ("locked",), "unlocked"), Step("relock", ("unlocked",), "locked")),
    news={"unlocked": "notice", "locked": "notice"},
)


class Drawbridge(Equipment):
    kind, noun = "bridge", "drawbridge"

    def __init__(self, builder: Builder, name: str) -> None:
        logic, self.part, self.name = builder.logic, builder.plan.bridges[name], name
        self._check(builder)
        self.device = logic.device(TABLE, name)

        def contact(point: str, on: str, off: str) -> Contact:
            phrases = f"bridge {name}{on}", f"bridge {name}{off}"
            return logic.contact(f"bridge.{name}.{point}", *phrases, True, lasting=True)

        self.lever = contact("lever", "'s lever is normal", "'s lever is reversed, to open it")
        self.seated = contact("seated", " is seated", " is not seated")
        self.bolted = contact("bolted", "'s rail locks are in", "'s rail locks are out")
        made = all_of((self.seated.made, self.bolted.made), first=True)
        self.closed = made & self.lever.made
        locked = self.device.is_("locked")
        builder.circuit_needs[self.part.circuit].append(all_of((self.closed, locked), first=True))
        self.derails = [
            builder.switches.levers[builder.graph.switches[d].lever or ""]
            for d in self.part.derails
        ]
        for lever in self.derails:
            builder.lever_needs[lever.name].append(locked)
        meaning = f"bridge {name} may be opened: power to its machinery"
        logic.output(f"bridge.{name}.unlocked", ~locked, meaning)

    def wire(self, builder: Builder, signalling: Signalling) -> None:
        locking, routes = signalling.locking, builder.layout.routes_in(self.part.circuit)
        if loose := next((route for route in routes if route not in locking.routes), None):
            message = f"signal {loose.entrance} leads over it and locks nothing; give it a lever"
            raise mistake(("bridges", self.name), message)
        unused = none_of(each.claimed for each in locking.sections.in_circuit[self.part.circuit])
        open_ = all_of(lever.proven["normal"] for lever in self.derails)
        self.free = unused & builder.circuits[self.part.circuit].clear & open_
        reversed_ = builder.logic.seen_open(f"bridge.{self.name}.asked", self.lever)
        asked = Say(reversed_, off=self.lever.value.on)
        self.device.guard(unlock=asked & self.free, relock=self.closed)

    def _check(self, builder: Builder) -> None:
        graph, keys = builder.graph, ("bridges", self.name)
        if self.part.circuit not in graph.circuits:
            raise mistake((*keys, "circuit"), no_such("circuit", self.part.circuit, graph.circuits))
        derails = [name for name, piece in graph.switches.items() if piece.derail and piece.lever]
        for name in self.part.derails:
            if name not in derails:
                raise mistake((*keys, "derails"), no_such("power derail", name, derails))
