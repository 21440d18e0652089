import functools

import pytest

from tests.cli.invoke import invoke


@pytest.fixture(scope="session")
def run_of(tmp_path_factory):
    """The directory of a short run of a game, solved once for all tests."""

    @functools.cache
    def solved(game, *options):
        folder = tmp_path_factory.mktemp("views") / "run"
        method = [] if "-m" in options else ["-m", "cfr+", "--iterations", 30]
        outcome = invoke("solve", game, "-o", folder, "--threads", 1, *method, *options)
        assert outcome.status == 0, outcome.stderr
        return folder

    return solved
