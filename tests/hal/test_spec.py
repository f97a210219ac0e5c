"""Board tables and the rules for sharing a port."""

import subprocess
import sys

import pytest
from pydantic import ValidationError

from hal import BoardSpec, Wiring

TABLE = {"model": "modbus", "port": "/dev/ttyUSB0", "inputs": 2, "outputs": 3}


def clashes(**boards):
    specs = {name: BoardSpec(**TABLE | table) for name, table in boards.items()}
    return Wiring(specs, {}, {}).clashes()


def test_terminals_are_labelled_from_one():
    board = BoardSpec.model_validate(TABLE)
    assert board.input_terminals == ("in1", "in2")
    assert board.output_terminals == ("out1", "out2", "out3")
    assert (board.unit, board.baud, board.parity) == (1, 9600, "none")


def test_a_relay_board_need_not_count_its_inputs_but_one_count_is_needed():
    assert BoardSpec(model="modbus", port="COM3", outputs=8).input_terminals == ()
    with pytest.raises(ValidationError, match="give inputs and outputs"):
        BoardSpec(model="modbus", port="COM3")


@pytest.mark.parametrize(
    ("port", "kind", "bus"),
    [
        ("tcp://Relays.local:502", "tcp", "relays.local:502"),
        ("tcp://[::1]:502/", "tcp", "::1:502"),
        ("rtu+tcp://127.0.0.1:4196", "rtu+tcp", "127.0.0.1:4196"),
        ("com3", "serial", "COM3"),
        ("/dev/serial/by-path/usb-0:1.2:1.0", "serial", "/dev/serial/by-path/usb-0:1.2:1.0"),
    ],
)
def test_ports(port, kind, bus):
    address = BoardSpec(**TABLE | {"port": port}).address
    assert (address.kind, address.bus) == (kind, bus)


@pytest.mark.parametrize(
    ("change", "cure"),
    [
        ({"model": "modbsu"}, 'did you mean "modbus"'),
        ({"model": "zzz"}, "the models are: modbus"),
        ({"port": "tcp://relays"}, "needs a host and a port number"),
        ({"port": "tcp://relays:70000"}, "needs a host and a port number"),
        ({"port": "rtu+tcp://:4196"}, "needs a host and a port number"),
        ({"port": "relays:502"}, "write tcp://relays:502"),
        ({"port": "udp://relays:502"}, "write tcp://HOST"),
        ({"port": "tcp:/relays:502"}, "write tcp://HOST"),
        ({"port": ""}, "write tcp://HOST"),
        ({"unit": 0}, "from 1 to 255"),
        ({"unit": True}, "valid integer"),
        ({"inputs": -1}, "inputs must be from 0 to 2000"),
        ({"outputs": 1969}, "outputs must be from 0 to 1968"),
        ({"baud": 96}, "most boards use 9600"),
        ({"parity": "mark"}, '"none", "even" or "odd"'),
        ({"timeout": 3}, "from 0.01 to 0.8"),
        ({"timeout": "200ms"}, "number of seconds"),
        ({"port": "tcp://relays:502", "echo": True}, "remove it"),
        ({"buad": 9600}, "Extra inputs"),
    ],
)
def test_a_bad_table_is_told_its_cure(change, cure):
    with pytest.raises(ValidationError) as caught:
        BoardSpec(**TABLE | change)
    [error] = caught.value.errors()
    assert cure in error["msg"]


def test_boards_may_share_a_port_or_a_unit_number():
    assert clashes(a={"parity": "E"}, b={"unit": 2, "parity": "even"}, c={"port": "COM3"}) == []


def test_boards_may_not_share_both():
    [(board, message)] = clashes(a={}, b={"unit": 2}, c={"unit": 2})
    assert board == "c"
    assert 'board "b" is already unit 2' in message


def test_boards_on_one_port_must_agree_on_the_line():
    [(board, message)] = clashes(a={}, b={"unit": 2, "baud": 19200})
    assert board == "b"
    assert 'baud is 19200 here but 9600 for board "a"' in message
    [(_, message)] = clashes(a={"port": "tcp://x:1"}, b={"port": "rtu+tcp://X:1", "unit": 2})
    assert "protocol is rtu+tcp here but tcp" in message


def test_checking_a_wiring_loads_no_protocol_library():
    program = (
        f"import sys, hal, hal.sim; hal.BoardSpec(**{TABLE}).input_terminals\n"
        "print(sorted({'pymodbus', 'serial', 'tty'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
