"""Which posts and stations have been handed to an automatic operator or dispatcher."""

from collections.abc import Callable
from functools import cache

from ctc.automatic.dispatcher import Dispatcher
from ctc.automatic.operators import Operators
from ctc.model.territory import Territory

ALL = "all"


class Automation:
    """`automatic` names what has been handed over, and `worked` its levers and indicators.

    Handing over "all" adds every post and station. It stays among the names, for the levers that
    are in no station, until any of them is taken back.
    """

    def __init__(
        self, territory: Territory, operators: Operators, dispatcher: Callable[[], Dispatcher]
    ) -> None:
        self._territory, self._operators = territory, operators
        self._dispatcher = cache(dispatcher)  # it is costly, and made only when first wanted
        self.automatic: frozenset[str] = frozenset()
        self.worked: frozenset[str] = frozenset()

    def hand_over(self, name: str, automatic: bool) -> None:
        territory, before = self._territory, self.automatic
        names = {ALL, *territory.posts, *territory.stations} if name == ALL else {name}
        self.automatic = self.automatic | names if automatic else self.automatic - names - {ALL}
        levers = set(territory.column_of) if ALL in self.automatic else set()
        for station in self.automatic.intersection(territory.stations):
            levers.update(self.levers_at(station))
        posted: set[str] = set()
        for title, post in territory.posts.items():
            self._operators.hand_over(title, title in self.automatic)
            if title in self.automatic:
                posted.update(post.levers, post.indicators)
            else:
                levers.difference_update(post.levers)
        self.worked = frozenset(levers | posted)
        if levers or self._operators.dispatched or ALL in self.automatic | before:
            self._operators.dispatched = frozenset(levers)
            self._dispatcher().take(frozenset(levers), ALL in self.automatic)

    def levers_at(self, station: str) -> list[str]:
        """Whole columns, since one button codes all the levers of a column."""
        territory, graph = self._territory, self._territory.graph
        pieces = [piece for c in territory.stations[station] for piece in graph.circuits[c]]
        here = {piece.group for piece in pieces}
        for lever, signals in graph.signal_levers.items():
            if any(graph.admits[signal] in pieces for signal in signals):
                here.add(lever)
        columns = (column for column in territory.columns if here.intersection(column.levers))
        return [lever for column in columns for lever in column.levers]
