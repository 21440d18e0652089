# Sourced by the scripts beside it. Needs only Python 3.11 or later, with venv and pip.
# The environment is .venv in the checkout, or $EFGSOLVE_VENV.

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
venv=${EFGSOLVE_VENV:-$root/.venv}

# use_environment EXTRAS...: put the project on PATH, with the first set of extras that installs.
use_environment() {
    if ! cmp -s "$root/pyproject.toml" "$venv/installed-$1"; then
        "${PYTHON:-python3}" "$root/scripts/install.py" "$venv" "$@" >&2
    fi
    export PATH="$venv/bin:$PATH" PYTHONPATH="$root${PYTHONPATH:+:$PYTHONPATH}"
}
