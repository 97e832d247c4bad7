"""The second half of a move: serving the removed stops again, one by one, each in the cheapest way."""

from solver.anneal.kernels.days import serve_on_best_days
from solver.anneal.kernels.insertion import EVERYWHERE, NEAR, WIDE, cheapest
from solver.anneal.kernels.offers import EITHER, PICK_UP, Offer, is_offer, no_offer
from solver.anneal.kernels.placing import absence, absence_price, place
from solver.anneal.kernels.records import FAR, NONE, City, Run, State, Totals
from solver.anneal.kernels.rng import below, happens, uniform
from solver.anneal.kernels.segments import smaller
from solver.anneal.kernels.totals import move_price, value
from solver.problem.jit import compiled, inlined

_ORDERS, _CROWDED_ORDERS = 16, 8
_LOOK_FAR = 0.002
_OVERLOOK_SKIP = 0.15
"""The share of moves in which the first stops may cost more than their `skip_cost`: the others may make it pay."""


@inlined
def _order_key(city: City, run: Run, stop: int, rule: int) -> float:
    visit = city.visits[city.stops[stop].resident]
    if rule < 4:
        return uniform(run.control)
    if rule < 10:
        return -city.depots[stop, 0].price
    if rule < 12:
        return -visit.amount
    if rule < 14:
        return visit.late - visit.early if city.facts.timed else uniform(run.control)
    if rule < _ORDERS:
        return (visit.early if rule < 15 else -visit.late) if city.facts.timed else city.depots[stop, 0].price
    return visit.amount if rule & 1 else visit.stay


@compiled
def sort_removed(city: City, run: Run, crowded: bool) -> None:
    """By a rule drawn at random: none, farthest, largest amount, or narrowest, earliest or latest window.

    Where there is no room for everybody, also by the smallest amount or the shortest stop.
    """
    rule, removed = below(run.control, _ORDERS + _CROWDED_ORDERS * crowded), run.removed
    for i in range(run.control.removed):
        stop, service = removed[i].stop, removed[i].service
        key, at = _order_key(city, run, stop, rule), i
        while at > 0 and removed[at - 1].order > key:
            removed[at] = removed[at - 1]
            at -= 1
        removed[at].stop, removed[at].service, removed[at].order = stop, service, key


@inlined
def _budget(city: City, totals: Totals, limit: float) -> float:
    """The most that one more stop may cost, given that those that follow can only add to the value.

    They can take from it by bringing an unload to an overloaded trip, or where the triangle inequality fails.
    """
    if not city.facts.triangular:
        return FAR
    return limit - (totals.cost + totals.unassigned_price if totals.multi_trip else value(totals))


@compiled
def recreate(city: City, state: State, run: Run, limit: float, reach: int, lead: Offer) -> bool:
    """Serves `run.removed` in order, the first of them by `lead` if that is an offer.

    Gives up, leaving the state half made, as soon as its value cannot end below `limit`.
    """
    control = run.control
    eager = below(control, control.removed + 1) if reach == NEAR and happens(control, _OVERLOOK_SKIP) else 0
    for i in range(control.removed):
        stop, services, budget = run.removed[i].stop, run.removed[i].service, _budget(city, state.totals[0], limit)
        is_whole, price, how_far = services == EITHER, budget, reach
        if is_whole:
            absent = absence_price(city, run, stop) if i >= eager else run.unassigned_price[city.stops[stop].resident]
            price = smaller(budget, absent + move_price(city, stop, NONE))
            if control.pickups_only and city.stops[stop].may_pick_up:
                services = PICK_UP
        if reach == NEAR:
            stranded = price < budget and city.stops[stop].skip_cost == FAR
            if happens(control, 10 * _LOOK_FAR if stranded else _LOOK_FAR * control.far_share):
                how_far = EVERYWHERE if stranded else WIDE
        if is_whole and city.facts.days > 1:
            served = serve_on_best_days(city, state, run, city.stops[stop].resident, services, price, how_far, lead)
            if not served and price == budget:
                return False
        else:
            offer = lead if is_offer(lead) else cheapest(city, state, run, stop, services, price, how_far)
            if not is_offer(offer) and price == budget:
                return False
            place(city, state, run, stop, offer, absence(city, stop))
        lead = no_offer(0.0)
    return value(state.totals[0]) < limit
