import pytest

from tests.app.api.support import day, faults


def tour(*names):
    return {"routes": [{"bank": "bank", "vehicle": "cart", "stops": [{"resident": name} for name in names]}]}


def test_a_users_own_plan_is_costed(keyed):
    verdict = keyed.http.post("/v1/evaluate", json={"instance": day(), "solution": tour("B", "A", "C")}).json()
    assert (verdict["valid"], verdict["violations"]) == (True, [])
    assert verdict["solution"]["cost"]["total"] == pytest.approx(5 + 4 + 5 + 4)


def test_each_broken_rule_is_named(keyed):
    instance = day(vehicles=[{"id": "cart", "capacity": 2, "max_duration": 10}])
    verdict = keyed.http.post("/v1/evaluate", json={"instance": instance, "solution": tour("A", "B", "C")}).json()
    assert not verdict["valid"]
    assert len({violation["rule"] for violation in verdict["violations"]}) == 2


def test_the_services_own_solution_passes(service, solved):
    solution = service.http.get(f"{solved}/solution").json()
    verdict = service.http.post("/v1/evaluate", json={"instance": day(), "solution": solution}).json()
    assert (verdict["valid"], verdict["solution"]["cost"]) == (True, solution["cost"])


def test_faults_and_limits_are_placed_within_the_request(keyed):
    assert "solution" in faults(keyed.http.post("/v1/evaluate", json={"instance": day()}))
    request = {"instance": day(options={"threads": 3}), "solution": tour("A")}
    assert list(faults(keyed.http.post("/v1/evaluate", json=request))) == ["instance.options.threads"]
