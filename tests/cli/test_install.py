import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def python(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True, **options)


def test_help_imports_no_numerical_library():
    outcome = python("-X", "importtime", "-m", "efgsolve", "--help", cwd=ROOT)
    imported = {line.rpartition("|")[2].strip() for line in outcome.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numba", "numpy", "scipy", "matplotlib", "pydantic"}


def test_the_wheel_solves_a_bundled_game_away_from_the_checkout(tmp_path):
    python("-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path, cwd=ROOT)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    entry_points = next(tmp_path.glob("site/*.dist-info/entry_points.txt")).read_text()
    assert "efgsolve = efgsolve.cli.main:main" in entry_points

    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    games = json.loads(python("-m", "efgsolve", "games", "--json", **elsewhere).stdout)["games"]
    assert all(Path(game["file"]).is_relative_to(tmp_path.resolve()) for game in games)
    assert "converged" in python("-m", "efgsolve", "solve", "leduc", **elsewhere).stdout


def test_the_quick_exit_keeps_the_status_the_output_and_later_exit_handlers():
    script = """
import atexit, efgsolve.cli.main as cli
def execute(arguments):
    atexit.register(print, "last", end="")
    print("first", end=" ")
    return 3
cli.execute = execute
cli.main()
"""
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, env=buffered)
    assert (done.returncode, done.stdout) == (3, b"first last")
