"""Which methods `auto` uses. Only sizes, counts and the target decide, never the clock."""

from typing import NamedTuple

from efgsolve.core.sequence_form import SequenceGame
from efgsolve.methods.base import Setting

POKER_METHOD = "dcfr+"


class Stage(NamedTuple):
    method: str
    after: int = 0  # iterations


def stages(setting: Setting) -> list[Stage]:
    if not isinstance(setting.game, SequenceGame):
        from efgsolve.methods.oracle import suited_method

        return [Stage(suited_method(setting.game))]
    return [Stage(POKER_METHOD)]
