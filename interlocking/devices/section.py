"""Route locking with sectional release. A section is one way through one circuit.

A section ahead of a train stays locked while the one behind it is. The one under the train is freed
when its circuit is clear and its sequence (see sequence.py) has seen the train go on to the next.
So a doubt is enough to hold a section, and only evidence frees it. If that evidence never comes,
cancelling the signal runs time and frees what is left.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

from interlocking.devices.sequence import Sequence, Surroundings
from interlocking.layout.routes import Passage, Route
from interlocking.logic.tables import Step, Table
from interlocking.logic.terms import (
    FALSE,
    TRUE,
    Say,
    Term,
    all_of,
    any_of,
    implies,
    none_of,
    quietly,
)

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
        Step("time_up", ("timing",), "locked"),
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
        self.sequence = Sequence(plant.logic, self.name, plant.circuits[self.circuit])
        self.beyond: list[Sequence] = []
        self.locked = ~self.device.is_("free")
        self.entered = self.device.is_("entered", "timing")
        self.held = plant.logic.relay(
            f"{self.name}.held", any_of(plant.route_locks[route].holding for route in routes)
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
            arrived = (train_behind | self.sequence.astray) & ~clear
        else:
            arrived = any_of(plant.route_locks[route].device.is_("taken") for route in self.routes)
        # The last of several has had its evidence, in that the one behind it was freed.
        needs_evidence = bool(ahead or not behind)
        seen_to_go = self.sequence.passed if needs_evidence else TRUE
        gone = clear & ~train_behind & seen_to_go
        if ahead:
            gone &= any_of(section.entered for section in ahead)
        self._wire_sequence(plant, behind, ahead)
        given_up = all_of(self._given_up(plant, route) for route in self.routes)
        self.abandoned = plant.logic.relay(
            f"{self.name}.abandoned",
            ~self.held & clear & quietly(~gone) & given_up if needs_evidence else FALSE,
        )
        self.stranded = self.device.is_("entered") & clear & ~wanted
        self.device.guard(
            {
                "lock": self.held,
                "enter": arrived,
                "unlock": ~wanted,
                "relock": gone & wanted,
                "leave": gone,
                "give_way": FALSE
                if ahead
                else self._opposing_call_on(plant) & ~wanted & seen_to_go,
                "run_time": self.abandoned,
                "stop_time": ~self.abandoned,
                "time_up": self.device.expired,
            }
        )

    def takes_call_on(self, plant: "Plant") -> bool:
        """A train may be let in while it is occupied, so no new shunt shows that train arrive."""
        return any(plant.plan.signals[route.entrance].call_on for route in self.routes) and not any(
            move.position for move in self.passage
        )

    def _wire_sequence(
        self, plant: "Plant", behind: list["Section"], ahead: list["Section"]
    ) -> None:
        locks = [plant.route_locks[route] for route in self.routes]
        cleared = any_of(lock.device.is_("cleared") for lock in locks)
        rear = plant.graph.leading_to(self.passage[0].piece, self.passage[0].start)
        vacated = any_of(plant.circuits[m.piece.circuit].device.is_("clearing") for m in rear)
        around = Surroundings(self.locked, self.entered, cleared, TRUE, vacated)
        if behind:
            called_on = any_of(
                section.sequence.occupied & section._nobody_in_rear(plant, at_edge=TRUE)
                for section in behind
            )
            around = replace(
                around,
                due=any_of(section._sending(plant) for section in behind),
                watched=self.locked & none_of(lock.device.is_("lined") for lock in locks),
                recoded=any_of(
                    lock.request.asked & lock.request.standing
                    for lock in locks
                    if plant.plan.signals[lock.route.entrance].lever
                ),
                called_on=called_on if self.takes_call_on(plant) else FALSE,
            )
        elif not ahead:
            # A route of one circuit finds its evidence outside itself, wherever there is any.
            onward = (move.piece for move in plant.graph.onward(self.passage[-1]))
            for circuit in dict.fromkeys(p.circuit for p in onward if not p.switching):
                if circuit != self.circuit:
                    name = f"{self.name}-{circuit}"
                    self.beyond.append(Sequence(plant.logic, name, plant.circuits[circuit]))
                    after = replace(around, due=self._sending(plant))
                    self.beyond[-1].wire([self.sequence], [], after)
            nobody = self._nobody_in_rear(plant, at_edge=FALSE if self.beyond else TRUE)
            around = replace(around, nobody_left=nobody)
        onward_sequences = [section.sequence for section in ahead] + self.beyond
        self.sequence.wire([section.sequence for section in behind], onward_sequences, around)

    def _sending(self, plant: "Plant") -> Term:
        """Its train may shunt the next circuit. A gap between two shunts is a lost shunt, unless
        the train that the signal was cleared for may yet be on its way."""
        shunted = plant.circuits[self.circuit].shunted
        return self.sequence.occupied & (shunted | self._nobody_in_rear(plant, at_edge=FALSE))

    def _nobody_in_rear(self, plant: "Plant", at_edge: Term) -> Term:
        """For the first section of a route: no train approaches its signal."""
        route = self.routes[0]
        if route.passages[0] != self.passage:
            return TRUE
        if not plant.graph.in_rear(route.entrance):
            return at_edge
        return plant.approaches.clear(route.entrance, further=False)

    def _given_up(self, plant: "Plant", route: Route) -> Term:
        """If the switches lie for this route, it is cancelled, and the rest of it is clear or
        holds itself."""
        at = route.passages.index(self.passage)
        rest = [move for passage in route.passages[at:] for move in passage]
        lies = quietly(all_of(plant.called(move) for move in rest if move.piece.lever))
        empty = all_of(
            plant.circuits[section.circuit].clear | quietly(section.entered)
            for section in map(plant.sections.__getitem__, route.passages[at + 1 :])
        )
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
