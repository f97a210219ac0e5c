"""Boards that fall silent, vanish and come back."""

import socket
import sys
import time

import pytest

from hal.sim import SimulatedBoard, SimulatedBus, SimulatedUnit


def test_silence_makes_inputs_unknown_and_recovery_rewrites_outputs(pty, keep, scan, spec, until):
    # All three links at once: they run side by side, and the second of silence passes only once.
    links = {"a": "tcp", "b": "rtu+tcp", "c": pty}
    boards = {name: keep(SimulatedBoard(link=link)) for name, link in links.items()}
    rig = scan(
        {name: spec(board.port, timeout=0.2) for name, board in boards.items()},
        inputs={name: f"{name}.in1" for name in boards} | {"inverted": "!a.in2"},
        outputs={"x": "a.out1 b.out1 c.out1", "y": "a.out2 b.out2 c.out2"},
    )
    rig.scanner.write({"x": True})
    until(lambda: all(board.output(1) for board in boards.values()))
    until(lambda: dict(rig.health) == dict.fromkeys(boards))

    for board in boards.values():
        board.silent = True
    until(lambda: all(dict(rig.health).values()))
    assert rig.inputs == {"a": None, "b": None, "c": None, "inverted": None}
    assert boards["c"].port in dict(rig.health)["c"]

    rig.scanner.write({"y": True})
    for board in boards.values():
        board.set_output(1, False)  # as after a power cut
        board.silent = False
    until(lambda: dict(rig.health) == dict.fromkeys(boards))
    assert rig.inputs == {"a": False, "b": False, "c": False, "inverted": True}
    assert all(board.output(1) and board.output(2) for board in boards.values())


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
    rig = scan({"a": spec(board.port)}, inputs={"x": "a.in1"}, outputs={"y": "a.out1"})
    rig.scanner.write({"y": True})
    until(lambda: dict(rig.health)["a"])
    assert "exception 04" in dict(rig.health)["a"]
    assert rig.inputs == {"x": None}


def test_dead_boards_do_not_starve_a_live_one(link, keep, scan, spec, until):
    units = [SimulatedUnit(unit=n) for n in (1, 2, 3)]
    units[0].silent = units[1].silent = True
    live = units[2]
    port = keep(SimulatedBus(units, link)).port
    rig = scan(
        {"a": spec(port, timeout=0.02), "b": spec(port, unit=2, timeout=0.02)}
        | {"c": spec(port, unit=3)},
        inputs={name: f"{name}.in1" for name in "abc"},
        outputs={"y": "a.out1 c.out1"},
    )
    assert rig.inputs == {"a": None, "b": None, "c": False}
    live.set_input(1, True)
    rig.scanner.write({"y": True})
    until(lambda: rig.inputs["c"] and live.output(1))

    units[1].silent = False
    until(lambda: rig.inputs["b"] is False)
    assert [fault for name, fault in rig.health if name == "c"] == [None]
    assert rig.scanner.stop({"y": False}) == ["a"]
    assert not live.output(1)


def test_inputs_age_while_the_bus_waits_on_other_boards(keep, scan, spec, until):
    units = [SimulatedUnit(unit=n) for n in range(1, 7)]
    port = keep(SimulatedBus(units, "rtu+tcp")).port
    rig = scan({f"b{n}": spec(port, unit=n) for n in range(1, 7)}, inputs={"x": "b6.in1"})
    for unit in units:
        unit.silent = True
    until(lambda: dict(rig.health)["b6"])
    assert rig.inputs == {"x": None}
    # Six timeouts take five seconds, so some board was condemned before its own had run out.
    until(lambda: any(fault and "for a second" in fault for _, fault in rig.health))


@pytest.mark.skipif(sys.platform != "linux", reason="needs connects to a full backlog to hang")
def test_a_connect_that_hangs_holds_up_nothing(keep, scan, spec, monkeypatch):
    listener = keep(socket.create_server(("127.0.0.1", 0), backlog=0))
    keep(socket.create_connection(listener.getsockname()))
    monkeypatch.setattr("hal.link.CONNECT_TIMEOUT", 30.0)
    monkeypatch.setattr("hal.monitor.STALE_AFTER", 0.1)
    monkeypatch.setattr("hal.scanner.STOP_TIMEOUT", 0.1)
    began = time.monotonic()
    port = f"tcp://127.0.0.1:{listener.getsockname()[1]}"
    rig = scan({"a": spec(port)}, inputs={"x": "a.in1"}, outputs={"y": "a.out1"})
    assert rig.changes == [{"x": None}]
    rig.scanner.write({"y": True})
    assert rig.scanner.stop({"y": False}) == ["a"]
    assert time.monotonic() - began < 30, "something waited for the connect"
