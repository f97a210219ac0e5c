"""A plant on its boards, simulated or real, for a test to work by point name."""

import time
from collections.abc import Callable, Collection
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Self

from ctc.api.client import Reply
from ctc.api.errors import CommandError
from ctc.api.words import quoted
from ctc.commands.arguments import find
from ctc.field.startup import every_switch
from ctc.model.territory import Territory
from ctc.model.wiring import RailroadWiring
from ctc.runtime.runner import Runner
from hal.scan.scanner import Scanner
from hal.wiring import Wiring
from interlocking.devices.sequence import APART
from interlocking.support.durations import seconds

if TYPE_CHECKING:
    from hal.sim import SimulatedRack

Duration = float | str
# Real seconds: for bytes to travel, for a real switch to throw, and for a person to move a lever.
BYTES, MACHINERY, PERSON = 10.0, 15.0, 120.0


def at_rest(territory: Territory, inputs: Collection[str]) -> dict[str, bool]:
    """Track clear, switches and levers normal, and buttons up."""
    contacts = territory.plant.logic.contacts
    return {p: contacts[p].value.rest if p in contacts else p.endswith(".normal") for p in inputs}


def set_at_rest(rack: "SimulatedRack", territory: Territory) -> None:
    for point, value in at_rest(territory, rack.wiring.inputs).items():
        rack.set(point, value)


