"""Editing a route: `open_route` takes it out of the totals, `link` joins its nodes, and `close_route` puts it back."""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.breaks import with_break, without_break
from solver.anneal.kernels.legs import by_way_of, direct, join_over, leg_from
from solver.anneal.kernels.outlets import is_loaded, outlet_between, site_of_trip
from solver.anneal.kernels.records import FAR, NONE, City, Run, State, Vehicle
from solver.anneal.kernels.segments import excess, halt_at, join, larger, read, timing, write
from solver.anneal.kernels.totals import book_delivery, book_intake, book_longest, book_route, running_cost
from solver.problem.jit import compiled, inlined


@compiled
def link(city: City, state: State, run: Run, origin: int, target: int, site: int) -> None:
    """With an unload between them at `site`, which may be `NONE` or `ANY_SITE`, as far as the vehicle's rules allow."""
    node, following = state.nodes[origin], state.nodes[target]
    vehicle, figures = city.vehicles[node.route], state.routes[node.route]
    if vehicle.plain:
        leg = direct(city, vehicle, node.visit, following.visit)
    else:
        site = outlet_between(city, state, run, vehicle, origin, target, site)
        leg = by_way_of(city, vehicle, node.visit, site, following.visit)
    if vehicle.untimed:
        sparse_set.add(run.changes.nodes, origin)
        sparse_set.add(run.changes.nodes, target)
    figures.distance += leg.distance - node.leg
    figures.busy += leg.time - node.leg_time
    node.next, following.previous = target, origin
    node.leg, node.leg_time, node.to_site, node.site = leg


@inlined
def _sum_plain(city: City, state: State, vehicle: Vehicle, first: int, last: int) -> None:
    nodes, at, upto, onward = state.nodes, first, read(state.segments[first].upto), read(state.segments[last].onward)
    while at != vehicle.tail:
        travel, at = nodes[at].leg_time, nodes[at].next
        upto = join(upto, travel, halt_at(city.visits[nodes[at].visit]))
        write(state.segments[at].upto, upto)
    at = last
    while at != vehicle.head:
        at = nodes[at].previous
        onward = join(halt_at(city.visits[nodes[at].visit]), nodes[at].leg_time, onward)
        write(state.segments[at].onward, onward)


@compiled
def sum_trips(city: City, state: State, vehicle: Vehicle, first: int, last: int) -> None:
    """Duration segments, loads and the ends of trips."""
    nodes, at, upto, onward = state.nodes, first, read(state.segments[first].upto), read(state.segments[last].onward)
    while at != vehicle.tail:
        node = nodes[at]
        following, kept = node.next, 1.0 if node.site == NONE else 0.0
        visit = city.visits[nodes[following].visit]
        upto = join_over(city, upto, leg_from(node), halt_at(visit))
        write(state.segments[following].upto, upto)
        state.loads[following, 0] = kept * state.loads[at, 0] + visit.amount
        for measure in range(1, city.facts.measures if following != vehicle.tail else 0):
            state.loads[following, measure] = kept * state.loads[at, measure] + city.amounts[visit.resident, measure]
        at = following
    at = last
    while at != vehicle.head:
        following, at = at, nodes[at].previous
        node = nodes[at]
        onward = join_over(city, halt_at(city.visits[node.visit]), leg_from(node), onward)
        write(state.segments[at].onward, onward)
        node.trip_end = at if node.site != NONE or following == vehicle.tail else nodes[following].trip_end


@compiled
def _book_trips(city: City, state: State, run: Run, vehicle: Vehicle, sign: int) -> None:
    at = vehicle.head
    book_intake(city, state, run, vehicle.bank, vehicle.day, 0.0, sign)
    while at != vehicle.tail:
        at = state.nodes[at].trip_end
        if is_loaded(vehicle, at):
            book_delivery(city, state, run, site_of_trip(state, vehicle, at), vehicle.day, state.loads, at, sign)
        at = state.nodes[at].next


@inlined
def _book(city: City, state: State, run: Run, route: int, sign: int) -> None:
    vehicle, figures = city.vehicles[route], state.routes[route]
    book_route(state, run, route, sign)
    if not vehicle.plain:
        state.totals[0].multi_trip += sign * figures.used * int(vehicle.max_trips > 1)
    if city.facts.sites_matter and figures.used:
        if vehicle.plain:
            book_intake(city, state, run, vehicle.bank, vehicle.day, sign * figures.load, sign)
        else:
            _book_trips(city, state, run, vehicle, sign)


