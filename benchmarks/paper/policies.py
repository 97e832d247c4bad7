"""Tables 6 and 7 on the synthetic city, a sweep of its rates, and a verdict on each conclusion of section 5.5."""

from itertools import pairwise

from benchmarks.common import table
from solver.model import SelfDeliveryTerms
from solver.studies.model import Design, Scenario
from solver.studies.results import Run, measure, tabulate
from solver.studies.study import plan_study
from solver.synthetic.generate import example
from solver.validation import parse_instance

NEGLIGIBLE_PERCENT = 1
HOLDS, FAILS, UNCLEAR = "holds", "does not hold", "unclear: the seeds' ranges overlap"
RATE_FACTORS = 0.5, 0.75, 1, 1.25, 1.5
"""Of the break-even rate, at which a cartload of drop-offs costs as much as the cart."""


def policies(bench, arguments):
    instance = parse_instance(example() | {"options": {"max_iterations": arguments.iterations}})
    [cart], seeds = instance.vehicles, len(arguments.seeds)
    rates = [round(factor * cart.fixed_cost / cart.capacity) for factor in RATE_FACTORS]
    sweep = [
        Scenario(name=f"amount rate {rate}", self_delivery=SelfDeliveryTerms(rate_per_amount=rate)) for rate in rates
    ]
    rows = _study(bench, instance, Design(preset="sensitivity", scenarios=sweep, seeds=seeds))
    mixes = _study(bench, instance, Design(preset="resident_mix", seeds=seeds))
    for row in rows + mixes[1:]:
        _keep(bench, row, seeds, arguments.iterations)
    verdicts = _on_banks_and_rates(*rows[: -len(sweep)]) | _on_resident_types(*mixes[1:])
    yield table(list(bench.rows[0]), [list(row.values()) for row in bench.rows])
    yield table(["The paper's conclusion", "Here"], verdicts.items())
    if short := [row.scenario for row in rows + mixes if row.unserved.max]:
        yield f"Residents were left unserved in: {', '.join(short)}. Verdicts that rest on those rows are not reliable."


def _on_banks_and_rates(base, more, fewer, distance_up, distance_down, amount_up, amount_down):
    negligible = max(abs(more.change_percent), abs(fewer.change_percent)) < NEGLIGIBLE_PERCENT
    return {
        f"The number of banks hardly changes the cost (by under {NEGLIGIBLE_PERCENT}%)": HOLDS if negligible else FAILS,
        "With fewer banks, fewer flexible residents deliver": _rising("flexible_self_delivering", [fewer, base]),
        "The cost rises with the rate for distance": _rising("total", [distance_down, base, distance_up]),
        "The cost rises with the rate for amount": _rising("total", [amount_down, base, amount_up]),
    }


def _on_resident_types(rc1, rc2, rc3, rc4, rc5):
    against_all_pickup = [[row, rc1] for row in (rc2, rc3, rc4, rc5)]
    return {
        "Self-delivery saves vehicles": _rising("vehicles", *against_all_pickup),
        "Routing costs most without self-delivery": _rising("travel_cost", *against_all_pickup),
        "More pickup residents need more vehicles": _rising("vehicles", [rc4, rc2, rc3, rc1], [rc5, rc2]),
        "Of RC-3 to RC-5, the one with most flexible residents costs least": _rising("total", [rc5, rc4], [rc5, rc3]),
    }


def _study(bench, instance, design):
    study = plan_study(instance, design)
    instances = list(study.runs())
    runs = [
        Run(measure(run.solution, {each.id for each in solved.residents if each.service == "flexible"}))
        for solved, run in zip(instances, bench.run(instances), strict=True)
    ]
    return tabulate(study.headings, runs)


def _rising(name, *sequences):
    """Whether the measure rises along each sequence of rows, with every seed."""
    steps = [(getattr(low, name), getattr(high, name)) for rows in sequences for low, high in pairwise(rows)]
    if any(low.min >= high.max for low, high in steps):
        return FAILS
    return HOLDS if all(low.max < high.min for low, high in steps) else UNCLEAR


def _keep(bench, row, seeds, iterations):
    costs = "total", "vehicle_cost", "travel_cost", "compensation"
    counts = "vehicles", "flexible_picked_up", "flexible_self_delivering", "unserved"
    bench.keep(
        {"scenario": row.scenario},
        banks=row.banks,
        **{name: f"{getattr(row, name).mean:.0f}" for name in costs},
        total_stdev=f"{row.total.stdev:.0f}",
        change_percent=f"{row.change_percent:z.2f}",
        **{name: f"{round(getattr(row, name).mean, 1):g}" for name in counts},
        seeds=seeds,
        iterations=iterations,
    )
