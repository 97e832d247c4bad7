"""Tables 3 to 5: the paper's annealer beside the published figures, the exact model and the default algorithm."""

from statistics import linear_regression, mean

import numpy as np

from benchmarks.common import HALF_A_CENT, gap, instance_in, rows_in, table
from solver.model import Options

FIXED, SCALED, DEFAULT = "`paper`", "`paper`, scaled", "Default"
CORDEAU_TEMPERATURE = 10
"""Table 2's value for the instances without self-delivery."""


def table_3(bench, arguments):
    published = {row["instance"].removeprefix("cordeau/"): row for row in rows_in(arguments.data / "best-known.csv")}
    instances = _load(arguments, "cordeau/pr*.txt")
    runs = bench.run(_jobs(instances, arguments, (FIXED, SCALED, DEFAULT), initial_temperature=CORDEAU_TEMPERATURE))
    known = {name: float(published[name]["best_known"]) for name in instances}
    gaps = {name: gap(float(published[name]["paper_best_of_5"]), known[name]) for name in instances}
    seconds = {name: float(published[name]["paper_mean_seconds"]) for name in instances}

    def row(name):
        facts = name, len(instances[name].residents), f"{known[name]:.2f}", f"{gaps[name]:z.2f}", f"{seconds[name]:.0f}"
        fixed, scaled = ([*_gaps(runs[name, way], known[name]), _time(runs[name, way])] for way in (FIXED, SCALED))
        return [*facts, *fixed, *scaled[1:], *_gaps(runs[name, DEFAULT], known[name])]

    def mean_gap(way):
        found = [
            gap(_best(runs[name, way]).cost, known[name])
            for name in instances
            if runs[name, way] and not _best(runs[name, way]).solution.unserved
        ]
        return f"{way} {mean(found):z.2f}% on the {len(found)} fully served" if found else f"{way} none fully served"

    headings = ["Instance", "n", "Best known", "Published best", "s", f"{FIXED} best", "mean", "s", SCALED, "s"]
    return [
        "### Table 3: Cordeau's instances",
        f"Gaps to the best known cost, in percent. The published gap is the best of 5 runs. "
        f"{_method(arguments, scaled=True)} The initial temperature is {CORDEAU_TEMPERATURE}.",
        table([*headings, "Default best", "mean"], map(row, instances)),
        f"Mean of the best gaps: published {mean(gaps.values()):z.2f}%; {mean_gap(FIXED)}; {mean_gap(DEFAULT)}.",
        _nearer_reading(instances, runs, known, gaps, seconds),
    ]


def _nearer_reading(instances, runs, known, gaps, seconds):
    """Compares the two readings of the moves per temperature, where both ran to their end and served everybody."""
    both = {name: runs[name, FIXED] + runs[name, SCALED] for name in instances if runs[name, SCALED]}
    names = [name for name, each in both.items() if _all_served(each) and not any(run.capped for run in each)]
    if not names:
        return "No instance was served fully and within the caps under both readings, so neither can be called nearer."
    found = {way: mean(gap(_mean(runs[name, way]), known[name]) for name in names) for way in (FIXED, SCALED)}
    target = mean(gaps[name] for name in names)
    nearer = min(found, key=lambda way: abs(found[way] - target))
    reading = "6000 moves a temperature" if nearer == FIXED else "6000 moves times the permutation's length"
    text = (
        f"**{reading} comes nearer Table 3.** On {', '.join(names)}, the mean gap is {found[FIXED]:z.2f}% with 6000 "
        f"moves and {found[SCALED]:z.2f}% scaled; the published best is {target:z.2f}%."
    )
    pace = {
        way: mean(1e6 * seconds[name] / run.solution.iterations for name in names for run in runs[name, way])
        for way in (FIXED, SCALED)
    }
    text += f" The published times would mean {pace[FIXED]:.1f} µs a move, or {pace[SCALED]:.1f} µs scaled."
    sizes = np.log([len(instance.residents) for instance in instances.values()])
    if len(set(sizes)) > 1:
        power = linear_regression(sizes, np.log(list(seconds.values()))).slope
        text += f" They grow as n to the power of {power:.1f}."
    return text


