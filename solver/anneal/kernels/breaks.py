"""The driver's break. It is no stop of a route: each timing of a route puts it wherever it does least harm."""

from typing import NamedTuple

from solver.anneal.kernels.legs import Leg, join_over, leg_from, unload_at
from solver.anneal.kernels.records import FAR, NONE, SLACK, City, State, Vehicle
from solver.anneal.kernels.segments import DurationSegment, excess, halt, halt_at, join, larger, read, smaller, timing
from solver.problem.jit import compiled, inlined


class Schedule(NamedTuple):
    lateness: float
    duration: float
    break_after: int
    """A node, or `NONE`."""


@inlined
def _better(a: Schedule, b: Schedule) -> Schedule:
    if abs(a.lateness - b.lateness) > SLACK:
        return a if a.lateness < b.lateness else b
    return a if a.duration <= b.duration else b


@inlined
def without_break(vehicle: Vehicle, whole: DurationSegment) -> Schedule:
    times = timing(whole, vehicle.max_duration)
    return Schedule(times.lateness + excess(whole.finish, vehicle.due_back), times.duration, NONE)


@compiled
def _skipped(vehicle: Vehicle, whole: DurationSegment) -> Schedule:
    """No break is due on a route that starts after its window opens, or ends before it closes."""
    longest = smaller(vehicle.max_duration, vehicle.max_work)
    late = timing(join(halt(vehicle.break_early, FAR, 0.0), 0.0, whole), longest)
    early = timing(join(whole, 0.0, halt(0.0, vehicle.break_late, 0.0)), longest)
    return _better(Schedule(late.lateness, late.duration, NONE), Schedule(early.lateness, early.duration, NONE))


@inlined
def _between(vehicle: Vehicle, upto: DurationSegment, travel: float, onward: DurationSegment, node: int) -> Schedule:
    """`max_work` narrows the break's window: not too long after the latest start, or before the earliest end."""
    stay, spell = vehicle.break_stay, vehicle.max_work
    early, late = (
        larger(vehicle.break_early, onward.finish - spell - stay),
        smaller(vehicle.break_late, upto.latest + spell),
    )
    overwork = excess(early, late) + excess(upto.span, spell) + excess(travel + onward.span, spell)
    times = timing(join(join(upto, 0.0, halt(smaller(early, late), late, stay)), travel, onward), vehicle.max_duration)
    return Schedule(times.lateness + overwork, times.duration, node)


@compiled
def _taken(
    city: City, vehicle: Vehicle, upto: DurationSegment, leg: Leg, onward: DurationSegment, node: int, best: Schedule
) -> Schedule:
    """With the break before this leg, or at the site in the middle of it."""
    if leg.site == NONE:
        return _better(best, _between(vehicle, upto, leg.time, onward, node))
    unload, rest = unload_at(city, leg.site), leg.time - leg.to_site
    best = _better(best, _between(vehicle, upto, leg.to_site, join(unload, rest, onward), node))
    return _better(best, _between(vehicle, join(upto, leg.to_site, unload), rest, onward, node))


@inlined
def _unbeatable(vehicle: Vehicle, whole: DurationSegment, best: Schedule) -> bool:
    """Whether no other place for the break could do better."""
    times = timing(whole, vehicle.max_duration)
    shortest = larger(times.duration, whole.span + whole.warp + vehicle.break_stay)
    least = larger(times.lateness, shortest - vehicle.max_duration)
    return best.lateness <= least + SLACK and best.duration <= shortest + SLACK


@compiled
def _taken_after(
    city: City, state: State, vehicle: Vehicle, at: int, upto: DurationSegment, whole: DurationSegment, best: Schedule
) -> Schedule:
    while at != vehicle.tail and upto.finish - vehicle.break_late <= best.lateness + SLACK:
        leg, following = leg_from(state.nodes[at]), state.nodes[at].next
        onward = read(state.segments[following].onward)
        if vehicle.break_early - onward.latest <= best.lateness + SLACK:
            best = _taken(city, vehicle, upto, leg, onward, at, best)
            if _unbeatable(vehicle, whole, best):
                break
        at, upto = following, join_over(city, upto, leg, halt_at(city.visits[state.nodes[following].visit]))
    return best


@compiled
def _taken_before(
    city: City, state: State, vehicle: Vehicle, at: int, onward: DurationSegment, whole: DurationSegment, best: Schedule
) -> Schedule:
    while at != vehicle.head and vehicle.break_early - onward.latest <= best.lateness + SLACK:
        if _unbeatable(vehicle, whole, best):
            break
        at = state.nodes[at].previous
        leg, upto = leg_from(state.nodes[at]), read(state.segments[at].upto)
        if upto.finish - vehicle.break_late <= best.lateness + SLACK:
            best = _taken(city, vehicle, upto, leg, onward, at, best)
        onward = join_over(city, halt_at(city.visits[state.nodes[at].visit]), leg, onward)
    return best


@compiled
def with_break(city: City, state: State, vehicle: Vehicle, route: int) -> Schedule:
    """Tries first where the break was."""
    whole, at = read(state.segments[vehicle.tail].upto), state.routes[route].break_after
    best = _skipped(vehicle, whole)
    if at != NONE and state.nodes[at].route == route:
        node, upto = state.nodes[at], read(state.segments[at].upto)
        best = _taken(city, vehicle, upto, leg_from(node), read(state.segments[node.next].onward), at, best)
    if _unbeatable(vehicle, whole, best):
        return best
    return _taken_after(city, state, vehicle, vehicle.head, read(state.segments[vehicle.head].upto), whole, best)


@compiled
def with_break_and(city: City, state: State, position: int, there: Leg, stop: DurationSegment, back: Leg) -> Schedule:
    """Of the route as it would be with one more stop."""
    before, following = state.nodes[position], state.nodes[position].next
    vehicle, earlier, later = (
        city.vehicles[before.route],
        read(state.segments[position].upto),
        read(state.segments[following].onward),
    )
    upto, onward = join_over(city, earlier, there, stop), join_over(city, stop, back, later)
    whole = join_over(city, upto, back, later)
    best = _taken(city, vehicle, earlier, there, onward, position, _skipped(vehicle, whole))
    best = _taken(city, vehicle, upto, back, later, position, best)
    if _unbeatable(vehicle, whole, best):
        return best
    upto = join_over(city, upto, back, halt_at(city.visits[state.nodes[following].visit]))
    best = _taken_after(city, state, vehicle, following, upto, whole, best)
    onward = join_over(city, halt_at(city.visits[before.visit]), there, onward)
    return _taken_before(city, state, vehicle, position, onward, whole, best)
