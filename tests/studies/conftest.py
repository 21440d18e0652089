import pytest

# Few hands, so that a whole flop spot solves in a moment.
SPOT = """
kind: postflop
board: Kh9h4s
pot: 100
stack: 200
ranges: {oop: "AA,99,AKs,QJs:0.5,65s", ip: "KK,44:0.5,AQs,JTs,88"}
bets: [60%]
raises: [allin]
"""


@pytest.fixture(scope="session")
def spot(tmp_path_factory):
    path = tmp_path_factory.mktemp("spot") / "spot.yaml"
    path.write_text(SPOT)
    return path
