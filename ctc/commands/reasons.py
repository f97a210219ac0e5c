"""The answers to `why`: the guards' own phrases, and what the office adds to them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ctc.api.snapshot import Reply
from interlocking.description.plan import DARK
from interlocking.logic.terms import none_of

if TYPE_CHECKING:
    from ctc.railroad import Railroad


def explain(railroad: "Railroad", name: str) -> Reply:
    graph = railroad.territory.graph
    if name in graph.admits:
        return explain_signal(railroad, name)
    if name in graph.switches:
        return explain_switch(railroad, name)
    if name in graph.groups and name not in graph.signal_levers:
        return explain_switch(railroad, graph.groups[name][0].name)
    if name in graph.plan.indicators:
        return explain_indicator(railroad, name)
    either = graph.signal_levers.get(name[:-1], ())
    side = [signal for signal in either if graph.plan.signals[signal].lever == name]
    if signals := side or graph.signal_levers.get(name):
        answers = [explain_signal(railroad, signal) for signal in signals]
        reasons = [reason for signal in signals for reason in _holding(railroad, signal)]
        text = "\n".join(each.text for each in answers)
        return Reply(text=text, data={"reasons": list(dict.fromkeys(reasons))})
    if name in graph.circuits and not railroad.arrivals.known(name):
        return explain_circuit(railroad, name)
    return explain_train(railroad, name)


def explain_signal(railroad: "Railroad", name: str) -> Reply:
    view = railroad.views.signals[name]
    aspect = railroad.territory.plant.rulebook.rules[view.rule]
    if railroad.field.interlocking.is_dark(name):
        return answer(f"Signal {name} is dark", _holding(railroad, name))
    return answer(f"Signal {name} shows {aspect.name} ({view.rule})", _holding(railroad, name))


def explain_switch(railroad: "Railroad", name: str) -> Reply:
    view, lever = railroad.views.switches[name], railroad.territory.graph.switches[name].lever
    reasons = railroad.field.interlocking.why_switch(name)
    if name in railroad.unconfirmed:
        reasons.append(
            "its motor might run if it were written or powered; `confirm` it, or code it"
        )
    lie = "lies neither way" if view.position == "none" else f"lies {view.position}"
    if lever and railroad.machine.levers[lever] != view.position[0].upper() and not reasons:
        reasons += _office(railroad, lever)
    group = railroad.territory.graph.switches[name].group or ""
    if group in railroad.machine.levers:
        other = "N" if railroad.machine.levers[group] == "R" else "R"
        reasons = list(dict.fromkeys((*railroad.machine.locks(group, other), *reasons)))
    return answer(f"Switch {name} {lie} and is {'locked' if view.locked else 'free'}", reasons)


def explain_circuit(railroad: "Railroad", name: str) -> Reply:
    plant, interlocking = railroad.territory.plant, railroad.field.interlocking
    trains = (
        t for t in railroad.roster.trains.values() if name in railroad.roster.view(t).circuits
    )
    reasons = [f"{train.name} is in it" for train in trains]
    reasons = reasons or interlocking.reasons(plant.circuits[name].clear)
    reasons += interlocking.reasons(none_of(each.claimed for each in plant.sections_in[name]))
    reasons += _orders(railroad, name)
    state = "occupied" if name in railroad.views.occupied else "clear"
    return answer(f"Circuit {name} is {state}", list(dict.fromkeys(reasons)))


def _orders(railroad: "Railroad", name: str) -> list[str]:
    orders = railroad.authorities.in_effect.values()
    return [f"No. {o.number}, {o.text}" for o in orders if name in (*o.circuits, *o.signals)]


def explain_indicator(railroad: "Railroad", name: str) -> Reply:
    shown, shows = railroad.views.indicators[name], railroad.territory.plant.indicators[name].shows
    reasons = [
        f"not {aspect}: {reason}"
        for aspect, term in shows.items()
        if aspect not in (shown, DARK)
        for reason in railroad.field.interlocking.reasons(term)[:1]
    ]
    holds = ", and holds trains" * railroad.roster.instructions.holds(name)
    return answer(f"{name} {'is' if shown == DARK else 'shows'} {shown}{holds}", reasons)


def _holding(railroad: "Railroad", signal: str) -> list[str]:
    plant = railroad.territory.plant
    if signal in railroad.roster.instructions.covered:
        return _orders(railroad, signal)
    reasons = railroad.field.interlocking.why_signal(signal)
    if reasons and (control := plant.plan.signals[signal].control):
        lever, side = control
        thrown = railroad.machine.levers[lever] == side[0].upper()
        if not thrown:
            locks = railroad.machine.locks(lever, side[0].upper())
            reasons = list(dict.fromkeys((*locks, *reasons)))
        if thrown and not railroad.field.engine.value(plant.signal_levers[lever].sides[side]):
            reasons += _office(railroad, lever)
    return reasons


def _office(railroad: "Railroad", lever: str) -> Iterator[str]:
    """Why the field does not agree with a lever."""
    machine = railroad.machine
    if machine.line.failed:
        yield "the code line is down"
    elif machine.line.controls(railroad.territory.column_of[lever].button):
        yield "its code is on the way"
    else:
        yield f"lever {lever} stands at {machine.levers[lever]}; press its code button"


def explain_train(railroad: "Railroad", name: str) -> Reply:
    if (train := railroad.roster.trains.get(name)) is None:
        place = railroad.arrivals.waiting[name][1]
        return answer(f"{name} has not come in", [f"the track at {place} is not free"])
    view = railroad.roster.view(train)
    reasons = ["it is wrecked; remove it"] * train.wrecked
    if train.held_by:
        reasons.append(f"{train.held_by} holds it")
    elif order := railroad.authorities.in_effect.get(train.held_for or 0):
        reasons.append(f"it stops short of No. {order.number}, {order.text}")
    elif train.waits_for:
        reasons.append(f"it waits for {train.waits_for}")
    elif train.cab_limit == 0:
        reasons.append(f"the whistle of cab {train.cab} has not been acknowledged")
    elif train.asking:
        reasons.append(f"its crew waits for lock {train.asking} to be released")
    elif train.signal and not train.wrecked and railroad.views.signals[train.signal].stop:
        reasons += [f"signal {train.signal} is at Stop", *_holding(railroad, train.signal)]
    elif not (train.moving or train.wrecked):
        reasons.append("a train, a switch or the end of the track is in its way")
    return answer(f"{name} is in {view.circuits[0]} at {view.mph:.0f} mph", reasons)


def answer(headline: str, reasons: list[str]) -> Reply:
    lines = (headline + (":" if reasons else "."), *(f"  {reason}" for reason in reasons))
    return Reply(text="\n".join(lines), data={"reasons": reasons})
