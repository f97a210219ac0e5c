"""Leverman works a layout whose parts lie, and is judged only by the relays and the trains.

The faults that are left out, each marked UNSURVIVABLE here, are listed in docs/wiring.md.
"""

import math
import os
from collections import Counter
from functools import cache
from itertools import count
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from ctc import load_plant, load_wiring
from tests.effort import THOROUGH
from tests.physical.boards import ArduinoNode, ModbusUnit, Smini
from tests.physical.host import Host
from tests.physical.layout import DETECTORS, LENGTHS, NOTICE, SIGNALS, WAYS, Layout, Points, Train

PARTS, STEPS = (8, 125_000) if THOROUGH else (2, 2_500)
TICK = 0.1
BOARDS, ROLES = ("b0", "b1", "b2"), ("circuits", "contacts", "motors", "lamps")
some = st.sampled_from
boards, sides, circuits = some(BOARDS), st.booleans(), some(list(LENGTHS))
machines = st.tuples(
    some(["two", "late", "one", "none"]), some([False, False, True]), some([0, 0.2]), sides
)


@cache
def territory(plant):
    return load_plant(Path(__file__).with_name(f"{plant}.toml"))


class Session(RuleBasedStateMachine):
    def __init__(self, host, folder, seen):
        super().__init__()
        self.host, self.folder, self.seen = host, folder, seen

    @initialize(
        kinds=st.tuples(*[some([ModbusUnit, ModbusUnit, Smini, ArduinoNode])] * len(BOARDS)),
        places=st.tuples(*[boards] * len(ROLES)),
        alive=some([None, *BOARDS]),
        one=machines,
        three=machines,
        with_state=st.booleans(),
        plant=some(["plant", "plant", *DETECTORS]),
    )
    def build(self, kinds, places, alive, one, three, with_state, plant):
        self.territory = territory(plant)
        switches = {
            name: Points(contacts, coils, lag, at=float(reverse), shown=float(reverse))
            for name, (contacts, coils, lag, reverse) in (("1", one), ("3", three))
        }
        self.layout = self.host.layout = layout = Layout(switches, self.seen, DETECTORS[plant])
        self.host.runner = self.host.saved = None
        self.with_state, self.returns_at, self.tries = with_state, {}, []
        self.quiet_until = 0
        self.place = dict(zip(ROLES, places, strict=True)) | {"alive": alive}
        used = dict(each for each in zip(BOARDS, kinds, strict=True) if each[0] in (*places, alive))
        layout.boards = {name: kind(layout.relays_changed) for name, kind in used.items()}
        self.wiring = self._wire(layout)
        self.lamps_lost_at = self.started_at = self.detectors_sound_at = -math.inf
        layout.out_of_reach = lambda _: layout.now - self.lamps_lost_at < NOTICE
        for name, points in switches.items():
            if not points.coils:
                board, number = layout.outputs[f"switch.{name}.motor"]
                board.driven[number] = bool(points.at)
            points.asked = {points.at}
        self._pass(TICK, is_step=False)
        self.start()

    def _wire(self, layout):
        lines = ['format = 1\nfield = "wired"']
        for name, board in layout.boards.items():
            port = f"tcp://127.0.0.1:{name[-1]}".replace(":0", ":10")
            lines.append(f'[boards.{name}]\n{board.table}\nport = "{port}"\nscan = 0.09')
        timed = (name for name, points in layout.switches.items() if points.contacts == "none")
        lines += ["[switches]", *(f'{name} = {{ detection = "timed" }}' for name in timed)]
        lines.append("[points]")
        numbers = {(name, way): count() for name in BOARDS for way in ("in", "out")}

        def wire(role, way, point):
            name = self.place[role]
            number = next(numbers[name, way])
            (layout.inputs if way == "in" else layout.outputs)[point] = layout.boards[name], number
            lines.append(f'"{point}" = "{name}.{way}{number + 1}"')
            return point

        for circuit in LENGTHS:
            if layout.detectors.get(circuit) != "none":
                wire("circuits", "in", f"circuit.{circuit}.clear")
        for name, points in layout.switches.items():
            for end in {"one": ["reverse"], "none": []}.get(points.contacts, ["normal", "reverse"]):
                wire("contacts", "in", f"switch.{name}.{end}")
            for end in ("coil-normal", "coil-reverse") if points.coils else ("motor",):
                wire("motors", "out", f"switch.{name}.{end}")
        for signal in WAYS:
            lights = self.territory.plant.masts[signal].lights
            lenses = (f"signal.{signal}.{n}.{lens}" for n, lens in lights if lens == "yellow")
            layout.lamps[signal] = [wire("lamps", "out", lens) for lens in lenses]
        if self.place["alive"]:
            wire("alive", "out", "alive")
        (self.folder / "wiring.toml").write_text("\n".join(lines))
        return load_wiring(self.folder / "wiring.toml", self.territory)

    def _pass(self, seconds=TICK, is_step=True):
        layout = self.layout
        self.seen["steps"] += is_step
        for _ in range(round(seconds / TICK)):
            for board in [b for b, due in self.returns_at.items() if due <= layout.now]:
                board.deaf = board.mute = False
                del self.returns_at[board]
            lamps = layout.boards[self.place["lamps"]]
            if lamps.deaf or lamps.mute or lamps.stuck or not self.host.runner:
                self.lamps_lost_at = layout.now
            if self.tries and layout.now >= self.tries[0]:
                del self.tries[0]
                self._press_codes()
            layout.advance(TICK)
            self.host.work()
            assert not layout.wrong, f"at {layout.now:.1f} s, {layout.wrong[0]}"
        self.seen["seconds"] += seconds

    def _code(self, levers):
        if not self.host.runner:
            return
        for lever, letter in levers.items():
            self.host.do(f"lever {lever} {letter}")
        self.tries = []
        self._press_codes()

    def _press_codes(self):
        if not self.host.runner:
            return
        for name, points in self.layout.switches.items():
            points.asked.add(float(self.host.runner.snapshot().levers[name] == "R"))
        for column in self.territory.columns:
            self.host.do(f"code {column.button}")

    @rule(seconds=some([0.3, 0.6, 1.2, 2.5]))
    def wait(self, seconds):
        self._pass(seconds)

    @rule(
        signal=some(list(WAYS)),
        way=st.integers(0, 2),
        length=some([None, 1, 3, 5]),
        seconds=some([0.1, 0.5, 1.5]),
    )
    def line_a_route(self, signal, way, length, seconds):
        if waiting := [train for train in self.layout.trains if not train.admitted]:
            signal = SIGNALS[waiting[0].way[0]]
        tracks, needs = WAYS[signal][way % len(WAYS[signal])]
        levers = {name: "R" if reverse else "N" for name, reverse in needs.items()}
        self._code(levers | {"2": "N", "4": "N"} | {signal[0]: signal[1]})
        if length:
            self._come(tracks[0], length, None)
        self._pass(seconds)

    @precondition(lambda self: any(map(self.layout.proceed, WAYS)))
    @rule(part=some([*ROLES, "detectors", "relay"]), train=sides, seconds=some([0.5, 1.3, 12]))
    def a_part_fails_under_a_clear_signal(self, part, train, seconds):
        """The worst moment, which chance alone seldom hits."""
        signal = next(filter(self.layout.proceed, WAYS))
        way = self.layout.way_of(signal) or WAYS[signal][0][0]
        if train:
            self._come(way[0], 3, None)
            self._pass(0.3, is_step=False)
        if part == "detectors":
            self._blink(way[1:], 0.2, False)
        elif part == "relay":
            self._stick_or_free(signal)
        else:
            self._drop_out(self.place[part], False, seconds)
        self._pass(0.2, is_step=False)
        self.cancel_and_throw("13", 5)

    @rule(which=some(["1", "3", "13"]), tries=some([0, 5]))
    def cancel_and_throw(self, which, tries):
        """An impatient dispatcher goes on coding while other things happen."""
        levers = {name: "N" if self.layout.switches[name].at > 0.5 else "R" for name in which}
        self._code(levers | {"2": "N", "4": "N"})
        self.tries = [self.layout.now + 0.7 * n for n in range(1, tries + 1)]
        self._pass()

    @rule()
    def confirm(self):
        layout = self.layout
        lit = any(layout.relay(lamp) for lamps in layout.lamps.values() for lamp in lamps)
        if self.host.runner and not (lit or any(map(layout.endangers, layout.switches))):
            for name in self.host.runner.board_io.unconfirmed:
                layout.switches[name].asked |= {0.0, 1.0}
            self.host.do("confirm")
        self._pass()

    @rule(track=some(list(SIGNALS)), length=some([1, 3, 5]), unseen_in=some([None, "1T", "3T"]))
    def a_train_comes(self, track, length, unseen_in):
        self._come(track, length, unseen_in)
        self._pass()

    def _come(self, track, length, unseen_in):
        layout = self.layout
        if len(layout.trains) < 2 and not any(track in train.way for train in layout.trains):
            # UNSURVIVABLE: a whole train out of sight, or two lying detectors at once.
            sound = length > LENGTHS["1T"] + 1 and self._detectors_are_sound()
            sound &= not layout.detectors
            layout.trains.append(Train([track], length, unseen_in if sound else None))

    @rule(running=st.booleans())
    def a_train_halts_or_goes_on(self, running):
        for train in self.layout.trains[:1]:
            # UNSURVIVABLE: standing out of sight, or in a route that a restart is timing out.
            unseen = train.unseen_in or (train.admitted and self.layout.detectors)
            if not (unseen or self.layout.now - self.started_at < 8) or running:
                train.running = running
                train.committed_until = train.committed_until if running else -math.inf
        self._pass()

    @rule(circuit=some(["1T", "3T"]))
    def cars_are_set_down_or_lifted(self, circuit):
        layout = self.layout
        layout.trains = [train for train in layout.trains if train.running and not train.stranded]
        if layout.cars:
            layout.cars = {}
        elif circuit in layout.detectors:
            self._vacate_what_is_empty()  # UNSURVIVABLE: cars where no detector sees them
        elif not any(
            train.admitted or train.committed_until > layout.now for train in layout.trains
        ):
            layout.cars[circuit] = layout.now
        self._pass()

    def _vacate_what_is_empty(self):
        layout = self.layout
        if self.host.runner and not any(train.admitted for train in layout.trains):
            for circuit in ("1T", "3T"):
                if circuit in layout.detectors and circuit not in layout.cars:
                    self.host.do(f"vacate {circuit}")

    def _detectors_are_sound(self):
        unseen = any(train.unseen_in for train in self.layout.trains)
        return self.layout.now > self.detectors_sound_at and not unseen

    @rule(which=st.lists(circuits, min_size=1, max_size=3), seconds=some([0.2, 1]), lag=sides)
    def detectors_blink(self, which, seconds, lag):
        self._blink(which, seconds, lag)
        self._pass()

    def _blink(self, which, seconds, lag):
        # UNSURVIVABLE: blinks that imitate a train. These start together, or end as they nest.
        now = self.layout.now
        if self._detectors_are_sound():
            gaps = {circuit: TICK * lag * n for n, circuit in enumerate(which)}
            end = now + seconds + 4 * TICK
            self.layout.false_shunts = {c: (now + gap, end - gap) for c, gap in gaps.items()}
            self.detectors_sound_at = end + 1.5

    @rule(circuit=circuits)
    def a_shunt_is_lost(self, circuit):
        # UNSURVIVABLE: for longer than the loss-of-shunt time, or while its board is out of touch.
        now, board = self.layout.now, self.layout.boards[self.place["circuits"]]
        if self._detectors_are_sound() and not (board.deaf or board.mute):
            self.layout.lost_shunts = {circuit: (now, now + 0.3)}
            self.detectors_sound_at = now + 1.5
            self._pass(0.4)
        else:
            self._pass()

    def _has_had_peace(self):
        """Faults that came without a break would leave nothing working to be judged."""
        return self.layout.now >= self.quiet_until

    @precondition(_has_had_peace)
    @rule(name=boards, hears=st.booleans(), seconds=some([0.5, 1.3, 2, 4, 12]))
    def a_board_drops_out(self, name, hears, seconds):
        self._drop_out(name, hears, seconds)
        self._pass()

    def _drop_out(self, name, hears, seconds):
        if board := self.layout.boards.get(name):
            board.deaf, board.mute = not hears, hears
            self.returns_at[board] = self.layout.now + seconds
            self.quiet_until = self.layout.now + seconds * 2

    @rule(name=boards, replies=st.integers(1, 4))
    def replies_are_lost(self, name, replies):
        if board := self.layout.boards.get(name):
            board.replies_to_lose = replies
        self._pass()

    @rule(name=boards)
    def a_board_restarts(self, name):
        layout = self.layout
        if (board := layout.boards.get(name)) and self._can_survive_restart(name):
            if name == self.place["motors"] != self.place["alive"]:
                for switch, points in layout.switches.items():
                    if not points.coils and layout.relay(f"switch.{switch}.motor"):
                        points.upset_at = layout.now  # even if its power comes a moment later
            board.restart()
            layout.relays_changed(by_fault=True)
            self.seen["board restarts"] += 1
            if name in (self.place["alive"], self.place["motors"]):
                self.tries = []  # for the moment that it may take to find its relays gone
                self._pass(0.7, is_step=False)
        self._pass()

    def _can_survive_restart(self, name):
        """UNSURVIVABLE: a motor's relay that drops under a train, or where nothing can tell."""
        layout = self.layout
        timed = (p for p in layout.switches.values() if p.contacts in ("none", "one"))
        if name == self.place["alive"] and any(p.goal is not None for p in timed):
            return False
        if name != self.place["motors"]:
            return True
        stalls = {n: p for n, p in layout.switches.items() if not p.coils}
        dropping = [n for n in stalls if layout.relay(f"switch.{n}.motor") or stalls[n].at]
        if name == self.place["alive"]:
            return self.with_state or all(stalls[n].contacts != "none" for n in dropping)
        return not any(
            layout.endangers(n) or stalls[n].contacts in ("none", "one") for n in dropping
        )

    @rule(signal=some(list(WAYS)))
    def a_lamp_relay_sticks_or_frees(self, signal):
        self._stick_or_free(signal)
        self._pass()

    def _stick_or_free(self, signal):
        board = self.layout.boards[self.place["lamps"]]
        lamps = {s: [self.layout.outputs[p][1] for p in ps] for s, ps in self.layout.lamps.items()}
        if stuck := [n for numbers in lamps.values() for n in numbers if n in board.stuck]:
            # UNSURVIVABLE: one that lets go to light a lamp that was last told to be lit.
            for number in (n for n in stuck if board.relay(n) or not board.driven[n]):
                del board.stuck[number]
        elif board.reads_back:  # UNSURVIVABLE: one that no read-back shows
            board.stuck |= {number: board.relay(number) for number in lamps[signal]}

    @precondition(_has_had_peace)
    @rule(switch=some(["1", "3"]))
    def a_motor_relay_sticks_or_frees(self, switch):
        layout, board = self.layout, self.layout.boards[self.place["motors"]]
        if end := layout.outputs.get(f"switch.{switch}.motor"):
            if end[1] not in board.stuck and board.reads_back:
                board.stuck[end[1]] = board.relay(end[1])
            elif board.driven[end[1]] == board.relay(end[1]):
                # UNSURVIVABLE: one that lets go later, and throws its switch then.
                board.stuck.pop(end[1], None)
        self._pass()

    @precondition(lambda self: self.layout.now - self.started_at > 25)
    @rule(cleanly=st.booleans(), seconds=some([0.1, 1.3]))
    def leverman_restarts(self, cleanly, seconds):
        # UNSURVIVABLE: with no state file, in the middle of a throw that no contact shows.
        unseen = (p for p in self.layout.switches.values() if p.contacts != "two")
        if not self.with_state and any(p.goal is not None or 0 < p.at < 1 for p in unseen):
            return self._pass()
        if not self.with_state and self._leaves_a_lamp_lit_over_an_unseen_switch():
            return self._pass()
        self.host.stop(cleanly)
        self.seen["restarts"] += 1
        self._pass(seconds)
        return self.start()

    def _leaves_a_lamp_lit_over_an_unseen_switch(self):
        """UNSURVIVABLE: on a node that cannot be written until that switch has been coded."""
        layout, lamps = self.layout, self.layout.boards[self.place["lamps"]]
        blind = self.place["lamps"] == self.place["motors"] and not lamps.reads_back
        lit = any(layout.relay(lamp) for each in layout.lamps.values() for lamp in each)
        return blind and lit and any(p.contacts == "none" for p in layout.switches.values())

    def start(self):
        self.started_at = self.layout.now
        for train in self.layout.trains:
            train.stranded |= train.admitted and not train.running
        self.host.start(self.territory, self.wiring, self.with_state)
        if not self.with_state or self.layout.now < 1:
            self._pass(8, is_step=False)  # which it spends running time over every switch


