"""Fixtures that put drivers and scanners on simulated boards, and clear up after them."""

import sys
import time
from contextlib import ExitStack, closing
from dataclasses import replace

import pytest

from hal import BoardSpec
from hal.drivers.base import make_driver
from hal.links import make_link
from hal.models import find_model
from hal.scan.scanner import Scanner
from hal.scan.timing import Timing
from hal.sim import SimulatedRack
from hal.wiring import Terminal, Wiring

NEEDS_PTY = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no ptys")

# Under STEADY a busy machine cannot make a board stale. Under HASTY it can, so a test that uses it
# may wait for a fault or a recovery, but may not assert that there was none.
STEADY = Timing(stale=30, rest=0.01, long_rest=0.02, audit=0.02, lease=30, linger=0, stop=10)
HASTY = replace(STEADY, stale=0.15, stop=0.1)
PORTS = {"serial": "pty", "tcp": "tcp://127.0.0.1:1", "rtu+tcp": "rtu+tcp://127.0.0.1:1"}


def _until(condition, explain=str):
    deadline = time.monotonic() + 10
    while not condition():
        assert time.monotonic() < deadline, f"never came true: {explain()}"
        time.sleep(0.002)


def _spec(port, **settings):
    # The longest timeout, so that a busy machine is not taken for a dead board.
    usual = {"model": "modbus", "inputs": 8, "outputs": 8, "baud": 115200, "timeout": 0.8}
    return BoardSpec(port=port, **usual | settings)


def _example(model, kind=None, **keys):
    """A model's typical board without its waits, on a port that only a rack may stand in for."""
    model = find_model(model)
    waits = {s.name: 0 for s in model.settings if s.name in ("gap_ms", "init_ms")}
    settings = model.example.get("settings", {}) | waits | keys.pop("settings", {})
    quick = {"port": PORTS[kind or model.ports[0]], "baud": 115200, "timeout": 0.8, "settle": 0}
    return BoardSpec(model=model.name, **model.example | quick | keys | {"settings": settings})


def _wiring(boards, inputs, outputs):
    def terminal(text):
        board, label = text.removeprefix("!").split(".")
        return Terminal(board, label, inverted=text.startswith("!"))

    return Wiring(
        boards,
        {point: terminal(text) for point, text in (inputs or {}).items()},
        {point: tuple(map(terminal, text.split())) for point, text in (outputs or {}).items()},
    )


class Rig:
    """A scanner, and a record of all that it has reported."""

    def __init__(self, wiring, timing):
        self.changes = []
        self.health = []
        self.inputs = {}
        self.scanner = Scanner(
            wiring, self._on_inputs, lambda *news: self.health.append(news), timing
        )

    def fault(self, board):
        return dict(self.health)[board]

    def _on_inputs(self, changes):
        self.changes.append(changes)
        self.inputs = self.inputs | changes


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
def example():
    return _example


@pytest.fixture
def wiring():
    return _wiring


@pytest.fixture
def scan(cleanup):
    """Start a scanner. Terminals are written as in a wiring file, several to a string.

    `first` is written before the start. Other keywords change the timing.
    """

    def start(boards, inputs=None, outputs=None, *, first=(), hasty=False, **timing):
        wired = boards if isinstance(boards, Wiring) else _wiring(boards, inputs, outputs)
        rig = Rig(wired, replace(HASTY if hasty else STEADY, **timing))
        cleanup.callback(rig.scanner.stop, {})
        rig.scanner.write(dict(first))
        rig.scanner.start()
        rig.scanner.wait_first_scan(10)
        return rig

    return start


@pytest.fixture
def rack(keep):
    """Simulate boards, with points written as for `scan`."""

    def start(boards, inputs=None, outputs=None, **options):
        return keep(SimulatedRack(_wiring(boards, inputs, outputs), **options))

    return start


@pytest.fixture
def connect(keep, rack):
    """A driver, and the simulated board at the other end of its link."""

    def make(model, kind=None, **keys):
        simulated = rack({"a": _example(model, kind, **keys)})
        board = simulated.wiring.boards["a"]
        return make_driver(board, keep(closing(make_link(board)))), simulated.boards["a"]

    return make
