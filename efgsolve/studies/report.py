"""Reports: rows of a range's figures at one node, with their weighted mean."""

from pathlib import Path

from efgsolve.errors import InputError
from efgsolve.poker.inspect import rows as tables
from efgsolve.poker.inspect.node_report import report_on
from efgsolve.poker.inspect.rows import Report
from efgsolve.poker.policy import Policy
from efgsolve.runs.storage.stored import stored_strategy
from efgsolve.studies.batch_report import batch_report
from efgsolve.studies.manifest import is_batch


def report(folder: Path, by: str | None, history: str, board: str, player: int | None) -> Report:
    if is_batch(folder):
        return batch_report(folder, by or "board", history, board, player)
    strategy = stored_strategy(folder)
    if by in ("board", "texture"):
        raise InputError(f"--by {by} is for the folder of a batch, and this is one run", folder)
    if not strategy.policy:
        raise InputError(f"a report is of poker, which {strategy.game.name} is not; try `show`")
    return run_report(strategy.policy, by, history, board, player)


def run_report(
    policy: Policy, by: str | None, history: str, board: str, player: int | None
) -> Report:
    game = policy.game
    at = game.situation(history, board)
    by = by or ("card" if tables.card_is_due(policy, at) else "category")
    if by == "card":
        rows = tables.rows_by_card(policy, at, player - 1 if player else None)
        again = [row["gap_solved_again"] for row in rows if "gap_solved_again" in row]
        note = "this street was not kept, and is solved again for each card, to gaps of at most"
        notes = [f"{note} {max(again):.3g}"] if again else []
    else:
        node = report_on(policy, at, player=player)
        rows, notes = tables.rows_by_kind(policy, node, by), node.notes()
    rows = tables.with_shares(rows)
    about = tables.heading(game, by, at.node, player)
    return about | {"rows": rows, "mean": tables.mean_row(rows), "notes": notes}
