"""Studies through HTTP, on a real service."""

import csv
import io
import json

import pytest

from solver.synthetic.generate import small
from tests.services import Service

INSTANCE = small() | {"options": {"max_iterations": 200}}
STUDY = {
    "instance": INSTANCE,
    "scenarios": [
        {"name": "all pickup", "mix": {"pickup": 1}},
        {"name": "no fleet", "vehicle_counts": {"cart": 0}},
    ],
    "seeds": 2,
}
STRANGER = {"Authorization": "Bearer another-key-for-the-study-tests"}


@pytest.fixture(scope="module")
def idle(tmp_path_factory):
    """Without workers, so that jobs wait."""
    settings = {"max_waiting_jobs": 13, "max_study_runs": 12, "max_study_bytes": 40_000, "max_banks": 5}
    keys = "the-key-for-the-study-tests,another-key-for-the-study-tests"
    with Service(tmp_path_factory.mktemp("idle"), workers=0, api_keys=keys, **settings) as service:
        yield service


@pytest.fixture
def http(idle):
    yield idle.http
    for study in idle.http.get("/v1/studies").json()["studies"]:
        idle.http.delete(f"/v1/studies/{study['id']}").raise_for_status()


def post(http, study=STUDY, **request):
    response = http.post("/v1/studies", json=study, **request)
    assert response.status_code == 202, response.text
    assert response.headers["Location"] == f"/v1/studies/{response.json()['id']}"
    return response.json()


def ended(service, study):
    def poll():
        found = service.http.get(f"/v1/studies/{study['id']}").raise_for_status().json()
        return found["status"] not in ("queued", "running") and found

    return service.wait_for(poll, 240)


def job_count(http):
    return len(http.get("/v1/jobs").json()["jobs"])


@pytest.fixture(scope="module")
def completed(service):
    return ended(service, post(service.http))


def test_the_table_is_made_of_its_jobs_solutions(service, completed):
    base, all_pickup, no_fleet = completed["rows"]
    solutions = [service.http.get(f"/v1/jobs/{job}/solution").json() for job in base["jobs"]]
    totals = [solution["cost"]["total"] for solution in solutions]
    drop_offs = [len(solution["self_deliveries"]) for solution in solutions]

    assert (completed["status"], completed["runs"], completed["runs_finished"]) == ("completed", 6, 6)
    assert [base["total"][figure] for figure in ("min", "mean", "max")] == [min(totals), sum(totals) / 2, max(totals)]
    assert base["flexible_self_delivering"]["mean"] == sum(drop_offs) / 2 - 5
    assert base["flexible_picked_up"]["mean"] + base["flexible_self_delivering"]["mean"] == 5
    assert (all_pickup["residents"]["pickup"], all_pickup["compensation"]["max"]) == (15, 0)
    assert all_pickup["change_percent"] == pytest.approx(100 * (all_pickup["total"]["mean"] / (sum(totals) / 2) - 1))
    assert (no_fleet["vehicles"]["max"], no_fleet["unserved"]["min"]) == (0, 5)


def test_the_results_can_be_downloaded(service, completed):
    def download(name):
        return service.http.get(f"/v1/studies/{completed['id']}/exports/{name}")

    lines = list(csv.DictReader(io.StringIO(download("study.csv").content.decode("utf-8-sig"))))

    assert download("study.json").json() == completed
    assert [line["scenario"] for line in lines] == ["base", "all pickup", "no fleet"]
    assert download("study.svg").headers["Content-Type"] == "image/svg+xml"
    assert "5 unserved" in download("study.svg").text
    assert download("study.pdf").status_code == 404


def test_a_deleted_job_leaves_the_table_and_says_so(service):
    study = ended(service, post(service.http, STUDY | {"seeds": 1}))
    [job] = study["rows"][1]["jobs"]

    service.http.delete(f"/v1/jobs/{job}").raise_for_status()

    row = ended(service, study)["rows"][1]
    assert (row["runs"], row["total"], row["errors"]) == (0, None, [f"Job {job} has been deleted."])


