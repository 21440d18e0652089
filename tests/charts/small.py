"""No-limit from before the flop, on few cards."""

from efgsolve import load_game

# The bundled betting on 12 cards.
SMALL = (
    *("deck={ranks: JQKA, suits: 3}", "stack=20"),
    "abstraction={recall: imperfect, buckets: [8, 6, 6, 6], textures: [1, 3, 3, 3], boards: 100}",
)
TOURNAMENT = {"prizes": [50, 30, 20], "stacks": [9, 6], "others": [4, 11]}


def as_options(settings):
    return [word for setting in settings for word in ("--set", setting)]


def tiny_game(**keys):
    """All-ins in each of three rounds, and many ties. Brute force takes a moment."""
    rounds = [
        {"open": ["2", "allin"], "raises": ["allin"]},
        {"board_cards": 1, "first": 2, "bets": ["allin"]},
        {"board_cards": 1, "first": 2, "bets": ["50%", "allin"]},
    ]
    cards = {"deck": {"ranks": "QKA", "suits": 3}, "hole_cards": 1, "ranking": "three-card"}
    betting = {"blinds": [0.5, 1], "stack": 6, "rounds": rounds}
    return load_game({"kind": "poker", **cards, **betting, **keys})
