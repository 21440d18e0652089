"""No command, wherever its output is pointed, harms a finished run or batch."""

import os
import shutil

import click
import pytest

from efgsolve.cli.main import efgsolve as commands
from efgsolve.formats.bundled import game_file
from tests.cli.invoke import invoke
from tests.formats.poker_files import PIO

SPOT = "turn-spot", "--set", "ranges={oop: 'AA,65s', ip: 'KK,JTs'}", "--iterations", 10
# Each command's options that name a file or a folder to write, with `{}` in that place.
FILES = {
    ("export", "file"): [
        ("export", "run", "{}", "--history", "x"),
        ("export", "other", "{}"),
        ("export", "run", "{}", "--ev"),
    ],
    ("show", "plot"): [("show", "run", "--plot", "{}")],
    ("report", "table"): [("report", "run", "--csv", "{}"), ("report", "batch", "--csv", "{}")],
    ("report", "plot"): [("report", "run", "--plot", "{}")],
    ("convert", "file"): [("convert", "pio.txt", "{}", "--force")],
    ("spot", "out"): [("spot", "run", "--history", "x-x", "--board", "2d", "-o", "{}", "--force")],
}
FOLDERS = {
    ("solve", "out"): [("solve", "kuhn", "--no-plot"), ("solve", *SPOT, "--keep", "turn")],
    ("compare", "out"): [("compare", "kuhn", "-m", "cfr", "--iterations", 2, "--no-plot")],
    ("batch", "out"): [("batch", "kuhn", "--vary", "ante=1,2", "--iterations", 2)],
    ("evaluate", "out"): [("evaluate", "leduc", "always-call")],
}
FINISHED = "run", "batch", "comparison", "evaluation"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    root = tmp_path_factory.mktemp("finished")
    (root / "pio.txt").write_text(PIO)
    for folder, command in {
        "run": ("solve", *SPOT),
        "other": ("solve", "kuhn", "--no-plot"),
        "batch": ("batch", *SPOT, "--vary", "stack=100,200"),
        "comparison": ("compare", "leduc", "-m", "cfr", "--iterations", 2),
        "evaluation": ("evaluate", "leduc", "uniform"),
    }.items():
        assert invoke(*command, "-o", root / folder).status == 0
    return root


@pytest.fixture
def work(finished, tmp_path, monkeypatch):
    """The files of finished work, which the test must leave as they are."""
    monkeypatch.chdir(shutil.copytree(finished, tmp_path / "copy"))
    paths = [path for name in FINISHED for path in (tmp_path / "copy" / name).rglob("*")]
    contents = {path: path.read_bytes() for path in paths if path.is_file()}
    yield list(contents)
    assert [path.name for path, content in contents.items() if path.read_bytes() != content] == []


def test_every_output_is_listed_here():
    def is_path(parameter):
        return isinstance(parameter.type, click.Path) or parameter.name == "out"

    listed = {name: commands.get_command(None, name) for name in commands.list_commands(None)}
    outputs = {(name, p.name) for name, own in listed.items() for p in own.params if is_path(p)}
    assert outputs == FILES.keys() | FOLDERS.keys()


@pytest.mark.parametrize("command", [own for listed in FILES.values() for own in listed], ids=str)
def test_files_of_finished_work_are_refused_also_behind_links(work, command):
    suffix = {"convert": ".yaml", "spot": ".yaml"}.get(
        command[0], ".png" if "--plot" in command else ".csv"
    )
    for number, file in enumerate(work):
        os.symlink(file, link := f"link{number}{suffix}")
        for target in file, link:
            outcome = invoke(*(target if word == "{}" else word for word in command))
            assert outcome.status == 2, target
        assert "this file belongs to" in outcome.stderr


@pytest.mark.parametrize("resume", [(), ("--resume",)])
@pytest.mark.parametrize("command", [own for listed in FOLDERS.values() for own in listed], ids=str)
def test_folders_of_finished_work_stay_whole(work, command, resume):
    for folder in sorted({file.parent for file in work}):
        assert invoke(*command, *resume, "-o", folder).status in (0, 2)
    assert invoke("show", "run").status == invoke("report", "batch").status == 0


def test_resuming_neither_drops_streets_nor_coarsens_unless_forced(work, tmp_path):
    resuming = "solve", *SPOT, "--resume", "-o"
    assert "would drop the river" in invoke(*resuming, "run", "--keep", "flop").stderr
    shutil.copytree("run", "spare")
    assert invoke(*resuming, "spare", "--no-plot").status == 0
    assert os.path.exists("spare/gap.png")
    assert invoke(*resuming, "spare", "--keep", "turn", "--force", "--json").json["not_kept"]
    exact = "solve", "kuhn", "-m", "dcfr+", "--gap", 1e-5, "--no-plot", "--resume", "-o", "exact"
    assert invoke(*exact).status == 0
    assert "would lose this run's gap" in invoke(*exact, "--precision", "half").stderr


def test_export_writes_through_a_link_and_may_write_the_runs_own_table(work):
    os.mkdir("elsewhere")
    for name in "table.csv", "game.efg":
        os.symlink(f"elsewhere/{name[0]}", name)
        assert invoke("export", "other", name).status == 0
        assert (os.path.islink(name), os.path.getsize(f"elsewhere/{name[0]}") > 100) == (True, True)
    assert invoke("export", "run", "run/strategy.csv").status == 0


@pytest.mark.parametrize("name", ["mine.csv", "mine.yaml"])
def test_a_table_is_not_written_over_the_games_own_file(tmp_path, name):
    text = "1,2\n3,0\n" if name == "mine.csv" else game_file("kuhn").read_text()
    (file := tmp_path / name).write_text(text)
    invoke("solve", file, "-o", run := tmp_path / "run", "--no-plot")
    command = ("export", run) if name == "mine.csv" else ("report", run, "--by", "hand", "--csv")
    assert "a game's own file" in invoke(*command, file).stderr
    assert file.read_text() == text
    file.unlink()
    assert [invoke(*command, file).status for _ in range(2)] == [0, 0]
