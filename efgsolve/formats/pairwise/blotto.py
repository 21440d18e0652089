"""`kind: blotto`: an attacker and a defender divide their budgets among fields."""

from efgsolve.formats.pairwise.battle_keys import (
    BudgetKeys,
    FieldCount,
    PayoffKeys,
    budget_player,
    check_entries,
    pair_battles,
)
from efgsolve.formats.text.yaml_file import Document
from efgsolve.pairwise.game import PairwiseGame


class BlottoFile(PayoffKeys):
    kind: str
    name: str | None = None
    fields: FieldCount
    attacker: BudgetKeys
    defender: BudgetKeys


def read_blotto(document: Document) -> PairwiseGame:
    keys = document.validate(BlottoFile)
    attacker, defender = (
        budget_player(document, (side,), side, getattr(keys, side), keys.fields)
        for side in ("attacker", "defender")
    )
    check_entries(document, [(attacker, defender)])
    battles = pair_battles(document, (), keys, (attacker, defender), 0, 1)
    return PairwiseGame(document.name, (attacker, defender), battles)
