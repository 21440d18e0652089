"""The routes, and the guards that every request passes."""

import logging
import re
import secrets
from pathlib import Path
from typing import Any

import flask
import numpy as np
from werkzeug.exceptions import HTTPException

from efgsolve.core.threads import thread_count, using_threads
from efgsolve.errors import InputError
from efgsolve.runs.lookup import Lookup
from efgsolve.viewer import training
from efgsolve.viewer.background import NotReadyError
from efgsolve.viewer.infosets import InfosetPages
from efgsolve.viewer.shelf import Shelf
from efgsolve.viewer.what_if import BusyError

PAGE = Path(__file__).with_name("page")
# Any port, since an SSH tunnel may change it. A site that points its own name here is refused.
LOOPBACK_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?", re.IGNORECASE)
MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
MAY_SOLVE = ("GET", "POST")  # a question that turns out to need a solve must be a POST
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}

log = logging.getLogger(__name__)


def make_app(shelf: Shelf, token: str) -> flask.Flask:
    """Everything lies under /TOKEN/, so the page's relative addresses carry the token."""
    app = flask.Flask(__name__, static_folder=None)
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.register_blueprint(_routes(shelf), url_prefix=f"/{token}")

    @app.before_request
    def guard() -> None:
        if not LOOPBACK_HOST.fullmatch(flask.request.headers.get("Host", "")):
            flask.abort(403, "this viewer answers only as 127.0.0.1 or localhost")
        given = flask.request.path[1:].partition("/")[0]
        if not secrets.compare_digest(given.encode(errors="replace"), token.encode()):
            flask.abort(403, "open the whole address that `efgsolve view` printed, with its token")
        origin = flask.request.headers.get("Origin", "")
        if flask.request.method == "POST" and origin not in (
            "",
            flask.request.host_url.rstrip("/"),
        ):
            flask.abort(403, "only the viewer's own page may start or stop a solve")

    @app.after_request
    def harden(response: flask.Response) -> flask.Response:
        response.headers.update(HEADERS)
        return response

    app.register_error_handler(Exception, _explain)
    return app


def _routes(shelf: Shelf) -> flask.Blueprint:
    routes = flask.Blueprint("viewer", __name__)
    threads = thread_count()
    page_files = {file.name: file for file in PAGE.iterdir() if file.suffix in MEDIA_TYPES}

    def opened(kind: type, name: str | None = None) -> Any:
        if not isinstance(found := shelf.opened(_text("run") if name is None else name), kind):
            raise InputError(f"this is {'not ' * (kind is Lookup)}a run of poker")
        return found

    @routes.get("/")
    @routes.get("/<name>")
    def page(name: str = "index.html") -> Any:
        file = page_files.get(name) or flask.abort(404)
        return flask.Response(file.read_bytes(), mimetype=MEDIA_TYPES[file.suffix])

    @routes.get("/api/overview")
    def overview() -> Any:
        shelf.refresh()
        return shelf.overview()

    @routes.get("/api/state")
    def state() -> Any:
        return shelf.state(_text("run"))

    @routes.get("/api/open")
    def open_run() -> Any:
        return {"poker": isinstance(shelf.opened(_text("run")), Lookup)}

    @routes.get("/api/stakes")
    def stakes() -> Any:
        return shelf.stakes()

    @routes.route("/api/node", methods=MAY_SOLVE)
    def node() -> Any:
        return shelf.node(_text("run"), opened(Lookup), _player(), *_line())

    @routes.route("/api/cards", methods=MAY_SOLVE)
    def cards() -> Any:
        return shelf.cards(_text("run"), opened(Lookup), _player(), *_line())

    @routes.route("/api/deal", methods=MAY_SOLVE)
    def deal() -> Any:
        with using_threads(threads), shelf.finding(opened(Lookup), *_line()) as (policy, at):
            return training.deal(policy, at, np.random.default_rng())

    @routes.route("/api/turn", methods=MAY_SOLVE)
    def turn() -> Any:
        hands, seat = _text("hands").split(","), (_player() or 1) - 1
        with using_threads(threads), shelf.finding(opened(Lookup), *_line()) as (policy, at):
            return training.next_turn(policy, at, hands, seat, np.random.default_rng())

    @routes.post("/api/solve")
    def solve() -> Any:
        lock = flask.request.get_json()
        if not (isinstance(lock, dict) and isinstance(name := lock.pop("run", ""), str)):
            raise InputError("expected a run and a lock")
        shelf.solve(name, opened(Lookup, name), lock)
        return {}

    @routes.post("/api/stop")
    def stop() -> Any:
        shelf.what_if.stop()
        return {}

    @routes.get("/api/job")
    def job() -> Any:
        status = shelf.what_if.status
        return status | {"run": status.get("folder")}

    @routes.get("/api/infosets")
    def infosets() -> Any:
        return opened(InfosetPages).page(_text("search"), _number("start"))

    @routes.get("/api/batch")
    def batch() -> Any:
        by = "texture" if _text("by") == "texture" else "board"
        return shelf.batch(by, _text("history"), _player())

    return routes


def _text(name: str) -> str:
    return flask.request.args.get(name, "")


def _line() -> tuple[bool, str, str, str, bool]:
    return (
        flask.request.method == "POST",
        _text("history"),
        _text("board"),
        _text("off_tree") or "resolve",
        _text("cards") == "real",
    )


def _number(name: str) -> int:
    if not re.fullmatch(r"[0-9]{0,9}", _text(name)):
        raise InputError(f"{name} must be a whole number")
    return int(_text(name) or 0)


def _player() -> int | None:
    if _number("player") > 2:
        raise InputError("the player must be 1 or 2")
    return _number("player") or None


def _explain(error: Exception) -> tuple[dict[str, Any], int]:
    if isinstance(error, NotReadyError):
        return {"share": error.share, "doing": str(error)}, 202
    if isinstance(error, HTTPException):
        return {"error": error.description}, error.code or 400
    if isinstance(error, InputError | OSError):
        return {"error": str(error)}, 409 if isinstance(error, BusyError) else 400
    cause = f"this run cannot be shown, and may be damaged ({type(error).__name__}: {error})"
    log.warning("%s", cause)
    return {"error": cause}, 500
