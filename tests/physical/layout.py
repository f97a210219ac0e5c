"""The track of plant.toml as a thing of metal, and the judge of what happens on it.

It knows Leverman only by the relays that it works.
"""

import math
from dataclasses import dataclass, field

NOTICE = 2.0  # seconds allowed for a fault, or for cars set on the track, to be acted on
THROW, BRAKING = 0.9, 5.0  # seconds
APPROACH_SPEED, SPEED = 1.5, 3.0  # lengths a second
LENGTHS = {"WA": 6, "1T": 2, "3T": 2, "SPUR": 6, "MAIN": 6, "SDG": 6}
SIGNALS = {"WA": "2R", "MAIN": "4La", "SDG": "4Lb", "SPUR": "4Lc"}  # by the track in rear
WAYS = {  # each signal's tracks, and whether each switch on the way must lie reverse
    "2R": [
        (["WA", "1T", "SPUR"], {"1": True}),
        (["WA", "1T", "3T", "MAIN"], {"1": False, "3": False}),
        (["WA", "1T", "3T", "SDG"], {"1": False, "3": True}),
    ],
    "4La": [(["MAIN", "3T", "1T", "WA"], {"3": False, "1": False})],
    "4Lb": [(["SDG", "3T", "1T", "WA"], {"3": True, "1": False})],
    "4Lc": [(["SPUR", "1T", "WA"], {"1": True})],
}
# What each plant file's layout has in place of a detector that sees every car.
DETECTORS = {
    "plant": {},
    "dark": {"3T": "none", "SPUR": "none"},
    "spots": {"1T": "spot", "3T": "spot"},
    "ends": dict.fromkeys(LENGTHS, "ends"),
}
END = 0.5  # the length of an engine, or of the last car


@dataclass
class Points:
    """`at` runs from 0, normal, to 1. `contacts` is "two", "late", "one" or "none".

    Late contacts go on showing the old side until the points have reached the other.
    """

    contacts: str
    coils: bool
    lag: float
    at: float = 0.0
    goal: float | None = None  # where it is running to
    shown: float | None = 0.0
    changed_at: float = -math.inf
    shown_at: float = -math.inf
    upset_at: float = -math.inf  # when a fault last moved it
    asked: set = field(default_factory=set)

    def lies(self, reverse):
        return self.at == reverse and self.goal is None


@dataclass
class Train:
    way: list
    length: float
    unseen_in: str | None
    head: float = 0.0
    running: bool = True
    committed_until: float = -math.inf
    admitted: bool = False
    stranded: bool = False  # it stood inside the plant through a restart, and has no authority

    def spans(self):
        start = 0
        for track in self.way:
            yield track, start, start + LENGTHS[track]
            start += LENGTHS[track]

    def tracks(self):
        return [t for t, a, b in self.spans() if self.head > a and self.head - self.length < b]

    def shunts(self, detectors):
        tail = self.head - self.length
        for track, start, end in self.spans():
            kind, parts = detectors.get(track), [(tail, self.head)]
            if kind == "ends":
                parts = [(self.head - END, self.head), (tail, tail + END)]
            if kind == "spot":
                start = end = (start + end) / 2
            if kind != "none" and any(front > start and back < end for back, front in parts):
                yield track


