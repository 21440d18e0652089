"""One player's real hands at one point of play: reach, strategy, equity and expected value."""

from dataclasses import dataclass, replace

import numpy as np

from efgsolve.core.arrays import Array, ratio_of
from efgsolve.errors import InputError
from efgsolve.poker.equity import Equities, equities
from efgsolve.poker.lines import node_stakes
from efgsolve.poker.policy import OFF_THE_PATH, Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.betting import BettingNode
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.payoffs import baseline
from efgsolve.poker.rules.situation import Board, Situation, board_size, unseen_cards


@dataclass(frozen=True)
class View:
    """Arrays run over the hands that `player` may hold. NaN stands for what is not known."""

    index: int  # of the node
    node: BettingNode
    history: str
    board: Board
    cards_due: int  # how many must be dealt before anyone acts
    player: int
    actions: tuple[str, ...]  # none unless it is `player`'s turn
    probability: float  # that play comes here, on this board
    deals: float  # the weight of the pairs of hands that the board leaves
    hands: Array  # [hands, hole cards]
    weights: Array  # in the range
    reach: Array  # weight in the range, times the player's own probabilities on the way here
    off_path: Array  # whether the player's own probabilities all but never bring the hand here
    locked: Array  # whether a lock fixes its play here
    opponent_comes: bool  # whether the opponent's do so for any hand
    met: Array  # the opponent's reach, over the hands that each can face
    share: Array  # probability of holding each hand, once play is here
    strategy: Array  # [actions, hands]
    action_values: Array  # [actions, hands], in net chips or in prizes
    values: Array
    equity: Array
    run_outs: int  # behind `equity`
    sampled: bool

    @property
    def kind(self) -> str:
        return "deal" if self.cards_due else self.node.kind

    def average(self, by_hand: Array) -> Array:
        """Over the last axis, by how often each hand is held here."""
        held = self.share > 0
        if not held.any():
            return np.full(by_hand.shape[:-1], np.nan)
        return by_hand[..., held] @ self.share[held]


def view_at(policy: Policy, at: Situation, player: int | None = None) -> View:
    """By default the view of whoever acts, or acted last. Cards not yet dealt are ignored.

    This reads only the strategy on the way here; `with_values` adds what depends on the rest.
    """
    game, hands = policy.game, policy.game.hands
    node = game.tree.nodes[at.node]
    player = node.player if player is None else player
    board, cards_due = _cards_out(game, at)
    at = Situation(at.node, board)
    live = hands.live(player, board)
    dealt = hands.weights * hands.clear_of(board)
    deals = hands.pairs_on(board)  # with none, there is no strategy to look up
    own, opposing = (policy.reach(at, p) if deals else dealt[p] for p in (player, 1 - player))
    met = hands.met_by(opposing)
    arriving = own * met
    equity = equities(game, board, opposing)
    to_act = node.kind == "decision" and node.player == player and not cards_due
    mixed = np.full((len(node.actions) * to_act, live.size), 1 / max(len(node.actions), 1))
    if to_act and deals:
        mixed = policy.play(at, hands.cards[live])
    return View(
        index=at.node,
        node=node,
        history=game.tree.history(at.node),
        board=board,
        cards_due=cards_due,
        player=player,
        actions=node.actions if to_act else (),
        probability=float(arriving.sum() / (deals or 1)),
        deals=float(deals),
        hands=hands.cards[live],
        weights=hands.weights[player, live],
        reach=own[live],
        off_path=own[live] <= OFF_THE_PATH * hands.weights[player, live],
        locked=np.isfinite(game.locked_play(at, hands.cards[live])).sum(axis=0) > 0,
        opponent_comes=bool((opposing > OFF_THE_PATH * dealt[1 - player]).any()),
        met=met[live],
        share=arriving[live] / (arriving.sum() or 1),
        strategy=mixed,
        action_values=np.full_like(mixed, np.nan),
        values=_final_values(game.rules, node, player, equity)[live],
        equity=equity.shares[live],
        run_outs=equity.run_outs,
        sampled=equity.sampled,
    )


def with_values(policy: Policy, view: View) -> View:
    """The view with its EVs, which may take passes over the whole game."""
    if view.kind in ("fold", "showdown") or not view.deals:
        return view
    meets = ~np.isnan(view.equity)  # with no opponent there is only rounding noise
    if not view.actions:
        return replace(view, values=np.where(meets, _waiting_values(policy, view), np.nan))
    by_action = policy.action_values(Situation(view.index, view.board), view.hands)
    by_action += baseline(policy.game.rules, view.player)
    by_action[:, ~meets] = np.nan
    is_best = by_action >= by_action.max(axis=0)
    replies = is_best / np.maximum(is_best.sum(axis=0), 1)
    played = np.where(view.off_path & is_best.any(axis=0) & ~view.locked, replies, view.strategy)
    values = (played * by_action).sum(axis=0)
    return replace(view, strategy=played, action_values=by_action, values=values)


def _waiting_values(policy: Policy, view: View) -> Array:
    """Of a player who is not to act: those of the last action, or a mean of what follows."""
    game, node = policy.game, view.node
    before = game.tree.nodes[node.parent]
    acted_last = view.index and before.player == view.player
    if acted_last and (view.cards_due or before.round == node.round):
        at = Situation(node.parent, view.board[: board_size(game.rules, before.round)])
        values = policy.action_values(at, view.hands)[before.children.index(view.index)]
        return values + baseline(game.rules, view.player)
    if not view.cards_due:
        following = [Situation(child, view.board) for child in node.children]
    elif view.cards_due == 1 and node.round < policy.kept_rounds:
        cards = unseen_cards(game.rules, view.board)
        following = [Situation(view.index, (*view.board, card)) for card in cards]
    else:
        return view.values
    total, met = np.zeros((2, len(policy.game.hands.cards)))
    for at in following:
        own = with_values(policy, view_at(policy, at, view.player))
        live = policy.game.hands.live(view.player, at.board)
        total[live] += np.where(own.met > 0, own.met * own.values, 0)
        met[live] += own.met
    means = ratio_of(total, met)
    return means[policy.game.hands.live(view.player, view.board)]


def _cards_out(game: PublicGame, at: Situation) -> tuple[Board, int]:
    """The part of the board that is out at a node, and how many more cards the node waits for."""
    node = game.tree.nodes[at.node]
    last_acted_in = game.tree.nodes[node.parent].round if at.node else -1
    if len(at.board) < (needed := board_size(game.rules, last_acted_in)):
        raise InputError(
            f"the history goes on into round {last_acted_in + 1}, whose board has {needed} "
            f"card{'s' * (needed > 1)}; give it with --board"
        )
    if node.kind == "showdown":  # after an all-in, the cards still come
        return at.board, 0
    size = board_size(game.rules, node.round)
    return at.board[:size], max(size - len(at.board), 0)


def _final_values(rules: Rules, node: BettingNode, player: int, equity: Equities) -> Array:
    """Where the betting is over."""
    if node.kind == "decision":
        return np.full_like(equity.shares, np.nan)
    [sure], [step], [tie] = node_stakes(rules, player, [node])
    swing = step * (2 * equity.shares - 1) + tie * equity.ties
    return baseline(rules, player) + sure + np.where(node.kind == "showdown", swing, 0.0)
