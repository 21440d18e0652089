"""Seeded random poker rules, small enough to write out."""

import random
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from math import comb

from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import make_deck
from efgsolve.poker.rules.betting import build_tree
from efgsolve.poker.rules.model import BetSize, Lock, Round, Rules

SIZES = BetSize("pot", 0.5), BetSize("pot", 1), BetSize("chips", 3), BetSize("allin")
ADDED = "b2", "b4", "r5", "r6"
RANKS = {"standard": "2345A", "three-card": "234KA", "short-deck": "6789A"}


def random_rules(seed, most_nodes=12_000, least_betting=1):
    """Odd seeds give spots, with a board and two ranges. The card counts vary with the seed."""
    generator = random.Random(seed)
    hole_cards, round_count = 1 + seed // 2 % 2, 1 + seed // 4 % 3
    while True:
        rules = _whole_game(generator, hole_cards, round_count)
        if seed % 2:
            rules = _as_spot(generator, rules)
        deals = _deal_count(rules)
        nodes = len(build_tree(rules).nodes) if 0 < deals < most_nodes else 0
        if least_betting <= nodes and deals * nodes <= most_nodes:
            return rules


def with_edited_lines(rules, generator):
    """With one action taken out and a size put in, where the tree has room for them."""
    tree = build_tree(rules)
    bets = [i for i in range(1, len(tree.nodes)) if tree.history(i).split("-")[-1][0] in "br"]
    rules = replace(
        rules, remove=tuple(tree.history(i) for i in generator.sample(bets, bool(bets)))
    )
    histories = [f"{tree.history(i)}-{word}" for i in range(len(tree.nodes)) for word in ADDED]
    for history in generator.sample(histories, min(len(histories), 20)):
        with suppress(InputError):
            build_tree(edited := replace(rules, add=(history.lstrip("-"),)))
            return edited
    return rules


def random_locks(written_out, generator, count=3):
    """On whole nodes, boards, hands, or hands on a board."""
    game, locks = written_out.game, []
    infosets = [*written_out.infosets[0], *written_out.infosets[1]]
    for index, board, hand in generator.choices(infosets, k=count):
        actions = game.tree.nodes[index].actions
        weights = [generator.choice([0, 1, 3]) + (action == actions[-1]) for action in actions]
        play = tuple((a, weight / sum(weights)) for a, weight in zip(actions, weights, strict=True))
        dealt = generator.choice([(), board[len(game.rules.board) :]])
        locks.append(Lock(game.tree.history(index), play, dealt, generator.choice([None, (hand,)])))
    return tuple(locks)


def _whole_game(generator, hole_cards, round_count):
    pick = generator.choice
    ranking = pick(list(RANKS))
    stacks = pick([None, (8, 8), (5, 9), (2, 6)])
    return Rules(
        deck=make_deck(
            "".join(generator.sample(RANKS[ranking], pick([2, 3, 5]))), pick([1, 2, 3, 4])
        ),
        hole_cards=hole_cards,
        rounds=tuple(_round(generator, index, stacks) for index in range(round_count)),
        ranking=ranking,
        ante=pick([0.5, 1, 2]),
        blinds=pick([(0, 0), (0, 0), (1, 2), (2, 1)]),
        stacks=stacks,
    )


def _round(generator, index, stacks):
    def sizes():
        return tuple(tuple(generator.sample(SIZES, generator.randint(0, 2))) for _ in range(2))

    pick = generator.choice
    board_cards = pick([0, 1, 1, 1, 2, 3] if index else [0, 0, 0, 1])
    dealt = Round(board_cards, first=pick([0, 1]), max_bets=pick([0, 1, 1, 2, 2]))
    if stacks and generator.random() < 0.7:
        return replace(dealt, bets=sizes(), raises=sizes())
    return replace(dealt, bet=pick([1, 2.5, 4]))


def _as_spot(generator, rules):
    board = tuple(generator.sample(rules.deck, min(generator.randint(1, 3), len(rules.deck))))
    left = [card for card in rules.deck if card not in board]
    hands = sorted(hand[::-1] for hand in combinations(left, rules.hole_cards))
    return replace(rules, board=board, ranges=(_range(generator, hands), _range(generator, hands)))


def _range(generator, hands):
    """Most ranges treat suits alike, so that some symmetry is left to find."""
    by_suit = generator.random() < 0.25
    weights, held = {}, []
    for hand in hands:
        group = hand if by_suit else tuple(card // 4 for card in hand)
        if weights.setdefault(group, generator.choice([0, 0.25, 1, 1])):
            held.append((hand, weights[group]))
    return tuple(held)


def _deal_count(rules):
    left = len(rules.deck) - len(rules.board) - 2 * rules.hole_cards
    if left < sum(round_.board_cards for round_ in rules.rounds):
        return 0
    if rules.ranges:
        first, second = rules.ranges
        count = sum(set(hand).isdisjoint(other) for hand, _ in first for other, _ in second)
    else:
        count = comb(len(rules.deck), rules.hole_cards) * comb(
            left + rules.hole_cards, rules.hole_cards
        )
    for round_ in rules.rounds:
        count *= comb(left, round_.board_cards)
        left -= round_.board_cards
    return count
