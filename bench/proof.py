"""How long `leverman prove` takes, from reading the plant file to the verdict."""

import gc
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.plants import line_of_sidings
from bench.rows import Row
from ctc import load_plant
from ctc.files import shipped_plants
from interlocking.proof import prove

SIDINGS = 200


def measure() -> Iterator[Row]:
    (seconds, cpu), name = max((_timed(name), name) for name in shipped_plants())
    what = f"Proof of the slowest shipped plant, `{name}`"
    yield Row(what, f"{cpu:.1f} s of CPU", "", seconds, " s", most=5)
    with TemporaryDirectory() as folder:
        seconds, cpu = _timed(str(line_of_sidings(SIDINGS, Path(folder))))
    yield Row(f"Proof at {SIDINGS} sidings", f"{cpu:.1f} s of CPU", "", seconds, " s", most=60)


def _timed(source: str) -> tuple[float, float]:
    """Seconds by the clock, and of CPU."""
    gc.collect()
    wall, cpu = time.perf_counter(), time.process_time()
    if not prove(load_plant(source).plant).proved:
        raise RuntimeError(f"{source} was not proved, so its time means nothing")
    return time.perf_counter() - wall, time.process_time() - cpu
