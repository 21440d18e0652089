"""What the terminals of a block pay one player, and the same in fewer sweeps of the cards.

A fold pays the same whatever the cards, and the opponent's reach at a node is the sum of that at
all terminals below it. So any amount may be taken off every terminal below a node, and paid at the
node instead. That changes neither a regret nor the value of a pair of strategies.

`net_payments` takes off, at each of the player's decisions, what a fold to a bet there would win.
The opponent's folds then pay nothing. Every other payment that is not a showdown meets the same
reach as some showdown does, and so can ride on its sweep. That saves four sweeps in ten.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from efgsolve.kernels.cards.product import RIDER, SPAN, Terminals
from efgsolve.kernels.simd.lanes import LANES
from efgsolve.poker.lines import RoundRows, Rows, stakes_of
from efgsolve.poker.rules.betting import BettingTree
from efgsolve.poker.rules.model import Rules


class Payment(NamedTuple):
    """The stakes are those of `Stakes`."""

    own_row: int
    other_row: int
    fold: float
    showdown: float = 0.0
    tie: float = 0.0


class Sweeps(NamedTuple):
    """One block's payments."""

    lanes: list[Payment]
    riders: Sequence[tuple[int, int, float]] = ()  # a lane, in order; an own row; a fold's stake


BLANK = Payment(0, 0, 0.0)


def payments_of(rules: Rules, player: int, part: RoundRows) -> list[Payment]:
    """One for each terminal."""
    stakes = (own.tolist() for own in stakes_of(rules, player, part.terminals))
    listed = zip(part.terminals, *stakes, strict=True)
    return [_payment(player, terminal.rows, *amounts) for terminal, *amounts in listed]


def net_payments(
    tree: BettingTree, player: int, part: RoundRows, payments: list[Payment], is_first: bool
) -> tuple[list[Payment], list[Payment]]:
    """For some lines of the last round: what is paid in it, and what in the round before."""
    nodes = tree.nodes
    ends = (index for index, _ in part.reached if nodes[index].kind != "decision")
    paid_at = dict(zip(ends, payments, strict=True))
    fold_wins = _fold_wins(tree, player, part, paid_at)
    taken_off: dict[int, float] = {}  # by node
    net, earlier = [], []
    for index, rows in part.reached:
        if (above := taken_off.get(nodes[index].parent)) is None:
            above = 0.0 if is_first else fold_wins.get(index, 0.0)
            earlier.append(_payment(player, part.lines[rows[0]].rows, above))
        taken_off[index] = fold_wins.get(index, above)
        if payment := paid_at.get(index):
            net.append(payment._replace(fold=payment.fold - above))
        else:
            net.append(_payment(player, rows, taken_off[index] - above))
    return [own for own in net if any(own[2:])], [own for own in earlier if own.fold]


def _fold_wins(
    tree: BettingTree, player: int, part: RoundRows, paid_at: dict[int, Payment]
) -> dict[int, float]:
    """By decision of the player's. The start of a line has that of its first such decision."""
    wins = {}
    for index, payment in reversed(paid_at.items()):
        if (fold := tree.nodes[index]).kind == "fold" and fold.player != player:
            bettor, start = tree.nodes[fold.parent].parent, part.lines[part.line_of(index)].node
            if bettor >= start:
                wins[bettor] = payment.fold
    last_first = sorted(wins, reverse=True)
    return wins | {part.lines[part.line_of(own)].node: wins[own] for own in last_first}


def _payment(player: int, rows: Rows, *stakes: float) -> Payment:
    return Payment(rows[player], rows[1 - player], *stakes)


def one_lane_each(payments: Iterable[Payment]) -> Sweeps:
    """Folds come last, as a group of folds alone needs no ranking."""
    return Sweeps(sorted(payments, key=_is_sure))


def sharing_lanes(payments: Iterable[Payment]) -> Sweeps:
    """Lanes with riders come first, so that few groups have any."""
    lanes: list[Payment] = []
    riders: dict[int, list[Payment]] = {}  # by the opponent's row
    for payment in sorted(payments, key=_is_sure):
        if _is_sure(payment) and payment.other_row in riders:
            riders[payment.other_row].append(payment)
        else:
            lanes.append(payment)
            riders[payment.other_row] = []
    lanes.sort(key=lambda lane: (_is_sure(lane), not riders[lane.other_row]))
    carried = (riders.pop(lane.other_row, ()) for lane in lanes)
    return Sweeps(lanes, [(n, own.own_row, own.fold) for n, on in enumerate(carried) for own in on])


def _is_sure(payment: Payment) -> bool:
    return not (payment.showdown or payment.tie)


def terminals_of(parts: Iterable[Sweeps]) -> Terminals:
    """With a span for the root and for each part. Blanks fill a part's last group."""
    lanes: list[Payment] = []
    riders, spans = [], [(0, 0, 0)]  # the root block has no terminal
    for part in parts:
        first = len(lanes)
        riders += [(first + lane, *rest) for lane, *rest in part.riders]
        lanes += part.lanes + [BLANK] * (-len(part.lanes) % LANES)
        spans.append((0, first, len(lanes)))
    own_rows, other_rows, folds, showdowns, ties = np.reshape(lanes, (-1, len(BLANK))).T.copy()
    listed = np.array(riders, RIDER)
    return Terminals(
        spans=np.array(spans, SPAN),
        own_rows=own_rows.astype(np.int32),
        other_rows=other_rows.astype(np.int32),
        folds=folds,
        showdowns=showdowns,
        ties=ties,
        riders=listed,
        first_riders=np.searchsorted(listed["terminal"], np.arange(0, len(lanes) + 1, LANES)),
    )
