"""The named Modbus boards, against the frames that their makers and owners have published."""

import re

import pytest

from hal import BadReplyError, LinkError, NoReplyError, RefusedError
from hal.models import all_models
from hal.probe import Found, probe


def sent(board):
    frames = [frame.hex(" ").upper() for frame in board.requests]
    board.requests.clear()
    return frames


def replying(board, *frames):
    replies = [bytes.fromhex(frame) for frame in frames]
    board.tamper = lambda _: replies.pop(0)


def ones(levels):
    return [n for n, on in enumerate(levels, 1) if on]


def only(count, *numbers):
    return [n in numbers for n in range(1, count + 1)]


def test_waveshare_frames(connect):
    host, board = connect("waveshare-relay-d")
    host.initialise()
    host.write_outputs([True] * 8, range(8))
    assert host.hold(0, 0.7)
    replying(board, "01 01 01 41 91 B8", "01 02 01 00 A1 88")
    assert (ones(host.read_outputs()), ones(host.read_inputs())) == ([1, 7], [])
    assert sent(board) == [
        "01 03 10 00 00 08 40 CC",
        "01 0F 00 00 00 08 01 FF BE D5",
        "01 05 02 00 00 07 8D B0",
        "01 01 00 00 00 08 3D CC",
        "01 02 00 00 00 08 79 CC",
    ]


@pytest.mark.parametrize(
    ("order", "write", "coil_11"),
    [
        ("standard", "01 0F 00 00 00 20 04 03 00 00 00 C4 CC", "01 01 04 00 08 00 00 7A 13"),
        ("reversed", "01 0F 00 00 00 20 04 00 00 00 03 84 89", "01 01 04 00 00 08 00 FC 11"),
    ],
)
def test_waveshare_byte_orders(connect, order, write, coil_11):
    host, board = connect("waveshare-relay-32", settings={"byte_order": order})
    host.write_outputs(only(32, 1, 2), [0, 1])
    assert ones(map(board.output, range(1, 33))) == [1, 2]
    replying(board, coil_11)
    assert ones(host.read_outputs()) == [12]
    assert sent(board) == [write, "01 01 00 00 00 20 3D D2"]


def test_a_waveshare_channel_that_follows_its_input_is_refused_or_reset(connect):
    host, board = connect("waveshare-io-8ch")
    board.firmware.modes[0] = 1
    with pytest.raises(RefusedError, match="out1 is in mode 1"):
        host.initialise()
    host, board = connect("waveshare-io-8ch", settings={"reset_modes": True})
    board.firmware.modes[0] = 1
    host.initialise()
    assert sent(board)[1:] == ["01 06 10 00 00 00 8D 0A"]


@pytest.mark.parametrize(("timers", "granted"), [("all", 3), ("one", 2), ("none", 0)])
def test_timers_may_be_rationed(connect, timers, granted):
    host, board = connect("waveshare-relay-8", settings={"timers": timers})
    assert sum(host.hold(index, 1) for index in (0, 1, 0)) == len(board.requests) == granted


def test_eletechsup_bitmap_frames(connect):
    host, board = connect("eletechsup-n4d3e16", settings={"timers": "all"})
    host.write_outputs(only(16, 1, 2, 3), [0])
    assert host.hold(0, 9.5)
    replying(board, "01 03 02 00 80 B9 E4")
    assert ones(host.read_inputs()) == [8]
    assert sent(board) == [
        "01 06 00 70 00 07 C9 D3",
        "01 06 00 01 06 0A 5B AD",
        "01 03 00 C0 00 01 84 36",
    ]
    host, board = connect("eletechsup-n4dih32")
    host.read_inputs()
    assert sent(board) == ["01 03 00 C0 00 02 C4 37"]


@pytest.mark.parametrize(("block_reads", "reads"), [(False, 8), (True, 1)])
def test_eletechsup_relay_frames(connect, block_reads, reads):
    host, board = connect("eletechsup-r421a08", settings={"block_reads": block_reads})
    host.initialise()
    host.write_outputs(only(8), [0])
    host.write_outputs(only(8, 1), [0])
    assert sent(board) == [
        "01 03 00 01 00 01 D5 CA",
        "01 06 00 01 02 00 D9 6A",
        "01 06 00 01 01 00 D9 9A",
    ]
    assert (ones(host.read_outputs()), len(board.requests)) == ([1], reads)


