"""The running totals of a plan: its cost, and the penalties on the soft rules that it breaks."""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.records import DROP_OFF, NONE, SKIPPED, UNASSIGNED, City, Run, State, Totals, Vehicle
from solver.anneal.kernels.segments import excess, larger
from solver.anneal.kernels.structs import Floats
from solver.problem.jit import compiled, inlined


@inlined
def value(totals: Totals) -> float:
    """What the annealer minimises. A valid plan's penalty is only what rounding has left of earlier, huge ones."""
    return totals.cost + totals.unassigned_price + (0.0 if is_valid(totals) else totals.penalty)


@inlined
def is_valid(totals: Totals) -> bool:
    return totals.overloaded + totals.late + totals.overflowing == 0


@inlined
def route_penalty(run: Run, route: int, overload: float, lateness: float) -> float:
    return run.routes[route].multiplier * (run.control.load.value * overload + run.control.time.value * lateness)


@inlined
def intake_penalty(run: Run, intake: int, overflow: float) -> float:
    return run.intakes[intake].multiplier * run.control.site.value * overflow


@inlined
def running_cost(vehicle: Vehicle, duration: float) -> float:
    return vehicle.duration_cost * duration + vehicle.overtime_cost * larger(duration - vehicle.overtime_after, 0.0)


@inlined
def intake_of(city: City, site: int, day: int) -> int:
    return day * len(city.sites) + site


@compiled
def intake_price(
    city: City, state: State, run: Run, site: int, day: int, node: int, share: int, resident: int
) -> float:
    """What it adds to the value if a site gets `share` times what is on board after a node, and a resident's waste."""
    intake, overflow = intake_of(city, site, day), 0.0
    for measure in range(city.facts.measures):
        load = state.received[intake, measure] + (city.amounts[resident, measure] if resident != NONE else 0.0)
        if share:
            load += share * state.loads[node, measure]
        overflow += city.weights[measure] * excess(load, city.site_capacities[site, measure])
    opening = city.sites[site].opening_cost if state.users[site] == 0 else 0.0
    return opening + intake_penalty(run, intake, overflow - state.overflows[intake])


@inlined
def arrival_price(city: City, state: State, run: Run, site: int, day: int, resident: int) -> float:
    """Likewise for the resident's waste alone."""
    return intake_price(city, state, run, site, day, NONE, 0, resident) if city.facts.sites_matter else 0.0


@inlined
def move_price(city: City, stop: int, route: int) -> float:
    if not city.facts.move_cost:
        return 0.0
    earlier = city.stops[stop].earlier
    return city.facts.move_cost if earlier != NONE and earlier != route else 0.0


@compiled
def book_intake(city: City, state: State, run: Run, site: int, day: int, amount: float, users: int) -> None:
    """Adds to a site's amount and users, and brings its penalty up to date with all its measures."""
    intake, totals, overflow = intake_of(city, site, day), state.totals[0], 0.0
    sparse_set.add(run.changes.intakes, intake)
    state.received[intake, 0] += amount
    for measure in range(city.facts.measures):
        overflow += city.weights[measure] * excess(state.received[intake, measure], city.site_capacities[site, measure])
    totals.penalty += intake_penalty(run, intake, overflow - state.overflows[intake])
    totals.overflowing += int(overflow > 0) - int(state.overflows[intake] > 0)
    totals.cost += city.sites[site].opening_cost * (int(state.users[site] + users > 0) - int(state.users[site] > 0))
    state.overflows[intake] = overflow
    state.users[site] += users


@compiled
def book_delivery(city: City, state: State, run: Run, site: int, day: int, loads: Floats, row: int, sign: int) -> None:
    """Adds a row of `loads` to a site, or with a `sign` of -1 takes it out."""
    for measure in range(city.facts.measures):
        state.received[intake_of(city, site, day), measure] += sign * loads[row, measure]
    book_intake(city, state, run, site, day, 0.0, sign)


@inlined
def book_route(state: State, run: Run, route: int, sign: int) -> None:
    figures, totals = state.routes[route], state.totals[0]
    totals.cost += sign * figures.cost
    totals.penalty += sign * route_penalty(run, route, figures.overload, figures.lateness)
    totals.routes += sign * figures.used
    totals.overloaded += sign * int(figures.overload > 0)
    totals.late += sign * int(figures.lateness > 0)


@compiled
def book_longest(city: City, state: State, duration: float, earlier: float) -> None:
    """After a route's duration has changed."""
    totals = state.totals[0]
    longest = larger(totals.longest, duration)
    if duration < earlier == totals.longest:
        longest = city.facts.longest_settled
        for route in range(len(state.routes)):
            longest = larger(longest, state.routes[route].duration)
    totals.cost += city.facts.longest_price * (longest - totals.longest)
    totals.longest = longest


@inlined
def book_pickup(city: City, state: State, stop: int, sign: int) -> None:
    """Adds a stop and the leg that leaves it to its route's sums."""
    node = state.nodes[stop]
    figures, visit = state.routes[node.route], city.visits[node.visit]
    figures.size += sign
    figures.served += sign * visit.members
    figures.load += sign * visit.amount
    figures.distance += sign * (visit.length + node.leg)
    figures.busy += sign * (visit.stay + node.leg_time)
    state.totals[0].picked_up += sign
    if city.facts.move_cost:
        state.totals[0].cost += sign * move_price(city, stop, node.route)


@compiled
def book_off_route(city: City, state: State, run: Run, stop: int, sign: int) -> None:
    node, totals, resident = state.nodes[stop], state.totals[0], city.stops[stop].resident
    totals.cost += sign * move_price(city, stop, node.route)
    if node.route == UNASSIGNED:
        totals.unassigned += sign
        totals.unassigned_price += sign * run.unassigned_price[resident]
    elif node.route == SKIPPED:
        totals.cost += sign * city.stops[stop].skip_cost
    elif node.route <= DROP_OFF:
        totals.cost += sign * node.leg
        if city.facts.sites_matter:
            book_delivery(city, state, run, DROP_OFF - node.route, city.stops[stop].day, city.amounts, resident, sign)
