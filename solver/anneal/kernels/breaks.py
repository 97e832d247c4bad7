"""The driver's break. It is no stop of a route: each timing of a route puts it wherever it does least harm."""

from solver.anneal.kernels.legs import Leg, by_bank
from solver.anneal.kernels.records import FAR, SLACK, City, Record, Records
from solver.anneal.kernels.segments import DurationSegment, Timing, halt, halt_at, join, read, timing
from solver.problem.jit import compiled, inlined


@inlined
def _better(a: Timing, b: Timing) -> Timing:
    if abs(a.lateness - b.lateness) > SLACK:
        return a if a.lateness < b.lateness else b
    return a if a.duration <= b.duration else b


@inlined
def _skipped(vehicle: Record, whole: DurationSegment) -> Timing:
    """No break is due on a route that starts after its window opens, or ends before it closes."""
    starts_late = join(halt(vehicle.break_early, FAR, 0.0), 0.0, whole)
    ends_early = join(whole, 0.0, halt(0.0, vehicle.break_late, 0.0))
    return _better(timing(starts_late, vehicle.max_duration), timing(ends_early, vehicle.max_duration))


@inlined
def _taken(vehicle: Record, upto: DurationSegment, leg: Leg, onward: DurationSegment) -> Timing:
    """With the break before this leg, or at the bank in the middle of it."""
    rest = halt(vehicle.break_early, vehicle.break_late, vehicle.break_stay)
    best = timing(join(join(upto, 0.0, rest), leg.time, onward), vehicle.max_duration)
    if leg.unloaded > 0:
        at_bank = join(join(upto, leg.unloaded, rest), leg.time - leg.unloaded, onward)
        best = _better(best, timing(at_bank, vehicle.max_duration))
    return best


@inlined
def _leg_from(city: City, nodes: Records, vehicle: Record, at: int) -> Leg:
    node = nodes[at]
    return by_bank(city, vehicle, at, node.next) if node.unloads else Leg(node.leg, node.leg_time, 0.0)


@compiled
def _taken_after(city: City, nodes: Records, vehicle: Record, at: int, upto: DurationSegment, best: Timing) -> Timing:
    while at != vehicle.tail and upto.finish - vehicle.break_late <= best.lateness + SLACK:
        leg = _leg_from(city, nodes, vehicle, at)
        at = nodes[at].next
        best = _better(best, _taken(vehicle, upto, leg, read(nodes[at].onward)))
        upto = join(upto, leg.time, halt_at(city.visits[nodes[at].visit]))
    return best


@inlined
def _taken_before(
    city: City, nodes: Records, vehicle: Record, at: int, onward: DurationSegment, best: Timing
) -> Timing:
    while at != vehicle.head and vehicle.break_early - onward.latest <= best.lateness + SLACK:
        at = nodes[at].previous
        leg = _leg_from(city, nodes, vehicle, at)
        best = _better(best, _taken(vehicle, read(nodes[at].upto), leg, onward))
        onward = join(halt_at(city.visits[nodes[at].visit]), leg.time, onward)
    return best


@inlined
def timing_with_break(city: City, nodes: Records, vehicle: Record) -> Timing:
    skipped = _skipped(vehicle, read(nodes[vehicle.tail].upto))
    return _taken_after(city, nodes, vehicle, vehicle.head, read(nodes[vehicle.head].upto), skipped)


@inlined
def timing_with_break_and(
    city: City, nodes: Records, position: int, there: Leg, stop: DurationSegment, back: Leg
) -> Timing:
    """Of the route as it would be with one more stop, in `position`."""
    before, following = nodes[position], nodes[position].next
    vehicle, after = city.vehicles[before.route], nodes[following]
    upto, onward = join(read(before.upto), there.time, stop), join(stop, back.time, read(after.onward))
    best = _skipped(vehicle, join(upto, back.time, read(after.onward)))
    best = _better(best, _taken(vehicle, read(before.upto), there, onward))
    best = _better(best, _taken(vehicle, upto, back, read(after.onward)))
    best = _taken_before(
        city, nodes, vehicle, position, join(halt_at(city.visits[before.visit]), there.time, onward), best
    )
    return _taken_after(city, nodes, vehicle, following, join(upto, back.time, halt_at(city.visits[after.visit])), best)
