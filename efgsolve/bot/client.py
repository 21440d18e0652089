"""A match against a dealer over TCP."""

import re
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from efgsolve.bot.protocol import COMMENT_MARKS, GREETING, read_state
from efgsolve.bot.seat import Seat
from efgsolve.errors import InputError, excerpt

CONNECT_SECONDS = 20.0
LONGEST_LINE = 2**16


def parse_address(text: str) -> tuple[str, int]:
    found = re.fullmatch(r"\[?([^\s\[\]]+?)\]?:(\d{1,5})", text, re.ASCII)
    if not found or not 0 < int(found[2]) < 2**16:
        raise InputError(f"write --acpc as HOST:PORT, such as localhost:18791, not {excerpt(text)}")
    return found[1], int(found[2])


def play_match(seat: Seat, address: str) -> Iterator[float]:
    """What each hand wins, until the dealer closes the connection between two hands."""
    with _connected(address) as connection, connection.makefile("rb") as lines:
        connection.sendall(f"{GREETING}\r\n".encode())
        has_begun, unfinished = False, None  # the number of the hand that is being played
        for count, raw in enumerate(iter(lambda: lines.readline(LONGEST_LINE), b""), 1):
            line = raw.decode("ascii", "replace").rstrip("\r\n")
            if not line or line.startswith(COMMENT_MARKS):
                continue
            try:
                if not raw.endswith(b"\n"):
                    raise InputError(f"the line {excerpt(line)} is cut off, or too long")
                state = read_state(line)
                if unfinished not in (None, state.number):
                    raise InputError(
                        f"hand {unfinished} has not ended, so the dealer has another game"
                    )
                action, won = seat.reply(state)
            except InputError as error:
                raise InputError(error.cause, address, f"line {count}, {excerpt(line)}") from None
            has_begun, unfinished = True, state.number if won is None else None
            if action:
                connection.sendall(f"{line}:{action}\r\n".encode())
            elif won is not None:
                yield won
    if unfinished is not None or not has_begun:
        when = f"during hand {unfinished}" if has_begun else "before the first hand"
        raise InputError(f"the dealer closed the connection {when}", address)


@contextmanager
def _connected(address: str) -> Iterator[socket.socket]:
    try:
        connection = socket.create_connection(parse_address(address), CONNECT_SECONDS)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot connect to the dealer: {cause}", address) from None
    try:
        with connection:
            connection.settimeout(None)  # the opponent may think for long
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            yield connection
    except ConnectionError as error:
        raise InputError(
            f"the connection to the dealer was lost: {error.strerror}", address
        ) from None
