"""All that is said of one node of a poker run, whoever then prints or draws it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from efgsolve.core.numerals import figure_text
from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import card_text, cards_text, hand_text
from efgsolve.poker.inspect.selection import selected
from efgsolve.poker.inspect.view import View, view_at, with_values
from efgsolve.poker.policy import Policy
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.situation import Situation, unseen_cards

PLAYER_NAMES = ("Player 1", "Player 2")

BUCKETS_NOTE = "this is how the hands' buckets play; the street can also be solved with real cards"
OFF_TREE_NOTES = {
    "resolve": "the bettor is shown with the hands that the size would suit best",
    "translate": "a size on the way is not in the tree, and is translated, so there are no EVs",
}


class NodeReport:
    """`chosen` picks the hands to list, which are then shown with each action's EV."""

    def __init__(self, policy: Policy, view: View, chosen: Sequence[int] | None = None) -> None:
        self.game = policy.game
        at = Situation(view.index, view.board)
        self.solved_again, self.off_tree = policy.solved_again(at), policy.off_tree(at)
        self.real_cards = policy.sees_real_cards(at)
        self.view = view
        self.whole_range = chosen is None
        self.listed = range(len(view.hands)) if chosen is None else chosen
        self.frequencies = view.average(view.strategy)
        self.margins = None  # (actions, hands), of EVs that are estimates
        self._has_real_values = policy.has_real_values
        if view.actions and not np.isnan(view.values).all():
            self.margins = policy.action_margins(at, view.hands)

    def fields(self) -> dict[str, Any]:
        view = self.view
        value = view.average(view.values)
        return {
            "game": self.game.name,
            "abstracted": self.game.abstracted,
            **betting_record(self.game, view.index),
            "kind": view.kind,
            "player": view.player + 1,
            "board": cards_text(view.board),
            "probability": view.probability,
            "locked": bool(self.game.locks),
            "solved_again": self.solved_again,
            "off_tree": self.off_tree,
            "real_cards": self.real_cards,
            "notes": self.notes(),
            "frequencies": self._by_action(self.frequencies),
            "equity": number_or_none(view.average(view.equity)),
            "equity_run_outs": view.run_outs,
            "equity_sampled": view.sampled,
            "ev": number_or_none(value),
            "pot_share": number_or_none(value + self.own_chips()),
            "hands": [self._hand_fields(hand) for hand in self.listed],
            "next": [betting_record(self.game, child) for child in self._children()],
            "cards_due": view.cards_due,
            "next_cards": self.next_cards(),
        }

    def notes(self, names: Sequence[str] = PLAYER_NAMES) -> list[str]:
        """What a reader might otherwise take amiss."""
        view, game = self.view, self.game
        has_values = view.node.kind == "decision" and not np.isnan(view.values).all()
        notes = {
            f"{names[1 - view.player]} never comes here, so nothing makes the play here "
            "sensible; to study this line, force it with `locks`": not view.opponent_comes,
            "hands with no reach never come here, and show a best reply": has_values
            and bool(view.actions)
            and view.off_path.any(),
            "a lock fixes play at this node": any(own.node == view.index for own in game.locks),
            "EVs are those of each hand's bucket inside the abstraction": has_values
            and game.abstracted
            and not self._has_real_values,
            "EVs are with real cards, and estimates where many boards are to come": has_values
            and self._has_real_values
            and not (view.actions or self.real_cards),
        }
        if self.off_tree:
            notes[OFF_TREE_NOTES[self.off_tree]] = True
        elif view.board and view.node.actions and not self.real_cards:
            notes[BUCKETS_NOTE] = True
        if self.margins is not None:
            margin = figure_text(float(np.nanmean(self.margins.max(axis=0))), 2)
            note = "EVs are estimates from sampled boards, with real cards"
            unit = "in prizes" if game.rules.icm else "chips"
            notes[f"{note}; a hand's 95% interval reaches about {margin} {unit} either way"] = True
        if again := self.solved_again:
            percent = again["exploitability_percent_of_pot"]
            of_pot = "" if percent is None else f" (exploitability {percent:.2g}% of its pot)"
            notes[f"{self._what_is_solved(again)}, to a gap of {again['gap']:.3g}{of_pot}"] = True
        return [note for note, applies in notes.items() if applies]

    def _what_is_solved(self, again: dict[str, Any]) -> str:
        if self.off_tree:
            return "a size on the way is not in the tree, so the rest is solved again, safely"
        how = "safely" if again["safe"] else "from the ranges that reach it"
        if self.game.abstracted:
            return f"the {again['street']} is solved with real cards, {how}"
        return f"the {again['street']} was not kept, and is solved again {how}"

    def next_cards(self) -> list[str]:
        unseen = unseen_cards(self.game.rules, self.view.board) if self.view.cards_due else ()
        return list(map(card_text, unseen))

    def own_chips(self) -> float:
        """What the player has in the pot. Prizes have no share of a pot, so there it is NaN."""
        if self.game.rules.icm:
            return math.nan
        node, player = self.view.node, self.view.player
        matched = node.committed[player] if node.kind == "decision" else min(node.committed)
        return matched - self.game.rules.ante_saved(player)

    def _hand_fields(self, hand: int) -> dict[str, Any]:
        view = self.view
        return {
            "hand": hand_text(view.hands[hand].tolist()),
            "reach": float(view.reach[hand]),
            "off_path": bool(view.off_path[hand]),
            "share": float(view.share[hand]),
            "equity": number_or_none(view.equity[hand]),
            "ev": number_or_none(view.values[hand]),
            "strategy": self._by_action(view.strategy[:, hand]),
            "action_ev": self._by_action(view.action_values[:, hand]),
            **(
                {}
                if self.margins is None
                else {"action_ev_margin": self._by_action(self.margins[:, hand])}
            ),
        }

    def _by_action(self, numbers: np.ndarray) -> dict[str, float | None]:
        return dict(zip(self.view.actions, map(number_or_none, numbers), strict=True))

    def _children(self) -> tuple[int, ...]:
        return () if self.view.cards_due else self.view.node.children


def report_on(
    policy: Policy,
    at: Situation,
    hand: str | None = None,
    player: int | None = None,
    with_ev: bool = True,
) -> NodeReport:
    """From the options as typed. Each is checked before the slow work of finding EVs."""
    game = policy.game
    if player not in (None, 1, 2):
        raise InputError(f"the player must be 1 or 2, not {player!r}")
    view = view_at(policy, at, player - 1 if player else None)
    if not view.deals:
        raise InputError("the two ranges cannot meet on this board")
    chosen = None if hand is None else selected(game.rules, view, hand)
    return NodeReport(policy, with_values(policy, view) if with_ev else view, chosen)


def betting_record(game: PublicGame, index: int) -> dict[str, Any]:
    tree, node = game.tree, game.tree.nodes[index]
    return {
        "history": tree.history(index),
        "kind": node.kind,
        "round": node.round + 1,
        "player": None if node.kind == "showdown" else node.player + 1,
        "pot": node.pot,
        "committed": [own - game.rules.ante_saved(p) for p, own in enumerate(node.committed)],
        "actions": list(node.actions),
        "bet_shares": node.menu.bet_shares(),
    }


def number_or_none(number: Any) -> float | None:
    return None if math.isnan(number) else float(number)
