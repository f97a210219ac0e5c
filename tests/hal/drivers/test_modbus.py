"""The Modbus driver on real sockets and ptys, with sound boards and faulty ones."""

import subprocess
import sys
import threading
import time

import pytest

from hal import BadReplyError, LinkError, NoReplyError, RefusedError
from hal.sim import SimulatedBoard
from hal.sim.firmware.modbus_framing import with_crc


def ones(levels):
    return [n for n, on in enumerate(levels, 1) if on]


def answering(link, body):
    """A tamper that puts another function and data in an otherwise sound frame."""
    data = bytes.fromhex(body)
    if link == "tcp":
        return lambda frame: frame[:5] + bytes([len(data) + 1]) + frame[6:7] + data
    return lambda frame: with_crc(frame[:1] + data)


def test_uneven_patterns_go_both_ways_in_one_request_each(link, keep, driver):
    board = keep(SimulatedBoard(inputs=27, outputs=19, link=link, unit=9))
    host = driver(board.port, inputs=27, outputs=19, unit=9)
    for n in (1, 11, 12, 27):
        board.set_input(n, True)
    assert host.read_inputs() == tuple(n in (1, 11, 12, 27) for n in range(1, 28))
    host.write_outputs([n in (2, 9, 19) for n in range(1, 20)], [0])
    assert ones(board.output(n) for n in range(1, 20)) == [2, 9, 19]
    assert ones(host.read_outputs()) == [2, 9, 19]
    sent = [board.firmware.framing.unwrap(frame)[1:].hex() for frame in board.requests]
    assert sent == ["020000001b", "0f0000001303020104", "0100000013"]


def test_the_largest_board_fits(link, keep, driver):
    board = keep(SimulatedBoard(inputs=2000, outputs=1968, link=link))
    host = driver(board.port, inputs=2000, outputs=1968)
    board.set_input(2000, True)
    host.write_outputs([False] * 1967 + [True], [0])
    assert (ones(host.read_inputs()), ones(host.read_outputs())) == ([2000], [1968])


def test_padding_bits_are_dropped(link, keep, driver):
    board = keep(SimulatedBoard(link=link))
    board.tamper = answering(link, "02 01 FA")
    assert driver(board.port, inputs=3).read_inputs() == (False, True, False)


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("02 01 FF", "4 bytes was answered with 1"),
        ("02 05 FF FF FF FF FF", "4 bytes was answered with 5"),
        ("01 04 FF FF FF FF", "answered with function 01"),
        ("81 02", "answered with function 81"),
    ],
)
def test_a_reply_to_some_other_read_is_refused(link, keep, driver, body, complaint):
    board = keep(SimulatedBoard(inputs=32, link=link))
    host = driver(board.port, inputs=32)
    board.tamper = answering(link, body)
    with pytest.raises(BadReplyError, match=complaint):
        host.read_inputs()
    board.tamper = None
    assert host.read_inputs() == (False,) * 32


@pytest.mark.parametrize("body", ["0F 0001 0008", "0F 0000 0007"])
def test_an_acknowledgement_of_some_other_write_is_refused(link, keep, driver, body):
    board = keep(SimulatedBoard(link=link))
    board.tamper = answering(link, body)
    with pytest.raises(BadReplyError, match="was acknowledged as"):
        driver(board.port).write_outputs([True] * 8, [0])


@pytest.mark.parametrize(
    ("kind", "damage"),
    [
        ("tcp", lambda frame: frame[:-1]),
        ("tcp", lambda frame: b"\x77\x77" + frame[2:]),
        ("rtu+tcp", lambda frame: frame[:-1]),
        ("rtu+tcp", lambda frame: frame[:3] + b"\xff" + frame[4:]),
        ("rtu+tcp", lambda frame: with_crc(b"\x02" + frame[1:-2])),
    ],
    ids=["tcp cut off", "other transaction", "rtu cut off", "bad crc", "other unit"],
)
def test_a_damaged_reply_is_no_reply(keep, driver, kind, damage):
    board = keep(SimulatedBoard(link=kind))
    board.tamper = damage
    with pytest.raises((BadReplyError, NoReplyError)):
        driver(board.port, timeout=0.05).read_inputs()


def test_an_exception_reply_says_what_to_check(link, keep, driver):
    board = keep(SimulatedBoard(inputs=8, link=link))
    with pytest.raises(RefusedError, match=r"exception 02: .* check model, inputs and outputs"):
        driver(board.port, inputs=16).read_inputs()


