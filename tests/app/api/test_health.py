"""What the API says while its parts are missing or full."""

import json
import os
import signal
import socket
import sys
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path

import httpx
import pytest

from tests.app.api.support import day, problem
from tests.services import Process, Valkey, alive, children_of, free_port, until

LARGE = json.dumps(day()).ljust(500_000)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with Valkey(tmp_path_factory.mktemp("valkey")) as server:
        yield server


class Api(Process):
    """The API alone, with nothing to restart it."""

    def __init__(self, folder, redis_url):
        self.port = free_port()
        super().__init__([sys.executable, "-m", "app.api"], folder / "api.log", port=self.port, redis_url=redis_url)
        self.http = httpx.Client(base_url=f"http://127.0.0.1:{self.port}", timeout=60)

    def start(self):
        super().start()
        self.wait_for(lambda: "Uvicorn running" in self.log())


@pytest.fixture(scope="module")
def api(tmp_path_factory, store):
    with Api(tmp_path_factory.mktemp("api"), store.url) as process:
        yield process


def test_ready_needs_a_worker(api, service):
    assert problem(api.http.get("/readyz"), 503)["code"] == "no_worker"
    assert service.http.get("/readyz").json() == {"status": "ok", "workers": 1}


def test_while_redis_is_away_every_route_says_when_to_ask_again(api, store):
    path = api.http.post("/v1/jobs", json=day()).headers["location"]
    store.kill()
    try:
        reads = [path + part for part in ("", "?wait=5", "/solution", "/history", "/events", "/instance")]
        answers = [api.http.get(each) for each in [*reads, "/v1/jobs", "/readyz"]]
        answers += [api.http.post("/v1/jobs", json=day()), api.http.post(f"{path}/cancel"), api.http.delete(path)]
        for answer in answers:
            assert problem(answer, 503)["code"] == "store_unavailable"
            assert int(answer.headers["retry-after"]) > 0
        assert api.http.get("/healthz").status_code == 200
        assert api.http.post("/v1/validate", json=day()).status_code == 200
        assert "wastebank_store_up 0.0" in api.http.get("/metrics").text
    finally:
        store.start()
    assert api.http.get(path).json()["status"] == "queued"


def test_a_full_redis_refuses_new_jobs_and_keeps_the_old(api, store):
    path = api.http.post("/v1/jobs", json=day()).headers["location"]
    store.redis.config_set("maxmemory", 1)
    try:
        assert "out of memory" in problem(api.http.post("/v1/jobs", json=day()), 507)["detail"]
        assert api.http.get(f"{path}/instance").json()["name"] == "rectangle"
        assert api.http.delete(path).status_code == 204
    finally:
        store.redis.config_set("maxmemory", 0)


def test_a_stuck_helper_stalls_nobody_and_its_death_is_explained(api):
    assert api.http.post("/v1/validate", content=LARGE).status_code == 200
    [helper] = children_of(api.pid)
    os.kill(helper, signal.SIGSTOP)
    with ThreadPoolExecutor() as pool:
        try:
            uploads = [pool.submit(api.http.post, "/v1/jobs", content=LARGE) for _ in range(2)]
            [passed], [stuck] = wait(uploads, return_when=FIRST_COMPLETED)
            assert passed.result().status_code == api.http.post("/v1/jobs", json=day()).status_code == 202
        finally:
            os.kill(helper, signal.SIGKILL)
        assert problem(stuck.result(), 503)["code"] == "helper_died"


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_neither_the_api_nor_a_helper_loads_numba(api):
    assert api.http.post("/v1/jobs", content=LARGE).status_code == 202
    assert api.http.get("/openapi.json").status_code == 200
    for pid in [api.pid, *children_of(api.pid)]:
        loaded = Path(f"/proc/{pid}/maps").read_text()
        assert "pydantic_core" in loaded and "llvmlite" not in loaded


def test_stopping_tells_those_who_wait_to_ask_again(api):
    path = api.http.post("/v1/jobs", json=day()).headers["location"]
    with socket.create_connection(("127.0.0.1", api.port), timeout=60) as waiting:
        waiting.sendall(f"GET {path}?wait=300 HTTP/1.0\r\nHost: localhost\r\n\r\n".encode())
        api.http.get(path)
        api.stop()
        answer = waiting.makefile("rb").read()
    api.start()
    assert answer.split()[1] == b"503" and b"retry-after" in answer


def test_helpers_do_not_outlive_a_killed_api(api):
    assert api.http.post("/v1/validate", content=LARGE).status_code == 200
    helpers = children_of(api.pid)
    api.kill()
    api.start()
    assert helpers and until(lambda: not any(alive(helper) for helper in helpers))
