"""Progress on stderr: a bar on a terminal, sparse plain lines otherwise.

It is shown only where this package's notes are, that is at logging level INFO.
"""

import logging
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
Report = Callable[[float, str], None]  # takes the share that is done, and a remark

BAR_DELAY = 0.5  # seconds; quicker work shows nothing
FIRST_LINE_DELAY = 5.0
LONGEST_SILENCE = 600.0
BAR_FORMAT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"

log = logging.getLogger(__name__)


def track(items: Iterable[Item], description: str, total: int) -> Iterator[Item]:
    """The same items, with progress shown as they are taken."""
    with progress(description) as report:
        for done, item in enumerate(items, 1):
            yield item
            report(done / max(total, done), "")


@contextmanager
def progress(description: str) -> Iterator[Report]:
    if not log.isEnabledFor(logging.INFO):
        yield lambda share, remark: None
    elif sys.stderr.isatty():
        with _bar(description) as report:
            yield report
    else:
        yield _Lines(description)


@contextmanager
def _bar(description: str) -> Iterator[Report]:
    from tqdm import tqdm

    def report(share: float, remark: str) -> None:
        bar.set_postfix_str(remark, refresh=False)
        bar.update(share - bar.n)

    with tqdm(
        desc=description,
        total=1.0,
        bar_format=BAR_FORMAT,
        delay=BAR_DELAY,
        miniters=0,
        smoothing=0,
        dynamic_ncols=True,
        leave=False,
    ) as bar:
        yield report


class _Lines:
    """Lines ever further apart, so that the log of a long job stays short."""

    def __init__(self, description: str) -> None:
        self.description = description
        self.started = time.monotonic()
        self.due = FIRST_LINE_DELAY

    def __call__(self, share: float, remark: str) -> None:
        elapsed = time.monotonic() - self.started
        if elapsed >= self.due:
            self.due = elapsed + min(elapsed, LONGEST_SILENCE)
            line = f"{self.description}: {share:.0%} after {elapsed:.0f} s"
            log.info("%s", f"{line}, {remark}" if remark else line)
