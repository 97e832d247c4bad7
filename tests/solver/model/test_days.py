from itertools import combinations, pairwise

import pytest

from solver.model import Resident, patterns
from solver.model.days import allows, thinned


def visited(visits=1, **fields):
    return Resident(id="R", amount=1, visits=visits, **fields)


def named(count):
    return [f"day {i}" for i in range(count)]


def test_twice_in_a_six_day_week_is_three_days_apart():
    assert patterns(visited(2), named(6)) == ((0, 3), (1, 4), (2, 5))
    assert patterns(visited(), None) == ((0,),)


def test_listed_patterns_are_put_in_the_order_of_the_days_and_given_once():
    resident = visited(day_patterns=[["Thu", "Mon"], ["Tue"], ["Mon", "Thu"]])
    assert patterns(resident, ["Mon", "Tue", "Thu"]) == ((0, 2), (1,))


@pytest.mark.parametrize("count", range(1, 13))
def test_even_patterns_are_those_whose_waits_differ_by_at_most_a_day(count):
    for visits in range(1, count + 1):
        every, even = list(combinations(range(count), visits)), set()
        for days in every:
            waits = [b - a for a, b in pairwise([*days, days[0] + count])]
            even |= {days} if max(waits) - min(waits) <= 1 else set()
        found = set(patterns(visited(visits), named(count)))
        assert found < even if thinned(visits, count) else found == even
        assert {days for days in every if allows(visited(visits), named(count), days)} == even


def test_a_month_has_few_patterns_and_each_day_is_in_one():
    for visits in range(1, 32):
        found = patterns(visited(visits), named(31))
        assert len(found) <= 64
        assert all(allows(visited(visits), named(31), days) for days in found)
        assert set().union(*found) == set(range(31))
