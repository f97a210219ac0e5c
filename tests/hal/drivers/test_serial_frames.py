"""The plain serial boards, byte for byte over a pty, and the traps in each protocol."""

from contextlib import closing

import pytest

from hal import BoardSpec
from hal.drivers.base import make_driver
from hal.errors import BadReplyError, NoReplyError, RefusedError
from hal.links import make_link
from hal.models import find_model
from hal.sim import SimulatedUnit
from hal.sim.bus import SimulatedBus

h = bytes.fromhex


@pytest.fixture
def bench(pty, keep):
    """A driver, and the simulated board at the other end of its pty."""

    def make(model, timeout=0.8, **settings):
        if any(setting.name == "gap_ms" for setting in find_model(model).settings):
            settings["gap_ms"] = 0
        spec = BoardSpec(model=model, port="pty", baud=115200, timeout=timeout, settings=settings)
        board = SimulatedUnit(spec)
        spec = spec.model_copy(update={"port": keep(SimulatedBus([board])).port})
        return make_driver(spec, keep(closing(make_link(spec)))), board

    return make


def only(driver, *on):
    return tuple(index in on for index in range(driver.spec.outputs))


def record(board):
    replies = []
    board.tamper = lambda reply: replies.append(reply) or reply
    return replies


@pytest.mark.parametrize(
    ("model", "settings", "index", "on", "off"),
    [
        ("lcus-1", {}, 0, h("A0 01 01 A2"), h("A0 01 00 A1")),
        ("lcus-2", {}, 1, h("A0 02 01 A3"), h("A0 02 00 A2")),
        ("lcus-8", {}, 7, h("A0 08 01 A9"), h("A0 08 00 A8")),
        ("lcus-4", {"status": "feedback"}, 0, h("A0 01 03 A4"), h("A0 01 02 A3")),
        ("kmtronic-1", {}, 0, h("FF 01 01"), h("FF 01 00")),
        ("kmtronic-8", {}, 7, h("FF 08 01"), h("FF 08 00")),
        ("denkovi-16", {}, 0, h("78 80 00 2F 2F"), h("78 00 00 2F 2F")),
        ("denkovi-16", {}, 15, h("78 00 01 2F 2F"), h("78 00 00 2F 2F")),
        ("numato-relay-2", {}, 0, b"relay on 0\r", b"relay off 0\r"),
        ("numato-relay-16", {"bitmap": False}, 12, b"relay on C\r", b"relay off C\r"),
        ("numato-relay-32", {"bitmap": False}, 31, b"relay on V\r", b"relay off V\r"),
        ("numato-relay-16", {}, 9, b"relay writeall 0200\r", b"relay writeall 0000\r"),
    ],
)
def test_a_write_has_the_makers_bytes(bench, until, model, settings, index, on, off):
    driver, board = bench(model, **settings)
    driver.write_outputs(only(driver, index), [index])
    until(lambda: board.requests)
    assert tuple(map(board.output, board.spec.output_terminals)) == only(driver, index)
    driver.write_outputs(only(driver), [index])
    until(lambda: len(board.requests) == 2)
    assert list(board.requests) == [on, off]
    assert not any(map(board.output, board.spec.output_terminals))


@pytest.mark.parametrize(
    ("model", "settings", "on", "question", "reply"),
    [
        ("lcus-2", {"status": "text"}, [1], h("FF"), b"CH1: OFF\r\nCH2: ON \r\n"),
        ("lcus-4", {"status": "binary"}, [0, 2], h("FF"), h("01 00 01 00")),
        ("lcus-1", {"status": "feedback"}, [0], h("A0 01 05 A6"), h("A0 01 01 A2")),
        ("kmtronic-1", {}, [0], h("FF 01 03"), h("FF 01 01")),
        ("kmtronic-4", {}, [1], h("FF 09 00"), h("00 01 00 00")),
        ("denkovi-16", {}, [0, 1, 15], b"ask//", h("C0 01")),
        ("numato-relay-16", {}, [0, 2], b"relay readall\r", b"relay readall\n\r0005\n\r>"),
    ],
)
def test_a_read_back_has_the_makers_bytes(bench, model, settings, on, question, reply):
    driver, board = bench(model, **settings)
    for index in on:
        board.set_output(board.spec.output_terminals[index], True)
    replies = record(board)
    assert driver.read_outputs() == only(driver, *on)
    assert (list(board.requests), replies) == ([question], [reply])
    assert driver.frame_sizes() == [len(question), len(reply)]


