"""Laying a problem out in the kernels' records."""

from dataclasses import dataclass

import numpy as np

from solver.anneal.kernels import records
from solver.anneal.kernels.records import FAR, NONE, Array, City, Record, Records, record, table
from solver.anneal.setup import neighbour_lists
from solver.anneal.setup.network import by_district, longest_legs, network_of, points_of
from solver.anneal.setup.vehicles import Slot, fleet_records, group_slots, vehicle_records
from solver.problem import Problem
from solver.problem.plan import UNLOAD, Commitments


@dataclass(frozen=True)
class Layout:
    problem: Problem
    city: City
    slots: list[Slot]
    nodes: Records
    """With every route empty."""
    free: Array
    """Which residents the search has to serve."""
    reserved: Array
    """What each bank receives from the others."""
    held_open: Array

    @classmethod
    def of(cls, problem: Problem) -> "Layout":
        access, admits = _access(problem)
        groups = group_slots(problem, admits)
        slots = [slot for group in groups for slot in group]
        horizon = _horizon(problem)
        network = network_of(problem.geography, horizon * max(_speed_factors(problem)))
        sites = _sites(problem, slots, access)
        city = City(
            facts=_facts(problem, sites),
            sites=sites,
            visits=_visits(problem, slots, horizon),
            vehicles=vehicle_records(problem, groups),
            fleets=fleet_records(groups),
            banks=_banks(problem),
            network=network,
            admits=admits,
            by_district=by_district(problem.geography, problem.bank_count + np.arange(problem.resident_count)).astype(
                np.uint32
            ),
            nearby=neighbour_lists.nearby_residents(problem),
            links=table(records.LINK, 0, 0, 2),
            depots=table(records.CHOICE, 0, 0),
            drop_offs=neighbour_lists.drop_off_choices(problem),
        )
        nodes = _empty_routes(city, slots)
        city = neighbour_lists.with_links(problem, neighbour_lists.with_depots(problem, city, nodes))
        free = city.sites.may_pick_up[: problem.resident_count] | (city.drop_offs.id[:, :1] != NONE).any(axis=1)
        reserved, held_open = np.zeros(problem.bank_count), np.zeros(problem.bank_count, np.bool_)
        for resident, bank in _settled(problem):
            free[resident], held_open[bank] = False, True
            reserved[bank] += problem.amount[resident]
        return cls(problem, city, slots, nodes, free, reserved, held_open)

    @property
    def is_unbound(self) -> bool:
        """Whether no earlier plan ties any stop to its vehicle, so that routes can be taken from anywhere."""
        return self.problem.commitments == Commitments()


def _settled(problem: Problem) -> list[tuple[int, int]]:
    """The residents whom an earlier plan has served for good, each with their bank."""
    made = [(stop, tour.bank) for tour in problem.commitments.tours for stop in tour.made if stop != UNLOAD]
    return made + list(problem.commitments.drop_offs.items())


def _facts(problem: Problem, sites: Records) -> Record:
    facts = record(records.FACTS)
    facts.residents, facts.move_cost = problem.resident_count, problem.commitments.move_cost
    cheapest = min((vehicle.distance_cost for vehicle in problem.instance.vehicles), default=0.0)
    facts.reach_per_cost = 1 / (2 * cheapest) if cheapest else FAR
    facts.has_trips = any(vehicle.max_trips > 1 for vehicle in problem.instance.vehicles)
    facts.has_locks, facts.has_restricted = sites.locked.any(), sites.restricted.any()
    facts.triangular = problem.geography.distances is None
    facts.banks_matter = any(bank.capacity is not None or bank.opening_cost for bank in problem.instance.banks)
    return facts


def _banks(problem: Problem) -> Records:
    banks = table(records.BANK, problem.bank_count)
    banks.capacity = np.minimum(problem.bank_capacity, FAR)
    banks.opening_cost = [bank.opening_cost for bank in problem.instance.banks]
    return banks


def _access(problem: Problem) -> tuple[list[int], Array]:
    """Each resident's class of access, and for each class which kinds of vehicle it admits."""
    classes: dict[frozenset[str], int] = {frozenset(): 0}
    allowed = [frozenset(resident.allowed_vehicles or ()) for resident in problem.instance.residents]
    access = [classes.setdefault(ids, len(classes)) for ids in allowed]
    admits = [[not ids or vehicle.id in ids for vehicle in problem.instance.vehicles] for ids in classes]
    return access, np.array(admits, np.bool_)


