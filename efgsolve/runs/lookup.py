"""From a history as a user types it to the policy that answers there, whatever its sizes."""

import functools
from dataclasses import replace
from typing import Any

from efgsolve.poker.game import PokerGame
from efgsolve.poker.inspect.node_report import NodeReport, report_on
from efgsolve.poker.policy import Policy
from efgsolve.poker.rules.edits import action_meant, same_nodes, with_action
from efgsolve.poker.rules.history import Step, read_history
from efgsolve.poker.rules.situation import Situation, board_size, cards_of
from efgsolve.runs.off_tree import check_way, extended
from efgsolve.runs.resolving import RealCardsPolicy

POLICIES_HELD = 4  # each may hold a solved flop


class Lookup:
    """It keeps its latest solves, as one hand is mostly asked about several times."""

    def __init__(self, policy: Policy) -> None:
        self.policy = policy
        self._widened = functools.lru_cache(POLICIES_HELD)(_widened)
        self._with_real_cards = functools.lru_cache(1)(functools.partial(RealCardsPolicy, policy))

    def find(
        self, history: str, board: str, off_tree: str = "resolve", real_cards: bool = False
    ) -> tuple[Policy, Situation]:
        check_way(off_tree)
        policy, index, steps = self.policy, 0, list(read_history(history).steps)
        cards = cards_of(policy.game.rules, history, board)
        while steps and _is_listed(policy, index, steps[0]):
            index = policy.game.tree.follow([steps.pop(0)], index)
        round_ = policy.game.tree.nodes[index].round
        if real_cards and policy.game.abstracted and board_size(policy.game.rules, round_):
            policy = self._with_real_cards(round_)
        for step in steps:
            if not _is_listed(policy, index, step):
                policy, index, step = self._answering(policy, index, step, off_tree)
            index = policy.game.tree.follow([step], index)
        return policy, Situation(index, cards)

    def _answering(
        self, policy: Policy, index: int, step: Step, way: str
    ) -> tuple[Policy, int, Step]:
        """With the node's number in that policy's tree, and the step as that names it."""
        game, actions = policy.game, policy.game.tree.nodes[index].actions
        if not (action := actions and action_meant(game.rules, game.tree, index, step)):
            return policy, index, step  # which the tree will refuse
        if action not in actions:
            policy, index = self._widened(policy, index, action, way)
        [named] = read_history(action).steps
        return policy, index, named._replace(text=step.text, ends_round=step.ends_round)

    def report(
        self,
        history: str,
        board: str,
        *chosen: Any,
        off_tree: str = "resolve",
        real_cards: bool = False,
    ) -> NodeReport:
        """`chosen` are the further arguments of `report_on`."""
        policy, at = self.find(history, board, off_tree, real_cards)
        return report_on(policy, at, *chosen)


def _is_listed(policy: Policy, index: int, step: Step) -> bool:
    return len(policy.game.tree.nodes[index].menu.meant_by(step)) == 1


def _widened(base: Policy, index: int, action: str, way: str) -> tuple[Policy, int]:
    game, node = base.game, base.game.tree.nodes[index]
    real = replace(game.rules, abstraction="none", locks=None)
    rules, tree = with_action(real, game.tree, index, action)
    wider = PokerGame(game.name, rules, tree=tree)
    is_too_large = game.abstracted and not board_size(rules, node.round)  # it is the whole game
    policy = extended(base, wider, "translate" if is_too_large else way)
    return policy, same_nodes(game.tree, wider.tree)[index]
