"""What nearly every part of a running railroad needs."""

from ctc.field.field import Field


class RailroadPart:
    """One that watches or works the field, on the railroad's clock, and writes in its log."""

    def __init__(self, field: Field) -> None:
        self.territory, self.log, self.scheduler = field.territory, field.log, field.scheduler
        self._field, self._plant, self._graph = field, field.plant, field.plant.graph
        self._interlocking, self._value = field.interlocking, field.engine.value
