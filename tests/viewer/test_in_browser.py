"""A real browser against the real command. The figures are those of `show --json`."""

import re
import shutil

import pytest

import efgsolve
from tests.cli.invoke import invoke


def arrive(page, history, board="", player=None):
    selector = f'#node[data-history="{history}"][data-board="{board}"]'
    page.wait_for_selector(selector + (f'[data-player="{player}"]' if player else ""))


def number(text):
    return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)


def assert_as_shown(page, run, history, board="", player=None):
    arrive(page, history, board, player)
    options = ("--history", history, "--board", board, *(("--player", player) if player else ()))
    node = invoke("show", run, *options, "--json").json
    share, chips = {"abs": 6e-4}, {"abs": 6e-4 * node["pot"]}
    for fact, key, within in ("Equity", "equity", share), ("EV", "ev", chips):
        text = page.inner_text(f'#totals [data-fact="{fact}"]')
        assert number(text) == pytest.approx(node[key], **within)
    for action, frequency in node["frequencies"].items():
        text = page.inner_text(f'[data-action="{action}"] b')
        assert number(text) == pytest.approx(frequency, **share)
    page.locator(".cell:not(.absent)").last.hover()
    hands = {hand["hand"]: hand for hand in node["hands"]}
    rows = page.locator("#combinations [data-hand]").all()
    assert rows
    for row in rows:
        hand = hands[row.get_attribute("data-hand")]
        cells = [cell.split() for cell in row.locator("td").all_inner_texts()[4:]]
        assert [number(often) for often, _ in cells] == pytest.approx(
            [*hand["strategy"].values()], **share
        )
        assert [number(ev) for _, ev in cells] == pytest.approx(
            [*hand["action_ev"].values()], **chips
        )


def play(page, *steps):
    for step in steps:
        before = page.eval_on_selector("#node", "node => JSON.stringify(node.dataset)")
        for card in re.findall("[2-9TJQKA][shdc]", step):
            page.click(f'[data-card="{card}"]')
        if step[0].islower():
            page.click(f'[data-action="{step}"]')
        changed = "before => JSON.stringify(document.getElementById('node').dataset) !== before"
        page.wait_for_function(changed, arg=before)


def test_a_spot_from_flop_to_river(visit, folder_of):
    page = visit(run := folder_of("spot"))
    assert_as_shown(page, run, "", "Kh9h4s")
    assert page.locator(".cell").count() == 169
    play(page, "x", "x")
    by_card = invoke("report", run, "--history", "x-x/", "--json").json
    page.wait_for_selector("#cards tfoot tr")
    assert page.locator("#cards tbody tr").count() == len(by_card["rows"]) == 49
    assert f"{by_card['mean']['equity']:.1%}" in page.inner_text("#cards tfoot")
    play(page, "2c", "b132")
    assert_as_shown(page, run, "x-x/b132", "Kh9h4s2c")
    play(page, "c", "7d")
    assert_as_shown(page, run, "x-x/b132-c/", "Kh9h4s2c7d")
    assert "top pair" in page.inner_text("#categories")
    page.click('[data-key="player 2"]')
    assert_as_shown(page, run, "x-x/b132-c/", "Kh9h4s2c7d", player=2)
    for mode in "ev", "equity", "reach":
        page.click(f'[data-key="show {mode}"]')
        page.wait_for_selector(f'[data-key="show {mode}"][aria-current]')
        assert re.search(r"\d", page.inner_text('[data-key="cell KK"] .figure'))
    page.reload()  # a node has its own address
    arrive(page, "x-x/b132-c/", "Kh9h4s2c7d", player=2)
    page.click(".step a.title")
    arrive(page, "", "Kh9h4s")
    page.click('[data-history="x-x/b132-c/"]')  # forward again, with the same cards
    arrive(page, "x-x/b132-c/", "Kh9h4s2c7d")


def test_the_lock_and_the_range_to_copy_are_read_back(visit, folder_of):
    page = visit(run := folder_of("spot"))
    arrive(page, "", "Kh9h4s")
    play(page, "x", "x", "2c", "x")
    lock, held = page.input_value("#lock"), page.input_value("#range")
    game = efgsolve.load_game("flop-spot", ["stack=300", "locks=" + lock.removeprefix("locks:")])
    node = invoke("show", run, "--history", "x-x/x", "--board", "2c", "--json").json
    moved = efgsolve.load_game(
        "flop-spot", ["stack=300", lock.replace("# ", "").replace(":", "=", 1)]
    )
    assert game.rules.locks[0].by_hand and not game.rules.locks[0].play
    assert dict(moved.rules.locks[0].play) == pytest.approx(node["frequencies"], abs=2e-4)
    assert (game.rules.locks[0].history, len(game.rules.locks[0].board)) == ("x-x/x", 1)
    reach = [hand["reach"] for hand in node["hands"]]
    weights = dict(efgsolve.load_game("flop-spot", {"ranges.ip": repr(held)}).rules.ranges[1])
    assert sum(weights.values()) == pytest.approx(sum(reach) / max(reach), abs=0.01)


