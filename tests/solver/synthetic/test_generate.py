from collections import Counter

import pytest

from solver.formats import read_instance
from solver.solve import solve
from solver.synthetic.generate import apportion, city, example, medium, small, with_resident_types
from solver.validation import parse_instance, warnings_for

CORDEAU = b"""6 1 3 1
500 200
1 3 4 1 10 1 1 1 0 100
2 6 8 1 10 1 1 1 0 100
3 0 2 1 10 1 1 1 0 100
4 0 0 0 0 0 0 0 1000
"""


@pytest.mark.parametrize(("make", "banks", "third"), [(small, 4, 5), (medium, 6, 8), (example, 55, 67)])
def test_the_families_have_the_papers_sizes_and_are_labelled(make, banks, third):
    instance = parse_instance(make())

    assert len(instance.banks) == banks
    assert Counter(resident.service for resident in instance.residents)["pickup"] == third
    assert len(instance.residents) in (3 * third, 3 * third + 1)
    assert instance.metric == "manhattan"
    assert instance.metadata["synthetic"] is True
    assert "synthetic" in instance.name
    assert warnings_for(instance) == []


def test_a_seed_repeats_and_another_differs():
    assert city(30, seed=4) == city(30, seed=4)
    assert city(30, seed=4)["residents"] != city(30, seed=5)["residents"]


@pytest.mark.parametrize(("residents", "banks"), [(1, 1), (2, 40), (15, 4), (90, 1), (150, 3), (201, 55)])
def test_everybody_can_be_served(residents, banks):
    instance = parse_instance(city(residents, banks, seed=residents) | {"options": {"max_iterations": 500}})

    assert solve(instance).unserved == []


def test_the_largest_city_is_within_the_services_default_limits():
    data = city(50_000)

    assert (len(data["residents"]), len(data["banks"])) == (50_000, 500)
    assert 500 * data["vehicles"][0]["count"] <= 10_000


@pytest.mark.parametrize(("residents", "banks"), [(0, 1), (50_001, 1), (1, 0), (1, 1001)])
def test_a_size_beyond_the_limits_is_refused(residents, banks):
    with pytest.raises(ValueError, match="1 to 50,000 residents and 1 to 1,000 banks"):
        city(residents, banks)


def test_a_cordeau_file_keeps_its_places_and_gains_types_and_a_range_that_covers_all():
    plain = read_instance(CORDEAU, "tiny.txt")

    typed = parse_instance(with_resident_types(plain, seed=3))

    assert sorted(resident.service for resident in typed.residents) == ["flexible", "pickup", "self_delivery"]
    assert [resident.model_copy(update={"service": "pickup"}) for resident in typed.residents] == plain.residents
    assert typed.self_delivery.max_distance == 10
    assert typed.vehicles[0].fixed_cost == 61_905
    assert typed.metadata == {"synthetic": True, "family": "cordeau", "seed": 3}


def test_shares_are_rounded_as_in_table_7():
    services = apportion(201, {"pickup": 1, "self_delivery": 2, "flexible": 1})

    assert Counter(services) == {"pickup": 50, "self_delivery": 101, "flexible": 50}
