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
    circuits = [plant.circuits[passage[0].piece.circuit] for passage in route.passages]
    seeker.reach(~circuits[0].reads_clear)
    if not plant.plan.signals[route.entrance].lever:
        seeker.reach(~lock.request.standing)
    for behind, ahead in zip(circuits, (*circuits[1:], None), strict=True):
        if ahead:
            engine.apply({ahead.contact.value: False}, engine.now)
        engine.apply({behind.contact.value: True}, engine.now)
        seeker.wait(plant.plan.timing.shunt)
    return None if engine.value(free) else "stayed locked behind its train"
