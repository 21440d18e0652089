"""The listing of `info --tree`: a poker game's betting, or every node of any other game."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from efgsolve.cli.output import printable
from efgsolve.core.game import Game
from efgsolve.explicit.nodes import Chance, Decision
from efgsolve.formats.trees.game_nodes import game_nodes
from efgsolve.poker.game import PokerGame
from efgsolve.poker.inspect.node_report import PLAYER_NAMES, betting_record
from efgsolve.poker.rules.betting import BettingNode
from efgsolve.poker.rules.history import chips_text
from efgsolve.poker.rules.referee import MAX_NODES

Record = dict[str, Any]

DEEPEST_INDENT = 40


def tree_records(game: Game) -> list[Record]:
    """One for each node, depth first."""
    if isinstance(game, PokerGame):
        return [betting_record(game, index) for index in range(len(game.tree.nodes))]
    return list(_explicit_records(game))


def tree_lines(game: Game) -> Iterator[str]:
    records = tree_records(game)
    if isinstance(game, PokerGame):
        width = min(max(len(record["history"]) for record in records), 2 * DEEPEST_INDENT)
        for record, node in zip(records, game.tree.nodes, strict=True):
            step = f"{record['history'] or '(start)':<{max(width, 7)}}  {what_happens(node)}"
            yield f"{step}: {' '.join(node.menu.with_shares())}" if node.actions else step
    else:
        yield from map(_explicit_line, records)
    kinds = Counter(record["kind"] for record in records)
    terminals = len(records) - kinds["decision"] - kinds["chance"]
    chance = f", {kinds['chance']:,} chance" if kinds["chance"] else ""
    yield f"\nnodes: {kinds['decision']:,} decision{chance}, {terminals:,} terminal"


def what_happens(node: BettingNode, names: Sequence[str] = PLAYER_NAMES) -> str:
    player = names[node.player]
    event = {"decision": f"{player} to act", "fold": f"{player} folded", "showdown": "showdown"}
    return f"pot {chips_text(node.pot)}, {event[node.kind]}"


def _explicit_records(game: Game) -> Iterator[Record]:
    numbers: tuple[dict[object, int], ...] = ({}, {})
    pending: list[tuple[int, str | None]] = [(0, None)]
    for node in game_nodes(game, MAX_NODES)[1]:
        depth, move = pending.pop()
        if isinstance(node, Decision):
            known = numbers[node.player]
            number = known.setdefault(node.infoset, len(known) + 1)
            infoset = number if node.number is None else node.number
            fields = {"kind": "decision", "player": node.player + 1, "infoset": infoset}
            fields["infoset_label"], labels = node.label, node.actions
        elif isinstance(node, Chance):
            fields, labels = {"kind": "chance", "probabilities": node.probabilities}, node.labels
        else:
            fields, labels = {"kind": "terminal", "payoff": node.payoff}, []
        moves = [label or str(number) for number, label in enumerate(labels, 1)]
        pending += [(depth + 1, move) for move in reversed(moves)]
        yield {"depth": depth, "move": move, **fields, "actions": moves}


def _explicit_line(record: Record) -> str:
    if record["kind"] == "decision":
        event = f"Player {record['player']}, infoset {record['infoset']} {record['infoset_label']}"
    else:
        event = "chance" if record["kind"] == "chance" else f"payoff {record['payoff']:g}"
    indent = "  " * min(record["depth"], DEEPEST_INDENT)
    return printable(f"{indent}{record['move'] or '(start)'}: {event}".rstrip())
