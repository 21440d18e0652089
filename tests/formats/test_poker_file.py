import pytest

from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import SHORT_DECK, cards_text
from efgsolve.poker.rules.model import BetSize, Buckets, Round, Rules
from tests.formats.poker_files import LEDUC, NO_LIMIT, load_text


def test_a_limit_game(tmp_path):
    game = load_text(tmp_path, LEDUC)
    rounds = Round(bet=2, max_bets=2), Round(board_cards=1, bet=4, max_bets=2)
    assert (game.name, game.rules) == ("Leduc", Rules((36, 37, 40, 41, 44, 45), 1, rounds, ante=1))


def test_a_no_limit_game_with_buckets(tmp_path):
    rules = load_text(tmp_path, NO_LIMIT).rules
    assert (rules.deck, rules.ranking) == (SHORT_DECK, "short-deck")
    assert (rules.blinds, rules.stacks) == ((1, 2), (20, 20))
    assert rules.rounds[0].raises == ((BetSize("times", 2.5), BetSize("allin")),) * 2
    assert rules.rounds[1].bets == ((BetSize("pot", 0.5), BetSize("chips", 7)),) * 2
    assert rules.rounds[1].first == 1
    assert rules.abstraction == Buckets((3, 4), "histogram", boards=50, seed=7)
    assert load_text(tmp_path, NO_LIMIT, "abstraction=none").rules.abstraction == "none"


@pytest.mark.parametrize(
    ("ranks", "cards"),
    [("2345", "2s3s4s5s"), ("[9, 10, j]", "9sTsJs"), ("K q J", "JsQsKs"), ("8910", "8s9sTs")],
)
def test_ranks_mean_what_was_typed(tmp_path, ranks, cards):
    game = load_text(tmp_path, LEDUC.replace("JQK, suits: 2", f"{ranks}, suits: 1"))
    assert cards_text(game.rules.deck) == cards


@pytest.mark.parametrize("sizes", ["50%, allin", "[50 %, All-In]", "['50%', all in]"])
def test_spellings_of_sizes(tmp_path, sizes):
    game = load_text(tmp_path, NO_LIMIT.replace("[2.5x, allin]", sizes))
    assert game.rules.rounds[0].raises[0] == (BetSize("pot", 0.5), BetSize("allin"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ante: 1", "antes: 1", r"line 5 .*did you mean 'ante'"),
        ("ante: 1", "ante: one", r"line 5 .*expected a number"),
        ("ante: 1", "ante: .nan", r"line 5 .*number"),
        ("ante: 1", "ante: 1e300", r"line 5 .*more than the limit"),
        ("ante: 1", "blinds: [1, 2, 3]", r"line 5 .*at most 2"),
        ("ante: 1", "ranking: lowball", r"line 5 .*'three-card'"),
        ("ante: 1", "abstraction: shrink", r"line 5 .*'gameshrink'"),
        ("ante: 1", "abstraction: {bucket: [2, 2]}", r"line 5 .*did you mean 'buckets'"),
        ("ante: 1", "abstraction: {buckets: [2]}", r"line 5 .*one count a round"),
        ("ante: 1", "abstraction: {buckets: [9999, 9999]}", r"line 5 .*the limit is"),
        ("hole_cards: 1\n", "", "'hole_cards' is missing"),
        ("hole_cards: 1", "hole_cards: 4", r"line 4 .*2"),
        ("JQK", "JQX", r"line 3 .*expected ranks"),
        ("JQK", "JQQ", r"line 3 .*repeated"),
        ("suits: 2", "suits: 5", r"line 3 .*4"),
        ("{ranks: JQK, suits: 2}", "french", r"line 3 .*standard, short"),
        ("JQK, suits: 2}", "567}\nranking: short-deck", r"line 4 .*no rank below 6"),
        ("board_cards: 1", "board_cards: 5", r"line 3 .*takes 7 cards, but the deck has only 6"),
        ("bet: 4", "bet: -4", r"line 8 \(rounds.2.bet\).*greater than 0"),
        ("bet: 4", "bet: 4, first: 0", r"line 8 \(rounds.2.first\)"),
        ("bet: 4", "bet: 4, bets: [50%]", r"line 8 .*not both"),
        ("bet: 4", "bets: [50%]", r"line 8 .*needs the key 'stack'"),
        ("bet: 4", "bets: [2x]", r"line 8 .*belongs in 'raises'"),
        ("bet: 4", "raises: [1x]", r"line 8 .*greater than 1"),
        ("bet: 4", "bets: [half]", r"line 8 .*'half' is not a size"),
        ("bet: 4", "bets: '33,3%'", r"line 8 .*ambiguous"),
        ("bet: 4, ", "", r"line 8 .*a round needs 'bet'"),
        ("bet: 4, max_bets: 2", "bet: 4", r"line 8 .*'max_bets' is missing"),
    ],
)
def test_mistakes_are_located(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"game.yaml: .*{message}"):
        load_text(tmp_path, LEDUC.replace(old, new))


@pytest.mark.parametrize(
    ("override", "message"),
    [("rounds.1.bets=[100%]", "'raises' alone"), ("rounds.2.bets=[0.75]", "write 75%")],
)
def test_sizes_that_would_surprise_are_warned_of(tmp_path, caplog, override, message):
    load_text(tmp_path, NO_LIMIT, "stack=8", override)
    assert message in caplog.text
