import gc

import pytest

from efgsolve.system.files import cache_folder


def pytest_collection_finish():
    """Every full collection would go through all the tests, and the libraries that they import."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep tests out of the user's cache folder, but for compiled kernels, which save minutes."""
    private = tmp_path_factory.mktemp("cache")
    kernels = cache_folder("kernels").absolute()
    try:
        kernels.mkdir(parents=True, exist_ok=True)
        (private / "kernels").symlink_to(kernels)
    except OSError:
        (private / "kernels").mkdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EFGSOLVE_CACHE", str(private))
        yield
