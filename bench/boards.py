"""From an input's change to its relay's, through the boards, the logic and the machine.

The boards are simulated in this process, and stamp both moments. What is measured runs in another.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from pathlib import Path
from statistics import median, quantiles

from bench.rows import Row
from ctc import Runner, load_plant, load_wiring
from hal.sim import SimulatedRack

PLANT = "shasta"
CIRCUITS = [f"{lever}M" for lever in (15, 19, 23, 27, 31, 49, 53, 57)]
MODBUS = 'model = "modbus"\ninputs = 8\noutputs = 8\n'
TCP = MODBUS + 'port = "tcp://127.0.0.1:1"\n'
GOLDEN = 0.6180339887
Host = Callable[[Path, dict[str, str]], AbstractContextManager[object]]


def measure() -> Iterator[Row]:
    yield from _serial()
    yield from _network()


def _serial() -> Iterator[Row]:
    for baud in (9600, 115200):
        byte = 10 / baud
        gap = max(3.5 * byte, 0.00175)
        # A poll is 8 bytes and its reply 6; a write of 8 coils is 10.
        poll, rest = 14 * byte + 2 * gap, 16 * byte + 2 * gap
        line = MODBUS + f'port = "/dev/ttyS0"\nbaud = {baud}\n'
        yield _against_wire(f"One RTU board, {baud} baud", line, 1, 1, poll, rest, 1.25)
        yield _against_wire(f"8 RTU boards, one dead, {baud} baud", line, 8, 7, poll, rest, 1.5)
    byte = 11 / 19200  # a poll is 6 bytes, its reply 9, and the outputs 12
    nodes = 'model = "cmri-smini"\nport = "/dev/ttyS0"\n'
    yield _against_wire("8 C/MRI nodes, 19200 baud", nodes, 8, 8, 15 * byte, 21 * byte, 1.5)


def _network() -> Iterator[Row]:
    flat = TCP + "scan = 0\n"
    ours, bare = (median(_times(flat, 1, 1, 0.002, 500, _process(h))) for h in (_run, _bare))
    yield Row("Modbus TCP, flat out", _ms(ours), f"{_ms(bare)}, bare loop", ours / bare, "x", 1.5)
    times = _times(TCP, 1, 1, 0.02, 400, _console)
    for name, figure, other, most in (
        ("median", median(times), 5.4, 4),
        ("p99", quantiles(times, n=100)[-1], 10.3, 10),
    ):
        what = f"Modbus TCP, console repainting, {name}"
        yield Row(what, _ms(figure), f"{other} ms, OpenPLC, as reported", figure * 1e3, " ms", most)


def _against_wire(
    what: str, keys: str, boards: int, live: int, poll: float, rest: float, most: float
) -> Row:
    limit = live * poll / 2 + rest
    taken = median(
        _times(keys, boards, live, live * poll, 80 if limit > 0.03 else 200, _process(_run))
    )
    return Row(what, _ms(taken), f"{_ms(limit)}, the wire", taken / limit, "x", most)


def _ms(seconds: float) -> str:
    return f"{seconds * 1e3:.3g} ms"


def _times(keys: str, boards: int, live: int, cycle: float, count: int, host: Host) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "wiring.toml")
        path.write_text(_wiring(keys, boards))
        with SimulatedRack(load_wiring(path, load_plant(PLANT)), paced=True) as rack:
            for n in range(live, boards):
                rack.boards[f"b{n}"].silent = True
            with host(path, {name: spec.port for name, spec in rack.wiring.boards.items()}):
                for n in range(live):
                    while not rack.boards[f"b{n}"].output(1):
                        time.sleep(0.05)
                time.sleep(1)
                return [_once(rack, n % live, cycle * (1 + n * GOLDEN % 1)) for n in range(count)]


def _once(rack: SimulatedRack, n: int, pause: float) -> float:
    """The pauses are spread evenly over a poll cycle, so that few samples give a fair median."""
    board = rack.boards[f"b{n}"]
    time.sleep(pause)
    was, began = board.output(1), time.monotonic()
    board.set_input(1, was)
    while board.output(1) == was:
        time.sleep(0.004)
    return board.history(1)[-1][0] - began


def _wiring(keys: str, boards: int) -> str:
    # With no debounce, both edges can be timed. An occupancy is never debounced.
    text = "format = 1\n[parts]\ndebounce = 0\n"
    text += "".join(f"[boards.b{n}]\n{keys}unit = {n + 1}\n" for n in range(boards))
    text += "[points]\n"
    for n, circuit in enumerate(CIRCUITS[:boards]):
        text += f'"circuit.{circuit}.clear" = "b{n}.in1"\n"lamp.circuit.{circuit}" = "b{n}.out1"\n'
    return text


def _run(path: Path, ports: dict[str, str]) -> None:
    territory = load_plant(PLANT, {"code": "0s"})
    with Runner(territory, 1, load_wiring(path, territory, ports=ports)) as runner:
        runner.stopped.wait()


def _bare(path: Path, ports: dict[str, str]) -> None:
    from pymodbus.client import ModbusTcpClient

    client, last = ModbusTcpClient("127.0.0.1", port=int(ports["b0"].rpartition(":")[2])), None
    while True:
        if (bits := client.read_discrete_inputs(0, count=8).bits) != last:
            client.write_coils(0, [not bit for bit in bits])
            last = bits


def _process(target: Callable[[Path, dict[str, str]], None]) -> Host:
    @contextmanager
    def host(path: Path, ports: dict[str, str]) -> Iterator[None]:
        process = multiprocessing.get_context("spawn").Process(target=partial(target, path, ports))
        process.start()
        try:
            yield
        finally:
            process.terminate()
            process.join()

    return host


@contextmanager
def _console(path: Path, ports: dict[str, str]) -> Iterator[None]:
    """The real command on a pty of 200x50, scrolled by ten keys a second."""
    import pty
    import termios

    ours, its = pty.openpty()
    termios.tcsetwinsize(its, (50, 200))
    words = ["run", PLANT, "--wiring", path, "--timing", "code=0s", "--port", f"b0={ports['b0']}"]
    process = subprocess.Popen(
        [sys.executable, "-m", "panels.cli", *map(str, words)], stdin=its, stdout=its, stderr=its
    )
    done = threading.Event()

    def watch() -> None:
        while not done.is_set():
            os.read(ours, 1 << 16)

    def press() -> None:
        while not done.is_set():
            for key in b"]]]][[[[":
                os.write(ours, bytes([key]))
                done.wait(0.1)

    for work in (watch, press):
        threading.Thread(target=work, daemon=True).start()
    try:
        time.sleep(3)  # for its first frame
        yield
    finally:
        done.set()
        process.kill()
        process.wait()
