"""The folder that is being looked at: one run, a batch, or runs side by side."""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, cast

from efgsolve.core.game import Strategy
from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import cards_text
from efgsolve.poker.game import PokerGame
from efgsolve.poker.inspect.rows import Report
from efgsolve.poker.policy import Policy
from efgsolve.poker.rules.history import tidy
from efgsolve.poker.rules.situation import Situation
from efgsolve.runs.lookup import Lookup
from efgsolve.runs.off_tree import SafePolicy
from efgsolve.runs.resolving import RealCardsPolicy
from efgsolve.runs.storage import folder as files
from efgsolve.runs.storage.stored import read_curve, stored_settings, stored_strategy
from efgsolve.studies.batch_report import batch_report
from efgsolve.studies.manifest import is_batch, read_manifest
from efgsolve.studies.report import run_report
from efgsolve.system.locks import is_held
from efgsolve.viewer.background import Background, Tell
from efgsolve.viewer.infosets import InfosetPages
from efgsolve.viewer.node import node_fields
from efgsolve.viewer.what_if import WhatIf

RUNS_HELD = 3
REPORTS_HELD = 32
NODES_HELD = 16
SIGNS_OF_A_RUN = (files.SUMMARY, files.STRATEGY, files.CURVE, files.LOCK)


class Shelf:
    """Runs are named as `names` lists them, and never by a path."""

    def __init__(self, root: Path) -> None:
        if root.name == files.STRATEGY:
            root = root.parent
        if not root.is_dir():
            raise InputError("no such run directory", root)
        self._root = root.resolve()
        self._runs = Background(RUNS_HELD)
        self._reports = Background(REPORTS_HELD)
        self._nodes = Background(NODES_HELD)
        self._made: dict[str, Path] = {}  # the runs that were solved from the page
        self.what_if = WhatIf()
        if not self.names():
            raise InputError("there is no run in this folder", root)

    def overview(self) -> dict[str, Any]:
        names = self.names()
        kind = "batch" if is_batch(self._root) else "run" if "" in names else "comparison"
        return {"kind": kind, "folder": self._root.name, "runs": names}

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self._own_names(), *self._made]))

    def stakes(self) -> dict[str, dict[str, Any]]:
        """The board, pot and stack of each run of poker that has a strategy."""
        found = {}
        for name in self.names():
            with suppress(InputError, OSError, KeyError):
                found[name] = _stakes(
                    stored_settings(self._checked(self._made.get(name) or self._root / name))
                )
        return found

    def _own_names(self) -> list[str]:
        if is_batch(self._root):
            self._inside(self._root / files.MANIFEST)
            return [entry.run for entry in read_manifest(self._root).entries]
        inner = sorted(path.name for path in self._root.iterdir() if _is_run(path))
        has_results = any((self._root / name).exists() for name in SIGNS_OF_A_RUN[:-1])
        return [""] if has_results or (_is_run(self._root) and not inner) else inner

    def state(self, name: str) -> dict[str, Any]:
        """A run's summary, if it has one yet, and its curve so far."""
        run = self.folder(name)
        is_solving = is_held(run / files.LOCK)  # asked first, as a job frees it last
        try:
            summary = None
            if (run / files.SUMMARY).exists():
                summary = dict(json.loads((run / files.SUMMARY).read_bytes()))
            points = read_curve(run / files.CURVE, True) if (run / files.CURVE).exists() else []
        except (OSError, ValueError, TypeError, IndexError) as error:
            cause = f"{files.SUMMARY} or {files.CURVE} is damaged ({error})"
            raise InputError(cause, name or run.name) from None
        curve = [
            {"iteration": p.iteration, "matvecs": p.matvecs, "seconds": p.seconds, "gap": p.gap}
            for p in points
            if math.isfinite(p.gap)
        ]
        state = {"run": name, "solving": is_solving, "summary": summary, "curve": curve}
        return state | {"has_bounds": all(math.isfinite(own.lower) for own in points)}

    def opened(self, name: str) -> Lookup | InfosetPages:
        """Raises `NotReadyError` while it loads."""
        run = self.folder(name)
        key = name, _stamp(run / files.STRATEGY)
        return self._runs.get(key, lambda tell: _opened(run, tell))

    def batch(self, by: str, history: str, player: int | None) -> Report:
        if not is_batch(self._root):
            raise InputError("this folder is no batch")
        names = self._own_names()

        def work(tell: Tell) -> Report:
            places = {name: place for place, name in enumerate(names)}

            def inside(run: Path) -> Path:
                tell(places.get(run.name, 0) / len(names), "reading the runs")
                return self._checked(run)

            return batch_report(self._root, by, history, "", player, inside)

        return self._reports.get((by, history, player), work)

    def node(self, name: str, lookup: Lookup, player: int | None, *line: Any) -> dict[str, Any]:
        """`line` is what `finding` takes after the lookup."""
        run = self.folder(name)

        def work(tell: Tell) -> dict[str, Any]:
            tell(0.5, "solving")
            with self.finding(lookup, *line) as (policy, at):
                return node_fields(policy, run, at, player)

        return self._nodes.get((name, _stamp(run / files.STRATEGY), player, *line), work)

    @contextmanager
    def finding(
        self, lookup: Lookup, may_solve: bool, *line: Any
    ) -> Iterator[tuple[Policy, Situation]]:
        """`line` is what `Lookup.find` takes. A what-if waits its turn to be solved."""
        policy, at = lookup.find(*line)
        is_what_if = isinstance(policy, SafePolicy | RealCardsPolicy)
        if is_what_if and not may_solve:
            raise InputError("this needs a solve, so it must be asked with POST")
        with self.what_if.turn if is_what_if else nullcontext():
            yield policy, at

    def solve(self, name: str, lookup: Lookup, lock: dict[str, Any]) -> None:
        folder = self.what_if.start(cast(PokerGame, lookup.policy.game), self.folder(name), lock)
        self._made[folder.name] = folder

    def cards(self, name: str, lookup: Lookup, player: int | None, *line: Any) -> Report:
        def work(tell: Tell) -> Report:
            tell(0.5, "going through the next cards")
            with self.finding(lookup, *line) as (policy, at):
                history, board = policy.game.tree.history(at.node), cards_text(at.board)
                return run_report(policy, "card", history, board, player)

        return self._reports.get(
            (name, _stamp(self.folder(name) / files.STRATEGY), player, *line), work
        )

    def refresh(self) -> None:
        """Forget the reports, as a batch in progress may have gained runs."""
        self._reports = Background(REPORTS_HELD)

    def folder(self, name: str) -> Path:
        if name not in self.names():
            raise InputError(f"there is no run {name[:80]!r} here")
        return self._checked(self._made.get(name) or self._root / name)

    def _checked(self, run: Path) -> Path:
        for name in files.SUMMARY, files.STRATEGY, files.CURVE:
            self._inside(run / name)
        return run

    def _inside(self, path: Path) -> None:
        if not any(map(path.resolve().is_relative_to, [self._root, *self._made.values()])):
            raise InputError("this is a link to somewhere outside the folder", path.name)


