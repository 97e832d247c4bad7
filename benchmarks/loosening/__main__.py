"""Solves towns and looser versions of them, which must not come out dearer.

python -m benchmarks.loosening
"""

import argparse
import json
import sys
from concurrent.futures import as_completed
from pathlib import Path
from statistics import mean

from benchmarks.common import RESULTS, rows_in, table, verdict, warm_pool, write_csv
from benchmarks.loosening.pairs import KINDS, TOLERANCE, Pair, timed_pairs

_SECONDS = 2
_SIZES = [30, 100, 200, 500, 1000]
_COLUMNS = ("residents", "seed", "kind", "setting", "tight_cost", "loose_cost", "excess")
_Row = dict[str, str]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.loosening", description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("--residents", type=int, nargs="+", default=_SIZES)
    add("--seeds", type=int, nargs="+", default=[0], help="of the town and of the search")
    add("--kinds", nargs="+", choices=KINDS, default=KINDS)
    add("--seconds", type=float, default=_SECONDS)
    add("--cores", type=int, choices=(1, 2), default=2, help="so many towns at a time")
    add("--results", type=Path, default=RESULTS, help="the folder of CSV files; each town is kept as it ends")
    add("--resume", action="store_true", help="skip the towns that are there; otherwise new runs supersede them")
    add("--misses", type=Path, metavar="FOLDER", help="write each looser instance that comes out too dear there")
    return parser


def _key(row: _Row) -> tuple[int, int, str]:
    return int(row["residents"]), int(row["seed"]), row["kind"]


def _row(residents: int, seed: int, kind: str, pair: Pair) -> _Row:
    cells = (
        residents,
        seed,
        kind,
        pair.setting,
        f"{pair.tight_cost:.2f}",
        f"{pair.loose_cost:.2f}",
        f"{pair.excess:z.4f}",
    )
    return dict(zip(_COLUMNS, map(str, cells), strict=True))


def _run(flags: argparse.Namespace) -> list[_Row]:
    path = flags.results / ("loosening.csv" if flags.seconds == _SECONDS else f"loosening-at-{flags.seconds:g}s.csv")
    rows = rows_in(path) if path.exists() else []
    towns = [(size, seed) for size in flags.residents for seed in flags.seeds]
    done = set(map(_key, rows)) if flags.resume else set()
    if left := [town for town in towns if any((*town, kind) not in done for kind in flags.kinds)]:
        with warm_pool(min(flags.cores, len(left)), "anneal") as pool:
            running = {pool.submit(timed_pairs, *town, flags.seconds, flags.kinds): town for town in left}
            for ended in as_completed(running):
                town, found = running[ended], ended.result()
                new = [_row(*town, kind, pair) for kind, pair in found]
                rows = sorted([row for row in rows if _key(row) not in map(_key, new)] + new, key=_key)
                write_csv(path, _COLUMNS, (list(row.values()) for row in rows))
                print(f"{town[0]} residents, seed {town[1]}: {len(new)} pairs", file=sys.stderr)
                if flags.misses:
                    _write_misses(town, found, flags.misses)
    return [row for row in rows if _key(row)[:2] in towns and row["kind"] in flags.kinds]


def _write_misses(town: tuple[int, int], found: list[tuple[str, Pair]], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for kind, pair in found:
        if pair.excess > TOLERANCE:
            name = "-".join(map(str, [*town, kind, *pair.setting.split()]))
            (folder / f"{name}.json").write_text(json.dumps(pair.looser), encoding="utf-8")


def main() -> None:
    flags = _parser().parse_args()
    rows = _run(flags)
    as_specified = flags.seconds == _SECONDS and set(flags.residents) >= set(_SIZES)
    summary = []
    for kind in flags.kinds:
        excess = [float(row["excess"]) for row in rows if row["kind"] == kind]
        over = sum(each > TOLERANCE for each in excess)
        figures = f"{mean(excess):+z.2f}%", f"{max(excess):+z.2f}%"
        summary.append([kind, len(excess), *figures, over, verdict(not over, as_specified)])
    print(table(["Loosening", "Pairs", "Mean change", "Worst", f"Over {TOLERANCE}% dearer", "Result"], summary))
    if misses := [list(row.values()) for row in rows if float(row["excess"]) > TOLERANCE]:
        print("\n" + table(_COLUMNS, misses, 4))


if __name__ == "__main__":
    main()
