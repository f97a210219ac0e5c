"""No switch moves unasked, as its relay shows. tests/physical has the same with random faults."""

import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

from ctc import FileError, Runner, load_plant, load_wiring
from hal.sim import SimulatedRack
from panels.cli.wiring_report import summary
from tests.ctc.wires.test_parts import soon

SMINI = 'model = "cmri-smini"\nport = "COM3"\nbaud = 115200'
MODBUS = 'model = "modbus"\nport = "tcp://127.0.0.1:1"\ninputs = 8\noutputs = 8'
WAGO = 'model = "wago-750"\nport = "tcp://127.0.0.1:1"\ninputs = 8\noutputs = 8'
MOTOR = '"switch.1.motor" = "b.out1"\n"signal.2R.1.red" = "b.out2"\n'
CONTACTS = '"switch.1.normal" = "b.in1"\n"switch.1.reverse" = "b.in2"\n'
ALIVE = 'alive = "b.out8"\n'
QUICK = '[switches]\n1 = { throw = "200ms" }\n'


@pytest.fixture(scope="module")
def siding():
    return load_plant("siding", {"code": "0s", "shunt": "0s", "release": "1s"})


@pytest.fixture
def written(tmp_path):
    def write(board, points, more=""):
        path = tmp_path / "wiring.toml"
        path.write_text(f"format = 1\n[boards.b]\n{board}\n{more}\n[points]\n{points}")
        return path

    return write


@pytest.fixture
def layout(written, siding):
    with ExitStack() as stack:
        yield lambda *args: stack.enter_context(SimulatedRack(load_wiring(written(*args), siding)))


def do(runner, *lines):
    for line in lines:
        reply = runner.submit(line).result()
        assert reply.ok, reply.text
    return reply


def moves(rack, terminal="out1"):
    return [level for _, level in rack.boards["b"].history(terminal)]


def polled(board, times=20):
    goal = len(board.requests) + times
    soon(lambda: len(board.requests) >= goal)


def reversed_(rack):
    rack.boards["b"].set_output("out1", True)
    rack.boards["b"].set_input("in2", True)
    return rack


