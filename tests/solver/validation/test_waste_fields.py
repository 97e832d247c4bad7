"""Faults and warnings about dumps, measures, prices and days."""

import pytest

from solver.validation import parse_instance, warnings_for
from tests.solver.street import bank, cart, dump, faults_of, resident, street

WEEK = ["Mon", "Tue", "Wed"]


def one(vehicle=(), place=(), **fields):
    return street([resident("R", 1) | dict(place)], [cart() | dict(vehicle)], **fields)


@pytest.mark.parametrize(
    ("data", "path", "words"),
    [
        (one({"unload_at": ["B", "tpi"]}, dumps=[dump()]), "vehicles[0].unload_at[1]", 'no bank or dump "tpi"'),
        (one(dumps=[dump("B")]), "dumps[0].id", "also the id of banks[0]"),
        (one(dumps=[{"id": "tip"}]), "dumps[0].location", "is required"),
        (one(dumps=[dump(i) for i in range(101)]), "dumps", "at most 100"),
        (one(dumps=[dump(fee_per_amount=-1)]), "dumps[0].fee_per_amount", "at least 0"),
        (
            one(dumps=[dump()], travel={"metric": "matrix", "distances": [[0, 1], [1, 0]]}),
            "travel.distances",
            "3 by 3: banks (1), then residents (1), then dumps (1)",
        ),
        (one(place={"amounts": {"tin": -1}}), "residents[0].amounts.tin", "at least 0"),
        (one(place={"amounts": [1, 2]}), "residents[0].amounts", "must be an object"),
        (one(place={"amounts": {"": 1}}), "residents[0].amounts", "empty"),
        (
            one({"capacities": {f"m{i}": 1 for i in range(16)}}, {"amounts": {"tin": 1}}),
            "residents[0].amounts.tin",
            "at most 16",
        ),
        (one(place={"skip_cost": -1}), "residents[0].skip_cost", "at least 0"),
        (one({"overtime": {"after": 60}}), "vehicles[0].overtime.cost", "is required"),
        (one(days=[*WEEK, "Mon"]), "days[3]", '"Mon" is named twice'),
        (one(days=list(range(32))), "days", "at most 31"),
        (one({"days": ["Sun"]}, days=WEEK), "vehicles[0].days[0]", 'no day "Sun"; the days are Mon, Tue, Wed'),
        (one({"days": ["Mon"]}), "vehicles[0].days[0]", "lists no days"),
        (one(place={"visits": 4}, days=WEEK), "residents[0].visits", "only 3 days"),
        (one(place={"visits": 2}), "residents[0].visits", "lists no days"),
        (one(place={"visits": 0}, days=WEEK), "residents[0].visits", "at least 1"),
        (one(place={"day_patterns": [["Mon", "Mon"]]}, days=WEEK), "residents[0].day_patterns[0][1]", "twice"),
        (one(place={"day_patterns": [["Mon"], []]}, days=WEEK), "residents[0].day_patterns[1]", "empty"),
        (one(place={"day_patterns": ["Mon"]}, days=WEEK), "residents[0].day_patterns[0]", "must be a list"),
        (one(place={"visits": 2, "day_patterns": [WEEK]}, days=WEEK), "residents[0].day_patterns[0]", "visits is 2"),
    ],
)
def test_a_fault_has_its_path_and_its_cause(data, path, words):
    faults = faults_of(data)
    assert list(faults) == [path]
    assert words in faults[path].message


@pytest.mark.parametrize(
    ("data", "path", "ours"),
    [
        (one(place={"prize": 1}), "residents[0].prize", "skip_cost"),
        (one(place={"frequency": 1}), "residents[0].frequency", "visits"),
        (one(place={"days": WEEK}), "residents[0].days", "day_patterns"),
        (one({"max_tasks": 1}), "vehicles[0].max_tasks", "max_stops"),
        (one({"reloadDepots": []}), "vehicles[0].reloadDepots", "unload_at"),
        (one(landfills=[]), "landfills", "dumps"),
    ],
)
def test_another_engines_name_leads_to_ours(data, path, ours):
    assert f'did you mean "{ours}"' in faults_of(data)[path].message


@pytest.mark.parametrize("slip", ["Plastic", "plastik", "plastics", "plasic", "palstic"])
def test_a_measure_that_is_nearly_another(slip):
    [warning] = warnings_for(parse_instance(one({"capacities": {"plastic": 5}}, {"amounts": {slip: 9}})))
    assert warning.startswith(f"residents[0].amounts.{slip}: ")
    assert "vehicles[0].capacities.plastic" in warning


@pytest.mark.parametrize("measures", [{"bin1": 1, "bin2": 1}, {"paper": 1, "plastic": 1}])
def test_measures_that_are_meant_to_differ(measures):
    assert warnings_for(parse_instance(one({"capacities": measures}, {"amounts": measures}))) == []


@pytest.mark.parametrize(
    ("data", "path"),
    [
        (one(banks=[bank(capacities={"glass": 0})]), "banks[0].capacities.glass"),
        (one(self_delivery={"rates": {"tin": 4}}), "self_delivery.rates.tin"),
        (one(dumps=[dump()]), "dumps[0]"),
        (one(prices={"co2": 1}), "vehicles[0]"),
        (one({"profile": "truck"}), "vehicles[0].profile"),
        (one({"days": [0, 1]}, {"visits": 12}, days=list(range(30))), "residents[0].visits"),
    ],
)
def test_what_is_idle_is_warned_of(data, path):
    [warning] = warnings_for(parse_instance(data))
    assert warning.startswith(path)


@pytest.mark.parametrize("algorithm", ["paper", "exact"])
@pytest.mark.parametrize(
    ("data", "path"),
    [
        (one(dumps=[dump()]), "dumps"),
        (one(days=WEEK), "days"),
        (one(prices={"longest_route": 1}), "prices.longest_route"),
        (one({"unload_at": ["B"]}), "vehicles[0].unload_at"),
        (one({"driver_break": {"window": [0, 1], "duration": 1, "max_work": 9}}), "vehicles[0].driver_break.max_work"),
        (one(place={"amounts": {"tin": 1}}), "residents[0].amounts"),
        (one(place={"skip_cost": 0}), "residents[0].skip_cost"),
    ],
)
def test_the_other_algorithms_refuse_by_name(data, path, algorithm):
    assert faults_of(data | {"options": {"algorithm": algorithm}})[path].code == "unsupported"
