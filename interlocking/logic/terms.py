"""Boolean expressions held as data, so that one guard can be run, explained, printed and proved."""

from collections.abc import Iterable
from dataclasses import dataclass, field


class Term:
    __slots__ = ()

    def __and__(self, other: "Term") -> "Term":
        return all_of((self, other))

    def __or__(self, other: "Term") -> "Term":
        return any_of((self, other))

    def __invert__(self) -> "Term":
        if isinstance(self, Const):
            return FALSE if self.value else TRUE
        return self.term if isinstance(self, Not) else Not(self)

    def __bool__(self) -> bool:
        # `a and b` would silently drop a vital term.
        raise TypeError("a term has no value of its own; combine terms with &, | and ~")


@dataclass(eq=False, slots=True)
class Const(Term):
    value: bool


TRUE, FALSE = Const(True), Const(False)


@dataclass(eq=False, slots=True)
class Input(Term):
    """Set from outside. A pulse is true for one settle, which is why controls are never stored."""

    name: str
    on: str
    off: str
    rest: bool = False
    pulse: bool = False


@dataclass(eq=False, slots=True)
class Not(Term):
    term: Term


@dataclass(eq=False, slots=True)
class Gate(Term):
    """AND if `every`, else OR. With `first`, an explanation stops at the first term at fault."""

    every: bool
    terms: tuple[Term, ...] = field(repr=False)  # shared parts would be shown over and over
    first: bool = False


@dataclass(eq=False, slots=True)
class Say(Term):
    """A term with its own phrase for being true, or false, in place of those of its parts."""

    term: Term
    on: str | None = None
    off: str | None = None


@dataclass(eq=False, slots=True)
class Relay(Term):
    """A named term, worked out once for all that read it."""

    name: str
    term: Term


def _gate(every: bool, terms: Iterable[Term], first: bool) -> Term:
    neutral, deciding = (TRUE, FALSE) if every else (FALSE, TRUE)
    kept: dict[Term, None] = {}
    for term in terms:
        if term is deciding:
            return deciding
        if type(term) is Gate and term.every == every and not (first or term.first):
            for part in term.terms:
                kept[part] = None
        elif term is not neutral:
            kept[term] = None
    if len(kept) > 1:
        return Gate(every, tuple(kept), first)
    return next(iter(kept), neutral)


def all_of(terms: Iterable[Term], first: bool = False) -> Term:
    return _gate(True, terms, first)


def any_of(terms: Iterable[Term], first: bool = False) -> Term:
    return _gate(False, terms, first)


def quietly(term: Term) -> Term:
    """The same term, left out of explanations."""
    return term if isinstance(term, Const) else Say(term, on="", off="")


def none_of(terms: Iterable[Term]) -> Term:
    return all_of(~term for term in terms)


def implies(condition: Term, consequence: Term) -> Term:
    return ~condition | consequence


def parts(term: Term) -> tuple[Term, ...]:
    if isinstance(term, Gate):
        return term.terms
    return (term.term,) if isinstance(term, (Not, Say, Relay)) else ()
