import pytest

from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import STANDARD_DECK
from efgsolve.poker.rules.betting import build_tree
from efgsolve.poker.rules.model import BetSize, Round, Rules

ALL_IN = BetSize("allin")


def pot(share):
    return BetSize("pot", share)


def no_limit(bets, raises=(), **keys):
    return Round(bets=(bets, bets), raises=(raises, raises), **keys)


def nodes_by_history(*rounds, **keys):
    tree = build_tree(Rules(STANDARD_DECK, 2, rounds, **keys))
    return {tree.history(index): node for index, node in enumerate(tree.nodes)}


def spot(pot, stack, bets, raises=(), streets=1):
    rounds = [no_limit(bets, raises)] * streets
    return nodes_by_history(*rounds, ante=pot / 2, stacks=(stack + pot / 2,) * 2)


def test_the_whole_tree_of_kuhn_poker():
    nodes = nodes_by_history(Round(bet=1, max_bets=1), ante=1)
    assert [(history, node.kind, node.committed) for history, node in nodes.items()] == [
        ("", "decision", (1, 1)),
        ("x", "decision", (1, 1)),
        ("x-x", "showdown", (1, 1)),
        ("x-b1", "decision", (1, 2)),
        ("x-b1-f", "fold", (1, 2)),
        ("x-b1-c", "showdown", (2, 2)),
        ("b1", "decision", (2, 1)),
        ("b1-f", "fold", (2, 1)),
        ("b1-c", "showdown", (2, 2)),
    ]
    assert [nodes[history].player for history in ("", "x", "x-b1-f", "b1-f")] == [0, 1, 0, 1]


@pytest.mark.parametrize(
    ("streets", "bets", "raises", "counts"),
    [  # as postflop-solver counts them
        (1, (pot(0.5), pot(1), ALL_IN), (pot(1), ALL_IN), (20, 37)),
        (2, (pot(0.5), pot(1), ALL_IN), (pot(1), ALL_IN), (104, 169)),
        (3, (pot(0.75),), (ALL_IN,), (70, 89)),
    ],
)
def test_spots_have_the_known_node_counts(streets, bets, raises, counts):
    kinds = [node.kind for node in spot(200, 900, bets, raises, streets).values()]
    assert (kinds.count("decision"), len(kinds) - kinds.count("decision")) == counts


def test_blinds_are_live_and_do_not_count_as_bets():
    rounds = Round(bet=2, max_bets=3), Round(first=1, bet=4, max_bets=4)
    nodes = nodes_by_history(*rounds, blinds=(1, 2))
    assert nodes[""].actions == ("f", "c", "r4")
    assert nodes["c"].actions == ("x", "r4")
    assert nodes["r4-r6-r8"].actions == ("f", "c")
    assert (nodes["c-x/"].player, nodes["c-x/"].actions) == (1, ("x", "b4"))
    assert nodes["r4-c/b4-r8"].committed == (12, 8)


def test_a_round_without_bets_is_checked_through():
    assert list(nodes_by_history(Round(max_bets=0), ante=1)) == ["", "x", "x-x"]


def test_each_kind_of_size():
    raises = pot(0.5), BetSize("times", 2.5), BetSize("chips", 400), ALL_IN
    nodes = spot(200, 900, (pot(0.5),), raises)
    assert nodes["b100"].actions == ("f", "c", "r250", "r300", "r400", "r900")


def test_sizes_round_half_up_only_when_pot_and_stack_are_whole():
    assert spot(90, 900, (pot(0.35), pot(0.45)))[""].actions == ("x", "b32", "b41")
    assert spot(55, 975, (pot(0.5),))[""].actions == ("x", "b28")
    assert spot(5.5, 97.3, (pot(0.33), ALL_IN))[""].actions == ("x", "b1.815", "b97.3")


def test_sizes_are_lifted_capped_and_not_repeated():
    nodes = spot(10, 30, (pot(0.01), pot(1), pot(3), pot(5)), (pot(0.01), pot(0.02)))
    assert nodes[""].actions == ("x", "b1", "b10", "b30")
    assert nodes["b10"].actions == ("f", "c", "r20")


def test_the_smallest_bet_is_the_big_blind():
    tiny = no_limit((pot(0.01),), (pot(0.01),), max_bets=1)
    nodes = nodes_by_history(tiny, tiny, blinds=(5, 10), stacks=(100, 100))
    assert (nodes[""].actions[-1], nodes["c-x/"].actions[-1]) == ("r20", "b10")


def test_an_all_in_under_the_minimum_raise_is_legal_and_ends_the_betting():
    nodes = spot(1000, 500, (BetSize("chips", 270),), (pot(1),), streets=3)
    assert nodes["b270"].actions == ("f", "c", "r500")
    assert nodes["b270-r500"].actions == ("f", "c")
    assert (nodes["b270-r500-c"].kind, nodes["b270-r500-c"].round) == ("showdown", 0)


def test_a_short_stack_calls_for_less():
    nodes = nodes_by_history(no_limit((ALL_IN,), (ALL_IN,)), ante=1, stacks=(10, 4))
    assert nodes["b9-c"].committed == (10, 4)
    assert nodes["x-b3"].actions == ("f", "c")


@pytest.mark.parametrize(("stack", "histories"), [(1, [""]), (1.5, ["", "f", "c"])])
def test_blinds_can_put_a_player_all_in(stack, histories):
    nodes = nodes_by_history(Round(bet=2, max_bets=3), blinds=(1, 2), stacks=(stack, stack))
    assert list(nodes) == histories
    assert nodes[histories[-1]].kind == "showdown"


def test_fractional_amounts_are_written_without_noise_or_exponent():
    assert "b0.1-r0.2-r0.3" in nodes_by_history(Round(bet=0.1, max_bets=3), ante=1)
    assert "b0.000000000001" in nodes_by_history(Round(bet=1e-12, max_bets=1), ante=1e-12)


def test_a_long_raising_war_needs_no_recursion():
    tree = build_tree(Rules(STANDARD_DECK, 1, (Round(bet=1, max_bets=3000),), ante=1))
    assert tree.history(len(tree.nodes) - 1).endswith("-r2999-r3000-c")


@pytest.mark.parametrize("stack", [20_000, 2**31])
def test_a_tree_that_explodes_is_refused(stack):
    every = (BetSize("every"),)
    with pytest.raises(InputError, match="more than 500,000 nodes"):
        nodes_by_history(*[no_limit(every, every)] * 4, blinds=(1, 2), stacks=(stack, stack))


def test_the_limit_counts_nodes_exactly(monkeypatch):
    leduc = Round(bet=2, max_bets=2), Round(bet=4, max_bets=2)
    monkeypatch.setattr("efgsolve.poker.rules.referee.MAX_NODES", 85)
    assert len(nodes_by_history(*leduc, ante=1)) == 85
    monkeypatch.setattr("efgsolve.poker.rules.referee.MAX_NODES", 84)
    with pytest.raises(InputError, match="more than 84 nodes"):
        nodes_by_history(*leduc, ante=1)
