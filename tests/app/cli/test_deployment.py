"""The three commands of the Compose file, as separate processes."""

import shutil
import subprocess
import sys

import httpx
import pytest

from tests.services import Service, Valkey, Worker, environment
from tests.worker.jobs import town

KEY, PASSWORD = "key-for-this-test-only", "password-for-this-test-only"


def _worker_check(redis_url):
    command = [sys.executable, "-m", "app", "worker", "--check"]
    return subprocess.run(command, env=environment(redis_url=redis_url), timeout=120).returncode


@pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")
def test_redis_the_api_and_a_worker_solve_a_job(tmp_path):
    with (
        Valkey(tmp_path / "redis", binary="redis-server", password=PASSWORD) as redis,
        Service(tmp_path / "api", workers=0, redis_url=redis.url, api_keys=KEY) as api,
    ):
        job_id = api.submit(town(20, max_iterations=100))
        assert httpx.get(f"{api.url}/v1/jobs/{job_id}", trust_env=False).status_code == 401
        assert (api.http.get("/readyz").status_code, _worker_check(redis.url)) == (503, 1)
        with Worker(tmp_path / "worker.log", redis.url) as worker:
            assert api.finished(job_id)["status"] == "completed"
            assert (api.http.get("/readyz").status_code, _worker_check(redis.url)) == (200, 0)
        redis.kill()
        redis.start()
        assert api.http.get(f"/v1/jobs/{job_id}/solution").json()["unserved"] == []

    assert not api.data_dir.exists()
    assert job_id in worker.log()
    assert not any(secret in api.log() + worker.log() for secret in (KEY, PASSWORD))
