"""Track with no detector: the part of a circuit beyond a signal inside it, and spurs and yards."""

from math import inf

from interlocking.description.plan import Plan, Sensing, Signal, Track
from interlocking.layout.track import Piece, Trackwork


def cut_circuits(plan: Plan) -> tuple[Plan, dict[str, str]]:
    """Give the track beyond each signal inside a circuit an undetected circuit of its own.

    Also returns, for each new circuit, the one that it was cut from.
    """
    track = Trackwork(plan)
    faces: dict[str, Piece] = {}
    for name, signal in plan.signals.items():
        sides = track.joints.get(signal.at, [])
        inside = len(set(sides)) == 2 and len({piece.circuit for piece in sides}) == 1
        if inside and signal.into in (sides[0].circuit, *(piece.name for piece in sides)):
            taken = [piece for other, piece in faces.items() if plan.signals[other].at == signal.at]
            faces[name] = min(sides, key=lambda p: (p in taken, *_unlikely(track, signal, p)))
    if not faces:
        return plan, {}
    cuts = {plan.signals[name].at for name in faces}
    new: dict[Piece, str] = {}
    for whole in {frozenset(track.connected(piece)): None for piece in faces.values()}:
        pieces = [piece for piece in track.pieces if piece in whole]
        parts = list(dict.fromkeys(frozenset(track.connected(p, cuts)) for p in pieces))
        # One part keeps the detector: the longest that no signal leads into, if there is one.
        parts.remove(max(parts, key=lambda part: (part.isdisjoint(faces.values()), _feet(part))))
        for part in parts:
            first = min((piece for piece in pieces if piece in part), key=lambda p: not p.switch)
            name = f"{first.name}T" if first.switch else first.name
            while name in track.circuits or name in new.values():
                name += "x"
            new |= dict.fromkeys(part, name)
    cut_from = {name: piece.circuit for piece, name in new.items()}
    update: dict[str, dict[str, object]] = {
        "tracks": dict(plan.tracks),
        "switches": dict(plan.switches),
    }
    for piece, name in new.items():
        update[str(piece.keys[0])][piece.name] = piece.part.model_copy(update={"circuit": name})
    signals = dict(plan.signals)
    for name, signal in plan.signals.items():
        named = (p for p in track.joints.get(signal.at, ()) if p.circuit == signal.into)
        if faced := faces.get(name) or next(named, None):
            signals[name] = signal.model_copy(update={"into": new.get(faced, faced.circuit)})
    circuits = dict.fromkeys(cut_from, Sensing(detection="none")) | plan.circuits
    return plan.model_copy(update={**update, "signals": signals, "circuits": circuits}), cut_from


def _unlikely(track: Trackwork, signal: Signal, piece: Piece) -> tuple[bool, float, bool]:
    """A signal faces the piece that it names, or the nearer switch, or else its lever's way."""
    ahead = track.connected(piece, {signal.at})
    to_switch = next((n for n, each in enumerate(ahead) if each.lever), inf)
    leftward = signal.control is not None and signal.control[1] == "left"
    named = piece.name == signal.into != piece.circuit
    return not named, to_switch, (piece.joints[0] == signal.at) == leftward


def _feet(part: frozenset[Piece]) -> float:
    return sum(piece.part.feet or inf for piece in part if not piece.switch)


def find_spurs(plan: Plan) -> frozenset[str]:
    """The undetected circuits where a train could not be followed: yards, and dead or open ends."""
    undetected = [name for name in plan.circuits if plan.detection(name) == "none"]
    if not undetected:
        return frozenset()
    track = Trackwork(plan)
    plain = {c for c in undetected if c in track.circuits and not track.is_interlocked(c)}
    beside = {c: [b.outside.circuit for b in track.borders(c) if b.outside] for c in plain}
    parts = ((c, piece.part) for c in plain for piece in track.circuits[c])
    spurs = {c for c, part in parts if isinstance(part, Track) and (part.yard or part.switching)}
    for circuit in plain:
        # A run-round loop has no loose end, but is a yard if there is only one way into it.
        region = [circuit]
        for each in region:
            region += [c for c in dict.fromkeys(beside[each]) if c in plain and c not in region]
        if sum(c not in plain for each in region for c in beside[each]) <= 1:
            spurs.update(region)
    while ends := {c for c in plain - spurs if sum(n not in spurs for n in beside[c]) <= 1}:
        spurs |= ends
    return frozenset(spurs)
