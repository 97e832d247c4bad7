"""From a study's JSON to its scenarios' instances."""

import pytest

from solver.errors import InputError
from solver.solve import solve
from solver.studies.study import plan_study, read_request
from solver.synthetic.generate import example
from tests.solver.checks import assert_valid
from tests.solver.random_instances import ALL_FEATURES, random_instance


def at(x, **fields):
    return {"location": {"x": x, "y": 0}, **fields}


STREET = {
    "name": "street",
    "self_delivery": {"max_distance": 3, "rate_per_distance": 8, "rate_per_amount": 4},
    "banks": [at(0, id="west", capacity=9), at(1, id="next door"), at(20, id="east", capacity=7)],
    "vehicles": [{"id": "cart", "capacity": 9}, {"id": "truck", "bank": "east", "capacity": 90}],
    "residents": [at(x, id=f"at {x}", amount=1) for x in (-2, -1, 2, 12, 19, 21)],
    "options": {"seed": 5},
}
MATRIX = {
    "travel": {"metric": "matrix", "distances": [[0, 1, 2], [3, 0, 4], [5, 6, 0]]},
    "banks": [{"id": "a"}, {"id": "b"}],
    "vehicles": [{"id": "cart", "capacity": 9}],
    "residents": [{"id": "r", "amount": 1}],
}


def study_of(instance=STREET, **design):
    return plan_study(*read_request({"instance": instance, **design}))


def varied(instance=STREET, **scenario):
    return study_of(instance, scenarios=[{"name": "it", **scenario}]).instances["it"]


def faults_of(instance=STREET, **design):
    with pytest.raises(InputError) as refused:
        study_of(instance, **design)
    return {fault.path: fault.message for fault in refused.value.faults}


def test_every_scenario_runs_with_one_seed_before_any_runs_with_the_next():
    study = study_of(scenarios=[{"name": "same"}], seeds=2)

    assert [(run.name, run.options.seed) for run in study.runs()] == [
        ("street: base, seed 5", 5),
        ("street: same, seed 5", 5),
        ("street: base, seed 6", 6),
        ("street: same, seed 6", 6),
    ]


def test_closing_a_bank_takes_its_own_vehicles_out_of_service():
    instance = varied(close_banks=["east"], add_banks=[at(12, id="middle")], vehicle_counts={"cart": 4, "truck": 2})

    assert [bank.id for bank in instance.banks] == ["west", "next door", "middle"]
    assert [vehicle.count for vehicle in instance.vehicles] == [4, 0]


def test_closing_a_bank_cuts_it_from_a_matrix():
    assert varied(MATRIX, close_banks=["b"]).travel.distances == [[0, 2], [5, 0]]


@pytest.mark.parametrize(("count", "kept"), [(2, ["west", "east"]), (1, ["west"])])
def test_the_banks_that_are_missed_least_close_first(count, kept):
    assert [bank.id for bank in varied(bank_count=count).banks] == kept


def test_banks_open_where_the_way_is_longest_on_the_terms_of_the_nearest():
    opened = varied(bank_count=5).banks[3:]

    assert [(bank.id, bank.location.x, bank.capacity) for bank in opened] == [("new-1", 12, 7), ("new-2", -2, 9)]


def test_only_the_terms_that_are_named_change():
    terms = varied(self_delivery={"max_distance": None, "rate_per_amount": 0}).self_delivery

    assert (terms.max_distance, terms.rate_per_distance, terms.rate_per_amount) == (None, 8, 0)


def test_a_mix_leaves_pickup_to_those_with_no_bank_in_range():
    residents = varied(mix={"pickup": 1, "self_delivery": 5}).residents

    assert [resident.id for resident in residents if resident.service == "pickup"] == ["at 12"]


def test_the_sensitivity_preset_varies_banks_and_rates_as_table_6_does():
    instances = study_of(example(), preset="sensitivity").instances.values()

    assert [
        (len(each.banks), each.self_delivery.rate_per_distance, each.self_delivery.rate_per_amount)
        for each in instances
    ] == [(55, 600, 100), (75, 600, 100), (44, 600, 100), (55, 750, 100), (55, 450, 100), (55, 600, 125), (55, 600, 75)]


def test_the_mix_preset_has_the_residents_of_table_7():
    headings = study_of(example(), preset="resident_mix").headings[1:]

    counts = [tuple(heading.residents.values()) for heading in headings]
    assert counts == [(201, 0, 0), (67, 67, 67), (101, 50, 50), (50, 101, 50), (50, 50, 101)]


