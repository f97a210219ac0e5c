"""The verb `prove`."""

import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ctc.files import load_plant
from panels.cli.options import PlantArgument, file, flag
from panels.cli.output import BAD_INPUT, warn, write_file
from panels.cli.tables import counted, paragraph, table

if TYPE_CHECKING:
    from interlocking.proof import Proof, Verdict

MOST_DOUBTS = 5


def prove(
    plant: PlantArgument,
    as_json: Annotated[bool, flag("--json", "Print JSON, for programs.")] = False,
    aiger: Annotated[Path | None, file("Also write the model as binary AIGER.")] = None,
    script: Annotated[Path | None, file("Write a counterexample here as well.")] = None,
) -> None:
    """Prove a plant's locking safe, or show how it fails."""
    from ctc.records import counterexample
    from interlocking import proof
    from interlocking.proof.aiger import aiger as as_aiger
    from interlocking.proof.solver import NoSolverError

    territory = load_plant(plant)
    derived = territory.plant
    if aiger:
        write_file(aiger, as_aiger(derived), b"aig ")
    meter = _Meter()
    try:
        result = proof.prove(derived, meter.show)
    except NoSolverError as error:
        print(f"Nothing was proved: {error}.", file=sys.stderr)
        raise typer.Exit(BAD_INPUT) from None
    meter.clear()
    scripts = {
        verdict: counterexample.script(derived, verdict.counterexample)
        for verdict in result.verdicts
        if verdict.counterexample
    }
    shortest = min(scripts.values(), key=lambda text: text.count("\n"), default=None)
    if as_json:
        print(json.dumps({**_as_data(result, scripts), "warnings": territory.warnings}))
    else:
        print(derived.plan.name, "", *_in_words(result, shortest), sep="\n")
        if territory.warnings:
            count = counted(len(territory.warnings), "warning")
            print(f"The proof takes the plant as it is written, and it has {count}.")
    sys.stdout.flush()  # so that the warnings come last where both streams go to one file
    warn(territory.warnings)
    if script and shortest:
        write_file(script, shortest.encode(), counterexample.HEADING.encode())
    raise typer.Exit(0 if result.proved else 1)


def _word(verdict: "Verdict") -> str:
    return "VIOLATED" if verdict.counterexample else "not proved" if verdict.doubts else "proved"


def _as_data(proof: "Proof", scripts: dict["Verdict", str]) -> dict[str, object]:
    properties = [
        {
            **verdict.property._asdict(),
            "proved": not verdict.doubts,
            "verdict": _word(verdict).lower(),
            "doubts": verdict.doubts,
            "script": scripts.get(verdict),
        }
        for verdict in proof.verdicts
    ]
    exceptions = [{**each._asdict(), "at": at} for each, at in proof.allowances.items()]
    return {"proved": proof.proved, "properties": properties, "exceptions": exceptions}


def _in_words(proof: "Proof", script: str | None) -> Iterator[str]:
    rows = [(_word(v), v.property.name, v.property.section) for v in proof.verdicts]
    yield from table(rows, ("Verdict", "Property", "49 CFR"))
    for allowance, at in proof.allowances.items():
        text = f"{allowance.name} ({allowance.section}): {', '.join(at)}."
        yield "\n" + paragraph("Exception: ", f"{text} In its place: {allowance.instead}.")
    for verdict in proof.verdicts:
        if verdict.doubts and not verdict.counterexample:
            yield f"\nNot proved, and no counterexample was found: {verdict.property.name}"
            yield from (paragraph("  perhaps ", doubt) for doubt in verdict.doubts[:MOST_DOUBTS])
    if script:
        yield f"\nThis script shows the fault in `leverman play`:\n\n{script}"
    left = sum(bool(verdict.doubts) for verdict in proof.verdicts)
    total = f"{len(proof.verdicts)} properties"
    yield f"\nNot proved: {left} of {total}." if left else f"\nProved: all {total}."


class _Meter:
    """Progress on standard error, once a run has proved to be long."""

    def __init__(self) -> None:
        self._live, self._shown = sys.stderr.isatty(), False
        self._next = time.monotonic() + (1 if self._live else 10)

    def show(self, stage: str, done: int, total: int) -> None:
        if (now := time.monotonic()) >= self._next:
            self._next, self._shown = now + (0.2 if self._live else 5), True
            line = f"{stage}: {100 * done // total}%"
            sys.stderr.write(f"\r{line:50}" if self._live else f"{line}\n")
            sys.stderr.flush()

    def clear(self) -> None:
        if self._live and self._shown:
            print(f"\r{'':50}\r", end="", file=sys.stderr, flush=True)
