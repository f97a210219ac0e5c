"""What a console or a script works: a railroad in this process, or one that runs elsewhere."""

from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from ctc.desks.remote import Remote
    from ctc.runtime.runner import Runner

Client: TypeAlias = "Runner | Remote"
