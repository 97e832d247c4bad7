import json
import os
import signal
import socket
import subprocess
import sys

import pytest

from app.api.access import ANONYMOUS
from tests.services import Service, alive, children_of, environment, free_port, until
from tests.worker.jobs import assert_went_on, job_when, searching, town
from tests.worker.receiver import SECRET, receiving


def _refusal(*words, **settings):
    """The exit code and message of a command that must not start."""
    command = [sys.executable, "-m", "app", *map(str, words)]
    result = subprocess.run(command, env=environment(**settings), capture_output=True, text=True, timeout=120)
    assert "Traceback" not in result.stderr
    return result.returncode, " ".join(result.stderr.split())


def _family(pid):
    return [each for child in children_of(pid) for each in (child, *_family(child))]


def _mid_solve(service):
    return searching(service.store, service.submit(town(300, time_limit=900)), owner=ANONYMOUS)


@pytest.fixture(scope="module")
def _served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serve") / "bank sampah 'é' 100%"
    with Service(folder, port=free_port(), lease_seconds=5) as service:
        yield service


@pytest.fixture
def served(_served):
    """Running, even if a test before failed while it was stopped."""
    if _served.process.poll() is not None:
        _served.start()
    return _served


@pytest.mark.parametrize(("child", "attempt"), [("api", 1), ("valkey", 1), ("worker-1", 2)])
def test_a_killed_child_is_restarted_and_the_job_goes_on(served, child, attempt):
    before = _mid_solve(served)
    victim = served.pid_of(child)
    os.kill(victim, signal.SIGKILL)
    until(lambda: served.pid_of(child) != victim)
    served.http.get("/healthz", headers={"connection": "close"})

    searching(served.store, before.id, attempt, ANONYMOUS)
    assert served.job(before.id)["status"] == "running"
    assert_went_on(served.store, before, ANONYMOUS)


def test_everything_killed_at_once_goes_on_after_a_restart(served):
    before = _mid_solve(served)
    waiting = served.submit(town(10, max_iterations=50))
    everybody = [*_family(served.pid)[::-1], served.pid]
    for number in (signal.SIGSTOP, signal.SIGKILL):  # frozen first, so that none sees another die
        for pid in everybody:
            os.kill(pid, number)
    served.process.wait()
    served.start()

    searching(served.store, before.id, 2, ANONYMOUS)
    assert_went_on(served.store, before, ANONYMOUS)
    assert served.finished(waiting)["status"] == "completed"


def test_no_child_outlives_a_killed_serve(served):
    before = _mid_solve(served)
    family = _family(served.pid)
    assert len(family) >= 4
    served.kill()
    until(lambda: not any(map(alive, family)))
    served.start()
    assert served.store.cancel(ANONYMOUS, before.id).best.cost <= before.best.cost


def test_ctrl_c_stops_everything_and_the_job_is_handed_back(served):
    before = _mid_solve(served)
    family = _family(served.pid)
    assert served.stop(signal.SIGINT) == 0
    until(lambda: not any(map(alive, family)))
    assert [event["job_id"] for event in served.events("job handed back")] == [before.id]
    assert "Traceback" not in served.log()
    served.start()
    searching(served.store, before.id, 2, ANONYMOUS)
    assert_went_on(served.store, before, ANONYMOUS)


def test_the_api_answers_503_while_redis_is_frozen_and_the_worker_carries_on(served):
    before = _mid_solve(served)
    os.kill(served.pid_of("valkey"), signal.SIGSTOP)
    try:
        answers = [served.http.get(path) for path in (f"/v1/jobs/{before.id}", "/v1/jobs", "/readyz")]
    finally:
        os.kill(served.pid_of("valkey"), signal.SIGCONT)
    assert [(answer.status_code, "retry-after" in answer.headers) for answer in answers] == [(503, True)] * 3
    back = searching(served.store, before.id, 1, ANONYMOUS)
    assert job_when(served.store, before.id, lambda job: job.elapsed > back.elapsed + 3, ANONYMOUS).attempts == 1
    assert_went_on(served.store, before, ANONYMOUS)


def test_a_second_serve_on_the_same_folder_is_refused(served):
    code, message = _refusal("serve", "--data-dir", served.data_dir, "--port", 0)
    assert code == 1
    assert "in use by another wastebank serve" in message
    assert served.http.get("/readyz").status_code == 200


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        code, message = _refusal("serve", "--data-dir", tmp_path, "--port", port)
    assert code == 1
    assert f"Port {port} on 127.0.0.1 is already in use" in message


def test_a_damaged_store_is_reported_and_left_as_it_is(tmp_path):
    manifest = tmp_path / "valkey" / "appendonlydir" / "appendonly.aof.manifest"
    manifest.parent.mkdir(parents=True)
    manifest.write_text("damaged\n")
    code, message = _refusal("serve", "--data-dir", tmp_path, "--port", 0)
    assert (code, manifest.read_text()) == (1, "damaged\n")
    assert "manifest" in message


def test_a_data_folder_that_is_a_file_is_named(tmp_path):
    (tmp_path / "file").touch()
    code, message = _refusal("serve", "--data-dir", tmp_path / "file", "--port", 0)
    assert code == 1
    assert "cannot be used" in message


def test_without_keys_it_refuses_to_listen_beyond_loopback(tmp_path):
    (tmp_path / "file").touch()  # as a data folder, it would stop a serve that the guard let through
    code, message = _refusal("serve", "--host", "0.0.0.0", "--data-dir", tmp_path / "file")
    assert code == 2
    assert "WASTEBANK_API_KEYS" in message
    assert "--allow-anonymous" in message


def test_bad_settings_are_listed_by_where_they_came_from(tmp_path):
    code, message = _refusal("serve", "--workers", -1, "--data-dir", tmp_path, retention_days="soon")
    assert code == 2
    assert "--workers" in message
    assert "WASTEBANK_RETENTION_DAYS" in message


def test_a_worker_says_that_it_needs_redis():
    code, message = _refusal("worker")
    assert code == 1
    assert "--redis-url" in message


def test_the_api_alone_in_a_long_path_sends_webhooks_and_refuses_jobs_on_a_full_disk(tmp_path):
    folder = tmp_path / ("long " * 30).strip()
    with (
        receiving(503) as receiver,
        Service(folder, workers=0, webhook_hosts=receiver.host, webhook_secret=SECRET) as service,
    ):
        assert service.http.get("/readyz").status_code == 503
        job_id = service.submit(town(3), params={"webhook": receiver.url})
        service.http.post(f"/v1/jobs/{job_id}/cancel")
        until(lambda: len(receiver.requests) == 2)
    assert json.loads(receiver.requests[1][2])["type"] == "job.cancelled"

    with Service(folder, workers=0, min_free_disk_mb=10**12) as service:
        service.wait_for(lambda: "nearly full" in service.log())
        refused = service.http.post("/v1/jobs", json=town(3))
        assert (refused.status_code, "disk" in refused.json()["detail"]) == (507, True)
        assert service.job(job_id)["status"] == "cancelled"
