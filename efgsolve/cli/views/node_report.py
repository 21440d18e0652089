"""What `show` says about one node of a poker run, as text, JSON or a picture."""

import logging
import math
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np

from efgsolve.cli.output import print_fields, print_table
from efgsolve.cli.views.grid import action_colours, grid, grid_lines, painted
from efgsolve.cli.views.tree import betting_record, pot_of, what_happens
from efgsolve.core.game import Strategy
from efgsolve.poker.game import PokerGame
from efgsolve.poker.inspect.selection import selected
from efgsolve.poker.inspect.view import View, view_at, with_values
from efgsolve.poker.rules.betting import chips_text
from efgsolve.poker.rules.cards import card_text, cards_text, hand_text
from efgsolve.poker.rules.situation import Situation, find_node, parse_board, unseen_cards
from efgsolve.runs.memory import require_memory

EV_BYTES_PER_ENTRY = 16
SLOW_EV_ENTRIES = 20_000_000

log = logging.getLogger(__name__)


class NodeReport:
    """`chosen` picks the hands to list, which are then shown with each action's EV."""

    def __init__(self, game: PokerGame, view: View, chosen: Sequence[int] | None) -> None:
        self.game = game
        self.view = view
        self.whole_range = chosen is None
        self.listed = range(len(view.hands)) if chosen is None else chosen
        self.frequencies = view.average(view.strategy)

    def fields(self) -> dict[str, Any]:
        view = self.view
        value = view.average(view.values)
        return {
            "game": self.game.name,
            "abstracted": self.game.abstracted,
            **betting_record(self.game.tree, view.index),
            "kind": view.kind,
            "player": view.player + 1,
            "board": cards_text(view.board),
            "probability": view.probability,
            "frequencies": self._by_action(self.frequencies),
            "equity": _number(view.average(view.equity)),
            "equity_run_outs": view.run_outs,
            "equity_sampled": view.sampled,
            "ev": _number(value),
            "pot_share": _number(value + self._own_chips()),
            "hands": [self._hand_fields(hand) for hand in self.listed],
            "next": [betting_record(self.game.tree, child) for child in self._children()],
            "cards_due": view.cards_due,
            "next_cards": self._next_cards(),
        }

    def print(self, color: bool | None) -> None:
        """The longest part comes first, so that the rest stays on the screen."""
        if color is None and os.environ.get("NO_COLOR"):
            color = False
        self._print_hands()
        click.echo()
        if self.whole_range:
            for line in grid_lines(grid(self.game.rules, self.view), self.view.actions):
                click.echo(line, color=color)
            click.echo()
        print_fields(self._summary())
        for line in self._next_steps():
            click.echo(line, color=color)

    def draw(self, file: Path) -> None:
        from efgsolve.cli.views.grid_picture import grid_figure
        from efgsolve.runs.storage.plots import plot_title, save_figure

        view = self.view
        where = [cards_text(view.board), view.history or "start", f"pot {pot_of(view.node):g}"]
        title = f"{plot_title(self.game.name)}: Player {view.player + 1}\n"
        title += plot_title(", ".join(filter(None, where)))
        file.parent.mkdir(parents=True, exist_ok=True)
        save_figure(grid_figure(grid(self.game.rules, view), view, title), file)

    def _hand_fields(self, hand: int) -> dict[str, Any]:
        view = self.view
        return {
            "hand": hand_text(view.hands[hand].tolist()),
            "reach": float(view.reach[hand]),
            "share": float(view.share[hand]),
            "equity": _number(view.equity[hand]),
            "ev": _number(view.values[hand]),
            "strategy": self._by_action(view.strategy[:, hand]),
            "action_ev": self._by_action(view.action_values[:, hand]),
        }

    def _by_action(self, numbers: np.ndarray) -> dict[str, float | None]:
        return dict(zip(self.view.actions, map(_number, numbers), strict=True))

    def _print_hands(self) -> None:
        view = self.view
        valued = () if self.whole_range else view.actions
        header = ["hand", "reach", "equity", "EV", *view.actions, *(f"EV {a}" for a in valued)]
        rows = (
            [
                hand_text(view.hands[hand].tolist()),
                f"{view.reach[hand]:.4f}",
                _percent(view.equity[hand]),
                self._chips(view.values[hand]),
                *map(_percent, view.strategy[:, hand]),
                *map(self._chips, view.action_values[: len(valued), hand]),
            ]
            for hand in self.listed
        )
        print_table(header, rows)

    def _summary(self) -> Iterator[tuple[str, str]]:
        view = self.view
        yield "game", self.game.name
        if view.board:
            yield "board", " ".join(map(card_text, view.board))
        yield "history", view.history or "(start)"
        dealing = f"pot {chips_text(pot_of(view.node))}, {_cards(view.cards_due)} to be dealt"
        yield "now", dealing if view.cards_due else what_happens(view.node)
        yield (
            "reached",
            f"{100 * view.probability:.3g}% of the time" + " on this board" * bool(view.board),
        )
        yield (
            "range",
            f"Player {view.player + 1}, {view.reach.sum():.4g} of {len(view.hands)} hands",
        )
        if view.probability:
            sample = f" (from a sample of {view.run_outs:,} boards)" * view.sampled
            yield "equity", _percent(view.average(view.equity)) + sample
        if not math.isnan(value := float(view.average(view.values))):
            share = self._chips(value + self._own_chips())
            yield "EV", f"{self._chips(value)} net chips; pot share {share}"
            if self.game.abstracted and view.actions:
                yield "note", "EVs are those of each hand's bucket inside the abstraction"

    def _next_steps(self) -> Iterator[str]:
        view, tree = self.view, self.game.tree
        if view.cards_due:
            yield f"\nnext: add {view.cards_due} of these cards to --board"
            yield "  " + " ".join(self._next_cards())
        elif view.node.actions:
            yield "\nnext:"
            histories = [tree.history(child) for child in view.node.children]
            width, longest = max(map(len, view.node.actions)), max(map(len, histories))
            colours = action_colours(view.node.actions)
            for k, (action, child) in enumerate(
                zip(view.node.actions, view.node.children, strict=True)
            ):
                name = painted(f" {action:<{width}} ", colours[k])
                often = f" {_percent(self.frequencies[k]):>6}" if view.actions else ""
                yield f" {name}{often}  --history {histories[k]:<{longest}}  {self._outcome(child)}"

    def _outcome(self, child: int) -> str:
        node = self.game.tree.nodes[child]
        dealt = self.game.rules.rounds[node.round].board_cards * (node.round > self.view.node.round)
        return what_happens(node) + f" after {_cards(dealt)}" * bool(dealt)

    def _children(self) -> tuple[int, ...]:
        return () if self.view.cards_due else self.view.node.children

    def _next_cards(self) -> list[str]:
        unseen = unseen_cards(self.game.rules, self.view.board) if self.view.cards_due else ()
        return list(map(card_text, unseen))

    def _own_chips(self) -> float:
        """What the player has in the pot."""
        node = self.view.node
        return node.committed[self.view.player] if node.kind == "decision" else min(node.committed)

    def _chips(self, amount: float) -> str:
        """To about a ten-thousandth of the pot."""
        decimals = max(4 - math.floor(math.log10(pot_of(self.view.node) or 1)), 0)
        return "-" if math.isnan(amount) else f"{round(amount, decimals) + 0.0:.{decimals}f}"


def report_on(
    game: PokerGame,
    strategy: Strategy,
    history: str,
    board: str,
    hand: str | None,
    player: int | None,
    with_ev: bool,
) -> NodeReport:
    """From the options as typed. Each is checked before the slow work of finding EVs."""
    at = Situation(find_node(game.tree, history), parse_board(game.rules, board))
    view = view_at(game, strategy, at, player - 1 if player else None)
    chosen = None if hand is None else selected(game.rules, view, hand)
    if view.actions and with_ev:
        size = game.size()
        needed = size.table_bytes + EV_BYTES_PER_ENTRY * size.vector_entries
        require_memory(needed, "finding EVs", "leave them out with --no-ev")
        if size.vector_entries > SLOW_EV_ENTRIES:
            log.info("finding EVs over the whole game; --no-ev skips this")
        view = with_values(game, strategy, view)
    return NodeReport(game, view, chosen)


def _cards(count: int) -> str:
    return "1 card" if count == 1 else f"{count} cards"


def _number(number: Any) -> float | None:
    return None if math.isnan(number) else float(number)


def _percent(share: Any) -> str:
    return "-" if math.isnan(share) else f"{share:.1%}"
