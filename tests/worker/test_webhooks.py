import json
from contextlib import ExitStack

import pytest
from standardwebhooks import Webhook

from tests.services import until
from tests.worker.jobs import OWNER, costing, start, submit
from tests.worker.receiver import SECRET, receiving
from worker import webhooks
from worker.settings import WorkerSettings
from worker.store import keys
from worker.store.attempt import Ending
from worker.webhooks import RETRY_DELAYS, Couriers, refusal


def _ended_job(store_with, receiver):
    store = store_with(webhook_hosts=receiver.host, webhook_secret=SECRET)
    job_id = submit(store, webhook=receiver.url)
    attempt = start(store)
    assert not _deliver(store)
    attempt.save(1, costing(12.5), Ending("completed"))
    return store, job_id


def _deliver(store):
    if courier := Couriers(store.database, store.settings).dispatch():
        courier.join()
    return courier


def _now(store):
    seconds, microseconds = store.database.redis.time()
    return seconds + microseconds / 1e6


def _skip_the_wait(store, job_id):
    """Makes the webhook due, and returns when it would have been."""
    due = store.database.redis.zscore(keys.WEBHOOKS, job_id)
    store.database.redis.zadd(keys.WEBHOOKS, {job_id: 0})
    return due


def _owe(store, url):
    return store.cancel(OWNER, submit(store, webhook=url)).id


def test_the_reference_library_verifies_a_delivery(store_with):
    with receiving() as receiver:
        store, job_id = _ended_job(store_with, receiver)
        assert _deliver(store)
        assert not _deliver(store)
    [(_, headers, body)] = receiver.requests
    event = Webhook(SECRET).verify(body, headers)
    assert (event["type"], event["data"]["id"], event["data"]["best"]["cost"]) == ("job.completed", job_id, 12.5)
    assert store.get(OWNER, job_id).webhook_status == "delivered"


def test_failures_and_redirects_are_retried_ever_later_and_then_given_up(store_with):
    with receiving(307, *[500] * 20) as receiver:
        store, job_id = _ended_job(store_with, receiver)
        for delay in RETRY_DELAYS:
            began = _now(store)
            assert _deliver(store)
            assert began <= _skip_the_wait(store, job_id) - delay + 1e-3 <= _now(store) + 2e-3
        assert _deliver(store)
    assert store.get(OWNER, job_id).webhook_status == "failed"
    assert {(path, headers["webhook-id"]) for path, headers, _ in receiver.requests} == {("/hook", f"msg_{job_id}")}


def test_a_receiver_that_is_for_ever_processing_meets_the_deadline(store_with, monkeypatch, caplog):
    monkeypatch.setattr(webhooks, "_DEADLINE", 0.3)
    with receiving(stalling=True) as receiver:
        store, job_id = _ended_job(store_with, receiver)
        assert _deliver(store)
    job = store.get(OWNER, job_id)
    assert (job.webhook_status, job.webhook_tries) == ("pending", 1)
    assert "within 0.3 s" in caplog.records[-1].answer


def test_neither_one_receiver_nor_one_host_holds_all_couriers(store_with, monkeypatch):
    for name, value in {"_DEADLINE": 600, "_COURIERS": 4, "_PER_HOST": 3, "_PER_RECEIVER": 2}.items():
        monkeypatch.setattr(webhooks, name, value)
    store = store_with(webhook_hosts="127.0.0.1,localhost", webhook_secret=SECRET)
    couriers = Couriers(store.database, store.settings)
    with ExitStack() as stack:
        slow = [stack.enter_context(receiving(stalling=True)) for _ in range(2)]
        quick = stack.enter_context(receiving())
        held = []
        for receiver in slow:
            for number in range(5):
                _owe(store, f"{receiver.url}/{number}")
            held.append(list(iter(couriers.dispatch, None)))
        assert [len(each) for each in held] == [2, 1]

        job_id = _owe(store, quick.url.replace("127.0.0.1", "localhost"))
        couriers.dispatch().join()
        assert store.get(OWNER, job_id).webhook_status == "delivered"

        for receiver in slow:
            receiver.stalling = False
        until(lambda: couriers.work() and not store.stats().webhooks_pending)
    assert [len(receiver.requests) for receiver in slow] == [5, 5]


def test_gone_ends_the_retries(store_with):
    with receiving(410) as receiver:
        store, job_id = _ended_job(store_with, receiver)
        _deliver(store)
    assert store.get(OWNER, job_id).webhook_status == "failed"


def test_a_webhook_outlives_its_courier_and_the_server(store_with, valkey):
    with receiving() as receiver:
        store, job_id = _ended_job(store_with, receiver)
        assert store.database.run("take_webhook", 600, 1, 1)
        valkey.kill()
        valkey.start()
        assert not _deliver(store)
        _skip_the_wait(store, job_id)
        assert _deliver(store)
    assert json.loads(receiver.requests[0][2])["data"]["id"] == job_id


def test_a_host_that_is_no_longer_allowed_gets_nothing(store_with):
    with receiving() as receiver:
        store, job_id = _ended_job(store_with, receiver)
        _deliver(store_with())
    assert receiver.requests == []
    assert store.get(OWNER, job_id).webhook_status == "failed"


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("http://LOCALHOST:81/a?b=c", None),
        ("https://127.0.0.1/", None),
        ("http://[::1]:81/", None),
        ("http://127.0.0.1/", "not allowed"),
        ("http://sub.localhost/", "not allowed"),
        ("http://localhost@127.0.0.1:443/", "user name"),
        ("ftp://localhost/", "http or https"),
        ("localhost/hook", "http or https"),
        ("http://localhost:99999/", "http or https"),
        ("http://localhost:port/", "not a URL"),
        ("http://localhost/\n", "not a URL"),
    ],
)
def test_only_allowed_hosts_pass(url, cause):
    answer = refusal(url, WorkerSettings(webhook_hosts="localhost, 127.0.0.1:443,[::1]", webhook_secret=SECRET))
    assert answer is None if cause is None else cause in answer


def test_no_host_is_allowed_by_default():
    assert "webhooks are off" in refusal("http://localhost/", WorkerSettings())