def test_leduc_by_keyboard_under_a_name_that_stays_text(visit, folder_of):
    page = visit(run := folder_of("leduc"))
    assert_as_shown(page, run, "")
    assert page.inner_text("h1") == "<script>alert(1)</script>"
    page.focus('[data-key="cell Ks"]')
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowDown")
    assert page.inner_text("#combinations h2") == "Qh"
    page.focus('[data-action="b2"]')
    page.keyboard.press("Enter")
    arrive(page, "b2")
    for key in "Tab", "Tab", "Enter":  # from the step's title past Fold to Call
        page.keyboard.press(key)
    arrive(page, "b2-c/")
    play(page, "Qh")
    assert_as_shown(page, run, "b2-c/", "Qh")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_texas_abstraction_says_where_its_bounds_hold(visit, folder_of):
    page = visit(run := folder_of("texas"))
    assert_as_shown(page, run, "")
    play(page, "r4", "c", "AsKhTd")
    assert_as_shown(page, run, "r4-c/", "AsKhTd")
    assert "only inside the abstraction" in page.inner_text("#certificate")
    visit(folder_of("locked")).wait_for_selector("text=only in the locked game")


def test_a_batch_sorts_and_leads_to_each_board(visit, folder_of):
    page = visit(folder := folder_of("batch"))
    rows = invoke("report", folder, "--json").json["rows"]
    page.click("th >> text=Equity")
    best = max(rows, key=lambda row: row["equity"])
    assert f"{best['equity']:.1%}" in page.inner_text("tbody tr")
    page.click("tbody a")
    assert_as_shown(page, folder / best["run"], "", best["board"])
    play(page, "x", "x", "3d", "x", "x", "3c")
    assert_as_shown(page, folder / best["run"], "x-x/x-x/", best["board"] + "3d3c")
    assert "solved again" in page.inner_text("#totals")
    page.click("header a")
    page.click("text=Textures")
    page.wait_for_selector("td >> text=monotone")


def test_a_tree_is_a_table_to_search(visit, folder_of):
    page = visit(run := folder_of("tree"))
    page.wait_for_selector("#infosets tbody tr")
    rows = invoke("show", run, "--json").json["rows"]
    shown = page.locator("#infosets .played b").all_inner_texts()
    assert [*map(number, shown)] == pytest.approx([row["probability"] for row in rows], abs=6e-4)
    page.fill("input", "player 2")
    count = len({row["infoset"] for row in rows if row["player"] == 2})
    page.wait_for_selector(f"text=1 to {count} of {count}")


def test_a_comparison_has_a_curve_for_each_method(visit, folder_of):
    page = visit(folder_of("comparison"))
    page.wait_for_selector("#comparison")
    assert page.locator("polyline").count() == 6
    page.click("text=egt2")
    arrive(page, "")


def test_a_curve_grows_until_its_run_is_done(visit, folder_of, tmp_path):
    done = folder_of("leduc")
    lines = (done / "gap.csv").read_text().splitlines(keepends=True)
    (tmp_path / "gap.csv").write_text("".join(lines[:3]) + lines[3][:5])
    page = visit(tmp_path)
    page.wait_for_selector(f"text=At iteration {lines[2].partition(',')[0]} the")
    (tmp_path / "gap.csv").write_text("".join(lines))
    page.wait_for_selector(f"text=At iteration {lines[-1].partition(',')[0]} the")
    for name in "strategy.npz", "summary.json":
        shutil.copy(done / name, tmp_path)
    arrive(page, "")


def test_a_run_that_forgets_shows_an_estimate(visit, tmp_path):
    game = efgsolve.load_game("leduc", "abstraction={recall: imperfect, buckets: [3, 3]}")
    efgsolve.solve(game, iterations=20, out=tmp_path)
    page = visit(tmp_path)
    assert_as_shown(page, tmp_path, "")
    certificate = page.inner_text("#certificate")
    assert "95% interval" in certificate
    assert "Estimated by best responses with real cards, on 3 of 3" in certificate
    assert "Bounds" not in certificate
    (tmp_path / "summary.json").unlink()
    page.reload()
    page.wait_for_selector("text=the gap is about")


def test_a_bad_address_gets_a_message(visit, folder_of):
    page = visit(folder_of("leduc"))
    page.goto(page.url + "#history=<img src=x>")
    assert "is not an action" in page.inner_text("[role=alert]")
    assert ["400" in fault for fault in page.faults] == [True]
    page.faults.clear()
