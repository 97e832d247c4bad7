import json

import pytest
from standardwebhooks import Webhook

from tests.worker.jobs import OWNER, costing, start, submit
from tests.worker.receiver import SECRET, receiving
from worker.settings import WorkerSettings
from worker.store import keys
from worker.store.attempt import Ending
from worker.webhooks import RETRY_DELAYS, deliver_next, refusal


def _ended_job(store_with, receiver):
    store = store_with(webhook_hosts=receiver.host, webhook_secret=SECRET)
    job_id = submit(store, webhook=receiver.url)
    attempt = start(store)
    assert not _deliver(store)
    attempt.save(1, costing(12.5), Ending("completed"))
    return store, job_id


def _deliver(store):
    return deliver_next(store.database, store.settings)


def _skip_the_wait(store, job_id):
    """Makes the webhook due, and returns the seconds that were left."""
    redis = store.database.redis
    left = redis.zscore(keys.WEBHOOKS, job_id) - redis.time()[0]
    redis.zadd(keys.WEBHOOKS, {job_id: 0})
    return left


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
        waits = []
        while _deliver(store) and store.get(OWNER, job_id).webhook_status == "pending":
            waits.append(_skip_the_wait(store, job_id))
    assert waits == pytest.approx(RETRY_DELAYS, abs=3)
    assert store.get(OWNER, job_id).webhook_status == "failed"
    assert {(path, headers["webhook-id"]) for path, headers, _ in receiver.requests} == {("/hook", f"msg_{job_id}")}


def test_gone_ends_the_retries(store_with):
    with receiving(410) as receiver:
        store, job_id = _ended_job(store_with, receiver)
        _deliver(store)
    assert store.get(OWNER, job_id).webhook_status == "failed"


def test_a_webhook_outlives_its_courier_and_the_server(store_with, valkey):
    with receiving() as receiver:
        store, job_id = _ended_job(store_with, receiver)
        assert store.database.run("take_webhook", 600)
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
