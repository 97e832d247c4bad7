"""Tables 6 and 7: the two presets on the synthetic city, and a verdict on each conclusion of section 5.5."""

from itertools import pairwise

from benchmarks.common import table
from solver.studies.model import Design
from solver.studies.results import Run, measure, tabulate
from solver.studies.study import plan_study
from solver.synthetic.generate import example
from solver.validation import parse_instance

NEGLIGIBLE_PERCENT = 1
HOLDS, FAILS, UNCLEAR = "holds", "does not hold", "unclear: the seeds' ranges overlap"


def table_6(bench, arguments):
    rows = _study(bench, arguments, "sensitivity")
    base, more, fewer, distance_up, distance_down, amount_up, amount_down = rows
    negligible = max(abs(more.change_percent), abs(fewer.change_percent)) < NEGLIGIBLE_PERCENT
    verdicts = {
        f"The number of banks hardly changes the cost (by under {NEGLIGIBLE_PERCENT}%)": HOLDS if negligible else FAILS,
        "With fewer banks, fewer flexible residents deliver": _rising("flexible_self_delivering", [fewer, base]),
        "The cost rises with the rate for distance": _rising("total", [distance_down, base, distance_up]),
        "The cost rises with the rate for amount": _rising("total", [amount_down, base, amount_up]),
    }
    return ["### Table 6: banks and rates", _method(arguments), _results(rows), *_conclusions(verdicts, rows)]


def table_7(bench, arguments):
    rows = _study(bench, arguments, "resident_mix")
    _, rc1, rc2, rc3, rc4, rc5 = rows
    against_all_pickup = [[row, rc1] for row in (rc2, rc3, rc4, rc5)]
    verdicts = {
        "Self-delivery saves vehicles": _rising("vehicles", *against_all_pickup),
        "Routing costs most without self-delivery": _rising("travel_cost", *against_all_pickup),
        "More pickup residents need more vehicles": _rising("vehicles", [rc4, rc2, rc3, rc1], [rc5, rc2]),
        "Of RC-3 to RC-5, the one with most flexible residents costs least": _rising("total", [rc5, rc4], [rc5, rc3]),
    }
    return ["### Table 7: resident types", _method(arguments), _results(rows), *_conclusions(verdicts, rows)]


def _study(bench, arguments, preset):
    instance = parse_instance(example() | {"options": {"time_limit": arguments.study_seconds}})
    study = plan_study(instance, Design(preset=preset, seeds=arguments.study_seeds))
    jobs = list(enumerate(study.runs()))
    solved = bench.run(jobs)
    runs = [
        Run(measure(solved[key][0].solution, {each.id for each in run.residents if each.service == "flexible"}))
        for key, run in jobs
    ]
    return tabulate(study.headings, runs)


def _rising(name, *sequences):
    """Whether the measure rises along each sequence of rows, with every seed."""
    steps = [(getattr(low, name), getattr(high, name)) for rows in sequences for low, high in pairwise(rows)]
    if any(low.min >= high.max for low, high in steps):
        return FAILS
    return HOLDS if all(low.max < high.min for low, high in steps) else UNCLEAR


def _method(arguments):
    return (
        f"The synthetic city, with the default algorithm: the mean of {arguments.study_seeds} seeds of "
        f"{arguments.study_seconds:g} s, ± the standard deviation."
    )


def _results(rows):
    def cells(row):
        costs = row.vehicle_cost, row.travel_cost, row.compensation
        counts = row.vehicles, row.flexible_picked_up, row.flexible_self_delivering, row.unserved
        return [
            row.scenario,
            row.banks,
            " / ".join(map(str, row.residents.values())),
            *(f"{cost.mean:,.0f}" for cost in costs),
            f"{row.total.mean:,.0f} ± {row.total.stdev:,.0f}",
            f"{row.change_percent:+.2f}%",
            *(f"{round(count.mean, 1):g}" for count in counts),
        ]

    headings = ["Scenario", "Banks", "Types 1 / 2 / 3", "Fleet", "Travel", "Compensation", "Total", "Change"]
    return table([*headings, "Vehicles", "Flexible picked up", "Flexible delivering", "Unserved"], map(cells, rows))


def _conclusions(verdicts, rows):
    yield table(["The paper's conclusion", "Here"], verdicts.items())
    if short := [row.scenario for row in rows if row.unserved.max]:
        yield f"Residents were left unserved in: {', '.join(short)}. Verdicts that rest on those rows are not reliable."
