"""Who may work what. A desk sits at one of the plant's posts, or at one of three others."""

from typing import Any

from ctc.api.errors import CommandError
from ctc.clock.pace import Pace
from ctc.commands.language import Form
from ctc.commands.parts import Parts
from ctc.commands.reach import REACH, Charge, Reach
from ctc.field.field import Field
from ctc.model.territory import Territory

ALL, DISPATCHER, VIEW = SEATS = "all", "dispatcher", "view"


class Posts:
    """A post has the whole column of each of its levers, since one button codes them together."""

    def __init__(self, territory: Territory) -> None:
        self.names = (*SEATS, *territory.posts)
        self._holders: dict[Charge, list[str]] = {}
        for name, post in territory.posts.items():
            levers = {each for lever in post.levers for each in territory.column_of[lever].levers}
            for thing in (
                Charge("post", name),
                *(Charge("lever", lever) for lever in levers),
                *(Charge("indicator", indicator) for indicator in post.indicators),
                *(Charge("switch", switch) for switch in post.switches),
            ):
                self._holders.setdefault(thing, []).append(name)

    def holders(self, thing: Charge) -> list[str]:
        return self._holders.get(thing, [DISPATCHER])

    def holds(self, post: str, thing: Charge) -> bool:
        return post == ALL or post in self.holders(thing)

    def check(self, post: str, parts: Parts, form: Form, values: list[Any]) -> None:
        """Raises CommandError if a desk at that post may not give that command just now."""
        if form.asks:
            return
        if post == VIEW:
            raise CommandError("this desk is view-only; it may ask, but work nothing")
        reach = REACH.get(form.handler, Reach())
        if reach.in_field and (parts[Pace].fixed or parts[Field].wired):
            raise CommandError("the field is wired, and no desk may override it; go to the track")
        if post == ALL:
            return
        for thing in parts.call(reach.works, *values[reach.skip :]):
            if not self.holds(post, thing):
                what = f"{thing.kind} {thing.name}" if thing.name else "that command"
                holders = " or ".join(self.holders(thing))
                raise CommandError(f"{what} belongs to {holders}, and this desk is {post}")
