"""Nothing is safe by being dead: on the running logic, each route is cleared and then released."""

from collections.abc import Iterator

from interlocking.layout.routes import Route
from interlocking.logic.engine import Engine
from interlocking.logic.terms import Term, all_of, none_of
from interlocking.plant import Plant
from interlocking.proof.goal_seeker import GoalSeeker
from interlocking.proof.induction import Progress
from interlocking.proof.spec import Property

LIVE = Property("Every route can be cleared, and released by cancelling or by a train", "236.767")


def dead_routes(plant: Plant, progress: Progress) -> Iterator[str]:
    engine = Engine(plant.program)
    seeker, rest = GoalSeeker(engine), engine.save()
    for count, route in enumerate(plant.routes):
        progress("Trying each route", count, len(plant.routes))
        engine.restore(rest)
        if fault := _try(plant, engine, seeker, route):
            yield f"route {route.name} {fault}"


def _try(plant: Plant, engine: Engine, seeker: GoalSeeker, route: Route) -> str | None:
    lies = all_of(plant.switches.proven(move) for move in route.moves)
    lock = plant.route_locks.get(route)
    goals: list[Term] = [lies, plant.proceed[route] & plant.masts[route.entrance].off]
    if lock:
        goals.insert(1, lock.holding)
    if not all(seeker.reach(goal) for goal in goals):
        return "was not seen to clear"
    if lock is None:
        return None
    free = none_of(plant.sections.by_passage[passage].claimed for passage in route.passages)
    cleared = engine.save()
    seeker.reach(~lock.request.standing)
    seeker.wait()
    if not engine.value(free):
        return "stayed locked after it was cancelled and its time had run"
    engine.restore(cleared)
    circuits = [passage[0].piece.circuit for passage in route.passages]
    _report(plant, engine, circuits[0], occupied=True)
    if not plant.plan.signals[route.entrance].lever:
        seeker.reach(~lock.request.standing)
    for behind, ahead in zip(circuits, (*circuits[1:], None), strict=True):
        if ahead:
            _report(plant, engine, ahead, occupied=True)
        _report(plant, engine, behind, occupied=False)
        seeker.wait(plant.plan.shunt(behind))
    # This train came from nowhere and went nowhere, so it may be thought to have backed up.
    for name in [c for c, each in plant.remembered.items() if engine.value(each.holding)]:
        _report(plant, engine, name, occupied=False)
        seeker.wait(plant.plan.shunt(name))
    return None if engine.value(free) else "stayed locked behind its train"


def _report(plant: Plant, engine: Engine, circuit: str, occupied: bool) -> None:
    """By its detector, or where it is not wholly detected, by a person's word."""
    if remembered := plant.remembered.get(circuit):
        engine.apply({remembered.occupy if occupied else remembered.vacate: True}, engine.now)
    else:
        engine.apply({plant.circuits[circuit].contact.value: not occupied}, engine.now)