@pytest.mark.parametrize(
    ("model", "settings", "reply"),
    [
        ("lcus-2", {"status": "text"}, b"CH2: ON\r\nCH1: OFF\r\n"),
        ("lcus-2", {"status": "text"}, b"CH1: ON\r\nCH2: ON\r\nCH3: ON\r\nCH4: ON\r\n"),
        ("lcus-4", {"status": "binary"}, b"CH1:"),
        ("lcus-1", {"status": "feedback"}, h("A0 02 01 A3")),
        ("lcus-1", {"status": "feedback"}, h("A0 01 01 A1")),
        ("kmtronic-1", {}, h("FF 01 03")),
        ("kmtronic-1", {}, h("FF 02 01")),
        ("kmtronic-4", {}, bytes(8)),
        ("denkovi-16", {}, b"ask//"),
        ("numato-relay-16", {}, b"relay readall\n\r05\n\r>"),
        ("numato-relay-16", {}, b"relay readall\n\r0x05\n\r>"),
        ("numato-relay-16", {}, b"gpio readall\n\r0005\n\r>"),
    ],
)
def test_the_answer_to_another_question_is_refused(bench, model, settings, reply):
    driver, board = bench(model, timeout=0.02, **settings)
    board.tamper = lambda _: reply
    with pytest.raises((BadReplyError, NoReplyError)):
        driver.read_outputs()


def test_lcus_text_may_be_spaced_in_any_way(bench):
    driver, board = bench("lcus-2", status="text")
    board.tamper = lambda _: b"CH1:ON\r\nCH2:  OFF \r\n"
    assert driver.read_outputs() == (True, False)


def test_an_lcus_of_unknown_firmware_is_never_questioned(bench, until):
    driver, board = bench("lcus-2")
    driver.initialise()
    driver.ping()
    driver.write_outputs([True, False], [0, 1])
    until(lambda: len(board.requests) == 2)
    assert not driver.reads_back
    assert list(board.requests) == [h("A0 02 00 A2"), h("A0 01 01 A2")]  # off goes first


def test_a_relay_that_does_not_move_is_named_after_the_rest_are_set(bench):
    driver, board = bench("lcus-2", status="feedback")
    board.stick(1, True)
    with pytest.raises(BadReplyError, match="out1 did not move"):
        driver.write_outputs([False, True], [0, 1])
    assert board.output(2)


def test_denkovi_data_may_look_like_the_terminator(bench):
    driver, board = bench("denkovi-16")
    levels = only(driver, 2, 4, 5, 6, 7, 10, 12, 13, 14, 15)
    driver.write_outputs(levels, range(16))
    assert board.requests[0] == b"x////"
    assert driver.read_outputs() == levels


def test_a_denkovi_write_that_is_not_echoed_is_checked_by_asking(bench):
    driver, board = bench("denkovi-16")
    board.tamper = lambda reply: b"?????" if len(reply) == 5 else reply
    driver.write_outputs(only(driver, 3), [3])
    assert board.requests[-1] == b"ask//"
    board.stick(5, False)
    with pytest.raises(BadReplyError):
        driver.write_outputs(only(driver, 4), [4])


@pytest.mark.parametrize(
    "reply",
    [
        b"relay readall\r\n0a\r\n>",
        b"relay on 1\n\r>relay readall\n\r0A\n\r>",
        b"relay readall\n\r# 01 00 FF\n\r0A\n\r>",
    ],
)
def test_numato_line_endings_late_replies_and_reports_are_passed_over(bench, reply):
    driver, board = bench("numato-relay-8")
    board.tamper = lambda _: reply
    assert driver.read_outputs() == only(driver, 1, 3)


def test_the_wrong_numato_is_known_by_its_id(bench):
    driver, board = bench("numato-relay-8", id="EASTEND1")
    driver.initialise()
    board.tamper = lambda reply: reply.replace(b"EAST", b"WEST")
    with pytest.raises(RefusedError, match="WESTEND1"):
        driver.initialise()


def test_gpio_pins_keep_their_numbers_and_are_not_driven_until_given_a_level(bench):
    driver, board = bench("numato-gpio-8", output_pins=[6, 1])
    assert board.spec.output_terminals == ("out1", "out6")
    board.set_input("in7", True)  # so that a report comes unasked
    driver.initialise()
    assert driver.read_inputs() == (False, False, False, False, False, True)
    driver.write_outputs([False, True], [0, 1])
    assert b"".join(board.requests).decode().split("\r")[1:-1] == [
        *("gpio notify off", "gpio iomask bd", "gpio iodir bd", "gpio readall"),
        *("gpio iomask 42", "gpio writeall 40", "gpio iodir bd", "gpio writeall 40"),
    ]
    assert (board.output("out1"), board.output("out6")) == (False, True)


def test_gpio_directions_lost_in_an_unseen_reboot_are_set_again(bench):
    driver, board = bench("numato-gpio-8", output_pins=[0])
    driver.initialise()
    driver.write_outputs([True], [0])
    board.reboot()
    assert driver.read_outputs() == (False,)
    driver.write_outputs([True], [0])
    assert board.output("out0")


@pytest.mark.parametrize(
    ("model", "settings", "cure"),
    [
        ("numato-gpio-8", {"output_pins": [8]}, "from 0 to 7"),
        ("numato-gpio-8", {"output_pins": [1, 1]}, "each once"),
        ("numato-gpio-8", {"output_pins": [[1]]}, "from 0 to 7"),
        ("numato-relay-8", {"id": "short"}, "8 letters"),
        ("lcus-4", {"status": "yes"}, '"feedback"'),
    ],
)
def test_a_bad_setting_is_told_its_cure(model, settings, cure):
    with pytest.raises(ValueError, match=cure):
        BoardSpec(model=model, port="COM3", settings=settings)
