"""Tables 3 to 5: the paper's annealer with its defaults, against the best known costs."""

from itertools import product
from statistics import mean

from benchmarks.common import HALF_A_CENT, gap, instance_in, rows_in, table
from benchmarks.paper.bench import chosen, with_options


def cordeau(bench, arguments):
    published = {row["instance"].removeprefix("cordeau/"): row for row in rows_in(arguments.data / "best-known.csv")}
    known = {name: float(row["best_known"]) for name, row in published.items() if row["paper_best_of_5"]}
    best = _best_runs(bench, arguments, known, "cordeau/{}.txt")
    theirs = mean(gap(float(published[name]["paper_best_of_5"]), known[name]) for name in best)
    share = max(
        float(row["cpu_seconds"]) / float(published[row["instance"]]["paper_mean_seconds"]) for row in bench.rows
    )
    return [*_summary(bench, best), f"Published on the same: {theirs:.2f}%. No run took over {share:.0%} of its time."]


def optima(bench, arguments):
    known = _references(arguments, lambda row: "proven" in row["status"])
    best = _best_runs(bench, arguments, known, "sdo/{}.json")
    found = sum(
        row["unserved"] == "0" and float(row["cost"]) <= known[name] + HALF_A_CENT for name, row in best.items()
    )
    return [*_summary(bench, best), f"It finds {found} of {len(best)} proven optima."]


def types(bench, arguments):
    known = _references(arguments, lambda row: row["instance"].startswith("sdo-"))
    return _summary(bench, _best_runs(bench, arguments, known, "sdo/{}.json"))


def _references(arguments, wanted):
    rows = rows_in(arguments.data / "sdo" / "reference.csv")
    return {row["instance"]: float(row["cost"]) for row in rows if wanted(row)}


def _best_runs(bench, arguments, known, file):
    """Makes the runs, and gives each instance's best row, earlier ones included."""
    cases = list(product(chosen(known, arguments), arguments.seeds))
    options = {"algorithm": "paper", "max_iterations": arguments.moves}
    instances = [
        with_options(instance_in(arguments.data / file.format(name)), seed=seed, **options) for name, seed in cases
    ]
    for (name, seed), run in zip(cases, bench.run(instances), strict=True):
        cost = run.solution.cost.total
        bench.keep(
            {"instance": name, "seed": seed},
            cost=f"{cost:.3f}",
            gap_percent=f"{gap(cost, known[name]):z.2f}",
            unserved=len(run.solution.unserved),
            moves_allowed=arguments.moves,
            moves=run.solution.iterations,
            cpu_seconds=f"{run.cpu_seconds:.1f}",
        )
    worst_first = sorted(bench.rows, key=lambda row: (int(row["unserved"]), float(row["cost"])), reverse=True)
    return dict(sorted({row["instance"]: row for row in worst_first}.items()))


def _summary(bench, best):
    columns = "gap_percent", "unserved", "moves", "cpu_seconds"
    lines = [
        [name, sum(other["instance"] == name for other in bench.rows), *(row[column] for column in columns)]
        for name, row in best.items()
    ]
    gaps = [float(row["gap_percent"]) for row in best.values() if row["unserved"] == "0"]
    return [
        table(["Instance", "Runs", "Best gap, %", "Unserved", "Moves", "CPU s"], lines),
        f"Everybody is served on {len(gaps)} of {len(best)}; the mean best gap there is {mean(gaps or [0]):z.2f}%.",
    ]
