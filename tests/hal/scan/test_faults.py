"""Boards that fall silent, vanish and come back."""

import socket
import sys
import time

import pytest

from hal.sim import SimulatedBoard


def test_one_lost_reply_is_not_a_fault(keep, scan, spec, until):
    board = keep(SimulatedBoard(link="rtu+tcp"))
    rig = scan({"a": spec(board.port)}, inputs={"x": "a.in1"})

    def spoil_one(frame):
        board.tamper = None
        board.set_input(1, True)
        return bytes.fromhex("01 85 03 02 91")

    board.tamper = spoil_one
    until(lambda: rig.inputs["x"])
    assert rig.changes == [{"x": False}, {"x": True}]
    assert rig.health == [("a", None)]


def test_a_serial_adapter_is_found_again_under_its_name(pty, keep, scan, spec, until, tmp_path):
    name = tmp_path / "relays"
    rig = scan({"a": spec(str(name))}, inputs={"x": "!a.in1"}, outputs={"y": "a.out1"})
    assert rig.changes == [{"x": None}]
    assert "is it plugged in" in dict(rig.health)["a"]
    rig.scanner.write({"y": True})

    first, second = keep(SimulatedBoard(link=pty)), keep(SimulatedBoard(link=pty))
    name.symlink_to(first.port)
    until(lambda: rig.inputs["x"])
    assert first.output(1)

    name.unlink()
    name.symlink_to(second.port)
    first.close()
    until(lambda: second.output(1))


def test_a_gateway_that_restarts_is_reconnected(keep, scan, spec, until):
    with SimulatedBoard() as board:
        rig = scan({"a": spec(board.port)}, inputs={"x": "a.in1"}, outputs={"y": "a.out1"})
        rig.scanner.write({"y": True})
        until(lambda: board.output(1))
    reborn = keep(SimulatedBoard(tcp_port=int(board.port.split(":")[2])))
    reborn.set_input(1, True)
    until(lambda: rig.inputs["x"])
    assert reborn.output(1)


def test_a_reboot_between_two_polls_is_noticed(keep, scan, spec, until):
    board = keep(SimulatedBoard())
    rig = scan({"a": spec(board.port)}, outputs={"x": "a.out1"})
    rig.scanner.write({"x": True})
    until(lambda: board.output(1))
    board.set_output(8, True)
    board.set_output(1, False)
    until(lambda: board.output(1))
    assert board.output(8)


def test_a_board_that_reads_but_will_not_write_has_failed(keep, scan, spec, until):
    board = keep(SimulatedBoard())
    board.tamper = lambda f: f[:5] + b"\x03\x01\x8f\x04" if f[7] == 0x0F else f
    rig = scan(
        {"a": spec(board.port)}, inputs={"x": "a.in1"}, outputs={"y": "a.out1"}, first={"y": True}
    )
    assert "exception 04" in rig.fault("a")
    assert rig.inputs == {"x": None}


@pytest.mark.parametrize("kind", ["serial", "tcp", "rtu+tcp"])
def test_dead_boards_do_not_starve_a_live_one(kind, example, rack, scan, until):
    timeouts = {"a": 0.05, "b": 0.05, "c": 0.8}
    made = rack(
        {n: example("modbus", kind, unit=ord(n), timeout=t) for n, t in timeouts.items()},
        inputs={name: f"{name}.in1" for name in "abc"},
        outputs={"y": "a.out1 c.out1"},
    )
    made.boards["a"].silent = made.boards["b"].silent = True
    live = made.boards["c"]
    rig = scan(made.wiring)
    assert rig.inputs == {"a": None, "b": None, "c": False}
    live.set_input(1, True)
    rig.scanner.write({"y": True})
    until(lambda: rig.inputs["c"] and live.output(1))

    made.boards["b"].silent = False
    until(lambda: rig.inputs["b"] is False)
    assert [fault for name, fault in rig.health if name == "c"] == [None]
    assert rig.scanner.stop({"y": False}) == ["a"]
    assert not live.output(1)


