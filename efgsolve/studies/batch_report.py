"""A report over the runs of a batch. Each run gives rows, and rows with one key are merged.

A flop of `--boards N` or `all` stands for all that differ from it only in suits. Cards that follow
it are therefore taken in every such change of suits, as they would fall on those other flops.
"""

import functools
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from efgsolve.core.grouping import grouped
from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import card_text, cards_text, parse_cards
from efgsolve.poker.cards.suits import SAME_SUITS, SuitChange, in_suits
from efgsolve.poker.inspect import rows as tables
from efgsolve.poker.inspect.node_report import NodeReport
from efgsolve.poker.inspect.rows import Report, ReportRow
from efgsolve.poker.inspect.view import view_at, with_values
from efgsolve.poker.policy import Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.categories import BOARD_KINDS, board_kind
from efgsolve.poker.rules.history import read_history
from efgsolve.poker.rules.situation import Situation
from efgsolve.progress import silenced, track
from efgsolve.runs.storage.folder import STRATEGY
from efgsolve.runs.storage.stored import finished_summary, stored_strategy
from efgsolve.studies.entries import Entry, with_shares
from efgsolve.studies.manifest import Manifest, read_manifest
from efgsolve.studies.membership import OLD_TREES, keeps_own_tree, why_foreign

SUMMARY_FIGURES = ("value", "gap", "status")
MOST_NOTES = 5
_NO_NODE: ReportRow = dict.fromkeys((*tables.AVERAGED, "equity_realised")) | {"frequencies": {}}


def batch_report(
    folder: Path,
    by: str,
    history: str = "",
    board: str = "",
    player: int | None = None,
    inside: Callable[[Path], Path] = Path,
) -> Report:
    """Of the finished runs. `inside` may refuse a run's folder."""
    manifest = read_manifest(folder)
    entries = [entry for entry in with_shares(manifest.entries) if entry.weight]
    if not entries:
        raise InputError("no board of this batch leaves the ranges a deal", folder)
    reader, left_out = _Reader(manifest, by, history, board, player), dict[str, InputError]()
    for entry in track(entries, "reading runs", len(entries)):
        try:
            with silenced():
                reader.read(entry, inside(folder / entry.run))
        except InputError as error:
            left_out[entry.run] = error
    if not reader.rows:
        raise next(iter(left_out.values()), InputError("play never comes to this node", folder))
    rows = tables.with_shares(reader.rows if by in ("board", "texture") else reader.merged())
    notes = [*_left_out_notes(left_out, len(entries)), *reader.notes]
    found_runs = {file.parent.name for file in folder.glob(f"[!.]*/{STRATEGY}")}
    if strays := sorted(found_runs - {entry.run for entry in manifest.entries}):
        notes.append(f"left out, as this batch did not make them: {', '.join(strays[:3])}")
    found = reader.about | {"rows": rows, "mean": _mean(rows), "notes": notes}
    settings = grouped(rows, (tuple(row["settings"].items()) for row in rows))
    if 1 < len(settings) < len(rows):
        found["means"] = [{"settings": dict(key), **_mean(own)} for key, own in settings.items()]
    return found | (_by_texture(rows) if by == "texture" else {})


