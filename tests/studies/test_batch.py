import errno
import json
import random
import subprocess
import sys
import time

import numpy as np
import pytest

from efgsolve.formats.load import load_spot_template
from efgsolve.formats.poker.board_list import read_boards
from efgsolve.poker import flop_sets
from efgsolve.poker.cards.deck import cards_text
from efgsolve.runs.storage import store
from scripts.waiting import wait_for
from tests.cli.invoke import invoke

RUNS = 24


@pytest.fixture(scope="module")
def rivers(spot, tmp_path_factory):
    """A command without its folder, and the report that it must give."""
    root, generator = tmp_path_factory.mktemp("rivers"), random.Random(0)
    boards = (cards_text(generator.sample(range(52), 5)) for _ in range(RUNS))
    (root / "boards.txt").write_text("\n".join(boards))
    command = "batch", spot, "--boards", root / "boards.txt", "--iterations", 1500, "-m", "dcfr+"
    assert invoke(*command, "--threads", 1, "-o", root / "batch").status == 0
    return command, invoke("report", root / "batch", "--json").json


def started(*words, launcher=()):
    command = [*launcher, sys.executable, "-m", "efgsolve", *map(str, words), "--json", "--quiet"]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stdin=subprocess.DEVNULL, text=True)


def finished(folder):
    return len(list(folder.glob("*/summary.json")))


def test_a_killed_batch_goes_on_to_the_same_report(rivers, tmp_path):
    (command, expected), generator = rivers, random.Random(1)
    for threads in 1, 2, 1:
        before = finished(tmp_path)
        with started(
            *command, "--threads", threads, "--checkpoint-every", 0.01, "-o", tmp_path
        ) as job:
            wait_for(lambda before=before: finished(tmp_path) > before)
            time.sleep(generator.uniform(0, 0.05))
            job.kill()
    assert 0 < finished(tmp_path) < RUNS
    assert "are left out" in invoke("report", tmp_path).stdout
    assert invoke(*command, "--threads", 2, "-o", tmp_path).status == 0
    assert invoke("report", tmp_path, "--json").json == expected


def test_two_jobs_solve_each_board_once(rivers, tmp_path):
    command, expected = rivers
    jobs = [started(*command, "--threads", 1, "-o", tmp_path) for _ in range(2)]
    outputs = [json.loads(job.communicate()[0]) for job in jobs]
    assert sum(output["solved"] for output in outputs) == RUNS
    assert [len(output["runs"]) for output in outputs] == [RUNS, RUNS]
    assert invoke("report", tmp_path, "--json").json == expected


def test_ranks_share_the_boards(rivers, tmp_path):
    command, expected = rivers
    launcher = sys.executable.rpartition("/")[0] + "/mpiexec", "-n", "2"
    job = started(*command, "--mpi", "-o", tmp_path, launcher=launcher)
    assert json.loads(job.communicate()[0])["solved"] == RUNS
    assert invoke("report", tmp_path, "--json").json == expected