def test_six_boards_dying_together_leave_their_neighbour_known(example, rack, scan, until):
    # Six whole timeouts would be more than twice the staleness time.
    made = rack({f"b{n}": example("modbus", unit=n) for n in range(1, 8)}, {"x": "b7.in1"})
    rig = scan(made.wiring, stale=1.2, rest=5.0, stop=0.1)
    dead = [f"b{n}" for n in range(1, 7)]
    for name in dead:
        made.boards[name].silent = True
    until(lambda: all(map(rig.fault, dead)))
    made.set("x", True)
    until(lambda: rig.inputs["x"])
    assert rig.changes == [{"x": False}, {"x": True}]
    assert [fault for name, fault in rig.health if name == "b7"] == [None]


def test_inputs_age_while_the_bus_is_still_waiting(keep, scan, spec, until):
    board = keep(SimulatedBoard())
    rig = scan({"a": spec(board.port)}, inputs={"x": "a.in1"}, hasty=True)
    board.silent = True
    until(lambda: "for 0.15 s" in str(rig.health))
    until(lambda: rig.inputs == {"x": None})
    assert rig.scanner.status()["a"].inputs is None


def test_a_stuck_relay_is_a_fault_until_it_is_seen_to_obey(keep, scan, spec, until):
    board = keep(SimulatedBoard())
    rig = scan({"a": spec(board.port)}, {"x": "a.in1"}, {"green": "a.out3"})
    board.stick(3, False)
    rig.scanner.write({"green": True})
    until(lambda: rig.fault("a"))
    rig.scanner.write({"green": False})
    seen = len(board.requests)
    until(lambda: len(board.requests) > seen + 30)
    board.set_input(1, True)
    until(lambda: rig.inputs["x"])
    assert rig.health == [("a", None), ("a", "out3 is stuck off")]
    board.free(3)
    rig.scanner.write({"green": True})
    until(lambda: not rig.fault("a"))


def test_a_board_that_has_been_away_is_given_a_clean_record(example, rack, scan, until):
    made = rack({"a": example("modbus")}, outputs={"green": "a.out3"})
    made.boards["a"].stick(3, False)
    rig = scan(made.wiring, first={"green": True}, hasty=True)
    until(lambda: "stuck" in str(rig.fault("a")))
    rig.scanner.write({"green": False})
    made.unplug("a")
    until(lambda: "cannot open" in str(rig.fault("a")) or "lost" in str(rig.fault("a")))
    made.plug("a")
    until(lambda: not rig.fault("a"))


def test_nothing_is_sent_to_a_board_that_is_settling(pty, keep, scan, spec):
    board = keep(SimulatedBoard(link=pty))
    board.reboot(0.3)
    rig = scan({"a": spec(board.port, settle=0.3)})
    assert (rig.health, rig.scanner.status()["a"].misses) == ([("a", None)], 0)


@pytest.mark.skipif(sys.platform != "linux", reason="needs connects to a full backlog to hang")
def test_a_connect_that_hangs_holds_up_nothing(keep, scan, spec, monkeypatch):
    listener = keep(socket.create_server(("127.0.0.1", 0), backlog=0))
    keep(socket.create_connection(listener.getsockname()))
    monkeypatch.setattr("hal.links.tcp.CONNECT_TIMEOUT", 30.0)
    began = time.monotonic()
    port = f"tcp://127.0.0.1:{listener.getsockname()[1]}"
    rig = scan({"a": spec(port, timeout=0.01)}, {"x": "a.in1"}, {"y": "a.out1"}, hasty=True)
    assert rig.changes == [{"x": None}]
    rig.scanner.write({"y": True})
    assert rig.scanner.stop({"y": False}) == ["a"]
    assert time.monotonic() - began < 30, "something waited for the connect"
