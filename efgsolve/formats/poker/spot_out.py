"""What is left of a game after a round, as the keys of a `kind: postflop` file."""

from collections.abc import Sequence
from typing import Any

from efgsolve.errors import InputError
from efgsolve.formats.poker.deck_keys import NAMED_DECKS
from efgsolve.poker.cards.deck import ranks_of
from efgsolve.poker.public import PublicGame
from efgsolve.poker.rules.history import chips_text, tidy
from efgsolve.poker.rules.model import BetSize, Round, Rules
from efgsolve.poker.rules.situation import board_size, street_of
from efgsolve.poker.rules.size_words import size_word
from efgsolve.poker.rules.sizing import Sizer

FINEST_CHIP = "0.000000001"  # stands for no rounding


def out_of_position(game: PublicGame, index: int) -> int:
    """The player who opens every street from a node on. Refuses a game that no spot can hold."""
    rules, round_ = game.rules, game.tree.nodes[index].round
    sizes = [board_size(rules, later) for later in range(round_, len(rules.rounds))]
    if rules.hole_cards != 2 or sizes != [3, 4, 5][-len(sizes) :] or rules.ranking == "three-card":
        raise InputError(
            f"a spot is of hold'em, with a flop, a turn and a river; {game.name} is not"
        )
    if len(openers := {own.first for own in rules.rounds[round_:] if own.max_bets != 0}) > 1:
        raise InputError(
            f"in a spot one player opens every street, and in {game.name} they take turns"
        )
    return min(openers, default=rules.rounds[round_].first)


def spot_keys(game: PublicGame, index: int) -> dict[str, Any]:
    """All but the board and the ranges, for a node that begins a round. Every value is text."""
    rules, node, oop = game.rules, game.tree.nodes[index], out_of_position(game, index)
    put_in, below = node.pot / 2, game.tree.below(index).nodes
    # Limit poker may have no stack. One beyond all its bets changes nothing.
    stack = min(rules.stacks or [2 * max(max(own.committed) for own in below)]) - put_in
    keys = {"pot": _amount(node.pot), "stack": _amount(stack), **_cards(rules), **_rounding(rules)}
    before = game.tree.nodes[node.parent]
    has_called = before.player == oop and before.actions[before.children.index(index)] == "c"
    for round_ in range(node.round, len(rules.rounds)):
        is_first = round_ == node.round
        keys[street_of(rules, round_)] = _street(
            rules, rules.rounds[round_], oop, is_first, has_called
        )
    if rake := rules.rake:
        cap = {} if rake.cap is None else {"cap": _amount(rake.cap)}
        keys["rake"] = {"rate": f"{_amount(100 * rake.rate)}%", **cap}
    if icm := rules.icm:
        # A spot counts half the pot as each player's own, dead money too.
        stacks = [
            icm.stacks[p] + (rules.dead or 0) / 2 + rules.ante_saved(p) for p in (oop, 1 - oop)
        ]
        lists = {"prizes": icm.prizes, "stacks": stacks, "others": icm.others}
        keys["icm"] = {name: list(map(_amount, own)) for name, own in lists.items()}
    return keys


def _cards(rules: Rules) -> dict[str, Any]:
    ranks = ranks_of(rules.deck)
    suits = len(rules.deck) // len(ranks)
    named = [name for name, own in NAMED_DECKS.items() if (own, 4) == (ranks, suits)]
    deck = named[0] if named else {"ranks": ranks, "suits": str(suits)}
    return {} if deck == "standard" else {"deck": deck, "ranking": rules.ranking}


def _rounding(rules: Rules) -> dict[str, Any]:
    keys = {
        "big_blind": rules.largest_blind and _amount(rules.largest_blind),
        "chip": _amount(chip) if (chip := Sizer(rules).chip) else FINEST_CHIP,
        "small_sizes": rules.drops_small_sizes and "drop",
        "allin": rules.allin_force and {"force": f"{_amount(100 * rules.allin_force)}%"},
        "merge": rules.merge and f"{_amount(100 * rules.merge)}%",
        "conventions": rules.conventions,
    }
    return {key: own for key, own in keys.items() if own}


def _street(
    rules: Rules, round_: Round, oop: int, is_first: bool, has_called: bool
) -> dict[str, Any]:
    blocks = [_sizes(rules, round_, player) for player in (oop, 1 - oop)]
    if round_.donks is not None and (has_called or not is_first):
        blocks[0]["bets" if is_first else "donks"] = _words(rules, round_.donks)
    shared = {key: own for key, own in blocks[0].items() if blocks[1].get(key) == own}
    own = ({key: sizes for key, sizes in block.items() if key not in shared} for block in blocks)
    counts = {"max_bets": round_.max_bets, "allin_at": round_.allin_at}
    keys = shared | {key: str(count) for key, count in counts.items() if count is not None}
    return keys | {name: block for name, block in zip(("oop", "ip"), own, strict=True) if block}


def _sizes(rules: Rules, round_: Round, player: int) -> dict[str, Any]:
    if round_.bet is not None:
        return {key: _words(rules, [BetSize("by", round_.bet)]) for key in ("bets", "raises")}
    names = "bets", "raises", "bets_after_raise", "raises_after_raise"
    return {name: _words(rules, own[player]) for name in names if (own := getattr(round_, name))}


def _words(rules: Rules, sizes: Sequence[BetSize]) -> list[str]:
    return [size_word(size, rules.largest_blind) for size in sizes if size.unit != "every"]


def _amount(amount: float) -> str:
    return chips_text(tidy(amount))
