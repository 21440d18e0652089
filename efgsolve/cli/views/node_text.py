"""One node of a poker run, as text or a picture."""

import math
import os
import sys
from collections.abc import Iterator
from typing import Any

import click
import numpy as np

from efgsolve.cli.output import print_fields, print_table
from efgsolve.cli.views.grid import grid_lines, painted
from efgsolve.cli.views.tree import what_happens
from efgsolve.poker.cards.deck import card_text, cards_text, hand_text
from efgsolve.poker.inspect.grid import action_colours, cell_label, grid
from efgsolve.poker.inspect.node_report import PLAYER_NAMES, NodeReport
from efgsolve.poker.rules.history import chips_text

MOST_TERMINAL_ROWS = 30  # of hands, unless they are asked for


class NodeText:
    def __init__(self, report: NodeReport) -> None:
        self.report = report
        self.game = report.game
        self.view = report.view
        self.on_terminal = _is_terminal()
        # Scripts read the numbers.
        self.names = self.game.player_names if self.on_terminal else PLAYER_NAMES

    def print(self, color: bool | None, all_hands: bool = False) -> None:
        if color is None and os.environ.get("NO_COLOR"):
            color = False
        if self.on_terminal:
            print_fields(self._summary())
            click.echo()
            self._print_grid(color)
            listed = all_hands or not self.report.whole_range
            self._print_hands(math.inf if listed else MOST_TERMINAL_ROWS)
        else:
            self._print_hands()
            click.echo()
            self._print_grid(color)
            print_fields(self._summary())
        for line in self._next_steps():
            click.echo(line, color=color)

    def _print_grid(self, color: bool | None) -> None:
        if self.report.whole_range:
            for line in grid_lines(grid(self.game.rules, self.view), self.view.actions):
                click.echo(line, color=color)
            click.echo()

    def figure(self) -> Any:
        from efgsolve.cli.views.grid_picture import grid_figure
        from efgsolve.formats.text.pictures import plot_title

        view = self.view
        where = cards_text(view.board), view.history or "start", f"pot {chips_text(view.node.pot)}"
        title = f"{plot_title(self.game.name)}: {self.game.player_names[view.player]}\n"
        title += plot_title(", ".join(filter(None, where)))
        return grid_figure(grid(self.game.rules, view), view, title)

    def _print_hands(self, most: float = math.inf) -> None:
        view = self.view
        margins = self.report.margins
        is_chart = not view.board and self.game.rules.hole_cards == 2
        has_values = not np.isnan(view.values).all()
        valued = view.actions if (is_chart and has_values) or not self.report.whole_range else ()
        header = ["hand", "reach", "equity", "EV", *view.actions, *(f"EV {a}" for a in valued)]
        header += [] if margins is None or not valued else [f"+/- {a}" for a in valued]
        rows = {
            tuple(view.hands[hand].tolist()): (
                f"{view.reach[hand]:.4f}",
                _percent(view.equity[hand]),
                self._chips(view.values[hand]),
                *map(_percent, view.strategy[:, hand]),
                *map(self._chips, view.action_values[: len(valued), hand]),
                *map(self._chips, () if margins is None else margins[: len(valued), hand]),
            )
            for hand in self.report.listed
        }
        named = {hand_text(hand): row for hand, row in rows.items()}
        cells = {cell_label(hand): row for hand, row in rows.items()}
        suits_matter = any(cells[cell_label(hand)] != row for hand, row in rows.items())
        if self.report.whole_range and not (view.board or suits_matter):
            named = cells
        if len(named) > most:
            click.echo(f"--hand lists chosen hands with EVs, and --all-hands all {len(named)}")
            return
        print_table(header, ([name, *row] for name, row in named.items()))

    def _summary(self) -> Iterator[tuple[str, str]]:
        view = self.view
        yield "game", self.game.name
        if self.game.is_spot and not self.on_terminal:
            yield "players", "Player 1 is OOP, and Player 2 IP"
        if view.board:
            yield "board", " ".join(map(card_text, view.board))
        yield "history", view.history or "(start)"
        dealing = f"pot {chips_text(view.node.pot)}, {_cards(view.cards_due)} to be dealt"
        yield "now", dealing if view.cards_due else what_happens(view.node, self.names)
        if self.game.abstracted and view.board and not self.report.off_tree:
            buckets = "buckets; --real-cards solves the street"
            yield "cards", "real" if self.report.real_cards else buckets
        if self.report.off_tree:
            yield "off the tree", self.report.off_tree
        where, name = " on this board" * bool(view.board), self.names[view.player]
        yield "reached", f"{100 * view.probability:.3g}% of the time{where}"
        yield "range", f"{name}, {view.reach.sum():.4g} of {len(view.hands)} hands"
        if view.probability:
            sample = f" (from a sample of {view.run_outs:,} boards)" * view.sampled
            yield "equity", _percent(view.average(view.equity)) + sample
        if not math.isnan(value := float(view.average(view.values))):
            share = self._chips(value + self.report.own_chips())
            unit = "in prizes" if self.game.rules.icm else f"net chips; pot share {share}"
            yield "EV", f"{self._chips(value)} {unit}"
        yield from (("note", note) for note in self.report.notes(self.names))

    def _next_steps(self) -> Iterator[str]:
        view, tree = self.view, self.game.tree
        if view.cards_due:
            yield f"\nnext: add {view.cards_due} of these cards to --board"
            yield "  " + " ".join(self.report.next_cards())
        elif view.node.actions:
            yield "\nnext:"
            histories = [tree.history(child) for child in view.node.children]
            actions = view.node.menu.with_shares()
            width, longest = max(map(len, actions)), max(map(len, histories))
            colours = action_colours(view.node.actions)
            for k, (action, child) in enumerate(zip(actions, view.node.children, strict=True)):
                name = painted(f" {action:<{width}} ", colours[k])
                often = f" {_percent(self.report.frequencies[k]):>6}" if view.actions else ""
                yield f" {name}{often}  --history {histories[k]:<{longest}}  {self._outcome(child)}"

    def _outcome(self, child: int) -> str:
        node = self.game.tree.nodes[child]
        dealt = self.game.rules.rounds[node.round].board_cards * (node.round > self.view.node.round)
        return what_happens(node, self.names) + f" after {_cards(dealt)}" * bool(dealt)

    def _chips(self, amount: float) -> str:
        """To about a ten-thousandth of the pot."""
        pot = self.view.node.pot * self.game.chip_worth
        decimals = max(4 - math.floor(math.log10(pot or 1)), 0)
        return "-" if math.isnan(amount) else f"{round(amount, decimals) + 0.0:.{decimals}f}"


def _is_terminal() -> bool:
    return sys.stdout.isatty()


def _cards(count: int) -> str:
    return "1 card" if count == 1 else f"{count} cards"


def _percent(share: Any) -> str:
    return "-" if math.isnan(share) else f"{share:.1%}"
