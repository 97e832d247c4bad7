from collections import Counter

import numpy as np
import pytest
from scipy.spatial import KDTree

from solver.synthetic import door_to_door
from solver.validation import parse_instance


@pytest.mark.parametrize("households", [1, 299, 301, 1000])
@pytest.mark.parametrize("shift", [False, True])
def test_a_day_is_a_valid_instance_of_the_size_asked_for(households, shift):
    assert len(parse_instance(door_to_door.day(households, shift=shift)).residents) == households


def test_the_seed_decides_the_town():
    assert door_to_door.day(50, 1) == door_to_door.day(50, 1)
    assert door_to_door.day(50, 1)["residents"] != door_to_door.day(50, 2)["residents"]


def test_households_stand_next_door_to_each_other_and_some_share_an_address():
    places = [(each["location"]["x"], each["location"]["y"]) for each in door_to_door.day(1200)["residents"]]
    to_nearest = KDTree(places).query(places, k=2)[0][:, 1]
    assert np.quantile(to_nearest, 0.99) < 0.016
    assert 0.03 < np.mean(to_nearest == 0) < 0.2


def test_a_week_has_one_to_three_visits_in_districts_of_equal_size():
    residents = door_to_door.week(1200)["residents"]
    assert {resident["visits"] for resident in residents} == {1, 2, 3}
    assert list(Counter(door_to_door.district_of(resident["id"]) for resident in residents).values()) == [300] * 4


def test_a_town_of_nobody_is_refused():
    with pytest.raises(ValueError, match="at least 1 household"):
        door_to_door.day(0)
