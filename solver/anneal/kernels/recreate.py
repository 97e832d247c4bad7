"""The second half of a move: serving the lifted residents again, one by one, each in the cheapest way."""

from solver.anneal.kernels.chance import below, happens, uniform
from solver.anneal.kernels.insertion import (
    UNLOAD_AFTER,
    UNLOAD_BEFORE,
    Offer,
    list_far_gaps,
    list_near_gaps,
    no_offer,
    try_drop_offs,
    try_gaps,
)
from solver.anneal.kernels.ledger import book_off_route, book_pickup, value
from solver.anneal.kernels.records import ABSENT, DROP_OFF, FAR, NONE, City, Run, State
from solver.anneal.kernels.routes import link, refresh
from solver.anneal.kernels.ruin import note_hole
from solver.anneal.kernels.stretch import smaller
from solver.jit import compiled, inlined

NEAR, WIDE, EVERYWHERE = range(3)
"""How far a resident's place is looked for. `EVERYWHERE` goes past `WIDE` only for one who would stay unserved."""


@inlined
def _order_key(city: City, run: Run, resident: int, rule: int) -> float:
    visit = city.visits[resident]
    if rule < 4:
        return uniform(run.control)
    if rule < 7:
        return float(-visit.amount)
    if rule < 9:
        return float(-city.depots[resident, 0].price)
    if rule < 10:
        return float(city.depots[resident, 0].price)
    if rule < 12:
        return float(visit.late - visit.early)
    return float(visit.early if rule < 13 else -visit.late)


@inlined
def sort_lifted(city: City, run: Run) -> None:
    """By a rule drawn at random: none, largest amount, farthest, nearest, narrowest, earliest or latest window."""
    rule, lifted = below(run.control, 14), run.lifted
    for i in range(run.control.lifted):
        resident = lifted[i].resident
        key, at = _order_key(city, run, resident, rule), i
        while at > 0 and lifted[at - 1].order > key:
            lifted[at] = lifted[at - 1]
            at -= 1
        lifted[at].resident, lifted[at].order = resident, key


@inlined
def _cheapest(city: City, state: State, run: Run, resident: int, price: float, reach: int) -> Offer:
    best = try_drop_offs(city, state, run, resident, no_offer(price))
    if not city.sites[resident].may_pick_up:
        return best
    count = list_near_gaps(city, state, run, resident, best.price)
    if reach != NEAR:
        count = list_far_gaps(city, state, run, resident, count, False)
    while True:
        best = try_gaps(city, state, run, resident, count, best)
        if reach != EVERYWHERE or best.price < price:
            return best
        run.control.stamp += 1
        count, reach = list_far_gaps(city, state, run, resident, 0, True), WIDE


@inlined
def accept_offer(city: City, state: State, run: Run, resident: int, offer: Offer) -> None:
    node = state.nodes[resident]
    if offer.gap != NONE:
        route, following = state.nodes[offer.gap].home, state.nodes[offer.gap].next
        node.home, node.visit = route, offer.visit
        link(city, state.nodes, city.vehicles[route], offer.gap, resident, offer.unloads & UNLOAD_BEFORE > 0)
        link(city, state.nodes, city.vehicles[route], resident, following, offer.unloads & UNLOAD_AFTER > 0)
        book_pickup(city, state, resident, 1)
        refresh(city, state, run, route, offer.gap, following)
        note_hole(run, resident)
        return
    node.home = ABSENT
    if offer.drop_off != NONE:
        node.home = DROP_OFF - city.drop_offs[resident, offer.drop_off].id
        node.leg = city.drop_offs[resident, offer.drop_off].price
    book_off_route(city, state, run, resident, 1)


@compiled
def recreate(city: City, state: State, run: Run, limit: float, reach: int, lead: Offer) -> bool:
    """Serves `run.lifted` in order, the first of them by `lead` if that is an offer.

    Gives up, leaving the state half made, as soon as its value cannot end below `limit`. That takes the triangle
    inequality: without it, one more stop can make a route cheaper.
    """
    for i in range(run.control.lifted):
        resident = run.lifted[i].resident
        budget = limit - value(state.totals) if city.facts.triangular else FAR
        offer = lead
        if i > 0 or (lead.gap == NONE and lead.drop_off == NONE):
            price, how_far = smaller(budget, run.absence[resident]), reach
            if reach == NEAR and happens(run.control, run.control.tune[1]):
                how_far = EVERYWHERE if price < budget else WIDE
            offer = _cheapest(city, state, run, resident, price, how_far)
            if offer.price >= budget:
                return False
        accept_offer(city, state, run, resident, offer)
    return value(state.totals) < limit
