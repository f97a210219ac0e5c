"""A plant: a plan, all that is derived from it, and the devices that enforce it."""

from collections import defaultdict
from functools import cached_property

from interlocking.description.plan import Plan, Position
from interlocking.description.rulebook import Rulebook
from interlocking.devices.approach import Approaches
from interlocking.devices.bridge import Drawbridge
from interlocking.devices.button import Button
from interlocking.devices.cab import CabSignal, install_rail_codes
from interlocking.devices.calling import Calling
from interlocking.devices.circuit import Circuit
from interlocking.devices.control import Request, SignalLever
from interlocking.devices.detector import install_detector
from interlocking.devices.facts import Facts
from interlocking.devices.indicator import Indicator
from interlocking.devices.lock import SwitchLock
from interlocking.devices.route import RouteLock
from interlocking.devices.section import Section
from interlocking.devices.signal import Mast, install_masts, may_be_lit
from interlocking.devices.staff import TrainStaff
from interlocking.devices.stick import Stick
from interlocking.devices.switch import SwitchContacts, SwitchLever
from interlocking.devices.traffic import Traffic
from interlocking.layout.blocks import derive_blocks, derive_conflicts, locking_signals, plain
from interlocking.layout.graph import Move, Piece, TrackGraph
from interlocking.layout.routes import Passage, Route, derive_routes
from interlocking.logic.compiler import Program
from interlocking.logic.tables import Logic
from interlocking.logic.terms import TRUE, Term, all_of, none_of
from interlocking.support.problems import PlanError, Problem


