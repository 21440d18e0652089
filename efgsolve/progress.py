"""Progress on stderr: a bar on a terminal, sparse plain lines otherwise.

It is shown only where this package's notes are, that is at logging level INFO.
"""

import logging
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Any, TypeVar

Item = TypeVar("Item")
ShowProgress = Callable[[float, str], None]  # takes the share that is done, and a remark

BAR_DELAY = 0.5  # seconds; quicker work shows nothing
FIRST_LINE_DELAY = 5.0
LONGEST_SILENCE = 600.0
BAR_STYLE: dict[str, Any] = {
    "bar_format": "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}",
    "dynamic_ncols": True,
    "leave": False,
    "miniters": 0,  # a run's share done is an estimate, and may stand still or fall
    "smoothing": 0,
}

log = logging.getLogger(__name__)


def track(items: Iterable[Item], description: str, total: int) -> Iterator[Item]:
    """The same items, with progress shown as they are taken."""
    with progress(description) as report:
        for done, item in enumerate(items, 1):
            yield item
            report(done / max(total, done), "")


@contextmanager
def progress(description: str, foretells: bool = False) -> Iterator[ShowProgress]:
    """If it `foretells`, the work is even enough for plain lines, too, to give the time left."""
    if not log.isEnabledFor(logging.INFO):
        yield lambda share, remark: None
    elif sys.stderr.isatty():
        with closing(_Bar(description)) as report:
            yield report
    else:
        yield _Lines(description, foretells)


@contextmanager
def silenced(least: int = logging.WARNING) -> Iterator[None]:
    """For an inner job, whose notes and progress would only confuse. Warnings still show."""
    logger = logging.getLogger("efgsolve")
    level = logger.level
    logger.setLevel(max(logger.getEffectiveLevel(), least))
    try:
        yield
    finally:
        logger.setLevel(level)


def duration_text(seconds: float) -> str:
    units = {"years": 365 * 86_400, "days": 86_400, "hours": 3600, "minutes": 60}
    unit = next((name for name, length in units.items() if seconds >= 2 * length), "s")
    return f"{seconds / units.get(unit, 1):,.0f} {unit}"


class _Bar:
    """Made only once the work has proved slow, and wiped when it ends."""

    def __init__(self, description: str) -> None:
        self.description = description
        self.due = time.monotonic() + BAR_DELAY
        self.bar: Any = None

    def __call__(self, share: float, remark: str) -> None:
        if self.bar is not None:
            self.bar.set_postfix_str(remark, refresh=False)
            self.bar.update(share - self.bar.n)
        elif time.monotonic() >= self.due:
            from tqdm import tqdm

            self.bar = tqdm(desc=self.description, total=1.0, initial=share, **BAR_STYLE)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()


class _Lines:
    """Lines ever further apart, so that the log of a long job stays short."""

    def __init__(self, description: str, foretells: bool) -> None:
        self.description = description
        self.foretells = foretells
        self.started = time.monotonic()
        self.due = FIRST_LINE_DELAY

    def __call__(self, share: float, remark: str) -> None:
        elapsed = time.monotonic() - self.started
        if elapsed >= self.due:
            self.due = elapsed + min(elapsed, LONGEST_SILENCE)
            line = f"{self.description}: {share:.0%} after {elapsed:.0f} s"
            if self.foretells and share:
                line += f", about {duration_text(elapsed * (1 - share) / share)} left"
            log.info("%s", f"{line}, {remark}" if remark else line)
