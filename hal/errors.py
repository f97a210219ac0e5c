"""What can go wrong between the host and a board. Each message is written for the builder."""


class HalError(Exception):
    """Base of every error that a link or a driver raises."""


class LinkError(HalError):
    """The port cannot be opened or has gone away, which fails every board on it."""


class InUseError(LinkError):
    """Another program holds the serial port."""


class NoReplyError(HalError):
    """The board said nothing in time."""


class BadReplyError(HalError):
    """What came back is damaged, or is not the answer to what was asked."""


class RefusedError(HalError):
    """The board understood the request and declined it."""


class EchoError(BadReplyError):
    """What came back is the request itself, and the board's table does not say `echo`."""
