"""Times how `wastebank serve` recovers when its parts are killed, stopped or taken away in mid-solve.

python -m benchmarks.recovery [--residents 300] [--outage 10]

The service has one worker and the default settings. It exits 1 if a limit is missed.
"""

import argparse
import io
import os
import signal
import sys
import tempfile
import time
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import openpyxl

from benchmarks.common import table, verdict
from solver.synthetic.generate import city
from tests.replication import Pair, Sentinel
from tests.services import Service, children_of, free_port, until

RECOVERY, HAND_BACK, CANCEL, FAILOVER, REFUSAL, OUTAGE = 30, 5, 1, 10, 2, 10
"""The limits, and the length of the outage, in seconds."""


def job_when(service, job_id, condition):
    """Polls over HTTP, through any outage."""

    def met():
        with suppress(httpx.HTTPError):
            job = service.job(job_id)
            return condition(job) and job

    return until(met, 120, 0.02)


def searching(service, job_id, attempt):
    """The job once this attempt, or a later one, has saved progress since the call."""
    seen = job_when(service, job_id, lambda job: job["attempts"] >= attempt)
    return job_when(service, job_id, lambda job: job["best"] and elapsed(job) > elapsed(seen))


def elapsed(job):
    return job["progress"]["elapsed"]


def went_on(before, after):
    ranks = [(job["best"]["unserved"], job["best"]["cost"]) for job in (before, after)]
    return after["status"] == "running" and elapsed(after) > elapsed(before) and ranks[1] <= ranks[0]


@contextmanager
def mid_solve(service, instance):
    job_id = service.submit(instance)
    yield searching(service, job_id, 1)
    service.http.delete(f"/v1/jobs/{job_id}").raise_for_status()


def family(pid):
    return [each for child in children_of(pid) for each in (*family(child), child)]


def kills(service, instance):
    victims = {  # the processes, and the attempt that should go on
        "the work horse": (lambda: children_of(service.pid_of("worker-1")), 2),
        "the worker": (lambda: [service.pid_of("worker-1")], 2),
        "the API": (lambda: [service.pid_of("api")], 1),
        "Redis": (lambda: [service.pid_of("valkey")], 1),
        "everything, then a restart": (lambda: [*family(service.pid), service.pid], 2),
    }
    for name, (find, attempt) in victims.items():
        with mid_solve(service, instance) as before:
            pids, began = find(), time.monotonic()
            for number in (signal.SIGSTOP, signal.SIGKILL):  # frozen first, so that none sees another die
                for pid in pids:
                    with suppress(ProcessLookupError):
                        os.kill(pid, number)
            if service.pid in pids:
                service.process.wait()
                service.start()
            after = searching(service, before["id"], attempt)
            yield f"`kill -9` of {name}", "the job saves progress again", since(began), RECOVERY, went_on(before, after)


def hand_back(service, instance):
    with mid_solve(service, instance) as before:
        began = time.monotonic()
        os.kill(service.pid_of("worker-1"), signal.SIGTERM)
        job_when(service, before["id"], lambda job: job["status"] != "running" or job["attempts"] > 1)
        seconds = since(began)
        kept = went_on(before, searching(service, before["id"], 2))
        yield "SIGTERM to the worker", "the job is queued again", seconds, HAND_BACK, kept


def cancels(service, instance):
    with mid_solve(service, instance) as running:
        for status, job_id in ("queued", service.submit(instance)), ("running", running["id"]):
            as_named, began = service.job(job_id)["status"] == status, time.monotonic()
            job = service.http.post(f"/v1/jobs/{job_id}/cancel").raise_for_status().json()
            sound = as_named and job["status"] == "cancelled" and bool(job["best"]) == (status == "running")
            yield f"Cancel of a {status} job", "it is `cancelled`", since(began), CANCEL, sound