def test_the_sensitivity_preset_adds_no_bank_to_a_matrix():
    assert list(study_of(MATRIX, preset="sensitivity").instances)[:2] == ["base", "fewer banks"]


def test_faults_of_the_design_and_of_the_instance_come_together():
    faults = faults_of(STREET | {"residents": [at(0, id="r", amount=-1)]}, seeds=0, scenario=[])

    assert set(faults) == {"seeds", "scenario", "instance.residents[0].amount"}
    assert "scenarios" in faults["scenario"]


def test_faults_of_every_scenario_come_together():
    faults = faults_of(
        scenarios=[
            {"name": "base", "close_banks": ["north"], "vehicle_counts": {"bike": 1}, "mix": {}},
            {"name": "none", "close_banks": ["west", "next door", "east"]},
            {"name": "nowhere", "add_banks": [{"id": "new"}], "bank_count": 2},
        ]
    )

    first = {f"scenarios[0].{field}" for field in ("name", "close_banks[0]", "vehicle_counts.bike", "mix")}
    assert set(faults) == first | {"scenarios[1].close_banks", "scenarios[2]"}
    assert "banks[3].location" in faults["scenarios[2]"]


@pytest.mark.parametrize("change", [{"bank_count": 3}, {"add_banks": [{"id": "c"}]}])
def test_a_matrix_takes_no_new_bank(change):
    [message] = faults_of(MATRIX, scenarios=[{"name": "more", **change}]).values()

    assert "no distances to a new bank" in message


def test_a_study_needs_something_to_compare():
    assert list(faults_of()) == ["scenarios"]


@pytest.mark.parametrize(("data", "path"), [([], ""), ({"preset": "sensitivity"}, "instance")])
def test_a_study_needs_an_instance(data, path):
    with pytest.raises(InputError) as refused:
        read_request(data)

    assert [fault.path for fault in refused.value.faults] == [path]


def test_an_instance_without_residents_can_lose_banks_and_change_its_mix():
    assert len(varied(STREET | {"residents": []}, bank_count=1, mix={"pickup": 1}).banks) == 1


def test_closing_sites_cuts_the_matrix_and_the_outlets():
    distances = [[10 * i + j for j in range(5)] for i in range(5)]
    trucks = [{"id": "either", "unload_at": ["a", "tip", "plant"]}, {"id": "stranded", "unload_at": ["b", "tip"]}]
    data = MATRIX | {
        "travel": {"metric": "matrix", "distances": distances},
        "dumps": [{"id": "tip"}, {"id": "plant"}],
        "vehicles": [truck | {"capacity": 9} for truck in trucks],
    }

    instance = varied(data, close_banks=["b"], close_dumps=["tip"])

    assert instance.travel.distances[0] == [0, 2, 4]
    assert [(truck.count, truck.unload_at) for truck in instance.vehicles] == [(1, ["a", "plant"]), (0, None)]
    assert list(faults_of(data, scenarios=[{"name": "it", "close_dumps": ["a"]}])) == ["scenarios[0].close_dumps[0]"]


def test_the_co2_preset_sweeps_around_the_price_at_which_it_costs_as_much_as_driving():
    truck = {"id": "truck", "capacity": 9, "distance_cost": 1000, "co2_per_distance": 0.5}

    study = study_of(STREET | {"vehicles": [truck], "prices": {"co2": 500, "longest_route": 3}}, preset="co2")

    assert [each.prices.co2 for each in study.instances.values()] == [500, 0, 2000, 8000, 32_000, 130_000]
    assert study.instances["CO2 at 2,000"].prices.longest_route == 3
    assert "co2_per_distance" in faults_of(preset="co2")["preset"]


def test_the_sensitivity_preset_varies_the_rates_of_materials_too():
    study = study_of(STREET | {"self_delivery": {"rates": {"tin": 8}}}, preset="sensitivity")

    assert study.instances["material rates -25%"].self_delivery.rates == {"tin": 6}


@pytest.mark.parametrize("preset", ["sensitivity", "resident_mix", "co2"])
@pytest.mark.parametrize("without", [set(), {"matrix"}], ids=["matrix", "coordinates"])
def test_every_preset_runs_with_every_feature(preset, without):
    data = random_instance(1, 12, 3, ALL_FEATURES - without) | {"options": {"max_iterations": 100}}

    for run in study_of(data, preset=preset, seeds=1).runs():
        assert_valid(run, solve(run))
