"""One solve of a batch, in whichever process takes it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from efgsolve.core.game import Game
from efgsolve.errors import InputError
from efgsolve.progress import silenced
from efgsolve.runs.goal import make_goal
from efgsolve.runs.plan import Plan, make_plan
from efgsolve.runs.run import run
from efgsolve.runs.storage.folder import writing
from efgsolve.runs.storage.identity import difference
from efgsolve.runs.storage.output import Output
from efgsolve.studies.entries import Entry, Source
from efgsolve.studies.manifest import finished_summary
from efgsolve.system.locks import BusyError, locked


class Attempt(NamedTuple):
    """Neither a summary nor a failure means that another job has the run."""

    summary: Mapping[str, Any] | None = None
    failure: str | None = None
    is_new: bool = False


@dataclass(frozen=True)
class Task:
    source: Source
    method: str
    limits: Mapping[str, Any]  # the arguments of `make_goal`
    precision: str
    output: Output  # of the whole batch
    identities: Mapping[str, dict[str, Any]] = field(default_factory=dict)  # by setting

    def plan(self, game: Game) -> Plan:
        return make_plan(game, self.method, make_goal(game, **self.limits), self.precision)

    def attempt(self, entry: Entry) -> Attempt:
        """A signal raises `Interrupted`, once the run can be resumed."""
        folder = self.output.folder / entry.run
        try:
            # Whether the run is done is asked under the claim, so that no two jobs solve it.
            with writing(folder), locked(folder.with_name(f".{entry.run}.claim")), silenced():
                if summary := finished_summary(folder):
                    return Attempt(summary)
                output = replace(self.output, folder=folder, resume=True, force=True)
                result = run(self.plan(self._game(entry)), output)
                return Attempt(result.summary(), is_new=True)
        except BusyError:
            return Attempt()
        except (InputError, ArithmeticError, MemoryError) as error:
            return Attempt(failure=str(error) or type(error).__name__)

    def _game(self, entry: Entry) -> Game:
        game = self.source.game(entry)
        if changed := difference(self.identities[entry.setting], self.source.identity(entry, game)):
            raise InputError(f"the game has changed since the batch began: {changed}")
        return game
