"""How tight the bounds are: column generation's, and the ascent's on single long tours."""

from statistics import mean

from benchmarks.common import HALF_A_CENT, instance_in, module_at, rows_in, table, tool
from benchmarks.paper.bench import chosen, with_options
from solver.synthetic.generate import city, example
from solver.validation import parse_instance

_TOWNS = 3
_TOUR_SECONDS = 10


def proofs(bench, arguments):
    """The longest runs come first."""
    data = arguments.data
    known = {path.stem: cost for path, cost in _known_costs(data).items()}
    instances = {"demo": parse_instance(example()), "city-201": instance_in(data / "sdo" / "city-201.json")}
    instances |= {f"pr{k:02}": instance_in(data / "cordeau" / f"pr{k:02}.txt") for k in (10, 9, 8, 6, 5, 4, 3, 2, 7, 1)}
    instances |= {f"town-{seed}": parse_instance(city(50, seed=seed)) for seed in range(_TOWNS)}
    shown = _measured(bench, arguments, instances, known, _exact(arguments))
    gaps = [float(row["gap_percent"]) for row in bench.rows if row["instance"].startswith("pr")]
    return [shown, f"The mean proven gap on {len(gaps)} of Cordeau's instances is {mean(gaps or [0]):.2f}%."]


def validity(bench, arguments):
    """Tries `exact`'s bound against every listed cost of the multi-depot and self-delivery sets."""
    costs = _known_costs(arguments.data)
    instances = {path.stem: instance_in(path) for path in costs}
    known = {path.stem: cost for path, cost in costs.items()}
    shown = _measured(bench, arguments, instances, known, _exact(arguments))
    return [shown, f"None of {len(bench.rows)} bounds is above its best known cost."]


def tours(bench, arguments):
    folder, read = arguments.data / "public", module_at(tool(arguments.data, "public_sets")).read
    listed = [list(row.values()) for row in rows_in(folder / "reference.csv")]
    known = {file: cost for group, file, cost, *_ in listed if group == "tours"}
    instances = {file: parse_instance(read(folder / "tours" / file)) for file in known}
    return [_measured(bench, arguments, instances, known, {"time_limit": _TOUR_SECONDS})]


def _known_costs(data):
    """By the instance's file."""
    published = {data / f"{row['instance']}.txt": row["best_known"] for row in rows_in(data / "best-known.csv")}
    ours = {data / "sdo" / f"{row['instance']}.json": row["cost"] for row in rows_in(data / "sdo" / "reference.csv")}
    return published | ours


def _exact(arguments):
    return {"algorithm": "exact", "time_limit": arguments.seconds, "threads": arguments.threads}


def _measured(bench, arguments, instances, known, options):
    names = chosen(instances, arguments)
    for name, run in zip(names, bench.run([with_options(instances[name], **options) for name in names]), strict=True):
        solution, best = run.solution, float(known.get(name, "inf"))
        bound = solution.lower_bound or 0
        if bound > best + HALF_A_CENT:
            raise RuntimeError(f"the bound of {name}, {bound}, is above the cost of a known plan, {best}")
        bench.keep(
            {"instance": name},
            cost=f"{solution.cost.total:.2f}",
            lower_bound=f"{bound:.2f}",
            gap_percent=f"{100 * (1 - bound / solution.cost.total):.2f}",
            below_best_known_percent=f"{100 * (1 - bound / best):z.2f}" if name in known else "",
            proven=solution.proven_optimal,
            time_limit=options["time_limit"],
            threads=options.get("threads", 1),
            seconds=f"{run.seconds:.1f}",
            cpu_seconds=f"{run.cpu_seconds:.1f}",
        )
    return table(list(bench.rows[0]), [list(row.values()) for row in bench.rows]) if bench.rows else "No runs."
