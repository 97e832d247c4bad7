"""The weights of the soft rules. Each adapts so that its rule is broken about as often as is tolerated.

On top of that, a route or intake that stays invalid gets a growing multiplier, which moves the violation elsewhere.
"""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.records import City, Control, Run, State, Totals, Weight, WorkSets
from solver.anneal.kernels.segments import larger, smaller
from solver.anneal.kernels.totals import intake_penalty, route_penalty
from solver.problem.jit import compiled, inlined

PERIOD = 100
"""Iterations between adjustments."""
_RATE = 0.04
_STEEPEST = 3.0
_MOST_MULTIPLIER = 1e6


@inlined
def observe(control: Control, totals: Totals) -> None:
    control.load.broken += totals.overloaded
    control.time.broken += totals.late
    control.site.broken += totals.overflowing


@inlined
def _adjust(weight: Weight, control: Control) -> None:
    surplus = smaller(weight.broken / PERIOD / control.tolerated - 1, _STEEPEST)
    weight.value = smaller(larger(weight.value * (1 + _RATE * surplus), weight.least), weight.most)
    weight.broken = 0


@inlined
def _multiplied(control: Control, multiplier: float, broken: bool) -> float:
    if broken:
        return smaller(multiplier * (1 + control.multiplier_growth), _MOST_MULTIPLIER)
    return larger(multiplier * (1 - control.multiplier_decay), 1.0)


@compiled
def adapt(city: City, state: State, run: Run, sets: WorkSets) -> float:
    """Adjusts the weights, and returns the state's penalty under the new ones."""
    control, penalty = run.control, 0.0
    _adjust(control.load, control)
    _adjust(control.time, control)
    _adjust(control.site, control)
    for i in range(sparse_set.size(sets.broken)):
        sparse_set.add(sets.multiplied, sparse_set.member(sets.broken, i))
    for i in range(sparse_set.size(sets.multiplied) - 1, -1, -1):
        route = sparse_set.member(sets.multiplied, i)
        figures, rule = state.routes[route], run.routes[route]
        rule.multiplier = _multiplied(control, rule.multiplier, figures.overload + figures.lateness > 0)
        penalty += route_penalty(run, route, figures.overload, figures.lateness)
        sparse_set.mark(sets.multiplied, route, rule.multiplier > 1)
    for intake in range(len(run.intakes) if city.facts.sites_matter else 0):
        rule = run.intakes[intake]
        rule.multiplier = _multiplied(control, rule.multiplier, state.overflows[intake] > 0)
        penalty += intake_penalty(run, intake, state.overflows[intake])
    return penalty
