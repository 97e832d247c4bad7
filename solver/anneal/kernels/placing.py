"""Taking an offer: putting a removed stop on a route, at a bank or nowhere."""

from solver.anneal.kernels.offers import Offer
from solver.anneal.kernels.positions import note_hole
from solver.anneal.kernels.records import DROP_OFF, FAR, NONE, SKIPPED, UNASSIGNED, City, Run, State
from solver.anneal.kernels.routes import close_route, link, open_route
from solver.anneal.kernels.totals import book_off_route, book_pickup
from solver.problem.jit import compiled, inlined

_FEW_HOLES = 10
"""Beyond so many, the position after a placed stop is left to be found by way of its neighbours."""


@inlined
def may_skip(city: City, run: Run, stop: int) -> bool:
    return city.stops[stop].skip_cost < FAR and not (run.control.pickups_only and city.stops[stop].may_pick_up)


@inlined
def absence_price(city: City, run: Run, stop: int) -> float:
    """Of leaving the stop's resident out."""
    if may_skip(city, run, stop):
        return city.stops[stop].skip_cost
    return float(run.unassigned_price[city.stops[stop].resident])


@inlined
def absence(city: City, stop: int) -> int:
    return SKIPPED if city.stops[stop].skip_cost < FAR else UNASSIGNED


@compiled
def place(city: City, state: State, run: Run, stop: int, offer: Offer, otherwise: int) -> None:
    """With no offer, the stop's route becomes `otherwise`."""
    node = state.nodes[stop]
    if offer.position != NONE:
        route, following = state.nodes[offer.position].route, state.nodes[offer.position].next
        open_route(city, state, run, route)
        node.route, node.visit, node.leg, node.leg_time = route, offer.visit, 0.0, 0.0
        book_pickup(city, state, stop, 1)
        link(city, state, run, offer.position, stop, offer.site_before)
        link(city, state, run, stop, following, offer.site_after)
        close_route(city, state, run, route, offer.position, following)
        if run.control.holes < _FEW_HOLES:
            note_hole(run, stop)
        return
    node.route = otherwise
    if offer.drop_off != NONE:
        choice = city.drop_offs[city.stops[stop].resident, offer.drop_off]
        node.route, node.leg = DROP_OFF - choice.id, choice.price
    book_off_route(city, state, run, stop, 1)
