"""From a plant to a verdict on each property."""

from dataclasses import dataclass

from interlocking.plant import Plant
from interlocking.proof.induction import Progress, unproved
from interlocking.proof.liveness import LIVE, dead_routes
from interlocking.proof.model import Model
from interlocking.proof.properties import specify
from interlocking.proof.search import search
from interlocking.proof.spec import Allowance, Claim, Property
from interlocking.proof.watch import Counterexample

MOST_SEARCHES = 3


@dataclass(frozen=True)
class Verdict:
    """`doubts` says what could not be ruled out. Only a counterexample makes a property false."""

    property: Property
    doubts: tuple[str, ...] = ()
    counterexample: Counterexample | None = None


@dataclass(frozen=True)
class Proof:
    """`allowances` has each exception that the plant declares, and where."""

    verdicts: tuple[Verdict, ...]
    allowances: dict[Allowance, list[str]]

    @property
    def proved(self) -> bool:
        return not any(verdict.doubts for verdict in self.verdicts)


def prove(plant: Plant, progress: Progress = lambda stage, done, total: None) -> Proof:
    spec = specify(plant)
    model = Model(plant.logic, spec)
    failed: dict[Property, list[Claim]] = {each: [] for each in spec.properties}
    for claim in unproved(model, progress):
        failed[claim.property].append(claim)
    verdicts = []
    for each, claims in failed.items():
        found = None
        for count, claim in enumerate(claims[:MOST_SEARCHES]):
            progress("Looking for a counterexample", count, MOST_SEARCHES)
            if found := search(plant, model, claim):
                break
        verdicts.append(Verdict(each, tuple(dict.fromkeys(c.fault for c in claims)), found))
    verdicts.append(Verdict(LIVE, tuple(dead_routes(plant, progress))))
    return Proof(tuple(verdicts), {each: list(at) for each, at in spec.allowances.items()})
