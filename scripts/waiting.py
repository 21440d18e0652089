"""Polling that fails instead of hanging."""

import time
from collections.abc import Callable
from typing import Any

import psutil


def wait_for(condition: Callable[[], Any], seconds: float = 90, pause: float = 0.005) -> Any:
    """The condition's first true outcome."""
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f"nothing happened in {seconds} s"
        time.sleep(pause)
    return outcome


def has_ended(process: psutil.Process) -> bool:
    """A process that has lost its parent may never be reaped."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
