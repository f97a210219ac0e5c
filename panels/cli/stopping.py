"""However a run on boards ends, short of a kill, it ends by way of its `finally`."""

import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from interlocking.support.names import spelt_out


@contextmanager
def stopped_by_signals() -> Iterator[None]:
    # SIGHUP is a closed terminal, and Windows has none.
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    heeded = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]
    before = {n: signal.signal(n, lambda number, _: sys.exit(128 + number)) for n in heeded}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def report_unstopped(boards: Iterable[str]) -> None:
    for board in boards:
        message = f"Board {board} did not acknowledge Stop; its relays may be as they were."
        print(spelt_out(message), file=sys.stderr)
