"""Real servers for tests and benchmarks: Valkey, workers and the API, as processes that listen on loopback only."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import httpx
import pytest
import redis

from solver.tether import tethered
from worker.settings import WorkerSettings
from worker.store.jobs import JobStore
from worker.supervision.embedded import valkey_binary

COMPILING = 540
"""Seconds allowed for a worker to become ready: the first one of a version compiles the kernels."""


def until(condition, timeout=60, interval=0.05):
    """Waits for the condition to return something true, and returns that."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        if time.monotonic() > deadline:
            code = condition.__code__
            raise TimeoutError(f"still false after {timeout} s: {code.co_filename}, line {code.co_firstlineno}")
        time.sleep(interval)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def _ps(*arguments):
    return subprocess.run(["ps", *arguments], capture_output=True, text=True, check=False).stdout


def children_of(pid):
    rows = (line.split() for line in _ps("-A", "-o", "pid=,ppid=,stat=").splitlines())
    return [int(child) for child, parent, state in rows if int(parent) == pid and not state.startswith("Z")]


def alive(pid):
    return _ps("-o", "stat=", "-p", str(pid)).strip()[:1] not in ("", "Z")


def environment(**settings):
    """This process's, with these as its only wastebank settings."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith("WASTEBANK_") or k == "WASTEBANK_CACHE_DIR"}
    return kept | {f"WASTEBANK_{name.upper()}": str(value) for name, value in settings.items() if value is not None}


class Process:
    """A context manager for a command that can be killed and started again. It dies with the test run."""

    def __init__(self, command, log_file, **settings):
        self.command, self.log_file, self.settings = [str(word) for word in command], Path(log_file), settings
        self.log_file.parent.mkdir(parents=True, exist_ok=True)

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def pid(self):
        return self.process.pid

    def start(self):
        with self.log_file.open("ab") as log:
            self._log_start = log.tell()
            self.process = subprocess.Popen(
                tethered(self.command), env=environment(**self.settings), stdout=log, stderr=log
            )

    def stop(self, number=signal.SIGTERM):
        """Returns the exit code."""
        self.process.send_signal(number)
        self.process.send_signal(signal.SIGCONT)
        try:
            return self.process.wait(60)
        finally:
            self.process.kill()

    def kill(self):
        self.stop(signal.SIGKILL)

    def log(self):
        """All that it has printed since its latest start."""
        return self.log_file.read_bytes()[self._log_start :].decode(errors="replace")

    def events(self, message):
        """The JSON log lines with this message."""
        lines = (json.loads(line) for line in self.log().split("\n")[:-1] if line.startswith("{") and message in line)
        return [line for line in lines if line["message"] == message]

    def wait_for(self, condition, timeout=60):
        """As `until`, but fails at once, with the log, if the process has ended."""

        def checked():
            assert self.process.poll() is None, f"exited with {self.process.returncode}:\n{self.log()}"
            return condition()

        try:
            return until(checked, timeout)
        except TimeoutError as error:
            raise TimeoutError(f"gave up after {timeout} s; the log ends:\n{self.log()[-4000:]}") from error


class Valkey(Process):
    """A durable server by itself, on a port of its own."""

    def __init__(self, folder, *options, binary=None, password=None):
        port = self.port = free_port()
        self.url = f"redis://{f':{password}@' if password else ''}127.0.0.1:{port}/0"
        self.redis = redis.Redis.from_url(self.url)
        command = [binary or valkey_binary(), "--bind", "127.0.0.1", "--port", port, "--dir", folder, "--save", ""]
        command += ["--appendonly", "yes", "--appendfsync", "always", "--requirepass", password or "", *options]
        super().__init__(command, Path(folder) / "valkey.log")

    def start(self):
        super().start()
        self.wait_for(self._answers)

    def _answers(self):
        with suppress(redis.ConnectionError):
            return self.redis.ping()


class Worker(Process):
    """`wastebank worker`."""

    def __init__(self, log_file, redis_url, **settings):
        super().__init__([sys.executable, "-m", "app", "worker", "--redis-url", redis_url], log_file, **settings)

    def start(self):
        super().start()
        self.wait_for(lambda: self.events("worker ready"), COMPILING)

    def horse(self):
        return until(lambda: children_of(self.pid))[0]


class Api(Process):
    """The API alone, with nothing to restart it."""

    def __init__(self, folder, **settings):
        self.port = free_port()
        super().__init__([sys.executable, "-m", "app.api"], Path(folder) / "api.log", port=self.port, **settings)
        self.http = httpx.Client(base_url=f"http://127.0.0.1:{self.port}", timeout=60, trust_env=False)

    def start(self):
        super().start()
        self.wait_for(lambda: "Uvicorn running" in self.log())


class Service(Process):
    """`wastebank serve` on a free port. Keyword arguments are settings, such as `api_keys="a,b"` or `redis_url`."""

    def __init__(self, folder, workers=1, **settings):
        self.workers, self.data_dir = workers, Path(folder) / "data"
        command = [sys.executable, "-m", "app", "serve", "--workers", workers, "--data-dir", self.data_dir]
        super().__init__(command, Path(folder) / "serve.log", **{"port": 0, **settings})
        key = settings.get("api_keys", "").split(",")[0]
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        self.http = httpx.Client(headers=headers, timeout=60, trust_env=False)

    def start(self):
        super().start()
        self.url = self.http.base_url = self._printed(r"serving on (\S+) ")
        self.redis_url = self.settings.get("redis_url") or self._printed(r"--redis-url (\S+)\n")
        if self.workers:
            self.wait_for(self._workers_ready, COMPILING)

    def _printed(self, pattern):
        return self.wait_for(lambda: re.search(pattern, self.log()), 180)[1]

    def _workers_ready(self):
        deaths = [event for event in self.events("child died") if event["child"].startswith("worker")]
        assert not deaths, f"a worker died while starting:\n{self.log()}"
        return len(self.events("worker ready")) >= self.workers and self.store.ready_workers() >= self.workers

    @cached_property
    def store(self):
        return JobStore(WorkerSettings(redis_url=self.redis_url))

    def pid_of(self, child):
        """The latest process of "api", "valkey", "worker-1" and so on."""
        return [event["child_pid"] for event in self.events("child started") if event["child"] == child][-1]

    def submit(self, instance, **request):
        """Posts an instance and returns the job's id."""
        response = self.http.post("/v1/jobs", json=instance, **request)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def job(self, job_id):
        return self.http.get(f"/v1/jobs/{job_id}").raise_for_status().json()

    def finished(self, job_id, timeout=120):
        """Waits for the job to end, in whatever way, and returns it."""
        return self.wait_for(lambda: (job := self.job(job_id))["status"] not in ("queued", "running") and job, timeout)


@pytest.fixture
def valkey(tmp_path):
    with Valkey(tmp_path / "valkey") as server:
        yield server


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """Without keys, with one worker. It is shared, so leave no long job running and kill nothing in it."""
    with Service(tmp_path_factory.mktemp("service")) as running:
        yield running
