"""What a reader has to say of its input: warnings at once, and choices for the "Read as" lines."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

log = logging.getLogger(__name__)


@dataclass
class Remarks:
    """What a reader has to say of one file."""

    notes: list[str] = field(default_factory=list)
    is_guessed: bool = False  # whether anything was guessed, translated or warned of
    # The fields of a game's rules that an earlier release read otherwise from the same text.
    corrected: set[str] = field(default_factory=set)


_current: ContextVar[Remarks | None] = ContextVar("remarks", default=None)


@contextmanager
def collecting(remarks: Remarks | None = None) -> Iterator[Remarks]:
    token = _current.set(remarks := remarks or Remarks())
    try:
        yield remarks
    finally:
        _current.reset(token)


def warn(warning: object) -> None:
    """For input that is legal but implausible, or that has a second plausible reading."""
    log.warning("%s", warning)
    current().is_guessed = True


def note(choice: str) -> None:
    """For input that was translated or left out, where no other reading is plausible."""
    remarks = current()
    remarks.is_guessed = True
    if choice not in remarks.notes:
        remarks.notes.append(choice)


def mark_corrected(*fields: str) -> None:
    current().corrected.update(fields)


def current() -> Remarks:
    return _current.get() or Remarks()
