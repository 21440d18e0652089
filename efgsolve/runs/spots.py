"""From a run to the spot that follows one of its lines, and to the ranges of its chart."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any, cast

from efgsolve.errors import InputError
from efgsolve.formats.load import load_game
from efgsolve.formats.poker.spot_out import out_of_position, spot_keys
from efgsolve.poker.cards.deck import cards_text
from efgsolve.poker.game import PokerGame
from efgsolve.poker.policy import Policy
from efgsolve.poker.rules.edits import with_lines_of
from efgsolve.poker.rules.history import after
from efgsolve.poker.rules.ranges import rounded_range_text
from efgsolve.poker.rules.situation import Situation, board_size, street_of, unseen_cards
from efgsolve.progress import silenced
from efgsolve.runs.storage.guard import write_text
from efgsolve.runs.storage.stored import stored_strategy

LEAST_REACH = 1e-4  # of the likeliest hand; a solver leaves such traces on every line

log = logging.getLogger(__name__)


def poker_policy(run: str, job: str) -> Policy:
    strategy = stored_strategy(run)
    if not strategy.policy:
        raise InputError(f"{job} is for poker, which {strategy.game.name} is not", run)
    return strategy.policy


def spot_of(policy: Policy, history: str, board: str) -> dict[str, Any]:
    """The keys of a file. A flop's ranges serve for any flop, so it may be left out."""
    game = policy.game
    at = game.situation(history, board)
    node, line = game.tree.nodes[at.node], game.tree.history(at.node)
    _require_round_start(policy, at.node)
    oop, size = out_of_position(game, at.node), board_size(game.rules, node.round)
    earlier = board_size(game.rules, node.round - 1)
    if len(at.board) != size and (earlier or at.board):
        cause = f"the {street_of(game.rules, node.round)} comes {after(line)}"
        raise InputError(f"{cause}, so --board needs {size} cards in all, not {len(at.board)}")
    ranges = {}
    for name, player in ("oop", oop), ("ip", 1 - oop):
        reach = policy.reach(Situation(at.node, at.board[:earlier]), player)
        if reach.max() < LEAST_REACH * game.hands.weights[player].max():
            raise InputError(
                f"{game.player_names[player]} never plays {line!r}, so that range is empty"
            )
        ranges[name] = rounded_range_text(game.hands.cards, reach / reach.max(), at.board[:earlier])
    if any(at.node <= lock.node <= game.tree.last_below(at.node) for lock in game.locks):
        log.warning("the run's locks are not copied into the spot")
    shown = {"board": cards_text(at.board)} if at.board else {}
    keys: dict[str, Any] = {"name": f"{game.name}, after {line}", "kind": "postflop", **shown}
    keys |= spot_keys(game, at.node) | {"ranges": ranges}
    return keys | _edits(policy, at, keys)


def _require_round_start(policy: Policy, index: int) -> None:
    tree, node = policy.game.tree, policy.game.tree.nodes[index]
    if not node.actions:
        ending = "a fold ends the hand" if node.kind == "fold" else "no betting is left"
        raise InputError(f"{ending} {after(tree.history(index))}, so no spot follows")
    if not index or tree.nodes[node.parent].round == node.round:
        below = range(index + 1, tree.last_below(index) + 1)
        starts = (k for k in below if tree.nodes[k].actions and tree.nodes[k].round > node.round)
        example = "".join(f"; one that does is {tree.history(k)!r}" for k in [*starts][:1])
        raise InputError(f"the history {tree.history(index)!r} does not end a round{example}")


def _edits(policy: Policy, at: Situation, keys: dict[str, Any]) -> dict[str, list[str]]:
    """Lines that the sizes alone would get wrong. Reading the keys also checks them."""
    game, size = policy.game, board_size(policy.game.rules, policy.game.tree.nodes[at.node].round)
    any_board = {} if at.board else {"board": cards_text(unseen_cards(game.rules, ())[:size])}
    any_ranges = {} if at.board else {"ranges": {"oop": "any", "ip": "any"}}
    with silenced(logging.ERROR):  # whoever solves the file gets the warnings
        spot = cast(PokerGame, load_game(keys | any_board | any_ranges))
    rules = with_lines_of(spot.rules, game.tree.below(at.node), only=True)
    return {key: list(own) for key, own in (("add", rules.add), ("remove", rules.remove)) if own}


def export_ranges(policy: Policy, folder: Path, history: str, board: str) -> list[dict[str, Any]]:
    """A file for each action from a node to the end of the betting on its board, and its facts."""
    game, start = policy.game, policy.game.situation(history, board)
    if folder.exists() and not folder.is_dir():
        raise InputError("--ranges writes a folder of files, and this is a file", folder)
    if not (children := list(_actions_from(policy, start))):
        raise InputError(f"nobody acts {after(history)} until more cards are out; give --board")
    written = []
    for at in children:
        player = game.tree.nodes[game.tree.nodes[at.node].parent].player
        line = game.tree.history(at.node)
        reach, file = policy.reach(at, player), folder / f"{line.rstrip('/').replace('/', '_')}.txt"
        write_text(file, rounded_range_text(game.hands.cards, reach, at.board) + "\n")
        written.append(
            {"file": str(file), "history": line, "player": player + 1, "combos": float(reach.sum())}
        )
    if others := {str(own) for own in folder.glob("*.txt")} - {own["file"] for own in written}:
        log.warning("%s has %d more .txt files, which are not of this export", folder, len(others))
    return written


def _actions_from(policy: Policy, at: Situation) -> Iterator[Situation]:
    rules, tree = policy.game.rules, policy.game.tree
    for index in range(at.node + 1, tree.last_below(at.node) + 1):
        size = board_size(rules, tree.nodes[tree.nodes[index].parent].round)
        if size <= len(at.board):
            yield Situation(index, at.board[:size])
