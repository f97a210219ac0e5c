"""Keeps the state file abreast of a railroad, one write at a time.

A route may clear only while the record on the disk has it. That leave is withdrawn before a record
without it is written, and given when one with it has been. Nothing else in the logic waits.
"""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from math import inf
from pathlib import Path

from ctc.field.field import Reading
from ctc.field.startup import MotorRecord, StartConditions
from ctc.model.territory import Territory
from ctc.railroad import Railroad
from ctc.state.carrying import CarryOver
from ctc.state.record import Record, capture
from ctc.state.resuming import block_new_levers, resume, set_going, show_occupied
from ctc.state.store import Store
from interlocking.logic.tables import Device, Step

Task = Callable[[], None]
PERIOD = 1.0  # real seconds, for what nobody waits on
SLACK = 30.0  # railroad seconds
_MISFITS = (LookupError, StopIteration, TypeError, ValueError)  # a record that makes no sense


class StateWriter:
    """Used in the railroad's thread. Given `enqueue`, to get back there, it writes in another."""

    def __init__(
        self, path: Path, territory: Territory, enqueue: Callable[[Task], None] | None
    ) -> None:
        self._territory, self._enqueue = territory, enqueue
        self._store = Store(path, territory)
        self._carried: CarryOver | None = None
        if self._store.record:
            try:
                self._carried = CarryOver(territory, self._store.record, self._store.edits)
            except _MISFITS:
                self._store.close()
                raise self._store.damaged() from None
        self.resumed = self._carried is not None
        self.motors: Mapping[str, MotorRecord] = (
            self._carried.record.motors if self._carried else {}
        )
        self._writer = ThreadPoolExecutor(1, "state file")
        self._locks = {route.name: lock for route, lock in territory.plant.route_locks.items()}
        self._written: Record | None = None
        self._allowed: set[str] = set()
        self._waiting: list[Task] = []
        self._writing = self._urgent = False
        self.due = inf  # by time.monotonic

    def start(self, wired: Mapping[str, Reading], held: Mapping[str, float]) -> Railroad:
        """`held` is for a new file."""
        if self._carried is None:
            railroad = Railroad(self._territory, wired, StartConditions(held=held))
        else:
            try:
                railroad = self._resume(self._carried, wired)
            except _MISFITS:
                raise self._store.damaged() from None
        self._railroad = railroad
        railroad.field.step_listeners.append(self._stepped)
        self._write(None)
        return railroad

    def then(self, task: Task) -> None:
        """Do this once the railroad, as it is now, is on the disk."""
        self._waiting.append(task)
        self._urgent = True

    def at_once_then(self, task: Task) -> None:
        """The same, without waiting for the command in hand to end."""
        self.then(task)
        self._railroad.scheduler.after(0, self.work)

    def work(self) -> None:
        """Call whenever the railroad may have changed, and when `due`."""
        now = time.monotonic()
        if self._writing:
            return
        if self._urgent or self.due <= now:
            self._write(self._enqueue)
        elif self.due == inf:
            self.due = now + PERIOD

    def close(self, last_write: bool) -> None:
        self._writer.shutdown()
        try:
            if last_write:
                self._store.write(capture(self._railroad), self._railroad.sheet.take_changes())
        finally:
            self._store.close()

    def _resume(self, carried: CarryOver, wired: Mapping[str, Reading]) -> Railroad:
        store = self._store
        railroad = resume(self._territory, carried.record, wired)
        if store.edits.any:
            block_new_levers(railroad)
        show_occupied(railroad, carried.vacated)
        railroad.sheet.restore(store.rows)
        set_going(railroad, carried.record)
        if store.edits.any or store.retitled or carried.losses:
            copy = store.keep_copy()
            railroad.log("info", f"The plant has been edited. The old state file is kept as {copy}")
        for loss in carried.losses:
            railroad.log("alarm", f"Not kept: {loss}")
        return railroad

    def _stepped(self, device: Device, step: Step) -> None:
        if step.name == "line" and device.name not in self._allowed:
            self._urgent = True
            self._railroad.scheduler.after(0, self.work)

    def _write(self, enqueue: Callable[[Task], None] | None) -> None:
        record, rows = capture(self._railroad), self._railroad.sheet.take_changes()
        waiting, self._waiting = self._waiting, []
        self._urgent, self.due = False, inf
        self._allow(self._allowed.intersection(record.routes))
        done = partial(self._finish, record, waiting)
        if not rows and self._is_written(record):
            done(None)
            return
        self._written = record
        if enqueue:
            self._writing = True
            future = self._writer.submit(self._store.write, record, rows)
            future.add_done_callback(lambda _: enqueue(partial(done, future)))
        else:
            self._store.write(record, rows)
            done(None)

    def _is_written(self, record: Record) -> bool:
        """A few seconds on a running clock are not worth the wear on a memory card."""
        old, slack = self._written, SLACK if self._enqueue else 0
        if old is None or record.time - old.time > slack:
            return False
        return old == record.model_copy(update={"time": old.time})

    def _finish(self, record: Record, waiting: list[Task], write: Future[None] | None) -> None:
        if write:
            write.result()  # raises what went wrong, which stops the railroad
        self._writing = False
        self._allow(set(record.routes))
        for task in waiting:
            task()

    def _allow(self, routes: set[str]) -> None:
        changed, self._allowed = sorted(routes ^ self._allowed), routes
        if changed:
            self._railroad.field.control({self._locks[r].recorded: r in routes for r in changed})
