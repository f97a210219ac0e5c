"""What people do by hand beside the track. Each act returns the reason if it cannot be done."""

from collections.abc import Callable, Generator

from ctc.clock.jobs import GLANCE, until
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.field.trackside import Trackside
from interlocking.description.plan import DARK, Position
from interlocking.layout.track import Piece
from interlocking.support.durations import countdown


class ManualActions(RailroadPart):
    def __init__(self, field: Field, trackside: Trackside) -> None:
        super().__init__(field)
        self._trackside = trackside
        self._on_hand_since: dict[str, float] = {}
        self._showings: dict[str, int] = {}

    def is_open(self, lock: str) -> bool:
        return not self._field.read(f"lock.{lock}.closed")

    def open(self, lock: str) -> None:
        self._field.drive({f"lock.{lock}.closed": False})

    def close(self, lock: str) -> str | None:
        if not self._field.read(f"lock.{lock}.lever"):
            return "its lock lever is still reversed; throw the switch back first"
        self._field.drive({f"lock.{lock}.closed": True})
        return None

    def push(self, lock: str) -> str | None:
        device = self._plant.switch_locks[lock]
        self._field.drive({f"lock.{lock}.push": True})
        self._field.drive({f"lock.{lock}.push": False})
        return "; ".join(self._interlocking.reasons(device.wanted & device.unrouted)) or None

    def break_seal(self, lock: str) -> str | None:
        if not self.is_open(lock):
            return "the emergency release is inside; open the lock first"
        self._field.drive({f"lock.{lock}.sealed": False})
        return None

    def reseal(self, lock: str) -> str | None:
        if not self._field.read(f"lock.{lock}.lever"):
            return "its lock lever is still reversed; throw the switch back first"
        self._field.drive({f"lock.{lock}.sealed": True})
        return None

    def press(self, signal: str, seconds: float) -> None:
        point = f"button.{signal}.push"
        self._field.drive({point: True})
        # A moment more, so that a button held for just its time is not let go first.
        self.scheduler.after(seconds + 0.01, lambda: self._field.drive({point: False}))

    def press_local(self, switch: Piece, position: Position) -> str | None:
        lever = self._plant.switches.levers.get(switch.lever or "")
        if not (lever and lever.local):
            return "it has none; give a power switch local_control = true"
        if (point := lever.local.buttons[position].value.name) in self._field.wired:
            return "it is wired; press the real one"
        self._field.drive({point: True})
        self._field.drive({point: False})
        if self._value(lever.local.released & lever.called[position]):
            return None
        return "; ".join(self._interlocking.reasons(~lever.local.central & lever.free))

    def show(self, indicator: str, aspect: str, seconds: float | None = None) -> None:
        """With `seconds` it goes out after that long, unless it has been given again since."""
        self._showings[indicator] = showing = self._showings.get(indicator, 0) + 1

        def put_out() -> None:
            if self._showings[indicator] == showing:
                self.show(indicator, DARK)

        if seconds is not None:
            self.scheduler.after(seconds, put_out)
        given = self._plant.indicators[indicator].given
        self._field.drive({contact.value.name: a == aspect for a, contact in given.items()})

    def select(self, lever: str, by_hand: bool) -> None:
        """Move the selector of a dual-control switch."""
        if by_hand:
            self._on_hand_since.setdefault(lever, self.scheduler.now)
        else:
            self._on_hand_since.pop(lever, None)
        self._field.drive({f"switch.{lever}.power": not by_hand})
        for piece in self._graph.switch_levers[lever]:
            self._trackside.switches[piece.name].set_power(not by_hand)

    def throw(self, switch: Piece, position: Position) -> str | None:
        """Its fellows on a crossover go with it."""
        group = self._graph.groups[switch.group or ""]
        if refusal := next(filter(None, map(self._obstacle, group)), None):
            return refusal
        lever = f"lock.{switch.lock}.lever"
        if switch.lock:
            self._field.drive({lever: False})
        for piece in group:
            self._trackside.switches[piece.name].set(position)
        if switch.lock and self._can_lock(switch.lock, position):
            self._field.drive({lever: True})
        return None

    def work(
        self, switch: Piece, position: Position, goes_on: Callable[[], bool]
    ) -> Generator[float, None, bool]:
        """The whole drill, with the lock if there is one. False if it was given up."""
        lock = switch.lock
        if lock and not self.is_open(lock):
            self.open(lock)
            yield GLANCE

        def thrown() -> bool:
            if lock and self._field.read(f"switch.{switch.name}.locked"):
                self.push(lock)
            return not goes_on() or self.throw(switch, position) is None

        yield from until(thrown)
        if lock:
            self.close(lock)
        return self._trackside.lie(switch) == position

    def _can_lock(self, lock: str, position: Position) -> bool:
        return position == "normal" or self._plant.switch_locks[lock].locks_reversed

    def _obstacle(self, switch: Piece) -> str | None:
        points, part = self._trackside.switches[switch.name], self._plant.plan.switches[switch.name]
        if switch.lever and switch.lever not in self._on_hand_since:
            cure = "; put its selector to hand" if part.dual_control else ""
            return f"it is worked from lever {switch.lever}{cure}"
        if switch.lever:
            left = self._on_hand_since[switch.lever] + (part.release or 0) - self.scheduler.now
            if left > 0:
                return f"the crew must wait {countdown(left)} more"
        if points.wired:
            return "it is wired; throw the real one"
        if switch.lock and self._interlocking.locked(switch.name):
            reasons = "; ".join(self._interlocking.why_lock(switch.lock))
            return f"it is electrically locked: {reasons}"
        if switch.lock and not self.is_open(switch.lock):
            return "its lock is not open"
        if points.failed and not switch.lever:
            return "it has failed"
        return "a train is on it" if self._trackside.is_covered(switch) else None
