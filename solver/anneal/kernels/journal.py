"""Making one state equal to another by copying only where they differ. This keeps, undoes and saves moves."""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.records import Changes, City, State, Vehicle
from solver.anneal.kernels.structs import Integers
from solver.problem.jit import compiled, inlined


@inlined
def _copy_nodes(city: City, source: State, target: State, vehicle: Vehicle) -> None:
    at = vehicle.head
    while True:
        target.nodes[at] = source.nodes[at]
        target.segments[at] = source.segments[at]
        for measure in range(0 if vehicle.plain else city.facts.measures):
            target.loads[at, measure] = source.loads[at, measure]
        if at == vehicle.tail:
            return
        at = source.nodes[at].next


@compiled
def copy_changes(city: City, source: State, target: State, changes: Changes) -> None:
    for i in range(sparse_set.size(changes.nodes)):
        node = sparse_set.member(changes.nodes, i)
        target.nodes[node] = source.nodes[node]
    for i in range(sparse_set.size(changes.routes)):
        route = sparse_set.member(changes.routes, i)
        target.routes[route] = source.routes[route]
        if not city.vehicles[route].untimed:
            _copy_nodes(city, source, target, city.vehicles[route])
    for i in range(sparse_set.size(changes.intakes)):
        intake = sparse_set.member(changes.intakes, i)
        target.overflows[intake] = source.overflows[intake]
        target.users[intake % len(city.sites)] = source.users[intake % len(city.sites)]
        for measure in range(city.facts.measures):
            target.received[intake, measure] = source.received[intake, measure]
    target.totals[0] = source.totals[0]


@compiled
def _add_all(numbers: Integers, into: Integers) -> None:
    for i in range(sparse_set.size(numbers)):
        sparse_set.add(into, sparse_set.member(numbers, i))


@inlined
def carry_over(changes: Changes, into: Changes) -> None:
    _add_all(changes.routes, into.routes)
    _add_all(changes.nodes, into.nodes)
    _add_all(changes.intakes, into.intakes)


@inlined
def forget(changes: Changes) -> None:
    sparse_set.clear(changes.routes)
    sparse_set.clear(changes.nodes)
    sparse_set.clear(changes.intakes)
