"""The two ways in which a command fails. Either way, nothing has been done."""


class CommandError(Exception):
    """It cannot be understood, or is not this desk's to give. Its reply has status 2."""


class RefusedError(Exception):
    """It is well formed, but the railroad's state rules it out. The log says why."""