class Plant:
    """Holds no state, so any number of interlockings can run one plant. Raises PlanError.

    `locking` names the signals that lock their routes, and `route_locks` has those routes' devices.
    Electric locks are in `switch_locks`.
    """

    def __init__(self, plan: Plan, rulebook: Rulebook) -> None:
        self.plan, self.rulebook = plan, rulebook
        self.graph = TrackGraph(plan)
        self.routes, self.warnings = derive_routes(self.graph)
        self.routes_from: dict[str, list[Route]] = {signal: [] for signal in plan.signals}
        self.routes_over: dict[Piece, list[Route]] = defaultdict(list)
        for route in self.routes:
            self.routes_from[route.entrance].append(route)
            for move in route.moves:
                self.routes_over[move.piece].append(route)
        self.locking = locking_signals(self.graph, self.routes)
        self.blocks = derive_blocks(self.graph, self.routes, self.locking)
        self.logic = Logic()
        self.masts: dict[str, Mast] = {}
        self.indicators: dict[str, Indicator] = {}
        self.facts = Facts(self)
        self.wireable: dict[str, str] = {}
        self._install_field()
        self._install_locking()
        self._wire()
        install_masts(self)
        self.indicators = {name: self.facts.indicator(name) for name in plan.indicators}
        self.staffs = {name: TrainStaff(self, name) for name in plan.staffs}
        self.cabs = {name: CabSignal(self, name) for name in plan.cabs}
        self.rail_codes = install_rail_codes(self) if plan.cabs else {}

    @cached_property
    def program(self) -> Program:
        return Program(self.logic)

    @cached_property
    def conflicts(self) -> dict[Route, list[Route]]:
        return derive_conflicts(self.routes, self.blocks)

    def device_output(self, name: str, term: Term, meaning: str) -> Term:
        """An output that a wiring file may name."""
        self.wireable[name] = meaning
        return self.logic.output(name, term)

    def release(self, signal: str) -> float:
        """The seconds of its approach or time locking."""
        own = self.plan.signals[signal].release
        return self.plan.timing.release if own is None else own

    def lock_release(self, lock: str) -> float:
        own = (self.plan.switches[piece.name].release for piece in self.graph.locks[lock])
        return max((time for time in own if time is not None), default=self.plan.timing.release)

    def protective_signals(self) -> set[str]:
        """Those that a detector holds, or that face a spring switch."""
        signals: set[str] = set()
        for detector in self.plan.detectors.values():
            over = (r for p in self.graph.circuits[detector.circuit] for r in self.routes_over[p])
            signals.update(detector.signals or (route.entrance for route in over))
        for piece in self.graph.switches.values():
            if self.plan.switches[piece.name].kind == "spring":
                facing = set(piece.moves_from(piece.joints[0]))
                signals.update(r.entrance for r in self.routes_over[piece] if facing & {*r.moves})
        return signals

    def sections_over(self, piece: Piece) -> list[Section]:
        sections = self.sections_in[piece.circuit]
        return [s for s in sections if any(move.piece is piece for move in s.passage)]

    def rival_buttons(self, signal: str) -> list[Button]:
        routes = self.routes_from[signal] if self.buttons else ()
        rivals = {rival.entrance for route in routes for rival in self.conflicts[route]}
        return [button for name, button in self.buttons.items() if name in rivals - {signal}]

    def detected(self, switch: Piece, position: Position) -> Term:
        """It lies so, with all that are thrown with it."""
        group = self.graph.groups[switch.group or ""]
        return all_of(self.points[piece.name].detected[position] for piece in group)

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
        return self.detected(move.piece, move.needs)

    def held(self, move: Move) -> Term:
        """No crew is free to throw it by hand, if anything can prevent that."""
        if move.piece.lever:
            return self.levers[move.piece.lever].powered
        lock = self.switch_locks.get(move.piece.lock or "")
        return lock.secure if lock and lock.holds(move) else TRUE

    def with_traffic(self, route: Route) -> Term:
        return all_of(traffic.lets(self, route, way) for traffic, way in self.traffic_for[route])

    def admits(self, route: Route) -> Term:
        """Its signal may be lit, or a train may yet act on an aspect that it locked a route for."""
        lit, lock = self.may_be_lit[route.entrance], self.route_locks.get(route)
        return lock.shown | (lock.holding & lit) if lock else lit

    def unopposed(self, route: Route) -> Term:
        """Traffic does not hold its signal at Stop. Between headblocks it never does alone."""
        ways = self.traffic_for[route]
        return none_of(each.set[not way] for each, way in ways if not each.block.permissive)

    def _install_field(self) -> None:
        graph, logic = self.graph, self.logic
        self.circuits = {c: Circuit(logic, c, self.plan.timing.shunt) for c in graph.circuits}
        self.points = {name: SwitchContacts(logic, name) for name in graph.switches}
        self.levers = {n: SwitchLever(self, n, on) for n, on in graph.switch_levers.items()}
        self.switch_locks = {n: SwitchLock(self, n, on) for n, on in graph.locks.items()}
        self.buttons = {
            name: Button(logic, name, signal.button_hold)
            for name, signal in self.plan.signals.items()
            if signal.button
        }
        self.signal_levers = {name: SignalLever(logic, name) for name in graph.signal_levers}
        self.may_be_lit = {name: may_be_lit(logic, name) for name in self.plan.signals}
        # What any signal over a circuit needs, and one signal, besides switches and clear track.
        self.protects: dict[str, list[Term]] = defaultdict(list)
        self.needs: dict[str, list[Term]] = defaultdict(list)
        self.detectors = {name: install_detector(self, name) for name in self.plan.detectors}
        self.bridges = {name: Drawbridge(self, name) for name in self.plan.bridges}

    def _install_locking(self) -> None:
        self.calling = Calling(self)
        self.route_locks = {
            r: RouteLock(self, r) for r in self.routes if r.entrance in self.locking
        }
        through: dict[Passage, list[Route]] = defaultdict(list)
        for route in self.route_locks:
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
        self.sticks = {
            route: Stick(self, route)
            for route, ways in self.traffic_for.items()
            if route not in self.route_locks
            and any(traffic.block.permissive for traffic, _ in ways)
        }

    def _wire(self) -> None:
        self.approaches = Approaches(self)
        self.requests = {s: self._request(s) for s in self.plan.signals if s in self.locking}
        self.intact: dict[Route, Term] = {}  # its switches are right, and nothing holds its signal
        self.safe: dict[Route, Term] = {}  # intact, and with the traffic
        self.empty: dict[Route, Term] = {}  # its circuits are clear
        self.proceed: dict[Route, Term] = {}  # safe, empty and, if it locks, cleared
        for name, signal in self.plan.signals.items():
            self.needs[name].append(self.facts.term(signal.needs, "signals", name, "needs"))
        for route in self.routes:
            self._wire_route(route)
        if idle := [name for name in self.buttons if name not in self.locking]:
            message = "no other route contends with this signal's; remove the button"
            raise PlanError([Problem(("signals", name, "button"), message) for name in idle])
        for devices in (self.levers, self.switch_locks, self.buttons, self.sections, self.bridges):
            for device in devices.values():
                device.wire(self)
        for traffic in self.traffic:
            traffic.wire(self)
        self.calling.wire()

    def _wire_route(self, route: Route) -> None:
        relay = self.logic.relay
        self.intact[route] = all_of(
            term
            for move in route.moves
            for term in (self.proven(move), self.held(move), *self.protects[move.piece.circuit])
        ) & all_of(self.needs[route.entrance])
        self.intact[route] &= all_of(lock.crossed(route) for lock in self.switch_locks.values())
        self.safe[route] = relay(
            f"{route.name}.safe", self.intact[route] & self.with_traffic(route)
        )
        self.empty[route] = relay(
            f"{route.name}.empty", all_of(self.circuits[c].clear for c in route.circuits)
        )
        if lock := self.route_locks.get(route):
            lock.wire(self, self.requests[route.entrance])
            self.proceed[route] = lock.proceed
        else:
            # A route over a hand switch in its track may still be running time.
            here = (section for c in route.circuits for section in self.sections_in[c])
            rivals = (s.claimed for s in here if not all(map(plain, s.passage)))
            clear = self.safe[route] & self.empty[route] & none_of(rivals)
            self.proceed[route] = relay(f"{route.name}.proceed", clear)

    def _request(self, name: str) -> Request:
        signal = self.plan.signals[name]
        if signal.control:
            lever, side = signal.control
            return self.signal_levers[lever].request(side, signal.call_on)
        return self.calling.request(name)
