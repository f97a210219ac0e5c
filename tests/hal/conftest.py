"""Fixtures that put drivers and scanners on simulated boards, and clear up after them."""

import sys
import time
from contextlib import ExitStack, closing

import pytest

from hal import BoardSpec, Scanner, Terminal, Wiring
from hal.driver import make_driver
from hal.link import make_link

NEEDS_PTY = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no ptys")


def _until(condition):
    deadline = time.monotonic() + 10
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.002)


def _spec(port, **settings):
    # The longest timeout, so that a busy machine is not taken for a dead board.
    usual = {"model": "modbus", "inputs": 8, "outputs": 8, "baud": 115200, "timeout": 0.8}
    return BoardSpec(port=port, **usual | settings)


class Rig:
    """A scanner, and a record of all that it has reported."""

    def __init__(self, boards, inputs, outputs):
        self.changes = []
        self.health = []
        self.inputs = {}
        wiring = Wiring(
            boards,
            {point: self._terminal(text) for point, text in inputs.items()},
            {point: tuple(map(self._terminal, text.split())) for point, text in outputs.items()},
        )
        self.scanner = Scanner(wiring, self._on_inputs, lambda *news: self.health.append(news))

    def _on_inputs(self, changes):
        self.changes.append(changes)
        self.inputs = self.inputs | changes

    @staticmethod
    def _terminal(text):
        board, label = text.removeprefix("!").split(".")
        return Terminal(board, label, inverted=text.startswith("!"))


@pytest.fixture(params=["tcp", "rtu+tcp", pytest.param("pty", marks=NEEDS_PTY)])
def link(request):
    return request.param


@pytest.fixture
def pty():
    if sys.platform == "win32":
        pytest.skip("Windows has no ptys")
    return "pty"


@pytest.fixture
def until():
    return _until


@pytest.fixture
def spec():
    return _spec


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def keep(cleanup):
    """Enter a context until the test ends."""
    return cleanup.enter_context


@pytest.fixture
def driver(keep):
    def make(port, **settings):
        board = _spec(port, **settings)
        return make_driver(board, keep(closing(make_link(board))))

    return make


@pytest.fixture
def scan(cleanup):
    """Start a scanner. Terminals are written as in a wiring file, several to a string."""

    def start(boards, inputs=None, outputs=None):
        rig = Rig(boards, inputs or {}, outputs or {})
        cleanup.callback(rig.scanner.stop, {})
        rig.scanner.start()
        rig.scanner.wait_first_scan(10)
        return rig

    return start
