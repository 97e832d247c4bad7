"""No task outlasts its deadline, its memory or its client, and no key takes all the helpers."""

import asyncio
import json
import os
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from app.api.helpers import HelperPool
from app.settings import Settings
from solver.errors import InputError
from tests.app.api.support import KEY, OTHER_KEY, bearer, day, faults, problem
from tests.services import Api, alive, children_of, free_port, until

SMALL = json.dumps(day())
LARGE = SMALL.ljust(500_000)
SPOOLED = SMALL.ljust(2_000_000)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and RLIMIT_DATA")


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    """Validating needs no store."""
    nowhere, keys = f"redis://127.0.0.1:{free_port()}", f"{KEY},{OTHER_KEY}"
    with Api(tmp_path_factory.mktemp("api"), redis_url=nowhere, api_keys=keys, max_request_memory_mb=40) as process:
        yield process


def _validate(api, body, key=KEY):
    return api.http.post("/v1/validate", content=body, headers=bearer(key))


def _sent(api, body):
    """A connection on which a whole request has gone out."""
    connection = socket.create_connection(("127.0.0.1", api.port), timeout=60)
    head = f"POST /v1/validate HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {KEY}\r\n"
    connection.sendall(f"{head}Content-Length: {len(body)}\r\n\r\n{body}".encode())
    return connection


def _frozen_helper(api):
    """The only helper, which the next task will get and never finish."""
    assert _validate(api, SMALL).status_code == 200
    helper, *others = children_of(api.pid)
    for other in others:
        os.kill(other, signal.SIGKILL)
    until(lambda: not any(map(alive, others)))
    os.kill(helper, signal.SIGSTOP)
    return helper


def _busy(api, count=1):
    return until(lambda: f"wastebank_helpers_busy {count}.0" in api.http.get("/metrics").text)


def test_a_task_past_its_deadline_is_refused_and_its_helper_replaced():
    async def steps():
        settings = Settings()
        with closing(HelperPool(settings)) as pool:
            first = await pool.run(os.getpid)
            assert await pool.run(os.getpid) == first
            settings.max_request_seconds = 0.1
            with pytest.raises(InputError, match="WASTEBANK_MAX_REQUEST_SECONDS"):
                await pool.run(time.sleep, 3600)
            until(lambda: not alive(first))
            settings.max_request_seconds = 120
            assert await pool.run(os.getpid) != first

    asyncio.run(steps())


@on_linux
def test_a_task_past_its_memory_is_refused_and_the_next_is_served(api):
    hungry = json.dumps(day(metadata={"many": ["ab"] * 1_000_000}), separators=(",", ":"))
    assert "40 MiB of memory (WASTEBANK_MAX_REQUEST_MEMORY_MB)" in faults(_validate(api, hungry))[""]
    assert _validate(api, LARGE).status_code == 200


def test_a_task_ends_when_its_client_leaves(api):
    helper = _frozen_helper(api)
    with _sent(api, SMALL):
        _busy(api)
    until(lambda: not alive(helper))
    _busy(api, 0)


def test_one_key_leaves_a_helper_to_the_others_and_a_death_is_explained(api):
    helper = _frozen_helper(api)
    with ThreadPoolExecutor() as pool:
        try:
            stuck = pool.submit(_validate, api, SPOOLED)
            _busy(api)
            waiting = [pool.submit(_validate, api, body) for body in (SPOOLED, LARGE)]
            for body, key in [(SPOOLED, OTHER_KEY), (LARGE, OTHER_KEY), (SMALL, KEY)]:
                assert _validate(api, body, key).status_code == 200
            assert not any(each.done() for each in waiting)
        finally:
            os.kill(helper, signal.SIGKILL)
        assert problem(stuck.result(), 503)["code"] == "helper_died"
        assert [each.result().status_code for each in waiting] == [200, 200]


@on_linux
def test_neither_the_api_nor_a_helper_loads_numba(api):
    assert _validate(api, LARGE).status_code == api.http.get("/openapi.json").status_code == 200
    for pid in [api.pid, *children_of(api.pid)]:
        loaded = Path(f"/proc/{pid}/maps").read_text()
        assert "pydantic_core" in loaded and "llvmlite" not in loaded


def test_even_a_stuck_helper_does_not_outlive_a_killed_api(api):
    helper = _frozen_helper(api)
    api.kill()
    until(lambda: not alive(helper))
