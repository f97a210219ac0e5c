"""Boards written from their protocols, on a wire that takes no time. Nothing here is Leverman's."""

import math
import struct

SIZE = 48


class Board:
    """`heard` is told of each write, once the relays have followed it."""

    reads_back = True

    def __init__(self, heard):
        self.inputs, self.driven = [False] * 24, [False] * SIZE
        self.stuck = {}
        self.deaf = self.mute = False
        self.replies_to_lose = 0
        self._heard = heard

    def relay(self, number):
        return self.stuck.get(number, self.driven[number])

    def restart(self):
        self.driven = [False] * SIZE

    def exchange(self, request):
        reply = b"" if self.deaf else self.answer(request)
        if reply and self.replies_to_lose:
            self.replies_to_lose -= 1
            return b""
        return b"" if self.mute else reply

    def drive(self, first, count, data):
        bits = int.from_bytes(data, "little")
        levels = [bool(bits >> n & 1) for n in range(count)]
        if levels != self.driven[first : first + count]:
            self.driven[first : first + count] = levels
            self._heard()


def packed(levels):
    return sum(1 << n for n, on in enumerate(levels) if on).to_bytes(len(levels) // 8, "little")


class ModbusUnit(Board):
    table = 'model = "modbus"\ninputs = 24\noutputs = 48'

    def answer(self, request):
        function, first, count = struct.unpack(">BHH", request[7:12])
        if function == 15:
            self.drive(first, count, request[13:])
            body = request[7:12]
        else:
            data = packed(self.inputs if function == 2 else list(map(self.relay, range(SIZE))))
            body = bytes([function, len(data)]) + data
        return request[:4] + struct.pack(">HB", len(body) + 1, request[6]) + body


class ArduinoNode(Board):
    """C/MRI: it takes every output at once, and reads none back."""

    table = 'model = "cmri-arduino"\ninputs = 24\noutputs = 48'
    reads_back = False
    ready = True

    def answer(self, request):
        reply, stream = b"", iter(request)
        for byte in stream:
            if byte != 0x02:
                continue
            _, kind, data = next(stream), chr(next(stream)), bytearray()
            while (byte := next(stream)) != 0x03:
                data.append(next(stream) if byte == 0x10 else byte)
            self.ready |= kind == "I"
            if kind == "T" and self.ready:
                self.drive(0, SIZE, data)
            elif kind == "P" and self.ready:
                escaped = (b"\x10" * (b in (2, 3, 16)) + bytes([b]) for b in packed(self.inputs))
                reply = b"\xff\xff\x02AR" + b"".join(escaped) + b"\x03"
        return reply


class Smini(ArduinoNode):
    """Deaf after its power comes on, until it is initialised."""

    table = 'model = "cmri-smini"'
    ready = False

    def restart(self):
        super().restart()
        self.ready = False


class Wire:
    """Stands where a socket would."""

    patience, slowest, quiet_since = math.inf, 0.0, 0.0

    def __init__(self, board):
        self._board, self._reply = board, b""

    def send(self, frame, gap, timeout):
        self._reply = self._board.exchange(frame)

    def receive(self):
        reply, self._reply = self._reply, b""
        return reply

    def open(self):
        self._reply = b""

    close = reset = open
