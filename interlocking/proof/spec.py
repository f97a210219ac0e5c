"""What is to be proved of one plant, in the same terms as its guards."""

from dataclasses import dataclass, field
from typing import NamedTuple

from interlocking.logic.tables import Device
from interlocking.logic.terms import FALSE, TRUE, Input, Term, implies


class Property(NamedTuple):
    """`section` is of 49 CFR Part 236."""

    name: str
    section: str


class Claim(NamedTuple):
    """One instance of a property. It must hold whenever the logic has settled.

    `fault` says what it means if it does not, and `output` is the output that is then wrong.
    """

    property: Property
    holds: Term
    fault: str
    output: str | None


class Allowance(NamedTuple):
    """An exception that the rules make, and the narrower thing that is proved where it is used."""

    name: str
    section: str
    instead: str


@dataclass(eq=False, slots=True)
class Memory(Input):
    """The value that `keeps` had when the logic last settled; false at the start.

    Only claims and lemmas read it, so it cannot change what the plant does.
    """

    keeps: Term = FALSE


@dataclass
class Spec:
    """A lemma holds after every step, settled or not. It is proved, never taken on trust."""

    claims: list[Claim] = field(default_factory=list)
    lemmas: list[Term] = field(default_factory=list)
    memories: list[Memory] = field(default_factory=list)
    properties: dict[Property, None] = field(default_factory=dict)
    allowances: dict[Allowance, dict[str, None]] = field(default_factory=dict)
    rung: dict[Device, Input] = field(default_factory=dict)

    def claim(self, of: Property, holds: Term, fault: str, output: str | None) -> None:
        self.properties[of] = None
        if holds is not TRUE:
            self.claims.append(Claim(of, holds, fault, output))

    def lemma(self, condition: Term, consequence: Term) -> None:
        self.lemmas.append(implies(condition, consequence))

    def allow(self, allowance: Allowance, subject: str) -> None:
        self.allowances.setdefault(allowance, {})[subject] = None

    def memory(self, name: str, keeps: Term = FALSE) -> Memory:
        self.memories.append(Memory(name, "", "", keeps=keeps))
        return self.memories[-1]

    def rang(self, device: Device) -> Term:
        """Its time is up. Unlike `expired`, this stays true for the whole of the settle."""
        if device not in self.rung:
            self.rung[device] = Input(f"{device.name}.rang", "", "", pulse=True)
            self.lemma(device.expired, self.rung[device])
        return self.rung[device]

    def time_run(self, device: Device, seconds: float) -> Term:
        """So long has been run. The model has no clock, so a timer set too short never counts."""
        return self.rang(device) if device.seconds >= seconds else FALSE
