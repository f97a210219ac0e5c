"""The whole of Leverman, from its drivers to its state file's record, in one thread on a made-up
clock. Only its threads, its sockets and SQLite are replaced."""

import threading
from concurrent.futures import Future
from types import SimpleNamespace

from ctc import Runner
from ctc.state.edits import Edits
from ctc.state.record import Record
from tests.physical.boards import Wire

TIMED = (
    *(
        "hal.scan.bus",
        "hal.scan.monitor",
        "hal.scan.outputs",
        "hal.scan.scanner",
        "hal.scan.board_state",
        "hal.drivers.cmri",
    ),
    *("ctc.runtime.runner", "ctc.state.writer", "ctc.wires.board_io", "ctc.wires.apparatus"),
)


class Thread:
    """Its work is done a step at a time by `Host.work`, and what is left when it is joined."""

    ident = 1

    def __init__(self, target, **_):
        self.join = lambda timeout=None: target()

    def start(self):
        pass

    def is_alive(self):
        return False


class Writer:
    def __init__(self, *_):
        pass

    def submit(self, work, *arguments):
        done = Future()
        done.set_result(work(*arguments))
        return done

    def shutdown(self):
        pass


class Host:
    """`layout` has the time and the boards, and `advance(seconds)`, which moves them on."""

    def __init__(self, monkeypatch):
        self.layout = self.runner = self.saved = None
        self._resting = False
        host = self

        class Flag(threading.Event):
            def wait(self, timeout):
                if self is host.runner.board_io.scanner._monitor.first_scan:
                    end = host.layout.now + timeout
                    while not self.is_set() and host.layout.now < end:
                        host.sleep(0)
                host._resting = not self.is_set()

        class Store:
            rows, retitled = {}, False

            def __init__(self, _, territory):
                self.record = host.saved and Record.model_validate_json(host.saved)
                self.edits = self.record and Edits(territory, self.record, same_plan=True)

            def write(self, record, rows):
                host.saved = record.model_dump_json()

            def close(self):
                pass

        clock = SimpleNamespace(monotonic=lambda: self.layout.now, sleep=self.sleep)
        threads = SimpleNamespace(**vars(threading) | {"Thread": Thread, "Event": Flag})
        for module in TIMED:
            monkeypatch.setattr(f"{module}.time", clock)
        for module in ("hal.scan.bus", "hal.scan.monitor", "ctc.runtime.runner"):
            monkeypatch.setattr(f"{module}.threading", threads)
        monkeypatch.setattr("hal.sleeper.Sleeper.until", lambda _, moment: self._until(moment))
        monkeypatch.setattr("hal.scan.bus.make_link", lambda s: Wire(self.layout.board_at(s.port)))
        monkeypatch.setattr("ctc.wires.board_io.BoardIO.give_way", lambda _: None)
        monkeypatch.setattr("ctc.state.writer.Store", Store)
        monkeypatch.setattr("ctc.state.writer.ThreadPoolExecutor", Writer)

    def start(self, territory, wiring, with_state):
        self.runner = Runner(territory, 1, wiring, state="unused" if with_state else None)
        self.runner.__enter__()

    def stop(self, cleanly):
        if cleanly:
            self.runner.__exit__()
        self.runner = None

    def sleep(self, _):
        """The railroad's thread is waiting, so only the layout and the buses go on."""
        self.layout.advance(0.02)
        self._scan()

    def work(self):
        if self.runner:
            self._scan()
            runner = self.runner
            if runner._tasks.empty() and self._is_due():
                runner._work(runner._flush)
            while not runner._tasks.empty():
                runner._work(runner._tasks.get())

    def do(self, line):
        answer = self.runner.submit(line)
        while not answer.done():
            self.runner._work(self.runner._tasks.get_nowait())
        assert answer.result().ok, answer.result().text

    def _until(self, moment):
        while self.layout.now < moment:
            self.layout.advance(0.02)

    def _is_due(self):
        runner, board_io = self.runner, self.runner.board_io
        saving = runner._state_writer and runner._state_writer.due <= self.layout.now
        return (
            saving or runner._due() <= runner.now() or board_io.wall.next_time() <= board_io.now()
        )

    def _scan(self):
        scanner = self.runner.board_io.scanner
        for bus in scanner._buses:
            self._resting = False
            while not self._resting:
                bus._step()
        for name in self.layout.boards:
            scanner._monitor.state(name)  # which ages it, as the monitor's own thread would
