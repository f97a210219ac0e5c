"""Route locking with sectional release. A section is one way through one circuit.

A section ahead of a train stays locked while the one behind it is. The one under the train is freed
when its circuit is clear and its sequence (see sequence.py) has seen the train go on to the next.
So a doubt is enough to hold a section, and only evidence frees it. If that evidence never comes,
cancelling the signal runs time and frees what is left.
"""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from interlocking.devices.approach import Approaches
from interlocking.devices.builder import Builder
from interlocking.devices.control import Request
from interlocking.devices.sequence import ShuntSequence, Surroundings
from interlocking.layout.routes import Route
from interlocking.layout.track import Passage, Piece
from interlocking.logic.tables import Device, Step, Table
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
from interlocking.support.frozen import Freezable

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


class RouteState(NamedTuple):
    """What a route that locks shows to other devices. Its table and guards are in route.py."""

    device: Device
    holding: Term  # it is not idle
    shown: Term  # a train may act on an aspect that it has seen


class Section(Freezable):
    """It is `held` by a route, and `claimed` while it is held or locked.

    It is `stranded` when its train has gone without being seen to, and `abandoned` when its signal
    has been cancelled as well. `beyond` watches the track past a route of one circuit.

    It `goes_by_rear` if its circuit or the next is not wholly detected. The two then do not overlap
    as a train passes, so its evidence is that the train has left the track in rear.
    """

    def __init__(
        self, builder: Builder, name: str, passage: Passage, routes: Mapping[Route, RouteState]
    ) -> None:
        self.name, self.passage, self.routes, logic = name, passage, routes, builder.logic
        self.circuit = passage[0].piece.circuit
        release = max(builder.layout.release(route.entrance) for route in routes)
        self.device = logic.device(TABLE, name, f"circuit {self.circuit}", release)
        self.sequence = ShuntSequence(logic, name, builder.circuits[self.circuit])
        self.beyond: Sequence[ShuntSequence] = ()
        self.locked = ~self.device.is_("free")
        self.entered = self.device.is_("entered", "timing")
        self.held = logic.relay(f"{name}.held", any_of(each.holding for each in routes.values()))
        self.claimed = logic.relay(f"{name}.claimed", any_of((self.held, self.locked), first=True))
        # A train may be let in while it is occupied, so no new shunt shows that train arrive.
        calls_on = any(builder.plan.signals[route.entrance].call_on for route in routes)
        self.takes_call_on = calls_on and not any(move.position for move in passage)
        onward = (r.passages[r.passages.index(passage) :][:2] for r in routes)
        circuits = {each[0].piece.circuit for passages in onward for each in passages}
        self.goes_by_rear = any(builder.plan.detection(name) != "whole" for name in circuits)
        self.abandoned: Term = FALSE
        self.stranded: Term = FALSE


class Sections(Freezable):
    """Every section, by its passage and by its circuit."""

    def __init__(self, builder: Builder, routes: Mapping[Route, RouteState]) -> None:
        through: dict[Passage, dict[Route, RouteState]] = defaultdict(dict)
        for route, state in routes.items():
            for passage in route.passages:
                through[passage][route] = state
        self.by_passage: dict[Passage, Section] = {}
        self.in_circuit: dict[str, list[Section]] = {circuit: [] for circuit in builder.circuits}
        for passage, own in through.items():
            here = self.in_circuit[circuit := passage[0].piece.circuit]
            here.append(Section(builder, f"{circuit}#{len(here) + 1}", passage, own))
            self.by_passage[passage] = here[-1]

    def along(self, route: Route) -> list[Section]:
        return [self.by_passage[passage] for passage in route.passages]

    def over(self, piece: Piece) -> list[Section]:
        here = self.in_circuit[piece.circuit]
        return [s for s in here if any(move.piece is piece for move in s.passage)]

    def neighbours(self, section: Section, step: int) -> list[Section]:
        """The sections just ahead of one (1), or just behind it (-1), in any route."""
        places = ((r, r.passages.index(section.passage) + step) for r in section.routes)
        passages = (route.passages[at] for route, at in places if 0 <= at < len(route.passages))
        return [self.by_passage[passage] for passage in dict.fromkeys(passages)]


