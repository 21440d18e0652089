"""No-limit from before the flop: how steady the charts are, and what they concede."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import efgsolve
from efgsolve.poker.flop_sets import flop_subset
from efgsolve.poker.inspect.grid import cell_label
from efgsolve.poker.rules.situation import Situation
from efgsolve.poker.subgame import plain_subgame
from efgsolve.runs.resolving import solved
from scripts.benchmark.measure import Figure, run_cli

REMEMBERING = "abstraction={buckets: [7, 7, 7, 7]}"  # that of texas-nolimit
FLOPS, FLOP_TARGET = 25, 0.5  # % of the pot, which is a sixth of the error that is allowed


def heads_up() -> Iterator[Figure]:
    """About four hours."""
    with tempfile.TemporaryDirectory() as folder:
        runs = [Path(folder, name) for name in ("0", "1", "remembering")]
        for seed in 0, 1:
            summary, peak, seconds = run_cli(
                "solve", "heads-up", "-m", f"cfr-br:seed={seed}", "-o", runs[seed]
            )
            yield Figure("the whole command", seconds, at_most=3600, unit="s")
            yield Figure("peak", peak, at_most=4000, unit="MB")
        run_cli(
            "solve", "heads-up", "--set", REMEMBERING, "--time", summary["seconds"], "-o", runs[2]
        )
        ours, theirs = (run_cli("evaluate", "heads-up", run, "--flops", 30)[0] for run in runs[::2])
        for name, own in ("heads-up", ours), ("texas-nolimit's buckets", theirs):
            label = "{} concedes, estimated ({:.0f} to {:.0f})".format(name, *own["interval_mbb"])
            yield Figure(label, own["exploitability_mbb"], unit="mbb")
        yield Figure("their ratio", ours["exploitability"] / theirs["exploitability"], at_most=0.5)
        first, second = (efgsolve.load_run(run).strategy.policy for run in runs[:2])
        yield from two_seeds(first, second)
        yield from real_flops(first)


def short_stack() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as run:
        run_cli("solve", "heads-up", "--set", "stack=20", "--time", 600, "-o", run)
        for action, share in totals(efgsolve.load_run(run).strategy.policy).items():
            yield Figure(action, share, unit="%")


def totals(policy) -> dict[str, float]:
    """By history, at the first node and at those after a limp and after the open."""
    tree, hands, found = policy.game.tree, policy.game.hands, {}
    for index in 0, *tree.nodes[0].children[1:3]:
        at, node = Situation(index, ()), tree.nodes[index]
        shares = policy.reach(at, node.player) * hands.met_by(policy.reach(at, 1 - node.player))
        played = 100 * policy.play(at, hands.cards) @ shares / shares.sum()
        found |= dict(zip(map(tree.history, node.children), played, strict=True))
    return found


def two_seeds(first, second) -> Iterator[Figure]:
    for (action, one), other in zip(totals(first).items(), totals(second).values(), strict=True):
        yield Figure(
            f"{action}: {one:.1f} and {other:.1f}", abs(one - other), at_most=3, unit="points"
        )
    for run, chart in (first, second), (second, first):
        loss = np.mean([_loss_of_chart(run, chart, player) for player in (0, 1)])
        yield Figure("the other seed's chart loses", 1000 * loss, at_most=5, unit="mbb")


def _loss_of_chart(run, chart, player: int) -> float:
    """What the chart loses by the run's EVs, summed over the decisions that it comes to."""
    hands, loss = run.game.hands, 0.0
    for index in run.game.tree.decisions(0, player):
        at = Situation(index, ())
        chances = (
            chart.reach(at, player) * hands.met_by(run.reach(at, 1 - player)) / hands.pairs_on(())
        )
        changes = run.play(at, hands.cards) - chart.play(at, hands.cards)
        loss += chances @ np.nansum(changes * run.action_values(at, hands.cards), axis=0)
    return loss


def real_flops(policy) -> Iterator[Figure]:
    """The big blind's EVs after it calls the open, when the chart is held."""
    game, hands = policy.game, policy.game.hands
    called, totals_by_hand = game.tree.find("r-c"), np.zeros((3, len(hands)))
    for flop, weight in flop_subset(game.rules, FLOPS):
        totals_by_hand += weight * on_flop(policy, Situation(called, flop))
    yield from judged_flops(policy, totals_by_hand)


def on_flop(policy, at: Situation) -> np.ndarray:
    """(3, hands): what a hand meets, and that times its EV in buckets and with real cards."""
    hands, found = policy.game.hands, np.zeros((3, len(policy.game.hands)))
    live, real = hands.live(1, at.board), solved(plain_subgame(policy, at), FLOP_TARGET)
    values = [
        (own.play(at, hands.cards[live]) * own.action_values(at, hands.cards[live])).sum(axis=0)
        for own in (policy, real)
    ]
    found[:, live] = hands.met_by(policy.reach(at, 0))[live] * np.array(
        [np.ones(len(live)), *values]
    )
    return found


def judged_flops(policy, totals_by_hand: np.ndarray) -> Iterator[Figure]:
    hands = policy.game.hands
    at = Situation(policy.game.tree.find("r"), ())
    members = defaultdict(list)
    for number, hand in enumerate(hands.cards.tolist()):
        members[cell_label(hand)].append(number)
    met, in_buckets, real = np.transpose(
        [totals_by_hand[:, own].sum(axis=1) for own in members.values()]
    )
    errors, leaders = (real - in_buckets) / met, [own[0] for own in members.values()]
    play, values = (read(at, hands.cards[leaders]) for read in (policy.play, policy.action_values))
    calling = play[1] * [len(own) for own in members.values()]
    for name, weights in ("all starting hands", None), ("the hands that call", calling):
        yield Figure(
            f"EVs of {name} differ by",
            np.average(errors**2, weights=weights) ** 0.5,
            0.15,
            unit="bb",
        )
        yield Figure(
            "with real cards they are higher by", np.average(errors, weights=weights), unit="bb"
        )
    moved, actions = values + np.outer([0, 1, 0], errors), policy.game.tree.nodes[at.node].actions
    best, changes = moved.argmax(axis=0), defaultdict(list)
    for name, usual, new, gain in zip(
        members,
        play.argmax(axis=0),
        best,
        moved.max(axis=0) - (play * moved).sum(axis=0),
        strict=True,
    ):
        if usual != new and gain > 0.05:
            changes[f"{actions[usual]} to {actions[new]}"].append(name)
    for change, names in changes.items():
        yield Figure(
            f"from {change}, gaining over 0.05: {' '.join(names)}", len(names), unit="hands"
        )


BENCHMARKS = (heads_up, short_stack)