def outage(service, instance, seconds):
    """Redis is frozen, the harder case: its socket stays open, so only a time-out tells that it is away."""
    with mid_solve(service, instance) as before:
        valkey, answers, back = service.pid_of("valkey"), [], time.monotonic() + seconds
        os.kill(valkey, signal.SIGSTOP)
        try:
            while not answers or time.monotonic() + max(wait for _, wait in answers) < back:
                began = time.monotonic()
                answers.append((service.http.get(f"/v1/jobs/{before['id']}"), since(began)))
            time.sleep(max(0, back - time.monotonic()))
        finally:
            os.kill(valkey, signal.SIGCONT)
        event = f"Redis frozen for {seconds:g} s"
        refused = all(answer.status_code == 503 and "retry-after" in answer.headers for answer, _ in answers)
        yield event, "a poll gets 503 with `Retry-After`", max(wait for _, wait in answers), seconds, refused

        after = job_when(service, before["id"], lambda job: elapsed(job) > elapsed(before) + seconds)
        waited = since(back)
        later = job_when(service, before["id"], lambda job: elapsed(job) > elapsed(after) + 4)  # past the next sweeps
        carried_on = went_on(before, later) and later["attempts"] == 1
        yield "Redis back after that", "the same attempt saves progress", waited, RECOVERY, carried_on


def failovers(folder, instance):
    """Planned, behind an address that moves; and a killed primary, with the Sentinel's 1 s of patience included."""
    with Pair(folder / "planned") as pair, Service(folder / "planned", redis_url=pair.url) as service:
        yield failover(service, instance, "`FAILOVER` and a change of address", pair.fail_over, pair.move_address)
    with (
        Pair(folder / "killed", password="a") as pair,
        Sentinel(folder / "killed", pair, password="a", own_password="b") as sentinel,
    ):
        url = f"redis+sentinel://:a@127.0.0.1:{sentinel.port}/jobs?sentinel_password=b"
        with Service(folder / "killed", redis_url=url) as service:
            event = "`kill -9` of the primary, under Sentinel"
            yield failover(service, instance, event, sentinel.lose_patience, pair.primary.kill)


def failover(service, instance, event, *steps):
    with mid_solve(service, instance) as before:
        began = time.monotonic()
        for step in steps:
            step()
        until(lambda: service.http.post("/v1/jobs", json=city(3, 1)).status_code == 202, 120, 0.05)
        after = searching(service, before["id"], 1)
        sound = went_on(before, after) and after["attempts"] == 1
        return event, "a job is accepted, and the running one saves", since(began), FAILOVER, sound


def swollen_workbook(service):
    """60 MiB of styles in a workbook of 100 KB."""
    plain, swollen = io.BytesIO(), io.BytesIO()
    book = openpyxl.Workbook()
    for row in (["id", "x", "y", "amount"], ["R1", 1, 1, 1]):
        book.active.append(row)
    book.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(swollen, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"</cellXfs>", b"<xf/>" * (12 << 20) + b"</cellXfs>"))
    began = time.monotonic()
    answer = service.http.post("/v1/validate", files={"residents": ("r.xlsx", swollen.getvalue())}, timeout=300)
    refused = answer.status_code == 422 and answer.json()["errors"][0]["code"] == "too_large"
    yield "A small workbook with 60 MiB of styles", "it is refused", since(began), REFUSAL, refused


def since(moment):
    return time.monotonic() - moment


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--residents", type=int, default=300)
    parser.add_argument("--outage", type=float, default=OUTAGE, help="seconds for which Redis is frozen")
    options = parser.parse_args()
    instance = city(options.residents, 10) | {"options": {"time_limit": 900}}
    with tempfile.TemporaryDirectory() as folder, Service(folder, port=free_port()) as service:
        results = [
            *swollen_workbook(service),
            *kills(service, instance),
            *hand_back(service, instance),
            *cancels(service, instance),
            *outage(service, instance, options.outage),
        ]
    with tempfile.TemporaryDirectory() as folder:
        results += failovers(Path(folder), instance)
    met = [sound and seconds < limit for *_, seconds, limit, sound in results]
    rows = [
        (event, end, f"{seconds:.2f}", f"{limit:g}", verdict(good, options.outage >= OUTAGE))
        for (event, end, seconds, limit, _), good in zip(results, met, strict=True)
    ]
    print(table(["Event", "Timed until", "Seconds", "Limit", "Result"], rows, text_columns=2))
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
