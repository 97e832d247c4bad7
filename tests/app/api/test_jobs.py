import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.app.api.support import OTHER_KEY, bearer, day, events, faults, problem


def test_a_posted_job_is_queued_at_its_location(keyed):
    answer = keyed.http.post("/v1/jobs", json=day())
    assert answer.status_code == 202
    job = keyed.http.get(answer.headers["location"]).json()
    assert answer.json() == job | {"warnings": []}
    assert (job["status"], job["name"], job["residents"], job["best"]) == ("queued", "rectangle", 3, None)


def test_a_completed_job_shows_its_cost_and_no_routes(service, solved):
    job = service.http.get(solved).json()
    assert job["best"] == {"cost": pytest.approx(14), "unserved": 0, "vehicles": 1}
    assert (job["progress"]["fraction"], job["error"]) == (1, None)
    assert "stops" not in json.dumps(job)


def test_the_list_is_paged_newest_first_and_filtered(keyed):
    ids = [keyed.submit(day()) for _ in range(3)]
    keyed.http.post(f"/v1/jobs/{ids[0]}/cancel")
    first = keyed.http.get("/v1/jobs", params={"limit": 2}).json()
    second = keyed.http.get("/v1/jobs", params={"limit": 2, "cursor": first["next"]}).json()
    assert [job["id"] for job in first["jobs"] + second["jobs"]] == ids[::-1]
    assert second["next"] is None
    assert [job["id"] for job in keyed.http.get("/v1/jobs?status=cancelled").json()["jobs"]] == ids[:1]


def test_cancel_keeps_the_best(service, running):
    before = service.http.get(running).json()["best"]
    job = service.http.post(f"{running}/cancel").json()
    assert job["status"] == "cancelled"
    assert (job["best"]["unserved"], job["best"]["cost"]) <= (before["unserved"], before["cost"])
    assert service.http.get(f"{running}/solution").json()["cost"]["total"] == job["best"]["cost"]


def test_cancel_leaves_a_completed_job_as_it_is(service, solved):
    assert service.http.post(f"{solved}/cancel").json()["status"] == "completed"


@pytest.mark.parametrize("part", ["", "/solution", "/instance", "/history", "/events", "/exports/stops.csv"])
def test_nothing_is_left_of_a_deleted_job(keyed, part):
    path = f"/v1/jobs/{keyed.submit(day())}"
    assert keyed.http.delete(path).status_code == 204
    problem(keyed.http.get(path + part), 404)


def test_polls_that_arrive_together_each_get_their_own_answer(keyed):
    ids = [keyed.submit(day()) for _ in range(3)]
    with ThreadPoolExecutor(16) as pool:
        answers = pool.map(lambda job_id: keyed.http.get(f"/v1/jobs/{job_id}").json().get("id"), [*ids, "none"] * 8)
    assert list(answers) == [*ids, None] * 8


def test_wait_gives_up_with_the_job_as_it_is(keyed):
    assert keyed.http.get(f"/v1/jobs/{keyed.submit(day())}?wait=0.1").json()["status"] == "queued"


def test_wait_answers_when_the_job_ends(service):
    assert service.http.get(f"/v1/jobs/{service.submit(day())}?wait=120", timeout=130).json()["status"] == "completed"


def test_events_follow_a_job_to_its_end(service, running):
    with service.http.stream("GET", f"{running}/events") as stream:
        assert stream.headers["content-type"].startswith("text/event-stream")
        heard = events(stream.iter_lines())
        name, job = next(heard)
        assert (name, job["status"]) == ("progress", "running")
        service.http.post(f"{running}/cancel")
        *_, last = heard
    assert last == ("end", service.http.get(running).json())


def test_events_tell_of_a_deletion(keyed):
    path = f"/v1/jobs/{keyed.submit(day())}"
    with keyed.http.stream("GET", f"{path}/events") as stream:
        heard = events(stream.iter_lines())
        next(heard)
        keyed.http.delete(path)
        assert [name for name, _ in heard] == ["deleted"]


def test_concurrent_repeats_of_an_idempotency_key_make_one_job(keyed):
    def post(indent):
        return keyed.http.post("/v1/jobs", content=json.dumps(day(), indent=indent), headers={"Idempotency-Key": "k"})

    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(post, range(8)))
    [job] = keyed.http.get("/v1/jobs").json()["jobs"]
    assert {(answer.status_code, answer.json()["id"]) for answer in answers} == {(202, job["id"])}
    assert sum("idempotent-replayed" in answer.headers for answer in answers) == 7


def test_an_idempotency_key_belongs_to_one_request_of_one_api_key(keyed):
    key = {"Idempotency-Key": "tuesday"}
    first = keyed.http.post("/v1/jobs", json=day(), headers=key).json()
    assert first["id"] in problem(keyed.http.post("/v1/jobs", json=day(name="other"), headers=key), 409)["detail"]
    problem(keyed.http.post("/v1/jobs?priority=high", json=day(), headers=key), 409)
    assert keyed.http.post("/v1/jobs", json=day(), headers=key | bearer(OTHER_KEY)).json()["id"] != first["id"]


def test_an_urgent_job_overtakes_one_that_waits(service, running):
    normal = service.submit(day())
    urgent = service.http.post("/v1/jobs?priority=high", json=day()).json()["id"]
    service.http.post(f"{running}/cancel")
    assert service.finished(urgent)["started_at"] < service.finished(normal)["started_at"]


@pytest.mark.parametrize(
    ("query", "path"),
    [("priority=now", "query.priority"), ("priorty=high", "query.priorty"), ("webhook=nonsense", "query.webhook")],
)
def test_a_bad_parameter_is_refused_and_makes_no_job(keyed, query, path):
    assert list(faults(keyed.http.post(f"/v1/jobs?{query}", json=day()))) == [path]
    assert keyed.http.get("/v1/jobs").json()["jobs"] == []


@pytest.mark.parametrize("wait", ["-1", "nan", "301", "soon"])
def test_a_bad_wait_is_refused(keyed, wait):
    assert list(faults(keyed.http.get(f"/v1/jobs/{keyed.submit(day())}?wait={wait}"))) == ["query.wait"]


def test_unknown_routes_and_methods_get_problem_documents(keyed):
    problem(keyed.http.get("/v2/jobs"), 404)
    refusal = keyed.http.put("/v1/jobs")
    problem(refusal, 405)
    assert set(refusal.headers["allow"].split(", ")) == {"GET", "POST"}
