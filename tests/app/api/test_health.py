"""What the API says while its parts are missing or full."""

import socket

import pytest

from tests.app.api.support import day, problem
from tests.services import Api, Valkey


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with Valkey(tmp_path_factory.mktemp("valkey")) as server:
        yield server


@pytest.fixture(scope="module")
def api(tmp_path_factory, store):
    with Api(tmp_path_factory.mktemp("api"), redis_url=store.url) as process:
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


def test_a_full_redis_still_answers_the_repeat_of_what_it_accepted(api, store):
    def post(path, body, key="k"):
        return api.http.post(path, json=body, headers={"Idempotency-Key": key})

    asked = {"/v1/jobs": day(), "/v1/studies": {"instance": day(), "seeds": 1, "scenarios": [{"name": "same"}]}}
    made = {path: post(path, body).json()["id"] for path, body in asked.items()}
    store.redis.config_set("maxmemory", 1)
    try:
        for path, body in asked.items():
            repeat = post(path, body)
            assert (repeat.status_code, repeat.json()["id"]) == (202, made[path])
            problem(post(path, body, "new"), 507)
        problem(post("/v1/jobs", day(name="another")), 409)
    finally:
        store.redis.config_set("maxmemory", 0)


def test_stopping_tells_those_who_wait_to_ask_again(api):
    path = api.http.post("/v1/jobs", json=day()).headers["location"]
    with socket.create_connection(("127.0.0.1", api.port), timeout=60) as waiting:
        waiting.sendall(f"GET {path}?wait=300 HTTP/1.0\r\nHost: localhost\r\n\r\n".encode())
        api.http.get(path)
        api.stop()
        answer = waiting.makefile("rb").read()
    assert answer.split()[1] == b"503" and b"retry-after" in answer
