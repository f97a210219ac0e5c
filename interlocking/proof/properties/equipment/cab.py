"""Cab signals, and the codes in the rails."""

from interlocking.equipment.cab import CODES, CabSignal
from interlocking.logic.terms import all_of, implies, none_of
from interlocking.proof.properties.journeys import Journeys
from interlocking.proof.spec import Property

CODED = Property(
    "A cab signal is better than restricting only with clear track to a signal that is off",
    "236.511",
)
WARNS = Property("A cab signal that falls whistles until it is acknowledged", "236.513")


def state(journeys: Journeys) -> None:
    observed, spec, plant = journeys.observed, journeys.spec, journeys.plant
    codes = next((cab.rail_codes for cab in plant.installed(CabSignal).values()), {})
    for path in (path for path in observed.every_path if path.next_signal and codes):
        off = ~observed.outputs[observed.at_stop(path.next_signal or "")]
        for place, move in enumerate(path.moves):
            rest = path.moves[place + 1 :]
            lie = {m: observed.detected(m.piece.name, m.needs) for m in rest if m.needs}
            chosen = all_of(term for m, term in lie.items() if m.facing)
            beyond = {m.piece.circuit: None for m in rest if m.piece.circuit != move.piece.circuit}
            safe = off & all_of(lie.values()) & none_of(observed.busy[c] for c in beyond)
            for output in codes.get(move, {}).values():
                holds = implies(observed.outputs[output] & chosen, safe)
                spec.claim(CODED, holds, f"{move.piece.name} carries a false code", output)
    for name, cab in plant.installed(CabSignal).items():
        lamp = {code: observed.outputs[f"cab.{name}.{code}"] for code in CODES}
        whistle = observed.outputs[f"cab.{name}.whistle"]
        excused = observed.made(f"cab.{name}.acknowledge") | observed.made(f"cab.{name}.outside")
        for rank, code in enumerate(CODES, 1):
            holds = implies(lamp[code], observed.made(f"cab.{name}.{code}-code"))
            spec.claim(CODED, holds, f"cab {name} shows {code} uncoded", f"cab.{name}.{code}")
            was = spec.memory(f"cab.{name}.was-{code}", lamp[code])
            spec.lemma(was, cab.device.is_(*CODES[:rank]) | whistle | excused)
            fell = was & none_of(lamp[each] for each in CODES[:rank]) & ~excused
            fault = f"cab {name} falls from {code} in silence"
            spec.claim(WARNS, implies(fell, whistle), fault, f"cab.{name}.whistle")
