"""From a plant to a verdict on each property."""

from dataclasses import dataclass

from interlocking.plant import Plant
from interlocking.proof.claim_checker import Counterexample
from interlocking.proof.induction import Progress, unproved
from interlocking.proof.liveness import LIVE, dead_routes
from interlocking.proof.model import Model
from interlocking.proof.properties import specify
from interlocking.proof.search import search
from interlocking.proof.spec import Allowance, Claim, Property
from interlocking.support.memory import gc_paused

# Claims tried for each property, hops and moves. The longer search is only for want of any.
SEARCHES = ((2, 2, 200), (4, 4, 800))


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


@gc_paused()
def prove(plant: Plant, progress: Progress = lambda stage, done, total: None) -> Proof:
    spec = specify(plant)
    model = Model(plant.logic, spec)
    failed: dict[Property, list[Claim]] = {each: [] for each in spec.properties}
    for claim in unproved(model, progress):
        failed[claim.property].append(claim)
    found: dict[Property, Counterexample] = {}
    for most, hops, moves in SEARCHES:
        doubted = [] if found else [claim for claims in failed.values() for claim in claims[:most]]
        for count, claim in enumerate(doubted):
            progress("Looking for a counterexample", count, len(doubted))
            if claim.property not in found and (run := search(plant, model, claim, hops, moves)):
                found[claim.property] = run
    verdicts = [
        Verdict(each, tuple(dict.fromkeys(claim.fault for claim in claims)), found.get(each))
        for each, claims in failed.items()
    ]
    verdicts.append(Verdict(LIVE, tuple(dead_routes(plant, progress))))
    return Proof(tuple(verdicts), {each: list(at) for each, at in spec.allowances.items()})
