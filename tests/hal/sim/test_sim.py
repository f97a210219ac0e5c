"""The simulated board, against published frames and against pymodbus's stock clients."""

import socket
import time

import pytest
from pymodbus import FramerType
from pymodbus.client import ModbusSerialClient, ModbusTcpClient

from hal import LinkError, NoReplyError
from hal.sim import SimulatedBoard, SimulatedUnit
from hal.sim.bus import SimulatedBus


@pytest.fixture
def exchange(keep):
    """Connect to a board. The result sends hex and checks the hex that comes back."""

    def connect(board):
        peer = keep(socket.create_connection(("127.0.0.1", int(board.port.split(":")[2])), 10))
        replies = keep(peer.makefile("rb"))

        def check(request, reply):
            peer.sendall(bytes.fromhex(request))
            assert replies.read(len(reply.split())).hex(" ").upper() == reply

        return check

    return connect


def test_frames_are_those_of_the_waveshare_manual(keep, exchange):
    board = keep(SimulatedBoard(inputs=8, outputs=32, link="rtu+tcp"))
    check = exchange(board)
    check("01 02 00 00 00 08 79 CC", "01 02 01 00 A1 88")
    check("01 05 00 00 FF 00 8C 3A", "01 05 00 00 FF 00 8C 3A")
    board.set_output(7, True)
    check("01 01 00 00 00 08 3D CC", "01 01 01 41 91 B8")
    check("01 0F 00 00 00 20 04 00 00 00 00 C4 88", "01 0F 00 00 00 20 54 13")
    board.set_output(12, True)
    check("01 01 00 00 00 20 3D D2", "01 01 04 00 08 00 00 7A 13")
    check("01 05 02 00 00 07 8D B0", "01 85 03 02 91")  # a standard unit has no flash timer


def test_a_damaged_frame_is_ignored_and_a_split_one_is_joined(keep, exchange):
    board = keep(SimulatedBoard(link="rtu+tcp"))
    check = exchange(board)
    check("01 05 00 00 FF 00 8C 3B  01 0F 00  01 02 00", "")
    check("00 00 08 79 CC", "01 02 01 00 A1 88")
    assert not board.output(1)


def test_tcp_replies_carry_the_transaction_and_absent_units_say_nothing(keep, exchange):
    check = exchange(keep(SimulatedBoard(unit=7)))
    check("12 33 00 00 00 06 01 02 00 00 00 08", "")
    check("12 34 00 00 00 06 07 02 00 00 00 08", "12 34 00 00 00 04 07 02 01 00")


@pytest.mark.parametrize(
    ("request_", "reply"),
    [
        ("03 0000 0001", "83 01"),
        ("02 0001 0008", "82 02"),
        ("01 0000 0000", "81 03"),
        ("01 0000", "81 03"),
        ("05 0008 FF00", "85 02"),
        ("0F 0004 0008 01 FF", "8F 02"),
        ("0F 0000 0008 02 FF FF", "8F 03"),
    ],
)
def test_a_bad_request_gets_its_exception_and_changes_nothing(example, request_, reply):
    unit = SimulatedUnit(example("modbus", "tcp"))
    body = bytes.fromhex(request_)
    assert unit.hear(bytearray([0, 1, 0, 0, 0, len(body) + 1, 1]) + body)[7:] == bytes.fromhex(
        reply
    )
    assert not any(unit.output(n) for n in range(1, 9))


def test_a_stock_client_works_it(link, keep):
    board = keep(SimulatedBoard(inputs=19, outputs=21, link=link, unit=3))
    if link == "pty":
        client = keep(ModbusSerialClient(board.port, baudrate=115200))
    else:
        framer = FramerType.SOCKET if link == "tcp" else FramerType.RTU
        port = int(board.port.split(":")[2])
        client = keep(ModbusTcpClient("127.0.0.1", port=port, framer=framer))
    for n in (2, 11, 19):
        board.set_input(n, True)
    bits = client.read_discrete_inputs(0, count=19, device_id=3).bits
    assert [n for n, on in enumerate(bits, 1) if on] == [2, 11, 19]
    client.write_coils(3, [n in (0, 9) for n in range(11)], device_id=3)
    client.write_coil(20, True, device_id=3)
    assert [n for n in range(1, 22) if board.output(n)] == [4, 13, 21]
    assert client.read_coils(0, count=22, device_id=3).exception_code == 2


def test_mistakes_in_a_test_are_refused(example, rack):
    board = example("modbus")
    with pytest.raises(IndexError, match="no input 0"):
        SimulatedUnit(board).set_input(0, True)
    with pytest.raises(ValueError, match="two boards on this bus are unit 1"):
        SimulatedBus([SimulatedUnit(board), SimulatedUnit(board)])
    with pytest.raises(ValueError, match="link must be"):
        SimulatedBoard(link="serial")
    with pytest.raises(KeyError, match='no wired input "x"'):
        rack({}).set("x", True)


def test_a_rack_is_worked_by_point_with_polarity_applied(example, rack):
    made = rack({"a": example("adam-6060")}, {"x": "!a.in0"}, {"y": "a.out0 !a.out5"})
    board = made.boards["a"]
    made.set("x", False)
    assert (board.input("in0"), made.get("x")) == (True, False)
    board.set_output(0, True)
    assert made.get("y")
    board.stick("out5", True)
    assert not made.get("y")


def test_a_rack_keeps_a_loopback_port_when_asked(example, rack):
    first = rack({"a": example("modbus", "tcp")})
    with pytest.raises(LinkError, match="cannot simulate"):
        rack(first.wiring.boards, same_ports=True)
    first.close()
    assert rack(first.wiring.boards, same_ports=True).wiring == first.wiring


def test_the_port_stays_until_its_last_board_is_unplugged(pty, example, rack, driver):
    made = rack({"a": example("modbus"), "b": example("modbus", unit=2)})
    host = driver(made.wiring.boards["a"].port, timeout=0.02)
    made.unplug("a")
    with pytest.raises(NoReplyError):
        host.read_inputs()
    made.unplug("b")
    with pytest.raises(LinkError):
        host.read_inputs()


def test_a_paced_board_is_no_faster_than_its_line(example, rack, driver):
    made = rack({"a": example("modbus", "rtu+tcp", baud=2400)}, paced=True)
    host = driver(made.wiring.boards["a"].port)
    began = time.monotonic()
    host.read_inputs()
    assert time.monotonic() - began >= (8 + 3.5 + 6) * 10 / 2400
