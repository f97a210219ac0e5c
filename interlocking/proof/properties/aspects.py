"""A signal promises no more than the track ahead of it gives."""

from itertools import combinations

from interlocking.description.rulebook import RouteKind
from interlocking.logic.terms import FALSE, TRUE, Term, all_of, any_of, implies, none_of
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.properties.observed import Observed, Path
from interlocking.proof.spec import Allowance, Property

CLEAR = Property("A signal leaves Stop only into clear track", "236.205, .311, .402")
PROVEN = Property("A signal leaves Stop only over switches proven and locked", "236.202, .303")
PROMISE = Property("An aspect is whole, and true to its route and the next signal", "236.23, .24")
CODED = Property("A signal with a lever is off only at that lever's word", "236.402")

CALL_ON = Allowance(
    "Call-on into occupied track",
    "236.405",
    "it is restricting, asked for, and never onto an occupied switch or crossing",
)
PERMISSIVE = Allowance(
    "Automatic signals that admit to an occupied block", "236.201", "the aspect is restricting"
)
SWITCHING = Allowance(
    "Switching track, where occupancy and opposing moves are ignored",
    "236.308, .403",
    "no aspect into it is better than restricting",
)
UNLOCKED = Allowance(
    "Switches that have no lock",
    "236.314, .410",
    "signals over one are at Stop unless it is closed",
)
UNITS = Allowance(
    "Signals with a unit for each route, straight or not",
    "236.23",
    "a unit is lit only for the route that the plant gives it",
)


def state(journeys: Journeys) -> None:
    observed, spec = journeys.observed, journeys.spec
    for path in observed.every_path:
        _clear(observed, path)
        _proven(observed, path)
        _promise(observed, path)
    for name, move, admits in observed.strays:
        fault = f"signal {name} admits a train to {move.piece.name}, where it has no route"
        spec.claim(PROVEN, ~admits, fault, observed.at_stop(name))
    for name, signal in observed.plant.plan.signals.items():
        shown = [observed.shows(name, rule) for rule in observed.plant.masts[name].aspects]
        one = any_of(shown) & none_of(a & b for a, b in combinations(shown, 2))
        spec.claim(PROMISE, one, f"signal {name} shows two aspects, or none", None)
        _lit(observed, name)
        if signal.control:
            lever = observed.plant.signal_levers[signal.control[0]]
            holds = observed.outputs[observed.at_stop(name)] | lever.sides[signal.control[1]]
            spec.claim(CODED, holds, f"signal {name} is off, uncoded", observed.at_stop(name))


def _lit(observed: Observed, name: str) -> None:
    """The rulebook's own check covers what is left of Stop when a lamp is out."""
    book, mast = observed.plant.rulebook, observed.plant.masts[name]
    for rule in sorted(mast.aspects.keys() - {book.stop}):
        look = enumerate(book.aspects[rule].on_mast(mast.size) or (), 1)
        lit = all_of(observed.made(f"signal.{name}.{n}.lit") for n, lens in look if lens != "dark")
        fault = f"signal {name} shows {rule} with a lamp out"
        holds = implies(observed.shows(name, rule), lit)
        observed.spec.claim(PROMISE, holds, fault, f"aspect.{name}.{rule}")


def _clear(observed: Observed, path: Path) -> None:
    plant, spec, name = observed.plant, observed.spec, path.signal
    book, signal, output = plant.rulebook, plant.plan.signals[name], observed.at_stop(name)
    slow = (rule for rule, aspect in book.aspects.items() if aspect.speed == "restricted")
    restricting = observed.shows(name, *slow)
    call_on: Term = FALSE
    permissive: Term = FALSE
    if signal.call_on and signal.control:
        spec.allow(CALL_ON, name)
        lever = plant.signal_levers[signal.control[0]]
        call_on = observed.shows(name, book.call_on) & lever.call_on
    if signal.type and name not in plant.locking and (rule := book.types[signal.type].occupied):
        spec.allow(PERMISSIVE, name)
        permissive = observed.shows(name, rule)
    for place, passage in enumerate(path.passages):
        circuit = path.circuit(place)
        fouls = circuit in observed.graph.diamonds or any(move.position for move in passage)
        excused = restricting & (permissive | (FALSE if fouls else call_on))
        holds = implies(path.admits, ~observed.busy[circuit] | excused)
        spec.claim(CLEAR, holds, f"signal {name} admits to {circuit}, which is occupied", output)
    if (last := path.moves[-1].piece).switching or last.circuit in observed.graph.spurs:
        if last.circuit not in observed.graph.spurs:
            spec.allow(SWITCHING, last.circuit)
        fault = f"signal {name} is better than restricting into {last.circuit}"
        spec.claim(CLEAR, implies(path.admits, restricting), fault, output)
    circuits = {move.piece.circuit for move in path.moves}
    for detector, placed in plant.plan.detectors.items():
        if placed.circuit in circuits or name in placed.signals:
            holds = implies(path.admits, observed.made(f"detector.{detector}.clear"))
            spec.claim(CLEAR, holds, f"signal {name} is off past detector {detector}", output)


def _proven(observed: Observed, path: Path) -> None:
    outputs = observed.outputs
    for move in path.moves:
        if not (move.needs and (switch := move.piece.switch)):
            continue
        name = move.piece.name
        group = observed.graph.groups[move.piece.group or name]
        terms = [observed.detected(piece.name, move.needs) for piece in group]
        if move.piece.lever:
            motor = outputs[f"switch.{name}.motor"]
            terms += [outputs[f"switch.{name}.{output}"] for output in ("driven", "locked")]
            terms.append(motor if move.needs == "reverse" else ~motor)
            if switch.dual_control:
                terms.append(observed.made(f"switch.{move.piece.lever}.power"))
        elif move.piece.lock and (move.needs == "normal" or switch.locks_reversed):
            terms.append(observed.secure(move.piece.lock))
        else:
            observed.spec.allow(UNLOCKED, name)
        fault = f"signal {path.signal} is off over switch {name}, which is not proven and locked"
        holds = implies(path.admits, all_of(terms))
        observed.spec.claim(PROVEN, holds, fault, observed.at_stop(path.signal))


def _promise(observed: Observed, path: Path) -> None:
    book, name = observed.plant.rulebook, path.signal
    straight = {*book.routes["plain"], *book.routes["main"]}
    straight -= {*book.routes["diverging"], *book.routes["yard"]}
    belied = straight if any(move.diverges for move in path.moves) else set()
    if units := observed.plant.plan.signals[name].units:
        observed.spec.allow(UNITS, name)
        kinds: list[list[RouteKind]] = [["main"], ["middle"], ["diverging", "yard"]]
        own = kinds[-1 if path.route.exit == units[-1] else units.index(path.route.exit)]
        belied = {rule for table in book.routes.values() for rule in table}
        belied -= {rule for kind in (*own, "yard") for rule in book.routes[kind]}
    for rule in observed.plant.masts[name].aspects:
        promises = book.aspects[rule].promises
        kept: Term = TRUE
        if rule in belied:
            kept = FALSE
        elif promises is not None and path.next_signal:
            kept = observed.shows(path.next_signal, *promises)
        elif promises is not None and book.stop not in promises:
            kept = FALSE
        holds = implies(observed.shows(name, rule) & path.lies, kept)
        fault = f"signal {name} shows {rule}, which its route or the next signal belies"
        observed.spec.claim(PROMISE, holds, fault, f"aspect.{name}.{rule}")
