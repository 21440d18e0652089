"""A player in the dealer's terms: its positions, its cards and its whole chips."""

import math
from typing import NamedTuple

import numpy as np

from efgsolve.bot.player import Player
from efgsolve.bot.protocol import MatchState
from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import RANKS, parse_cards, ranks_of
from efgsolve.poker.cards.ranking import strengths
from efgsolve.poker.rules.betting import BettingNode
from efgsolve.poker.rules.history import chips_text, tidy
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.rules.situation import board_size
from efgsolve.poker.rules.sizing import Sizer


class Reply(NamedTuple):
    action: str | None = None  # if it is this seat's turn
    won: float | None = None  # if the hand is over; in the run's chips, with no rake


class Seat:
    def __init__(self, player: Player, big_blind: float | None = None, swaps: bool = False) -> None:
        """`big_blind` is the dealer's, if its chips are not the run's."""
        self._player = player
        self._rules = rules = player.strategy.policy.game.rules
        if rules.board or rules.ranges or rules.dead or rules.antes:
            cause = "the run's game begins with a board, ranges, dead money or unequal antes"
            raise InputError(f"{cause}, and a dealer has none of those")
        self._scale = big_blind / (rules.largest_blind or rules.ante or 1) if big_blind else 1.0
        self._check_chips(player.strategy.policy.game.tree.nodes)
        # A definition of the dealer's own numbers the players by position.
        is_reversed = rules.blinds[0] < rules.blinds[1] and not rules.rounds[0].max_actions
        self._first_position = int(is_reversed != swaps)
        ranks = ranks_of(rules.deck)
        self._our_ranks = str.maketrans(RANKS, ranks.rjust(len(RANKS), "?"))  # it deals the highest

    def reply(self, state: MatchState) -> Reply:
        seat, board = state.position ^ self._first_position, state.board.translate(self._our_ranks)
        hands = [state.hands[state.position ^ own].translate(self._our_ranks) for own in (0, 1)]
        if "?" in board + "".join(hands):
            raise InputError("a card is not in the run's deck, so the dealer has another game")
        history, node = self._follow(state.actions)
        if node.actions:
            is_turn = node.player == seat
            return Reply(
                self._written(node, self._player.act(hands[0], board, history)) if is_turn else None
            )
        stake = min(node.committed)
        if node.kind == "fold":
            return Reply(won=-stake if node.player == seat else stake)
        if not hands[1]:  # the run's tree leaves out rounds that have only checks
            return Reply("c" if _checks_next(self._rules, state, seat, node) else None)
        return Reply(won=stake * self._showdown(hands, board))

    def _follow(self, actions: list[str]) -> tuple[str, BettingNode]:
        """The dealer's actions as our history, and its node."""
        lookup, history = self._player.strategy.lookup, ""
        node = lookup.policy.game.tree.nodes[0]
        for action in actions:
            if node.kind == "showdown" and action == "c":
                continue
            policy, at = lookup.find(
                f"{history}-{self._typed(node, action)}", "", self._player.off_tree
            )
            history, node = policy.game.tree.history(at.node), policy.game.tree.nodes[at.node]
        return history, node

    def _typed(self, node: BettingNode, action: str) -> str:
        if action[0] != "r":
            return "x" if action == "c" and len(set(node.committed)) == 1 else action
        if self._rules.rounds[node.round].bet is not None:
            return "bet"
        if not action[1:]:
            raise InputError("the dealer plays limit, but the run is of no-limit")
        return "bet" + chips_text(tidy(int(action[1:]) / self._scale - self._settled(node)))

    def _written(self, node: BettingNode, action: str) -> str:
        if not action[1:]:
            return "f" if action == "f" else "c"
        if self._rules.rounds[node.round].bet is not None:
            return "r"
        return f"r{round(self._scale * (self._settled(node) + float(action[1:])))}"

    def _settled(self, node: BettingNode) -> float:
        return node.menu.earlier + self._rules.ante

    def _showdown(self, hands: list[str], board: str) -> int:
        rules = self._rules
        cards = parse_cards("".join(hands) + board, rules.deck)
        if len(cards) != 2 * rules.hole_cards + board_size(rules, len(rules.rounds) - 1):
            raise InputError("the showdown has other cards than the run's game")
        held = np.reshape(cards[: 2 * rules.hole_cards], (2, -1))
        own, other = strengths(rules.ranking, cards[held.size :], held)
        return int(np.sign(own - other))

    def _check_chips(self, nodes: list[BettingNode]) -> None:
        """Sizes off the tree are rounded to the run's chip, so that must be whole too."""
        if all(round_.bet is not None or round_.max_bets == 0 for round_ in self._rules.rounds):
            return
        amounts = {
            Sizer(self._rules).chip or math.nan,
            *(own for n in nodes for own in n.committed),
        }
        if any(tidy(self._scale * amount) % 1 for amount in amounts):
            cause = "the dealer takes only whole chips, and the run's amounts are not"
            raise InputError(f"{cause}; give the dealer's --big-blind, to a run that has a `chip`")


def _checks_next(rules: Rules, state: MatchState, seat: int, node: BettingNode) -> bool:
    """Each of those rounds has two checks, and the cards say which round it is."""
    sizes = [board_size(rules, round_) for round_ in range(len(rules.rounds))]
    round_ = sizes.index(len(state.board) // 2) if len(state.board) // 2 in sizes else node.round
    return round_ > node.round and rules.rounds[round_].first == seat ^ state.in_round
