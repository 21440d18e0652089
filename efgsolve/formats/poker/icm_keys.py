"""The key `icm`: a tournament's prizes and stacks."""

import itertools
from collections.abc import Sequence

from efgsolve.formats.poker.fields import PositiveChips, Prize, warn
from efgsolve.formats.text.schema import Field, Schema
from efgsolve.formats.text.yaml_file import Document
from efgsolve.poker.rules.history import chips_text, tidy
from efgsolve.poker.rules.model import Rules, Tournament
from efgsolve.poker.rules.prizes import MOST_PLAYERS

SHORTEST_STACK = 1e-9  # of all the chips, for one stack


class IcmKeys(Schema):
    prizes: tuple[Prize, ...] = Field(fewest=1)
    stacks: tuple[PositiveChips, PositiveChips]
    others: tuple[PositiveChips, ...] = Field((), most=MOST_PLAYERS - 2)

    def behind(self, put_in: Sequence[float]) -> float:
        """The chips that both can still match, after each has put in so many."""
        return tidy(min(stack - own for stack, own in zip(self.stacks, put_in, strict=True)))


def read_icm(document: Document, keys: IcmKeys | None, rules: Rules) -> Tournament | None:
    if not keys:
        return None
    prizes, players = keys.prizes, 2 + len(keys.others)
    if sum(map(bool, prizes)) > players or any(prizes[players:]):
        cause = f"there are {len(prizes)} prizes, but only {players} players"
        remedy = "list the rest in `others`, or leave out the prizes that are paid already"
        raise document.error(f"{cause}; {remedy}", "icm", "prizes")
    prizes = prizes[:players]
    if any(earlier < later for earlier, later in itertools.pairwise(prizes)):
        raise document.error("list the prizes from the first place down", "icm", "prizes")
    if prizes[0] == (prizes[-1] if len(prizes) == players else 0):
        raise document.error("every place pays the same, so nothing is at stake", "icm", "prizes")
    if min(every := keys.stacks + keys.others) < SHORTEST_STACK * sum(every):
        raise document.error(f"each stack must be at least {SHORTEST_STACK:g} of all chips", "icm")
    if rules.dead and not keys.others:
        raise document.error("`dead` comes from other players, but `others` has none", "icm")
    _check_stack(document, keys, rules)
    return Tournament(prizes, keys.stacks, keys.others)


def _check_stack(document: Document, keys: IcmKeys, rules: Rules) -> None:
    assert rules.stacks
    half_dead = (rules.dead or 0) / 2
    put_in = [ante - half_dead for ante in rules.antes or (rules.ante, rules.ante)]
    spare = tidy(keys.behind(put_in) - (rules.stacks[0] - rules.ante))
    if abs(spare) <= SHORTEST_STACK * rules.stacks[0]:
        return
    stack_includes = max(put_in) * (document.data["kind"] == "poker")  # a spot's is behind
    fitting = chips_text(tidy(keys.behind(put_in) + stack_includes))
    held = " and ".join(map(chips_text, keys.stacks))
    cause = f"with {held} chips before the hand, as `icm` has it, the stack would be {fitting}"
    if spare < 0:
        raise document.error(f"{cause}, and cannot be more", "stack")
    warn(document, f"{cause}; as it is less, nobody can be put out", "stack")
