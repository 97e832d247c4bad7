import pytest

from solver.validation.evaluation import read_request, review
from tests.solver.street import bank, cart, driven, dump, faults_of, resident, street, visits

A, B = resident("A", 10, 4), resident("B", 20, 4)
LUNCH = {"window": [15, 25], "duration": 5}
TIN, TIPPER, DAYS = A | {"amounts": {"tin": 2}}, cart(unload_at=["tip"]), ["Mon", "Tue"]
OTHER_STOPS = {"unload": {"type": "unload"}, "break": {"type": "break"}, "tip": {"type": "unload", "site": "tip"}}


def route(*stops, **fields):
    """A stop is a resident's id, `unload`, `break` or `tip`, alone or paired with its start."""
    pairs = [stop if isinstance(stop, tuple) else (stop, None) for stop in stops]
    stated = [OTHER_STOPS.get(key, {"resident": key}) | {"start": at} for key, at in pairs]
    return {"bank": "B", "vehicle": "cart", "stops": stated} | fields


def reviewed(instance, *routes, **solution):
    return review(*read_request({"instance": instance, "solution": {"routes": list(routes), **solution}}))


def broken(result):
    assert result.valid == (not result.violations)
    return [(violation.rule, violation.path) for violation in result.violations]


def test_a_plan_without_times_is_timed_and_costed():
    result = reviewed(street([A, B | {"time_windows": [[60, 70]]}, resident("C", 1)]), route("A", "B"))
    assert broken(result) == []
    assert (result.solution.routes[0].start, result.solution.cost.total) == (40, 40)
    assert [each.resident for each in result.solution.unserved] == ["C"]


def test_stated_times_are_kept_and_costed():
    result = reviewed(street([A], [cart(duration_cost=1)]), route(("A", "00:30"), start=5, end=50))
    [stop] = result.solution.routes[0].stops
    assert (broken(result), stop.arrival, stop.start, result.solution.cost.total) == ([], 15, 30, 65)


@pytest.mark.parametrize(
    ("stated", "times"),
    [
        (route("A", "B", start=7), (7, 47)),
        (route(("A", 30), "B"), (20, 60)),
        (route("A", ("B", 50)), (0, 70)),
        (route("A", "B", end=45), (0, 45)),
    ],
)
def test_missing_times_are_filled_in(stated, times):
    result = reviewed(street([A, B]), stated)
    assert (broken(result), (result.solution.routes[0].start, result.solution.routes[0].end)) == ([], times)


def test_the_break_is_placed_unless_the_plan_has_times_or_a_break():
    data = street([A, B], [cart(driver_break=LUNCH, shift=[0, 48])])
    assert visits(reviewed(data, route("A", "B")).solution.routes[0]) == ["A", "B", "break"]
    assert visits(reviewed(data, route("A", "break", "B")).solution.routes[0]) == ["A", "break", "B"]
    assert broken(reviewed(data, route(("A", 10), ("B", 20)))) == [("driver_break", "routes[0]")]


@pytest.mark.parametrize(
    ("data", "stated", "rule", "path"),
    [
        (street([A, B], [cart(capacity=7)]), route("A", "B"), "vehicle_capacity", "routes[0].stops[1]"),
        (street([A, B], banks=[bank(capacity=7)]), route("A", "B"), "bank_capacity", "banks[0]"),
        (street([A | {"time_windows": [[0, 15]]}, B]), route("B", "A"), "time_window", "routes[0].stops[1]"),
        (street([A | {"time_windows": [[0, 5], [50, 60]]}]), route(("A", 20)), "time_window", "routes[0].stops[0]"),
        (street([A]), route(("A", 9), start=0), "travel_time", "routes[0].stops[0]"),
        (street([A]), route(("A", 10), end=19), "travel_time", "routes[0].end"),
        (street([A], banks=[bank(hours=[0, 19])]), route("A"), "bank_hours", "routes[0]"),
        (street([A], [cart(shift=[5, 99])]), route("A", start=0), "shift", "routes[0]"),
        (street([A], [cart(max_duration=19)]), route("A"), "max_duration", "routes[0]"),
        (street([A, B]), route("A", "unload", "B"), "max_trips", "routes[0]"),
        (street([A]), route("A", "break"), "driver_break", "routes[0].stops[1]"),
        (street([A, B], [cart(max_stops=1)]), route("A", "B"), "max_stops", "routes[0]"),
        (street([A], [cart(max_distance=19)]), route("A"), "max_distance", "routes[0]"),
        (street([A, B], [cart(max_amount=7, max_trips=2)]), route("A", "unload", "B"), "max_amount", "routes[0]"),
        (street([A], [cart(driver_break=LUNCH | {"max_work": 9})]), route("A"), "max_work", "routes[0]"),
        (street([TIN], [cart(capacities={"tin": 0})]), route("A"), "vehicle_capacity", "routes[0].stops[0]"),
        (street([TIN], banks=[bank(capacities={"tin": 1})]), route("A"), "bank_capacity", "banks[0]"),
        (street([A], [TIPPER], dumps=[dump()]), route("A"), "unload_at", "routes[0].end"),
        (street([A], dumps=[dump()]), route("A", "tip"), "unload_at", "routes[0].stops[1]"),
        (street([A], [TIPPER], dumps=[dump(capacity=3)]), route("A", "tip"), "dump_capacity", "dumps[0]"),
        (street([A], [TIPPER], dumps=[dump(hours=[0, 9])]), route("A", "tip"), "site_hours", "routes[0].stops[1]"),
        (street([A], [cart(days=["Tue"])], days=DAYS), route("A", day="Mon"), "vehicle_days", "routes[0].day"),
        (street([A | {"visits": 2}], days=DAYS), route("A", day="Mon"), "day_pattern", ""),
        (street([A | {"day_patterns": [["Tue"]]}], days=DAYS), route("A", day="Mon"), "day_pattern", ""),
        (
            street([A], [cart(driver_break=LUNCH)]),
            route(("A", 10), ("break", 26)),
            "driver_break",
            "routes[0].stops[1]",
        ),
        (
            street([A | {"allowed_vehicles": ["x"]}], [cart(), cart("x")]),
            route("A"),
            "allowed_vehicles",
            "routes[0].stops[0]",
        ),
        (street([A | {"service": "self_delivery"}]), route("A"), "service", "routes[0].stops[0]"),
        (street([A], [cart(count=0)]), route("A"), "vehicle_count", "routes"),
        (street([A], [cart(bank="C")], [bank(), bank("C")]), route("A"), "vehicle_bank", "routes[0].bank"),
        (street([A]), route("A", "A"), "repeated_resident", ""),
        (
            street([A], travel={"metric": "matrix", "distances": [[0, 1], [1e9, 0]]}),
            route("A"),
            "no_way",
            "routes[0].end",
        ),
    ],
)
def test_each_broken_rule_is_named(data, stated, rule, path):
    result = reviewed(data, stated)
    assert broken(result) == [(rule, path)]
    assert "null" not in result.model_dump_json()