@inlined
def open_route(city: City, state: State, run: Run, route: int) -> None:
    sparse_set.add(run.changes.routes, route)
    _book(city, state, run, route, -1)


@inlined
def over_limits(city: City, vehicle: Vehicle, served: int, load: float) -> float:
    """The overload of a whole route, over all its trips."""
    return city.facts.stop_weight * excess(float(served), vehicle.max_stops) + excess(load, vehicle.max_amount)


@inlined
def too_far(city: City, vehicle: Vehicle, distance: float) -> float:
    return city.facts.distance_weight * excess(distance, vehicle.max_distance)


@compiled
def _price_trips(city: City, state: State, route: int) -> None:
    vehicle, figures = city.vehicles[route], state.routes[route]
    at, trips, fees, overload = vehicle.head, 0, 0.0, over_limits(city, vehicle, figures.served, figures.load)
    while at != vehicle.tail:
        at = state.nodes[at].trip_end
        for measure in range(city.facts.measures):
            overload += city.weights[measure] * excess(state.loads[at, measure], city.capacities[vehicle.kind, measure])
        fees += city.sites[site_of_trip(state, vehicle, at)].fee * state.loads[at, 0]
        at, trips = state.nodes[at].next, trips + 1
    schedule = without_break(vehicle, read(state.segments[vehicle.tail].upto))
    if vehicle.takes_break and figures.used:
        schedule = with_break(city, state, vehicle, route)
    earlier = figures.duration
    figures.trips, figures.overload, figures.break_after = trips, overload, schedule.break_after
    figures.lateness = figures.used * (schedule.lateness + too_far(city, vehicle, figures.distance))
    figures.duration = figures.used * schedule.duration
    figures.running = running_cost(vehicle, figures.duration)
    rest = vehicle.break_stay if schedule.break_after != NONE else 0.0
    figures.waiting = schedule.duration - state.segments[vehicle.tail].upto.span - rest
    figures.cost, figures.room = fees, FAR
    if city.facts.longest_price:
        book_longest(city, state, figures.duration, earlier)


@compiled
def close_route(city: City, state: State, run: Run, route: int, first: int, last: int) -> None:
    """After its links have changed between the nodes `first` and `last`."""
    vehicle, figures = city.vehicles[route], state.routes[route]
    figures.used = figures.size > 0 or vehicle.underway
    if figures.size == 0:  # Clears what rounding has left in the sums.
        figures.load, figures.distance, figures.busy = 0.0, state.nodes[first].leg, state.nodes[first].leg_time
    if vehicle.plain:
        lateness, duration = excess(figures.busy, vehicle.max_duration), figures.busy
        if not vehicle.untimed:
            _sum_plain(city, state, vehicle, first, last)
            lateness, duration = timing(read(state.segments[vehicle.tail].upto), vehicle.max_duration)
        figures.overload, figures.lateness = excess(figures.load, vehicle.capacity), figures.used * lateness
        figures.duration, figures.room = figures.used * duration, larger(vehicle.capacity - figures.load, 0.0)
        figures.running, figures.cost = vehicle.duration_cost * figures.duration, 0.0
        figures.waiting = duration - figures.busy
    else:
        sum_trips(city, state, vehicle, first, last)
        _price_trips(city, state, route)
    figures.cost += figures.used * (vehicle.fixed_cost + vehicle.distance_cost * figures.distance) + figures.running
    _book(city, state, run, route, 1)


@compiled
def close_whole_route(city: City, state: State, run: Run, route: int) -> None:
    """After any change. Unloads beyond the vehicle's trips are dropped."""
    vehicle = city.vehicles[route]
    at, trips = vehicle.head, 1
    while not vehicle.plain and state.nodes[at].next != vehicle.tail:
        if state.nodes[at].site != NONE and trips == vehicle.max_trips:
            link(city, state, run, at, state.nodes[at].next, NONE)
        trips += int(state.nodes[at].site != NONE)
        at = state.nodes[at].next
    close_route(city, state, run, route, vehicle.head, vehicle.tail)


@compiled
def idle_vehicle(city: City, state: State, run: Run, fleet: int) -> int:
    """One of the fleet's vehicles that has no stops, or `NONE`."""
    first, stop = city.fleets[fleet].first, city.fleets[fleet].stop
    for i in range(first - 1 if first < stop else stop, stop):
        route = run.idle[fleet] if i < first else i
        if state.routes[route].size == 0 and not run.routes[route].barred:
            run.idle[fleet] = route
            return route if state.routes[route].used or state.totals[0].routes < run.control.max_routes else NONE
    return NONE
