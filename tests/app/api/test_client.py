import os
import signal
import socket

import pytest

from solver.errors import InputError
from solver.validation import parse_instance
from tests.app.api.support import KEY, day, long_day, resident
from tests.worker.receiver import receiving
from wastebank.client import Client, ServiceError


@pytest.fixture
def client(service):
    with Client(service.url) as connected:
        yield connected


@pytest.mark.parametrize("instance", [day(), parse_instance(day())], ids=["mapping", "model"])
def test_a_job_from_submission_to_deletion(client, instance):
    job = client.wait(client.submit(instance).id)
    assert job.status == "completed"
    assert client.solution(job.id).cost.total == client.history(job.id).points[-1].cost == pytest.approx(14)
    assert b"cart" in client.export(job.id, "stops.csv")
    assert next(client.jobs("completed")) == job
    client.delete(job.id)
    with pytest.raises(ServiceError) as raised:
        client.job(job.id)
    assert (raised.value.status, raised.value.code) == (404, "not_found")


def test_the_example_goes_there_and_back(client):
    assert client.ready()
    assert client.validate(client.example()).residents == 201


def test_watching_ends_with_the_job(client):
    seen = []
    for job in client.watch(client.submit(long_day()).id):
        seen.append(job)
        if job.best:
            client.cancel(job.id)
    assert [job.finished for job in seen] == [False] * (len(seen) - 1) + [True]
    assert seen[-1].best.unserved == 0


def test_bad_input_raises_its_faults(client):
    with pytest.raises(InputError) as raised:
        client.submit(day(residents=[resident("A", 1, 1, amount=float("nan"))]))
    assert [fault.path for fault in raised.value.faults] == ["residents[0].amount"]


def test_waiting_can_time_out(keyed):
    with Client(keyed.url, KEY) as client, pytest.raises(TimeoutError, match="still queued"):
        client.wait(client.submit(day()).id, timeout=0.1)


@pytest.mark.parametrize(("key", "message"), [("wrong", "not known"), (None, "Send an API key"), ("kunçi", "ASCII")])
def test_a_bad_key_is_explained(keyed, key, message):
    with pytest.raises(ServiceError, match=message):
        Client(keyed.url, key).submit(day())


def test_watching_goes_on_across_a_restart_of_the_api(keyed):
    with Client(keyed.url, KEY, patience=120) as client:
        job_id = client.submit(day()).id
        changes = client.watch(job_id)
        assert next(changes).status == "queued"
        os.kill(keyed.pid_of("api"), signal.SIGKILL)
        client.cancel(job_id)
        assert [job.status for job in changes] == ["cancelled"]


def test_a_service_that_is_not_there_is_named():
    with socket.socket() as bound_but_deaf:
        bound_but_deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{bound_but_deaf.getsockname()[1]}"
        with Client(f"http://{address}", patience=0) as client, pytest.raises(ServiceError, match=address):
            assert not client.ready()
            client.submit(day())


@pytest.mark.parametrize("url", ["localhost:8000", "http://localhost:port", ""])
def test_a_bad_address_is_explained(url):
    with pytest.raises(ServiceError, match="not a valid address"):
        Client(url)


def test_a_delete_whose_answer_was_lost_is_no_failure_but_an_unknown_job_is():
    with receiving(503, 404, 404) as server, Client(f"http://{server.host}") as client:
        client.delete("erased-at-the-first-try")
        with pytest.raises(ServiceError, match="404"):
            client.delete("unknown")
