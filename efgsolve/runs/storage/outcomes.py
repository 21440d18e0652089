"""What a streamed evaluation has found so far, and the files that keep it."""

import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.digests import short_digest
from efgsolve.errors import InputError
from efgsolve.runs.storage import folder
from efgsolve.runs.storage.archive import open_archive, write_archive
from efgsolve.runs.storage.identity import difference
from efgsolve.runs.storage.output import Output
from efgsolve.system.files import cache_folder, replacing

KIND = "evaluation"
FILES = RESULT, CHECKPOINT = folder.EVALUATION_FILES
RESULT_VERSION = 1

log = logging.getLogger(__name__)


@dataclass
class Outcomes:
    done: Array  # (boards,) whether each is counted
    sums: Array  # (1 or boards, outcome) whole numbers, which add up alike in any order


class OutcomeFiles:
    """Without a folder, a long job's checkpoint lies in the cache until the job is done."""

    def __init__(self, identity: Mapping[str, Any], output: Output | None) -> None:
        self._identity = dict(identity)
        self._output = output
        digest = short_digest(json.dumps(identity, sort_keys=True))
        cached = cache_folder("evaluations") / f"{digest}.npz"
        self._path = output.folder / CHECKPOINT if output else cached

    @contextmanager
    def holding(self) -> Iterator[None]:
        if not (output := self._output):
            yield
            return
        with folder.holding(output.folder, FILES):
            if not (output.resume or output.force):
                folder.refuse_overwriting(output.folder, FILES)
            yield

    def can_resume(self) -> bool:
        if self._output and not self._output.resume:
            return False
        with (
            suppress(InputError, OSError),
            open_archive(self._path, KIND, verify=False) as (header, _),
        ):
            return not difference(header["evaluation"], self._identity)
        return False

    def earlier(self, blank: Outcomes) -> Outcomes:
        """What an earlier job left, or else `blank`."""
        output = self._output
        if not self._path.is_file() or (output and not output.resume):
            return blank
        try:
            with open_archive(self._path, KIND) as (header, arrays):
                if changed := difference(header["evaluation"], self._identity):
                    raise InputError(f"this is the checkpoint of another evaluation: {changed}")
                found = Outcomes(np.array(arrays["done"]), np.array(arrays["sums"]))
        except InputError as error:
            if output and not output.force:
                cause = f"cannot resume: {error.cause}. Start over with --force"
                raise InputError(cause, self._path) from None
            return blank
        log.info("resuming with %d of %d boards done", found.done.sum(), found.done.size)
        return found

    def save(self, outcomes: Outcomes) -> None:
        with folder.writing(self._path) if self._output else suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            if not outcomes.done.all():  # a result that is here is of another evaluation
                self._path.with_name(RESULT).unlink(missing_ok=True)
            write_archive(self._path, KIND, {"evaluation": self._identity}, vars(outcomes))

    def finish(self, outcomes: Outcomes, fields: Mapping[str, Any]) -> None:
        if not self._output:
            with suppress(OSError):
                self._path.unlink()
            return
        self.save(outcomes)
        with folder.writing(self._path.with_name(RESULT)) as path, replacing(path) as file:
            content = {"format_version": RESULT_VERSION, **fields}
            file.write(json.dumps(content, indent=2).encode() + b"\n")
