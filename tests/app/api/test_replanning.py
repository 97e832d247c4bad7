from tests.app.api.support import day, faults, problem, resident
from wastebank.client import Client

CHANGES = {"now": 0, "add": [resident("D", 0, 2)], "cancel": ["B"]}


def test_a_replan_is_a_new_job_with_the_changes(service, solved):
    parent = service.http.get(solved).json()
    with Client(service.url) as client:
        job = client.wait(client.replan(parent["id"], CHANGES).id)
        solution = client.solution(job.id)
    assert (job.status, job.parent) == ("completed", parent["id"])
    assert {stop.resident for route in solution.routes for stop in route.stops} == {"A", "C", "D"}
    assert solution.changes
    assert service.http.get(solved).json() == parent


def test_a_repeat_is_the_same_job_even_once_the_earlier_one_is_gone(service):
    path = f"/v1/jobs/{service.finished(service.submit(day()))['id']}"
    key = {"Idempotency-Key": path}
    first = service.http.post(f"{path}/replan", json=CHANGES, headers=key).json()
    problem(service.http.post(f"{path}/replan", json={"now": 1}, headers=key), 409)
    service.http.delete(path)
    assert service.http.post(f"{path}/replan", json=CHANGES, headers=key).json()["id"] == first["id"]


def test_a_fault_in_the_changes_is_placed_in_them(service, solved):
    assert list(faults(service.http.post(f"{solved}/replan", json={"cancel": ["nobody"]}))) == ["cancel[0]"]


def test_a_job_without_a_solution_cannot_be_replanned(keyed):
    assert (
        problem(keyed.http.post(f"/v1/jobs/{keyed.submit(day())}/replan", json=CHANGES), 409)["code"] == "no_solution"
    )
