"""What every device is made from."""

from collections import defaultdict

from interlocking.devices.circuit import install_circuits
from interlocking.devices.switch import Switches
from interlocking.layout.layout import Layout
from interlocking.logic.builder import LogicBuilder
from interlocking.logic.terms import Term


class Builder:
    """The layout, the logic so far, and the circuits and switches that all other devices read.

    A device holds others back by adding a term to one of three lists, before they are wired:
    `circuit_needs` for every signal over a circuit, `signal_needs` for one signal, and
    `lever_needs` for a switch lever. `why` then gives that term's phrase.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout, self.plan, self.graph = layout, layout.plan, layout.graph
        self.logic = logic = LogicBuilder()
        self.circuits, self.sensors = install_circuits(logic, self.graph)
        self.switches = Switches(logic, self.graph)
        self.circuit_needs: dict[str, list[Term]] = defaultdict(list)
        self.signal_needs: dict[str, list[Term]] = defaultdict(list)
        self.lever_needs: dict[str, list[Term]] = defaultdict(list)