def test_drop_offs_are_checked():
    data = street([A, B | {"service": "flexible"}], self_delivery={"max_distance": 15})
    result = reviewed(data, self_deliveries=[{"resident": key, "bank": "B"} for key in "AB"])
    assert broken(result) == [("service", "self_deliveries[0]"), ("max_distance", "self_deliveries[1]")]


def test_a_list_of_unserved_must_be_complete_and_true():
    result = reviewed(street([A, B]), route("A"), unserved=[{"resident": "A"}])
    assert broken(result) == [("repeated_resident", "unserved[0]"), ("missing_resident", "unserved")]


def test_a_stale_cost_is_pointed_out():
    result = reviewed(street([A]), route("A"), cost={"total": 12})
    assert result.solution.warnings == ["cost.total is stated as 12, but comes to 20."]


def test_faults_of_both_parts_are_listed_together():
    request = {"instance": street([A | {"amount": -1}]), "solution": {"rutes": [], "routes": [route(None)]}}
    paths = {"instance.residents[0].amount", "solution.rutes", "solution.routes[0].stops[0]"}
    assert faults_of(request, read_request).keys() == paths


def test_unknown_ids_are_bad_input():
    faults = faults_of(route("Z", bank="Y"), lambda stated: reviewed(street([A]), stated))
    assert faults.keys() == {"solution.routes[0].bank", "solution.routes[0].stops[0].resident"}


@pytest.mark.parametrize(
    ("terms", "routes", "rules"),
    [
        ({"now": 5}, [route("A", "B", earlier_route=0)], set()),
        ({"now": 5}, [route("B", "A", earlier_route=0)], {"made_stop"}),
        ({"now": 5}, [route("A", "B")], {"made_stop"}),
        ({"now": 25}, [route(("A", 10), ("B", 20), ("C", 21), earlier_route=0)], {"in_the_past", "made_stop"}),
        ({"locked": ["A", "B"]}, [route("B", "A", earlier_route=0)], {"locked"}),
        ({"locked": ["A"]}, [], {"locked"}),
        ({"out_of_service": [{"route": 0}]}, [route("A", earlier_route=0)], {"out_of_service"}),
        ({"out_of_service": [{"route": 0}]}, [route("A")], {"vehicle_count"}),
    ],
)
def test_commitments_are_audited(terms, routes, rules):
    data = street([A, B, resident("C", 21)])
    data["replan"] = {"solution": driven(data, 0, 1).model_dump(), **terms}
    assert {rule for rule, _ in broken(reviewed(data, *routes))} == rules


def test_a_told_bank_is_audited():
    data = street(
        [A | {"service": "flexible"}], replan={"solution": {"self_deliveries": [{"resident": "A", "bank": "B"}]}}
    )
    assert broken(reviewed(data, route("A"))) == [("told_bank", "self_deliveries")]


def test_a_resident_has_one_service_throughout():
    data = street([A | {"visits": 2, "service": "flexible"}], days=DAYS)
    drop_off = {"resident": "A", "bank": "B", "day": "Tue"}
    assert broken(reviewed(data, route("A", day="Mon"), self_deliveries=[drop_off])) == [("service", "")]


def test_only_those_with_a_skip_cost_are_skipped():
    result = reviewed(street([A, B | {"skip_cost": 3}]), skipped=[{"resident": "A"}])
    assert broken(result) == [("missing_resident", "skipped[0]"), ("missing_resident", "skipped")]


def test_days_and_sites_must_be_the_instances():
    routes = route("A", "tip"), route("A", day="Sun")
    faults = faults_of(routes, lambda routes: reviewed(street([A], days=DAYS), *routes))
    assert faults.keys() == {"solution.routes[0].day", "solution.routes[1].day", "solution.routes[0].stops[1].site"}
