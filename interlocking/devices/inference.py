"""When a train is taken to have gone into undetected track, and when to have come out of it.

It has gone in if the way was open to it and it has left the detector in rear, or has reached one
beyond. It has come out when a detector beyond is shunted that no other train could have reached.
Where the detectors cannot tell, the train stays remembered until a person vacates the circuit.
"""

from collections.abc import Iterator, Mapping

from interlocking.devices.builder import Builder
from interlocking.devices.circuit import Circuit
from interlocking.devices.locking import Locking
from interlocking.devices.memory import Remembered
from interlocking.devices.switch import OTHER
from interlocking.layout.track import Border, Move, Passage, Piece
from interlocking.logic.tables import Device
from interlocking.logic.terms import FALSE, TRUE, Term, all_of, any_of, none_of


def _turned(passage: Passage) -> Passage:
    return tuple(move.reversed for move in passage[::-1])


class Inference:
    """Gives memories and exits their guards."""

    def __init__(
        self, builder: Builder, locking: Locking, remembered: Mapping[str, Remembered]
    ) -> None:
        self._builder, self._graph, self._layout = builder, builder.graph, builder.layout
        self._locking, self._remembered = locking, remembered

    def wire(self, here: Remembered) -> None:
        pulse = here.sensor.shunted & ~here.holding if here.sensor else FALSE
        for border in here.entries:
            ways = self._graph.passages_from(border.inside, border.joint)
            onward = [
                (exit_.is_("passing"), any_of(self._lies(w) for w in ways if w[-1].end == at.joint))
                for at, exit_ in here.exits.items()
            ]
            beyond = any_of(passing & lies for passing, lies in onward)
            # Only once, for a train that has run right through before it could be remembered.
            found = self._coming(border) & (pulse | (beyond & here.circuit.reads_clear))
            if border.outside and self._locking_signal(border.outside, border.joint):
                beyond |= here.exits[border].is_("passing") if border in here.exits else FALSE
            # In a spur it is remembered only for the moment that takes its signal away.
            beyond = TRUE if here.name in self._graph.spurs else beyond
            here.led[border] = self._led(border) & self._lies_across(border)
            self._guard(here, border, found | self._spreads(here, border), beyond)
        anywhere = any_of(exit_.is_("passing") for exit_ in here.exits.values())
        self._guard(here, None, here.occupy | pulse, anywhere)
        for border, exit_ in here.exits.items():
            self._wire_exit(here, border, exit_)

    def _guard(self, here: Remembered, entry: Border | None, appears: Term, out: Term) -> None:
        near, vanished, gone = self._approach(here, entry) if entry else (FALSE, FALSE, FALSE)
        vacated = here.vacate & (here.sensor.reads_clear if here.sensor else TRUE)
        # With no sensor of its own, only the detector beyond can say that the tail has come out.
        tail_out = none_of(each.is_("passing", "passed") for each in here.exits.values())
        if self._builder.plan.rolling_stock == "ends":
            # That detector clears behind the engine, so wait for the track past it to clear too.
            ways = (way for border in here.exits for way in self._ways_outside(border))
            circuits = self._builder.circuits
            tail_out &= all_of(
                circuits[far.circuit].clear | ~self._lies(w) for w, far in ways if far
            )
        if here.sensor:
            tail_out = here.sensor.clear
        elif entry and self._graph.is_interlocked(here.name):
            tail_out |= self._rear_is_clear(entry)
        (here.entries[entry] if entry else here.own).guard(
            appear=appears & ~vacated,
            approach=near,
            vanish=vanished,
            lapse=gone,
            vacate=vacated,
            come_out=out,
            # It waits for its circuit to repeat it, or a route would never learn of its train.
            release=tail_out & here.circuit.shunted,
        )

    def _approach(self, here: Remembered, border: Border) -> tuple[Term, Term, Term]:
        """A train is next to the border; it has gone in unseen; it is no longer there."""
        inside, joint, _ = border
        signal, rear = self._locking_signal(inside, joint), self._neighbour(border)
        if rear is None and (sensor := self._sensor(border)):
            led = self._led(border) | (FALSE if signal else self._no_other_way(border))
            return sensor.shunted, sensor.clear & self._lies_across(border) & led, sensor.clear
        near = any_of(memory.is_("held") for memory in rear.memories) if rear else TRUE
        led = self._led(border) & self._lies_across(border)
        handed_on = rear.vacate & led if rear and not here.sensor else FALSE
        if not signal:
            return near, FALSE, ~near
        # Nothing can tell whether a train has taken a route that has no detector anywhere.
        routes, detection = self._layout.routes_from[signal], self._builder.plan.detection
        unseen = (r for r in routes if all(detection(c) == "none" for c in r.circuits))
        perhaps_taken = ~self._led(border) & any_of(self._lies(route.moves) for route in unseen)
        return near & led, handed_on | perhaps_taken, ~(near & led)

    def _coming(self, border: Border, path: tuple[Border, ...] = ()) -> Term:
        """A train may be about to come in here."""
        if border in path:
            return FALSE
        led = self._led(border)
        if self._locking_signal(border.inside, border.joint):
            return led
        if rear := self._neighbour(border):
            present = rear.own.is_("held") | any_of(
                lies & (rear.entries[entry].is_("held") | self._coming(entry, (*path, border)))
                for entry, lies in self._entries_toward(rear, border)
            )
        else:
            present = self._remembered[border.inside.circuit].entries[border].is_("near")
            present = present if self._sensor(border) else FALSE
        return present & led & self._lies_across(border)

    def _spreads(self, here: Remembered, border: Border) -> Term:
        """With no signal to stop it, a remembered train may have run on into this circuit."""
        rear = self._neighbour(border)
        if here.sensor or not rear or (border.joint, border.inside) in self._graph.signal_at:
            return FALSE
        toward = self._entries_toward(rear, border)
        held = any_of(rear.entries[entry].is_("held") & lies for entry, lies in toward)
        return held & self._lies_across(border)

    def _rear_is_clear(self, border: Border) -> Term:
        if rear := self._neighbour(border):
            return ~rear.holding & ~self._coming(border)
        sensor = self._sensor(border)
        return sensor.clear if sensor else FALSE

    def _led(self, border: Border) -> Term:
        """The way in is open, and the train that is there is not one that has just come out."""
        routed, automatic = self._open(border.inside, border.joint)
        exit_ = self._remembered[border.inside.circuit].exits.get(border)
        if self._neighbour(border) and (border.joint, border.inside) not in self._graph.signal_at:
            return TRUE  # its memories know which way it is going
        arriving = ~exit_.is_("passing", "passed") if exit_ else TRUE
        arriving &= none_of(self._other_ways_taken(border))
        return routed | (arriving & (TRUE if automatic is None else automatic))

    def _other_ways_taken(self, border: Border) -> Iterator[Term]:
        """The train outside has been seen to go on elsewhere, where none could be following it."""
        for way, far in self._ways_outside(border):
            if far:
                piece, _, joint = way[-1]
                sections = self._locking.sections.in_circuit[far.circuit]
                entered = any_of(s.entered for s in sections if s.passage[0][:2] == (far, joint))
                (_, outward), (routed, inward) = self._open(far, joint), self._open(piece, joint)
                one_way = FALSE if outward is None else outward & ~routed
                one_way &= TRUE if inward is None else ~inward
                seen = entered | (one_way & ~self._builder.circuits[far.circuit].clear)
                yield seen & self._lies(way)

    def _open(self, piece: Piece, joint: str) -> tuple[Term, Term | None]:
        """A locked route leads into a piece here, and an automatic one does. None if none could."""
        locking, routed, automatic = self._locking, list[Term](), list[Term]()
        for route in self._layout.routes_over[piece]:
            place = next(
                (n for n, p in enumerate(route.passages) if p[0][:2] == (piece, joint)), -1
            )
            if place >= 0 and route not in locking.routes:
                automatic.append(locking.traffic.unopposed(route))
            elif place == 0:
                routed.append(locking.routes[route].shown)
            elif place > 0:
                routed.append(locking.sections.along(route)[place - 1].locked)
        return any_of(routed), any_of(automatic) if routed or automatic else None

    def _wire_exit(self, here: Remembered, border: Border, exit_: Device) -> None:
        inside, joint, outside = border
        assert outside
        sensor, beyond = self._sensor(border), self._neighbour(border)
        routed, automatic = self._open(outside, joint)
        ours = routed if automatic is None else routed | automatic
        if not self._locking_signal(outside, joint):
            ours |= none_of(self._other_sources(border))
        shunted, clear = (sensor.shunted, sensor.clear) if sensor else (FALSE, TRUE)
        reads_clear = sensor.reads_clear if sensor else TRUE
        if beyond:
            memory = beyond.entries[Border(outside, joint, inside)]
            # A pulse proves nothing of our train if some other is remembered there.
            shunted &= none_of(m.is_("held", "seen") for m in beyond.memories if m is not memory)
            shunted, unseen = (shunted & ours) | memory.is_("seen"), ~memory.is_("seen")
            clear, reads_clear = clear & unseen, reads_clear & unseen
        else:
            shunted &= ours & self._lies_across(Border(outside, joint, inside))
        # With no train that could come out, a shunt there is of one that may go in.
        ways = self._graph.passages_from(inside, joint)
        entries = (at for at in here.entries if any(way[-1].end == at.joint for way in ways))
        bound_out = any_of(here.entries[at].is_("held") | self._coming(at) for at in entries)
        bound_out |= here.own.is_("held") | (here.holding & routed)
        exit_.guard(come_out=shunted & bound_out, arrive=~reads_clear, go_on=TRUE, clear=clear)

    def _other_sources(self, border: Border) -> list[Term]:
        """Each way in which a train from elsewhere could be shunting the circuit outside."""
        sources = []
        for way, far in self._ways_outside(border):
            if far:
                last = way[-1]
                sends, _ = self._open(last.piece, last.end)
                if not self._locking_signal(last.piece, last.end):
                    sends |= ~self._builder.circuits[far.circuit].clear
                sources.append(sends & self._lies(_turned(way)))
        return sources

    def _no_other_way(self, border: Border) -> Term:
        """A train in the circuit outside could not have left it unseen by another joint."""
        graph, terms = self._graph, []
        assert border.outside
        for inside, joint, far in graph.borders(border.outside.circuit):
            if joint != border.joint:
                watched = far and far.circuit not in self._remembered
                unused = self._builder.circuits[far.circuit].clear if far and watched else FALSE
                ways = map(_turned, graph.passages_from(inside, joint))
                terms.append(unused | none_of(map(self._lies, ways)))
        return all_of(terms)

    def _ways_outside(self, border: Border) -> list[tuple[Passage, Piece | None]]:
        """The ways on through the circuit outside, each with the piece that it leads to."""
        ways = self._graph.passages_from(border.outside, border.joint) if border.outside else []
        return [(way, self._graph.beyond(way[-1].piece, way[-1].end)) for way in ways]

    def _entries_toward(self, rear: Remembered, border: Border) -> list[tuple[Border, Term]]:
        """Where a train that is bound for the border came into the circuit in rear."""
        entries = {entry.joint: entry for entry in rear.entries}
        ways = (way for way, _ in self._ways_outside(border) if way[-1].end in entries)
        return [(entries[way[-1].end], self._lies(_turned(way))) for way in ways]

    def _lies_across(self, border: Border) -> Term:
        """The switches on both sides may lie for a train to come in here."""
        inward = any_of(map(self._lies, self._graph.passages_from(border.inside, border.joint)))
        ways = [_turned(way) for way, _ in self._ways_outside(border)]
        return inward & any_of(map(self._lies, ways)) if ways else inward

    def _lies(self, moves: tuple[Move, ...]) -> Term:
        """An undetected switch may lie either way, and some give way to a trailing train."""
        contacts, against = self._builder.switches.contacts, []
        for move in moves:
            if (switch := move.piece.switch) and move.position:
                yields = switch.trailable or switch.kind in ("spring", "variable")
                if move.facing or not yields:
                    against.append(contacts[move.piece.name].detected[OTHER[move.position]])
        return none_of(against)

    def _locking_signal(self, piece: Piece, joint: str) -> str | None:
        signal = self._graph.signal_at.get((joint, piece))
        return signal if signal in self._layout.locking else None

    def _neighbour(self, border: Border) -> Remembered | None:
        """The circuit outside, if trains are followed through it by memory too."""
        outside = border.outside
        followed = outside and outside.circuit not in self._graph.spurs
        return self._remembered.get(outside.circuit) if outside and followed else None

    def _sensor(self, border: Border) -> Circuit | None:
        return self._builder.sensors.get(border.outside.circuit) if border.outside else None
