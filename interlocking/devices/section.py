"""Route locking with sectional release. A section is one way through one circuit.

A section ahead of a train stays locked while the one behind it is. The one under the train is freed
when its circuit is clear and the train has been seen in the next, so a lost shunt frees nothing.
If the train is never seen there, cancelling the signal runs time and frees what is left.
"""

from typing import TYPE_CHECKING

from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import FALSE, Say, Term, all_of, any_of, implies, quietly
from interlocking.routes import Passage, Route

if TYPE_CHECKING:
    from interlocking.plant import Plant

TABLE = Table(
    "section",
    {
        "free": "is free",
        "locked": "is route-locked ahead of a train",
        "entered": "is route-locked until its train is seen to leave it",
        "timing": "is route-locked and running time,",
    },
    (
        Step("lock", ("free",), "locked"),
        Step("enter", ("locked",), "entered"),
        Step("unlock", ("locked",), "free"),
        Step("relock", ("entered",), "locked"),
        Step("leave", ("entered",), "free"),
        Step("give_way", ("entered",), "free"),
        Step("run_time", ("entered",), "timing"),
        Step("stop_time", ("timing",), "entered"),
        Step("time_up", ("timing",), "free"),
    ),
    timed=("timing",),
    news={"timing": "notice"},
)


class Section:
    def __init__(self, plant: "Plant", passage: Passage, routes: list[Route]) -> None:
        self.passage, self.routes = passage, routes
        self.circuit = passage[0].piece.circuit
        self.name = f"{self.circuit}#{len(plant.sections_in[self.circuit]) + 1}"
        release = max(plant.release(route.entrance) for route in routes)
        self.device = plant.logic.device(TABLE, self.name, f"circuit {self.circuit}", release)
        self.locked = ~self.device.is_("free")
        self.entered = self.device.is_("entered", "timing")
        self.held = plant.logic.relay(
            f"{self.name}.held", any_of(plant.locks[route].holding for route in routes)
        )
        self.claimed: Term = plant.logic.relay(
            f"{self.name}.claimed", any_of((self.held, self.locked), first=True)
        )

    def neighbours(self, plant: "Plant", step: int) -> list["Section"]:
        """The sections just ahead of this one (1), or just behind it (-1), in any route."""
        places = ((route, route.passages.index(self.passage) + step) for route in self.routes)
        passages = (route.passages[at] for route, at in places if 0 <= at < len(route.passages))
        return [plant.sections[passage] for passage in dict.fromkeys(passages)]

    def wire(self, plant: "Plant") -> None:
        behind, ahead = self.neighbours(plant, -1), self.neighbours(plant, 1)
        clear = plant.circuits[self.circuit].clear
        wanted = self.held | any_of(section.locked for section in behind)
        train_behind = any_of(section.entered for section in behind)
        if behind:
            arrived = train_behind & ~clear
        else:
            arrived = any_of(plant.locks[route].device.is_("taken") for route in self.routes)
        gone = clear & ~train_behind
        if ahead:
            gone &= any_of(section.entered for section in ahead)
        self.abandoned = plant.logic.relay(
            f"{self.name}.abandoned",
            ~wanted & clear & all_of(self._given_up(plant, route) for route in self.routes)
            if ahead
            else FALSE,
        )
        self.stranded = self.device.is_("entered") & clear & ~wanted
        self.device.guard(
            {
                "lock": self.held,
                "enter": arrived,
                "unlock": ~wanted,
                "relock": gone & wanted,
                "leave": gone,
                "give_way": FALSE if ahead else self._opposing_call_on(plant) & ~wanted,
                "run_time": self.abandoned,
                "stop_time": ~self.abandoned,
                "time_up": self.device.expired,
            }
        )

    def _given_up(self, plant: "Plant", route: Route) -> Term:
        """If the switches lie for this route, it is cancelled and the rest of it reads clear."""
        at = route.passages.index(self.passage)
        rest = [move for passage in route.passages[at:] for move in passage]
        lies = quietly(all_of(plant.called(move) for move in rest if move.piece.lever))
        empty = all_of(plant.circuits[move.piece.circuit].clear for move in rest)
        cancelled = Say(
            ~plant.requests[route.entrance].standing,
            off=f"cancel signal {route.entrance} to run time and free it",
        )
        behind = [move for passage in route.passages[:at] for move in passage if move.piece.lever]
        used = quietly(all_of(plant.called(move) for move in behind))
        return implies(lies, empty & implies(used, cancelled))

    def _opposing_call_on(self, plant: "Plant") -> Term:
        """A train that has arrived in plain track lets an engine be called on to its far end."""
        if any(move.position for move in self.passage):
            return FALSE
        opposite = plant.sections.get(tuple(move.reversed for move in self.passage[::-1]))
        requests = (plant.requests[route.entrance] for route in opposite.routes) if opposite else ()
        return any_of(request.asked & request.standing & request.call_on for request in requests)
