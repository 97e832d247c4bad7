import re
import shutil
from importlib.resources import files

import pytest

from tests.services import Api, Valkey, Worker
from tests.worker.jobs import OWNER, costing, job_when, new_job, start, submit, town
from worker.errors import StartError, StoreSetupError
from worker.settings import WorkerSettings
from worker.store import keys
from worker.store.attempt import Ending
from worker.store.inspection import check_server
from worker.store.jobs import JobStore
from worker.store.permissions import IN_SCRIPTS, OUTSIDE_SCRIPTS

DOCUMENTED = "~wastebank:* ~rq:* &wastebank:* +@all -@admin"


@pytest.fixture(params=[None, "redis-server"], ids=["valkey", "redis"])
def server(request, tmp_path):
    if request.param and not shutil.which(request.param):
        pytest.skip("redis-server is not installed")
    with Valkey(tmp_path, binary=request.param) as running:
        yield running


def _grant(server, rules):
    """The URL of a user who has these rights."""
    server.redis.execute_command("ACL", "SETUSER", "app", "reset", "on", ">secret", *rules.split())
    return server.url.replace("//", "//app:secret@")


def _contents(server):
    return {key: server.redis.dump(key) for key in server.redis.scan_iter()}


def test_the_guard_knows_each_command_of_each_script_with_enough_arguments(valkey):
    sources = "".join(script.read_text() for script in (files("worker.store") / "scripts").iterdir())
    assert set(re.findall(r"call\('([A-Z]+)'", sources)) <= set(" ".join(IN_SCRIPTS.values()).split())
    arities = {name.upper(): abs(about["arity"]) for name, about in valkey.redis.command().items()}
    for count, row in [*IN_SCRIPTS.items(), *OUTSIDE_SCRIPTS.items()]:
        assert {arities[command] - 1 for command in row.split()} == {count}, row


def test_a_missing_right_is_named_at_the_start_and_no_script_writes_anything(server):
    store = JobStore(WorkerSettings(redis_url=_grant(server, DOCUMENTED)))
    check_server(store.database)
    running, queued = submit(store), submit(store)
    attempt = start(store)
    before = _contents(server)
    writes = [
        lambda: submit(store),
        lambda: attempt.save(1, costing(5), Ending("completed")),
        lambda: attempt.release("it crashed"),
        lambda: store.cancel(OWNER, queued),
        lambda: store.delete(OWNER, running),
    ]
    for rules, cause in {
        "~* +@all": "PUBLISH on the channel wastebank:changes",
        "~wastebank:* &* +@all": "the keys rq:",
        "~* &* +@all -hincrbyfloat": "HINCRBYFLOAT",
    }.items():
        _grant(server, rules)
        with pytest.raises(StartError, match=cause) as refusal:
            check_server(store.database)
        assert "secret" not in str(refusal.value)
        for write in writes:
            with pytest.raises(StoreSetupError):
                write()
        assert _contents(server) == before

    for right in ("blpop", "subscribe", "info", "evalsha"):
        _grant(server, f"{DOCUMENTED} -{right}")
        with pytest.raises(StartError, match=f"(?i){right}"):
            check_server(store.database)


def test_a_foreign_key_under_one_of_our_names_stops_a_script_whole(store, valkey):
    valkey.redis.set(keys.COUNTERS, "another program's")
    with pytest.raises(StoreSetupError) as refusal:
        submit(store)
    assert keys.COUNTERS in refusal.value.cause
    assert valkey.redis.dbsize() == 1


def test_the_rights_that_are_checked_are_enough_to_run_a_job(store, valkey, tmp_path):
    commands = " ".join(
        [*IN_SCRIPTS.values(), *OUTSIDE_SCRIPTS.values(), "evalsha script|load client config|get"]
    ).split()
    url = _grant(valkey, "~wastebank:* ~rq:* &wastebank:* +" + " +".join(commands))
    with Worker(tmp_path / "worker.log", url):
        job_id = submit(store, new_job(10, max_iterations=50))
        assert job_when(store, job_id, lambda job: job.finished or valkey.redis.acl_log()).status == "completed"
    assert [denial["object"] for denial in valkey.redis.acl_log()] == []


def test_losing_the_channel_makes_the_api_unready_and_its_repeats_make_one_job(store, valkey, tmp_path):
    def post():
        return api.http.post("/v1/jobs", json=town(3), headers={"Idempotency-Key": "k"})

    with Api(tmp_path, redis_url=_grant(valkey, "~* +@all")) as api:
        assert [post().status_code for _ in range(3)] == [503] * 3
        assert "permission" in api.http.get("/readyz").json()["detail"]
        assert "wastebank:changes" in api.events("the job store fails")[0]["cause"]
        _grant(valkey, DOCUMENTED)
        assert [post().status_code for _ in range(3)] == [202] * 3
    assert store.stats().queued["normal"] == 1