class Layout:
    """`inputs` and `outputs` have each point's board and terminal."""

    def __init__(self, switches, seen, detectors):
        self.detectors = detectors
        self.now, self.switches, self.seen = 0.0, switches, seen
        self.boards, self.inputs, self.outputs, self.lamps = {}, {}, {}, {}
        self.trains, self.cars = [], {}
        self.false_shunts, self.lost_shunts = {}, {}  # from when and until when, by circuit
        self.out_of_reach = lambda signal: False
        self.wrong = []
        self._wrong_since = {}

    def board_at(self, port):
        return self.boards["b" + port[-1]]

    def relay(self, point):
        board, number = self.outputs[point]
        return board.relay(number)

    @property
    def powered(self):
        return "alive" not in self.outputs or self.relay("alive")

    def proceed(self, signal):
        return any(map(self.relay, self.lamps[signal])) and self.powered

    def occupied(self):
        return {*self.cars, *(track for train in self.trains for track in train.tracks())}

    def way_of(self, signal):
        """The way that the points lie for, if they lie for any."""
        for tracks, needs in WAYS[signal]:
            if all(self.switches[name].lies(reverse) for name, reverse in needs.items()):
                return tracks
        return None

    def leads_over(self, signal, switch):
        facing_away = signal == "2R" and switch == "3" and self.switches["1"].lies(True)
        return any(switch in needs for _, needs in WAYS[signal]) and not facing_away

    def endangers(self, switch, grace=0.0):
        """Who would be hurt if it moved now."""
        circuit = f"{switch}T"
        if self.now - self.cars.get(circuit, math.inf) >= grace:
            return "under cars"
        for train in self.trains:
            if circuit in train.tracks():
                return "under a train"
            bound = (train.admitted and not train.stranded) or train.committed_until > self.now
            if bound and any(t == circuit and train.head <= a for t, a, _ in train.spans()):
                return "ahead of a train"
        return None

    def relays_changed(self, by_fault=False):
        """Start whatever motor is now driven away from where it is, and judge that."""
        for name, points in self.switches.items():
            goal = self._driven_to(name, points)
            if goal == points.at and points.goal is None:
                continue
            started, points.goal = goal not in (None, points.goal, points.at), goal
            if started and by_fault:
                points.upset_at = self.now
            elif started:
                self._judge_start(name, points)

    def _driven_to(self, name, points):
        if points.coils:
            coils = [self.relay(f"switch.{name}.coil-{way}") for way in ("normal", "reverse")]
            return float(coils[1]) if self.powered and sum(coils) == 1 else points.goal
        return float(self.relay(f"switch.{name}.motor")) if self.powered else None

    def _judge_start(self, name, points):
        self.seen["throws"] += 1
        if self.now - points.upset_at < NOTICE:
            points.upset_at = self.now if points.goal in points.asked else points.upset_at
            return
        lit = [s for s in WAYS if self.proceed(s) and self.leads_over(s, name)]
        if harm := self.endangers(name, NOTICE):
            self.wrong.append(f"switch {name} was moved {harm}")
        elif lit and points.at in (0, 1):
            self.wrong.append(f"switch {name} was moved while {lit[0]} showed proceed")
        elif points.goal not in points.asked:
            self.wrong.append(f"switch {name} was moved without a code")

    def advance(self, seconds):
        self.now += seconds
        for name, points in self.switches.items():
            self._run_points(name, points, seconds)
        for train in list(self.trains):
            self._run_train(train, seconds)
        self._shunt()
        self._judge_lamps()

    def _run_points(self, name, points, seconds):
        if points.goal is not None:
            step = math.copysign(seconds / THROW, points.goal - 0.5)
            points.at = min(max(points.at + step, 0.0), 1.0)
            if points.at == points.goal:
                points.goal = None
        at_end = points.at if points.at in (0, 1) else None
        # UNSURVIVABLE: a fault has moved it, and its power failed before a contact showed that.
        hidden = at_end is None and points.contacts == "late" and not self.powered
        if hidden and self.now - points.upset_at < NOTICE + THROW:
            points.upset_at = self.now
        if at_end == points.shown or (points.contacts == "late" and at_end is None):
            points.changed_at = self.now
        waited = self.now - points.changed_at
        if waited > points.lag + 0.1 * (at_end is None):
            points.shown, points.shown_at = at_end, self.now
        # A closing contact touches once before it stays.
        shown = None if 0.05 < self.now - points.shown_at < 0.15 else points.shown
        for side, way in enumerate(("normal", "reverse")):
            self._set(f"switch.{name}.{way}", shown == side)

    def _run_train(self, train, seconds):
        signal, line = SIGNALS[train.way[0]], LENGTHS[train.way[0]]
        if not train.admitted:
            way = self.way_of(signal)
            acts = train.running and train.head >= APPROACH_SPEED * NOTICE  # it can see the signal
            if acts and way and self.proceed(signal) and self._is_empty(way[1:], train):
                train.way, train.committed_until = way, self.now + BRAKING
        if not train.running or train.stranded:
            return
        train.head += (SPEED if train.admitted else APPROACH_SPEED) * seconds
        if not train.admitted and train.head >= line:
            train.admitted = train.committed_until > self.now
            train.head = train.head if train.admitted else line
            self.seen["trains admitted"] += train.admitted
        if train.admitted and not train.tracks():
            self.trains.remove(train)

    def _is_empty(self, tracks, train):
        """Crews here look ahead, so that a run is not ended by a collision, which is not judged."""
        others = (t for t in self.trains if t is not train)
        taken = {track for t in others for track in (t.way if t.admitted else t.way[:1])}
        return taken.isdisjoint(tracks) and self.cars.keys().isdisjoint(tracks)

    def _shunt(self):
        def during(faults):
            return {circuit for circuit, (start, end) in faults.items() if start <= self.now < end}

        seen = {t for x in self.trains for t in x.shunts(self.detectors) if t != x.unseen_in}
        shunted = (seen | self.cars.keys()) - during(self.lost_shunts) | during(self.false_shunts)
        for circuit in LENGTHS:
            self._set(f"circuit.{circuit}.clear", circuit not in shunted)

    def _set(self, point, level):
        if end := self.inputs.get(point):
            end[0].inputs[end[1]] = level

    def _judge_lamps(self):
        for signal in WAYS:
            if not self.proceed(signal) or self.way_of(signal):
                self._wrong_since.pop(signal, None)
                continue
            moved = (self.switches[name] for name in self.switches if self.leads_over(signal, name))
            upset = max(points.upset_at for points in moved)
            since = self._wrong_since.setdefault(signal, self.now)
            if upset < since - NOTICE - THROW:
                self.wrong.append(f"{signal} shows proceed over a switch that is not in place")
            elif self.now - since > NOTICE + THROW and not self.out_of_reach(signal):
                self.wrong.append(f"{signal} went on showing proceed after a fault moved a switch")
