import pytest


@pytest.fixture(autouse=True)
def without_plots(monkeypatch):
    """Drawing takes longer than these runs do; the commands' tests look at the plots."""
    monkeypatch.setattr("efgsolve.runs.storage.store.plot_run", lambda *arguments: None)