def test_a_request_is_sent_once(link, keep, driver, until):
    board = keep(SimulatedBoard(link=link))
    board.silent = True
    with pytest.raises(NoReplyError, match="no reply from unit 1"):
        driver(board.port, timeout=0.05).read_inputs()
    until(lambda: board.requests)
    assert len(board.requests) == 1


def test_a_reply_left_over_from_the_last_request_is_thrown_away(link, keep, driver):
    board = keep(SimulatedBoard(link=link))
    host = driver(board.port)
    board.tamper = lambda frame: frame * 2
    assert ones(host.read_inputs()) == []
    board.set_input(5, True)
    assert ones(host.read_inputs()) == [5]


@pytest.mark.parametrize("outputs", [0, 8])
def test_a_reply_that_comes_during_the_next_request_is_not_read_as_inputs(
    link, keep, driver, until, outputs
):
    board = keep(SimulatedBoard(link=link))
    host = driver(board.port, outputs=outputs, timeout=0.05)
    held = []
    board.tamper = lambda frame: held.append(frame) or b""
    board.set_input(1, True)
    with pytest.raises(NoReplyError):
        host.read_inputs()
    until(lambda: held)
    board.set_input(1, False)
    board.tamper = lambda frame: held.pop() if held else frame

    def recovered():
        try:
            host.initialise()
            assert ones(host.read_inputs()) == []
        except (BadReplyError, NoReplyError):
            return False
        return True

    until(recovered)
    assert not held


def test_the_line_is_silent_between_frames(pty, keep, driver):
    board = keep(SimulatedBoard(link=pty))
    times = []
    board.tamper = lambda frame: times.append(time.monotonic()) or frame
    host = driver(board.port, baud=1200)
    host.read_inputs()
    host.read_inputs()
    assert times[1] - times[0] >= 3.5 * 10 / 1200


def test_an_echoing_adapter_works_and_is_not_taken_for_a_board(pty, keep, driver):
    board = keep(SimulatedBoard(link=pty))
    board.echo = True
    host = driver(board.port, echo=True, timeout=0.3)
    host.write_outputs([True] + [False] * 7, [0])
    assert ones(host.read_outputs()) == [1]
    board.silent = True
    with pytest.raises(NoReplyError):
        host.write_outputs([False] * 8, [0])


@pytest.mark.parametrize("echoes", [True, False])
def test_the_wrong_echo_setting_is_named(keep, driver, echoes):
    board = keep(SimulatedBoard(link="rtu+tcp"))
    board.echo = echoes
    with pytest.raises(BadReplyError, match=f"echo = {str(echoes).lower()}"):
        driver(board.port, echo=not echoes, timeout=0.3).read_inputs()


def test_unplugging_is_a_link_error(link, driver):
    with SimulatedBoard(link=link) as board:
        host = driver(board.port)
        host.read_inputs()
    with pytest.raises(LinkError, match="lost"):
        host.read_inputs()


def test_unplugging_while_a_reply_is_awaited_is_a_link_error(link, keep, driver, until):
    board = keep(SimulatedBoard(link=link))
    board.silent = True
    unplug = threading.Thread(target=lambda: until(lambda: board.requests) or board.close())
    unplug.start()
    with pytest.raises(LinkError, match="lost"):
        driver(board.port).read_inputs()
    unplug.join()


def test_a_serial_port_that_is_missing_or_taken_says_so(pty, keep, driver, tmp_path):
    with pytest.raises(LinkError, match="is it plugged in"):
        driver(str(tmp_path / "ttyUSB0")).read_inputs()
    board = keep(SimulatedBoard(link=pty))
    driver(board.port).read_inputs()
    with pytest.raises(LinkError, match="another program is using it"):
        driver(board.port).read_inputs()


def test_pymodbus_prints_nothing(keep):
    board = keep(SimulatedBoard())
    board.silent = True
    program = f"""
import hal.scan.scanner, hal.wiring, logging
logging.basicConfig()
spec = hal.BoardSpec(model="modbus", port="{board.port}", inputs=8, timeout=0.01)
scanner = hal.scan.scanner.Scanner(hal.wiring.Wiring({{"a": spec}}, {{}}, {{}}), print, print)
scanner.start(); scanner.wait_first_scan(10); scanner.stop({{}})
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.startswith("a no reply")
    assert done.stderr == ""
