"""Summing a chain of visits up as one visit."""

from solver.anneal.kernels.legs import direct
from solver.anneal.kernels.records import SLACK, City, Visit
from solver.anneal.kernels.segments import halt_at, join
from solver.anneal.kernels.structs import Integers, Table
from solver.problem.jit import kernel


@kernel
def measure_chains(city: City, members: Integers, bounds: Integers, routes: Integers, chains: Table[Visit]) -> None:
    """Chain `c` is `members[bounds[c]:bounds[c + 1]]`, at the speed of vehicle `routes[c]`.

    One that cannot keep its windows gets a window that closes before any vehicle sets out.
    """
    for c in range(len(chains)):
        chain, first = chains[c], city.visits[members[bounds[c]]]
        segment, chain.amount, chain.length, chain.members = halt_at(first), first.amount, first.length, first.members
        for i in range(bounds[c] + 1, bounds[c + 1]):
            visit, leg = city.visits[members[i]], direct(city, city.vehicles[routes[c]], members[i - 1], members[i])
            segment = join(segment, leg.time, halt_at(visit))
            chain.amount += visit.amount
            chain.length += leg.distance + visit.length
            chain.members += visit.members
        chain.early, chain.stay = segment.finish - segment.span, segment.span
        chain.late = segment.latest if segment.warp <= SLACK else -1.0
