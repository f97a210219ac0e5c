"""Where a train may be bound for, on the strength of a signal that it has seen or passed.

A path is *offered* while its signal is off. After that it is *held* for an approaching train until
the release time has run. A train that enters is followed from circuit to circuit, and is *coming*
to all that lie ahead of it.
"""

from collections import defaultdict

from interlocking.layout.blocks import plain
from interlocking.layout.track import Move
from interlocking.logic.terms import FALSE, TRUE, Term, all_of, any_of
from interlocking.proof.properties.observed import Observed, Path
from interlocking.proof.spec import Memory


class Journey:
    """Lists run by passage. `coming` and `bound` have one entry more, for the track beyond."""

    def __init__(self, observed: Observed, path: Path) -> None:
        spec, plant, name = observed.spec, observed.plant, path.route.name
        self.path = path
        self.was_held = spec.memory(f"{name}.was-held")
        timer = plant.route_locks[path.route].device
        self.unexpired = self.was_held & ~spec.time_run(timer, plant.release(path.signal))
        self.was_in: list[Memory] = []
        self.coming: list[Term] = [FALSE]
        # Nothing lies ahead of a train that has arrived in plain track.
        arrives = not any(move.position for move in path.passages[-1])
        for place in range(len(path.passages) - arrives):
            was_in = spec.memory(f"{name}.was-in-{place}")
            behind = self.was_in[-1] if place else self.was_held
            was_in.keeps = observed.busy[path.circuit(place)] & (was_in | behind)
            self.was_in.append(was_in)
            self.coming.append(self.coming[-1] | was_in.keeps)
        self.coming += self.coming[-1:] * arrives
        self.was_last_seen: list[Term] = []
        self.last_seen: list[Term] = []
        for place in range(len(path.passages) - 1):
            self._keep_last_seen(observed, place)

    def _keep_last_seen(self, observed: Observed, place: int) -> None:
        """A train that drops out of sight is where it was last seen, until time has been run."""
        spec, plant, path = observed.spec, observed.plant, self.path
        here, ahead = plant.sections.along(path.route)[place : place + 2]
        time_run = spec.time_run(here.device, plant.release(path.signal))
        unseen_ahead = ~observed.busy[path.circuit(place + 1)]
        was = spec.memory(f"{path.route.name}.was-last-seen-{place}")
        still = was & unseen_ahead & ~time_run
        # Not if the next section still waits for an earlier train that was lost in the same way.
        was.keeps = still | (self.was_in[place].keeps & unseen_ahead & ~ahead.entered)
        self.was_last_seen.append(was)
        self.last_seen.append(still)
        self.coming[place:] = [coming | still for coming in self.coming[place:]]

    def hold(self, observed: Observed, was_offered: Term, approached: Term) -> None:
        path, plant = self.path, observed.plant
        control = plant.plan.signals[path.signal].control
        coded = plant.signal_levers[control[0]].sides[control[1]] if control else FALSE
        outside = ~observed.busy[path.circuit(0)]
        self.offered = was_offered & coded & outside
        self.held = self.unexpired & approached & outside
        self.was_held.keeps = path.admits | self.offered | self.held
        self.bound = [self.offered | self.held | coming for coming in self.coming]


class Journeys:
    def __init__(self, observed: Observed) -> None:
        self.observed, self.spec, self.plant = observed, observed.spec, observed.plant
        paths = observed.every_path
        self.was_offered = {p: self.spec.memory(f"{p.route.name}.was-off", p.admits) for p in paths}
        self.by_path = {p: Journey(observed, p) for p in paths if p.signal in self.plant.locking}
        self._ending: dict[str | None, list[Path]] = defaultdict(list)
        for path in paths:
            self._ending[path.next_signal].append(path)
        self.near = {signal: self._near_to(signal) for signal in self.plant.locking}
        approached = {signal: self._approached(signal) for signal in self.near}
        for path, journey in self.by_path.items():
            journey.hold(observed, self.was_offered[path], approached[path.signal])

    def accepted(self, path: Path, but: str = "") -> Term:
        """An automatic signal was off, and a train is in the plain track behind it."""
        graph, circuits = self.plant.graph, {}
        moves = graph.in_rear(path.signal)
        while moves and (move := moves[0]).piece not in circuits:
            if not plain(move) or graph.signal_before(move.reversed) in self.plant.locking:
                break
            circuit = move.piece.circuit
            circuits[move.piece] = FALSE if circuit == but else self.observed.busy[circuit]
            moves = () if graph.signal_before(move) else graph.leading_to(move.piece, move.start)
        return self.was_offered[path] & any_of(circuits.values())

    def _approached(self, signal: str) -> Term:
        """A train is near, or is near the signal in the rear and may pass that one."""
        plan = self.plant.plan
        if (plan.signals[signal].locking or plan.timing.locking) == "time":
            return TRUE
        terms = [self.near[signal]]
        for path in self._ending[signal]:
            lies = all_of(self.observed.may_lie_for(m) for m in path.moves if m.piece.lever)
            if journey := self.by_path.get(path):
                terms.append(lies & journey.unexpired & self.near[path.signal])
            else:
                terms.append(lies & self.accepted(path))
        return any_of(terms)

    def _near_to(self, signal: str) -> Term:
        """A train is between this signal and those in its rear. At an edge, one always may be."""
        graph, observed = self.plant.graph, self.observed
        known: dict[Move, Term] = {}

        def on_or_behind(move: Move) -> Term:
            if move not in known:
                known[move] = FALSE  # a loop adds nothing the second time round
                rear = () if graph.signal_before(move) else graph.leading_to(move.piece, move.start)
                train = observed.busy[move.piece.circuit] | any_of(map(on_or_behind, rear))
                known[move] = train & (observed.may_lie_for(move) if move.piece.lever else TRUE)
            return known[move]

        rear = graph.watched_rear(signal)
        return any_of(map(on_or_behind, rear)) if rear else TRUE
