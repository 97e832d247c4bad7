"""The second half of a move: serving the removed residents again, one by one, each in the cheapest way."""

from solver.anneal.kernels.insertion import (
    UNLOAD_AFTER,
    UNLOAD_BEFORE,
    Offer,
    no_offer,
    try_drop_offs,
    try_positions,
)
from solver.anneal.kernels.positions import list_far_positions, list_holes, list_near_positions, note_hole
from solver.anneal.kernels.records import DROP_OFF, FAR, NONE, UNASSIGNED, City, Record, Run, State
from solver.anneal.kernels.rng import below, happens, uniform
from solver.anneal.kernels.routes import link, refresh
from solver.anneal.kernels.segments import smaller
from solver.anneal.kernels.totals import book_off_route, book_pickup, move_price, value
from solver.problem.jit import compiled, inlined

_ORDERS, _CROWDED_ORDERS = 16, 8
_LOOK_FAR = 0.002
_HOLES, NEAR, WIDE, EVERYWHERE = range(4)
"""How far a resident's place is looked for. `EVERYWHERE` goes past `WIDE` only for one who would stay unserved."""


@inlined
def _order_key(city: City, run: Run, resident: int, rule: int) -> float:
    visit = city.visits[resident]
    if rule < 4:
        return uniform(run.control)
    if rule < 10:
        return float(-city.depots[resident, 0].price)
    if rule < 12:
        return float(-visit.amount)
    if rule < 14:
        return float(visit.late - visit.early)
    if rule < _ORDERS:
        return float(visit.early if rule < 15 else -visit.late)
    return float(visit.amount if rule & 1 else visit.stay)


@inlined
def sort_removed(city: City, run: Run, crowded: bool) -> None:
    """By a rule drawn at random: none, farthest, largest amount, or narrowest, earliest or latest window.

    Where there is no room for everybody, also by the smallest amount or the shortest stop.
    """
    rule, removed = below(run.control, _ORDERS + _CROWDED_ORDERS * crowded), run.removed
    for i in range(run.control.removed):
        resident = removed[i].resident
        key, at = _order_key(city, run, resident, rule), i
        while at > 0 and removed[at - 1].order > key:
            removed[at] = removed[at - 1]
            at -= 1
        removed[at].resident, removed[at].order = resident, key


@inlined
def _cheapest(city: City, state: State, run: Run, resident: int, price: float, reach: int) -> Offer:
    best = try_drop_offs(city, state, run, resident, no_offer(price))
    if not city.sites[resident].may_pick_up:
        return best
    for scan in range(reach + 1):
        if scan == _HOLES:
            count = list_holes(state, run)
        elif scan == NEAR:
            count = list_near_positions(city, state, run, resident, best.price)
        elif scan == WIDE or best.price == price:
            count = list_far_positions(city, state, run, resident, scan == EVERYWHERE)
        else:
            break
        best = try_positions(city, state, run, resident, count, best)
    return best


@inlined
def _accept(city: City, state: State, run: Run, resident: int, offer: Offer) -> None:
    node = state.nodes[resident]
    if offer.position != NONE:
        route, following = state.nodes[offer.position].route, state.nodes[offer.position].next
        node.route, node.visit = route, offer.visit
        link(city, state.nodes, city.vehicles[route], offer.position, resident, offer.unloads & UNLOAD_BEFORE > 0)
        link(city, state.nodes, city.vehicles[route], resident, following, offer.unloads & UNLOAD_AFTER > 0)
        book_pickup(city, state, resident, 1)
        refresh(city, state, run, route, offer.position, following)
        note_hole(run, resident)
        return
    node.route = UNASSIGNED
    if offer.drop_off != NONE:
        node.route = DROP_OFF - city.drop_offs[resident, offer.drop_off].id
        node.leg = city.drop_offs[resident, offer.drop_off].price
    book_off_route(city, state, run, resident, 1)


@inlined
def _budget(city: City, totals: Record, limit: float) -> float:
    """The most that one more resident may cost, given that those who follow can only add to the value.

    They can take from it by bringing an unload to an overloaded trip, or where the triangle inequality fails.
    """
    if not city.facts.triangular:
        return FAR
    return float(limit - (totals.cost + totals.unassigned_price if city.facts.has_trips else value(totals)))


@compiled
def recreate(city: City, state: State, run: Run, limit: float, reach: int, lead: Offer) -> bool:
    """Serves `run.removed` in order, the first of them by `lead` if that is an offer.

    Gives up, leaving the state half made, as soon as its value cannot end below `limit`.
    """
    for i in range(run.control.removed):
        resident = run.removed[i].resident
        budget = _budget(city, state.totals, limit)
        offer = lead
        if i > 0 or (lead.position == NONE and lead.drop_off == NONE):
            price, how_far = (
                smaller(budget, run.unassigned_price[resident] + move_price(city, resident, UNASSIGNED)),
                reach,
            )
            if reach == NEAR and happens(run.control, _LOOK_FAR if price == budget else 10 * _LOOK_FAR):
                how_far = WIDE if price == budget else EVERYWHERE
            offer = _cheapest(city, state, run, resident, price, how_far)
            if offer.price >= budget:
                return False
        _accept(city, state, run, resident, offer)
    return value(state.totals) < limit