def table_4(bench, arguments):
    instances = _load(arguments, "sdo/s[0-9].json") | _load(arguments, "sdo/m[0-9].json")
    exact = Options(algorithm="exact", time_limit=arguments.exact_cap)
    jobs = [((name, "exact"), _with(instance, exact)) for name, instance in instances.items()]
    runs = bench.run(jobs + _jobs(instances, arguments, (FIXED, SCALED, DEFAULT)))
    optima = {name: runs[name, "exact"][0] for name in instances}
    proven = [name for name in instances if optima[name].solution.proven_optimal]

    def row(name):
        cost = f"{optima[name].cost:,.2f}" + ("" if name in proven else " (not proven)")
        cells = {way: [*_gaps(runs[name, way], optima[name].cost), _time(runs[name, way])] for way in (FIXED, SCALED)}
        default = _gaps(runs[name, DEFAULT], optima[name].cost)
        return [name, cost, _time(runs[name, "exact"]), *cells[FIXED], *cells[SCALED][1:], *default]

    def hits(way):
        best = [(_best(runs[name, way]).solution, optima[name].solution) for name in proven if runs[name, way]]
        return sum(found.rank <= (len(optimum.unserved), optimum.cost.total + HALF_A_CENT) for found, optimum in best)

    holds = max(hits(FIXED), hits(SCALED)) == len(proven)
    verdict = "cannot be judged" if not proven else "holds" if holds else "does not hold"
    headings = ["Instance", "`exact`", "s", f"{FIXED} best", "mean", "s", SCALED, "s", "Default best", "mean"]
    return [
        "### Table 4: small and medium instances",
        f"Gaps to `exact`, in percent; it has at most {arguments.exact_cap:g} s. {_method(arguments, scaled=True)}",
        table(headings, map(row, instances)),
        f"That the paper's annealer finds every optimum **{verdict}** with Table 2's parameters. Of "
        f"{len(proven)} proven optima it finds {hits(FIXED)}, or {hits(SCALED)} scaled; the default finds "
        f"{hits(DEFAULT)}.",
    ]


def table_5(bench, arguments):
    instances = _load(arguments, "sdo/sdo-*.json")
    at_once = Options(algorithm="paper", max_iterations=1)
    jobs = [((name, "initial"), _with(instance, at_once)) for name, instance in instances.items()]
    runs = bench.run(jobs + _jobs(instances, arguments, (FIXED, DEFAULT)))

    def costs(name):
        initial, fixed, default = (runs[name, way] for way in ("initial", FIXED, DEFAULT))
        return [initial, [_best(fixed)], fixed, [_best(default)], default]

    def row(name):
        cells = [f"{_mean(each):,.0f}" if _all_served(each) else _unserved(each) for each in costs(name)]
        size = len(instances[name].residents), len(instances[name].banks)
        return [name, *size, *cells[:3], _time(runs[name, FIXED]), *cells[3:]]

    headings = ["Instance", "n", "Banks", "Initial", f"{FIXED} best", "mean", "s", "Default best", "mean"]
    parts = ["### Table 5: Cordeau's instances with resident types", _method(arguments, scaled=False)]
    parts.append(table(headings, map(row, instances)))
    if served := [costs(name) for name in instances if all(map(_all_served, costs(name)))]:
        initial, best, average, default, _ = (mean(map(_mean, column)) for column in zip(*served, strict=True))
        parts.append(
            f"Over the {len(served)} instances that every run served fully, the best of {FIXED} is "
            f"{-gap(best, initial):.1f}% below its initial solution (published: 38.9%), and its mean "
            f"{gap(average, best):.2f}% above its best (published: 3.41%). The default's best is "
            f"{gap(default, best):+.1f}% against it."
        )
    return parts


def _load(arguments, pattern):
    instances = {path.stem: instance_in(path) for path in sorted(arguments.data.glob(pattern))}
    return {name: instance for name, instance in instances.items() if len(instance.residents) <= arguments.up_to}


def _with(instance, options):
    return instance.model_copy(update={"options": options})


def _jobs(instances, arguments, ways, **parameters):
    scaled = parameters | {"moves_scale_with_size": True}
    options = {
        FIXED: {"algorithm": "paper", "time_limit": arguments.cap, "paper": parameters},
        SCALED: {"algorithm": "paper", "time_limit": arguments.scaled_cap, "paper": scaled},
        DEFAULT: {"time_limit": arguments.seconds},
    }
    return [
        ((name, way), _with(instance, Options(seed=seed, **options[way])))
        for name, instance in instances.items()
        for way in ways
        if way != SCALED or len(instance.residents) <= arguments.scaled_up_to
        for seed in range(arguments.scaled_runs if way == SCALED else arguments.runs)
    ]


def _method(arguments, scaled):
    text = (
        f"Runs an instance: {arguments.runs} of {FIXED} with 6000 moves a temperature, capped at {arguments.cap:g} s; "
        f"{arguments.runs} of the default, for {arguments.seconds:g} s"
    )
    if scaled:
        text += (
            f"; up to {arguments.scaled_up_to} residents, {arguments.scaled_runs} with the moves scaled by the "
            f"permutation's length, capped at {arguments.scaled_cap:g} s"
        )
    return f"{text}. † marks a time at the cap."


def _best(runs):
    return min(runs, key=lambda run: run.solution.rank)


def _mean(runs):
    return mean(run.cost for run in runs)


def _all_served(runs):
    return not any(run.solution.unserved for run in runs)


def _unserved(runs):
    return f"{round(mean(len(run.solution.unserved) for run in runs), 1):g} unserved"


def _gaps(runs, reference):
    """Of the best run and of the mean. A plan that leaves residents out has no gap."""
    if not runs:
        return "", ""
    return [f"{gap(_mean(of), reference):z.2f}" if _all_served(of) else _unserved(of) for of in ([_best(runs)], runs)]


def _time(runs):
    return f"{mean(run.seconds for run in runs):.1f}" + "†" * any(run.capped for run in runs) if runs else ""
