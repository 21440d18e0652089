"""What is left of a spot from the start of a later street, as a spot of its own."""

from dataclasses import replace

from efgsolve.poker.deals import Deals
from efgsolve.poker.game import PokerGame
from efgsolve.poker.inspect.view import reach_at
from efgsolve.poker.policy import OFF_THE_PATH, Policy
from efgsolve.poker.rules.model import Range
from efgsolve.poker.rules.situation import Situation


def subgame(policy: Policy, start: Situation) -> PokerGame:
    """Its tree is the spot's own, so chips count from the start of the whole hand."""
    game = policy.game
    rules, node, tree = game.rules, game.tree.nodes[start.node], game.tree.below(start.node)
    dealt = start.board[len(rules.board) :]
    locks = tuple(
        replace(
            lock,
            history=tree.history(index - start.node),
            board=lock.board[len(dealt) :],
            hands=lock.hands and tuple(own for own in lock.hands if not set(own) & set(dealt)),
            by_hand=lock.by_hand and lock.by_hand.after(dealt),
        )
        for lock, index, _ in game.locks
        if 0 <= index - start.node < len(tree.nodes)
        and lock.board[: len(dealt)] == dealt[: len(lock.board)]
    )
    first, *later = rules.rounds[node.round :]
    rest = replace(
        rules,
        rounds=(replace(first, board_cards=0), *later),
        ante=min(node.committed),
        board=start.board,
        suit_changes=Deals(rules).suit_changes if any(lock.by_hand for lock in locks) else None,
        ranges=(_arriving(policy, start, 0), _arriving(policy, start, 1)),
        locks=tuple(lock for lock in locks if lock.hands != ()) or None,
    )
    return PokerGame(game.name, rest, tree=tree)


def _arriving(policy: Policy, at: Situation, player: int) -> Range:
    """A hand that never comes keeps a trace, so that it has a reply to show."""
    hands, reach = policy.game.hands, reach_at(policy, at, player)
    weights = reach / (reach.max() or 1) + OFF_THE_PATH * hands.weights[player]
    live = hands.live(player, at.board)
    held = map(tuple, hands.cards[live].tolist())
    return tuple(sorted(zip(held, weights[live].tolist(), strict=True)))
