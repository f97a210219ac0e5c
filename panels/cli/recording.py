"""Commands whose `save` is written on this computer, and `--record`, which is one of them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from ctc import Client, FileError, Reply, Territory
from interlocking.support.names import spelt_out
from panels.cli.stopping import stopped_by_signals
from panels.presenter.saving import carry_out

Do = Callable[[str], Reply]


def doer(client: Client, territory: Territory) -> Do:
    def do(line: str) -> Reply:
        reply = client.submit(line).result()
        # A snapshot for every line would slow a long script.
        saves = "save" in line.lower()
        return carry_out(line, reply, territory, client.snapshot()) if saves else reply

    return do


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
