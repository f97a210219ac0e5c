"""The railroad on simulated Modbus boards. Its clock is virtual; only the bytes take real time."""

import os
import time
from contextlib import contextmanager

import pytest

from ctc import Runner, load_plant, load_wiring
from hal.sim import SimulatedBoard, SimulatedRack


def soon(condition, seconds=10):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


class Bench:
    def __init__(self, runner, board, inputs, outputs):
        self.runner, self.board, self.inputs, self.outputs = runner, board, inputs, outputs

    def do(self, *lines):
        for line in lines:
            reply = self.runner.submit(line).result()
            assert reply.ok, reply.text

    def set(self, point, value):
        self.board.set_input(self.inputs.index(point) + 1, value)
        soon(
            lambda: (
                self.runner.submit(f"expect point {point} {'on' if value else 'off'}").result().ok
            )
        )

    def code(self, button, *made, opened=()):
        for point in opened:
            self.set(point, False)
        for point in (*made, f"code.{button}"):
            self.set(point, True)
        self.set(f"code.{button}", False)

    def lit(self):
        return {point for n, point in enumerate(self.outputs, 1) if self.board.output(n)}

    def shows(self, *points):
        soon(lambda: self.lit() == set(points))


@pytest.fixture
def bench(tmp_path):
    @contextmanager
    def wire(inputs, outputs, link="tcp", made=(), left_on=()):
        territory = load_plant("siding")
        with SimulatedBoard(16, 16, link) as board:
            for point in made:
                board.set_input(inputs.index(point) + 1, True)
            for point in left_on:
                board.set_output(outputs.index(point) + 1, True)
            lines = ["format = 1", "[boards.io]", 'model = "modbus"', f'port = "{board.port}"']
            lines += ["baud = 115200", "inputs = 16", "outputs = 16", "[points]"]
            lines += [f'"{point}" = "io.in{n}"' for n, point in enumerate(inputs, 1)]
            lines += [f'"{point}" = "io.out{n}"' for n, point in enumerate(outputs, 1)]
            (tmp_path / "wiring.toml").write_text("\n".join(lines))
            wiring = load_wiring(tmp_path / "wiring.toml", territory)
            with Runner(territory, 0, wiring) as runner:
                made = Bench(runner, board, inputs, outputs)
                yield made
            made.left = made.lit()

    return wire


def test_two_trains_meet_by_levers_on_a_board(bench):
    link = "tcp" if os.name == "nt" else "pty"
    levers = ["lever.1.reverse", "lever.2.left", "lever.2.right", "code.1"]
    levers += ["lever.3.reverse", "lever.4.left", "lever.4.right", "code.3"]
    relays = ["signal.2R.1.red", "signal.2R.2.yellow", "signal.4L.1.yellow", "signal.4Rb.1.yellow"]
    relays += ["signal.2La.1.yellow", "switch.1.motor", "switch.3.motor", "lamp.lever.1.reverse"]
    relays += ["lamp.lever.2.right", "lamp.lever.4.left", "lamp.circuit.SDG", "lamp.circuit.MAIN"]
    with bench(levers, relays, link) as panel:
        panel.shows("signal.2R.1.red")
        panel.do("train add East west freight", "train add West east passenger")
        panel.code(1, "lever.1.reverse", "lever.2.right")
        panel.code(3, "lever.4.left")
        panel.do("wait 30s")
        reversed_ = "signal.2R.1.red", "switch.1.motor", "lamp.lever.1.reverse"
        cleared = "signal.2R.2.yellow", "signal.4L.1.yellow"
        panel.shows(*reversed_, *cleared, "lamp.lever.2.right", "lamp.lever.4.left")

        panel.do("wait 10m")
        met = "lamp.circuit.SDG", "lamp.circuit.MAIN"
        panel.shows(*reversed_, *met)

        panel.code(1, "lever.2.left", opened=("lever.1.reverse", "lever.2.right"))
        panel.code(3, "lever.3.reverse", "lever.4.right", opened=("lever.4.left",))
        panel.do("expect signal 4Rb clear within 20s")
        assert panel.runner.snapshot().signals["2La"].rule in ("285", "290")
        soon(lambda: {"signal.4Rb.1.yellow", "switch.3.motor"} <= panel.lit())
        panel.do("expect train East gone within 10m", "expect train West gone", "wait 1m")
        panel.shows("signal.2R.1.red", "switch.3.motor")
        assert not [event for event in panel.runner.drain() if event.kind in ("alarm", "refused")]