def _is_run(path: Path) -> bool:
    return path.is_dir() and any((path / name).exists() for name in SIGNS_OF_A_RUN)


def _stamp(file: Path) -> int | None:
    return file.stat().st_mtime_ns if file.exists() else None


def _stakes(settings: dict[str, Any]) -> dict[str, Any]:
    """The stack is what is behind the antes, and the blinds are part of both."""
    pot, stacks = 2 * settings["ante"] + sum(settings["blinds"]), settings["stacks"]
    stack = stacks and tidy(min(stacks) - settings["ante"])
    return {"board": cards_text(settings["board"]), "pot": tidy(pot), "stack": stack}


def _opened(run: Path, tell: Tell) -> Lookup | InfosetPages:
    tell(0.05, "reading the strategy")
    strategy: Strategy = stored_strategy(run)
    if not (policy := strategy.policy):
        return InfosetPages(strategy)
    for player in 0, 1:
        tell(0.2 + 0.35 * player, f"finding the EVs of {policy.game.player_names[player]}")
        policy.prepare_values(player)
    tell(0.9, "sorting the boards")
    for round_ in range(len(policy.game.positions.rounds)):
        policy.game.positions.cards.by_board(0, round_)
    strategy.lookup.report("", "")  # loads the kernels, so that no click waits for them
    return strategy.lookup
