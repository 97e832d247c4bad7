"""Making one state equal to another by copying only where they differ. This keeps, undoes and saves moves."""

from solver.anneal.kernels import roster
from solver.anneal.kernels.records import DROP_OFF, Changes, City, Record, State
from solver.problem.jit import inlined


@inlined
def _copy_totals(source: Record, target: Record) -> None:
    target.cost, target.penalty, target.absence = source.cost, source.penalty, source.absence
    target.absent, target.picked_up, target.routes = source.absent, source.picked_up, source.routes
    target.overloaded, target.late, target.overflowing = source.overloaded, source.late, source.overflowing


@inlined
def copy_changes(city: City, source: State, target: State, changes: Changes) -> None:
    for i in range(roster.size(changes.residents)):
        resident = roster.member(changes.residents, i)
        for home in (source.nodes[resident].home, target.nodes[resident].home):
            if home <= DROP_OFF:
                target.banks[DROP_OFF - home] = source.banks[DROP_OFF - home]
        if source.nodes[resident].home < 0:
            target.nodes[resident] = source.nodes[resident]
    for i in range(roster.size(changes.routes)):
        route = roster.member(changes.routes, i)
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
    for i in range(roster.size(changes.routes)):
        roster.add(into.routes, roster.member(changes.routes, i))
    for i in range(roster.size(changes.residents)):
        roster.add(into.residents, roster.member(changes.residents, i))


@inlined
def forget(changes: Changes) -> None:
    roster.clear(changes.routes)
    roster.clear(changes.residents)
