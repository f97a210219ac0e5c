"""When an electric lock may release."""

from interlocking.devices.lock import SwitchLock
from interlocking.layout.graph import TrackGraph
from interlocking.layout.track import Move
from interlocking.logic.terms import FALSE, TRUE, Term, all_of, any_of, implies
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.properties.observed import Path
from interlocking.proof.spec import Allowance, Property

RELEASE = Property(
    "A lock releases only with its signals at Stop, and no train near or its time run",
    "236.207, .314, .410",
)
EMERGENCY = Allowance(
    "Electric locks, each with a quick release and a sealed emergency release",
    "236.410",
    "the first needs a train at the points and none opposing; the second holds the signals",
)


def state(journeys: Journeys) -> None:
    observed, spec, plant = journeys.observed, journeys.spec, journeys.plant
    for name, lock in plant.switch_locks.items():
        spec.allow(EMERGENCY, name)
        output = f"lock.{name}.unlocked"
        unlocked, device = observed.outputs[output], lock.device
        releases = unlocked & ~spec.memory(f"{output}.was", unlocked)
        time_run = spec.time_run(device, plant.lock_release(name))
        asked = observed.seen_open(f"lock.{name}.closed")
        if lock.permit is not None:
            asked &= lock.permit
        endangered: list[Term] = []
        for path in observed.every_path:
            for move in path.moves:
                if move.piece in lock.pieces and lock.holds(move):
                    endangered.append(_endangered(journeys, lock, path, move, time_run))
            if crossing := _crossing(observed.graph, lock, path):
                endangered.append(_endangered(journeys, lock, path, crossing, time_run))
                on = all_of(observed.detected(piece.name, "normal") for piece in lock.pieces)
                holds = implies(path.admits, on & observed.secure(name))
                fault = f"signal {path.signal} is off while the derails of lock {name} are not set"
                spec.claim(RELEASE, holds, fault, observed.at_stop(path.signal))
        for holds, fault in ((asked, "unasked"), (~any_of(endangered), "in the face of a train")):
            spec.claim(RELEASE, implies(releases, holds), f"lock {name} releases {fault}", output)
            spec.lemma(releases, holds)
        holds = implies(device.is_("timing"), asked)
        spec.claim(RELEASE, holds, f"lock {name} runs time unasked", f"lock.{name}.timing")


def _crossing(graph: TrackGraph, lock: SwitchLock, path: Path) -> Move | None:
    """Where a path that passes none of the lock's derails enters a diamond next to one."""
    if any(move.piece in lock.pieces for move in path.moves):
        return None
    legs = {piece.switch.reverse for piece in lock.pieces if piece.switch and piece.derail}
    for move in path.moves:
        circuit = move.piece.circuit
        if circuit in graph.diamonds and any(legs & {*p.joints} for p in graph.circuits[circuit]):
            return move
    return None


def _endangered(
    journeys: Journeys, lock: SwitchLock, path: Path, move: Move, time_run: Term
) -> Term:
    observed, spec = journeys.observed, journeys.spec
    own = move.piece in lock.pieces
    standing = observed.made(f"switch.{move.piece.name}.standing") if own else FALSE
    before = path.moves[: path.moves.index(move)]
    lies = all_of(observed.may_lie_for(m) for m in before if m.piece.lever)
    if own and lock.locks_reversed and not move.facing:
        lies &= observed.may_lie_for(move)
    near: Term = FALSE
    for each in before:
        if each.piece.circuit != move.piece.circuit:
            near |= observed.busy[each.piece.circuit]
    journey = journeys.by_path.get(path)
    if journey is None:
        near |= journeys.accepted(path, but=move.piece.circuit)
    near = lies & near & (~standing if move.facing else TRUE)
    near |= observed.busy[move.piece.circuit] & ~standing
    if journey is None:
        return near & ~time_run
    place = next(n for n, passage in enumerate(path.passages) if move in passage)
    shown = journeys.plant.route_locks[path.route].shown
    spec.lemma(lock.device.is_("timing", "unlocked"), ~shown)
    near |= journey.coming[place] & ~standing
    return journey.offered | journey.held | (near & ~time_run)
