"""The strategy of a game that is not poker, as a table of infosets to search."""

import itertools
from typing import Any

from efgsolve.core.game import Strategy

PAGE = 100
MOST_ACTIONS = 200  # of one infoset, the likeliest


class InfosetPages:
    def __init__(self, strategy: Strategy) -> None:
        rows = strategy.game.table(strategy).rows
        by_infoset = itertools.groupby(rows, lambda row: row[:3])
        self._infosets = [(key, [row[3:] for row in own]) for key, own in by_infoset]
        self._texts = [
            " ".join(map(str, [f"player{player}", *rest, *(own[1] for own in actions)])).lower()
            for (player, *rest), actions in self._infosets
        ]

    def page(self, search: str, start: int) -> dict[str, Any]:
        """Those that have every word in their number, their label or their actions' labels."""
        words = search.lower().replace("player ", "player").split()
        found = [k for k, text in enumerate(self._texts) if all(word in text for word in words)]
        shown = [self._fields(index) for index in found[start : start + PAGE]]
        return {"count": len(found), "start": start, "page": PAGE, "infosets": shown}

    def _fields(self, index: int) -> dict[str, Any]:
        (player, infoset, label), actions = self._infosets[index]
        shown = actions
        if len(actions) > MOST_ACTIONS:
            shown = sorted(actions, key=lambda action: action[2], reverse=True)[:MOST_ACTIONS]
        listed = [dict(zip(("action", "label", "probability"), own, strict=True)) for own in shown]
        fields = {"player": player, "infoset": infoset, "label": label}
        return fields | {"actions": listed, "more": len(actions) - len(shown)}
