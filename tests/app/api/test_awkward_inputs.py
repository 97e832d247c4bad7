"""Inputs that trip up routing services, as a client of this one meets them."""

import json

import pytest

from tests.app.api.support import day, faults, resident


def on_earth(*places):
    residents = [
        {"id": f"R{i}", "location": {"lat": lat, "lon": lon}, "amount": 1} for i, (lat, lon) in enumerate(places)
    ]
    return day(banks=[{"id": "bank", "location": {"lat": -7.8, "lon": 110.36}}], residents=residents)


def solution(service, instance):
    job = service.finished(service.submit(instance))
    assert job["status"] == "completed", job
    return service.http.get(f"/v1/jobs/{job['id']}/solution").json()


def test_every_fault_is_listed_in_one_answer(keyed):
    residents = [
        {"id": "A", "location": {"x": 1, "y": 1}, "demand": 1},
        resident("B", 2, 2, amount=float("nan")),
        resident("B", 3, 3, amount=-1),
    ]
    instance = day(residents=residents, vehicles=[{"id": "cart", "capacity": 5, "bank": "nowhere"}])
    found = faults(keyed.http.post("/v1/jobs", content=json.dumps(instance)))
    assert "amount" in found["residents[0].demand"]
    assert {"residents[1].amount", "residents[2].id", "residents[2].amount", "vehicles[0].bank"} <= set(found)


def test_swapped_coordinates_are_called_so(keyed):
    assert "swapped" in str(faults(keyed.http.post("/v1/jobs", json=on_earth((110.37, -7.79)))))


def test_a_resident_far_from_the_rest_is_warned_of_at_once(keyed):
    instance = on_earth(*[(-7.79 - i / 1000, 110.37) for i in range(8)], (0, 0))
    for route in ("/v1/jobs", "/v1/validate"):
        assert "R8" in str(keyed.http.post(route, json=instance).json()["warnings"])


@pytest.mark.parametrize("table", [[[0] * 3] * 3, [[0] * 4] * 3 + [[0] * 3]], ids=["too small", "ragged"])
def test_a_wrong_matrix_is_told_its_size(keyed, table):
    found = faults(keyed.http.post("/v1/jobs", json=day(travel={"metric": "matrix", "distances": table})))
    assert all(path.startswith("travel.distances") and "4" in message for path, message in found.items())


def test_a_window_over_midnight_is_told_how_to_write_it(keyed):
    instance = day(residents=[resident("A", 1, 1, time_windows=[["23:00", "01:00"]])])
    assert "25:00" in str(faults(keyed.http.post("/v1/jobs", json=instance)))


@pytest.mark.parametrize("residents", [[], [resident("A", 1, 1, service="self_delivery")]])
def test_a_day_without_pickups_ends_without_using_its_time(service, residents):
    instance = {"banks": day()["banks"], "residents": residents, "options": {"time_limit": 3600}}
    plan = solution(service, instance)
    assert (plan["routes"], plan["unserved"], len(plan["self_deliveries"])) == ([], [], len(residents))


def test_those_who_cannot_be_served_do_not_fail_the_job(service):
    residents = [
        resident("heavy", 1, 0, amount=11),
        resident("early", 100, 0, time_windows=[[0, 1]]),
        resident("east", 5, 0, amount=6),
        resident("west", -5, 0, amount=6),
        resident("remote", 50, 0, service="self_delivery"),
    ]
    plan = solution(service, day(residents=residents, self_delivery={"max_distance": 2}))
    reasons = {entry["reason"]: entry["resident"] for entry in plan["unserved"]}
    assert len(plan["unserved"]) == 4 and reasons.pop("no_room") in ("east", "west")
    assert reasons == {"over_vehicle_capacity": "heavy", "time_window": "early", "no_bank_in_range": "remote"}


def test_null_cells_and_fractions_survive_the_store(service):
    distances = [[0, 1, 1, None], [1, 0, None, None], [1, 1, 0, None], [None] * 4]
    residents = [{"id": name, "amount": amount} for name, amount in [("A", 0.7), ("B", 0.8), ("C", 0)]]
    instance = day(travel={"metric": "matrix", "distances": distances}, banks=[{"id": "bank"}], residents=residents)
    plan = solution(service, instance | {"vehicles": [{"id": "cart", "capacity": 1.5}]})
    assert [stop["resident"] for stop in plan["routes"][0]["stops"]] == ["B", "A"]
    assert [(entry["resident"], entry["reason"]) for entry in plan["unserved"]] == [("C", "unreachable")]


def test_metadata_comes_back_untouched(service):
    metadata = {"name": "Bu Śrī 🌿", "nothing": None, "list": [1, 2.5, {"big": 2**70}]}
    plan = solution(service, day(residents=[resident("A", 1, 1, metadata=metadata)], metadata=metadata))
    assert plan["metadata"] == plan["routes"][0]["stops"][0]["metadata"] == metadata
