"""A railroad's aspects as data, and the checks that a rulebook must pass before it is used."""

from collections.abc import Iterator
from itertools import combinations
from typing import Literal, get_args

from interlocking.description.plan import Mph, Name, Part
from interlocking.support.problems import Keys, PlanError, Problem, mistake, no_such

Colour = Literal["green", "yellow", "red", "lunar", "flashing-yellow", "flashing-red", "dark"]
RouteKind = Literal["plain", "main", "middle", "diverging", "yard"]
Heads = tuple[Colour, ...]
Answers = dict[Name, tuple[Name, ...]]


class Aspect(Part):
    """`rank` orders aspects, higher being better. `heads` has one look for each size of mast.

    `promises` lists what the next signal may show; left out, it may show anything. `dim` is shown
    instead when a lamp that this aspect needs is out; left out, that is Stop. Stop is read as
    this aspect while an indicator beside the signal shows its `letter`.
    """

    name: Name
    meaning: str
    rank: int
    speed: Literal["normal", "medium", "restricted"] = "normal"
    stop: bool = False
    heads: tuple[Heads, ...]
    promises: tuple[Name, ...] | None = None
    dim: Name | None = None
    letter: Name | None = None

    def on_mast(self, size: int) -> Heads | None:
        for heads in self.heads:
            if len(heads) == size:
                return heads
        return None


class Variant(Part):
    """Another look for an aspect, on another unit. It is answered and reported as that aspect."""

    of: Name
    heads: tuple[Heads, ...]


class Plate(Part):
    """What Stop means on a signal with a plate, or with a light beside it."""

    rule: Name
    name: Name
    meaning: str


class SignalType(Part):
    """How one type of signal departs from the rest. `occupied` is its aspect behind a train."""

    answers: Answers = {}
    occupied: Name | None = None


class Speeds(Part):
    medium: Mph
    restricted: Mph


