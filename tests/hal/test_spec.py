"""Board tables and the rules for sharing a port."""

import subprocess
import sys

import pytest
from pydantic import ValidationError

from hal import BoardSpec
from hal.scan.estimate import scan_time
from hal.wiring import Wiring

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
        ({"port": "tcp://192.168..1:502"}, "needs a host and a port number"),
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
        ({"scan": 1}, "from 0 (flat out) to 0.25"),
        ({"settle": -1}, "from 0 to 10 seconds"),
        ({"model": "waveshare-relay-d"}, 'has 8 inputs; remove the key "inputs"'),
        ({"model": "wago-750"}, "give tcp://HOST:PORT"),
        ({"model": "sainsmart-16", "inputs": 0, "outputs": 16, "unit": 2}, "remove unit"),
        ({"settings": {"order": 1}}, "it has: input_address, output_address"),
        ({"settings": {"input_address": True}}, "a whole number from 0 to 65535, not true"),
        ({"model": "wago-750", "settings": {"watchdog": "no"}}, 'true or false, not "no"'),
        ({"settings": 3}, "valid dictionary"),
        ({"model": ["modbus"]}, "valid string"),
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


def test_a_board_without_an_address_needs_a_port_to_itself():
    [(board, message)] = clashes(a={"model": "sainsmart-16", "inputs": 0, "outputs": 16}, b={})
    assert board == "b"
    assert "cannot share its port" in message
    [(_, message)] = clashes(a={}, b={"model": "modbus-ascii", "unit": 2})
    assert "protocol is modbus-ascii here but modbus" in message


def test_scan_times_are_those_worked_out_by_hand():
    def milliseconds(*tables):
        return round(1000 * scan_time({n: BoardSpec(**TABLE | t) for n, t in enumerate(tables)}))

    assert milliseconds({"inputs": 8}) == 22
    assert milliseconds({"inputs": 8}, {"inputs": 32, "unit": 2}) == 22 + 25
    assert milliseconds({"port": "tcp://relays:502", "scan": 0.05}) == 50


def test_another_package_adds_a_model_and_a_broken_one_is_passed_over(tmp_path):
    (tmp_path / "acme-1.dist-info").mkdir()
    (tmp_path / "acme-1.dist-info/METADATA").write_text("Name: acme\nVersion: 1\n")
    entries = "[leverman.boards]\nbad = acme:MISSING\ngood = acme:MODEL\n"
    (tmp_path / "acme-1.dist-info/entry_points.txt").write_text(entries)
    (tmp_path / "acme.py").write_text(
        "import dataclasses, hal.models\n"
        "MODEL = dataclasses.replace(hal.models.find_model('modbus'), name='acme', outputs=2)"
    )
    program = (
        f"import sys, hal; sys.path.append({str(tmp_path)!r})\n"
        "print(*hal.BoardSpec(model='acme', port='COM3').output_terminals)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["out1", "out2"]
    assert "cannot load boards from acme:MISSING" in done.stderr