class Rig:
    """A plant on its boards, for a test to work by point name. Use it in a `with`.

    The railroad's clock jumps through every wait, so no test sits out a time release. A check that
    fails raises AssertionError, with the last lines of the log.

    Args:
        territory: The plant, from `load_plant`.
        wiring: Its boards, from `load_wiring`. They are simulated unless `ask` is given.
        ask: Makes the boards real. It is called with each thing that a person must do to them.
        tester: Boards that work the real boards' inputs and read their outputs, for that person.
    """

    def __init__(
        self,
        territory: Territory,
        wiring: RailroadWiring,
        ask: Callable[[str], None] | None = None,
        tester: Wiring | None = None,
    ) -> None:
        self._territory, self._wiring, self._ask = territory, wiring, ask
        self._tester = tester or Wiring({}, {}, {})
        self._rack: SimulatedRack | None = None
        self._measured: dict[str, bool | None] = {}
        self._cleared_at: float | None = None

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            wiring = self._wiring
            if self._ask is None:
                from hal.sim import SimulatedRack

                self._rack = stack.enter_context(SimulatedRack(wiring))
                set_at_rest(self._rack, self._territory)
                wiring = replace(wiring, boards=self._rack.wiring.boards, simulated=True)
            elif self._tester.boards:
                self._start_tester(stack)
            runner = Runner(self._territory, 0 if self._rack else 1, wiring)
            self._events = runner.subscribe()
            self._runner = stack.enter_context(runner)
            assert runner.board_io
            self._board_io = runner.board_io
            for board, status in self._board_io.scanner.status().items():
                if status.fault:
                    raise ConnectionError(f"board {board} has failed: {status.fault}")
            if self._ask and (unconfirmed := self._board_io.unconfirmed):
                self._ask(f"Clear switch {', '.join(unconfirmed)} of trains, since it may move")
                self.do("confirm")
            if wiring.real_layout:
                self.wait(max(every_switch(self._territory.plant).values(), default=0))
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stack.close()

    @property
    def simulated(self) -> "SimulatedRack":
        """The simulated boards, to give them faults."""
        if self._rack is None:
            raise RuntimeError("these boards are real; mark the test simulated_boards")
        return self._rack

    def set(self, point: str, on: bool = True) -> None:
        """Turn the input `point` `on` or off, and return once the railroad has taken that in."""
        point = self._find("wired input", point, self._wiring.inputs)
        patience, word = BYTES, "on" if on else "off"
        if self._rack:
            if on and point.startswith("circuit."):
                self._keep_apart()
            self._rack.set(point, on)
        elif point in self._tester.outputs:
            self._probe.write({point: on})
        elif self._ask and self._board_io.inputs.steady[point] != on:
            self._ask(f"Turn {point} {word} (on is: {self._meaning(point)})")
            patience = PERSON
        if not _soon(lambda: self._board_io.inputs.steady[point] == on, patience):
            raise AssertionError(self._with_log(f"input {point} was never read as {word}"))
        self.do("wait 0s")

    def press(self, point: str) -> None:
        """Push the button that is wired as `point`, and let it go."""
        self.set(point, True)
        self.set(point, False)

    def get(self, point: str) -> bool | None:
        """Return the output `point` as its terminal stands now, or None if that cannot be known."""
        point = self._find("wired output", point, self._wiring.outputs)
        if self._rack:
            return self._rack.get(point)
        if point in self._tester.inputs:
            return self._measured.get(point)
        return next(b.points[point] for b in self._runner.boards() if point in b.points)

    def expect(self, point: str, on: bool = True, within: Duration = 0) -> None:
        """Check that the terminal of the output `point` is `on`, or else off.

        `within` is the railroad time that is allowed for it: seconds, or text such as "30s".
        """
        point, limit = self._find("wired output", point, self._wiring.outputs), seconds(within)
        word = "on" if on else "off"
        check = f"expect point {quoted(point)} {word} within "
        real = 0.0 if self._rack else min(limit, MACHINERY)
        called = self._runner.submit(f"{check}{real:f}s").result().ok
        called = called or self._runner.submit(f"{check}{limit - real:f}s", skip=True).result().ok
        if not called and point not in ("bell", "alive"):  # those two keep real time
            raise AssertionError(
                self._with_log(f"{point} was not {word} within {limit:g} s", point)
            )
        if not _soon(lambda: self.get(point) == on, BYTES):
            raise AssertionError(
                self._with_log(f"the terminal of {point} never went {word}", point)
            )

    def wait(self, duration: Duration) -> None:
        """Move the railroad's clock on at once, by `duration`: seconds, or text such as "4m"."""
        self.do(f"wait {seconds(duration):f}s")

    def do(self, line: str) -> Reply:
        """Carry out the command `line`, and return its reply. One that fails, fails the test."""
        reply = self._runner.submit(line, skip=True).result()
        if not reply.ok:
            raise AssertionError(self._with_log(f"{line}: {reply.text}"))
        return reply

    def unplug(self, board: str) -> None:
        """Pull the cable of the `board` of that name, and return once it has been given up."""
        self._replug(board, False)

    def plug(self, board: str) -> None:
        """Plug the `board` of that name in again, and return once its inputs are believed."""
        self._replug(board, True)

    def _keep_apart(self) -> None:
        """Circuits that a test clears one after the other have not blinked together."""
        if self._cleared_at == self._runner.snapshot().time:
            self.wait(APART)
        self._cleared_at = self._runner.snapshot().time

    def _replug(self, board: str, plugged: bool) -> None:
        board = self._find("board", board, self._wiring.boards)
        if self._rack:
            (self._rack.plug if plugged else self._rack.unplug)(board)
        elif self._ask:
            self._ask(f"{'Plug in' if plugged else 'Unplug'} board {board}")
        board_io = self._board_io
        inputs = [point for point, end in self._wiring.inputs.items() if end.board == board]

        def settled() -> bool:
            steady = all(board_io.inputs.settles_at(point) < 0 for point in inputs)
            return (board in board_io.failed) != plugged and steady

        if not _soon(settled, BYTES if self._rack else PERSON):
            raise AssertionError(f"board {board} never {'came back' if plugged else 'went away'}")
        self.do("wait 0s")

    def _start_tester(self, stack: ExitStack) -> None:
        self._probe = Scanner(self._tester, self._measured.update, lambda *_: None)
        self._probe.write(at_rest(self._territory, self._tester.outputs))
        self._probe.start()
        stack.callback(self._probe.stop, {})
        self._probe.wait_first_scan(BYTES)

    def _find(self, what: str, name: str, known: Collection[str]) -> str:
        try:
            return find(what, self._territory.points.aliases.get(name, name), known)
        except CommandError as error:
            raise ValueError(str(error)) from None

    def _meaning(self, point: str) -> str:
        return self._territory.points.by_name[point].meaning

    def _with_log(self, message: str, point: str = "") -> str:
        lines = [message]
        if device := point and self._territory.points.by_name[point].device:
            lines.append(self._runner.submit(f"why {device[0]} {quoted(device[1])}").result().text)
        clock = self._territory.clock
        return "\n".join(lines + [f"{clock(e.time)} {e.text}" for e in self._events.drain()[-10:]])


def _soon(condition: Callable[[], bool], patience: float) -> bool:
    deadline = time.monotonic() + patience
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.002)
    return True
