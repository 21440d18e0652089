"""Install the checkout in a virtual environment: `install.py FOLDER EXTRAS [FALLBACK_EXTRAS]`.

Jobs that start together wait for the first, and an install that was cut short is done again.
The extras `oldest` are those for users, with every dependency at its lowest declared version.
"""

import fcntl
import re
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_PYTHON = (3, 11)
USER_EXTRAS = ("openspiel", "mpi")


def install(folder: Path, choices: list[str]) -> None:
    stamp = folder / f"installed-{choices[0]}"
    requirements = (ROOT / "pyproject.toml").read_bytes()
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if stamp.exists() and stamp.read_bytes() == requirements:
            return
        print(f"installing efgsolve and its dependencies in {folder}", flush=True)
        if not (folder / "bin/pip").exists():
            venv.create(folder, symlinks=True, with_pip=True)
        if not any(_pip_installs(folder, extras) for extras in choices):
            sys.exit("the installation failed; pip says why above")
        stamp.write_bytes(requirements)


def _pip_installs(folder: Path, extras: str) -> bool:
    pip = [folder / "bin/python", "-m", "pip", "--disable-pip-version-check", "--quiet"]
    wanted = [f".[{extras}]" if extras else "."]
    if extras == "oldest":
        wanted = [f".[{','.join(USER_EXTRAS)}]", *_lowest_versions()]
    if extras in ("oldest", "test", "lint"):  # compiling all would take longer than the rest
        wanted.append("--no-compile")
    command = [*pip, "install", "--editable", *wanted]
    return subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL).returncode == 0


def _lowest_versions() -> list[str]:
    import tomllib  # here, so that an old Python gets as far as the message below

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    optional = [each for extra in USER_EXTRAS for each in project["optional-dependencies"][extra]]
    pins = [re.sub(r">=([\d.]+)[^;]*", r"==\1", own) for own in project["dependencies"] + optional]
    if unbounded := [pin for pin in pins if "==" not in pin.partition(";")[0]]:
        sys.exit(f"pyproject.toml declares no lowest version of {', '.join(unbounded)}")
    return pins


if __name__ == "__main__":
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("efgsolve needs Python 3.11 or later; name one in the variable PYTHON")
    install(Path(sys.argv[1]).resolve(), sys.argv[2:])
