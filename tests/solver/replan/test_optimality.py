"""Tiny re-plans against trying everything, with the evaluator as the judge of each try."""

import functools
import itertools
import random

import pytest

from solver.evaluator import Evaluator
from solver.evaluator.records import plan_of, stop_at
from solver.evaluator.replay import replay
from solver.evaluator.timing import tidy, timetable
from solver.model import patterns
from solver.problem.plan import Tour
from solver.replan import revision_of
from solver.solve import solve
from solver.validation import parse_instance
from tests.solver.brute_force import brute_force_plan
from tests.solver.checks import assert_valid
from tests.solver.random_instances import ALL_FEATURES, FEATURES, random_features, random_instance

DROP_OFF = "drop-off"


def tiny_replan(seed, residents, among):
    """The last resident is added at some time, on one of the last two days."""
    rng, data = random.Random(seed), random_instance(seed, residents, 1, random_features(seed, among - {"matrix"}))
    morning = parse_instance(data | {"residents": data["residents"][:-1]})
    earlier = Evaluator(morning).solution(brute_force_plan(morning)[1])
    picked = [stop.resident for route in earlier.routes for stop in route.stops if stop.resident]
    replan = {
        "solution": earlier.model_dump(),
        "now": rng.randint(0, 150),
        "locked": [key for key in dict.fromkeys(picked) if rng.random() < 0.3],
        "move_cost": rng.choice([0, 5, 50]),
        "keep_drop_offs": rng.random() < 0.5,
    }
    if "days" in data:
        released = [resident.id for resident in morning.residents if rng.random() < 0.5]
        replan |= {"day": rng.choice(data["days"][-2:]), "released": released}
    return data | {"replan": replan, "options": {"max_iterations": 5000}}


class Everything:
    """A slot is a vehicle on a day: its type, the earlier tour that it continues, the day, and which one it is."""

    def __init__(self, instance):
        self.evaluator = Evaluator(instance, revision_of(instance))
        self.context = self.evaluator.context
        self.commitments = self.context.commitments
        self.tours = functools.cache(self._tours)

    def best_rank(self):
        ranks = []
        for choices in itertools.product(*map(self._choices, range(len(self.context.residents)))):
            groups, drop_offs = {}, []
            for resident, visits in enumerate(choices):
                for day, slot in visits:
                    if slot == DROP_OFF:
                        drop_offs.append((day, resident, 0))
                    else:
                        groups[slot] = (*groups.get(slot, ()), resident)
            for k, tour in enumerate(self.commitments.tours):
                if tour.underway and not tour.closed:
                    groups.setdefault((tour.vehicle, k, tour.day, 0), ())
            for tours in itertools.product(*(self.tours(*slot[:3], group) for slot, group in groups.items())):
                solution, violations = self.evaluator.judge(plan_of(tours, drop_offs, len(self.context.days)))
                ranks += [] if violations else [solution.rank]
        return min(ranks)

    def _slots(self, day):
        earlier = [(k, tour) for k, tour in enumerate(self.commitments.tours) if tour.day == day]
        slots = [(tour.vehicle, k, day, 0) for k, tour in earlier if not tour.closed]
        for v, vehicle in enumerate(self.context.vehicles if day >= self.commitments.day else ()):
            slots += [(v, None, day, n) for n in range(vehicle.count - sum(tour.vehicle == v for _, tour in earlier))]
        return slots

    def _choices(self, resident):
        """Each is a list of the resident's open visits, as a day and a slot."""
        made = {tour.day for tour in self.commitments.tours if resident in tour.made}
        choices = {()}
        for pattern in patterns(self.context.residents[resident], self.context.instance.days):
            days = [day for day in pattern if day not in made]
            for slots in (*itertools.product(*map(self._slots, days)), [DROP_OFF] * len(days)):
                visits = list(zip(days, slots, strict=True))
                sizes = range(1, len(visits) + 1) if made else [len(visits)]
                choices.update(some for size in sizes for some in itertools.combinations(visits, size))
        return choices

    def _tours(self, vehicle, continues, day, residents):
        """The valid ones, without those that cost more and take longer for the same loads at the same sites."""
        context, locked = self.context, self.commitments.locked
        earlier = None if continues is None else self.commitments.tours[continues]
        order = [stop for stop in earlier.rest if stop in locked] if earlier else []
        loaded = bool(earlier and earlier.underway) and context.is_resident(earlier.underway.place)
        unloads = [(), *((stop_at(site, 0),) for site in context.outlets(0, context.vehicles[vehicle]))]
        tries = {
            tidy(
                [call for stop, unload in zip(stops, between, strict=True) for call in (*unload, stop)] + [*last],
                loaded,
            )
            for stops in itertools.permutations(residents)
            if [stop for stop in stops if stop in locked] == order
            for *between, last in itertools.product(unloads, repeat=len(residents) + 1)
        }
        found = {}
        for stops in tries:
            driven = replay(context, timetable(context, tour := Tour(0, vehicle, stops, continues, day)))
            if not driven.violations:
                cost = driven.travel_cost + context.instance.prices.co2 * (driven.route.co2 or 0)
                key = tuple(sorted(driven.unloaded)) if context.instance.dumps else ()
                found.setdefault(key, []).append((cost, driven.route.end - driven.route.start, stops, tour))
        return [
            tour
            for rivals in map(sorted, found.values())
            for i, (_, minutes, _, tour) in enumerate(rivals)
            if all(minutes < rival[1] for rival in rivals[:i])
        ]


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize(("residents", "among"), [(4, FEATURES), (3, ALL_FEATURES)], ids=["one day", "all features"])
def test_tiny_replans_match_brute_force(seed, residents, among):
    instance = parse_instance(tiny_replan(seed, residents, among))
    solution = solve(instance)
    assert_valid(instance, solution)
    assert solution.rank == pytest.approx(Everything(instance).best_rank())
