"""Reading and saving the dispatcher's records."""

from ctc.api.client import Reply
from ctc.commands.language import command
from ctc.office.train_sheet import Sheet, delays
from ctc.records.journal import Journal


@command("delays", "how long each train has stood, and where longest", asks=True)
def list_delays(sheet: Sheet, /) -> Reply:
    found = delays(sheet.rows)
    stood = (delay for delay in found if delay.seconds)
    lines = [f"{d.train} stood {d.seconds / 60:.1f} min; longest at {d.worst}" for d in stood]
    total = sum(delay.seconds for delay in found) / 60
    lines.append(f"{len(lines)} of {len(found)} trains stood, for {total:.0f} min in all")
    return Reply(text="\n".join(lines), data={"delays": [delay._asdict() for delay in found]})


@command(
    "save sheet|graph|script FILE",
    "the train sheet as CSV, the train graph as SVG, or this run as a script",
    asks=True,
)
def save(journal: Journal, /, what: str, file: str) -> Reply:
    """Whoever gave the command writes the file, so no desk can name one on another computer."""
    return Reply(text=journal.script() if what == "script" else "")
