"""Pulses and the alive output, when things go wrong."""

import time

import pytest

from hal.wiring import ALIVE

FLASH_ON_1 = bytes.fromhex("01 05 02 00")


def levels(board, terminal):
    return [level for _, level in board.history(terminal)]


def let_scan(board, until, frames=20):
    goal = len(board.requests) + frames
    until(lambda: len(board.requests) >= goal)


def test_alive_drops_when_the_beat_stops_and_cannot_be_written(example, rack, scan, until):
    made = rack({"a": example("modbus")}, outputs={ALIVE: "a.out1 !a.out2"})
    board = made.boards["a"]
    board.set_output(1, True)  # by a run that crashed
    rig = scan(made.wiring, first={ALIVE: True}, lease=0.1)
    assert (board.output(1), board.output(2)) == (False, True)
    until(lambda: rig.scanner.beat() or made.get(ALIVE))
    until(lambda: (board.output(1), board.output(2)) == (False, True))


@pytest.mark.parametrize("order", ["standard", "reversed"])
def test_plain_writes_go_round_a_leased_relay(order, example, rack, scan, until):
    spec = example("waveshare-relay-32", settings={"byte_order": order})
    lamps = {str(n): f"a.out{n}" for n in (1, 4, 6, 20, 32)}
    made = rack({"a": spec}, outputs=lamps | {ALIVE: "a.out5"})
    board = made.boards["a"]
    rig = scan(made.wiring)
    rig.scanner.beat()
    until(lambda: made.get(ALIVE))
    board.requests.clear()
    rig.scanner.write(dict.fromkeys(lamps, True))
    until(lambda: all(map(made.get, lamps)))
    blocks = [(frame[3], frame[3] + frame[5]) for frame in list(board.requests) if frame[1] == 0x0F]
    assert blocks
    assert not any(first <= 4 < end for first, end in blocks)
    assert [n for n in range(1, 33) if board.output(n)] == [1, 4, 5, 6, 20, 32]


def test_after_a_reboot_the_levels_come_back_before_the_power(example, rack, scan, until):
    made = rack({"a": example("waveshare-relay-d")}, outputs={"red": "a.out8", ALIVE: "a.out1"})
    board = made.boards["a"]
    rig = scan(made.wiring, first={"red": True})
    rig.scanner.beat()
    until(lambda: made.get(ALIVE))
    board.reboot()
    until(lambda: made.get(ALIVE))
    assert made.get("red")
    assert board.history(8)[-1] < board.history(1)[-1]


def test_the_board_ends_a_pulse_for_a_host_that_is_cut_off(example, rack, scan, until):
    made = rack({"a": example("waveshare-relay-d")}, outputs={"coil": "a.out1"})
    board = made.boards["a"]
    rig = scan(made.wiring, stop=0.1)

    def deafen(reply):
        board.silent = reply.startswith(FLASH_ON_1)
        return reply

    board.tamper = deafen
    rig.scanner.pulse("coil", 0.05)
    until(lambda: levels(board, 1) == [True, False])
    assert board.silent


@pytest.mark.parametrize("model", ["modbus", "waveshare-relay-d"])
def test_a_reboot_does_not_repeat_a_pulse(model, example, rack, scan, until):
    made = rack({"a": example(model)}, outputs={"coil": "a.out1", "red": "a.out2"})
    board = made.boards["a"]
    rig = scan(made.wiring, first={"red": True}, stop=0.1)
    rig.scanner.pulse("coil", 60)
    until(lambda: made.get("coil"))
    board.reboot()
    until(lambda: made.get("red"))
    let_scan(board, until)
    assert levels(board, 1) == [True, False]


def test_a_pulse_ends_though_its_point_is_forgotten_or_inverted(example, rack, scan, until):
    made = rack({"a": example("waveshare-relay-d")}, outputs={"coil": "!a.out1"})
    board = made.boards["a"]
    rig = scan(made.wiring, first={"coil": False})
    rig.scanner.pulse("coil", 0.05)
    rig.scanner.forget(["coil"])
    until(lambda: levels(board, 1) == [True, False, True])
    assert not any(frame[1] == 0x05 for frame in list(board.requests))


def test_a_pulse_is_not_saved_up_for_a_board_that_has_failed(example, rack, scan, until):
    made = rack({"a": example("modbus")}, outputs={"coil": "a.out1"})
    made.unplug("a")
    rig = scan(made.wiring, hasty=True)
    rig.scanner.pulse("coil", 0.01)
    time.sleep(0.16)
    made.plug("a")
    let_scan(made.boards["a"], until)
    assert levels(made.boards["a"], 1) == []


def test_stop_leaves_no_coil_on(example, rack, scan, until):
    made = rack({"a": example("modbus")}, outputs={"coil": "a.out1"})
    rig = scan(made.wiring, stop=1.0)
    rig.scanner.pulse("coil", 60)
    until(lambda: made.get("coil"))
    assert rig.scanner.stop({}) == []
    assert not made.get("coil")
