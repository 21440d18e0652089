"""Seeded no-limit spots that vary in board, ranges, depth and sizes."""

import itertools
import random
from pathlib import Path

import yaml

import efgsolve

RANKS = "23456789TJQKA"
BETS = (["25%", "33%"], ["50%", "66%", "75%"], ["100%", "150%", "allin"])
RAISES = (["allin"], ["2.5x"], ["3x"], ["60%"], ["50%", "allin"])
POT = 200


def generated_spot(seed: int, board_cards: int, sequences: tuple[int, int], folder: Path) -> Path:
    """The file of the seed's first spot with a total of sequences within these limits."""
    generator, file = random.Random(seed), folder / f"spot-{seed}.yaml"
    for _ in range(200):
        file.write_text(yaml.safe_dump(_keys(generator, board_cards)))
        if sequences[0] <= sum(efgsolve.load_game(file).size().sequences) <= sequences[1]:
            return file
    raise ValueError(f"hardly any spot has sequences within {sequences}")


def _keys(generator: random.Random, board_cards: int) -> dict[str, object]:
    deck = [rank + suit for rank in RANKS for suit in "shdc"]
    streets = ("flop", "turn", "river")[board_cards - 3 :]
    return {
        "kind": "postflop",
        "board": "".join(generator.sample(deck, board_cards)),
        "pot": POT,
        "stack": round(POT * 2 ** generator.uniform(0.5, 3.5)),
        "ranges": {"oop": _range(generator), "ip": _range(generator)},
        "raises": generator.choice(RAISES),
        "max_bets": 3,
        **{street: {"bets": _bets(generator)} for street in streets},
    }


def _bets(generator: random.Random) -> list[str]:
    return [generator.choice(sizes) for sizes in generator.sample(BETS, generator.randint(1, 3))]


def _range(generator: random.Random) -> str:
    """The better cells of the grid, some at part weight. A caller's range lacks the very best."""
    cells = {}
    for low, high in itertools.combinations_with_replacement(range(len(RANKS)), 2):
        name, strength = RANKS[high] + RANKS[low], 2 * high + low - min(high - low, 4) / 2
        cells |= {name: 22 + 1.5 * high} if low == high else {f"{name}s": strength + 5}
        cells |= {} if low == high else {f"{name}o": strength}
    order = sorted(cells, key=lambda name: generator.gauss(-cells[name], 1.5))
    chosen = order[generator.choice([0, 0, 5]) :][: generator.randint(15, 90)]
    return ",".join(f"{name}:{generator.choice([1, 1, 1, 0.75, 0.5, 0.25])}" for name in chosen)
