"""Builds a plant from its plan: makes each device, gives each its guards, and freezes the whole.

Devices step in the order in which they are made here, so that order is part of the logic.
"""

from collections.abc import Mapping
from dataclasses import fields

from interlocking.description.plan import Plan
from interlocking.description.rulebook import Rulebook
from interlocking.devices.builder import Builder
from interlocking.devices.button import Button
from interlocking.devices.calling import Calling
from interlocking.devices.control import SignalLever
from interlocking.devices.detector import install_detector
from interlocking.devices.facts import Facts
from interlocking.devices.inference import Inference
from interlocking.devices.lock import SwitchLock
from interlocking.devices.locking import Locking
from interlocking.devices.memory import install_memories
from interlocking.devices.route import RouteLock, declare_route, trains_bound_over
from interlocking.devices.route_check import RouteCheck, automatic_proceed, check_route
from interlocking.devices.section import Sections, SectionWirer
from interlocking.devices.signal import Routes, plan_masts
from interlocking.devices.turn import install_turns
from interlocking.equipment import KINDS
from interlocking.equipment.base import Signalling
from interlocking.layout.layout import derive_layout
from interlocking.layout.routes import Route
from interlocking.logic.terms import Term, all_of, none_of
from interlocking.plant import Plant
from interlocking.support.problems import PlanError, Problem


def build_plant(plan: Plan, rulebook: Rulebook) -> Plant:
    """Raises PlanError."""
    layout = derive_layout(plan, rulebook)
    builder = Builder(layout)
    logic, graph, plan = builder.logic, builder.graph, layout.plan

    remembered = install_memories(builder)
    locks = {name: SwitchLock(builder, name) for name in graph.locks}
    buttons = {n: Button(logic, n, s.button_hold) for n, s in plan.signals.items() if s.button}
    levers = {name: SignalLever(logic, name) for name in graph.signal_levers}
    detectors = {name: install_detector(builder, name) for name in plan.detectors}
    equipment = [each(builder, name) for each in KINDS for name in getattr(plan, f"{each.kind}s")]
    turns = install_turns(builder)
    locked = (route for route in layout.routes if route.entrance in layout.locking)
    locking = Locking(builder, {route: declare_route(builder, route) for route in locked})

    facts = Facts(builder, detectors, locks, buttons)
    calling = Calling(locking, facts, levers, turns)
    routes = _wire_routes(locking, facts, calling)
    if idle := [name for name in buttons if name not in layout.locking]:
        message = "no other route contends with this signal's; remove the button"
        raise PlanError([Problem(("signals", name, "button"), message) for name in idle])
    _wire_levers(builder, locking.sections, routes.locks)
    for lock in locks.values():
        lock.wire(builder, locking)
    for button in buttons.values():
        button.wire(builder, locking, buttons)
    wirer = SectionWirer(
        builder, locking.sections, locking.approaches, calling.requests, remembered
    )
    for section in locking.sections.by_passage.values():
        wirer.wire(section)
    for traffic in locking.traffic.blocks:
        traffic.wire(builder)
    for circuit in remembered.values():
        Inference(builder, locking, remembered).wire(circuit)

    planned = plan_masts(builder, routes)
    masts = {name: each.wire(facts, locking.may_be_lit[name]) for name, each in planned.items()}
    facts.signals_off = {name: mast.off for name, mast in masts.items()}
    indicators = {name: facts.indicator(name) for name in plan.indicators}
    for place, each in enumerate(equipment):
        siblings = [other for other in equipment[:place] if other.kind == each.kind]
        each.wire(builder, Signalling(locking, lambda s, rules: planned[s].shows(rules), siblings))

    return Plant(
        **{field.name: getattr(layout, field.name) for field in fields(layout)},
        logic=logic.build(),
        circuits=builder.circuits,
        remembered=remembered,
        switches=builder.switches,
        switch_locks=locks,
        detectors=detectors,
        signal_levers=levers,
        buttons=buttons,
        sections=locking.sections,
        traffic=locking.traffic,
        route_checks=routes.checks,
        route_locks=routes.locks,
        proceed=routes.proceed,
        masts=masts,
        indicators=indicators,
        equipment=equipment,
    )


def _wire_routes(locking: Locking, facts: Facts, calling: Calling) -> Routes:
    builder = facts.builder
    for name, signal in builder.plan.signals.items():
        builder.signal_needs[name].append(facts.term(signal.needs, "signals", name, "needs"))
    checks: dict[Route, RouteCheck] = {}
    locks: dict[Route, RouteLock] = {}
    proceed: dict[Route, Term] = {}
    for route in builder.layout.routes:
        checks[route] = check = check_route(route, locking, facts)
        if route in locking.routes:
            locks[route] = RouteLock(route, check, locking, facts, calling)
        term = locks[route].proceed if route in locks else automatic_proceed(route, check, locking)
        proceed[route] = builder.logic.relay(f"{route.name}.proceed", term)
    return Routes(checks, locks, proceed)


def _wire_levers(builder: Builder, sections: Sections, locks: Mapping[Route, RouteLock]) -> None:
    for name, lever in builder.switches.levers.items():
        clear = all_of(builder.circuits[piece.circuit].clear for piece in lever.pieces)
        unused = none_of(each.claimed for piece in lever.pieces for each in sections.over(piece))
        bound = (t for piece in lever.pieces for t in trains_bound_over(piece, sections, locks))
        lever.wire(builder.logic, clear, unused, all_of(builder.lever_needs[name]), none_of(bound))
        if lever.local:
            timing = (builder.circuits[p.circuit].device.is_("clearing") for p in lever.pieces)
            lever.local.wire(builder.logic, unused & none_of(timing))
