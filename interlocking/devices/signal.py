"""Aspects. A signal has no state: its aspect is a term over its routes, lamps and the next signal.

A term is built for "shows one of these aspects", and looks at the next signal only if that could
change the answer. So the terms stay local, and an oval of signals makes no circle of terms.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from interlocking.description.plan import Track
from interlocking.description.rulebook import RouteKind, dead_lamps
from interlocking.devices.builder import Builder
from interlocking.devices.facts import Facts
from interlocking.devices.route import RouteLock
from interlocking.devices.route_check import RouteCheck
from interlocking.layout.routes import Route
from interlocking.logic.builder import Contact
from interlocking.logic.terms import FALSE, TRUE, Input, Term, any_of
from interlocking.support.frozen import freeze_attributes
from interlocking.support.problems import mistake, no_such

COLOURS = ("green", "yellow", "red", "lunar")
FURTHEST = 8  # no railroad's aspects look this many signals ahead


@dataclass(frozen=True, eq=False)
class Mast:
    """One signal. `aspects` has a term for each rule that it can show; exactly one is true.

    `lamps` proves the lamp of each head, and `lights` lists each head's colours. It is `off` when
    it shows anything but Stop.
    """

    size: int
    lamps: Sequence[Contact]
    lights: Sequence[tuple[int, str]]
    aspects: Mapping[str, Term]
    off: Term
    may_be_lit: Input

    def __post_init__(self) -> None:
        freeze_attributes(self)


class Routes(NamedTuple):
    """What the routes give their signals. `proceed` is safe, empty and, if it locks, cleared."""

    checks: Mapping[Route, RouteCheck]
    locks: Mapping[Route, RouteLock]
    proceed: Mapping[Route, Term]


class MastBuilder:
    """Works out one signal's aspects. `others` has the builders of all the signals."""

    def __init__(
        self, builder: Builder, name: str, routes: Routes, others: Mapping[str, "MastBuilder"]
    ) -> None:
        self.name, self._builder, self._routes, self._others = name, builder, routes, others
        book, signal = builder.layout.rulebook, builder.plan.signals[name]
        if signal.type and signal.type not in book.types:
            message = no_such("type of signal", signal.type, book.types)
            raise mistake(("signals", name, "type"), message)
        if signal.call_on and not book.call_on:
            message = "the rulebook has no call-on aspect; remove call_on"
            raise mistake(("signals", name, "call_on"), message)
        self.routes = builder.layout.routes_from[name]
        if len(signal.units) > 2 and "middle" not in book.routes:
            message = "the rulebook has no aspects for a middle unit; remove units"
            raise mistake(("signals", name, "units"), message)
        self._answers = {r: book.answers(self._kind(r), signal.type) for r in self.routes}
        self._occupied = book.types[signal.type].occupied if signal.type else None
        self._call_on = book.call_on if signal.call_on else None
        self.wanted = {rule for rule in (book.stop, self._occupied, self._call_on) if rule}
        self.size = 0
        self.lamps: list[Contact] = []
        self._shows: dict[frozenset[str], Term] = {}

    def _kind(self, route: Route) -> RouteKind:
        last = route.moves[-1].piece
        if last.switching or last.circuit in self._builder.graph.spurs:
            return "yard"
        units = self._builder.plan.signals[self.name].units
        if route.exit in units[:-1]:
            return "main" if route.exit == units[0] else "middle"
        if not (route.diverging or units):
            return "main" if any(other.diverging for other in self.routes) else "plain"
        in_yard = any(isinstance(m.piece.part, Track) and m.piece.part.yard for m in route.moves)
        dead_end = not route.next_signal and route.exit in self._builder.graph.bumpers
        return "yard" if in_yard or dead_end else "diverging"

    def widen(self) -> bool:
        """Take in the aspects that the next signals call for. True if there were new ones."""
        book, before = self._builder.layout.rulebook, len(self.wanted)
        for route, answers in self._answers.items():
            ahead = self._others[route.next_signal].wanted if route.next_signal else ()
            self.wanted |= {answers[rule] for rule in (book.stop, *ahead)}
        self.wanted |= {book.aspects[rule].dim or book.stop for rule in self.wanted}
        return len(self.wanted) > before

    def erect(self) -> None:
        """Choose the smallest mast that shows every aspect, unless the plan gives its size."""
        book, name = self._builder.layout.rulebook, self.name
        given = self._builder.plan.signals[name].heads
        sizes = sorted(map(len, book.aspects[book.stop].heads))
        wanted = self.wanted - {book.stop}
        fair = [n for n in sizes if all(book.shown(rule, n) != book.stop for rule in wanted)]
        whole = [n for n in fair if all(book.aspects[rule].on_mast(n) for rule in wanted)]
        if not fair or (given and given not in fair):
            cure = f"give it heads = {fair[0]}" if fair else "change its type or its routes"
            message = f"that mast cannot show aspects {', '.join(sorted(wanted))}; {cure}"
            raise mistake(("signals", name), message)
        self.size = given or (whole or fair)[0]
        self.lamps = [
            self._builder.logic.contact(
                f"signal.{name}.{head}.lit",
                f"head {head} of {name} is lit",
                f"the lamp in head {head} of {name} is out",
                True,
                optional=True,
                lasting=True,
            )
            for head in range(1, self.size + 1)
        ]

    def wire(self, facts: Facts, may_be_lit: Input) -> Mast:
        book, logic = self._builder.layout.rulebook, self._builder.logic
        rules = [r for r, a in book.aspects.items() if r in self.wanted and a.on_mast(self.size)]
        stem, lights = f"aspect.{self.name}", []
        aspects = {r: logic.output(f"{stem}.{r}", self.shows(frozenset([r]))) for r in rules}
        burning: Term = TRUE
        if (signal := self._builder.plan.signals[self.name]).dark:
            needs = facts.term(signal.needs, "signals", self.name, "needs")
            burning = logic.output(f"signal.{self.name}.burning", needs | ~logic.running)
        for head in range(self.size):
            look = {r: (book.aspects[r].on_mast(self.size) or ())[head] for r in rules}
            for colour in COLOURS:
                lit = any_of(aspects[r] for r in rules if look[r].endswith(colour))
                logic.output(f"signal.{self.name}.{head + 1}.{colour}", burning & lit)
                lights.append((head + 1, colour))
        off = self.shows(frozenset(book.aspects) - {book.stop})
        return Mast(self.size, self.lamps, lights, aspects, off, may_be_lit)

    def shows(self, rules: frozenset[str], depth: int = 0) -> Term:
        book = self._builder.layout.rulebook
        rules &= self.wanted
        if depth > FURTHEST:
            message = "its aspects depend on signals ever further ahead; choose another rulebook"
            raise mistake(("rulebook",), message)
        if book.stop in rules:
            return ~self.shows(frozenset(self.wanted - rules), depth)
        if rules not in self._shows:
            # Group the aspects by the dead lamps with which they come out as one of `rules`.
            groups: dict[frozenset[frozenset[int]], set[str]] = defaultdict(set)
            outages = dead_lamps(self.size)
            for rule in sorted(self.wanted):
                fits = frozenset(d for d in outages if book.shown(rule, self.size, d) in rules)
                if fits:
                    groups[fits].add(rule)
            term = any_of(
                self._lamps_are(fits) & self._calls_for(group, depth)
                for fits, group in groups.items()
            )
            name = f"{self.name}.shows-{'-or-'.join(sorted(rules))}"
            self._shows[rules] = self._builder.logic.relay(name, self._builder.logic.running & term)
        return self._shows[rules]

    def _lamps_are(self, outages: frozenset[frozenset[int]], head: int = 0) -> Term:
        if not outages or head == self.size:
            return TRUE if outages else FALSE
        if_lit = frozenset(dead for dead in outages if head not in dead)
        if_out = frozenset(dead - {head} for dead in outages if head in dead)
        if if_lit == if_out:
            return self._lamps_are(if_lit, head + 1)
        lit = self.lamps[head].made
        when_lit, when_out = (self._lamps_are(each, head + 1) for each in (if_lit, if_out))
        return (lit & when_lit) | (~lit & when_out)

    def _calls_for(self, rules: set[str], depth: int) -> Term:
        """The routes and the next signal call for one of these aspects."""
        (checks, locks, proceed), terms = self._routes, []
        for route, answers in self._answers.items():
            ahead = frozenset(rule for rule, answer in answers.items() if answer in rules)
            if route.next_signal and ahead and len(ahead) < len(answers):
                agrees = self._others[route.next_signal].shows(ahead, depth + 1)
            else:
                # Nothing is known beyond an edge, so that counts as Stop.
                agrees = TRUE if self._builder.layout.rulebook.stop in ahead else FALSE
            terms.append(proceed[route] & agrees)
            lock = locks.get(route)
            if lock and self._call_on in rules:
                terms.append(lock.called_on)
            if not lock and self._occupied in rules:
                terms.append(checks[route].safe & ~checks[route].empty)
        return any_of(terms)


def plan_masts(builder: Builder, routes: Routes) -> dict[str, MastBuilder]:
    """Find the aspects that each signal needs, and the size of its mast."""
    masts: dict[str, MastBuilder] = {}
    masts |= {name: MastBuilder(builder, name, routes, masts) for name in builder.plan.signals}
    while sum(mast.widen() for mast in masts.values()):
        pass
    for mast in masts.values():
        mast.erect()
    return masts
