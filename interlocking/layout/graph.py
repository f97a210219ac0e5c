"""The track graph: the trackwork, with the plan's signals and indicators stood on it."""

from collections.abc import Iterator

from interlocking.description.plan import Plan
from interlocking.layout.track import Move, Piece, Trackwork
from interlocking.layout.undetected import cut_circuits, find_spurs
from interlocking.support.problems import PlanError, Problem, no_such


class TrackGraph(Trackwork):
    """A plan whose names all resolve. Raises PlanError with every one that does not.

    Unless `strict`, it keeps those as `problems`, and is then good only for looking up names.
    Its `plan` has the circuits that were `cut_from` others at a signal. `spurs` have no detector,
    and no train is expected to run through them.
    """

    def __init__(self, plan: Plan, strict: bool = True) -> None:
        plan, self.cut_from = cut_circuits(plan)
        self.spurs = find_spurs(plan)
        # A route needs a first circuit, so one that a signal leads straight into is not left out.
        super().__init__(plan, self.spurs - {signal.into for signal in plan.signals.values()})
        self.signal_levers: dict[str, list[str]] = {}
        self.admits: dict[str, Piece] = {}  # by signal, the first piece past it
        self.signal_at: dict[tuple[str, Piece], str] = {}
        self.indicators_at: dict[tuple[str, Piece], list[str]] = {}
        steps = (_check_joints, _check_groups, _place_signals, _place_indicators, _check_detectors)
        self.problems = [problem for step in steps for problem in step(self)]
        if strict and self.problems:
            raise PlanError(self.problems)

    def past(self, signal: str) -> tuple[Move, ...]:
        """The first moves that a signal governs."""
        return self.admits[signal].moves_from(self.plan.signals[signal].at)

    def in_rear(self, signal: str) -> tuple[Move, ...]:
        """The moves that bring a train up to a signal; none at an edge or a dead end."""
        return self.leading_to(self.admits[signal], self.plan.signals[signal].at)

    def watched_rear(self, signal: str) -> tuple[Move, ...]:
        """As `in_rear`, but none where a train could come up to the signal unseen."""
        return tuple(move for move in self.in_rear(signal) if move.piece.circuit not in self.spurs)

    def stands_inside(self, signal: str) -> bool:
        """The track on both sides of it is wired as one circuit."""
        sides = [piece.circuit for piece in self.joints[self.plan.signals[signal].at]]
        return len({self.cut_from.get(name, name) for name in sides}) < len(sides)

    def signal_before(self, move: Move) -> str | None:
        """The signal that a train passes as it starts this move."""
        return self.signal_at.get((move.start, move.piece))

    def signal_after(self, move: Move) -> str | None:
        """The signal that faces a train as it ends this move."""
        piece = self.beyond(move.piece, move.end)
        return self.signal_at.get((move.end, piece)) if piece else None


def _check_joints(graph: TrackGraph) -> Iterator[Problem]:
    if not graph.pieces:
        yield Problem(("tracks",), "the plant has no track; add a [tracks] table")
    for piece in graph.pieces:
        if len(set(piece.joints)) < len(piece.joints):
            yield Problem(piece.keys, "it names one joint twice; a loop takes two pieces")
        if piece.switching and not all(p.switching for p in graph.circuits[piece.circuit]):
            message = "switching track cannot share a circuit with other track; give it its own"
            yield Problem(piece.keys, message)
    for joint, pieces in graph.joints.items():
        if len(set(pieces)) > 2:
            names = ", ".join(piece.name for piece in pieces)
            yield Problem(
                pieces[2].keys,
                f'joint "{joint}" joins {len(pieces)} pieces ({names}), but a joint joins '
                "two; use a switch, or rename one end",
            )
    ends = [joint for joint, pieces in graph.joints.items() if len(pieces) == 1]
    for bumper in graph.plan.bumpers:
        if bumper not in ends:
            yield Problem(("bumpers",), no_such("free end of track", bumper, ends))


