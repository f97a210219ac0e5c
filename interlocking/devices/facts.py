"""The terms that a plant file's conditions stand for."""

from collections.abc import Collection
from functools import partial
from typing import TYPE_CHECKING

from interlocking.description.conditions import Conditions, Fact, as_term
from interlocking.devices.indicator import Indicator
from interlocking.logic.terms import Say, Term
from interlocking.support.problems import Keys, PlanError, Problem, no_such

if TYPE_CHECKING:
    from interlocking.plant import Plant


class Facts:
    """Makes each indicator when it is first spoken of, so that one may repeat another."""

    def __init__(self, plant: "Plant") -> None:
        self._plant = plant
        self._making: set[str] = set()

    def term(self, conditions: Conditions, *keys: str) -> Term:
        """`keys` is blamed for a name that the plant lacks."""
        return as_term(conditions, partial(self._fact, keys))

    def indicator(self, name: str) -> Indicator:
        indicators = self._plant.indicators
        if name not in indicators:
            if name in self._making:
                message = "its conditions lead back to itself; remove one of them"
                raise PlanError([Problem(("indicators", name), message)])
            self._making.add(name)
            indicators[name] = Indicator(self._plant, name)
        return indicators[name]

    def _fact(self, keys: Keys, fact: Fact) -> Term:
        plant, (kind, name, state) = self._plant, fact
        known: dict[str, Collection[str]] = {
            "switch": plant.points,
            "circuit": plant.circuits,
            "detector": plant.detectors,
            "lock": plant.switch_locks,
            "signal": plant.plan.signals,
            "button": plant.buttons,
            "indicator": plant.plan.indicators,
        }
        if name not in known[kind]:
            raise PlanError([Problem(keys, no_such(kind, name, known[kind]))])
        if kind == "switch":
            return plant.points[name].detected["normal" if state == "normal" else "reverse"]
        if kind == "circuit":
            circuit = plant.circuits[name]
            return circuit.clear if state == "clear" else ~circuit.reads_clear
        if kind == "detector":
            made = plant.detectors[name].made
            return made if state == "clear" else ~made
        if kind == "lock":
            lock = plant.switch_locks[name]
            return lock.secure if state == "locked" else lock.unlocked
        if kind in ("signal", "button") and not plant.masts:
            message = "a signal cannot wait on another; name a circuit or a switch instead"
            raise PlanError([Problem(keys, message)])
        if kind == "button":
            button = plant.buttons[name]
            return button.pushed if state == "pushed" else button.expired
        if kind == "signal":
            off = plant.masts[name].off
            return off if state == "clear" else ~off
        shows = self.indicator(name).shows
        if state not in shows:
            raise PlanError([Problem(keys, no_such(f"aspect of {name}", state, shows))])
        return Say(shows[state], f"{name} shows {state}", f"{name} does not show {state}")
