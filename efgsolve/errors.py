"""The error for anything that the user can put right, and the one for work given up."""

from collections.abc import Iterable
from os import PathLike


class InputError(ValueError):
    """Bad input or a refusal. The command line prints it and exits with status 2."""

    def __init__(
        self, cause: str, file: str | PathLike[str] | None = None, place: str | None = None
    ) -> None:
        super().__init__(": ".join(str(part) for part in (file, place, cause) if part))
        self.cause = cause
        self.file = file
        self.place = place


class CutShortError(Exception):
    """A long iteration was given up for a signal or the time budget, and has changed nothing."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else all of them."""
    import difflib

    known = list(known)
    nearest = difflib.get_close_matches(word.lower()[:100], known, n=1)
    return f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(known)}"


def excerpt(text: str, length: int = 40) -> str:
    """A user's text, quoted and short enough for a message."""
    return repr(text if len(text) <= length else text[:length] + "...")
