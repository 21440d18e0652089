"""The package without POSIX, and with files that cannot be replaced while they are in use."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from efgsolve.system import files
from efgsolve.system.locks import BusyError, locked

ROOT = Path(__file__).resolve().parents[2]
COMMANDS = """
from efgsolve.cli.main import execute
for command in (
    "--help",
    "info river-spot",
    "solve river-spot --iterations 5 -o run",
    "solve river-spot --iterations 9 -o run --resume",
    "show run --history x",
    "export run all.csv",
    "evaluate river-spot run",
    "solve rhode-island-10k --set deck.ranks=TJQKA --iterations 2 -o buckets",
):
    assert execute(command.split()) == 0, command
"""
RESUMING_IN_PYTHON = """
import efgsolve, efgsolve.runs.storage.archive
efgsolve.runs.storage.archive.SMALLEST_MAPPED = 0
first = efgsolve.solve(efgsolve.load_game("random-matrix"), "cfr+", iterations=5, out="run")
stored = efgsolve.load_run("run")
second = efgsolve.solve(stored.strategy.game, "cfr+", iterations=50, out="run", resume=True)
assert second.gap < first.gap
assert abs(efgsolve.evaluate(first.strategy.game, first.strategy).gap - first.gap) < 1e-12
"""


def python(folder, *arguments, **variables):
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT), **variables},
        capture_output=True,
    )


@pytest.mark.skipif(sys.platform != "linux", reason="lists this process's maps")
@pytest.mark.parametrize("script", [COMMANDS, RESUMING_IN_PYTHON], ids=["commands", "api"])
def test_it_works_with_what_windows_has(script, tmp_path):
    done = python(tmp_path, Path(__file__).with_name("like_windows.py"), script)
    assert done.returncode == 0, done.stderr.decode()
    assert (tmp_path / "run/summary.json").exists()
    assert not list(tmp_path.glob("*/.*"))


@pytest.mark.parametrize("encoding", ["ascii", "cp437", "cp1252"])
def test_a_console_that_lacks_a_character_shows_its_number(encoding, tmp_path):
    (tmp_path / "game.yaml").write_text("{kind: matrix, name: 扑克, payoffs: [[1]]}", "utf-8")
    for stream, extra in ("stdout", []), ("stderr", ["--set", "扑克=1"]):
        command = ("-m", "efgsolve", "info", "game.yaml", *extra)
        done = python(tmp_path, *command, PYTHONIOENCODING=encoding)
        assert b"Traceback" not in done.stderr
        assert any(name in getattr(done, stream) for name in (rb"\u6251", "扑".encode()))


def test_a_replacement_waits_for_a_reader(tmp_path, monkeypatch):
    refusals, replace = [PermissionError()] * 3, Path.replace

    def busy_at_first(new, path):
        if refusals:
            raise refusals.pop()
        replace(new, path)

    monkeypatch.setattr(files, "OPEN_FILES_ARE_PINNED", True)
    monkeypatch.setattr(Path, "replace", busy_at_first)
    with files.replacing(tmp_path / "file") as file:
        file.write(b"new")
    assert (tmp_path / "file").read_bytes() == b"new"


def test_a_lock_has_one_holder_while_its_file_comes_and_goes(tmp_path):
    holders, counts = [], []

    def contend():
        for _ in range(300):
            try:
                with locked(tmp_path / "lock"):
                    holders.append(None)
                    (tmp_path / "work").touch()
                    counts.append(len(holders))
                    holders.pop()
            except BusyError:
                pass

    threads = [threading.Thread(target=contend) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert set(counts) == {1}
    assert not (tmp_path / "lock").exists()