def test_a_silent_board_is_occupied_track_and_vacate_cannot_clear_it(bench):
    with bench(["circuit.MAIN.clear"], ["signal.2R.1.red"], made=["circuit.MAIN.clear"]) as panel:
        panel.do("route 2R 4Ra", "expect signal 2R clear within 3s")
        panel.board.silent = True
        soon(lambda: panel.runner.snapshot().signals["2R"].stop)
        panel.do("occupy MAIN", "vacate MAIN", "wait 1m", "expect circuit MAIN occupied")
        assert "input circuit.MAIN.clear is unknown" in panel.runner.submit("why 2R").result().text
        panel.board.silent = False
        soon(lambda: "MAIN" not in panel.runner.snapshot().occupied)
        panel.do("expect signal 2R clear within 5s")


def test_a_switch_is_left_as_found_and_signals_are_left_at_stop(bench):
    contacts = ["switch.1.normal", "switch.1.reverse"]
    relays = ["switch.1.motor", "signal.2R.1.red", "signal.2R.2.red", "signal.2R.2.yellow"]
    with bench(contacts, relays, made=contacts[1:], left_on=["switch.1.motor"]) as panel:
        panel.do("expect switch 1 reverse", "lever 2 R", "code 2", "wait 3s")
        panel.shows("switch.1.motor", "signal.2R.1.red", "signal.2R.2.yellow")
    assert panel.left == {"switch.1.motor", "signal.2R.1.red", "signal.2R.2.red"}


def test_a_switch_that_does_not_indicate_at_the_start_is_not_thrown(bench):
    relays = ["switch.1.motor", "signal.2R.1.red"]
    with bench(["switch.1.normal", "switch.1.reverse"], relays, left_on=relays[:1]) as panel:
        panel.shows(*relays)
        panel.do("code 1", "wait 3s")
        panel.shows("signal.2R.1.red")


def test_a_button_that_is_down_when_its_board_is_first_heard_sends_nothing(bench):
    inputs = ["lever.1.reverse", "code.1"]
    with bench(inputs, ["bell"], made=inputs) as panel:
        panel.do("wait 1m", "expect switch 1 normal")
        assert panel.runner.snapshot().levers["1"] == "R"


def test_the_bell_is_struck_and_released(bench):
    with bench([], ["bell"]) as panel:
        panel.do("occupy 1T", "wait 3.1s")
        panel.shows("bell")
        panel.do("wait 1s")
        panel.shows()


def test_a_node_that_takes_all_its_outputs_at_once_keeps_its_switch_at_the_start(tmp_path):
    (tmp_path / "w.toml").write_text(
        'format = 1\n[boards.n]\nmodel = "cmri-smini"\nport = "COM3"\nunit = 0\n[points]\n'
        '"switch.1.normal" = "n.in1"\n"switch.1.reverse" = "n.in2"\n'
        '"switch.1.motor" = "n.out1"\n"signal.2R.1.red" = "n.out2"\n'
    )
    siding = load_plant("siding")
    with SimulatedRack(load_wiring(tmp_path / "w.toml", siding)) as rack:
        rack.set("switch.1.reverse", True)
        for _ in range(2):  # the second run finds the motor on
            with Runner(siding, 0, rack.wiring):
                soon(lambda: rack.get("switch.1.motor") and rack.get("signal.2R.1.red"))
        assert [level for _, level in rack.boards["n"].history("out1")] == [True]
