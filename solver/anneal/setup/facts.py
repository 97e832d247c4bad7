"""The measured properties of an instance that switch the kernels' short cuts on and off."""

import numpy as np

from solver.anneal.kernels.network import Network
from solver.anneal.kernels.records import City, Facts
from solver.anneal.kernels.structs import Floats, record
from solver.anneal.setup.commitments import Done
from solver.anneal.setup.vehicles import Garage
from solver.problem import Problem

_FEW_RESIDENTS = 12
_SAMPLED_NEIGHBOURS = 8
_SHORT_CUT = 0.5
"""A matrix is nearly triangular if 99 in 100 stops on the way save less than this share of a typical leg."""
_WIDE_WINDOW = 0.4
"""Of the day. Routes are worth reversing if most windows are at least so wide."""


def typical(values: Floats) -> float:
    """The mean of those that are neither zero nor infinite."""
    values = values[np.isfinite(values) & (values > 0)]
    return float(values.mean()) if len(values) else 0.0


def facts_of(problem: Problem, garage: Garage, network: Network, done: Done) -> Facts:
    """Those that do not depend on how the residents are grouped."""
    instance, facts, vehicles = problem.instance, record(Facts), garage.vehicles
    opens, closes = garage.earliest.min(initial=np.inf), garage.latest.max(initial=0)
    windows = np.reshape([windows[0] for windows in problem.windows], (-1, 2))[problem.may_pick_up]
    several_windows = any(len(windows) > 1 for windows in problem.windows)
    bound = (windows[:, 0] > opens) | (windows[:, 1] < closes)
    narrow = bound & (np.minimum(windows[:, 1], closes) - windows[:, 0] < _WIDE_WINDOW * (closes - opens))
    minutes_cost = vehicles.duration_cost.any() or vehicles.overtime_cost.any() or instance.prices.longest_route

    facts.days, facts.measures = problem.day_count, problem.amounts.shape[1]
    facts.fleets, facts.move_cost = len(garage.fleets) // facts.days, problem.commitments.move_cost
    facts.longest_price, facts.longest_settled = instance.prices.longest_route, done.longest
    facts.stop_weight, facts.distance_weight = typical(problem.amount) or 1.0, problem.geography.pace
    facts.triangular, facts.timed = network.metric.triangular, several_windows or bool(bound.any())
    facts.reversible = 2 * narrow.sum() < len(narrow) and not problem.commitments.locked
    facts.mixed_fleet = bool((np.diff(garage.fleets_at) > 1).any())
    facts.least_pace = 0.0 if problem.geography.roads or len(network.durations) else problem.geography.pace
    facts.windows_cost = several_windows and bool(minutes_cost)
    limited = np.isfinite(problem.capacities(instance.sites)).any()
    facts.sites_matter = bool(limited) or any(bank.opening_cost for bank in instance.banks)
    return facts


def is_nearly_triangular(problem: Problem, city: City) -> bool:
    """Judged among neighbours and banks. A matrix that is small, or lacks a leg there, gets no short cuts."""
    if city.network.metric.triangular or problem.resident_count <= _FEW_RESIDENTS:
        return bool(city.network.metric.triangular)
    near = problem.bank_count + city.nearby[:, :_SAMPLED_NEIGHBOURS].astype(np.int64)
    banks = np.arange(len(near))[:, None] % problem.bank_count
    stops, others, distance = near[:, :1], np.hstack([near[:, 1:], banks]), problem.geography.distance
    there, back, past = distance(others, stops), distance(stops, others), distance(others[:, :, None], others[:, None])
    if not np.isfinite(there + back).all() or not np.isfinite(past).all():
        return False
    return bool(np.quantile(past - there[:, :, None] - back[:, None], 0.99) <= _SHORT_CUT * typical(there[:, :-1]))
