"""The weights of the soft rules. Each adapts so that a set share of the plans that the search visits obey its rule."""

from solver.anneal.kernels.ledger import bank_penalty, route_penalty
from solver.anneal.kernels.records import City, Record, Run, State
from solver.anneal.kernels.stretch import larger, smaller
from solver.jit import compiled, inlined

PERIOD = 100
"""Iterations between adjustments."""


@inlined
def observe(control: Record, totals: Record) -> None:
    control.load.obeyed += totals.overloaded == 0
    control.time.obeyed += totals.late == 0
    control.bank.obeyed += totals.overflowing == 0


@inlined
def _adjust(weight: Record, control: Record) -> None:
    shortfall = control.valid_share - weight.obeyed / PERIOD
    weight.value = smaller(larger(weight.value * (1 + control.tune[15] * shortfall), weight.least), weight.most)
    weight.obeyed = 0


@inlined
def _strained(control: Record, strain: float, broken: bool) -> float:
    return smaller(strain * (1 + control.tune[16]), 1e6) if broken else larger(strain * (1 - control.tune[17]), 1.0)


@compiled
def adapt(city: City, state: State, run: Run) -> float:
    """Adjusts the weights, and returns the state's penalty under the new ones."""
    control, penalty = run.control, 0.0
    _adjust(control.load, control)
    _adjust(control.time, control)
    _adjust(control.bank, control)
    for route in range(len(state.routes)):
        figures, rule = state.routes[route], run.routes[route]
        rule.strain = _strained(control, rule.strain, figures.overload + figures.lateness > 0)
        penalty += route_penalty(run, route, figures.overload, figures.lateness)
    for bank in range(len(state.banks)):
        load, rule = state.banks[bank].load, run.banks[bank]
        rule.strain = _strained(control, rule.strain, bank_penalty(city, run, bank, load) > 0)
        penalty += bank_penalty(city, run, bank, load)
    return penalty
