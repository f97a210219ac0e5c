"""The verb `boards`: the builder's tools, in the order in which an evening needs them."""

import typer

from panels.cli.boards import commissioning, finding, simulating, starting
from panels.cli.examples import add_verbs

app = typer.Typer(help="Find, wire, try and simulate boards.", rich_markup_mode=None)
add_verbs(
    app,
    finding.models,
    finding.ports,
    finding.probe,
    starting.example,
    starting.starter,
    simulating.simulate,
    commissioning.watch,
    commissioning.walk,
)


@app.callback(invoke_without_command=True)
def overview(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        finding.models()
        print()
        finding.ports()
        print("\n`leverman boards --help` lists the tools.")
