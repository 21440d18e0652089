"""The trainer's part on the server. The page holds the cards and the tally."""

from typing import Any

import numpy as np

from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import cards_text, hand_text, parse_cards
from efgsolve.poker.cards.ranking import strengths
from efgsolve.poker.inspect.node_report import betting_record, report_on
from efgsolve.poker.lines import payoff_at
from efgsolve.poker.policy import Policy
from efgsolve.poker.rules.situation import Situation, board_size, in_order, unseen_cards


def deal(policy: Policy, at: Situation, random: np.random.Generator) -> dict[str, Any]:
    """Two hands as they come to a node, and the whole board."""
    game, rules = policy.game, policy.game.rules
    node = game.tree.nodes[at.node]
    if not node.actions:
        raise InputError("the hand is over here; go back to a decision")
    if len(at.board) < board_size(rules, game.tree.nodes[node.parent].round if at.node else -1):
        raise InputError("pick the cards of the earlier streets first")
    pairs = np.outer(policy.reach(at, 0), policy.reach(at, 1)) * game.hands.apart
    if not pairs.any():
        raise InputError("the players never come here, so there are no hands to deal")
    drawn = np.unravel_index(random.choice(pairs.size, p=pairs.ravel() / pairs.sum()), pairs.shape)
    hands = game.hands.cards[list(drawn)].tolist()
    left = random.permutation(unseen_cards(rules, (*at.board, *hands[0], *hands[1]))).tolist()
    board = (*at.board, *left)[: board_size(rules, len(rules.rounds) - 1)]
    dealt = in_order(rules, board[len(rules.board) :])
    return {
        "hands": list(map(hand_text, hands)),
        "board": cards_text(dealt),
        "names": game.player_names,
    }


def next_turn(
    policy: Policy, at: Situation, hands: list[str], seat: int, random: np.random.Generator
) -> dict[str, Any]:
    """The strategy plays the other seat until it is this one's turn, or the hand is over."""
    game, moves = policy.game, []
    held = [parse_cards(own, game.rules.deck) for own in hands]
    _require_dealable(policy, at, held)
    while (node := game.tree.nodes[at.node]).actions and node.player != seat:
        chances = policy.play(at, np.array([held[node.player]]))[:, 0]
        taken = random.choice(len(chances), p=chances)
        moves.append({"action": node.actions[taken], "bet_shares": node.menu.bet_shares()})
        at = at._replace(node=node.children[taken])
    shown = at.board[: None if node.kind == "showdown" else board_size(game.rules, node.round)]
    fields = betting_record(game, at.node) | {"moves": moves, "board": cards_text(shown)}
    fields |= {"chip_worth": game.chip_worth, "off_tree": policy.off_tree(at)}
    if node.actions:
        return fields | {"hand": report_on(policy, at, hands[seat]).fields()["hands"][0]}
    own, other = strengths(game.rules.ranking, at.board, np.array([held[seat], held[1 - seat]]))
    return fields | {"won": payoff_at(game.rules, seat, node, np.sign(own - other))}


def _require_dealable(policy: Policy, at: Situation, held: list[tuple[int, ...]]) -> None:
    rules, hands, cards = policy.game.rules, policy.game.hands, sum(held, at.board)
    sizes = [board_size(rules, len(rules.rounds) - 1), rules.hole_cards, rules.hole_cards]
    if [len(own) for own in (at.board, *held)] != sizes or len(set(cards)) < len(cards):
        raise InputError("these are not the cards of a deal")
    numbers = hands.numbers(np.array(held))
    if numbers.min() < 0 or not hands.weights[[0, 1], numbers].all():
        raise InputError("these hands are not in the ranges")
