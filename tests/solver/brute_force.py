"""The optimum of a tiny instance, by trying everything. It shares nothing with the evaluator or the algorithms."""

import itertools
import math

from solver.problem import Problem
from solver.problem.plan import UNLOAD, Plan, Tour

_SLACK = 1e-7
_ANY_TIME = (0.0, math.inf)


def brute_force(instance):
    """The fewest unserved and, with that many, the least cost. Good for about six residents."""
    return brute_force_plan(instance)[0]


def brute_force_plan(instance):
    """`((unserved, cost), plan)` of an optimum."""
    problem = Problem.of(instance)
    tables = [table.tolist() for table in problem.geography.tables()]
    best = {frozenset(): (0.0, (), {})}
    for bank in range(problem.bank_count):
        best = _combined(best, _at_bank(problem, tables, bank))
    served, (cost, tours, drop_offs) = min(best.items(), key=lambda item: (-len(item[0]), item[1][0]))
    return (problem.resident_count - len(served), cost), Plan(tours, drop_offs)


def _combined(these, those):
    """Each maps a set of residents to the cheapest (cost, tours, drop-offs) that serves it."""
    best = dict(these)
    for (one, a), (other, b) in itertools.product(these.items(), those.items()):
        if not one & other and a[0] + b[0] < best.get(one | other, (math.inf,))[0]:
            best[one | other] = (a[0] + b[0], a[1] + b[1], a[2] | b[2])
    return best


def _at_bank(problem, tables, bank):
    best = {frozenset(): (0.0, (), {})}
    for resident in range(problem.resident_count):
        if (paid := float(problem.compensation(resident, bank))) < math.inf:
            best = _combined(best, {frozenset([resident]): (paid, (), {resident: bank})})
    for fleet in problem.fleets:
        if fleet.bank == bank:
            routes = _routes(problem, tables, fleet)
            for _ in range(min(fleet.spec.count, problem.resident_count)):
                best = _combined(best, routes)
    opening_cost = problem.instance.banks[bank].opening_cost
    return {
        served: (cost + opening_cost, tours, drop_offs)
        for served, (cost, tours, drop_offs) in best.items()
        if served and sum(problem.amount[i] for i in served) <= problem.bank_capacity[bank] + _SLACK
    }


def _routes(problem, tables, fleet):
    """The cheapest route through each set of residents."""
    spec, (distances, durations), best = fleet.spec, tables, {}
    wanted = [
        i
        for i, resident in enumerate(problem.instance.residents)
        if problem.may_pick_up[i] and spec.id in (resident.allowed_vehicles or [spec.id])
    ]

    def extend(stops, visits, place, distance, load):
        if _end(fleet.earliest, visits) > fleet.latest + _SLACK or math.isinf(distance):
            return
        served = frozenset(stops) - {UNLOAD}
        drive_home, way_home = durations[place][fleet.bank] / spec.speed_factor, distances[place][fleet.bank]
        if stops and stops[-1] != UNLOAD and way_home < math.inf:
            cost = spec.fixed_cost + spec.distance_cost * (distance + way_home)
            if cost < best.get(served, (math.inf,))[0]:
                found = shortest(visits, drive_home, (fleet.earliest, fleet.latest), spec.driver_break)
                if found and found[0] <= fleet.max_duration + _SLACK:
                    cost += spec.duration_cost * found[0]
                    if cost < best.get(served, (math.inf,))[0]:
                        best[served] = (cost, (Tour(fleet.bank, fleet.vehicle, stops),), {})
            if stops.count(UNLOAD) + 1 < spec.max_trips:
                unload = (drive_home, [_ANY_TIME], problem.instance.banks[fleet.bank].unload_time)
                extend((*stops, UNLOAD), [*visits, unload], fleet.bank, distance + way_home, 0.0)
        for i in wanted:
            if i not in served and load + problem.amount[i] <= spec.capacity + _SLACK:
                target = problem.bank_count + i
                visit = (durations[place][target] / spec.speed_factor, problem.windows[i], problem.service_time[i])
                extend(
                    (*stops, i), [*visits, visit], target, distance + distances[place][target], load + problem.amount[i]
                )

    extend((), [], fleet.bank, 0.0, 0.0)
    return best


def shortest(visits, drive_home, hours, pause):
    """The least duration and the earliest start that has it, or None. A visit is (drive, windows, stay)."""
    visits = [*visits, (drive_home, [(0.0, hours[1])], 0.0)]
    found = []
    for start in _starts(visits, hours[0], pause.window[:1] if pause else ()):
        end = _end(start, visits)
        if not pause or start >= pause.window[0] - _SLACK or end <= pause.window[1] + _SLACK:
            found.append((end - start, start))
    for i in range(len(visits) if pause else 0):
        rested = [*visits[:i], (0.0, [pause.window], pause.duration), *visits[i:]]
        found += [(_end(start, rested) - start, start) for start in _starts(rested, hours[0], ())]
    return min(((round(duration, 9), start) for duration, start in found if duration < math.inf), default=None)


def _starts(visits, earliest, more):
    """A best start is the earliest allowed, or brings the vehicle to an edge of some window without a wait."""
    starts, spent = {earliest, *more}, 0.0
    for drive, windows, stay in visits:
        spent += drive
        starts.update(edge - spent for window in windows for edge in window)
        spent += stay
    return [start for start in starts if earliest <= start < math.inf]


def _end(clock, visits):
    for drive, windows, stay in visits:
        clock += drive
        clock = stay + min((max(clock, a) for a, b in windows if clock <= b + _SLACK), default=math.inf)
    return clock
