"""The rows of a report: a range's figures at one node, split by card or by kind of hand."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import RANKS, SUITS, card_text
from efgsolve.poker.inspect.grid import cell_label
from efgsolve.poker.inspect.node_report import NodeReport, number_or_none
from efgsolve.poker.inspect.view import View, view_at, with_values
from efgsolve.poker.policy import Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.categories import CATEGORIES, category, has_categories
from efgsolve.poker.rules.situation import Situation, board_size, unseen_cards
from efgsolve.progress import track

ReportRow = dict[str, Any]
Report = dict[str, Any]

AVERAGED = ("equity", "ev", "pot_share", "pot")
# Below these, a solver's traces of hands that it does not play would decide the equity realised.
LEAST_REACH, LEAST_EQUITY = 1e-4, 0.01


def heading(game: PublicGame, by: str, node: int, player: int | None) -> Report:
    history, shown = game.tree.history(node), player or game.tree.nodes[node].player + 1
    name = game.player_names[shown - 1]
    return {"game": game.name, "by": by, "history": history, "player": shown, "player_name": name}


def node_row(node: NodeReport) -> ReportRow:
    """Its `weight` is yet to be shared out with `with_shares`."""
    view = node.view
    value, frequencies = view.average(view.values), map(number_or_none, node.frequencies)
    comes = view.opponent_comes and (view.reach > LEAST_REACH * view.weights)[view.share > 0].any()
    return _with_realised(
        {
            "weight": view.probability,
            "probability": view.probability,
            "dealt": view.deals,
            "equity": number_or_none(view.average(view.equity)),
            "ev": number_or_none(value),
            "pot_share": number_or_none(value + node.own_chips()),
            "pot": view.node.pot,
            "equity_pot": _equity_pot(view) if comes else None,
            "frequencies": dict(zip(view.actions, frequencies, strict=True)),
            "bet_shares": view.node.menu.bet_shares() if view.actions else {},
        }
    )


def rows_by_kind(policy: Policy, node: NodeReport, by: str) -> list[ReportRow]:
    """By `category` or starting `hand`. `probability` is that of coming with such a hand."""
    rules, view = policy.game.rules, node.view
    if by == "category" and not has_categories(rules, view.board):
        raise InputError("categories are of hands with two hole cards, from the flop on")
    kind_of = cell_label if by == "hand" else lambda hand: category(rules, hand, view.board)
    names, rows = np.array(list(map(kind_of, view.hands.tolist()))), []
    for name in sorted(set(names.tolist()), key=lambda name: place_of(by, name)):
        share = view.share * (names == name)
        if total := share.sum():
            part = replace(view, share=share / total, probability=view.probability * total)
            combos = float(view.reach[names == name].sum())
            rows.append({by: name, **node_row(NodeReport(policy, part)), "combos": combos})
    return rows


def place_of(by: str, name: str) -> tuple[int, ...]:
    """To sort rows by: the best category, and the highest cards, come first."""
    if by == "category":
        return (CATEGORIES.index(name),)
    return tuple((RANKS[::-1] + SUITS + "o").index(letter) for letter in name)


def rows_by_card(policy: Policy, at: Situation, player: int | None) -> list[ReportRow]:
    """For each card that completes the board. A row's `probability` is that on its board."""
    if not card_is_due(policy, at):
        raise InputError(
            "rows by card need a history that leads to one more card than --board gives, "
            "such as one that ends a street"
        )
    rows, cards = [], unseen_cards(policy.game.rules, at.board)
    for card in track(cards, "next cards", len(cards)):
        view = view_at(policy, Situation(at.node, (*at.board, card)), player)
        if view.deals:
            node = NodeReport(policy, with_values(policy, view))
            row = {"card": card_text(card), **node_row(node)}
            again = {"gap_solved_again": node.solved_again["gap"]} if node.solved_again else {}
            rows.append(row | {"weight": view.probability * view.deals} | again)
    return rows


def card_is_due(policy: Policy, at: Situation) -> bool:
    rules, node = policy.game.rules, policy.game.tree.nodes[at.node]
    rounds = range(len(rules.rounds)) if node.kind == "showdown" else [node.round]
    return any(board_size(rules, r) == len(at.board) + 1 for r in rounds if r >= node.round)


def with_shares(rows: Sequence[ReportRow]) -> list[ReportRow]:
    total = sum(row["weight"] for row in rows)
    shown = ({key: figure for key, figure in row.items() if key != "dealt"} for row in rows)
    return [row | {"weight": row["weight"] / (total or 1)} for row in shown]


def mean_row(rows: Sequence[ReportRow]) -> ReportRow:
    """By `weight`. An action that a row lacks is never taken there."""
    counted = [row for row in rows if row["weight"] > 0]
    actions = dict.fromkeys(action for row in rows for action in row["frequencies"])

    def mean(figures: Iterable[float | None], of: Sequence[ReportRow] = counted) -> float | None:
        listed = list(figures)
        if not listed or None in listed:
            return None
        return float(np.average(listed, weights=[row["weight"] for row in of]))  # type: ignore[arg-type]

    frequencies = {a: mean(row["frequencies"].get(a, 0.0) for row in counted) for a in actions}
    means = {key: mean(row[key] for row in counted) for key in AVERAGED}
    pots = [row for row in counted if row.get("equity_pot")]
    means["equity_pot"] = mean((row["equity_pot"] for row in pots), pots)
    played = {"frequencies": frequencies, "bet_shares": _common_bet_shares(rows)}
    return _with_realised({"weight": sum(row["weight"] for row in rows), **means, **played})


def _equity_pot(view: View) -> float:
    """As in PioSOLVER, a player who faces a bet has that bet left out of the pot."""
    node = view.node
    faces_bet = view.index and node.kind == "decision" and node.player == view.player
    return 2 * min(node.committed) if faces_bet else node.pot


def _common_bet_shares(rows: Sequence[ReportRow]) -> dict[str, float]:
    """Of the bets that are one share of the pot in every row that has them."""
    listed = {bet for row in rows for bet in row.get("bet_shares", {}).items()}
    counts = Counter(action for action, _ in listed)
    return {action: share for action, share in sorted(listed) if counts[action] == 1}


def _with_realised(row: ReportRow) -> ReportRow:
    is_known = row["pot_share"] is not None and row["equity_pot"]
    is_known = is_known and (row["equity"] or 0) >= LEAST_EQUITY
    realised = row["pot_share"] / (row["equity"] * row["equity_pot"]) if is_known else None
    return row | {"equity_realised": realised}
