import shutil
from contextlib import ExitStack

import pytest

from scripts.benchmark.browser import browser_page, serving
from tests.cli.invoke import invoke

# Few hands, so that a whole flop spot solves in a moment.
SMALL_FLOP = (
    *("flop-spot", "--set", "ranges={oop: 'AA,99,AKs,QJs,65s', ip: 'KK,44,AQs,JTs,88'}"),
    *("--set", "stack=300", "--iterations", 40, "--no-plot"),
)
SMALL_TEXAS = (
    *("texas-limit-small", "--set", "deck={ranks: TJQKA, suits: 3}", "--iterations", 10),
    *(word for n in (1, 2, 3, 4) for word in ("--set", f"rounds.{n}.max_bets=1")),
)
COMMANDS = {
    "spot": ("solve", *SMALL_FLOP),
    "leduc": ("solve", "leduc", "--set", "name='<script>alert(1)</script>'", "--no-plot"),
    "locked": ("solve", "leduc", "--set", "locks=[{play: x}]", "--no-plot"),
    "texas": ("solve", *SMALL_TEXAS, "--no-plot"),
    "tree": ("solve", "inspection", "--no-plot"),
    "comparison": ("compare", "leduc", "--matvecs", 200, "--no-plot"),
    "batch": ("batch", *SMALL_FLOP, "--vary", "board=Kh9h4s,7c6d2s,QsJsTs"),
}


@pytest.fixture(scope="session")
def folder_of(tmp_path_factory):
    root = tmp_path_factory.mktemp("viewer")

    def made(name):
        if not (root / name).exists():
            outcome = invoke(*COMMANDS[name], "-o", root / name)
            assert outcome.status == 0, outcome.stderr
        return root / name

    return made


@pytest.fixture(scope="session")
def browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("no Chromium on PATH, so the viewer's browser tests are skipped")
    with browser_page(program) as page:
        yield page


@pytest.fixture
def visit(browser):
    """Opens a folder's viewer. The test fails on any console error, dialog or outside request."""
    page, faults = browser.context.new_page(), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.dismiss())
    page.on("request", lambda r: r.url.startswith("http://127.0.0.1:") or faults.append(r.url))
    page.set_default_timeout(60_000)  # kernels may have to be compiled
    page.faults = faults
    with ExitStack() as stack:

        def opened(folder):
            page.goto(stack.enter_context(serving(folder)))
            return page

        yield opened
        page.close()
    assert not faults
