"""The console on shasta, as a process on a 200x50 pty. Needs Linux, for /proc.

The memory rows alone: python -m bench.console [DAYS]
"""

import os
import select
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from bench.rows import Row

RUN = ("-m", "panels.cli", "run", "shasta")
DRAWN = b"To clear it"
EMPTY = """
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("To clear it")
Empty().run()
"""
# The console, on a clock that moves only as the commands on a pipe say.
DRIVEN = """
import sys, threading
from ctc import Runner, load_plant
from panels.cli import main
from panels.console import Console
def drive():
    with open(int(sys.argv[1])) as orders:
        for order in orders:
            reply = runner.submit(order.strip()).result()
            print("ok" if reply.ok else reply.text, file=answers, flush=True)
answers = open(int(sys.argv[2]), "w")
with Runner(load_plant("shasta"), 0, opening=["timetable on", "auto all"]) as runner:
    threading.Thread(target=drive, daemon=True).start()
    Console(runner).run()
"""
LEFT, RIGHT, WEST, EAST = b"\x1b[D", b"\x1b[C", b"\x1b[1;2D", b"\x1b[1;2C"
# Each of these changes the screen, so each has a repaint to wait for.
KEYS = {
    "lever": [b"r", b"n"] * 15,
    "column": [RIGHT] * 15 + [LEFT] * 15,
    "scroll": [EAST] * 15 + [WEST] * 15,
}
QUIET = 0.08
SETTLED_DAY = 3


class Session:
    def __init__(self, pid: int, terminal: int) -> None:
        self._proc, self.terminal = Path(f"/proc/{pid}"), terminal

    def cpu(self) -> float:
        threads = self._proc.glob("task/*/schedstat")
        return sum(int(each.read_text().split()[0]) for each in threads) / 1e9

    def megabytes(self) -> float:
        pages = int((self._proc / "statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6

    def read(self, patience: float) -> bytes:
        ready = select.select([self.terminal], [], [], patience)[0]
        return os.read(self.terminal, 1 << 20) if ready else b""

    def until(self, text: bytes) -> None:
        screen = b""
        while text not in screen:
            if not (more := self.read(60)):
                raise TimeoutError(f"the console never showed {text!r}")
            screen += more

    def press(self, key: bytes, quiet: float = QUIET) -> float:
        """The seconds to the last byte of the repaint."""
        began = time.perf_counter()
        os.write(self.terminal, key)
        if not self.read(5):
            raise TimeoutError(f"{key!r} repainted nothing")
        ended = time.perf_counter()
        while self.read(quiet):
            ended = time.perf_counter()
        return ended - began


@contextmanager
def _session(cache: str, *arguments: str, pipes: tuple[int, ...] = ()) -> Iterator[Session]:
    """Bytecode is kept in `cache`, as an installed program has it."""
    ours, theirs = os.openpty()
    env = os.environ | {"COLUMNS": "200", "LINES": "50", "PYTHONPYCACHEPREFIX": cache}
    env |= {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LC_ALL": "C.UTF-8"}
    env.pop("PYTHONDONTWRITEBYTECODE", None)
    command, root = [sys.executable, *arguments], Path(__file__).parents[1]
    with subprocess.Popen(
        command, stdin=theirs, stdout=theirs, stderr=theirs, env=env, cwd=root, pass_fds=pipes
    ) as child:
        os.close(theirs)
        try:
            yield Session(child.pid, ours)
        finally:
            child.kill()
            os.close(ours)


def start(cache: str, times: int = 5) -> Iterator[Row]:
    def first_frame(*arguments: str) -> tuple[float, float]:
        began = time.perf_counter()
        with _session(cache, *arguments) as session:
            session.until(DRAWN)
            return time.perf_counter() - began, session.cpu()

    pairs = [(first_frame(*RUN), first_frame("-c", EMPTY)) for _ in range(times + 1)][1:]
    ours, empty = (min(each) for each in zip(*pairs, strict=True))
    measured, baseline = (f"{wall:.2f} s; {cpu:.2f} s of CPU" for wall, cpu in (ours, empty))
    yield Row("Console: start to first frame", measured, baseline, ours[0] / empty[0], "x", most=3)


def working(cache: str, idle: float = 10) -> Iterator[Row]:
    with _session(cache, *RUN) as session:
        session.until(DRAWN)
        for seconds in (2, idle):
            began, used = time.perf_counter(), session.cpu()
            while time.perf_counter() - began < seconds:
                session.read(0.1)
        share = 100 * (session.cpu() - used) / (time.perf_counter() - began)
        yield Row("Console: CPU when nothing moves", f"{share:.2f}%", "", share, "%", most=2)
        # The clock is stopped, so that whatever is painted is the key's doing.
        session.press(b"p", quiet=0.5)
        taken: dict[str, list[float]] = {}
        used = session.cpu()
        for kind, keys in KEYS.items():
            taken[kind] = [1000 * session.press(key) for key in keys]
        every = [ms for each in taken.values() for ms in each]
        kinds = ", ".join(f"{kind} {median(each):.1f}" for kind, each in taken.items())
        measured = f"{kinds} ms; {1000 * (session.cpu() - used) / len(every):.1f} ms of CPU a key"
        yield Row("Console: key to repaint at 200x50", measured, "", median(every), " ms", most=16)


def memory(cache: str, days: int = 30) -> Iterator[Row]:
    (theirs_in, orders), (answers, theirs_out) = os.pipe(), os.pipe()
    pipes, sizes = (theirs_in, theirs_out), {}
    with _session(cache, "-c", DRIVEN, *map(str, pipes), pipes=pipes) as session:
        session.until(b"quit")
        for day in range(1, days + 1):
            for _ in range(24 * 6):
                os.write(orders, b"wait 10m\n")
                while answers not in select.select([answers, session.terminal], [], [])[0]:
                    session.read(0)
                if (answer := os.read(answers, 4096)) != b"ok\n":
                    raise RuntimeError(f"on day {day}: {answer.decode()}")
            sizes[day] = session.megabytes()
    for pipe in (*pipes, orders, answers):
        os.close(pipe)
    most, then, now = max(sizes.values()), sizes[min(SETTLED_DAY, days)], sizes[days]
    yield Row("Memory with the console", f"{most:.1f} MB", "", most, " MB", most=120)
    what = f"Memory: growth from day {SETTLED_DAY} to day {days}"
    yield Row(what, f"{now:.1f} MB", f"{then:.1f} MB", 100 * (now / then - 1), "%", most=5)


def measure(days: int = 30) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as cache:
        yield from start(cache)
        yield from working(cache)
        yield from memory(cache, days)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        list(start(folder, times=1))  # or the compiler's garbage would be counted
        for row in memory(folder, *map(int, sys.argv[1:])):
            print(f"| {' | '.join(row.cells())} |")