def _place_signals(graph: TrackGraph) -> Iterator[Problem]:
    for name, signal in graph.plan.signals.items():
        keys = ("signals", name)
        if signal.control:
            lever = signal.control[0]
            graph.signal_levers.setdefault(lever, []).append(name)
            if lever in graph.switch_levers or lever in graph.lock_levers:
                message = f"lever {lever} already throws a switch; give the signal another"
                yield Problem((*keys, "lever"), message)
            for key in ("rests_clear", "headblock", "approach", "button"):
                if getattr(signal, key):
                    message = "this is for an automatic signal; remove it, or the lever"
                    yield Problem((*keys, key), message)
        elif signal.call_on:
            yield Problem((*keys, "call_on"), "a call-on needs a lever; give the signal one")
        if signal.flagman and signal.stop_and_proceed is None:
            message = 'say how long the train waits first, as stop_and_proceed = "10m"'
            yield Problem((*keys, "flagman"), message)
        if signal.headblock and not signal.rests_clear:
            message = "a headblock stands clear until a train comes; add rests_clear = true"
            yield Problem((*keys, "headblock"), message)
        if signal.dark and not signal.needs:
            yield Problem((*keys, "dark"), 'it is dark for want of its "needs"; give it some')
        if signal.at not in graph.joints:
            yield Problem((*keys, "at"), no_such("joint", signal.at, graph.joints))
            continue
        here = graph.joints[signal.at]
        into = [piece for piece in here if piece.circuit == signal.into]
        if not into:
            near = (piece.circuit for piece in here)
            what = f'circuit at joint "{signal.at}" named'
            yield Problem((*keys, "into"), no_such(what, signal.into, near))
        elif into[0].switching:
            message = "it would have no circuit to check; put one before the switching track"
            yield Problem((*keys, "into"), message)
        elif other := graph.signal_at.get((signal.at, into[0])):
            yield Problem(keys, f"signal {other} already stands there; remove one of them")
        else:
            graph.admits[name] = into[0]
            graph.signal_at[signal.at, into[0]] = name


def _check_detectors(graph: TrackGraph) -> Iterator[Problem]:
    for name in graph.plan.circuits:
        if name not in graph.circuits:
            yield Problem(("circuits", name), no_such("circuit", name, graph.circuits))
        elif name in graph.cut_from and graph.plan.detection(name) != "none":
            message = f"it is part of circuit {graph.cut_from[name]}; give its track this circuit"
            yield Problem(("circuits", name), message)
    for name, detector in graph.plan.detectors.items():
        if detector.circuit not in graph.circuits:
            message = no_such("circuit", detector.circuit, graph.circuits)
            yield Problem(("detectors", name, "circuit"), message)
        for signal in detector.signals:
            if signal not in graph.plan.signals:
                message = no_such("signal", signal, graph.plan.signals)
                yield Problem(("detectors", name, "signals"), message)


def _check_groups(graph: TrackGraph) -> Iterator[Problem]:
    for lever, (first, *others) in graph.groups.items():
        kind = graph.plan.switches[first.name].kind
        for other in others:
            if graph.plan.switches[other.name].kind != kind:
                message = f"lever {lever} also has the {kind} switch {first.name}"
                yield Problem(other.keys, f"{message}; give both one kind, or each a lever")


def _place_indicators(graph: TrackGraph) -> Iterator[Problem]:
    for name, indicator in graph.plan.indicators.items():
        keys, here = ("indicators", name), graph.joints.get(indicator.at, [])
        into = [piece for piece in here if indicator.into in (None, piece.circuit)]
        if name in graph.plan.signals:
            yield Problem(keys, "a signal has this name; rename one of them")
        if not here:
            yield Problem((*keys, "at"), no_such("joint", indicator.at, graph.joints))
        elif not into:
            what, near = f'circuit at joint "{indicator.at}" named', (p.circuit for p in here)
            yield Problem((*keys, "into"), no_such(what, indicator.into or "", near))
        for piece in into:
            graph.indicators_at.setdefault((indicator.at, piece), []).append(name)
        by_hand = [switch for switch, piece in graph.switches.items() if not piece.lever]
        for switch in indicator.takes.values():
            if switch not in by_hand:
                yield Problem((*keys, "takes"), no_such("hand switch", switch, by_hand))
