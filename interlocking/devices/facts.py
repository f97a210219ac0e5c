"""The terms that a plant file's conditions stand for."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import partial

from interlocking.description.conditions import Conditions, Fact, as_term
from interlocking.description.plan import POSITIONS
from interlocking.devices.builder import Builder
from interlocking.devices.button import Button
from interlocking.devices.indicator import Indicator
from interlocking.devices.lock import SwitchLock
from interlocking.logic.builder import Contact
from interlocking.logic.terms import Say, Term
from interlocking.support.problems import Keys, mistake, no_such


@dataclass
class Facts:
    """Makes each indicator when it is first spoken of, so that one may repeat another.

    `signals_off` is filled in when the signals have been wired, so only indicators can read it.
    """

    builder: Builder
    detectors: Mapping[str, Contact]
    locks: Mapping[str, SwitchLock]
    buttons: Mapping[str, Button]
    signals_off: dict[str, Term] = field(default_factory=dict)
    _indicators: dict[str, Indicator | None] = field(default_factory=dict)

    def term(self, conditions: Conditions, *keys: str) -> Term:
        """`keys` is blamed for a name that the plant lacks."""
        return as_term(conditions, partial(self._fact, keys))

    def indicator(self, name: str) -> Indicator:
        if name not in self._indicators:
            self._indicators[name] = None  # while it is being made
            self._indicators[name] = Indicator(self.builder, name, self.term)
        if (indicator := self._indicators[name]) is None:
            message = "its conditions lead back to itself; remove one of them"
            raise mistake(("indicators", name), message)
        return indicator

    def _fact(self, keys: Keys, fact: Fact) -> Term:
        builder, (kind, name, state) = self.builder, fact
        known: dict[str, Collection[str]] = {
            "switch": builder.switches.contacts,
            "circuit": builder.circuits,
            "detector": self.detectors,
            "lock": self.locks,
            "signal": builder.plan.signals,
            "button": self.buttons,
            "indicator": builder.plan.indicators,
        }
        if name not in known[kind]:
            raise mistake(keys, no_such(kind, name, known[kind]))
        if kind == "switch":
            return builder.switches.contacts[name].detected[POSITIONS[state == "reverse"]]
        if kind == "circuit":
            circuit = builder.circuits[name]
            return circuit.clear if state == "clear" else ~circuit.reads_clear
        if kind == "detector":
            made = self.detectors[name].made
            return made if state == "clear" else ~made
        if kind == "lock":
            lock = self.locks[name]
            return lock.secure if state == "locked" else lock.unlocked
        if kind in ("signal", "button") and not self.signals_off:
            message = "a signal cannot wait on another; name a circuit or a switch instead"
            raise mistake(keys, message)
        if kind == "button":
            button = self.buttons[name]
            return button.pushed if state == "pushed" else button.expired
        if kind == "signal":
            off = self.signals_off[name]
            return off if state == "clear" else ~off
        shows = self.indicator(name).shows
        if state not in shows:
            raise mistake(keys, no_such(f"aspect of {name}", state, shows))
        return Say(shows[state], f"{name} shows {state}", f"{name} does not show {state}")