class Rulebook(Part):
    """`routes` says, for each kind of route, which aspect answers which next aspects."""

    title: Name
    stop: Name
    call_on: Name | None = None
    mph: Speeds
    aspects: dict[Name, Aspect]
    routes: dict[RouteKind, Answers]
    types: dict[Name, SignalType] = {}
    variants: dict[Name, Variant] = {}
    plates: dict[Literal["protective", "flashing-white"], Plate] = {}
    semaphores: bool = False

    def with_variants(self) -> "Rulebook":
        """Each variant as an aspect of its own, listed wherever its original is."""
        for name, variant in self.variants.items():
            if variant.of not in self.aspects:
                message = no_such("aspect", variant.of, self.aspects)
                raise mistake(("variants", name, "of"), message)

        def widened(rules: tuple[str, ...]) -> tuple[str, ...]:
            return (*rules, *(name for name, each in self.variants.items() if each.of in rules))

        def answers(table: Answers) -> Answers:
            return {rule: widened(ahead) for rule, ahead in table.items()}

        aspects = {
            rule: aspect.model_copy(
                update={"promises": aspect.promises and widened(aspect.promises)}
            )
            for rule, aspect in self.aspects.items()
        }
        for name, variant in self.variants.items():
            aspects[name] = aspects[variant.of].model_copy(update={"heads": variant.heads})
        types = {
            name: kind.model_copy(update={"answers": answers(kind.answers)})
            for name, kind in self.types.items()
        }
        routes = {kind: answers(table) for kind, table in self.routes.items()}
        return self.model_copy(update={"aspects": aspects, "routes": routes, "types": types})

    @property
    def rules(self) -> dict[str, Aspect | Plate]:
        """Everything that a signal can be reported to show."""
        return {**self.aspects, **{plate.rule: plate for plate in self.plates.values()}}

    def number(self, aspect: str) -> str:
        return self.variants[aspect].of if aspect in self.variants else aspect

    def answers(self, kind: RouteKind, signal_type: str | None) -> dict[str, str]:
        """The aspect to show for each aspect of the next signal."""
        tables = [self.routes[kind]]
        if signal_type and kind in ("plain", "main"):
            tables.append(self.types[signal_type].answers)
        return {ahead: rule for table in tables for rule, each in table.items() for ahead in each}

    def shown(self, rule: str, size: int, dead: frozenset[int] = frozenset()) -> str:
        """What a mast shows for an aspect when the lamps of some heads, from 0, are out."""
        while rule != self.stop:
            heads = self.aspects[rule].on_mast(size)
            if heads and all(heads[head] == "dark" for head in dead):
                break
            rule = self.aspects[rule].dim or self.stop
        return rule

    def check(self) -> None:
        # Each check relies on those before it.
        for check in (self._check_names, self._check_answers, self._check_lamps):
            if problems := list(check()):
                raise PlanError(problems)

    def _tables(self) -> Iterator[tuple[Keys, Answers]]:
        for kind, table in self.routes.items():
            yield ("routes", kind), table
        for name, signal_type in self.types.items():
            yield ("types", name, "answers"), signal_type.answers

    def _check_names(self) -> Iterator[Problem]:
        used: list[tuple[Keys, str | None]] = [(("stop",), self.stop), (("call_on",), self.call_on)]
        for rule, aspect in self.aspects.items():
            used += [(("aspects", rule), other) for other in (aspect.dim, *(aspect.promises or ()))]
        used += [(("types", name), kind.occupied) for name, kind in self.types.items()]
        for keys, table in self._tables():
            used += [((*keys, rule), n) for rule, each in table.items() for n in (rule, *each)]
        for keys, name in used:
            if name is not None and name not in self.aspects:
                yield Problem(keys, no_such("aspect", name, self.aspects))

    def _check_answers(self) -> Iterator[Problem]:
        if not self.aspects[self.stop].stop:
            yield Problem(("stop",), f"aspect {self.stop} must have stop = true")
        for rule in (self.call_on, *(kind.occupied for kind in self.types.values())):
            if rule and self.aspects[rule].speed != "restricted":
                message = 'it leads into occupied track, so it must have speed = "restricted"'
                yield Problem(("aspects", rule), message)
        for rule, aspect in self.aspects.items():
            if aspect.letter and not aspect.stop:
                message = "a letter locks nothing, so its aspect must have stop = true"
                yield Problem(("aspects", rule), message)
        for kind in get_args(RouteKind):
            if kind == "middle" and kind not in self.routes:
                continue
            answered = [ahead for each in self.routes.get(kind, {}).values() for ahead in each]
            for ahead in self.aspects:
                if answered.count(ahead) != 1:
                    yield Problem(
                        ("routes", kind),
                        f"next aspect {ahead} has {answered.count(ahead)} answers; "
                        "list it under exactly one aspect",
                    )
        for keys, table in self._tables():
            for rule, each in table.items():
                for ahead in each:
                    if ahead not in (self.aspects[rule].promises or each):
                        message = f"{rule} promises better than {ahead}; answer that with less"
                        yield Problem((*keys, rule), message)
        for rule, aspect in self.aspects.items():
            dim = self.aspects[aspect.dim or self.stop]
            needs = set(aspect.promises or self.aspects)
            if rule != self.stop and (
                dim.rank >= aspect.rank or not needs <= set(dim.promises or self.aspects)
            ):
                message = "with a lamp out it must fall to a lower rank that promises no more"
                yield Problem(("aspects", rule), message)

    def _check_lamps(self) -> Iterator[Problem]:
        """49 CFR 236.23: whatever is left lit must never read as a better aspect."""
        for rule, aspect in self.aspects.items():
            for size in map(len, aspect.heads):
                if not self.aspects[self.stop].on_mast(size):
                    message = f"Stop has no look on a mast of {size}; add one"
                    yield Problem(("aspects", self.stop, "heads"), message)
                    continue
                for dead in dead_lamps(size):
                    shown = self.aspects[self.shown(rule, size, dead)]
                    seen = darkened(shown.on_mast(size) or (), dead)
                    for other, rival in self.aspects.items():
                        if dead and rival.rank > aspect.rank and rival.on_mast(size) == seen:
                            out = " and ".join(str(head + 1) for head in sorted(dead))
                            yield Problem(
                                ("aspects", rule, "heads"),
                                f"with head {out} out it reads as {other}, a better aspect; "
                                "change the look of one of them",
                            )


def dead_lamps(size: int) -> list[frozenset[int]]:
    """Every set of heads that could be out."""
    return [frozenset(dead) for n in range(size + 1) for dead in combinations(range(size), n)]


def darkened(heads: Heads, dead: frozenset[int]) -> Heads:
    return tuple("dark" if head in dead else colour for head, colour in enumerate(heads))
