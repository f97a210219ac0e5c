"""`alive`: the relay that feeds the lamps and the motors."""

from ctc.model.points import ALIVE
from ctc.model.wiring import RailroadWiring
from hal.scan.scanner import Scanner


class Power:
    """It comes on only when every motor is fit for it, and has to again if its board is lost."""

    def __init__(self, wiring: RailroadWiring, scanner: Scanner) -> None:
        self._scanner = scanner
        self._boards = {terminal.board for terminal in wiring.outputs.get(ALIVE, ())}
        self.is_lost = False
        self.is_on = False
        self.is_off = False  # and confirmed to be

    @property
    def feeds(self) -> bool:
        """Without `alive`, motors always have their power."""
        return not self._boards or (self.is_on and not self.is_off)

    @property
    def is_confirmed(self) -> bool:
        """Its board is known to have turned it on, which lost replies can delay."""
        return not self._boards or set(self._scanner.confirmed(ALIVE)) == {True}

    def review(self, allowed: bool, motors_fit: bool) -> None:
        if not self._boards:
            return
        status = [self._scanner.status()[board] for board in self._boards]
        self.is_lost = lost = any(board.inputs is None for board in status)
        lost |= (tripped := self._scanner.alive_tripped())
        was_on, self.is_on = self.is_on, allowed and not lost and (self.is_on or motors_fit)
        if tripped or (was_on and not self.is_on):
            self._scanner.stop_beating()
        self.beat()
        # Just after the first beat it still reads off, and will not for long.
        staying_off = not self.is_on or any(board.fault for board in status)
        self.is_off = staying_off and set(self._scanner.confirmed(ALIVE)) == {False}

    def beat(self) -> None:
        if self.is_on:
            self._scanner.beat()
