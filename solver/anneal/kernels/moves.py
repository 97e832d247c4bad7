"""The moves: mostly ruin and recreate, now and then after a change that greedy insertion would never make."""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.insertion import Offer, no_offer, position_offer
from solver.anneal.kernels.records import NONE, City, Run, State, WorkSets
from solver.anneal.kernels.recreate import NEAR, WIDE, recreate, sort_removed
from solver.anneal.kernels.rng import below, happens, uniform
from solver.anneal.kernels.routes import idle_vehicle
from solver.anneal.kernels.ruin import MAX_REMOVED, remove_off_route, ruin
from solver.anneal.kernels.tails import draw_fleet, exchange_tails, find_crossing, find_handover
from solver.anneal.kernels.totals import value
from solver.problem.jit import inlined

# Shares of all moves.
_RETRY_UNASSIGNED = 0.25
_CROSS = 0.3
_HAND_OVER = 0.1
_DISSOLVE = 0.004
_LEAD = 0.02
_LOOK_AT_ENDS = 0.5

_DISTRICT = 64
"""In residents."""
_PERTURBATION_LEEWAY = 30
"""An exchange of tails that costs less than this many times the temperature gets a ruin to make up for it."""


@inlined
def _draw_seed(city: City, state: State, run: Run, sets: WorkSets) -> int:
    """Often a resident who is unserved or on an invalid route, and else one of a district that drifts over the city.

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
        if at < city.facts.residents:
            return int(at)
    return sparse_set.member(sets.free, (control.clock + below(control, _DISTRICT)) % sparse_set.size(sets.free))


@inlined
def _draw_lead(city: City, state: State, run: Run) -> Offer:
    """A new route or any drop-off for the first removed resident, whatever it costs: the others may make it pay."""
    resident = run.removed[0].resident
    site, column = city.sites[resident], below(run.control, city.drop_offs.shape[1])
    if city.drop_offs.shape[1] and happens(run.control, 0.5):
        bank = city.drop_offs[resident, column].id
        if bank != NONE and not run.banks[bank].barred:
            return Offer(0.0, NONE, NONE, 0, column)
    if site.may_pick_up:
        route = idle_vehicle(city, state, run, draw_fleet(city, run, resident))
        if route != NONE and city.admits[site.access, city.vehicles[route].kind]:
            return position_offer(0.0, city.vehicles[route].head, resident, 0)
    return no_offer(0.0)


@inlined
def move(city: City, state: State, run: Run, sets: WorkSets, limit: float) -> bool:
    """Changes the state. Returns whether its value is now below `limit`; if not, the caller must undo the change."""
    control, seed = run.control, _draw_seed(city, state, run, sets)
    control.holes = control.removed = 0
    on_route, dice = state.nodes[seed].route >= 0, uniform(control)
    if on_route and dice < _CROSS + _HAND_OVER:
        crossing = dice < _CROSS
        cut, other = find_crossing(city, state, run, seed) if crossing else find_handover(city, state, run, seed)
        if cut == NONE or not exchange_tails(city, state, run, cut, other) or state.totals.routes > control.max_routes:
            return False
        if value(state.totals) < limit:
            return True
        if value(state.totals) > limit + _PERTURBATION_LEEWAY * control.temperature:
            return False
    dissolve = on_route and dice > 1 - _DISSOLVE
    ruin(city, state, run, seed, dissolve)
    if sparse_set.size(sets.unassigned) and control.removed < MAX_REMOVED and happens(control, _RETRY_UNASSIGNED):
        resident = sparse_set.draw(sets.unassigned, control)
        if not sparse_set.has(run.changes.residents, resident):
            remove_off_route(city, state, run, resident)
    if control.removed == 0:
        return False
    sort_removed(city, run, sparse_set.size(sets.unassigned) > 0)
    control.ends = happens(control, _LOOK_AT_ENDS)
    lead = _draw_lead(city, state, run) if happens(control, _LEAD) else no_offer(0.0)
    return recreate(city, state, run, limit, WIDE if dissolve else NEAR, lead)
