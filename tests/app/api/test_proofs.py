from tests.app.api.support import day, faults, problem
from wastebank.client import Client


def test_a_proof_is_a_new_job_that_proves_the_plan_and_leaves_the_earlier_one(service, solved):
    parent = service.http.get(solved).json()
    accepted = service.http.post(f"{solved}/prove")
    assert accepted.status_code == 202
    with Client(service.url) as client:
        job = client.wait(accepted.json()["id"])
        solution = client.solution(job.id)
    assert (job.status, job.parent, job.algorithm) == ("completed", parent["id"], "exact")
    assert (solution.proven_optimal, solution.lower_bound) == (True, 14)
    assert service.http.get(solved).json() == parent


def test_it_starts_from_the_earlier_plan_however_short_its_time(service):
    earlier = day(options={"algorithm": "paper", "max_iterations": 5000})
    path = f"/v1/jobs/{service.finished(service.submit(earlier))['id']}"
    job = service.finished(service.http.post(f"{path}/prove", json={"time_limit": 1e-6}).json()["id"])
    plans = [service.http.get(f"{each}/solution").json()["routes"] for each in (path, f"/v1/jobs/{job['id']}")]
    assert plans[0] == plans[1] and job["best"]["cost"] == 14


def test_a_repeat_is_the_same_job(service, solved):
    first, again = (service.http.post(f"{solved}/prove", headers={"Idempotency-Key": solved}) for _ in range(2))
    assert first.json()["id"] == again.json()["id"]


def test_what_the_exact_model_lacks_is_named(service):
    job = service.finished(service.submit(day(vehicles=[{"id": "cart", "capacity": 10, "max_trips": 2}])))
    assert list(faults(service.http.post(f"/v1/jobs/{job['id']}/prove"))) == ["vehicles[0].max_trips"]


def test_bad_options_and_the_operators_limits_are_refused(service, solved):
    assert list(faults(service.http.post(f"{solved}/prove", json={"time_limt": 5}))) == ["time_limt"]
    assert list(faults(service.http.post(f"{solved}/prove", json={"time_limit": 1e7}))) == ["options.time_limit"]


def test_a_job_must_have_ended_with_a_plan(keyed):
    path = f"/v1/jobs/{keyed.submit(day())}"
    assert problem(keyed.http.post(f"{path}/prove"), 409)["code"] == "not_finished"
    keyed.http.post(f"{path}/cancel")
    assert problem(keyed.http.post(f"{path}/prove"), 409)["code"] == "no_solution"
