"""Who has been replaced by an automatic stand-in."""

from typing import TYPE_CHECKING

from ctc.automatic.posts import Posts

if TYPE_CHECKING:
    from ctc.railroad import Railroad


class Staff:
    def __init__(self, r: "Railroad") -> None:
        self._territory = r.territory
        self._posts = Posts(r.territory, r.router, r.roster, r.hands, r.field, r.agenda)

    @property
    def automatic(self) -> frozenset[str]:
        """The names that have been handed over."""
        return frozenset(self._posts.automatic)

    @property
    def worked(self) -> frozenset[str]:
        """Their levers and indicators."""
        posts = (self._territory.posts[name] for name in self._posts.automatic)
        return frozenset(name for post in posts for name in (*post.levers, *post.indicators))

    def hand_over(self, name: str, automatic: bool) -> None:
        self._posts.hand_over(name, automatic)
