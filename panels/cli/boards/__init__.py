"""The verb `boards`: the builder's tools, in the order in which an evening needs them."""

import typer

from panels.cli.boards import commissioning, finding, simulating, starting

app = typer.Typer(help="Find, wire, try and simulate boards.", rich_markup_mode=None)
app.command()(finding.models)
app.command()(finding.ports)
app.command()(finding.probe)
app.command()(starting.example)
app.command()(starting.starter)
app.command()(simulating.simulate)
app.command()(commissioning.watch)
app.command()(commissioning.walk)


@app.callback(invoke_without_command=True)
def overview(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        finding.models()
        print()
        finding.ports()
        print("\n`leverman boards --help` lists the tools.")
