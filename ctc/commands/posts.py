"""Who may work what. A desk sits at one of the plant's posts, or at one of three others."""

from typing import TYPE_CHECKING, Any

from ctc.commands.arguments import CommandError
from ctc.commands.language import Form
from ctc.commands.reach import REACH, Reach, Thing
from ctc.model.territory import Territory

if TYPE_CHECKING:
    from ctc.railroad import Railroad

ALL, DISPATCHER, VIEW = SEATS = "all", "dispatcher", "view"


class Posts:
    """A post has the whole column of each of its levers, since one button codes them together."""

    def __init__(self, territory: Territory) -> None:
        self.names = (*SEATS, *territory.posts)
        self._holders: dict[Thing, list[str]] = {}
        for name, post in territory.posts.items():
            levers = {each for lever in post.levers for each in territory.column_of[lever].levers}
            for thing in (
                Thing("post", name),
                *(Thing("lever", lever) for lever in levers),
                *(Thing("indicator", indicator) for indicator in post.indicators),
                *(Thing("switch", switch) for switch in post.switches),
            ):
                self._holders.setdefault(thing, []).append(name)

    def holders(self, thing: Thing) -> list[str]:
        return self._holders.get(thing, [DISPATCHER])

    def holds(self, post: str, thing: Thing) -> bool:
        return post == ALL or post in self.holders(thing)

    def check(self, post: str, railroad: "Railroad", form: Form, values: list[Any]) -> None:
        """Raises CommandError if a desk at that post may not give that command just now."""
        if form.asks:
            return
        if post == VIEW:
            raise CommandError("this desk is view-only; it may ask, but work nothing")
        reach = REACH.get(form.handler, Reach())
        if reach.in_field and (railroad.pace.fixed or railroad.field.wired):
            raise CommandError("the field is wired, and no desk may override it; go to the track")
        for thing in () if post == ALL else reach.works(railroad, *values):
            if not self.holds(post, thing):
                what = f"{thing.kind} {thing.name}" if thing.name else "that command"
                holders = " or ".join(self.holders(thing))
                raise CommandError(f"{what} belongs to {holders}, and this desk is {post}")
