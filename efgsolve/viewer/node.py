"""A poker node for the page: the fields of `show --json`, and what it takes to draw them."""

import json
from pathlib import Path
from typing import Any

from efgsolve.poker.cards.deck import card_text, cards_text
from efgsolve.poker.inspect.grid import grid
from efgsolve.poker.inspect.node_report import NodeReport, number_or_none, report_on
from efgsolve.poker.inspect.rows import card_is_due, rows_by_kind, with_shares
from efgsolve.poker.inspect.view import View
from efgsolve.poker.policy import Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.categories import category, has_categories
from efgsolve.poker.rules.ranges import rounded_range_text
from efgsolve.poker.rules.situation import Situation, board_size

DIGITS = 4  # of the probabilities in text to copy


def node_fields(policy: Policy, run: Path, at: Situation, player: int | None) -> dict[str, Any]:
    report = report_on(policy, at, player=player)
    game, view, fields = policy.game, report.view, report.fields()
    names = game.player_names
    categories = []
    if has_categories(game.rules, view.board):
        categories = with_shares(rows_by_kind(policy, report, "category"))
        for hand, cards in zip(fields["hands"], view.hands.tolist(), strict=True):
            hand["category"] = category(game.rules, cards, view.board)
    return fields | {
        "notes": report.notes(names),
        "names": names,
        "actor": view.node.player + 1,
        "own_chips": number_or_none(report.own_chips()),
        "chip_worth": game.chip_worth,
        "takes_sizes": game.rules.rounds[view.node.round].bet is None
        and view.node.menu.all_in > view.node.menu.facing,
        "own_board": cards_text(game.rules.board),
        "deck": [card_text(card) for card in game.rules.deck],
        "one_card_due": card_is_due(policy, Situation(view.index, view.board)),
        "is_kept": view.node.kind != "decision" or view.node.round < policy.kept_rounds,
        "line": _line(game, view),
        "grid": _grid(game, view),
        "categories": categories,
        "range": _range(view),
        "lock": _lock(report, run),
    }


def _line(game: PublicGame, view: View) -> list[dict[str, Any]]:
    """Each deal and decision up to this one. `dealt` counts the board's cards before the step."""
    tree, path = game.tree, [view.index]
    while path[0]:
        path.insert(0, tree.nodes[path[0]].parent)
    steps, dealt = list[dict[str, Any]](), len(game.rules.board)
    for index, taken in zip(path, [*path[1:], None], strict=True):
        node, place = tree.nodes[index], {"history": tree.history(index)}
        if (size := board_size(game.rules, node.round)) > dealt:
            cards = cards_text(view.board[dealt:size])
            steps.append(place | {"kind": "deal", "dealt": dealt, "cards": cards})
            if len(view.board) < (dealt := size):
                break
        actions = [
            {"action": action, "history": tree.history(child), "taken": child == taken}
            for action, child in zip(node.actions, node.children, strict=True)
        ]
        step = {"kind": node.kind, "player": node.player + 1, "pot": node.pot, "actions": actions}
        steps.append(place | step | {"bet_shares": node.menu.bet_shares()})
    return steps


def _grid(game: PublicGame, view: View) -> list[list[dict[str, Any]]]:
    """A cell's figures are means by how often each of its hands is held, as the range's are."""

    def mean(figures: Any, hands: list[int]) -> float | None:
        held = [hand for hand in hands if view.share[hand] > 0]
        total = view.share[held].sum()
        return number_or_none(figures[held] @ view.share[held] / total) if held else None

    return [
        [
            cell._asdict()
            | {"strategy": cell.strategy.tolist()}
            | {"ev": mean(view.values, cell.hands), "equity": mean(view.equity, cell.hands)}
            for cell in row
        ]
        for row in grid(game.rules, view)
    ]


def _range(view: View) -> str:
    return rounded_range_text(view.hands, view.reach / (view.reach.max(initial=0) or 1), view.board)


def _lock(report: NodeReport, run: Path) -> str | None:
    """It changes nothing as it is. A comment has the range's frequencies, to change."""
    game, view = report.game, report.view
    if not view.actions or report.off_tree or game.rules.forgets:
        return None
    shares = report.frequencies if view.probability else view.strategy.mean(axis=1)
    parts = (shares * 10**DIGITS).round()
    parts[parts.argmax()] += 10**DIGITS - parts.sum()
    play = ", ".join(f"{a}: {p / 10**DIGITS:g}" for a, p in zip(view.actions, parts, strict=True))
    dealt = cards_text(view.board[len(game.rules.board) :])
    board = [f"    board: {dealt}"] if dealt and not game.abstracted else []
    history = f"  - history: {json.dumps(view.history)}"
    source = f"    from: {json.dumps(str(run), ensure_ascii=False)}"
    change = [] if game.abstracted else [f"    # play: {{{play}}}"]
    return "\n".join(["locks:", history, *board, source, *change])
