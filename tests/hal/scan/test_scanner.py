"""Points in and out of boards that work."""

import math
import threading

import pytest

from hal.scan.outputs import Outputs
from hal.scan.scanner import Scanner
from hal.scan.timing import Timing
from hal.sim import SimulatedBoard
from hal.wiring import Terminal, Wiring

READ_INPUTS, WRITE_COILS = 0x02, 0x0F


def lit(board):
    return [n for n in range(1, 9) if board.output(n)]


def functions(board):
    return [board.firmware.framing.unwrap(frame)[1] for frame in list(board.requests)]


def count(board, function):
    return functions(board).count(function)


def let_poll(board, until, times=3):
    goal = count(board, READ_INPUTS) + times
    until(lambda: count(board, READ_INPUTS) >= goal)


def test_all_inputs_come_first_and_then_only_changes(link, keep, scan, spec, until):
    board = keep(SimulatedBoard(inputs=32, link=link))
    board.set_input(11, True)
    rig = scan(
        {"a": spec(board.port, inputs=32)},
        inputs={"x": "a.in1", "y": "a.in11", "z": "!a.in32"},
    )
    assert rig.changes == [{"x": False, "y": True, "z": True}]
    assert rig.health == [("a", None)]

    board.set_input(2, True)  # not wired
    let_poll(board, until)
    board.set_input(32, True)
    until(lambda: rig.inputs["z"] is False)
    assert rig.changes[1:] == [{"z": False}]
    assert rig.health == [("a", None)]


def test_outputs_stay_as_found_until_they_are_given_a_value(link, keep, scan, spec, until):
    board = keep(SimulatedBoard(link=link))
    for n in (1, 2, 8):
        board.set_output(n, True)
    rig = scan({"a": spec(board.port)}, outputs={"x": "a.out1", "y": "a.out2", "z": "a.out3"})
    rig.scanner.write({"not wired": True})
    let_poll(board, until)
    assert count(board, WRITE_COILS) == 0

    rig.scanner.write({"x": False, "z": True})
    until(lambda: board.output(3))
    assert lit(board) == [2, 3, 8]

    rig.scanner.write({"z": True})
    let_poll(board, until)
    assert count(board, WRITE_COILS) == 1


def test_one_point_drives_terminals_of_either_polarity_on_two_buses(keep, scan, spec, until):
    a, b = keep(SimulatedBoard()), keep(SimulatedBoard(inputs=0, link="rtu+tcp"))
    rig = scan(
        {"a": spec(a.port), "b": spec(b.port, inputs=0)}, outputs={"motor": "a.out1 !a.out2 b.out5"}
    )
    rig.scanner.write({"motor": True})
    until(lambda: (lit(a), lit(b)) == ([1], [5]))
    assert rig.scanner.stop({"motor": False}) == []
    assert (lit(a), lit(b)) == ([2], [])


def test_a_change_goes_out_before_the_next_poll(keep, scan, spec, until):
    board = keep(SimulatedBoard())
    rig = scan({"a": spec(board.port)}, outputs={"x": "a.out1"})

    def write_during_a_poll(frame):
        if frame[7] == READ_INPUTS:
            board.tamper = None
            board.requests.clear()
            rig.scanner.write({"x": True})
        return frame

    board.tamper = write_during_a_poll
    until(lambda: board.output(1))
    assert functions(board)[0] == WRITE_COILS


def test_writers_in_many_threads_lose_nothing(keep, scan, spec, until):
    board = keep(SimulatedBoard())
    rig = scan({"a": spec(board.port)}, outputs={str(n): f"a.out{n}" for n in range(1, 9)})

    def flicker(point):
        for turn in range(200):
            rig.scanner.write({point: turn % 2 == 1})

    writers = [threading.Thread(target=flicker, args=(str(n),)) for n in range(1, 9)]
    for writer in writers:
        writer.start()
    for writer in writers:
        writer.join()
    let_poll(board, until)
    assert lit(board) == list(range(1, 9))


def test_stop_has_the_last_word_and_frees_the_port(link, keep, scan, spec, driver):
    board = keep(SimulatedBoard(link=link))
    rig = scan({"a": spec(board.port)}, outputs={"green": "a.out1", "red": "a.out2"})
    rig.scanner.write({"green": True, "red": False})
    assert rig.scanner.stop({"green": False, "red": True}) == []
    rig.scanner.write({"green": True})
    rig.scanner.stop({"green": True})
    assert driver(board.port).read_outputs()[:2] == (False, True)
    with pytest.raises(RuntimeError, match="only once"):
        rig.scanner.start()


