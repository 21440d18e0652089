"""Regret tables that learn from walks through real boards."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array, Stream
from efgsolve.core.problem import PLAYERS
from efgsolve.core.processes import Processes
from efgsolve.core.sampling import Scheme
from efgsolve.core.threads import meanwhile, thread_count
from efgsolve.kernels.boards.layout import FOLLOWS, LEARNS, REPLIES, Side, Update
from efgsolve.kernels.boards.tables import normalise
from efgsolve.poker.runouts import EVERY_BOARD, of_classes, sampled, spread
from efgsolve.poker.traversal.boards import suit_classes
from efgsolve.poker.traversal.chart import chart_of
from efgsolve.poker.traversal.walker import Betting, Deal, Walk, Walker

THREADS_PER_DEALER = 4
LEAST_KEPT = 1e-3  # a smaller probability of the average is what is left of the first deals

Tables = list[list[Array]]  # by player and round


def draws_of(scheme: Scheme, board_cards: list[int]) -> list[int]:
    """How many boards follow each one, by round. A best response must not see the cards to come."""
    dealing = [round_ for round_, cards in enumerate(board_cards) if cards]
    draws = [1] * len(board_cards)
    if len(dealing) > 1:
        draws[dealing[-1]] = scheme.rivers
    if dealing:
        draws[dealing[0]] = scheme.deals
    last_sampled = len(draws) if scheme.opponent_rounds is None else scheme.opponent_rounds
    return [own if own and r <= last_sampled else EVERY_BOARD for r, own in enumerate(draws)]


class BoardLearner:
    def __init__(self, betting: Betting, scheme: Scheme, processes: Processes) -> None:
        self._betting = betting
        self.scheme = scheme
        self._processes = processes
        self._rounds = rounds = range(len(betting.rounds))
        self.regrets, self.sums = self._tables(len(rounds)), self._tables(len(rounds))
        self.opponents = self._tables(scheme.opponent_rounds or 0)  # by the opponent's own seat
        self._ahead: dict[int, Future[Deal]] = {}  # by step
        betting.sight.expect_every_board()
        boards, seen, *_ = self._deal(0)
        self._opening = [own[0].buckets[0] for own in seen]
        walks = 1 if scheme.opponent_rounds is None else 2
        self._flows = [betting.flows(boards) for _ in range(walks)]
        self._walker = Walker(betting, self._flows[0], thread_count())
        self._choices = [
            {r: self._blank_choices(p, r, boards[r]) for r in rounds[len(self.opponents[p]) :]}
            for p in range(2 * (walks - 1))
        ]

    def learn(self, step: int, regret_weight: float, average_weight: float, kept: float) -> None:
        deal, update = self._dealt(step), Update(regret_weight, average_weight, kept)
        learning = [self._seat(player, deal, LEARNS, False) for player in (0, 1)]
        followed = [self._seat(player, deal, FOLLOWS, average_weight > 0) for player in (0, 1)]
        scheme = self.scheme
        if scheme.opponent_rounds is None or scheme.self_play:
            weighted = update._replace(regret_weight=regret_weight * (scheme.self_play or 1.0))
            for player in 0, 1:
                self._walk(deal, weighted, {player: (learning[player], followed[1 - player])})
        if scheme.opponent_rounds is None or step % scheme.responding_every:
            return
        if scheme.self_play:  # which has given the first round its regrets, and all their averages
            followed = [self._seat(player, deal, FOLLOWS, False) for player in (0, 1)]
            learning = [[followed[p][0], *learning[p][1:]] for p in (0, 1)]
        # An opponent drops its negative regrets, so that it turns at once to any new weakness.
        replies = {p: (self._opponent(p, deal, LEARNS), followed[1 - p]) for p in (0, 1)}
        self._walk(deal, update._replace(kept=0.0), replies)
        self._walk(deal, update, {p: (learning[p], self._opponent(1 - p, deal)) for p in (0, 1)})

    def pool(self) -> None:
        for _, _, table in self._named().values():
            self._processes.average(table)

    def strategy(self) -> Mapping[str, Stream]:
        def pieces(player: int) -> Iterator[Array]:
            yield np.ones(1, np.float32)
            for round_ in self._rounds:
                yield self._average(player, round_)

        def stream(player: int) -> Stream:
            size = 1 + sum(self._betting.stored_size(player, round_) for round_ in self._rounds)
            return Stream(size, np.dtype(self._betting.dtype), functools.partial(pieces, player))

        return {name: stream(player) for player, name in enumerate(PLAYERS)}

    def chart(self) -> Array:
        averages = [self._average(player, 0) for player in (0, 1)]
        return chart_of(self._betting.deals, self._betting.rounds[0].rows, self._opening, averages)

    def state(self) -> Mapping[str, Stream]:
        """In the stored order, which does not depend on the lanes."""

        def pieces(player: int, round_: int, table: Array) -> Iterator[Array]:
            yield self._betting.stored(player, round_, table)

        return {
            name: Stream(
                self._betting.stored_size(p, r), table.dtype, functools.partial(pieces, p, r, table)
            )
            for name, (p, r, table) in self._named().items()
        }

    def restore(self, state: Mapping[str, Array]) -> None:
        for name, (player, round_, table) in self._named().items():
            self._betting.fill(player, round_, table, state[name])

    def _named(self) -> dict[str, tuple[int, int, Array]]:
        kinds = {"regrets": self.regrets, "sums": self.sums, "opponent": self.opponents}
        return {
            f"{kind}{player + 1}_{round_ + 1}": (player, round_, table)
            for kind, tables in kinds.items()
            for player, own in enumerate(tables)
            for round_, table in enumerate(own)
        }

    def _average(self, player: int, round_: int) -> Array:
        """A round's probabilities, in the stored order."""
        betting = self._betting
        stored = betting.stored(player, round_, self.sums[player][round_])
        actions = np.array([n.actions for n in betting.rounds[round_].rows.nodes[player]], np.int64)
        least = LEAST_KEPT * bool(self.scheme.deals)
        normalise(actions, betting.sight.by_board(player, round_), stored, least)
        return stored

    def _tables(self, rounds: int) -> Tables:
        return [[self._betting.table(p, r) for r in self._rounds[:rounds]] for p in (0, 1)]

    def _blank_choices(self, player: int, round_: int, boards: Any) -> Array:
        rows = self._betting.rounds[round_].action_rows(player)
        units = getattr(boards, "ends", boards.hands).shape[1]
        return np.zeros((len(rows), len(boards.parents), (rows.max() + 1) * units), np.uint16)

    def _walk(self, deal: Deal, update: Update, sides: Mapping[int, Sequence[list[Side]]]) -> None:
        """For each player who is valued, `sides` has its own and its opponent's."""
        walks = []
        for (player, (own, other)), flows in zip(sides.items(), self._flows, strict=False):
            self._betting.begin(flows[0], 1 - player)
            walks.append(Walk(player, own, other, flows))
        self._walker.walk(deal, walks, update)

    def _seat(self, player: int, deal: Deal, acting: int, averages: bool) -> list[Side]:
        parts = zip(deal.seen[player], self.regrets[player], self.sums[player], strict=True)
        return [
            self._betting.side(player, round_, seen, acting, regrets, sums if averages else None)
            for round_, (seen, regrets, sums) in enumerate(parts)
        ]

    def _opponent(self, player: int, deal: Deal, acting: int = FOLLOWS) -> list[Side]:
        side, tables = functools.partial(self._betting.side, player), self.opponents[player]
        return [
            side(r, seen, acting, tables[r])
            if r < len(tables)
            else side(r, seen, REPLIES, choices=self._choices[player][r])
            for r, seen in enumerate(deal.seen[player])
        ]

    def _dealt(self, step: int) -> Deal:
        """Other threads deal ahead, while a walk's first rounds leave them little to do."""
        threads = len(self._walker.scratches)
        if threads == 1 or not self.scheme.deals:
            return self._deal(step)
        own = self._ahead.pop(step, None)
        deal = own.result() if own else self._deal(step)
        for later in range(step + 1, step + 2 + threads // THREADS_PER_DEALER):
            if later not in self._ahead:
                self._ahead[later] = meanwhile(functools.partial(self._deal, later), threads)
        return deal

    def _deal(self, step: int) -> Deal:
        if not self.scheme.deals:
            return self._every_board
        deals, seed, process = self._betting.deals, self.scheme.seed, self._processes.index
        dealt = [own.board_cards for own in deals.rules.rounds]
        draws, runouts = draws_of(self.scheme, dealt)[: len(self._rounds)], []
        if counts := [count for count, cards in zip(draws, dealt, strict=False) if cards]:
            offset = np.random.default_rng([seed, 0, process]).random()
            runouts = spread(deals, [], counts[0], offset, step)
        runouts = sampled(deals, draws, np.random.default_rng([seed, step, process]), runouts)
        return self._betting.deal(runouts, self.scheme.by_bucket)

    @functools.cached_property
    def _every_board(self) -> Deal:
        deals = self._betting.deals
        boards = [[deals.root], *map(deals.boards_in, self._rounds)]
        runouts = [of_classes(deals, boards[r + 1], boards[r]) for r in self._rounds]
        classes = [suit_classes(deals, own) for own in boards[:-1]]
        return self._betting.deal(runouts, approximates=False)._replace(classes=classes)
