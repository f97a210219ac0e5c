"""Real parts on simulated boards: contacts, levers, switch machines, heads and faults."""

import math
import time

import pytest

from ctc import FileError, load_plant, load_wiring
from ctc.clock.scheduler import Scheduler
from ctc.files.shipped import find_plant
from ctc.wires.debounce import Debouncer
from hal.scan.monitor import Monitor
from hal.scan.timing import Timing

CONTACTS = ["switch.1.normal", "switch.1.reverse"]


def soon(condition):
    deadline = time.monotonic() + 10
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


@pytest.fixture
def wiring(tmp_path):
    """Inputs go on board `a`, and outputs on `b`."""

    def write(inputs=(), outputs=(), top=""):
        lines = ["format = 1", top]
        for n, board in enumerate("ab", 1):
            lines += [f"[boards.{board}]", 'model = "modbus"', f'port = "tcp://127.0.0.1:{n}"']
            lines += ["inputs = 16", "outputs = 16"]
        lines += ["[points]", *(f'"{p}" = "a.in{n}"' for n, p in enumerate(inputs, 1))]
        lines += [f'"{point}" = "b.out{n}"' for n, point in enumerate(outputs, 1)]
        (tmp_path / "wiring.toml").write_text("\n".join(lines))
        return tmp_path / "wiring.toml"

    return write


@pytest.fixture
def rig(leverman, wiring):
    return lambda *args, plant="siding", **top: leverman(plant, wiring(*args, **top), code="0s")


@pytest.fixture
def no_grace(monkeypatch):
    """A board fails at its first miss, and not a second later."""
    failed = Monitor.failed

    def at_once(monitor, name, reason):
        failed(monitor, name, reason)
        with monitor._lock:
            monitor._expire(monitor._boards[name], math.inf)

    monkeypatch.setattr(Monitor, "failed", at_once)
    monkeypatch.setattr("hal.scan.scanner.Timing", lambda: Timing(rest=0.01))


@pytest.mark.parametrize(
    ("point", "first", "at_once", "changes"),
    [
        ("circuit.1T.clear", True, [False], [False]),
        ("circuit.1T.clear", False, [], [True]),
        ("switch.1.reverse", True, [None], [None, False]),
        ("lever.1.reverse", False, [], [True]),
        ("code.1", False, [True], [True]),
        ("code.1", True, [], [False]),
    ],
)
def test_a_contact_that_chatters_changes_once(point, first, at_once, changes):
    wall, heard = Scheduler(), []
    points = load_plant("siding").points
    contact = Debouncer(points, {point: first}, wall, 0.03, lambda news: heard.append(news[point]))
    for level in (not first, first, not first, first, not first):
        contact.sense({point: level})
        wall.run_until(wall.now + 0.02)
        assert heard == at_once
    wall.run_until(1)
    assert heard == changes


def test_the_lever_moved_last_counts_and_a_returning_board_has_not_moved(rig, no_grace):
    panel = rig(["lever.1.reverse", "code.1"])
    panel.set("lever.1.reverse")
    panel.do("lever 1 N")
    assert panel.do("state").data["disagreeing"] == {"1": "R"}
    panel.unplug("a")
    panel.simulated.set("code.1", True)
    panel.do("lever 2 R")
    panel.plug("a")
    panel.do("expect lever 1 N")
    panel.do("expect signal 2R stop")
    panel.set("lever.1.reverse", False)
    assert panel.do("state").data["disagreeing"] == {}


def test_a_code_waits_for_a_lever_that_is_thrown_with_it(rig):
    panel = rig(["lever.1.reverse", "code.1"], top='[parts]\ndebounce = "200ms"')
    panel.simulated.set("lever.1.reverse", True)
    panel.press("code.1")
    panel.set("lever.1.reverse")
    panel.do("expect switch 1 reverse within 7s")


def test_a_tower_lever_found_reversed_throws_nothing(rig, no_grace):
    lever = next(iter(load_plant("portland").graph.switch_levers))
    tower = rig([f"lever.{lever}.reverse"], plant="portland")
    tower.unplug("a")
    tower.simulated.set(f"lever.{lever}.reverse", True)
    tower.plug("a")
    tower.do(f"expect lever {lever} N")
    assert tower.do("state").data["disagreeing"] == {lever: "R"}


def test_machines_start_one_after_another_and_not_under_a_train(rig):
    layout = rig([], ["switch.1.motor", "switch.3.motor"], top='[parts]\nstagger = "2s"')
    for line in ("lever 1 R", "lever 3 R", "code 1", "code 3", "wait 1s", "occupy 3T"):
        layout.do(line)
    layout.expect("switch.1.motor")
    layout.do("expect switch 1 reverse within 6s")
    layout.wait("1m")
    layout.expect("switch.3.motor", False)
    layout.do("vacate 3T")
    layout.expect("switch.3.motor", within="6s")


