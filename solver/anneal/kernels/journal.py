"""Making one state equal to another by copying only where they differ. This keeps, undoes and saves moves."""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.records import DROP_OFF, Changes, City, Record, State
from solver.problem.jit import inlined


@inlined
def _copy_totals(source: Record, target: Record) -> None:
    target.cost, target.penalty, target.unassigned_price = source.cost, source.penalty, source.unassigned_price
    target.unassigned, target.picked_up, target.routes = source.unassigned, source.picked_up, source.routes
    target.overloaded, target.late, target.overflowing = source.overloaded, source.late, source.overflowing


@inlined
def copy_changes(city: City, source: State, target: State, changes: Changes) -> None:
    for i in range(sparse_set.size(changes.residents)):
        resident = sparse_set.member(changes.residents, i)
        for route in (source.nodes[resident].route, target.nodes[resident].route):
            if route <= DROP_OFF:
                target.banks[DROP_OFF - route] = source.banks[DROP_OFF - route]
        if source.nodes[resident].route < 0:
            target.nodes[resident] = source.nodes[resident]
    for i in range(sparse_set.size(changes.routes)):
        route = sparse_set.member(changes.routes, i)
        vehicle = city.vehicles[route]
        target.routes[route] = source.routes[route]
        target.banks[vehicle.bank] = source.banks[vehicle.bank]
        at = vehicle.head
        while at != vehicle.tail:
            target.nodes[at] = source.nodes[at]
            at = source.nodes[at].next
        target.nodes[at] = source.nodes[at]
    _copy_totals(source.totals, target.totals)


@inlined
def carry_over(changes: Changes, into: Changes) -> None:
    for i in range(sparse_set.size(changes.routes)):
        sparse_set.add(into.routes, sparse_set.member(changes.routes, i))
    for i in range(sparse_set.size(changes.residents)):
        sparse_set.add(into.residents, sparse_set.member(changes.residents, i))


@inlined
def forget(changes: Changes) -> None:
    sparse_set.clear(changes.routes)
    sparse_set.clear(changes.residents)
