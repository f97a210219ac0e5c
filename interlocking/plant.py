"""A plant: a plan, all that is derived from it, and the devices that enforce it."""

from collections import defaultdict
from functools import cached_property

from interlocking.blocks import derive_blocks, derive_conflicts, locking_signals
from interlocking.devices.approach import Approaches
from interlocking.devices.circuit import Circuit
from interlocking.devices.control import Request, SignalLever
from interlocking.devices.detector import install_detector
from interlocking.devices.route import RouteLock
from interlocking.devices.section import Section
from interlocking.devices.signal import Mast, install_masts
from interlocking.devices.switch import Points, SwitchLever
from interlocking.devices.traffic import Traffic
from interlocking.logic.compiler import Program
from interlocking.logic.tables import Logic
from interlocking.logic.terms import FALSE, TRUE, Say, Term, all_of, none_of
from interlocking.plan import Plan
from interlocking.problems import PlanError, Problem
from interlocking.routes import Passage, Route, derive_routes
from interlocking.rulebook import Rulebook
from interlocking.track import Move, TrackGraph


class Plant:
    """Holds no state, so any number of interlockings can run one plant. Raises PlanError."""

    def __init__(self, plan: Plan, rulebook: Rulebook) -> None:
        self.plan, self.rulebook = plan, rulebook
        self.graph = TrackGraph(plan)
        self.routes, self.warnings = derive_routes(self.graph)
        self.routes_from: dict[str, list[Route]] = {signal: [] for signal in plan.signals}
        for route in self.routes:
            self.routes_from[route.entrance].append(route)
        self.locking = locking_signals(self.graph, self.routes)
        self.blocks = derive_blocks(self.graph, self.routes, self.locking)
        self.logic = Logic()
        self._install_field()
        self._install_locking()
        self._wire()
        self.masts: dict[str, Mast] = {}
        install_masts(self)

    @cached_property
    def program(self) -> Program:
        return Program(self.logic)

    @cached_property
    def conflicts(self) -> dict[Route, list[Route]]:
        return derive_conflicts(self.routes, self.blocks)

    def release(self, signal: str) -> float:
        own = self.plan.signals[signal].release
        return self.plan.timing.release if own is None else own

    def called(self, move: Move) -> Term:
        """The switch, if this is one, is called for the move; without a lever, it lies for it."""
        if move.piece.lever and move.needs:
            return self.levers[move.piece.lever].called[move.needs]
        return self.proven(move)

    def proven(self, move: Move) -> Term:
        if move.needs is None:
            return TRUE
        if move.piece.lever:
            return self.levers[move.piece.lever].proven[move.needs]
        return self.points[move.piece.name].detected[move.needs]

    def with_traffic(self, route: Route) -> Term:
        rests_clear = self.plan.signals[route.entrance].rests_clear and route not in self.locks
        return all_of(
            traffic.set[forward] | (traffic.at_rest if rests_clear else FALSE)
            for traffic, forward in self.traffic_for[route]
        )

    def unopposed(self, route: Route) -> Term:
        return none_of(traffic.set[not forward] for traffic, forward in self.traffic_for[route])

    def _install_field(self) -> None:
        graph, logic = self.graph, self.logic
        self.circuits = {c: Circuit(logic, c, self.plan.timing.shunt) for c in graph.circuits}
        self.points = {name: Points(logic, name) for name in graph.switches}
        self.levers = {n: SwitchLever(self, n, on) for n, on in graph.switch_levers.items()}
        self.signal_levers = {name: SignalLever(logic, name) for name in graph.signal_levers}
        # What any signal over a circuit needs, besides its switches and clear track.
        self.protects: dict[str, list[Term]] = defaultdict(list)
        self.detectors = {name: install_detector(self, name) for name in self.plan.detectors}

    def _install_locking(self) -> None:
        self.locks = {r: RouteLock(self, r) for r in self.routes if r.entrance in self.locking}
        through: dict[Passage, list[Route]] = defaultdict(list)
        for route in self.locks:
            for passage in route.passages:
                through[passage].append(route)
        self.sections: dict[Passage, Section] = {}
        self.sections_in: dict[str, list[Section]] = {c: [] for c in self.circuits}
        for passage, routes in through.items():
            self.sections[passage] = section = Section(self, passage, routes)
            self.sections_in[section.circuit].append(section)
        self.traffic = [Traffic(self, block) for block in self.blocks if block.two_way]
        self.traffic_for: dict[Route, list[tuple[Traffic, bool]]] = {r: [] for r in self.routes}
        for traffic in self.traffic:
            for forward, routes in traffic.block.routes.items():
                for route in routes:
                    self.traffic_for[route].append((traffic, forward))

    def _wire(self) -> None:
        relay = self.logic.relay
        self.approaches = Approaches(self)
        self.requests = {s: self._request(s) for s in self.plan.signals if s in self.locking}
        self.intact: dict[Route, Term] = {}
        self.safe: dict[Route, Term] = {}
        self.empty: dict[Route, Term] = {}
        self.proceed: dict[Route, Term] = {}
        for route in self.routes:
            self.intact[route] = all_of(self.proven(move) for move in route.moves) & all_of(
                term for move in route.moves for term in self.protects[move.piece.circuit]
            )
            self.safe[route] = relay(
                f"{route.name}.safe", self.intact[route] & self.with_traffic(route)
            )
            self.empty[route] = relay(
                f"{route.name}.empty", all_of(self.circuits[c].clear for c in route.circuits)
            )
            if lock := self.locks.get(route):
                lock.wire(self, self.requests[route.entrance])
                self.proceed[route] = lock.proceed
            else:
                clear = self.safe[route] & self.empty[route]
                self.proceed[route] = relay(f"{route.name}.proceed", clear)
        for lever in self.levers.values():
            lever.wire(self)
        for section in self.sections.values():
            section.wire(self)
        for traffic in self.traffic:
            traffic.wire(self)

    def _request(self, name: str) -> Request:
        signal = self.plan.signals[name]
        if signal.control:
            lever, side = signal.control
            return self.signal_levers[lever].request(side, signal.call_on)
        if not self.approaches.circuits(name):
            message = "it must take turns with other routes, but has no track behind it to call it"
            raise PlanError([Problem(("signals", name), f"{message}; give it a lever")])
        coming = Say(
            ~self.approaches.clear(name, further=False),
            on=f"a train is approaching {name}",
            off=f"no train is approaching {name}",
        )
        return Request(TRUE, self.logic.relay(f"{name}.approached", coming))
