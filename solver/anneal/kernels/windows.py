"""Choosing among residents' windows so that a route is as short as can be, where its minutes cost money.

From a given start it is best to take each stop's first window that can be met. The choices hold for any later start up
to the latest that they allow, so the next start worth trying is just after that.
"""

from solver.anneal.kernels.breaks import Schedule, with_break, without_break
from solver.anneal.kernels.legs import unload_at
from solver.anneal.kernels.records import FAR, NONE, SLACK, City, Run, State, Vehicle
from solver.anneal.kernels.routes import close_whole_route, open_route, sum_trips
from solver.anneal.kernels.segments import DurationSegment, halt, halt_at, join, larger, read
from solver.problem.jit import compiled, inlined

_FEW_STOPS = 25
"""On a longer route the break stays after the same stop while windows are chosen."""


@inlined
def _first_window(city: City, visit: int, arrival: float) -> int:
    best, soonest = visit, FAR
    while visit != NONE:
        window = city.visits[visit]
        if arrival <= window.late + SLACK and larger(arrival, window.early) < soonest:
            best, soonest = visit, larger(arrival, window.early)
        visit = window.other
    return best


@compiled
def _choose_from(city: City, state: State, vehicle: Vehicle, start: float, rest_at: int) -> DurationSegment:
    """The break is after node `rest_at // 2`, and if `rest_at` is odd after that leg's unload too."""
    at, rest = vehicle.head, halt(vehicle.break_early, vehicle.break_late, vehicle.break_stay)
    upto = join(halt(start, FAR, 0.0), 0.0, read(state.segments[at].upto))
    while at != vehicle.tail:
        node = state.nodes[at]
        upto = join(upto, 0.0, rest) if rest_at == 2 * at else upto
        upto = join(upto, node.to_site, unload_at(city, node.site)) if node.site != NONE else upto
        upto = join(upto, 0.0, rest) if rest_at == 2 * at + 1 else upto
        at, travel = node.next, node.leg_time - node.to_site
        if at != vehicle.tail:
            state.nodes[at].visit = _first_window(city, city.stops[at].resident, upto.finish + travel)
        upto = join(upto, travel, halt_at(city.visits[state.nodes[at].visit]))
    return upto


@inlined
def _schedule(city: City, state: State, route: int) -> Schedule:
    vehicle = city.vehicles[route]
    sum_trips(city, state, vehicle, vehicle.head, vehicle.tail)
    if vehicle.takes_break:
        return with_break(city, state, vehicle, route)
    return without_break(vehicle, read(state.segments[vehicle.tail].upto))


@inlined
def _keep_choices(state: State, run: Run, vehicle: Vehicle, restore: bool) -> None:
    at = vehicle.head
    while at != vehicle.tail:
        if restore:
            state.nodes[at].visit = run.positions[at]
        run.positions[at], at = state.nodes[at].visit, state.nodes[at].next


@compiled
def choose_windows(city: City, state: State, run: Run, route: int) -> None:
    vehicle, figures = city.vehicles[route], state.routes[route]
    if vehicle.plain or figures.size == 0 or figures.lateness > 0 or figures.duration <= figures.busy + SLACK:
        return
    open_route(city, state, run, route)
    _keep_choices(state, run, vehicle, False)
    shortest, at = figures.duration, vehicle.head
    while True:
        rests = at != vehicle.tail and vehicle.takes_break and (figures.size <= _FEW_STOPS or at == figures.break_after)
        for rest_at in range(2 * at, 2 * at + (1 + int(state.nodes[at].site != NONE) if rests else at == vehicle.tail)):
            whole = _choose_from(city, state, vehicle, 0.0, rest_at)
            while whole.warp <= SLACK:
                schedule = _schedule(city, state, route)
                if schedule.lateness == 0 and schedule.duration < shortest - SLACK:
                    shortest = schedule.duration
                    _keep_choices(state, run, vehicle, False)
                if whole.latest > FAR / 2:
                    break
                whole = _choose_from(city, state, vehicle, whole.latest + 100 * SLACK, rest_at)
        if at == vehicle.tail:
            break
        at = state.nodes[at].next
    _keep_choices(state, run, vehicle, True)
    close_whole_route(city, state, run, route)
