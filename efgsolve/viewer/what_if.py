"""A run solved again under a further lock, into a new folder beside it. One goes on at a time."""

import itertools
import signal
import threading
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from efgsolve.core.threads import thread_count, using_threads
from efgsolve.errors import InputError
from efgsolve.formats.overrides import as_json
from efgsolve.formats.poker.lock_keys import LockKeys, with_locks
from efgsolve.formats.text.yaml_file import Document, Schema
from efgsolve.formats.text.yaml_tree import parse_yaml
from efgsolve.poker.game import PokerGame
from efgsolve.runs.goal import default_goal
from efgsolve.runs.interrupts import Interrupted, Interrupts
from efgsolve.runs.plan import make_plan
from efgsolve.runs.run import run
from efgsolve.runs.storage.output import Output
from efgsolve.runs.storage.stored import read_summary
from efgsolve.runs.watching import Progress

NO_FILE = Path("the lock")


class BusyError(InputError):
    pass


class _Keys(Schema):
    locks: list[LockKeys]


class WhatIf:
    def __init__(self) -> None:
        self.status: dict[str, Any] = {"state": "idle"}  # as the page reads it
        self._threads = thread_count()
        self.turn = threading.Lock()  # which sizes off the tree and real cards take too
        self._interrupts = Interrupts()

    def start(self, game: PokerGame, source: Path, lock: Mapping[str, Any]) -> Path:
        """Returns the new folder. All that can be refused is refused before anything is written."""
        if not self.turn.acquire(blocking=False):
            raise BusyError("another solve is going on; wait for it, or stop it")
        try:
            with using_threads(self._threads):
                locked = _with_lock(game, source, lock)
                goal, summary = default_goal(locked), read_summary(source)
                goal = goal._replace(gap=summary.get("target_gap") or goal.gap, default="")
                plan = make_plan(locked, "auto", goal)
                plan.require_memory(plan.first_precision)
            folder = _beside(source)
        except BaseException:
            self.turn.release()
            raise
        self._interrupts = Interrupts()
        self.status = {"state": "solving", "folder": folder.name, "target": goal.gap}
        threading.Thread(target=self._solve, args=(plan, folder), daemon=True).start()
        return folder

    def stop(self) -> None:
        """What has been found so far is written, as after Ctrl-C."""
        self._interrupts.received = signal.SIGINT

    def _solve(self, plan: Any, folder: Path) -> None:
        def tell(progress: Progress) -> None:
            self.status = self.status | {"iteration": progress.iteration, "gap": progress.gap}

        ending = {"state": "done"}
        try:
            with using_threads(self._threads):
                run(
                    plan,
                    Output(folder, plot=False, table=False),
                    callback=tell,
                    interrupts=self._interrupts,
                )
        except Interrupted:
            ending = {"state": "stopped"}
        except Exception as error:  # the page is the only place to say so
            ending = {"state": "failed", "error": str(error) or type(error).__name__}
        self.status = self.status | ending
        self.turn.release()


def _with_lock(game: PokerGame, source: Path, lock: Mapping[str, Any]) -> PokerGame:
    """Every hand is held to its play in the run, and the chosen ones are moved to `play`."""
    node = {"history": lock.get("history") or ""}
    changed = node | {"play": lock.get("play")}
    listed = [changed]
    if not game.abstracted:
        copied = {"from": str(source), "board": lock.get("board") or ""}
        listed = [changed | copied]
        if lock.get("hands"):
            listed = [node | copied, listed[0] | {"hands": lock["hands"]}]
    elif lock.get("hands"):
        raise InputError("an abstraction merges hands, so a lock there holds for all of them")
    try:
        document = Document(NO_FILE, root=parse_yaml(as_json({"locks": listed}), NO_FILE))
        added = with_locks(document, document.validate(_Keys).locks, game)
    except InputError as error:
        raise InputError(error.cause) from None
    locks = (*(game.rules.locks or ()), *(added.locks or ()))
    rules = replace(added, locks=locks, suit_changes=added.suit_changes or game.rules.suit_changes)
    return PokerGame(game.name, rules, game.abstraction_arrays() or None)


def _beside(source: Path) -> Path:
    """Making the folder claims its name."""
    for number in itertools.count(1):
        try:
            (folder := source.with_name(f"{source.name}-lock{number}")).mkdir()
        except FileExistsError:
            continue
        return folder
    raise AssertionError
