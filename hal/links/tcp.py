"""A link over a TCP connection."""

import selectors
import socket

from hal.links.base import CONNECT_TIMEOUT, Link


class TcpLink(Link):
    """A TCP connection to a board or to a serial gateway."""

    _socket: socket.socket | None = None
    _selector: selectors.BaseSelector

    def close(self) -> None:
        if self._socket is not None:
            self._selector.close()
            self._socket.close()
            self._socket = None

    def reset(self) -> None:
        # A peer that lost power leaves a connection that looks open and never answers.
        self.close()

    def _open(self) -> None:
        if self._socket is None:
            address = self._spec.address
            self._socket = socket.create_connection(
                (address.place, address.number), CONNECT_TIMEOUT
            )
            self._selector = selectors.DefaultSelector()
            self._selector.register(self._socket, selectors.EVENT_READ)
            # Setting a timeout for each call would double the system calls of a poll.
            self._socket.setblocking(False)
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def _write(self, frame: bytes) -> None:
        assert self._socket is not None
        self._socket.sendall(frame)  # fails, as it should, if the peer has long stopped reading

    def _read(self, wait: float) -> bytes:
        assert self._socket is not None
        if not self._selector.select(wait):
            return b""
        data = self._socket.recv(4096)
        if not data:
            raise ConnectionError("the other end closed the connection")
        return data
