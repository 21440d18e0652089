"""The rows of a report: a range's figures at one node, split by card or by kind of hand."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from efgsolve.errors import InputError
from efgsolve.poker.inspect.node_report import NodeReport, number_or_none
from efgsolve.poker.inspect.solution import Solution
from efgsolve.poker.inspect.view import view_at, with_values
from efgsolve.poker.rules.cards import card_text
from efgsolve.poker.rules.categories import CATEGORIES, category, has_categories
from efgsolve.poker.rules.situation import Situation, board_size, unseen_cards
from efgsolve.progress import track

Row = dict[str, Any]

AVERAGED = ("equity", "ev", "pot_share", "pot")


def node_row(node: NodeReport) -> Row:
    """Its `weight` is yet to be shared out with `with_shares`."""
    view = node.view
    value, frequencies = view.average(view.values), map(number_or_none, node.frequencies)
    return _with_realised(
        {
            "weight": view.probability,
            "probability": view.probability,
            "equity": number_or_none(view.average(view.equity)),
            "ev": number_or_none(value),
            "pot_share": number_or_none(value + node.own_chips()),
            "pot": view.node.pot,
            "frequencies": dict(zip(view.actions, frequencies, strict=True)),
        }
    )


def rows_by_category(solution: Solution, node: NodeReport) -> list[Row]:
    """A row's `probability` is that of coming here with such a hand."""
    rules, view = solution.game.rules, node.view
    if not has_categories(rules, view.board):
        raise InputError("categories are of hands with two hole cards, from the flop on")
    names = np.array([category(rules, hand, view.board) for hand in view.hands.tolist()])
    rows = []
    for name in filter(names.__contains__, CATEGORIES):
        share = view.share * (names == name)
        if total := share.sum():
            part = replace(view, share=share / total, probability=view.probability * total)
            combos = float(view.reach[names == name].sum())
            rows.append(
                {"category": name, **node_row(NodeReport(solution, part)), "combos": combos}
            )
    return with_shares(rows)


def rows_by_card(solution: Solution, at: Situation, player: int | None) -> list[Row]:
    """For each card that completes the board. A row's `probability` is that on its board."""
    if not card_is_due(solution, at):
        raise InputError(
            "rows by card need a history that leads to one more card than --board gives, "
            "such as one that ends a street"
        )
    rows, cards = [], unseen_cards(solution.game.rules, at.board)
    for card in track(cards, "next cards", len(cards)):
        view = view_at(solution, Situation(at.node, (*at.board, card)), player)
        if view.deals:
            node = NodeReport(solution, with_values(solution, view))
            row = {"card": card_text(card), **node_row(node)}
            again = {"gap_solved_again": node.solved_again["gap"]} if node.solved_again else {}
            rows.append(row | {"weight": view.probability * view.deals} | again)
    return with_shares(rows)


def card_is_due(solution: Solution, at: Situation) -> bool:
    rules, node = solution.game.rules, solution.game.tree.nodes[at.node]
    rounds = range(len(rules.rounds)) if node.kind == "showdown" else [node.round]
    return any(board_size(rules, r) == len(at.board) + 1 for r in rounds if r >= node.round)


def with_shares(rows: Sequence[Row]) -> list[Row]:
    total = sum(row["weight"] for row in rows)
    return [row | {"weight": row["weight"] / (total or 1)} for row in rows]


def mean_row(rows: Sequence[Row]) -> Row:
    """By `weight`. An action that a row lacks is never taken there."""
    counted = [row for row in rows if row["weight"] > 0]
    actions = dict.fromkeys(action for row in rows for action in row["frequencies"])

    def mean(figures: Iterable[float | None]) -> float | None:
        listed = list(figures)
        if not listed or None in listed:
            return None
        return float(np.average(listed, weights=[row["weight"] for row in counted]))  # type: ignore[arg-type]

    frequencies = {a: mean(row["frequencies"].get(a, 0.0) for row in counted) for a in actions}
    means = {key: mean(row[key] for row in counted) for key in AVERAGED}
    weight = sum(row["weight"] for row in rows)
    return _with_realised({"weight": weight, **means, "frequencies": frequencies})


def grouped(rows: Sequence[Row], keys: Iterable[Any]) -> Mapping[Any, list[Row]]:
    groups = defaultdict(list)
    for row, key in zip(rows, keys, strict=True):
        groups[key].append(row)
    return groups


def _with_realised(row: Row) -> Row:
    is_known = row["pot_share"] is not None and row["equity"] and row["pot"]
    realised = row["pot_share"] / (row["equity"] * row["pot"]) if is_known else None
    return row | {"equity_realised": realised}