def _speed_factors(problem: Problem) -> list[float]:
    return [vehicle.speed_factor for vehicle in problem.instance.vehicles] or [1.0]


def _horizon(problem: Problem) -> float:
    """A time by which every route is over, unless it takes a leg with no way through."""
    if (longest := longest_legs(problem.geography)) is None:
        return FAR
    if all(np.isfinite(fleet.latest) for fleet in problem.fleets):
        return max((fleet.latest for fleet in problem.fleets), default=0.0) + 1
    breaks = [fleet.spec.driver_break for fleet in problem.fleets if fleet.spec.driver_break]
    openings = [window[0] for windows in problem.windows for window in windows] + [problem.commitments.now]
    openings += [fleet.earliest for fleet in problem.fleets] + [pause.window[1] + pause.duration for pause in breaks]
    openings += [tour.underway.ready for tour in problem.commitments.tours if tour.underway]
    longest = longest / min(_speed_factors(problem))
    by_bank = longest[: problem.bank_count].max() + max(bank.unload_time for bank in problem.instance.banks)
    trips = min(max(fleet.spec.max_trips for fleet in problem.fleets), problem.resident_count + 1)
    driving = longest[problem.bank_count :].sum() + trips * by_bank
    return float(max(openings) + driving + problem.service_time.sum() + sum(pause.duration for pause in breaks) + 1)


def _sites(problem: Problem, slots: list[Slot], access: list[int]) -> Records:
    residents, commitments = problem.resident_count, problem.commitments
    ends = [(slot.underway.place if slot.underway else slot.fleet.bank, slot.fleet.bank) for slot in slots]
    sites = table(records.SITE, residents + 2 * len(slots))
    sites.point = points_of(problem.geography)[
        np.concatenate([problem.bank_count + np.arange(residents), np.ravel(ends)]).astype(np.int64)
    ]
    sites.access[:residents] = access
    sites.locked[list(commitments.locked)] = True
    sites.earlier = NONE
    for route, slot in enumerate(slots):
        if slot.continues is not None:
            sites.earlier[[stop for stop in commitments.tours[slot.continues].rest if stop != UNLOAD]] = route
    sites.restricted = (sites.access > 0) | (sites.earlier != NONE) | sites.locked
    return sites


def _visits(problem: Problem, slots: list[Slot], horizon: float) -> Records:
    residents, now = problem.resident_count, problem.commitments.now
    windows = [windows[0] for windows in problem.windows]
    windows += [(max(slot.fleet.earliest, now), slot.fleet.latest) for slot in slots for _ in ("head", "tail")]
    node, other = list(range(len(windows))), [NONE] * len(windows)
    for resident, (_, *more) in enumerate(problem.windows):
        previous = resident
        for window in more:
            other[previous] = previous = len(windows)
            windows.append(window)
            node.append(resident)
            other.append(NONE)
    visits = table(records.VISIT, len(windows))
    visits.early, visits.late = np.minimum(np.reshape(windows, (-1, 2)), horizon).T
    visits.node, visits.other = node, other
    of_resident = visits.node < residents
    visits.stay[of_resident] = problem.service_time[visits.node[of_resident]]
    visits.amount[of_resident] = problem.amount[visits.node[of_resident]]
    visits.early[residents + 1 : residents + 2 * len(slots) : 2] = 0
    return visits


def _empty_routes(city: City, slots: list[Slot]) -> Records:
    nodes = table(records.NODE, len(city.sites))
    nodes.visit = np.arange(len(nodes))
    for end, side in ((city.vehicles.head, nodes.upto), (city.vehicles.tail, nodes.onward)):
        nodes.route[end] = np.arange(len(slots))
        side.finish[end], side.latest[end] = city.visits.early[end], city.visits.late[end]
    for head, slot in zip(city.vehicles.head, slots, strict=True):
        if underway := slot.underway:
            nodes.upto[head] = (underway.ready - underway.start, 0.0, underway.ready, underway.start)
            nodes.on_board[head] = underway.on_board
    return nodes
