"""Every example in the README and docs/ is run, in order, in a folder of its page's own.

The README and the walk-throughs run as written, but for a small `heads-up`. On the other pages
commands keep their words, but get small decks and ranges, few boards and two iterations. Everywhere
`view` returns at once, and lines that start no `efgsolve` are only checked by the shell for syntax.
"""

import logging
import re
import shlex
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml

import efgsolve
from efgsolve.formats import bundled
from tests.cli.invoke import invoke

ROOT = Path(__file__).parents[1]
README, PLAYERS = ROOT / "README.md", ROOT / "docs/players.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
AS_WRITTEN = [README, PLAYERS, ROOT / "docs/researchers.md"]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"(?:^|[\s\\])(?:efgsolve|scripts/run) (.*?)(?: +#.*| &)?$", re.MULTILINE)
SMALL_DECK = {"deck": {"ranks": "27KA", "suits": 4}}
SMALL_BUCKETS = {"abstraction": {"buckets": [2, 2, 2, 2], "boards": 200}}
FORGETTING = {"recall": "imperfect", "buckets": [2, 2, 2, 2], "boards": 50}
SMALL_RANGES = {"ranges": {"oop": "AA,AQs", "ip": "QQ,AQs"}}
SHRUNK = {
    "flop-holdem": SMALL_DECK,
    "push-fold": SMALL_DECK,
    "flop-spot": SMALL_RANGES,
    "texas-limit-exact": SMALL_DECK,
    "texas-limit-small": SMALL_DECK | SMALL_BUCKETS,
    "texas-limit-sampled": SMALL_DECK | {"abstraction": FORGETTING},
    "rhode-island": SMALL_DECK,
    "heads-up": SMALL_DECK | {"abstraction": FORGETTING, "stack": 40},
    "button-vs-blind": SMALL_DECK | {"abstraction": FORGETTING},
}
# What the pages take for granted.
SPOT = yaml.safe_load((ROOT / "games/turn-spot.yaml").read_text()) | {"board": "Qs7h4h9c"}
FRAGMENTS = SPOT | {"pot": 200, "stack": 900, "bets": ["50%", "75%"], "raises": ["3x", "allin"]}
PIO_TREE = "#Range0#AA\n#Range1#KK\n#Board#Qs 7h 4h 9c 2d\n#Pot#10\n#EffectiveStacks#20\n"


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("waitress.server.BaseWSGIServer.run", lambda server: None)
    monkeypatch.setattr("efgsolve.cli.commands.view._has_screen", lambda: False)
    monkeypatch.chdir(tmp_path)
    yield
    logging.getLogger("efgsolve").setLevel(logging.NOTSET)


@pytest.fixture
def small_games(tmp_path, monkeypatch):
    games = bundled.bundled_games()
    for name, changes in SHRUNK.items():
        keys = yaml.safe_load(games[name].read_text()) | changes
        games[name] = tmp_path / f"{name}.yaml"
        games[name].write_text(yaml.safe_dump(keys))
    monkeypatch.setattr(bundled, "bundled_games", lambda: games)
    monkeypatch.setattr("efgsolve.poker.flop_sets.flop_subset", lambda *_: [((0, 5, 30), 1.0)])
    Path("ranges").mkdir()
    Path("ranges/button-call.txt").write_text("QQ")
    Path("pio-tree.txt").write_text(PIO_TREE)
    Path("big-flop.yaml").write_text(games["flop-spot"].read_text())


def run_as_written(line):
    small = ["--iterations", "100", *(f"--set={k}={v}" for k, v in SHRUNK["heads-up"].items())]
    outcome = invoke(*shlex.split(line), *small * line.startswith("solve heads-up"))
    assert outcome.status == 0, f"{line}: {outcome.stderr}"


def run_briefly(line):
    words = shlex.split(re.sub(r"--port \d+|--mpi", "", re.sub(r"\$SLURM\w+", "1", line)))
    solves = words[0] in ("solve", "batch", "compare")
    outcome = invoke(*words, *["--iterations", "2", "--no-plot"] * solves)
    assert outcome.status in (0, 3), f"{line}: {outcome.stderr}"


def run_page(page, run):
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "sh":
            subprocess.run(["bash", "-n"], input=text, text=True, check=True)
        if language in ("sh", "bat"):
            for line in COMMAND.findall(text):
                run(line)
            for module in re.findall(r"python -m (\S+)", text):
                __import__(module)
        elif language == "yaml":
            keys = yaml.safe_load(text)
            whole = text if "kind" in keys else yaml.safe_dump(FRAGMENTS | keys)
            Path("spot.yaml").write_text(whole)
            run("info spot.yaml")
        elif language == "python":
            exec(text, {"__name__": __name__})
        elif language == "toml":
            assert tomllib.loads(text)["project"]["entry-points"]["efgsolve.methods"]
        else:
            assert not language, f"no way to run {language}"


def check_what_the_lock_teaches():
    """Against the figures that the page itself gives."""
    text = " ".join(PLAYERS.read_text(encoding="utf-8").split())

    def claimed(words):
        return float(re.search(rf"{words} about (\d+)", text)[1])

    free, locked = (efgsolve.load_run(f"runs/{name}") for name in ("spot-auto", "overfold"))

    def percent(run, history, action):
        return 100 * run.strategy.at(history, ev=False)["frequencies"][action]

    assert percent(free, "", "b100") == pytest.approx(claimed("You bet"), abs=5)
    assert percent(free, "b100", "f") == pytest.approx(claimed("opponent folds"), abs=5)
    assert percent(locked, "b100", "f") == pytest.approx(70, abs=1)
    assert percent(locked, "", "b100") == pytest.approx(claimed("You now bet"), abs=2)
    assert locked.value - free.value == pytest.approx(claimed("risen by"), abs=5)
    assert (
        efgsolve.evaluate(efgsolve.load_game("spot.yaml"), "runs/overfold").lower < free.value - 100
    )


@pytest.mark.parametrize("page", AS_WRITTEN, ids=lambda page: page.stem)
def test_first_steps_as_written(page):
    run_page(page, run_as_written)
    if page == PLAYERS:
        check_what_the_lock_teaches()


@pytest.mark.usefixtures("small_games")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if page not in AS_WRITTEN], ids=lambda page: page.stem
)
def test_examples(page):
    run_page(page, run_briefly)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for file, anchor in re.findall(
        r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / file if file else page
        assert target.is_file(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
