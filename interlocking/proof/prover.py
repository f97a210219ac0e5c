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
    """What came of trying to prove one property.

    Attributes:
        property: Has the property's `name`, and the `section` of 49 CFR Part 236 that asks for it.
        doubts: Each fault that could not be ruled out, in words. With none, it is proved.
        counterexample: A run that shows a fault, if one was found. Only that disproves it.
    """

    property: Property
    doubts: tuple[str, ...] = ()
    counterexample: Counterexample | None = None


@dataclass(frozen=True)
class Proof:
    """What `prove` returns.

    Attributes:
        verdicts: One for each property.
        allowances: Each exception to the rules that the plant declares, and where it applies.
    """

    verdicts: tuple[Verdict, ...]
    allowances: dict[Allowance, list[str]]

    @property
    def proved(self) -> bool:
        """Whether every property is proved."""
        return not any(verdict.doubts for verdict in self.verdicts)


@gc_paused()
def prove(plant: Plant, progress: Progress = lambda stage, done, total: None) -> Proof:
    """Prove each safety property of a `plant`, which is `load_plant(...).plant`, for all time.

    This takes from a second to minutes. `progress` is told the stage, and how much of it is done.
    Raises ImportError on a computer that has no SAT solver.
    """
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
