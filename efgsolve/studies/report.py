"""Reports: rows of a range's figures at one node, with their weighted mean."""

import logging
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from efgsolve.errors import InputError
from efgsolve.poker.game import PokerGame
from efgsolve.poker.inspect import rows as tables
from efgsolve.poker.inspect.node_report import NodeReport, report_on
from efgsolve.poker.inspect.rows import Row
from efgsolve.poker.inspect.solution import Solution
from efgsolve.poker.rules.cards import cards_text
from efgsolve.poker.rules.categories import TEXTURES, texture
from efgsolve.poker.rules.situation import Situation, parse_board
from efgsolve.progress import silenced, track
from efgsolve.runs.resolving import solution_of
from efgsolve.runs.storage.stored import stored_strategy
from efgsolve.studies.entries import Entry, with_shares
from efgsolve.studies.manifest import finished_summary, is_batch, read_manifest

Report = dict[str, Any]

SUMMARY_FIGURES = ("value", "gap", "status")
_NO_NODE: Row = dict.fromkeys((*tables.AVERAGED, "equity_realised")) | {"frequencies": {}}

log = logging.getLogger(__name__)


def report(folder: Path, by: str | None, history: str, board: str, player: int | None) -> Report:
    if is_batch(folder):
        if by in ("card", "category"):
            raise InputError(f"--by {by} is for one run; name one of this batch's folders", folder)
        return batch_report(folder, by or "board", history, board, player)
    strategy = stored_strategy(folder)
    if by in ("board", "texture"):
        raise InputError(f"--by {by} is for the folder of a batch, and this is one run", folder)
    if not isinstance(strategy.game, PokerGame):
        raise InputError(f"a report is of poker, which {strategy.game.name} is not; try `show`")
    return run_report(solution_of(strategy), by, history, board, player)


def run_report(
    solution: Solution, by: str | None, history: str, board: str, player: int | None
) -> Report:
    game = solution.game
    at = Situation(game.tree.find(history), parse_board(game.rules, board))
    by = by or ("card" if tables.card_is_due(solution, at) else "category")
    if by == "card":
        rows = tables.rows_by_card(solution, at, player - 1 if player else None)
        shown = player or game.tree.nodes[at.node].player + 1
        again = [row["gap_solved_again"] for row in rows if "gap_solved_again" in row]
        note = "this street was not kept, and is solved again for each card, to gaps of at most"
        notes = [f"{note} {max(again):.3g}"] if again else []
    else:
        node = report_on(solution, history, board, player=player)
        rows, shown, notes = (
            tables.rows_by_category(solution, node),
            node.view.player + 1,
            node.notes(),
        )
    about = _about(game, by, game.tree.history(at.node), shown)
    return about | {"rows": rows, "mean": tables.mean_row(rows), "notes": notes}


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
    about: Report = {"game": manifest.game, "by": by, "history": history, "player": player}
    rows, left_out, notes = [], dict[str, InputError](), dict[str, None]()
    for entry in track(entries, "reading runs", len(entries)):
        try:
            with silenced():
                row, node = _batch_row(inside(folder / entry.run), entry, history, board, player)
        except InputError as error:
            left_out[entry.run] = error
            continue
        rows.append(row)
        if node:
            about |= _about(node.game, by, node.view.history, node.view.player + 1)
            notes |= (
                {"a street that was not kept is solved again": None} if node.solved_again else {}
            )
    if not entries:
        raise InputError("no board of this batch leaves the ranges a deal", folder)
    if left_out:
        name, first = next(iter(left_out.items()))
        if not rows:
            raise first
        count = f"{len(left_out)} of {len(entries)} runs are left out"
        notes[f"{count}, and the others weigh more; {name}: {first.cause}"] = None
    rows = tables.with_shares(rows)
    found = about | {"rows": rows, "mean": _mean(rows), "notes": list(notes)}
    settings = tables.grouped(rows, (tuple(row["settings"].items()) for row in rows))
    if 1 < len(settings) < len(rows):
        found["means"] = [{"settings": dict(key), **_mean(own)} for key, own in settings.items()]
    return found | (_by_texture(rows) if by == "texture" else {})


def _about(game: PokerGame, by: str, history: str, player: int) -> Report:
    name = game.player_name(player - 1)
    return {"game": game.name, "by": by, "history": history, "player": player, "player_name": name}


def _batch_row(
    run: Path, entry: Entry, history: str, board: str, player: int | None
) -> tuple[Row, NodeReport | None]:
    if not (summary := finished_summary(run)):
        raise InputError("it is not solved yet", run)
    row: Row = {"board": entry.board, "settings": entry.settings, "run": entry.run}
    row |= {"board_weight": entry.weight, **{key: summary.get(key) for key in SUMMARY_FIGURES}}
    strategy = stored_strategy(run)
    if not isinstance(game := strategy.game, PokerGame):
        if history or board:
            raise InputError(f"--history and --board are for poker, which {game.name} is not")
        return row | {"weight": entry.weight, "probability": 1.0, **_NO_NODE}, None
    node = report_on(solution_of(strategy), history, board, player=player)
    row |= tables.node_row(node)
    if board:  # the further cards block hands too
        start = report_on(solution_of(strategy), with_ev=False).view
        row["weight"] *= node.view.deals / start.deals
    if game.rules.ranges:
        row |= {
            "board": cards_text(game.rules.board),
            "texture": texture(game.rules, game.rules.board),
        }
    return row | {"weight": entry.weight * row["weight"]}, node


def _mean(rows: Sequence[Row]) -> Row:
    """With the probability of the history on these boards, which the weights already count."""
    boards = sum(row["board_weight"] for row in rows) or 1
    means = {
        key: sum(row["board_weight"] * row[key] for row in rows) / boards
        for key in ("probability", "value")
    }
    return tables.mean_row(rows) | means | {"boards": len(rows)}


def _by_texture(rows: Sequence[Row]) -> Report:
    """`rows` has each board once. `features` has each board once for each feature."""
    if "texture" not in rows[0]:
        raise InputError("--by texture is for a batch of spots")

    def split(features: Sequence[str]) -> list[Row]:
        def key(row: Row) -> tuple[Any, ...]:
            places = (TEXTURES[name].index(row["texture"][name]) for name in features)
            return settings.index(row["settings"]), *places

        return [
            {
                "texture": ", ".join(own[0]["texture"][name] for name in features),
                "settings": own[0]["settings"],
                **_mean(own),
            }
            for _, own in sorted(tables.grouped(rows, map(key, rows)).items())
        ]

    settings = [row["settings"] for row in rows]
    features = [{"feature": name, **row} for name in TEXTURES for row in split([name])]
    return {"rows": split(list(TEXTURES)), "features": features}
