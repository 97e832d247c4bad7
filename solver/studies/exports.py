"""A study's results as files."""

from collections.abc import Callable
from typing import NamedTuple

from solver.exports.sheets import CSV, Value, csv_bytes
from solver.studies.chart import chart
from solver.studies.results import FURTHER_MEASURES, MEASURES, Results, Row, Spread


class Export(NamedTuple):
    media_type: str
    render: Callable[[Results], bytes]


def _json(results: Results) -> bytes:
    return results.model_dump_json(indent=2).encode()


def _csv(results: Results) -> bytes:
    further = [name for name in FURTHER_MEASURES if any(getattr(row, name) for row in results.rows)]
    lines = [_cells(row, [*MEASURES, *further]) for row in results.rows]
    return csv_bytes([list(lines[0]), *(list(line.values()) for line in lines)])


def _cells(row: Row, measures: list[str]) -> dict[str, Value]:
    cells: dict[str, Value] = {"scenario": row.scenario, "banks": row.banks}
    cells |= {f"{service}_residents": count for service, count in row.residents.items()}
    cells |= {"runs": row.runs, "change_percent": row.change_percent}
    for name in measures:
        cells |= {f"{name}_{figure}": getattr(getattr(row, name), figure, None) for figure in Spread.model_fields}
    return cells


EXPORTS = {
    "study.json": Export("application/json", _json),
    "study.csv": Export(CSV, _csv),
    "study.svg": Export("image/svg+xml", chart),
}
"""By file name."""
