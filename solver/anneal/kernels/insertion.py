"""Finding the cheapest way to serve one stop: a position in a route, a new route, or a drop-off."""

from solver.anneal.kernels.legs import distance, distance_to, minutes
from solver.anneal.kernels.offers import BLINK, DROP, PICK_UP, Offer, drop_off_offer, no_offer, pickup_offer
from solver.anneal.kernels.positions import list_depot_positions, list_far_positions, list_holes, list_linked_positions
from solver.anneal.kernels.records import BEFORE, NONE, Candidate, City, Run, State, Visit
from solver.anneal.kernels.rng import happens
from solver.anneal.kernels.segments import excess, halt_at, join, larger, read, smaller, timing
from solver.anneal.kernels.totals import arrival_price, intake_of, move_price, route_penalty
from solver.anneal.kernels.trips import try_with_unloads
from solver.problem.jit import compiled, inlined

_HOLES, _NEAREST, NEAR, WIDE, EVERYWHERE = range(5)
"""How far a stop's place is looked for. `EVERYWHERE` goes past `WIDE` only for one who would stay unserved."""
_POOR, _MORE_LINKS = 0.5, 3


@inlined
def _try_position(
    city: City, state: State, run: Run, stop: int, visit: int, candidate: Candidate, best: Offer
) -> Offer:
    position, before = candidate.position, state.nodes[candidate.position]
    route = before.route
    vehicle, figures, call = city.vehicles[route], state.routes[route], city.visits[visit]
    price = (1 - figures.used) * vehicle.fixed_cost
    if city.facts.has_restricted and city.stops[stop].restricted:
        if not city.admits[city.stops[stop].access, vehicle.kind]:
            return best
        price += move_price(city, stop, route)
    if not vehicle.plain:
        return try_with_unloads(city, state, run, position, visit, price, best)
    price += candidate.detour + arrival_price(city, state, run, vehicle.bank, vehicle.day, call.resident)
    added = excess(figures.load + call.amount, vehicle.capacity) - figures.overload
    time_there = minutes(city, vehicle, before.visit, visit, candidate.there)
    time_back = minutes(city, vehicle, visit, state.nodes[before.next].visit, candidate.back)
    if vehicle.untimed:
        duration = figures.busy + time_there + call.stay + time_back - before.leg_time
        lateness = excess(duration, vehicle.max_duration)
    else:
        upto = join(read(state.segments[position].upto), time_there, halt_at(call))
        lateness, duration = timing(
            join(upto, time_back, read(state.segments[before.next].onward)), vehicle.max_duration
        )
    price += vehicle.duration_cost * duration - figures.running
    price += route_penalty(run, route, added, lateness - figures.lateness)
    if price < best.price and not happens(run.control, BLINK):
        return pickup_offer(price, position, visit, NONE, NONE)
    return best


@inlined
def _least_lateness(state: State, position: int, call: Visit, there: float, back: float) -> float:
    """That a visit adds to a route, if its legs take at least so long."""
    before = state.nodes[position]
    arrival, due = state.segments[position].upto.finish + there, state.segments[before.next].onward.latest
    start = larger(arrival, call.early)
    lateness = larger(start - smaller(call.late, due - call.stay - back), 0.0)
    return excess(lateness, state.routes[before.route].lateness)


@inlined
def _try_positions(city: City, state: State, run: Run, stop: int, visit: int, count: int, best: Offer) -> Offer:
    """Tries the first `count` of `run.positions`: a floor on each one's price, then the price if it could win.

    The first loop has no branch that depends on a distance, so the processor overlaps its square roots.
    """
    kept, shortest, least, call = 0, 0, best.price, city.visits[visit]
    length, amount, weight, triangular = call.length, call.amount, run.control.load.value, city.facts.triangular
    for i in range(count):
        candidate, position = run.candidates[kept], run.positions[i]
        before = state.nodes[position]
        vehicle = city.vehicles[before.route]
        there = distance_to(city, vehicle.profile, before.visit, visit)
        back = distance(city, vehicle.profile, visit, state.nodes[before.next].visit)
        detour = vehicle.distance_cost * (there + length + back - before.leg)
        candidate.position, candidate.there, candidate.back, candidate.detour = position, there, back, detour
        floor = detour + weight * excess(amount, state.routes[before.route].room)
        pace = vehicle.slowness * city.facts.least_pace
        if vehicle.duration_cost > 0 and triangular and before.site == NONE:
            longer = call.stay + pace * (there + back - before.leg)
            floor += vehicle.duration_cost * larger(longer - state.routes[before.route].waiting, 0.0)
        if city.facts.timed and triangular:
            floor += run.control.time.value * _least_lateness(state, position, call, pace * there, pace * back)
        candidate.floor = floor
        shortest += (kept - shortest) * (floor < least)
        least = smaller(floor, least)
        kept += floor < best.price
    for i in range(kept):
        # The lowest floor goes first, as it is likely to rule out the others.
        candidate = run.candidates[shortest if i == 0 else 0 if i == shortest else i]
        if candidate.floor < best.price:
            best = _try_position(city, state, run, stop, visit, candidate, best)
    return best


@inlined
def _try_drop_offs(city: City, state: State, run: Run, stop: int, best: Offer) -> Offer:
    for column in range(city.drop_offs.shape[1]):
        resident, day = city.stops[stop].resident, city.stops[stop].day
        choice = city.drop_offs[resident, column]
        price = choice.price + move_price(city, stop, NONE)
        if choice.id == NONE or price >= best.price:
            break
        price += arrival_price(city, state, run, choice.id, day, resident)
        if price < best.price and not run.intakes[intake_of(city, choice.id, day)].barred:
            best = drop_off_offer(price, column)
    return best


@inlined
def _is_poor(city: City, run: Run, stop: int, best: Offer) -> bool:
    """Whether the offer is so dear that the next link is likely to be within its reach."""
    if run.control.links == city.links.shape[1]:
        return False
    following = city.links[city.stops[stop].resident, run.control.links, BEFORE]
    return best.price * run.control.reach_per_cost > _POOR * following.distance


@compiled
def cheapest(city: City, state: State, run: Run, stop: int, services: int, price: float, reach: int) -> Offer:
    """The best offer below `price`."""
    best = _try_drop_offs(city, state, run, stop, no_offer(price)) if services & DROP else no_offer(price)
    if not (services & PICK_UP and city.stops[stop].may_pick_up):
        return best
    run.control.scan += 1
    links = run.control.links
    for scan in range(reach + 1):
        if scan == _HOLES:
            count = list_holes(city, state, run, stop)
        elif scan == _NEAREST:
            count = list_linked_positions(city, state, run, stop, best.price, 0, links)
            count = list_depot_positions(city, state, run, stop, best.price, count)
        elif scan == NEAR:
            if not _is_poor(city, run, stop, best):
                continue
            last = min(_MORE_LINKS * links, city.links.shape[1])
            count = list_linked_positions(city, state, run, stop, best.price, links, last)
        elif scan == WIDE or best.price == price:
            count = list_far_positions(city, state, run, stop, scan == EVERYWHERE)
        else:
            break
        visit = city.stops[stop].resident
        while visit != NONE:
            best = _try_positions(city, state, run, stop, visit, count, best)
            visit = city.visits[visit].other
    return best