def test_a_two_wire_machine_has_one_wire_on(rig):
    layout = rig(CONTACTS, ["switch.1.to-normal", "switch.1.to-reverse"])
    layout.expect("switch.1.to-normal")
    layout.do("route 2R 4Rb")
    layout.expect("switch.1.to-reverse", within="1s")
    layout.expect("switch.1.to-normal", False)
    layout.do("expect signal 2R stop")
    layout.set("switch.1.normal", False)
    layout.set("switch.1.reverse")
    layout.do("expect signal 2R clear within 1s")


def test_a_coil_is_pulsed_for_a_throw_and_never_at_the_start(rig):
    coils = ["switch.1.coil-normal", "switch.1.coil-reverse"]
    layout = rig([], coils, top='[switches]\n1 = { pulse = "200ms", throw = "1s" }')
    layout.wait("1m")
    layout.do("expect switch 1 none")
    assert not any(map(layout.get, coils))
    layout.do("lever 1 R")
    layout.do("code 1")
    soon(lambda: layout.get(coils[1]))
    soon(lambda: not layout.get(coils[1]))
    layout.do("expect switch 1 reverse within 1s")
    assert not layout.get(coils[0])


def test_a_signal_that_cannot_be_written_restricts_the_one_in_rear(rig, no_grace):
    layout = rig([], ["signal.4Ra.1.yellow"])
    layout.do("route 2R east")
    layout.do("expect signal 2R 282 within 5s")
    layout.unplug("b")
    layout.do("expect signal 4Ra stop")
    layout.do("expect signal 2R 285")
    layout.plug("b")
    layout.do("expect signal 2R 282")


def test_a_board_that_comes_back_does_not_throw_a_switch_under_a_train(rig):
    layout = rig(CONTACTS, ["switch.1.motor"])
    layout.simulated.unplug("b")
    for line in ("lever 1 R", "code 1", "wait 1s", "occupy 1T"):
        layout.do(line)
    layout.unplug("b")
    layout.do("expect switch 1 none")
    layout.plug("b")
    layout.wait("1m")
    assert not layout.get("switch.1.motor")
    layout.do("vacate 1T")
    layout.expect("switch.1.motor", within="6s")


def test_two_leads_make_yellow_and_the_lamp_test_leaves_them_alone(rig):
    green, red = "signal.4Ra.1.green-lead", "signal.4Ra.1.red-lead"
    panel = rig(["lamp-test"], [green, red, "lamp.circuit.SDG", "alive"])
    panel.expect("alive")
    panel.set("lamp-test")
    panel.expect("lamp.circuit.SDG")
    assert (panel.get(green), panel.get(red)) == (False, True)
    panel.set("lamp-test", False)
    panel.expect("lamp.circuit.SDG", False)
    panel.do("route 4Ra east")
    panel.expect(green, within="2s")
    panel.expect(red)


def test_a_flashing_aspect_flashes(rig, tmp_path, monkeypatch):
    monkeypatch.setattr("ctc.wires.lights.FLASH", 0.1)
    plant = tmp_path / "plant.toml"
    siding = find_plant("siding", plant, None).read_text()
    plant.write_text(siding.replace('lever = "2R",', 'lever = "2R", call_on = true,'))
    lenses = ["signal.2R.1.yellow", "signal.2R.2.yellow"]
    layout = rig([], lenses, plant=plant)
    for line in ("occupy MAIN", "call-on 2", "route 2R 4Ra", "expect signal 2R 291 within 1m"):
        layout.do(line)
    for lit in (True, False, True):
        soon(lambda lit=lit: any(map(layout.get, lenses)) == lit)


@pytest.mark.parametrize(
    ("inputs", "outputs", "top", "message"),
    [
        ([], ["switch.1.coil-normal"], "", "coil-reverse is not wired; wire both"),
        ([], ["switch.1.motor", "switch.1.to-normal"], "", "a switch has one machine"),
        ([], [], '[switches]\n1 = { detection = "timed" }', "switch 1 has no machine wired"),
        ([], [], '[switches]\n11 = { detection = "timed" }', 'no switch "11"'),
        (CONTACTS, ["switch.1.motor"], '[switches.1]\ndetection = "timed"', "1 has contacts"),
        ([], ["switch.1.motor"], 'field = "wired"', 'or detection = "timed"'),
        ([], [], "[parts]\npulse = 100", "from 10ms to 1s"),
    ],
)
def test_parts_that_could_not_work_are_refused(wiring, inputs, outputs, top, message):
    with pytest.raises(FileError, match=rf"wiring.toml:\d+: .*{message}"):
        load_wiring(wiring(inputs, outputs, top), load_plant("siding"))
