"""Authorities over a stretch of track: limits, slow orders, Form Y and Form Z."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import inf

from ctc.api.errors import RefusedError
from ctc.api.snapshot import Authority
from ctc.clock.scheduler import Timer
from ctc.field.field import Field
from ctc.field.part import RailroadPart
from ctc.office.authorities import Authorities
from ctc.trains.roster import Roster


class Orders(RailroadPart):
    """An order's whole effect follows from its `Authority`, so it can be stored and put back."""

    def __init__(self, field: Field, authorities: Authorities, roster: Roster) -> None:
        super().__init__(field)
        self._authorities, self._roster = authorities, roster
        self._timer = Timer(self.scheduler, self._expire)
        authorities.listeners.append(self._enforce)

    def limits(self, holder: str, circuits: Sequence[str], seconds: float) -> None:
        """The track is the holder's alone, either way, until it is given back."""
        for other in self._authorities.in_effect.values():
            if other.kind in ("limits", "pass") and {*other.circuits} & {*circuits}:
                raise RefusedError(f"No. {other.number} has some of that track; annul it first")
        roster, graph = self._roster, self._graph
        for piece in (piece for circuit in circuits for piece in graph.circuits[circuit]):
            for train in (*roster.positions.on.get(piece, ()), *roster.watchers.get(piece, ())):
                if train.name != holder and (train.moving or train.covers(piece)):
                    raise RefusedError(f"{train.name} is in that track, or on its way there")
        levers = self._authorities.levers_over(circuits)
        text = f"{holder} has track and time {_where(circuits)}"
        self._issue(Authority("limits", text, holder, levers, tuple(circuits)), seconds)

    def slow(self, circuits: Sequence[str], mph: float, seconds: float | None) -> None:
        text = f"do not exceed {mph:g} mph {_where(circuits)}"
        self._issue(Authority("slow", text, circuits[0], (), tuple(circuits), mph=mph), seconds)

    def conditional_stop(self, circuits: Sequence[str], seconds: float | None) -> None:
        mph = self._plant.rulebook.mph.restricted
        text = f"Form Y: stop for the foreman, then restricted speed {_where(circuits)}"
        order = Authority("conditional-stop", text, circuits[0], (), tuple(circuits), mph=mph)
        self._issue(order, seconds)

    def admit(self, train: str, mph: float | None) -> None:
        """The foreman's word, for the order that holds this train or else for every one."""
        orders = [a for a in self._authorities.in_effect.values() if a.kind == "conditional-stop"]
        if not orders:
            raise RefusedError("no conditional stop order is in effect")
        held_for = self._roster.trains[train].held_for if train in self._roster.trains else None
        for order in [order for order in orders if order.number == held_for] or orders:
            speed = mph or order.mph or 0
            self.log("info", f"The foreman of No. {order.number} admits {train} at {speed:g} mph")
            self._amend(replace(order, admitted=(*order.admitted, (train, speed))))

    def out_of_service(self, signals: Sequence[str]) -> None:
        """Their lamps are covered, so the signals in rear take them for Stop."""
        plan = self._plant.plan
        levers = tuple(dict.fromkeys(filter(None, (plan.signals[s].lever for s in signals))))
        for train in self._roster.trains.values():
            if train.moving and train.signal in signals:
                raise RefusedError(f"{train.name} is approaching {train.signal}; let it pass first")
        text = f"Form Z: signal{'s' if signals[1:] else ''} {', '.join(signals)} out of service"
        order = Authority("out-of-service", text, signals[0], levers, signals=tuple(signals))
        self._issue(order, None)

    def _issue(self, order: Authority, seconds: float | None) -> None:
        if seconds is not None:
            until = self.scheduler.now + seconds
            text = f"{order.text}, until {self.territory.clock(until)[:5]}"
            order = replace(order, text=text, until=until)
        self._authorities.issue(order)

    def _amend(self, order: Authority) -> None:
        self._authorities.in_effect[order.number] = order
        self._authorities.enforce()

    def _expire(self) -> None:
        for order in list(self._authorities.in_effect.values()):
            if order.until is None or order.until > self.scheduler.now:
                continue
            if order.kind == "limits":
                # Only the holder can say that the track is clear.
                self.log("alarm", f"No. {order.number} is overdue, and holds until it is annulled")
                self._amend(replace(order, until=None, text=f"{order.text}: overdue"))
            else:
                self._authorities.annul(order.number)

    def _enforce(self) -> None:
        orders, masts = self._authorities.in_effect.values(), self._plant.masts
        over: dict[str, list[Authority]] = defaultdict(list)
        for order in (order for order in orders if order.kind != "pass"):
            for circuit in order.circuits:
                over[circuit].append(order)
        covered = {signal for order in orders for signal in order.signals}
        instructions = self._roster.instructions
        if (over, covered) != (instructions.over, instructions.covered):
            instructions.over, instructions.covered = dict(over), covered
            heads = ((s, head) for s in covered for head in range(1, masts[s].size + 1))
            self._field.cut("Form Z", (f"signal.{signal}.{head}.lit" for signal, head in heads))
            for train in self._roster.trains.values():
                self._roster.rouse(train)
        self._timer.set(min((o.until for o in orders if o.until is not None), default=inf))


def _where(circuits: Sequence[str]) -> str:
    return f"in {circuits[0]}" if len(circuits) == 1 else f"from {circuits[0]} to {circuits[-1]}"
