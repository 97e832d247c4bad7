"""The residents as the kernels' stops and visits."""

from dataclasses import dataclass

import numpy as np

from solver.anneal.kernels.records import FAR, NONE, SLACK, Choice, Stop, Visit
from solver.anneal.kernels.structs import Flags, Floats, Integers, Table, table
from solver.anneal.setup.commitments import Done
from solver.anneal.setup.neighbour_lists import CELLS, no_choices
from solver.anneal.setup.network import nearest
from solver.anneal.setup.vehicles import Garage
from solver.model import patterns
from solver.problem import Problem

_MIN_DROP_OFFS = 24


@dataclass(frozen=True)
class Residents:
    """The instance's own, or chains of them. The fields that `City` also has are described there."""

    stops: Table[Stop]
    visits: Table[Visit]
    """Each resident's first visit, then their others."""
    entries: Integers
    exits: Integers
    """The places where each visit begins and ends."""
    amounts: Floats
    patterns: Integers
    admits: Flags
    drop_offs: Table[Choice]
    wanted: Flags
    """Who has visits left to be planned."""

    def __len__(self) -> int:
        return len(self.amounts)

    @property
    def places(self) -> Integers:
        return self.entries[: len(self)]

    @classmethod
    def of(cls, problem: Problem, garage: Garage, done: Done, access: Integers, admits: Flags) -> "Residents":
        masks, first, last, wanted = _patterns(problem, done)
        visits, stops = _visits(problem), new_stops(problem.resident_count, problem.day_count)
        set_daily(stops, access=access, first_pattern=first, last_pattern=last)
        set_daily(stops, skip_cost=np.where(done.pickups | done.drop_offs, FAR, np.minimum(problem.skip_cost, FAR)))
        set_daily(stops, may_pick_up=problem.may_pick_up & wanted & (done.drop_offs == 0))
        _tie_to_earlier_routes(problem, garage, stops)
        places, may_drop_off = problem.bank_count + visits.resident.astype(np.int64), wanted & (done.pickups == 0)
        drop_offs = _drop_offs(problem, np.flatnonzero(problem.may_drop_off & may_drop_off))
        return cls(stops, visits, places, places, problem.amounts, masks, admits, drop_offs, wanted)


def access_of(problem: Problem) -> tuple[Integers, Flags]:
    """Each resident's class of access, and for each class which kinds of vehicle it admits."""
    classes: dict[frozenset[str], int] = {frozenset(): 0}
    allowed = [frozenset(resident.allowed_vehicles or ()) for resident in problem.instance.residents]
    access = [classes.setdefault(ids, len(classes)) for ids in allowed]
    admits = [[not ids or vehicle.id in ids for vehicle in problem.instance.vehicles] for ids in classes]
    return np.array(access, np.int64), np.array(admits, np.bool_)


def new_stops(residents: int, days: int) -> Table[Stop]:
    stops = table(Stop, residents * days)
    stops.day, stops.resident = np.divmod(np.arange(residents * days), max(residents, 1))
    stops.earlier = NONE
    return stops


def set_daily(stops: Table[Stop], **columns: Integers) -> None:
    """Gives each resident's value to their stops on all days."""
    for name, values in columns.items():
        setattr(stops, name, values[stops.resident])


def _patterns(problem: Problem, done: Done) -> tuple[Integers, Integers, Integers, Flags]:
    """Sets of the days that are left; each resident's first and last of them; and who has any."""
    commitments, days, settled = problem.commitments, problem.instance.days, done.pickups | done.drop_offs
    if not days:
        first = np.zeros(problem.resident_count, np.int64)
        return np.ones(1, np.int64), first, first, settled == 0
    masks, past = [1], (1 << commitments.day) - 1
    ranges: dict[object, tuple[int, int, bool]] = {}
    found = []
    for i, (resident, made) in enumerate(zip(problem.instance.residents, settled.tolist(), strict=True)):
        key = commitments.patterns.get(i) or patterns(resident, days), made
        if key not in ranges:
            whole = (sum(1 << day for day in pattern) for pattern in key[0])
            left = [mask & ~made for mask in whole if mask & made == made and not mask & ~made & past]
            ranges[key] = (len(masks), len(masks) + len(left) - 1, True) if left and all(left) else (0, 0, False)
            masks += left
        found.append(ranges[key])
    first, last, wanted = np.array(found, np.int64).reshape(-1, 3).T
    return np.array(masks, np.int64), first, last, wanted > 0


def _tie_to_earlier_routes(problem: Problem, garage: Garage, stops: Table[Stop]) -> None:
    commitments = problem.commitments
    for route, slot in enumerate(garage.slots if commitments.tours else ()):
        if slot.continues is not None:
            rest = np.array([stop for stop in commitments.tours[slot.continues].rest if stop >= 0], np.int64)
            stops.earlier[slot.day * problem.resident_count + rest] = route
    stops.locked = stops.pinned = np.isin(stops.resident, list(commitments.locked)) & (stops.earlier != NONE)
    stops.restricted = (stops.access > 0) | (stops.earlier != NONE)


def _visits(problem: Problem) -> Table[Visit]:
    windows = [windows[0] for windows in problem.windows]
    residents, other = list(range(len(windows))), [NONE] * len(windows)
    for resident, (_, *more) in enumerate(problem.windows):
        previous = resident
        for window in more:
            other[previous] = previous = len(windows)
            windows.append(window)
            residents.append(resident)
            other.append(NONE)
    visits = table(Visit, len(windows))
    visits.early, visits.late = np.minimum(np.reshape(windows, (-1, 2)), FAR).T
    visits.resident, visits.other, visits.backwards, visits.members = residents, other, np.arange(len(windows)), 1
    visits.stay, visits.amount = problem.service_time[visits.resident], problem.amount[visits.resident]
    return visits


def _drop_offs(problem: Problem, residents: Integers) -> Table[Choice]:
    banks = np.arange(problem.bank_count)
    count = max(CELLS // max(len(residents), 1), _MIN_DROP_OFFS)
    if problem.geography.tabulated or count >= len(banks):
        near = np.broadcast_to(banks, (len(residents), len(banks)))
    else:
        near = nearest(problem.geography, problem.bank_count + residents, banks, count)
    prices, room = problem.compensation(residents[:, None], near), problem.capacities(problem.instance.banks)
    for measure in range(room.shape[1]):
        prices[problem.amounts[residents, measure, None] > room[near, measure] + SLACK] = np.inf
    return ranked_choices(problem.resident_count, residents, near, prices)


def ranked_choices(count: int, rows: Integers, ids: Integers, prices: Floats) -> Table[Choice]:
    """`count` rows, of which these hold their ids of finite price, cheapest first."""
    order = np.argsort(prices, kind="stable")[:, : np.isfinite(prices).sum(axis=1).max(initial=0)]
    prices, ids = np.take_along_axis(prices, order, axis=1), np.take_along_axis(ids, order, axis=1)
    choices = no_choices(count, order.shape[1])
    choices.id[rows] = np.where(np.isfinite(prices), ids, NONE)
    choices.price[rows] = np.where(np.isfinite(prices), prices, 0)
    return choices
