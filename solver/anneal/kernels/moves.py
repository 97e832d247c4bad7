"""The moves: mostly ruin and recreate, now and then after a change that greedy insertion would never make."""

import math

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.far_ruin import ruin_elsewhere
from solver.anneal.kernels.handover import draw_fleet, exchange_trips, hand_over, refit
from solver.anneal.kernels.insertion import NEAR, WIDE
from solver.anneal.kernels.offers import DROP, EITHER, PICK_UP, Offer, drop_off_offer, no_offer, pickup_offer
from solver.anneal.kernels.records import NONE, SETTLED, City, Run, State, WorkSets
from solver.anneal.kernels.recreate import recreate, sort_removed
from solver.anneal.kernels.rng import below, happens, uniform
from solver.anneal.kernels.routes import close_route, idle_vehicle, link, open_route
from solver.anneal.kernels.ruin import MAX_REMOVED, next_served, remove_off_route, remove_other_days, ruin
from solver.anneal.kernels.tails import cross
from solver.anneal.kernels.totals import intake_of, value
from solver.problem.jit import compiled, inlined

# Shares of all moves.
_RETRY_UNASSIGNED = 0.25
_CROSS = 0.4
_HAND_OVER, _EXCHANGE_TRIPS = 0.1, 0.05
"""The second is part of the first."""
_CHANGE_SITE = 0.04
_DISSOLVE = 0.004
_LEAD = 0.02
_REFIT = 0.3
_SHUN_DAY = 0.1

_REFIT_LEEWAY = 0.1
"""Of a route's mean cost. A move may be so much too dear before its routes are given the vehicles that fit."""
_DISTRICT = 64
"""In residents."""
_PERTURBATION_LEEWAY = 30
"""A change that costs less than this many times the temperature gets a ruin to make up for it."""


@inlined
def _draw_seed(city: City, state: State, run: Run, sets: WorkSets) -> int:
    """Often a stop that is unassigned or on an invalid route, and else one of a district that drifts over the city.

    So everybody's turn comes equally often, and the records of those nearby are still in the processor's cache.
    """
    control = run.control
    if sparse_set.size(sets.unassigned) and happens(control, _RETRY_UNASSIGNED):
        return sparse_set.draw(sets.unassigned, control)
    if sparse_set.size(sets.broken) and happens(control, control.focus):
        route = sparse_set.draw(sets.broken, control)
        at = state.nodes[city.vehicles[route].head].next
        for _ in range(below(control, state.routes[route].size)):
            at = state.nodes[at].next
        if at < city.facts.stops:
            return at
    resident = sparse_set.member(sets.free, (control.clock + below(control, _DISTRICT)) % sparse_set.size(sets.free))
    if city.facts.days == 1:
        return resident
    stop = next_served(city, state, resident, below(control, city.facts.days))
    while state.nodes[stop].route == SETTLED:
        stop = next_served(city, state, resident, (city.stops[stop].day + 1) % city.facts.days)
    return stop


@compiled
def _draw_lead(city: City, state: State, run: Run) -> Offer:
    """A new route or any drop-off for the first removed stop, whatever it costs: the others may make it pay."""
    control, stop, services = run.control, run.removed[0].stop, run.removed[0].service
    resident, column = city.stops[stop].resident, below(control, city.drop_offs.shape[1])
    if city.drop_offs.shape[1] and services & DROP and not control.pickups_only and happens(control, 0.5):
        bank = city.drop_offs[resident, column].id
        if bank != NONE and not run.intakes[intake_of(city, bank, city.stops[stop].day)].barred:
            return drop_off_offer(0.0, column)
    if services & PICK_UP and city.stops[stop].may_pick_up:
        if services == EITHER:
            stop = below(control, city.facts.days) * city.facts.residents + resident
        route = idle_vehicle(city, state, run, draw_fleet(city, run, stop))
        if route != NONE and city.admits[city.stops[stop].access, city.vehicles[route].kind]:
            return pickup_offer(0.0, city.vehicles[route].head, resident, NONE, NONE)
    return no_offer(0.0)


