"""Laying a problem out in the kernels' records."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.anneal.kernels.network import Network, Point
from solver.anneal.kernels.records import FAR, NONE, Choice, City, Facts, Link, Site, State, Vehicle, Visit
from solver.anneal.kernels.references import by_reference
from solver.anneal.kernels.structs import Flags, Floats, Table, joined, record, table
from solver.anneal.setup import neighbour_lists
from solver.anneal.setup.commitments import Done
from solver.anneal.setup.facts import facts_of, is_nearly_triangular, typical
from solver.anneal.setup.memory import new_state
from solver.anneal.setup.network import by_district, longest_legs, nearest, network_of, points_of
from solver.anneal.setup.residents import Residents, access_of, set_daily
from solver.anneal.setup.vehicles import Garage, Slot
from solver.problem import ANY_TIME, Problem
from solver.problem.plan import Commitments


@dataclass(frozen=True)
class Setting:
    """All but the residents. A layout of chains shares it with the layout that it was made from."""

    problem: Problem
    garage: Garage
    network: Network
    points: Table[Point]
    """By place."""
    horizon: float
    facts: Facts
    weights: Floats
    capacities: Floats
    sites: Table[Site]
    site_capacities: Floats
    unloads: Table[Visit]
    """By site."""


@dataclass(frozen=True)
class Layout:
    setting: Setting
    residents: Residents
    city: City
    blank: State
    """With every route empty."""
    free: Flags
    """Which residents the search has to serve."""
    reserved: Floats
    """What each intake receives from the others, by measure."""
    held_open: Flags

    @classmethod
    def of(cls, problem: Problem) -> "Layout":
        (access, admits), done = access_of(problem), Done.of(problem)
        garage = Garage.of(problem, admits, done)
        residents = Residents.of(problem, garage, done, access, admits)
        layout = cls.within(_setting(problem, garage, done), residents, done.received, done.held_open)
        layout.setting.facts.triangular = layout.city.facts.triangular = is_nearly_triangular(problem, layout.city)
        return layout

    @classmethod
    def within(cls, setting: Setting, residents: Residents, reserved: Floats, held_open: Flags) -> "Layout":
        geography, count = setting.problem.geography, len(residents)
        city = _city(setting, residents)
        blank = _blank(city, setting.garage, first_visit=len(residents.visits))
        city = neighbour_lists.with_depots(city, blank, geography, residents.places, setting.garage.fleets_at)
        city = neighbour_lists.with_neighbours(city, geography, residents.places, residents.exits[:count])
        free = city.stops.may_pick_up[:count] | (city.drop_offs.id[:, :1] != NONE).any(axis=1)
        return cls(setting, residents, city, blank, free & residents.wanted, reserved, held_open)

    @property
    def problem(self) -> Problem:
        return self.setting.problem

    @property
    def slots(self) -> list[Slot]:
        return self.setting.garage.slots

    @cached_property
    def for_kernels(self) -> City:
        return by_reference(self.city)

    @cached_property
    def is_unbound(self) -> bool:
        """Whether no earlier plan ties any stop to its vehicle, so that routes can be taken from anywhere."""
        return self.problem.commitments == Commitments()


def _setting(problem: Problem, garage: Garage, done: Done) -> Setting:
    instance, horizon = problem.instance, _horizon(problem)
    fastest = max((vehicle.speed_factor for vehicle in instance.vehicles), default=1.0)
    network = network_of(problem.geography, horizon * fastest)
    sites, unloads = table(Site, len(instance.sites)), table(Visit, len(instance.sites))
    sites.opening_cost[: problem.bank_count] = [bank.opening_cost for bank in instance.banks]
    sites.fee[problem.bank_count :] = [dump.fee_per_amount for dump in instance.dumps]
    unloads.early, unloads.late = np.minimum([site.hours or ANY_TIME for site in instance.sites], horizon).T
    unloads.stay = [site.unload_time for site in instance.sites]
    sizes = np.array([typical(column) or 1.0 for column in problem.amounts.T])
    return Setting(
        problem=problem,
        garage=garage,
        network=network,
        points=points_of(problem.geography),
        horizon=horizon,
        facts=facts_of(problem, garage, network, done),
        weights=sizes[0] / sizes,
        capacities=np.minimum(problem.capacities(instance.vehicles), FAR),
        sites=sites,
        site_capacities=np.minimum(problem.capacities(instance.sites), FAR),
        unloads=unloads,
    )


def _horizon(problem: Problem) -> float:
    """A time by which every route is over, unless it takes a leg with no way through."""
    if (longest := longest_legs(problem.geography)) is None:
        return FAR
    if all(np.isfinite(fleet.latest) for fleet in problem.fleets):
        return max((fleet.latest for fleet in problem.fleets), default=0.0) + 1
    sites, breaks = problem.instance.sites, [it.driver_break for it in problem.instance.vehicles if it.driver_break]
    openings = [window[0] for windows in problem.windows for window in windows] + [problem.commitments.now]
    openings += [fleet.earliest for fleet in problem.fleets] + [pause.window[1] + pause.duration for pause in breaks]
    openings += [tour.underway.ready for tour in problem.commitments.tours if tour.underway]
    openings += [site.hours[0] for site in sites if site.hours]
    longest = longest / min(fleet.spec.speed_factor for fleet in problem.fleets)
    by_site = longest[problem.site_places].max() + max(site.unload_time for site in sites)
    trips = min(max(fleet.spec.max_trips for fleet in problem.fleets), problem.resident_count + 1)
    driving = longest[problem.bank_count :].sum() + (trips + 1) * by_site
    return float(max(openings) + driving + problem.service_time.sum() + sum(pause.duration for pause in breaks) + 1)


def _city(setting: Setting, residents: Residents) -> City:
    """Visits are the residents', then the start and end of each route, then an unload at each site."""
    problem, garage, stops = setting.problem, setting.garage, residents.stops
    set_daily(stops, to_outlet=_to_outlet(setting, residents))
    ends = table(Visit, len(garage.slots), 2)
    ends.early[:, 0], ends.late = garage.earliest, garage.latest[:, None]
    visits = joined(residents.visits, ends, setting.unloads)
    visits.early, visits.late = np.minimum(visits.early, setting.horizon), np.minimum(visits.late, setting.horizon)
    visits.backwards[len(residents.visits) :] = np.arange(len(residents.visits), len(visits))
    sites = setting.sites.copy()
    sites.visit = np.arange(len(visits) - len(sites), len(visits))

    others = np.concatenate([np.column_stack([garage.starts, garage.vehicles.bank]).ravel(), problem.site_places])
    has_chains = not np.array_equal(residents.entries, residents.exits)
    places = [residents.entries, others, *((residents.exits, others) if has_chains else ())]
    facts = record(Facts, like=setting.facts)
    facts.residents, facts.stops, facts.exits = len(residents), len(stops), len(visits) * has_chains
    facts.has_pins, facts.has_restricted = bool(stops.pinned.any()), bool(stops.restricted.any())
    facts.windows_cost &= not has_chains
    return City(
        facts=facts,
        network=setting.network,
        points=setting.points[np.concatenate(places)],
        stops=stops,
        visits=visits,
        amounts=np.ascontiguousarray(residents.amounts),
        weights=setting.weights,
        patterns=residents.patterns,
        vehicles=_vehicles(setting, len(stops)),
        capacities=setting.capacities,
        outlets=garage.outlets,
        fleets=garage.fleets,
        sites=sites,
        site_capacities=setting.site_capacities,
        admits=np.ascontiguousarray(residents.admits),
        by_district=by_district(problem.geography, residents.places).astype(np.int32),
        nearby=np.zeros((0, 0), np.int32),
        links=table(Link, 0, 0, 2),
        depots=table(Choice, 0, 0),
        drop_offs=residents.drop_offs,
    )


