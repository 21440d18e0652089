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
from efgsolve.runs.storage.stored import finished_summary, read_summary, stored_settings
from efgsolve.studies.entries import Entry, Source
from efgsolve.studies.tightening import is_enough, tighten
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
        output = replace(self.output, folder=folder, resume=True, force=True)
        try:
            # Whether the run is done is asked under the claim, so that no two jobs solve it.
            with writing(folder), locked(folder.with_name(f".{entry.run}.claim")), silenced():
                return self._solve(entry, output)
        except BusyError:
            return Attempt()
        except (InputError, ArithmeticError, MemoryError) as error:
            return Attempt(failure=str(error) or type(error).__name__)

    def _solve(self, entry: Entry, output: Output) -> Attempt:
        plan = self.plan(self._game(entry))
        if not (summary := finished_summary(output.folder)):
            return Attempt(run(plan, output).summary(), is_new=True)
        if is_new := not is_enough(summary, plan.goal):
            game = plan.game.as_stored(stored_settings(output.folder))
            if not tighten(replace(plan, game=game), output):
                return Attempt(summary)
        summary = read_summary(output.folder)
        return Attempt(summary, is_new=is_new) if is_enough(summary, plan.goal) else Attempt()

    def _game(self, entry: Entry) -> Game:
        game = self.source.game(entry)
        if changed := difference(self.identities[entry.setting], self.source.identity(entry, game)):
            raise InputError(f"the game has changed since the batch began: {changed}")
        return game