@compiled
def _change_site(city: City, state: State, run: Run, stop: int) -> bool:
    """Sends the stop's load to any site, be it by a new unload right after the stop."""
    route = state.nodes[stop].route
    vehicle = city.vehicles[route]
    if state.routes[route].trips == vehicle.max_trips or happens(run.control, 0.7):
        stop = state.nodes[stop].trip_end
    site = city.outlets[vehicle.first_outlet + below(run.control, vehicle.last_outlet - vehicle.first_outlet + 1)]
    if site == state.nodes[stop].site or run.intakes[intake_of(city, site, vehicle.day)].barred:
        return False
    open_route(city, state, run, route)
    link(city, state, run, stop, state.nodes[stop].next, site)
    close_route(city, state, run, route, stop, state.nodes[stop].next)
    return True


@inlined
def _ruin_and_recreate(
    city: City, state: State, run: Run, sets: WorkSets, seed: int, dissolve: bool, limit: float
) -> bool:
    control, crowded = run.control, sparse_set.size(sets.unassigned) > 0
    changes_days = ruin(city, state, run, seed, dissolve)
    ruin_elsewhere(city, state, run)
    if crowded and control.removed < MAX_REMOVED and happens(control, _RETRY_UNASSIGNED):
        stop = sparse_set.draw(sets.unassigned, control)
        if not sparse_set.has(run.changes.nodes, stop):
            remove_off_route(city, state, run, stop)
    if control.removed == 0:
        return False
    if city.facts.days > 1:
        remove_other_days(city, state, run, changes_days)
        shuns = changes_days and happens(control, 0.5 if dissolve else _SHUN_DAY)
        control.shunned_days = int(shuns) << city.stops[seed].day
    sort_removed(city, run, crowded)
    control.ends = happens(control, control.ends_share)
    lead = _draw_lead(city, state, run) if happens(control, _LEAD) else no_offer(0.0)
    reach = WIDE if dissolve and happens(control, control.far_share**2) else NEAR
    if not (control.refits and happens(control, _REFIT)):
        return recreate(city, state, run, limit, reach, lead)
    leeway = _REFIT_LEEWAY * state.totals[0].cost / max(state.totals[0].routes, 1)
    if not recreate(city, state, run, limit + leeway, reach, lead):
        return False
    for i in range(sparse_set.size(run.changes.routes)):
        refit(city, state, run, sparse_set.member(run.changes.routes, i))
    return value(state.totals[0]) < limit


@compiled
def move(city: City, state: State, run: Run, sets: WorkSets) -> bool:
    """Changes the state. Returns whether that is accepted; if not, the caller must undo the change.

    The Metropolis threshold is drawn first, so that most moves that will be rejected are given up half way.
    """
    control, seed, totals = run.control, _draw_seed(city, state, run, sets), state.totals[0]
    control.holes = control.removed = 0
    limit, leeway = (
        value(totals) - control.temperature * math.log(uniform(control)),
        _PERTURBATION_LEEWAY * control.temperature,
    )
    route, dice = state.nodes[seed].route, uniform(control)
    has_outlets = route >= 0 and city.vehicles[route].last_outlet > city.vehicles[route].first_outlet
    if route >= 0 and dice < _CROSS + _HAND_OVER + _CHANGE_SITE * has_outlets:
        if dice < _CROSS:
            changed = cross(city, state, run, seed, leeway)
        elif dice < _CROSS + _EXCHANGE_TRIPS and city.vehicles[route].max_trips > 1:
            other = sparse_set.draw(sets.free, control) + seed - city.stops[seed].resident
            changed = exchange_trips(city, state, run, seed, other)
        elif dice < _CROSS + _HAND_OVER:
            changed = hand_over(city, state, run, seed, leeway)
        else:
            changed = _change_site(city, state, run, seed)
        if not changed or totals.routes > control.max_routes or value(totals) > limit + leeway:
            return False
        if value(totals) < limit:
            return True
    return _ruin_and_recreate(city, state, run, sets, seed, route >= 0 and dice > 1 - _DISSOLVE, limit)
