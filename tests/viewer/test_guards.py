import json
import shutil
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import psutil
import pytest

from efgsolve.viewer.app import make_app
from efgsolve.viewer.shelf import Shelf
from scripts.benchmark.browser import serving
from scripts.waiting import wait_for
from tests.cli.invoke import invoke


def client_of(folder):
    client = make_app(Shelf(folder), "secret").test_client()

    def get(path, method="GET", host="127.0.0.1:8000"):
        def answered():
            answer = client.open(path, method=method, headers={"Host": host})
            return answer.status_code != 202 and answer

        return wait_for(answered)

    return get


@pytest.mark.parametrize(
    "path", ["/", "/api/overview", "/secre/", "/secrets/main.js", "/é/", "/main.js"]
)
def test_nothing_is_served_without_the_token(folder_of, path):
    answer = client_of(folder_of("leduc"))(path)
    assert answer.status_code == 403
    assert "secret" not in answer.text


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:9", 200),
        ("[::1]:9", 200),
        ("example.test", 403),
        ("localhost.example.test", 403),
    ],
)
def test_only_loopback_names_are_answered(folder_of, host, status):
    assert client_of(folder_of("leduc"))("/secret/api/overview", host=host).status_code == status


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("api/state?run=..", "no run"),
        ("api/state?run=../tree", "no run"),
        ("../app.py", "not found"),
        ("..%2Fapp.py", "not found"),
        ("summary.json", "not found"),
        ("api/node?history=b7", "not an action"),
        ("api/node?board=Zz", "not a card"),
        ("api/node?player=3", "1 or 2"),
        ("api/node?player=-1", "whole number"),
        ("api/cards", "one more card"),
        ("api/infosets", "a run of poker"),
        ("api/batch", "no batch"),
    ],
)
def test_a_bad_request_gets_a_message(folder_of, path, cause):
    answer = client_of(folder_of("leduc"))(f"/secret/{path}")
    assert answer.status_code in (400, 404)
    assert cause in answer.json["error"]


def test_it_writes_nothing_and_takes_no_other_method(folder_of):
    folder = folder_of("batch")
    get, before = client_of(folder), {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    run = get("/secret/api/batch").json["rows"][0]["run"]
    asked = {"run": run, "history": "x-x/x-x/", "board": "3d3c"}
    assert get("/secret/api/node?" + "&".join(map("=".join, asked.items()))).json["solved_again"]
    assert get("/secret/api/overview", method="POST").status_code == 405
    assert {path: path.stat().st_mtime_ns for path in folder.rglob("*")} == before
    assert "default-src 'self'" in get("/secret/").headers["Content-Security-Policy"]


def test_links_and_manifests_cannot_lead_outside(folder_of, tmp_path):
    (tmp_path / "run").symlink_to(folder_of("leduc"))
    for route in "state", "node":
        assert "outside" in client_of(tmp_path)(f"/secret/api/{route}?run=run").json["error"]
    entries = [{"run": str(folder_of("leduc")), "settings": {}}]
    manifest = {"format_version": 1, "game": "", "identity": {}, "entries": entries}
    (tmp_path / "batch.json").write_text(json.dumps(manifest))
    assert "outside" in invoke("view", tmp_path).stderr


@pytest.mark.parametrize(("file", "route"), [("strategy.npz", "node"), ("summary.json", "state")])
def test_a_damaged_run_gets_a_message(folder_of, tmp_path, file, route):
    run = shutil.copytree(folder_of("leduc"), tmp_path / "run")
    (run / file).write_bytes((run / file).read_bytes()[:200])
    assert "damaged" in client_of(run)(f"/secret/api/{route}").json["error"]


def test_it_listens_on_loopback_alone(folder_of):
    with serving(folder_of("leduc")) as address:
        sockets = [own for child in psutil.Process().children() for own in child.net_connections()]
        port = urlsplit(address).port
        assert {own.laddr.ip for own in sockets if own.laddr.port == port} == {"127.0.0.1"}


def test_a_taken_port_and_an_empty_folder_are_refused(folder_of, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = invoke("view", folder_of("leduc"), "--port", taken.getsockname()[1])
    assert (outcome.status, "--port" in outcome.stderr) == (2, True)
    assert "no run in this folder" in invoke("view", tmp_path).stderr


def test_a_run_is_solving_only_while_its_job_lives(tmp_path):
    command = "-m", "efgsolve", "solve", "leduc", "--iterations", "1e9", "-q", "-o", tmp_path
    with subprocess.Popen([sys.executable, *command]) as job:
        try:
            wait_for((tmp_path / "gap.csv").exists)
            get = client_of(tmp_path)
            assert get("/secret/api/state").json["solving"]
        finally:
            job.kill()
    assert (tmp_path / ".efgsolve.lock").exists()
    assert not get("/secret/api/state").json["solving"]


def test_a_solve_needs_the_token_a_post_and_the_pages_own_origin(folder_of, tmp_path):
    run = shutil.copytree(folder_of("leduc"), tmp_path / "run")
    shelf, lock = Shelf(run), {"play": {"x": 1}}
    client = make_app(shelf, "secret").test_client()
    wait_for(lambda: client.get("/secret/api/open").status_code == 200)
    foreign = {"Origin": "http://example.test"}
    refused = [
        client.post("/other/api/solve", json=lock),
        client.get("/secret/api/solve", json=lock),
        client.post("/secret/api/solve", json=lock, headers=foreign),
        client.post("/secret/api/solve", data=json.dumps(lock)),
        client.post("/secret/api/solve", json={"play": {"b9": 1}}),
        client.post("/secret/api/solve", json=lock | {"run": "../run"}),
    ]
    assert [answer.status_code for answer in refused] == [403, 405, 403, 415, 400, 400]
    with shelf.what_if.turn:
        assert client.post("/secret/api/solve", json=lock).status_code == 409
    assert list(tmp_path.iterdir()) == [run]


def test_a_size_off_the_tree_is_solved_only_for_a_post(folder_of):
    ask, path = client_of(folder_of("spot")), "/secret/api/node?history=x-x/x-x/b77&board=2c3d"
    assert "POST" in ask(path).json["error"]
    assert ask(path, "POST").json["off_tree"] == "resolve"
