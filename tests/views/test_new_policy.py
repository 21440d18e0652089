"""A new kind of `Policy` is shown, exported and evaluated with no other change."""

import numpy as np
import pytest

import efgsolve
from efgsolve.poker.cards.deck import parse_cards
from efgsolve.poker.inspect.node_report import report_on
from efgsolve.poker.inspect.table import policy_table
from efgsolve.poker.policy import Policy
from efgsolve.runs.evaluation import evaluation_fields
from efgsolve.viewer.node import node_fields


class SpadesAndPairs(Policy):
    """Takes its last action with the king of spades or a pair, and else its first."""

    def play(self, at, hands):
        is_bold = (hands[:, 0] == parse_cards("Ks")) | np.isin(
            hands[:, 0] // 4, np.array(at.board) // 4
        )
        actions = len(self.game.tree.nodes[at.node].actions)
        return np.eye(actions)[:, np.where(is_bold, -1, 0)]


@pytest.fixture(scope="module")
def policy():
    return SpadesAndPairs(efgsolve.load_game("leduc"))


def test_it_is_shown(policy, tmp_path):
    node = report_on(policy, policy.game.situation("", "")).fields()
    assert [hand["hand"] for hand in node["hands"] if hand["strategy"]["b2"]] == ["Ks"]
    assert node["ev"] == pytest.approx(efgsolve.evaluate(policy.game, policy).value)
    assert node_fields(policy, tmp_path, policy.game.situation("x-x/", "Qh"), None)["frequencies"][
        "b4"
    ] == pytest.approx(1 / 4)


def test_it_is_exported_and_evaluated(policy):
    table = policy_table(policy)
    columns = dict(zip(table.header, zip(*table.rows, strict=True), strict=True))
    read_back = efgsolve.evaluate(policy.game, columns).exploitability
    assert efgsolve.evaluate(policy.game, policy).exploitability == pytest.approx(read_back)
    assert evaluation_fields(policy.game, policy, flops=6)["exploitability"] == pytest.approx(
        read_back
    )
    assert policy_table(policy, "b2", with_ev=True).header[-1] == "action_ev"