def test_cancel_stops_the_running_job_too(service):
    endless = {"algorithm": "paper", "time_limit": 600, "paper": {"non_improving_limit": 10**6}}
    study = post(service.http, STUDY | {"instance": small() | {"options": endless}})
    running = study["rows"][0]["jobs"][0]
    try:
        service.wait_for(lambda: service.job(running)["best"], 120)
    finally:
        cancelled = service.http.post(f"/v1/studies/{study['id']}/cancel").json()

    assert (cancelled["status"], cancelled["runs_finished"]) == ("cancelled", 6)
    assert [row["runs"] for row in cancelled["rows"]] == [0, 0, 0]
    assert service.job(running)["status"] == "cancelled"


def test_a_waiting_study_has_empty_rows_and_ordinary_jobs(http):
    study = post(http)

    assert (study["status"], study["runs_finished"]) == ("queued", 0)
    assert [row["total"] for row in study["rows"]] == [None] * 3
    seeds = [http.get(f"/v1/jobs/{job}/instance").json()["options"].get("seed", 0) for job in study["rows"][2]["jobs"]]
    assert seeds == [0, 1]
    assert http.get(f"/v1/studies/{study['id']}/exports/study.svg").status_code == 200


def test_another_key_sees_and_changes_nothing(http):
    path = f"/v1/studies/{post(http)['id']}"
    requests = [("GET", ""), ("GET", "/exports/study.csv"), ("POST", "/cancel"), ("DELETE", "")]

    assert [http.request(method, path + end, headers=STRANGER).status_code for method, end in requests] == [404] * 4
    assert http.get("/v1/studies", headers=STRANGER).json() == {"studies": [], "next": None}
    assert http.get(path, headers={"Authorization": ""}).status_code == 401
    assert http.get(path).json()["status"] == "queued"


def test_the_list_is_paged_newest_first(http):
    older, newer = post(http), post(http)

    first = http.get("/v1/studies", params={"limit": 1}).json()
    second = http.get("/v1/studies", params={"limit": 1, "cursor": first["next"]}).json()

    assert [study["id"] for study in first["studies"] + second["studies"]] == [newer["id"], older["id"]]
    assert second["next"] is None


def test_delete_erases_the_jobs_too(http):
    path = f"/v1/studies/{post(http)['id']}"

    assert http.delete(path).status_code == 204
    assert (http.get(path).status_code, job_count(http)) == (404, 0)


def test_a_study_that_does_not_fit_the_queue_adds_no_job(http):
    post(http, STUDY | {"seeds": 4})

    response = http.post("/v1/studies", json=STUDY)

    assert (response.status_code, job_count(http)) == (429, 12)


def test_a_repeat_with_the_same_idempotency_key_is_the_same_study(http):
    key = {"Idempotency-Key": "tonight"}

    assert post(http, headers=key)["id"] == post(http, headers=key)["id"]
    assert http.post("/v1/studies", json=STUDY | {"seeds": 1}, headers=key).status_code == 409
    assert job_count(http) == 6


@pytest.mark.parametrize(
    ("change", "path", "cause"),
    [
        ({"seeds": 5}, "seeds", "WASTEBANK_MAX_STUDY_RUNS"),
        ({"instance": INSTANCE | {"metadata": {"note": "x" * 5000}}}, "seeds", "WASTEBANK_MAX_STUDY_BYTES"),
        ({"scenarios": [{"name": "many", "bank_count": 6}]}, "scenarios[0]", "WASTEBANK_MAX_BANKS"),
        ({"instance": INSTANCE | {"options": {"time_limit": 4000}}}, "instance.options.time_limit", "limit"),
        ({"scenarios": [{"name": "shut", "close_banks": ["B9"]}]}, "scenarios[0].close_banks[0]", "B9"),
    ],
)
def test_bad_input_is_a_422_that_names_the_cause_and_queues_nothing(http, change, path, cause):
    response = http.post("/v1/studies", content=json.dumps(STUDY | change))

    fault = response.json()["errors"][0]
    assert (response.status_code, fault["path"], job_count(http)) == (422, path, 0)
    assert cause in fault["message"]