class _Reader:
    """A row's `weight` is the chance of its cards and the history, and `dealt` of the cards."""

    def __init__(
        self, manifest: Manifest, by: str, history: str, board: str, player: int | None
    ) -> None:
        self._manifest, self._by = manifest, by
        self._history, self._board, self._player = history, board, player
        self.about: Report = {"game": manifest.game, "by": by, "history": history, "player": player}
        self.rows: list[ReportRow] = []
        self.notes: dict[str, None] = {}
        self._dealt = Counter[tuple[str, ...]]()  # by setting, and by card if that is asked

    def read(self, entry: Entry, run: Path) -> None:
        if not (summary := finished_summary(run)):
            raise InputError("it is not solved yet", run)
        if cause := why_foreign(self._manifest, entry, run):
            raise InputError(f"it is not this batch's run: {cause}", run)
        if keeps_own_tree(self._manifest, run):
            self.notes[OLD_TREES] = None
        if summary.get("estimated"):
            self.notes["gaps are estimates; each run's summary.json has the interval"] = None
        row: ReportRow = {"board": entry.board, "settings": entry.settings, "run": entry.run}
        row |= {"board_weight": entry.weight, **{key: summary.get(key) for key in SUMMARY_FIGURES}}
        strategy = stored_strategy(run)
        if not (policy := strategy.policy):
            if self._history or self._board or self._by not in ("board", "texture"):
                name = strategy.game.name
                raise InputError(f"nodes, cards and hands are of poker, which {name} is not")
            self.rows.append(row | {"weight": entry.weight, "probability": 1.0, **_NO_NODE})
            return
        parts = list(self._parts(entry, policy))
        if self._by not in ("board", "texture"):
            self.rows += [part | {"setting": entry.setting} for part in parts]
            return
        if not parts:
            raise InputError("these cards cannot come on this board, or leave the ranges no deal")
        if own := policy.game.rules.board:
            row |= {"board": cards_text(own), "texture": board_kind(policy.game.rules, own)}
        self.rows.append(row | _merged(parts, sum(part["dealt"] for part in parts)))

    def merged(self) -> list[ReportRow]:
        """A row for each setting and each card or kind of hand."""
        by, settings = self._by, list(dict.fromkeys(row["setting"] for row in self.rows))
        keys = ((settings.index(row["setting"]), tables.place_of(by, row[by])) for row in self.rows)
        return [
            {by: first[by], "settings": first["settings"]}
            | _merged([first, *rest], self._dealt[first["setting"], first.get("card", "")])
            for _, (first, *rest) in sorted(grouped(self.rows, keys).items())
        ]

    def _parts(self, entry: Entry, policy: Policy) -> Iterator[ReportRow]:
        game, changes = policy.game, self._manifest.suit_changes(entry)
        node, dealt = game.tree.find(self._history), self._dealt_cards(game)
        if dealt is None:  # the cards name this very board
            at = game.situation(self._history, self._board)
            dealt, changes = at.board[len(game.rules.board) :], [SAME_SUITS]
        if not (dealt or self._by == "card"):
            changes = [SAME_SUITS]
        elif entry.board and not entry.stands_for_suits:
            self.notes["the boards come from a list, so each stands only for itself"] = None
        rows_on = functools.cache(functools.partial(self._rows_on, policy, node))
        scale = entry.weight / len(changes) / game.hands.pairs_on(game.rules.board)
        for change, rows in [(own, rows_on(in_suits(dealt, own))) for own in changes]:
            yield from self._weighed(entry, rows, change, scale)
        self.about |= tables.heading(game, self._by, node, self._player)

    def _dealt_cards(self, game: PublicGame) -> tuple[int, ...] | None:
        """Those asked for after any flop, which they may well collide with."""
        typed = [parse_cards(text) for text in (read_history(self._history).cards, self._board)]
        shorter, longer = sorted(typed, key=len)
        follows_flop = len(game.rules.board) == 3 and len(longer) <= 2
        return longer if follows_flop and longer[: len(shorter)] == shorter else None

    def _weighed(
        self, entry: Entry, rows: list[ReportRow], change: SuitChange, scale: float
    ) -> Iterator[ReportRow]:
        for number, row in enumerate(rows):
            dealt, card = scale * row["dealt"], row.get("card", "")
            if card:  # back into the suits that were asked for
                [number_of_card] = parse_cards(card)
                card = card_text(number_of_card // 4 * 4 + change.index(number_of_card % 4))
            self._dealt[entry.setting, card] += dealt if card or not number else 0
            row = row | {"settings": entry.settings, **({"card": card} if card else {})}
            yield row | {"dealt": dealt, "weight": dealt * row["probability"]}

    def _rows_on(self, policy: Policy, node: int, dealt: tuple[int, ...]) -> list[ReportRow]:
        rules, player = policy.game.rules, self._player - 1 if self._player else None
        if not set(dealt).isdisjoint(rules.board):
            return []
        at = Situation(node, (*rules.board, *dealt))
        if self._by == "card":
            rows = tables.rows_by_card(policy, at, player)
            is_solved_again = any("gap_solved_again" in row for row in rows)
        elif (view := view_at(policy, at, player)).deals:
            report = NodeReport(policy, with_values(policy, view))
            if self._by in ("category", "hand"):
                rows = tables.rows_by_kind(policy, report, self._by)
            else:
                rows = [tables.node_row(report)]
            is_solved_again = bool(report.solved_again)
        else:
            return []
        if is_solved_again:
            self.notes["a street that was not kept is solved again"] = None
        return rows


def _left_out_notes(left_out: dict[str, InputError], runs: int) -> Iterator[str]:
    """A note for each cause, naming the first runs that have it."""
    by_cause = grouped(left_out, (error.cause for error in left_out.values()))
    for cause, names in list(by_cause.items())[:MOST_NOTES]:
        count = f"{len(names)} of {runs} runs are left out"
        yield f"{count}, and the others weigh more; {', '.join(names[:3])}: {cause}"


def _merged(rows: Sequence[ReportRow], dealt: float) -> ReportRow:
    merged = tables.mean_row(rows)
    if "combos" in rows[0]:
        merged["combos"] = sum(row["dealt"] * row["combos"] for row in rows) / dealt
    return merged | {"probability": merged["weight"] / (dealt or 1)}


def _mean(rows: Sequence[ReportRow]) -> ReportRow:
    """With the probability of the history on these boards, which the weights already count."""
    if "board_weight" not in rows[0]:
        return tables.mean_row(rows)
    boards = sum(row["board_weight"] for row in rows) or 1
    means = {
        key: sum(row["board_weight"] * row[key] for row in rows) / boards
        if all(row[key] is not None for row in rows)
        else None  # a run that was judged by an estimate has no value
        for key in ("probability", "value")
    }
    return tables.mean_row(rows) | means | {"boards": len(rows)}


def _by_texture(rows: Sequence[ReportRow]) -> Report:
    """`rows` has each board once. `features` has each board once for each feature."""
    if "texture" not in rows[0]:
        raise InputError("--by texture is for a batch of spots")

    def split(features: Sequence[str]) -> list[ReportRow]:
        def key(row: ReportRow) -> tuple[Any, ...]:
            places = (BOARD_KINDS[name].index(row["texture"][name]) for name in features)
            return settings.index(row["settings"]), *places

        return [
            {
                "texture": ", ".join(own[0]["texture"][name] for name in features),
                "settings": own[0]["settings"],
                **_mean(own),
            }
            for _, own in sorted(grouped(rows, map(key, rows)).items())
        ]

    settings = [row["settings"] for row in rows]
    features = [{"feature": name, **row} for name in BOARD_KINDS for row in split([name])]
    return {"rows": split(list(BOARD_KINDS)), "features": features}