def test_stop_writes_even_if_the_scan_never_started(keep, spec):
    board = keep(SimulatedBoard())
    wiring = Wiring({"a": spec(board.port)}, {}, {"red": (Terminal("a", "out2"),)})
    assert Scanner(wiring, print, print).stop({"red": True}) == []
    assert lit(board) == [2]


def test_a_callback_may_write_and_may_fail(keep, cleanup, spec, until, caplog):
    board = keep(SimulatedBoard())
    wiring = Wiring(
        {"a": spec(board.port)}, {"x": Terminal("a", "in1")}, {"x": (Terminal("a", "out1"),)}
    )

    def repeat(changes):
        scanner.write(changes)
        raise ZeroDivisionError

    scanner = Scanner(wiring, repeat, lambda board, fault: None)
    cleanup.callback(scanner.stop, {})
    scanner.start()
    scanner.wait_first_scan(10)
    board.set_input(1, True)
    until(lambda: board.output(1))
    assert "ZeroDivisionError" in caplog.text


def test_a_pulse_is_kept_while_a_callback_is_busy(keep, cleanup, spec, until):
    board = keep(SimulatedBoard())
    seen, free = [], threading.Event()
    wiring = Wiring({"a": spec(board.port)}, {"x": Terminal("a", "in1")}, {})
    scanner = Scanner(wiring, lambda changes: seen.append(changes["x"]) or free.wait(10), print)
    cleanup.callback(scanner.stop, {})
    scanner.start()
    until(lambda: seen)
    for level in (True, False):
        board.set_input(1, level)
        let_poll(board, until)
    free.set()
    until(lambda: len(seen) >= 3)
    assert seen == [False, True, False]


def test_a_wiring_without_boards_scans_nothing(scan):
    rig = scan({})
    assert (rig.scanner.stop({"x": True}), rig.changes, rig.health) == ([], [], [])


def test_levels_given_before_the_start_go_out_before_any_poll(keep, scan, spec):
    board = keep(SimulatedBoard())
    board.set_output(1, True)
    outputs = {"green": "a.out1", "red": "!a.out2", "both": "a.out1 a.out3"}
    rig = scan({"a": spec(board.port)}, outputs=outputs, first={"green": False, "red": False})
    assert lit(board) == [2]
    assert functions(board).index(WRITE_COILS) < functions(board).index(READ_INPUTS)
    found = [rig.scanner.found(point) for point in ("green", "red", "both", "not wired")]
    assert found == [True, True, None, None]


def test_a_forgotten_output_is_not_put_back(keep, scan, spec, until):
    board = keep(SimulatedBoard())
    outputs = {"motor": "a.out1", "red": "a.out2"}
    rig = scan({"a": spec(board.port)}, outputs=outputs, first={"motor": True, "red": True})
    rig.scanner.forget(["motor"])
    let_poll(board, until)
    board.reboot()
    until(lambda: board.output(2))
    assert lit(board) == [2]


def test_withheld_outputs_let_their_bus_rest(connect):
    driver, board = connect("cmri-smini")
    outputs = Outputs(driver, {0: True}, Timing(), motors={1})
    outputs.alive_until = math.inf
    outputs.flush()
    assert (outputs.due_at, lit(board)) == (math.inf, [])
    outputs.wanted = {1: False}
    assert outputs.due_at == 0
    outputs.flush()
    assert lit(board) == [1]


def test_boards_can_be_watched_without_any_points(keep, scan, spec, until):
    board = keep(SimulatedBoard(inputs=3, outputs=2))
    board.set_input(2, True)
    board.set_output(1, True)
    rig = scan({"a": spec(board.port, inputs=3, outputs=2, scan=0.02)})
    let_poll(board, until)
    status = rig.scanner.status()["a"]
    assert (status.fault, status.misses) == (None, 0)
    assert (status.inputs, status.outputs) == ((False, True, False), (True, False))
    assert status.scan_time > 0
    assert rig.scanner.stop({}) == []
    assert count(board, WRITE_COILS) == 0


def test_a_serial_port_that_another_program_holds_is_in_use(pty, rack, spec, scan, until):
    made = rack({"a": spec(pty)})
    first, second = scan(made.wiring), scan(made.wiring)
    assert [rig.scanner.status()["a"].in_use for rig in (first, second)] == [False, True]
    assert "another program" in second.fault("a")
    first.scanner.stop({})
    until(lambda: not second.fault("a"))
    assert not second.scanner.status()["a"].in_use
