"""The answers to `why`: the guards' own phrases, and what the office adds to them."""

from collections.abc import Iterator
from typing import NamedTuple

from ctc.api.client import Reply
from ctc.field.field import Field
from ctc.field.real_parts import RealParts
from ctc.field.views import Views
from ctc.model.territory import Territory
from ctc.office.authorities import Authorities
from ctc.office.control_machine import ControlMachine
from ctc.trains.arrivals import Arrivals
from ctc.trains.roster import Roster
from interlocking.description.plan import DARK
from interlocking.logic.terms import none_of


class Sources(NamedTuple):
    """What `why` looks at. It changes none of them."""

    territory: Territory
    field: Field
    views: Views
    machine: ControlMachine
    authorities: Authorities
    roster: Roster
    arrivals: Arrivals
    real_parts: RealParts


def explain(sources: Sources, /, name: str) -> Reply:
    graph = sources.territory.graph
    if name in graph.admits:
        return explain_signal(sources, name)
    if name in graph.switches:
        return explain_switch(sources, name)
    if name in graph.groups and name not in graph.signal_levers:
        return explain_switch(sources, graph.groups[name][0].name)
    if name in graph.plan.indicators:
        return explain_indicator(sources, name)
    either = graph.signal_levers.get(name[:-1], ())
    side = [signal for signal in either if graph.plan.signals[signal].lever == name]
    if signals := side or graph.signal_levers.get(name):
        answers = [explain_signal(sources, signal) for signal in signals]
        reasons = [reason for signal in signals for reason in _holding(sources, signal)]
        text = "\n".join(each.text for each in answers)
        return Reply(text=text, data={"reasons": list(dict.fromkeys(reasons))})
    if name in graph.circuits and not sources.arrivals.known(name):
        return explain_circuit(sources, name)
    return explain_train(sources, name)


def explain_signal(sources: Sources, /, name: str) -> Reply:
    view = sources.views.signals[name]
    aspect = sources.territory.plant.rulebook.rules[view.rule]
    if sources.field.interlocking.is_dark(name):
        return answer(f"Signal {name} is dark", _holding(sources, name))
    return answer(f"Signal {name} shows {aspect.name} ({view.rule})", _holding(sources, name))


def explain_switch(sources: Sources, /, name: str) -> Reply:
    view, lever = sources.views.switches[name], sources.territory.graph.switches[name].lever
    reasons = sources.field.interlocking.why_switch(name)
    if name in sources.real_parts.unconfirmed:
        cure = "`confirm` it, or code it"
        reasons.append(f"its motor might run if it were written or powered; {cure}")
    lie = "lies neither way" if view.position == "none" else f"lies {view.position}"
    if lever and sources.machine.levers[lever] != view.position[0].upper() and not reasons:
        reasons += _office(sources, lever)
    group = sources.territory.graph.switches[name].group or ""
    if group in sources.machine.levers:
        other = "N" if sources.machine.levers[group] == "R" else "R"
        reasons = list(dict.fromkeys((*sources.machine.locks(group, other), *reasons)))
    return answer(f"Switch {name} {lie} and is {'locked' if view.locked else 'free'}", reasons)


def explain_circuit(sources: Sources, /, name: str) -> Reply:
    plant, interlocking = sources.territory.plant, sources.field.interlocking
    trains = (t for t in sources.roster.trains.values() if name in sources.roster.view(t).circuits)
    reasons = [f"{train.name} is in it" for train in trains]
    reasons = reasons or interlocking.reasons(plant.circuits[name].clear)
    reasons += interlocking.reasons(none_of(s.claimed for s in plant.sections.in_circuit[name]))
    reasons += _orders(sources, name)
    state = "occupied" if name in sources.views.occupied else "clear"
    if name in plant.remembered:
        sensed = "only spot sensors" if plant.remembered[name].sensor else "no detector"
        state = f"taken to be {state}; it has {sensed}"
    return answer(f"Circuit {name} is {state}", list(dict.fromkeys(reasons)))


def _orders(sources: Sources, name: str) -> list[str]:
    orders = sources.authorities.in_effect.values()
    return [f"No. {o.number}, {o.text}" for o in orders if name in (*o.circuits, *o.signals)]


def explain_indicator(sources: Sources, /, name: str) -> Reply:
    shown, shows = sources.views.indicators[name], sources.territory.plant.indicators[name].shows
    reasons = [
        f"not {aspect}: {reason}"
        for aspect, term in shows.items()
        if aspect not in (shown, DARK)
        for reason in sources.field.interlocking.reasons(term)[:1]
    ]
    holds = ", and holds trains" if sources.roster.instructions.holds(name) else ""
    return answer(f"{name} {'is' if shown == DARK else 'shows'} {shown}{holds}", reasons)


def _holding(sources: Sources, signal: str) -> list[str]:
    plant = sources.territory.plant
    if signal in sources.roster.instructions.covered:
        return _orders(sources, signal)
    reasons = sources.field.interlocking.why_signal(signal)
    if reasons and (control := plant.plan.signals[signal].control):
        lever, side = control
        thrown = sources.machine.levers[lever] == side[0].upper()
        if not thrown:
            locks = sources.machine.locks(lever, side[0].upper())
            reasons = list(dict.fromkeys((*locks, *reasons)))
        if thrown and not sources.field.engine.value(plant.signal_levers[lever].sides[side]):
            reasons += _office(sources, lever)
    return reasons


def _office(sources: Sources, lever: str) -> Iterator[str]:
    """Why the field does not agree with a lever."""
    machine = sources.machine
    if machine.line.failed:
        yield "the code line is down"
    elif machine.line.controls(sources.territory.column_of[lever].button):
        yield "its code is on the way"
    else:
        yield f"lever {lever} stands at {machine.levers[lever]}; press its code button"


def explain_train(sources: Sources, /, name: str) -> Reply:
    if (train := sources.roster.trains.get(name)) is None:
        place = sources.arrivals.waiting[name][1]
        return answer(f"{name} has not come in", [f"the track at {place} is not free"])
    view = sources.roster.view(train)
    reasons = ["it is wrecked; remove it"] if train.wrecked else []
    if train.held_by:
        reasons.append(f"{train.held_by} holds it")
    elif order := sources.authorities.in_effect.get(train.held_for or 0):
        reasons.append(f"it stops short of No. {order.number}, {order.text}")
    elif train.waits_for:
        reasons.append(f"it waits for {train.waits_for}")
    elif train.device_limit == 0:
        reasons.append(train.device_reason)
    elif train.asking:
        reasons.append(f"its crew waits for lock {train.asking} to be released")
    elif train.signal and not train.wrecked and sources.views.signals[train.signal].stop:
        reasons += [f"signal {train.signal} is at Stop", *_holding(sources, train.signal)]
    elif not (train.moving or train.wrecked):
        reasons.append("a train, a switch or the end of the track is in its way")
    return answer(f"{name} is in {view.circuits[0]} at {view.mph:.0f} mph", reasons)


def answer(headline: str, reasons: list[str]) -> Reply:
    lines = (headline + (":" if reasons else "."), *(f"  {reason}" for reason in reasons))
    return Reply(text="\n".join(lines), data={"reasons": reasons})