def test_a_full_disk_loses_no_finished_board(rivers, tmp_path, monkeypatch):
    (command, expected), write = rivers, store.write_archive

    def filling(*arguments):
        if finished(tmp_path) >= 3:
            raise OSError(errno.ENOSPC, "No space left on device")
        write(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(store, "write_archive", filling)
        outcome = invoke(*command, "--threads", 1, "-o", tmp_path)
    assert (outcome.status, "No space left" in outcome.stderr, finished(tmp_path)) == (2, True, 3)
    assert invoke(*command, "--threads", 1, "-o", tmp_path, "--json").json["solved"] == RUNS - 3
    assert invoke("report", tmp_path, "--json").json == expected


def test_it_goes_on_past_a_board_that_fails(spot, tmp_path):
    (tmp_path / "boards").write_text("AsAhAd2c3c\nKs9h4s2c3c")
    outcome = invoke(
        "batch",
        spot,
        "--set",
        "ranges.oop=AA",
        "--boards",
        tmp_path / "boards",
        "-o",
        tmp_path / "b",
        "--json",
    )
    assert outcome.status == 2
    assert "the range is empty" in outcome.json["failed"]["AsAhAd2c3c"]
    assert [run["board"] for run in outcome.json["runs"]] == ["Ks9h4s2c3c"]


def test_another_batch_is_refused_but_more_values_are_taken(tmp_path):
    command = "batch", "kuhn", "-o", tmp_path, "--json", "--vary"
    invoke(*command, "ante=1,2")
    assert invoke(*command, "ante=1,2,3").json["solved"] == 1
    for change in ("--set", "rounds.1.bet=2"), ("-m", "cfr+"):
        assert "another batch is here" in invoke(*command, "ante=1", *change).stderr
    assert invoke(*command, "ante=1", "-m", "cfr+", "--force").json["solved"] == 1


def test_later_commands_add_runs_and_never_take_one_for_another(spot, tmp_path):
    command = "batch", spot, "--set", "board=Ks9h4s2c3c", "-o", tmp_path, "--json", "--vary"
    assert [
        invoke(*command, sizes).json["solved"]
        for sizes in ("bets=[50%]", "bets=[50]", "bets=[50%]")
    ] == [1, 1, 0]
    assert [
        row["settings"]["bets"] for row in invoke("report", tmp_path, "--json").json["rows"]
    ] == ["[50%]", "[50]"]
    assert invoke(*command, "bets=[50%]", "--force", "--resume").json["solved"] == 0
    assert invoke(*command, "bets=[50%]", "--force").json["solved"] == finished(tmp_path) == 1


def test_a_file_that_is_edited_meanwhile_is_not_mixed_in(spot, tmp_path, monkeypatch):
    file, write = tmp_path / "spot.yaml", store.write_archive
    file.write_text(spot.read_text().replace("Kh9h4s", "Kh9h4s2c3c"))

    def editing(*arguments):
        file.write_text(file.read_text().replace("pot: 100", "pot: 120"))
        write(*arguments)

    monkeypatch.setattr(store, "write_archive", editing)
    failed = invoke("batch", file, "--vary", "stack=200,300", "-o", tmp_path / "b", "--json").json[
        "failed"
    ]
    assert "pot was 100.0 and is now 120.0" in failed["stack=300"]


def test_a_signal_stops_the_workers_at_once(rivers, tmp_path):
    with started(*rivers[0], "--iterations", 10**7, "--threads", 2, "-o", tmp_path) as job:
        wait_for(lambda: len(list(tmp_path.glob("*/gap.csv"))) == 2)
        job.terminate()
        assert job.wait(timeout=60) == 143
    assert len(list(tmp_path.glob("*/checkpoint.npz"))) == 2


@pytest.mark.parametrize(
    "text",
    [
        "Ks9h4s2c3c:1.5\nTs9h4s2c3c",
        "\ufeffboard,weight\r\nKs9h4s2c3c,1.5\r\n\r\n10s9h4s2c3c,1\r\n",
        "# rivers\nks 9h 4s 2c 3c;1,5\nT♠ 9♥ 4♠ 2♣ 3♣  # the last",
        "Ks9h4s2c3c:1.5, Ts9h4s2c3c",
        "My rivers,,\nWeight,Board,Remarks\n1.5,Ks9h4s2c3c,dry\n1,Ts9h4s2c3c,\nTotal,2.5",
        "['Ks9h4s2c3c', 'Ts9h4s2c3c', 'Ks 9h 4s 2c 3c: 0.5']",
        '"Ks,9h,4s,2c,3c"\t1\nTs9h4s2c3c\n9hKs4s2c3c 0.5',
    ],
)
def test_boards_as_people_save_them(spot, tmp_path, text):
    (tmp_path / "boards.csv").write_text(text, encoding="utf-8", newline="")
    ranges = "--set", "ranges={oop: AA, ip: QQ}"
    runs = invoke(
        "batch", spot, *ranges, "--boards", tmp_path / "boards.csv", "-o", tmp_path / "b", "--json"
    ).json["runs"]
    assert {run["board"]: run["weight"] for run in runs} == pytest.approx(
        {"Ks9h4s2c3c": 0.6, "Ts9h4s2c3c": 0.4}
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("KsKs4s", "repeated"),
        ("Ks9h", "3 to 5"),
        ("Ks9h4x", "neither"),
        ("Ks9h4s:0", "above 0"),
        ("AKQ", "such as"),
        ("Ks9h5s,#DIV/0!", "neither"),
    ],
)
def test_a_bad_board_is_located_before_anything_is_written(spot, tmp_path, line, cause):
    (tmp_path / "boards").write_text(f"Ks9h4s\n{line}")
    outcome = invoke("batch", spot, "--boards", tmp_path / "boards", "-o", tmp_path / "b")
    assert (outcome.status, "line 2" in outcome.stderr, cause in outcome.stderr) == (2, True, True)
    assert not (tmp_path / "b").exists()


@pytest.mark.parametrize("separator", [",", " ", "; ", "\t"])
def test_boards_on_one_line(tmp_path, separator):
    boards = ["Ah7d2c", "Ks7d7c", "9h8h4s2c"]
    (tmp_path / "boards").write_text(separator.join(boards))
    for source in str(tmp_path / "boards"), separator.join(boards):
        assert [cards_text(board) for board, _ in read_boards(source, range(52))] == boards


def test_all_flops_are_as_many_as_the_ranges_tell_apart(spot):
    alike, apart = (
        flop_sets.all_flops(load_spot_template(str(spot), own).rules)
        for own in ((), "ranges.oop=AhKh")
    )
    assert (len(alike), len(apart) > 5000) == (1755, True)
    assert sum(count for _, count in alike) == sum(count for _, count in apart) == 22_100


def test_a_subset_gives_the_starting_hands_their_equities(spot):
    from scripts.benchmark.studies import equity_error

    rules = load_spot_template(
        str(spot), ["deck=short", "board=", "ranges={oop: AA, ip: KK}"]
    ).rules
    flops, generator = flop_sets.all_flops(rules), random.Random(0)
    at_random = np.mean([equity_error(rules, generator.sample(flops, 25)) for _ in range(3)])
    few, many = (equity_error(rules, flop_sets.flop_subset(rules, count)) for count in (25, 100))
    assert many < few < min(at_random / 2, 1.5)
