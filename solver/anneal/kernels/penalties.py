"""The weights of the soft rules. Each adapts so that its rule is broken about as often as is tolerated.

On top of that, a route or bank that stays invalid gets a growing multiplier, which moves the violation elsewhere.
"""

from solver.anneal.kernels.records import City, Record, Run, State
from solver.anneal.kernels.segments import larger, smaller
from solver.anneal.kernels.totals import bank_penalty, route_penalty
from solver.problem.jit import compiled, inlined

PERIOD = 100
"""Iterations between adjustments."""
_RATE = 0.04
_STEEPEST = 3.0
_MOST_MULTIPLIER = 1e6


@inlined
def observe(control: Record, totals: Record) -> None:
    control.load.broken += totals.overloaded
    control.time.broken += totals.late
    control.bank.broken += totals.overflowing


@inlined
def _adjust(weight: Record, control: Record) -> None:
    surplus = smaller(weight.broken / PERIOD / control.tolerated - 1, _STEEPEST)
    weight.value = smaller(larger(weight.value * (1 + _RATE * surplus), weight.least), weight.most)
    weight.broken = 0


@inlined
def _multiplied(control: Record, multiplier: float, broken: bool) -> float:
    return (
        smaller(multiplier * (1 + control.multiplier_growth), _MOST_MULTIPLIER)
        if broken
        else larger(multiplier * (1 - control.multiplier_decay), 1.0)
    )


@compiled
def adapt(city: City, state: State, run: Run) -> float:
    """Adjusts the weights, and returns the state's penalty under the new ones."""
    control, penalty = run.control, 0.0
    _adjust(control.load, control)
    _adjust(control.time, control)
    _adjust(control.bank, control)
    for route in range(len(state.routes)):
        figures, rule = state.routes[route], run.routes[route]
        rule.multiplier = _multiplied(control, rule.multiplier, figures.overload + figures.lateness > 0)
        penalty += route_penalty(run, route, figures.overload, figures.lateness)
    for bank in range(len(state.banks)):
        load, rule = state.banks[bank].load, run.banks[bank]
        rule.multiplier = _multiplied(control, rule.multiplier, bank_penalty(city, run, bank, load) > 0)
        penalty += bank_penalty(city, run, bank, load)
    return penalty