def test_an_adam_reads_an_open_contact_as_one_and_has_its_relays_from_16(connect):
    host, board = connect("adam-6060")
    replying(board, "00 01 00 00 00 04 01 01 01 3E", "00 02 00 00 00 06 01 0F 00 10 00 06")
    assert ones(host.read_inputs()) == [1]
    host.write_outputs(only(6, 1), [0])
    assert sent(board) == [
        "00 01 00 00 00 06 01 01 00 00 00 06",
        "00 02 00 00 00 08 01 0F 00 10 00 06 01 01",
    ]
    assert board.output("out0")


def test_a_wago_watchdog_is_written_only_when_it_is_wrong(connect):
    host, board = connect("wago-750")

    def writes(seconds):
        host.arm_watchdog(seconds)
        return [frame[18:] for frame in sent(board) if frame[21:23] == "06"]

    assert writes(1.0) == ["01 06 10 00 00 0A", "01 06 10 0A 00 01"]
    assert writes(1.0) == []
    assert writes(2.0) == ["01 06 10 08 AA 55", "01 06 10 00 00 14", "01 06 10 0A 00 01"]
    host.read_outputs()
    assert sent(board)[0].endswith("01 01 02 00 00 10")


@pytest.mark.parametrize(("sums", "ends"), [("correct", "EF EF EE"), ("vendor", "FF FF FE")])
def test_sainsmart_lines(connect, until, sums, ends):
    host, board = connect("sainsmart-16", settings={"sums": sums})
    host.write_outputs(only(16, 1, 16), [0, 1, 14, 15])
    host.write_outputs(only(16, 1), [15])
    until(lambda: len(board.requests) == 5)
    lines = [":FE050000FF00FE", ":FE0500010000FC", ":FE05000E0000%s", ":FE05000FFF00%s"]
    text = "\r\n".join([*lines, ":FE05000F0000%s", ""]) % tuple(ends.split())
    assert b"".join(board.requests).decode() == text
    assert [level for _, level in board.history(16)] == [True, False]


def test_a_standard_unit_may_begin_at_any_address(connect):
    host, board = connect("modbus-ascii", settings={"input_address": 256, "output_address": 16})
    host.read_inputs()
    host.read_outputs()
    assert list(board.requests) == [b":010201000008F4\r\n", b":010100100008E6\r\n"]


@pytest.mark.parametrize("model", ["modbus", "modbus-ascii"])
def test_no_flipped_bit_gets_past_the_checksum(connect, model):
    host, board = connect(model, timeout=0.01)
    for at in range(6 if model == "modbus" else 13):
        board.tamper = lambda f, at=at: f[:at] + bytes([f[at] ^ 1]) + f[at + 1 :]
        with pytest.raises((BadReplyError, NoReplyError)):
            host.read_inputs()


@pytest.mark.parametrize("echo", [False, True])
def test_a_probe_finds_units_of_any_size_by_reading(example, rack, monkeypatch, echo):
    monkeypatch.setattr("hal.probe.TIMEOUT", 0.3)
    boards = {"a": example("modbus", unit=2), "b": example("waveshare-relay-8", unit=3)}
    made, tried = rack(boards), []
    made.boards["a"].echo = echo
    port = made.wiring.boards["a"].port
    found = probe(port, units=[2, 3, 4], bauds=[19200], progress=lambda *each: tried.append(each))
    assert list(found) == [Found(2, 19200, echo), Found(3, 19200, echo)]
    assert set(tried) == {(2, 19200), (3, 19200), (4, 19200)}
    assert {frame[1] for board in made.boards.values() for frame in board.requests} == {0x02}


def test_a_probe_complains_before_it_begins(tmp_path):
    missing = str(tmp_path / "ttyUSB0")
    with pytest.raises(LinkError, match="is it plugged in"):
        probe(missing)
    with pytest.raises(ValueError, match=r"^unit must be from 1 to 255"):
        probe(missing, units=[0])
    with pytest.raises(ValueError, match="nothing to try"):
        probe(missing, bauds=[])


PROBED = [name for name, kind in all_models().items() if kind.bauds and "serial" in kind.ports]


@pytest.mark.parametrize("model", PROBED)
def test_no_usual_probe_has_a_kmtronics_relay_command_in_it(model, monkeypatch):
    class Listener:
        patience, heard = 0, bytearray()
        open = close = lambda self: None

        def send(self, frame, **_):
            self.heard += frame

        def receive(self):
            return b""

    monkeypatch.setattr("hal.probe.make_link", lambda _: Listener())
    assert not list(probe("COM3", model)) and Listener.heard
    assert not re.search(rb"\xff[\x01-\x08][\x00\x01]", Listener.heard)
