import math
import random

import pytest

from solver.evaluator import BrokenPlanError
from solver.evaluator.context import ANY_TIME, _merged
from solver.evaluator.schedule import choose
from solver.evaluator.timing import earliest_times, tidy
from solver.model import DriverBreak
from solver.problem.plan import UNLOAD
from tests.solver.brute_force import shortest
from tests.solver.street import bank, cart, driven, resident, street, visits

LUNCH = {"window": [100, 120], "duration": 30}


def span(solution):
    return solution.routes[0].start, solution.routes[0].end


def test_a_route_starts_just_in_time():
    assert span(driven(street([resident("A", 10, time_windows=[[60, 90]], service_time=5)]), 0)) == (50, 75)


def test_a_route_starts_late_to_wait_less():
    residents = [resident("A", 10, time_windows=[[20, 40]]), resident("B", 20, time_windows=[[100, 110]])]
    solution = driven(street(residents), 0, 1)
    assert span(solution) == (30, 120)
    assert [(stop.arrival, stop.start) for stop in solution.routes[0].stops] == [(40, 40), (50, 100)]


def test_a_later_window_is_taken_if_it_shortens_the_route():
    residents = [resident("A", 10, time_windows=[[90, 95], [20, 40]]), resident("B", 20, time_windows=[[100, 110]])]
    assert span(driven(street(residents), 0, 1)) == (80, 120)


def test_hours_shift_and_speed():
    data = street([resident("A", 10)], [cart(shift=[30, 99], speed_factor=2)], [bank(hours=[20, 40])])
    assert span(driven(data, 0)) == (30, 40)


def test_no_break_is_taken_if_starting_later_avoids_it():
    solution = driven(street([resident("A", 70)], [cart(driver_break=LUNCH)]), 0)
    assert (span(solution), visits(solution.routes[0])) == ((100, 240), ["A"])


def test_the_break_is_taken_while_waiting():
    residents = [
        resident("A", 10, time_windows=[[50, 50]]),
        resident("B", 20, time_windows=[[105, 105]]),
        resident("C", 30, time_windows=[[150, 150]]),
    ]
    solution = driven(street(residents, [cart(driver_break=LUNCH)]), 0, 1, 2)
    assert (span(solution), visits(solution.routes[0])) == ((40, 180), ["A", "B", "break", "C"])


def test_a_break_that_fits_nowhere_is_named():
    data = street([resident("A", 70, time_windows=[[130, 130]])], [cart(driver_break=LUNCH)])
    with pytest.raises(BrokenPlanError) as raised:
        driven(data, 0)
    assert [violation.rule for violation in raised.value.violations] == ["driver_break"]


def test_a_long_route_with_a_break():
    residents = [resident(f"R{i}", 1, 0, service_time=0.25) for i in range(2000)]
    solution = driven(street(residents, [cart(driver_break=LUNCH, shift=[0, 540])]), *range(2000))
    assert span(solution) == (0, 532)


def test_idle_unloads_are_dropped():
    stops = (UNLOAD, 0, UNLOAD, UNLOAD, 1, UNLOAD, UNLOAD)
    assert tidy(stops, loaded=False) == (0, UNLOAD, 1)
    assert tidy(stops, loaded=True) == (UNLOAD, 0, UNLOAD, 1)


@pytest.mark.parametrize("seed", range(10))
def test_schedules_match_trying_every_start(seed):
    rng, possible = random.Random(seed), 0

    def window(longest):
        opens = rng.randint(0, 150)
        return opens, opens + rng.randint(0, longest)

    for _ in range(300):
        windows = ([window(30) for _ in range(rng.randint(0, 4))] or [ANY_TIME] for _ in range(rng.randint(1, 6)))
        stops = [(rng.randint(0, 15), _merged(own), rng.randint(0, 8)) for own in windows]
        terms = {"window": window(60), "duration": rng.randint(0, 20), "max_work": rng.choice([None, 20, 40, 60])}
        pause = DriverBreak(**terms) if rng.random() < 0.8 else None
        hours = rng.randint(0, 30), rng.randint(120, 220)
        expected = shortest(stops, 7, hours, pause)
        stops.append((7, [(0, hours[1])], 0))
        choice = choose((*hours, 0), stops, pause)
        assert (choice is None) == (expected is None)
        if choice:
            possible += 1
            if choice.break_before is not None:
                stops.insert(choice.break_before, (0, [(choice.break_start, pause.window[1])], pause.duration))
            times = earliest_times(choice.start, stops)
            assert (times[-1] - choice.start, choice.start) == expected
            assert all(any(a <= time <= b for a, b in own) for time, (_, own, _) in zip(times, stops, strict=True))
            if choice.break_before is not None:
                rest = times[choice.break_before]
                assert max(rest - choice.start, times[-1] - rest - pause.duration) <= (pause.max_work or math.inf)
    assert possible > 50
