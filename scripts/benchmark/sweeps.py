"""Why four jobs keep a showdown sweep of their own: each against the plain one, `score_hands`.

The plain sweep gets boards that are sorted already, and is charged for showdowns only.
"""

from collections.abc import Iterator

import numpy as np

import efgsolve
from efgsolve.core.threads import using_threads
from efgsolve.kernels.cards.showdowns import count_wins
from efgsolve.kernels.cards.signal_points import score_signals
from efgsolve.poker.abstraction.points import signal_scratch
from efgsolve.poker.cards.deck import STANDARD_DECK, suited_masks
from efgsolve.poker.cards.hands import Hands
from efgsolve.poker.cards.ranking import RANKING_CODES, ranked_hands, scores
from efgsolve.poker.policy import BlindPolicy
from efgsolve.poker.traversal.responses import Responses
from scripts.benchmark.measure import Figure, median_seconds

BOARDS = 256
BUCKETS = 64  # on one board
WORTH_KEEPING = 2

HANDS = Hands.every(STANDARD_DECK, 2)
MASKS = suited_masks(np.random.default_rng(0).random((BOARDS, 52)).argsort()[:, :5])


class _Unmerged(BlindPolicy):
    is_blind = False  # or one line would stand for all that bet alike


def sweeps() -> Iterator[Figure]:
    ranked, ones = ranked_hands("standard", MASKS, HANDS), np.ones(len(HANDS), np.float32)
    jobs = {
        "a product of a solve": _product,
        "best responses below a flop": _replies,
        "bucket against bucket": _buckets,
        "hand against hand": _hands,
    }
    for label, job in jobs.items():
        with using_threads(1):
            seconds, plain_sweeps = job()
        plain = median_seconds(lambda: scores(ranked, HANDS, ones, (-1, 0, 1))) / BOARDS
        yield Figure(label, plain_sweeps * plain / seconds, at_least=WORTH_KEEPING, unit="times")


def _river_showdowns(game: efgsolve.Game) -> int:
    last = len(game.rules.rounds) - 1
    return sum(node.kind == "showdown" and node.round == last for node in game.tree.nodes)


def _product() -> tuple[float, int]:
    game = efgsolve.load_game("turn-spot", {"ranges": {"oop": "any", "ip": "any"}})
    problem = game.problem()
    out, opposing = problem.domains[0].vector(np.float32), problem.domains[1].uniform(np.float32)
    seconds = median_seconds(lambda: problem.operator.gradient(0, opposing, out))
    return seconds, _river_showdowns(game) * game.size().details["boards"][-1]


def _replies() -> tuple[float, int]:
    game = efgsolve.load_game("texas-limit-exact")
    responses = Responses(game, _Unmerged(game, "uniform"))
    deals, flop = responses.deals, responses.first_boards[0]
    rivers = sum(len(list(deals.children(turn))) for turn in deals.children(flop))
    return median_seconds(lambda: responses.outcome(flop), 3), 2 * _river_showdowns(game) * rivers


def _buckets() -> tuple[float, int]:
    ranked = ranked_hands("standard", MASKS, HANDS)
    signals = np.random.default_rng(0).integers(BUCKETS, size=ranked.shape, dtype=np.int32)
    boards = signals, np.zeros(BOARDS, np.int32), np.ones(BOARDS, np.int64)
    scratch, points = signal_scratch(BUCKETS, len(HANDS), 52), np.zeros((1, BUCKETS, BUCKETS), int)
    seconds = median_seconds(lambda: score_signals(ranked, *boards, HANDS.slots, scratch, points))
    return seconds, BOARDS * BUCKETS


def _hands() -> tuple[float, int]:
    strengths, wins = (np.zeros((rows, len(HANDS)), np.int32) for rows in (64, len(HANDS)))
    arguments = MASKS, np.ones(BOARDS, np.int32), HANDS.suited_masks, strengths, wins
    seconds = median_seconds(lambda: count_wins(RANKING_CODES["standard"], *arguments))
    return seconds, BOARDS * len(HANDS)


BENCHMARKS = (sweeps,)
