"""Following the track as a train would."""

from collections.abc import Callable, Iterable

from interlocking.layout.track import Move, Piece, Trackwork

FARTHEST = 300  # moves; evidence of a slip lies near it, and a huge plant must still load quickly


def leaving(piece: Piece, joint: str) -> Move:
    """A move that goes out of a piece at a joint."""
    return piece.moves_from(joint)[0].reversed


def reach(
    track: Trackwork, first: Iterable[Move], ends: Callable[[Move], object] = lambda _: False
) -> list[Move]:
    """These moves and all that can follow them, nearest first. None follows one that `ends`."""
    moves = list(first)
    seen = set(moves)
    for move in moves:
        if len(moves) < FARTHEST and not ends(move):
            moves += [each for each in track.onward(move) if each not in seen]
            seen.update(track.onward(move))
    return moves
