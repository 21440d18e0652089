import io
import itertools
import logging

from efgsolve import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_job_log_gets_few_lines_for_an_hour_of_work(monkeypatch, caplog):
    seconds = itertools.count()
    monkeypatch.setattr(progress.time, "monotonic", lambda: next(seconds))
    with caplog.at_level(logging.INFO):
        assert list(progress.track(range(3600), "dealing", 3600)) == list(range(3600))
    assert caplog.messages[0] == "dealing: 0% after 5 s"
    assert 8 <= len(caplog.messages) <= 15


def test_a_terminal_gets_a_bar_unless_notes_are_silenced(monkeypatch, caplog):
    monkeypatch.setattr(progress, "BAR_DELAY", 0)
    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    list(progress.track(range(3), "silenced", 3))
    with caplog.at_level(logging.INFO):
        list(progress.track(range(3), "dealing", 3))
    assert terminal.getvalue().startswith("\rdealing  33%|")