def leverman(rack, path, *words):
    ports = [f"--port={name}={spec.port}" for name, spec in rack.wiring.boards.items()]
    command = [sys.executable, "-m", "panels.cli", *words, "siding", "--wiring", path, *ports]
    return subprocess.run(command, input="", capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("lost", [1, 2, 5])
def test_replies_lost_at_the_start_do_not_drop_a_motor(layout, siding, lost):
    rack, replies = reversed_(layout(SMINI, MOTOR + CONTACTS)), [b""] * lost
    rack.boards["b"].tamper = lambda reply: replies.pop() if replies else reply
    with Runner(siding, 1, rack.wiring):
        soon(lambda: rack.get("signal.2R.1.red"))
    assert moves(rack) == [True]


def test_a_node_waits_for_contacts_on_another_board_and_is_left_alone_at_exit(layout, siding):
    rack = reversed_(layout(SMINI, MOTOR + CONTACTS.replace("b.", "c."), f"[boards.c]\n{MODBUS}"))
    rack.set("switch.1.reverse", True)
    rack.unplug("c")
    with Runner(siding, 1, rack.wiring) as runner:
        polled(rack.boards["b"])
    assert (runner.unstopped, rack.get("signal.2R.1.red")) == (["b"], False)
    with Runner(siding, 1, rack.wiring):
        rack.plug("c")
        soon(lambda: rack.get("signal.2R.1.red"))
    assert moves(rack) == [True]


@pytest.mark.parametrize(
    ("answer", "moved"), [(["confirm"], [True, False]), (["lever 1 R", "code 1"], [True])]
)
def test_where_nothing_can_tell_a_person_is_asked_once(layout, siding, answer, moved):
    rack = reversed_(layout(SMINI, MOTOR + ALIVE))
    with Runner(siding, 1, rack.wiring) as runner:
        polled(rack.boards["b"])
        assert (moves(rack), moves(rack, "out2"), moves(rack, "out8")) == ([True], [], [])
        [alarm] = [event.text for event in runner.drain() if event.kind == "alarm"]
        assert alarm.startswith("Switch 1 might move") and "`confirm`" in do(runner, "why 1").text
        do(runner, *answer)
        soon(lambda: rack.get("signal.2R.1.red") and rack.get("alive"))
    assert moves(rack) == moved


def test_the_wiring_file_may_confirm_in_advance(layout, siding):
    rack = layout(SMINI, MOTOR + ALIVE, '[parts]\nunknown_switches = "normal"')
    with Runner(siding, 1, rack.wiring):
        soon(lambda: rack.get("signal.2R.1.red") and rack.get("alive"))


def test_a_throw_that_waits_for_another_switch_is_not_made_under_a_train(layout, siding):
    rack = layout(SMINI, '"switch.1.motor" = "b.out1"\n"switch.3.motor" = "b.out3"')
    with Runner(siding, 1, rack.wiring) as runner:
        do(runner, "lever 1 R", "code 1", "occupy 1T", "code 3", "wait 1s")
        assert moves(rack) == []
        do(runner, "vacate 1T")
        soon(lambda: rack.get("switch.1.motor"))


@pytest.mark.parametrize("board", [SMINI, MODBUS])
def test_the_state_file_puts_a_relay_right_before_power_comes_back(layout, siding, tmp_path, board):
    rack = layout(board, MOTOR + ALIVE, QUICK)
    with Runner(siding, 1, rack.wiring, state=tmp_path / "state") as runner:
        do(runner, "lever 1 R", "code 1", "expect switch 1 reverse within 9s", "occupy 1T")
    rack.boards["b"].reboot()
    with Runner(siding, 1, rack.wiring, state=tmp_path / "state") as runner:
        do(runner, "expect lever 1 R", "expect switch 1 reverse within 9s")
        relay, power = (rack.boards["b"].history(terminal)[-1] for terminal in ("out1", "out8"))
    assert relay[1] and power[1] and relay[0] <= power[0]


def test_a_restart_that_drops_an_unknown_motor_does_not_get_its_power_back(layout, siding):
    rack = reversed_(layout(MODBUS, MOTOR + CONTACTS + ALIVE, QUICK))
    board = rack.boards["b"]
    with Runner(siding, 1, rack.wiring) as runner:
        soon(lambda: rack.get("alive"))
        board.stick("out1", True)
        do(runner, "lever 1 N", "code 1", 'expect log "is stuck" within 9s', "occupy 1T")
        board.silent = True  # so that both relays drop between two polls
        board.set_output("out8", False)
        board.set_output("out1", False)
        board.silent = False
        soon(lambda: rack.get("alive") or "might move" in str(runner.drain()))
        assert moves(rack, "out8") == [True, False]


def test_a_bounce_does_not_prove_a_switch_that_is_called_back_in_mid_throw(leverman, written):
    lamp = '"signal.2R.1.yellow" = "b.out3"\n'
    panel = leverman("siding", written(MODBUS, MOTOR + CONTACTS + lamp), code="0s")
    for line in ("lever 1 R", "code 1", "wait 1s", "route 2R 4Ra"):
        panel.do(line)
    panel.set("switch.1.normal", False)
    panel.set("switch.1.normal", True)
    panel.do("expect signal 2R stop")
    panel.expect("signal.2R.1.yellow", within="20s")


def test_a_wago_holds_its_motor_after_a_clean_exit(layout, siding):
    rack = reversed_(layout(WAGO, MOTOR + CONTACTS + ALIVE))
    with Runner(siding, 1, rack.wiring):
        soon(lambda: rack.get("alive"))
    time.sleep(1.2)  # the watchdog is the board's, and keeps real time
    assert (moves(rack), rack.get("alive"), rack.get("signal.2R.1.red")) == ([True], False, True)


@pytest.mark.parametrize("heard", [False, True])
def test_a_returning_node_is_sent_no_old_throw_and_keeps_a_good_one(leverman, written, heard):
    panel = leverman("siding", written(SMINI, MOTOR + CONTACTS), code="0s")
    node = panel.simulated.boards["b"]
    node.silent, node.tamper = not heard, lambda _: b""
    for line in ("lever 1 R", "code 1", "occupy 1T"):
        panel.do(line)
    panel.unplug("b")
    node.set_input("in1", not heard)
    node.set_input("in2", heard)
    node.silent, node.tamper = False, None
    panel.plug("b")
    panel.wait("1m")
    polled(node)
    assert moves(panel.simulated) == [True] * heard


def test_watch_writes_nothing_to_a_node_that_loses_replies(layout, tmp_path):
    rack, replies = reversed_(layout(SMINI, MOTOR + CONTACTS)), [b""] * 4
    rack.boards["b"].tamper = lambda reply: replies.pop() if replies else reply
    watched = leverman(rack, tmp_path / "wiring.toml", "boards", "watch", "--seconds=1.5")
    assert "switch.1.reverse on" in watched.stdout and moves(rack) == [True]


@pytest.mark.parametrize(("points", "status"), [(MOTOR + CONTACTS, 0), (MOTOR, 2)])
def test_walk_leaves_a_nodes_motor_or_else_refuses(layout, tmp_path, points, status):
    rack = reversed_(layout(SMINI, points))
    walked = leverman(rack, tmp_path / "wiring.toml", "boards", "walk", "--seconds=0.1")
    assert (walked.returncode, moves(rack)) == (status, [True])
    assert ("Switch 1 might move" in walked.stderr) == bool(status)


def test_walk_puts_a_relay_right_before_it_gives_power(layout, tmp_path):
    rack = layout(MODBUS, MOTOR + CONTACTS + ALIVE)
    rack.set("switch.1.reverse", True)
    leverman(rack, tmp_path / "wiring.toml", "boards", "walk", "--seconds=0.5")
    [(set_at, _)], (powered_at, _) = rack.boards["b"].history(1), rack.boards["b"].history(8)[0]
    assert set_at < powered_at


def test_a_relay_that_was_set_without_power_is_not_given_it_under_a_train(layout, siding):
    rack = layout(MODBUS, MOTOR + ALIVE + '"circuit.1T.clear" = "b.in3"', QUICK)
    rack.boards["b"].set_output("out1", True)
    with Runner(siding, 1, rack.wiring):
        polled(rack.boards["b"])
        assert moves(rack, "out8") == []
        rack.boards["b"].set_input("in3", True)
        soon(lambda: rack.get("alive"))


@pytest.mark.parametrize("speed", [0, 1, 500])
def test_a_real_throw_takes_real_time_at_any_speed(layout, siding, speed):
    rack = layout(MODBUS, MOTOR + '"signal.2R.2.yellow" = "b.out3"', QUICK)
    with Runner(siding, speed, rack.wiring) as runner:
        do(runner, "route 2R 4Rb", "expect signal 2R clear within 1h")
        soon(lambda: rack.get("signal.2R.2.yellow"))
        assert not [event for event in runner.drain() if event.kind == "alarm"]
    thrown, cleared = (rack.boards["b"].history(terminal)[0][0] for terminal in (1, 3))
    assert cleared - thrown >= 0.2


def test_a_timed_throw_counts_from_when_its_board_takes_the_pulse(layout, siding):
    coils = '"switch.1.coil-normal" = "b.out2"\n"switch.1.coil-reverse" = "b.out1"\n'
    rack = layout(MODBUS + "\ntimeout = 0.5", coils + '"signal.2R.2.yellow" = "b.out3"', QUICK)
    board = rack.boards["b"]
    with Runner(siding, 1, rack.wiring) as runner:
        polled(board)
        board.tamper = lambda _: setattr(board, "tamper", None) or b""
        soon(lambda: board.tamper is None)  # so the bus is now waiting for the lost reply
        do(runner, "route 2R 4Rb")
        soon(lambda: rack.get("signal.2R.2.yellow"))
    thrown, cleared = (board.history(terminal)[0][0] for terminal in (1, 3))
    assert cleared - thrown >= 0.2


def test_a_coil_is_pulsed_again_by_a_code_only_while_out_of_correspondence(leverman, written):
    coils = '"switch.1.coil-normal" = "b.out2"\n"switch.1.coil-reverse" = "b.out1"\n'
    panel = leverman("siding", written(MODBUS, coils + CONTACTS), code="0s")
    for pulses in (1, 2):
        panel.do("route 2R 4Rb" if pulses == 1 else "code 1")
        panel.wait("1m")
        soon(lambda pulses=pulses: moves(panel.simulated) == [True, False] * pulses)
    panel.set("switch.1.normal", False)
    panel.set("switch.1.reverse")
    panel.do("code 1")
    panel.wait("1m")
    polled(panel.simulated.boards["b"])
    assert moves(panel.simulated) == [True, False] * 2


@pytest.mark.parametrize("inverse", ["", '"switch.1.normal" = "!b.in2"'])
def test_the_side_without_a_contact_is_timed(leverman, written, siding, inverse):
    path = written(MODBUS, f'{MOTOR}"switch.1.reverse" = "b.in2"\n{inverse}')
    assert any("no contact for normal" in s for s in summary(load_wiring(path, siding), siding))
    panel = leverman("siding", path, code="0s")
    for line in (
        "expect switch 1 normal",
        "lever 1 R",
        "code 1",
        "wait 1m",
        "expect switch 1 none",
    ):
        panel.do(line)
    panel.set("switch.1.reverse")
    for line in ("route 2R 4Ra", "wait 1m", "expect signal 2R stop"):
        panel.do(line)
    panel.set("switch.1.reverse", False)
    for line in ("wait 5.9s", "expect signal 2R stop", "expect signal 2R clear within 1s"):
        panel.do(line)


CROSSOVER = """
    [tracks]
    NW = { ends = ["nw", "a"] }
    NE = { ends = ["b", "ne"] }
    SW = { ends = ["sw", "d"] }
    SE = { ends = ["e", "se"] }
    [switches]
    1A = { points = "a", normal = "b", reverse = "x", lever = "1" }
    1B = { points = "e", normal = "d", reverse = "x", lever = "1" }
    [signals]
    2R = { at = "a", into = "1AT", lever = "2R" }
"""


def test_a_crossover_may_share_its_coils_but_two_levers_may_not(
    leverman, written, plant_file, siding
):
    def coils(*switches):
        ends = {"reverse": "out1", "normal": "out2"}
        return "\n".join(f'"switch.{s}.coil-{p}" = "b.{ends[p]}"' for s in switches for p in ends)

    with pytest.raises(FileError, match="already has"):
        load_wiring(written(MODBUS, coils("1", "3")), siding)
    panel = leverman(plant_file(CROSSOVER), written(MODBUS, coils("1A", "1B")), code="0s")
    panel.do("route 2R se")
    panel.do("expect signal 2R clear within 6s")
    soon(lambda: moves(panel.simulated) == [True, False])
    polled(panel.simulated.boards["b"])
    assert moves(panel.simulated) == [True, False]


def test_a_wired_button_works_after_its_command_has_been_typed(leverman, written):
    panel = leverman("redding", written(MODBUS, '"lock.5.push" = "b.in1"'))
    panel.do("push 5")
    panel.set("lock.5.push")
    panel.do("expect point lock.5.push on")


def test_one_port_under_two_names_is_one_port(written, siding, tmp_path):
    (tmp_path / "by-id").symlink_to(tmp_path / "ttyUSB0")
    for model, one, other, clash in [
        ("cmri-smini", tmp_path / "ttyUSB0", tmp_path / "by-id", "already unit 0"),
        ("cmri-smini", "com3", "\\\\.\\COM3", "already unit 0"),
        ("mqtt", "mqtt://127.0.0.1:1", "mqtt://LocalHost:1", "both sent on"),
    ]:
        board = f'model = "{model}"\nport = ' + "'{}'"
        end = "light/1" if model == "mqtt" else "out1"
        points = f'"signal.2R.1.red" = "b.{end}"\n"signal.2R.1.green" = "c.{end}"'
        with pytest.raises(FileError, match=clash):
            load_wiring(
                written(board.format(one), points, f"[boards.c]\n{board.format(other)}"), siding
            )


def test_a_pulse_ends_the_other_coils_so_that_the_two_never_pull_together(leverman, written):
    coils = '"switch.1.coil-reverse" = "b.out1"\n"switch.1.coil-normal" = "b.out2"'
    slow = '[switches]\n1 = { pulse = "1s" }\n[parts]\nstagger = "0s"\n'
    panel = leverman("siding", written(MODBUS, CONTACTS + coils, slow), code="0s")
    for line in ("lever 1 R", "code 1"):
        panel.do(line)
    soon(lambda: moves(panel.simulated) == [True])
    for line in ("lever 1 N", "code 1"):
        panel.do(line)
    soon(lambda: moves(panel.simulated, "out2"))
    assert moves(panel.simulated) == [True, False]