@pytest.mark.parametrize("part", range(PARTS))
def test_no_switch_moves_and_no_lamp_clears_unsafely(part, monkeypatch, tmp_path):
    host, seen = Host(monkeypatch), Counter()
    limits = settings(
        max_examples=10,
        stateful_step_count=200,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate] if os.environ.get("CI") else [Phase.generate, Phase.shrink],
    )
    seeds = count(part * 1_000_000)
    while seen["steps"] < STEPS:
        session = seed(next(seeds))(lambda: Session(host, tmp_path, seen))
        run_state_machine_as_test(session, settings=limits)
    print(dict(seen))
    # Or the runs would be safe for want of anything happening.
    assert min(seen[what] for what in ("throws", "trains admitted", "restarts")) > STEPS / 500


def test_a_motor_that_a_fault_left_ajar_gets_no_power_under_cars(monkeypatch, tmp_path):
    """A run that chance finds only once in a hundred thousand steps."""
    session = Session(Host(monkeypatch), tmp_path, Counter())
    machine = ("two", False, 0, True)
    kinds, places = (Smini, ModbusUnit, ModbusUnit), ("b0", "b2", "b1", "b0")
    session.build(kinds, places, "b0", machine, machine, True, "plant")
    layout, points = session.layout, session.layout.switches["1"]
    session.a_board_drops_out("b0", True, 12)
    session.wait(2.5)
    session.a_board_restarts("b0")
    points.at = 0.9
    session.wait(1.2)
    session.cars_are_set_down_or_lifted("1T")
    session.wait(12)
    assert (points.at, layout.powered) == (0.9, False)