@dataclass
class SectionWirer:
    """Gives each section its guards, once it is known what asks for each signal."""

    builder: Builder
    sections: Sections
    approaches: Approaches
    requests: Mapping[str, Request]
    remembered: Container[str]

    def wire(self, section: Section) -> None:
        behind, ahead = (self.sections.neighbours(section, step) for step in (-1, 1))
        clear, sequence = section.sequence.circuit.clear, section.sequence
        wanted = section.held | any_of(each.locked for each in behind)
        train_behind = any_of(each.entered for each in behind)
        if behind:
            arrived = (train_behind | sequence.astray) & ~clear
        else:
            arrived = any_of(route.device.is_("taken") for route in section.routes.values())
        # The last of several has had its evidence, in that the one behind it was freed.
        needs_evidence = bool(ahead or not behind)
        seen_to_go = sequence.passed if needs_evidence else TRUE
        gone = clear & ~train_behind & seen_to_go
        if ahead:
            gone &= any_of(each.entered for each in ahead)
        whole_train = self._rear_is_clear(section)
        gone &= whole_train
        self._wire_sequence(section, behind, ahead)
        if needs_evidence or whole_train is not TRUE:
            given_up = all_of(self._given_up(section, route) for route in section.routes)
            abandoned = ~section.held & clear & quietly(~gone) & given_up
            section.abandoned = self.builder.logic.relay(f"{section.name}.abandoned", abandoned)
        section.stranded = section.device.is_("entered") & clear & ~wanted
        call_on = FALSE if ahead else self._opposing_call_on(section)
        section.device.guard(
            lock=section.held,
            enter=arrived,
            unlock=~wanted,
            relock=gone & wanted,
            leave=gone,
            give_way=call_on & ~wanted & seen_to_go & whole_train,
            run_time=section.abandoned,
            stop_time=~section.abandoned,
            time_up=section.device.expired,
        )

    def _rear_is_clear(self, section: Section) -> Term:
        """Where only the ends of a train shunt, its middle may be in a circuit that reads clear."""
        builder, first = self.builder, section.passage[0]
        rear = builder.graph.beyond(first.piece, first.start)
        if builder.plan.rolling_stock == "all" or rear is None:
            return TRUE
        return builder.circuits[rear.circuit].clear

    def _wire_sequence(self, section: Section, behind: list[Section], ahead: list[Section]) -> None:
        builder, graph, routes = self.builder, self.builder.graph, section.routes.values()
        cleared = any_of(route.device.is_("cleared") for route in routes)
        rear = graph.leading_to(section.passage[0].piece, section.passage[0].start)
        vacated = any_of(builder.circuits[m.piece.circuit].device.is_("clearing") for m in rear)
        around = Surroundings(section.locked, section.entered, cleared, TRUE, vacated)
        if behind:
            called_on = any_of(s.sequence.occupied & self._nobody_in_rear(s, TRUE) for s in behind)
            by_lever = (r.entrance for r in section.routes if graph.plan.signals[r.entrance].lever)
            around = replace(
                around,
                due=any_of(map(self._sending, behind)),
                watched=section.locked & none_of(route.device.is_("lined") for route in routes),
                recoded=any_of(self.requests[signal].renewed for signal in by_lever),
                called_on=called_on if section.takes_call_on else FALSE,
            )
        if section.goes_by_rear:
            left = all_of(each.sequence.circuit.clear & ~each.entered for each in behind)
            nobody = left & self._nobody_in_rear(section, at_edge=TRUE)
            if not behind and builder.layout.loops_back(next(iter(section.routes)).entrance):
                nobody = builder.circuits[rear[0].piece.circuit].clear
            around, ahead = replace(around, nobody_left=nobody), []
        elif not (behind or ahead):
            # A route of one circuit finds its evidence outside itself, wherever there is any.
            onward = (move.piece for move in graph.onward(section.passage[-1]))
            for circuit in dict.fromkeys(p.circuit for p in onward if not p.switching):
                if circuit != section.circuit and circuit not in self.remembered:
                    name = f"{section.name}-{circuit}"
                    beyond = ShuntSequence(builder.logic, name, builder.circuits[circuit])
                    beyond.wire([section.sequence], [], replace(around, due=self._sending(section)))
                    section.beyond = (*section.beyond, beyond)
            nobody = self._nobody_in_rear(section, at_edge=FALSE if section.beyond else TRUE)
            around = replace(around, nobody_left=nobody)
        onward_sequences = [*(each.sequence for each in ahead), *section.beyond]
        in_turn = [each.sequence for each in behind if not each.goes_by_rear]
        section.sequence.wire(in_turn, onward_sequences, around)

    def _sending(self, section: Section) -> Term:
        """Its train may shunt the next circuit. A gap between two shunts is a lost shunt, unless
        the train that the signal was cleared for may yet be on its way."""
        if section.goes_by_rear:
            behind = self.sections.neighbours(section, -1)
            unseen = any_of(map(self._sending, behind)) if behind else TRUE
            return section.entered | (unseen if section.circuit in self.remembered else FALSE)
        shunted = section.sequence.circuit.shunted
        return section.sequence.occupied & (shunted | self._nobody_in_rear(section, at_edge=FALSE))

    def _nobody_in_rear(self, section: Section, at_edge: Term) -> Term:
        """For the first section of a route: no train approaches its signal."""
        route = next(iter(section.routes))
        if route.passages[0] != section.passage:
            return TRUE
        if not self.builder.graph.watched_rear(route.entrance):
            return at_edge
        return self.approaches.clear(route.entrance, further=False)

    def _given_up(self, section: Section, route: Route) -> Term:
        """If the switches lie for this route, it is cancelled, and the rest of it is clear or
        holds itself."""

        def called(passages: tuple[Passage, ...]) -> Term:
            moves = (move for passage in passages for move in passage if move.piece.lever)
            return quietly(all_of(map(self.builder.switches.called, moves)))

        at = route.passages.index(section.passage)
        rest = self.sections.along(route)[at + 1 :]
        empty = all_of(each.sequence.circuit.clear | quietly(each.entered) for each in rest)
        cure = f"cancel signal {route.entrance} to run time and free it"
        cancelled = Say(~self.requests[route.entrance].standing, off=cure)
        lies, used = called(route.passages[at:]), called(route.passages[:at])
        return implies(lies, empty & implies(used, cancelled))

    def _opposing_call_on(self, section: Section) -> Term:
        """A train that has arrived in plain track lets an engine be called on to its far end."""
        opposite = self.sections.by_passage.get(tuple(m.reversed for m in section.passage[::-1]))
        if opposite is None or any(move.position for move in section.passage):
            return FALSE
        requests = (self.requests[route.entrance] for route in opposite.routes)
        return any_of(request.renewed & request.call_on for request in requests)
