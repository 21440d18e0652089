"""Every example in the README and docs/ is run, page by page, in a folder of the page's own.

Commands keep their words, but get small decks and ranges, few boards and two iterations. `view`
returns at once. Lines that start no `efgsolve` are checked by the shell for syntax.
"""

import logging
import re
import shlex
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml

from efgsolve.formats import bundled
from tests.cli.invoke import invoke

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"(?:^|\s)(?:efgsolve|scripts/run) (.*?)(?: +#.*| &)?$", re.MULTILINE)
SMALL_DECK = {"deck": {"ranks": "27KA", "suits": 4}}
SMALL_BUCKETS = {"abstraction": {"buckets": [2, 2, 2, 2], "boards": 200}}
SMALL_RANGES = {"ranges": {"oop": "AA,AQs", "ip": "QQ,AQs"}}
SHRUNK = {
    "flop-holdem": SMALL_DECK,
    "push-fold": SMALL_DECK,
    "flop-spot": SMALL_RANGES,
    "texas-limit-exact": SMALL_DECK,
    "texas-limit-small": SMALL_DECK | SMALL_BUCKETS,
    **dict.fromkeys(["rhode-island", "rhode-island-gameshrink"], SMALL_DECK),
}
# What the pages take for granted.
SPOT = yaml.safe_load((ROOT / "games/turn-spot.yaml").read_text()) | {"board": "Qs7h4h9c"}
FRAGMENTS = SPOT | {"pot": 200, "stack": 900, "bets": ["50%", "75%"], "raises": ["3x", "allin"]}
PIO_TREE = "#Range0#AA\n#Range1#KK\n#Board#Qs 7h 4h 9c 2d\n#Pot#10\n#EffectiveStacks#20\n"


@pytest.fixture(autouse=True)
def small_games(tmp_path, monkeypatch):
    games = bundled.bundled_games()
    for name, changes in SHRUNK.items():
        keys = yaml.safe_load(games[name].read_text()) | changes
        games[name] = tmp_path / f"{name}.yaml"
        games[name].write_text(yaml.safe_dump(keys))
    monkeypatch.setattr(bundled, "bundled_games", lambda: games)
    monkeypatch.setattr("waitress.server.BaseWSGIServer.run", lambda server: None)
    monkeypatch.setattr("efgsolve.cli.commands.view._has_screen", lambda: False)
    monkeypatch.setattr("efgsolve.poker.flop_sets.flop_subset", lambda *_: [((0, 5, 30), 1.0)])
    monkeypatch.setattr(logging, "basicConfig", lambda **_: None)
    monkeypatch.chdir(tmp_path)
    Path("ranges").mkdir()
    Path("ranges/button-call.txt").write_text("QQ")
    Path("pio-tree.txt").write_text(PIO_TREE)
    Path("big-flop.yaml").write_text(games["flop-spot"].read_text())
    yield
    logging.getLogger("efgsolve").setLevel(logging.NOTSET)


def run_command(line):
    words = shlex.split(re.sub(r"--port \d+|--mpi", "", re.sub(r"\$SLURM\w+", "1", line)))
    for word in words[1:3]:  # a run that an earlier page made
        if (made := re.fullmatch(r"runs/(.*)-auto(/.*)?", word)) and not Path(word).exists():
            run_command(f"solve {made[1]}{'.yaml' * Path(f'{made[1]}.yaml').exists()}")
    solves = words[0] in ("solve", "batch", "compare")
    outcome = invoke(*words, *["--iterations", "2", "--no-plot", "--force"] * solves)
    assert outcome.status in (0, 3), f"{line}: {outcome.stderr}"


def run_shell(text):
    subprocess.run(["bash", "-n"], input=text, text=True, check=True)
    for line in COMMAND.findall(text):
        run_command(line)
    for module in re.findall(r"python -m (\S+)", text):
        __import__(module)


def run_yaml(text):
    keys = yaml.safe_load(text)
    whole = keys if "kind" in keys else FRAGMENTS | keys
    Path("spot.yaml").write_text(text if "kind" in keys else yaml.safe_dump(whole))
    run_command("info spot.yaml")


def run_python(text):
    if "runs/leduc-auto" in text:
        run_command("solve leduc")
    exec(text, {"__name__": __name__})


RUNNERS = {
    "sh": run_shell,
    "bat": lambda text: [run_command(line) for line in re.findall(r"\\efgsolve (.*)", text)],
    "": lambda text: [run_command(line) for line in re.findall(r"^\$ efgsolve (.*)", text, re.M)],
    "yaml": run_yaml,
    "python": run_python,
    "toml": lambda text: tomllib.loads(text)["project"]["entry-points"]["efgsolve.methods"],
}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_examples(page):
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        RUNNERS[language](text)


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