def _to_outlet(setting: Setting, residents: Residents) -> Floats:
    geography, sites = setting.problem.geography, setting.problem.site_places[np.unique(setting.garage.outlets)]
    if setting.garage.vehicles.max_trips.max(initial=1) == 1:
        return np.zeros(len(residents))
    ends = np.concatenate([residents.places, residents.exits[: len(residents)]])
    site = sites[nearest(geography, ends, sites, 1)[:, 0]]
    either_way = np.minimum(geography.distance(ends, site), geography.distance(site, ends))
    return np.asarray(np.nan_to_num(either_way, posinf=0).reshape(2, -1).min(axis=0))


def _vehicles(setting: Setting, stops: int) -> Table[Vehicle]:
    garage, vehicles = setting.garage, setting.garage.vehicles.copy()
    vehicles.head = stops + 2 * np.arange(len(vehicles))
    vehicles.tail = vehicles.head + 1
    vehicles.untimed = vehicles.plain & (not setting.facts.timed)
    hours = np.minimum(garage.latest, setting.horizon) - garage.earliest
    vehicles.max_duration = np.where(vehicles.untimed, np.minimum(vehicles.max_duration, hours), vehicles.max_duration)
    return vehicles


def _blank(city: City, garage: Garage, first_visit: int) -> State:
    state, ends = new_state(city), np.arange(city.facts.stops, city.facts.stops + 2 * len(city.vehicles))
    state.nodes.site = NONE
    state.nodes.route[ends], state.nodes.visit[ends] = np.arange(len(ends)) // 2, first_visit + np.arange(len(ends))
    for end, side in ((city.vehicles.head, "upto"), (city.vehicles.tail, "onward")):
        segments, visits = getattr(state.segments, side), city.visits[state.nodes.visit[end]]
        segments["finish"][end], segments["latest"][end] = visits.early, visits.late
    for route, underway in garage.underway.items():
        head = city.vehicles[route].head
        state.segments.upto[head] = (underway.ready - underway.start, 0.0, underway.ready, underway.start)
        state.loads[head] = garage.on_board.get(route, 0.0)
    return state
