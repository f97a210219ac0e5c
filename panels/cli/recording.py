"""Commands whose `save` is written on this computer, and `--record`, which is one of them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from ctc import FileError, Reply, Snapshot, Territory
from ctc.desks.client import Client
from interlocking.support.names import spelt_out
from panels.cli.stopping import stopped_by_signals
from panels.presenter.saving import carry_out

Do = Callable[[str], Reply]


def saving(do: Do, territory: Territory, snapshot: Callable[[], Snapshot]) -> Do:
    def doing(line: str) -> Reply:
        reply = do(line)
        # A snapshot for every line would slow a long script.
        return carry_out(line, reply, territory, snapshot()) if "save" in line.lower() else reply

    return doing


def doer(client: Client) -> Do:
    return saving(lambda line: client.submit(line).result(), client.territory, client.snapshot)


@contextmanager
def recording(path: Path | None, do: Do) -> Iterator[None]:
    """It is saved at the start too, so that a bad name is found before an evening is lost."""

    def save() -> None:
        if path and not (reply := do(f'save script "{path}"')).ok:
            raise FileError(spelt_out(f"--record: {reply.text}"))

    save()
    try:
        with stopped_by_signals() if path else nullcontext():
            yield
    finally:
        save()
