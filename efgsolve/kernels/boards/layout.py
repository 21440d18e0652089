"""What a walk through real boards works on.

A group is up to sixteen lines whose betting in a round has one shape, with a line in each lane. A
player's row 0 is the way into the round, and the others are the player's actions, depth first.
A table has a number for each action of each signal:

    group -> texture -> row, from 1 -> bucket -> lane

With real cards, a texture is a class of boards and a bucket is a class of hands on it.
"""

from typing import NamedTuple

from efgsolve.kernels.compile import inner
from efgsolve.kernels.simd.lanes import LANES, Lanes, load
from efgsolve.kernels.simd.vectors import Array
from efgsolve.kernels.treeplex.layout import integer_record

# How a player acts: as the table says, by the table while adding regrets to it, or by best replies.
FOLLOWS, LEARNS, REPLIES = range(3)
EVERY_LANE = -1

GROUP = integer_record(
    *("rows", "earlier_rows"),  # action rows of this group, and of all before it
    *("first_node", "end_node", "first_terminal", "end_terminal", "first_exit", "end_exit"),
)
NODE = integer_record("parent_row", "first_row", "end_row")
TERMINAL = integer_record("row", "opposing_row", "is_showdown")  # in order of `row`
# Into the next round. Where all lanes go on together, `lane` is EVERY_LANE.
EXIT = integer_record("row", "lane", "later_group", "later_lane")


class Lines(NamedTuple):
    """One player's betting in a round."""

    groups: Array
    nodes: Array
    terminals: Array
    exits: Array
    stakes: Array  # as `stakes_at` reads them
    sunk: Array  # flat (groups, LANES): the worth of what each player has put in before the round


class Side(NamedTuple):
    """One player in a round, on some boards."""

    lines: Lines
    firsts: Array  # (boards,) the first signal of the board's texture
    counts: Array  # (boards,) the buckets of that texture
    buckets: Array  # (boards, hands), and -1 for a hand that the player cannot hold
    signals: int  # in the whole round
    weights: Array  # (hands,) in the player's range, or empty if all are 1
    acting: int
    table: Array  # each infoset plays in proportion to the positive parts
    sums: Array  # a table of the average strategy, or empty
    choices: Array  # (groups, boards, rows * units) bits of the lanes that reply so, or empty


class Flow(NamedTuple):
    """Between a round and the one before it. Both are (groups, earlier boards, hands * LANES)."""

    reach: Array  # the opponent's
    values: Array  # the player's, against that reach


class Update(NamedTuple):
    regret_weight: float
    average_weight: float
    kept: float  # the share of a negative regret that stays


class Scratch(NamedTuple):
    """A thread's own. The first five are flat (rows, `stride`), with LANES for each unit."""

    reach: Array
    values: Array
    play: Array  # probabilities by bucket
    opposing_play: Array
    regrets: Array  # by bucket, until the texture changes
    arrived: Array  # (stride,) the opponent's reach by bucket, until the texture changes
    spare: Array
    places: Array  # (2, units) where the player's and the opponent's bucket is in a row
    shares: Array  # (units,) the weight of the player's range in each
    is_reached: Array  # (earlier boards,)
    stride: int


@inner
def stakes_at(stakes: Array, terminal: int) -> tuple[Lanes, Lanes, Lanes]:
    """What is paid whatever the cards, for the better hand, and for a tie beyond the first."""
    start = 3 * terminal * LANES
    return load(stakes, start), load(stakes, start + LANES), load(stakes, start + 2 * LANES)


@inner
def table_start(side: Side, group: int, board: int) -> int:
    """Of row 1 on a board's texture. Each further row is `counts[board] * LANES` on."""
    own = side.lines.groups[group]
    return (own.earlier_rows * side.signals + side.firsts[board] * own.rows) * LANES
