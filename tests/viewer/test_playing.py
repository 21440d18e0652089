"""The trainer, what-if and two runs side by side, in a real browser."""

import shutil

import pytest

import efgsolve
from tests.viewer.test_in_browser import arrive, number, play

FLOP = "Kh9h4s"


@pytest.fixture
def own_run(folder_of, tmp_path):
    return shutil.copytree(folder_of("spot"), tmp_path / "spot")


def test_the_trainer_gives_each_choices_loss_and_keeps_a_tally(visit, folder_of):
    page, losses = visit(run := folder_of("leduc")), []
    strategy = efgsolve.load_run(run).strategy
    page.click('[data-train="1"]')
    for _ in range(4):
        page.wait_for_selector('[data-choice="b2"]')
        card = page.inner_text('[data-fact="Your hand"]')[0]
        page.click('[data-choice="b2"]')
        page.wait_for_selector('.verdict [data-action="b2"] td')
        [hand, _] = strategy.at(hand=card)["hands"]
        cells = (
            page.locator('.verdict [data-action="b2"] td')
            .first.locator("..")
            .locator("td")
            .all_inner_texts()
        )
        assert list(map(number, cells[1:])) == pytest.approx(
            [hand["strategy"]["b2"], hand["action_ev"]["b2"]], abs=1e-3
        )
        while not page.wait_for_selector(
            "#next-hand, #trainer .controls [data-choice]"
        ).get_attribute("id"):
            page.locator("[data-choice]").first.click()
        losses += [float(own.get_attribute("data-loss")) for own in page.locator(".verdict").all()]
        first = page.locator(".verdict").first.get_attribute("data-loss")
        assert float(first) == pytest.approx(
            max(hand["action_ev"].values()) - hand["action_ev"]["b2"]
        )
        per_hand, hands = (
            page.inner_text(f'[data-fact="{own}"]') for own in ("Loss per hand", "Hands")
        )
        assert number(per_hand) == pytest.approx(sum(losses) / int(hands), abs=1e-3)
        page.click("#next-hand")
    assert hands == "4"
    assert page.locator("#tally li").count() == min(sum(loss > 0 for loss in losses), 5)


def test_a_typed_size_is_answered_and_says_how(visit, folder_of):
    page = visit(run := folder_of("spot"))
    arrive(page, "", FLOP)
    play(page, "x", "x", "2c", "x", "x", "3d")
    page.fill("#size", "40%")
    page.press("#size", "Enter")
    arrive(page, "x-x/x-x/b80", f"{FLOP}2c3d")
    node = efgsolve.load_run(run).strategy.at("x-x/x-x/b80", "2c3d")
    assert page.inner_text('[data-fact="Off the tree"]') == "resolve"
    assert number(page.inner_text('[data-action="f"] b')) == pytest.approx(
        node["frequencies"]["f"], abs=1e-3
    )


def test_a_changed_card_keeps_the_later_line_while_that_is_legal(visit, folder_of):
    page = visit(folder_of("spot"))
    arrive(page, "", FLOP)
    play(page, "x", "x", "2c", "x", "x", "3d", "x")
    for card, history, dealt in ("8c", "x-x/x-x/x", "8c3d"), ("3d", "x-x/x-x/", "3d"):
        page.get_by_text("Change").first.click()
        page.click(f'[data-card="{card}"]')
        arrive(page, history, FLOP + dealt)


def test_a_lock_is_solved_into_a_new_run_and_compared(visit, own_run):
    before = {file.name: file.read_bytes() for file in own_run.iterdir()}
    page = visit(own_run)
    arrive(page, "", FLOP)
    page.fill('[data-lock="x"]', "10")
    page.fill('[data-lock="b66"]', "90")
    page.click("#solve")
    page.click("#compare-new")
    page.wait_for_selector("#difference")
    new, old = (efgsolve.load_run(run).strategy.at() for run in (f"{own_run}-lock1", own_run))
    assert new["frequencies"]["b66"] == pytest.approx(0.9, abs=0.005)
    assert before == {file.name: file.read_bytes() for file in own_run.iterdir()}
    for side, node in enumerate((new, old), 1):
        shown = page.inner_text(f'[data-side="{side}"] [data-fact="Check"]')
        assert number(shown) == pytest.approx(node["frequencies"]["x"], abs=1e-3)
    gained = [
        a["strategy"]["b66"] - b["strategy"]["b66"]
        for a, b in zip(new["hands"], old["hands"], strict=True)
        if a["hand"][::2] == "AA"
    ]
    text = page.inner_text('#difference [data-cell="AA"] .figure')
    assert float(text[2:] or 0) == pytest.approx(100 * abs(sum(gained) / len(gained)), abs=1)


def test_chosen_hands_are_locked_and_a_solve_can_be_stopped(visit, own_run):
    summary = own_run / "summary.json"
    summary.write_text(summary.read_text().replace('"target_gap": null', '"target_gap": 1e-9'))
    page = visit(own_run)
    arrive(page, "", FLOP)
    for field, text in (
        ('[data-lock="x"]', "100"),
        ('[data-lock="b66"]', "0"),
        ("#lock-hands", "AA"),
    ):
        page.fill(field, text)
    page.click("#solve")
    page.get_by_text("iteration").first.wait_for()
    page.click("#stop")
    page.wait_for_selector("#new-run")
    new, old = (efgsolve.load_run(run) for run in (f"{own_run}-lock1", own_run))
    assert new.status == "interrupted"
    for hand, earlier in zip(
        new.strategy.at(ev=False)["hands"], old.strategy.at(ev=False)["hands"], strict=True
    ):
        expected = 1 if hand["hand"][::2] == "AA" else earlier["strategy"]["x"]
        assert hand["strategy"]["x"] == pytest.approx(expected, abs=1e-5)


def test_a_folders_first_page_gives_each_runs_board_pot_and_stack(visit, own_run):
    page = visit(own_run.parent)
    page.wait_for_selector("#comparison")
    assert page.locator("#comparison tbody td").all_inner_texts()[2:4] == ["200", "300"]
    assert page.locator("#comparison tbody .card").all_inner_texts() == ["K♥", "9♥", "4♠"]
