"""Runs a study for someone who is watching, and shows and writes its results."""

import time
from collections.abc import Sequence
from pathlib import Path

from rich import box
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.table import Column, Table

from app.cli.files import STANDARD, write_file
from app.cli.following import FIRST_PATIENCE
from app.cli.progress import stop_requests
from app.cli.solving import load_kernels
from app.cli.terminal import err, out, plain, say
from app.machine import usable_cores
from solver.errors import Fault, InputError, SolveError
from solver.formats.json_text import load_json
from solver.model import Instance
from solver.roads import Roads
from solver.studies.exports import EXPORTS
from solver.studies.model import Design, Preset, StudyRequest
from solver.studies.results import Results, Row, Run, Spread, measure, tabulate
from solver.studies.runner import solve_all
from solver.studies.study import plan_study
from solver.studies.svg import format_money
from solver.validation import parse
from wastebank.client import Client

_POLL_SECONDS = 0.5
_COLUMNS = {"vehicle_cost": "Fleet", "travel_cost": "Travel", "compensation": "Paid"}
_FURTHER_COLUMNS = {
    "bank_cost": "Banks",
    "dump_cost": "Dumps",
    "skip_cost": "Skips",
    "balance_cost": "Balance",
    "operating_cost": "Without CO2",
    "co2": "CO2 emitted",
}
"""Shown where some scenario has them."""


def load_design(file: Path | None, preset: Preset | None, seeds: int | None) -> Design:
    """Flags that are given replace the file's fields."""
    if not (file or preset):
        raise InputError([Fault("", "missing", "say what to compare, with --preset or --scenarios")])
    try:
        data = load_json(file.read_bytes()) if file else {}
    except InputError as error:
        raise InputError(Fault(str(file), fault.code, str(fault)) for fault in error.faults) from None
    given = {name: value for name, value in {"preset": preset, "seeds": seeds}.items() if value is not None}
    return parse(Design, (data if isinstance(data, dict) else {"scenarios": data}) | given)


def check_formats(outputs: Sequence[Path]) -> None:
    for path in outputs:
        if _export_name(path) not in EXPORTS:
            raise InputError([Fault(str(path), "unknown_format", "a study is written as .json, .csv or .svg")])


def run_here(instance: Instance, design: Design, workers: int | None, roads: Roads | None, quiet: bool) -> Results:
    study = plan_study(instance, design)
    instances = list(study.runs())
    runs = [Run()] * len(instances)
    load_kernels(instance, quiet)
    processes = min(workers or max(1, usable_cores() // instance.options.threads), len(runs))
    with stop_requests() as stop_requested, _progress(quiet) as progress:
        task = progress.add_task("", total=len(runs))
        for position, result in solve_all(instances, processes, stop_requested, roads):
            flexible = {resident.id for resident in instances[position].residents if resident.service == "flexible"}
            runs[position] = (
                Run(error=str(result)) if isinstance(result, SolveError) else Run(measure(result, flexible))
            )
            progress.advance(task)
    return Results(name=study.name, rows=tabulate(study.headings, runs))


def run_remotely(instance: Instance, design: Design, url: str, api_key: str | None, quiet: bool) -> Results:
    with Client(url, api_key, patience=FIRST_PATIENCE) as client:
        study = client.submit_study(StudyRequest(instance=instance, **dict(design)))
    say(f"Study {study.id}: {url.rstrip('/')}/#/studies/{study.id}")
    with Client(url, api_key) as client, stop_requests() as stop_requested, _progress(quiet) as progress:
        task = progress.add_task("", total=study.runs)
        while not study.finished:
            time.sleep(_POLL_SECONDS)
            study = client.cancel_study(study.id) if stop_requested() else client.study(study.id)
            progress.update(task, completed=study.runs_finished)
    return study


def deliver(results: Results, outputs: Sequence[Path], quiet: bool) -> None:
    for path in outputs:
        write_file(path, EXPORTS[_export_name(path)].render(results))
    if quiet:
        return
    console, table = err if STANDARD in outputs else out, _table(results)
    table.width = console.measure(table, options=console.options.update_width(1000)).maximum
    console.print(table, crop=False)  # a figure cut short to fit the terminal would be a wrong one
    console.print("Means over the runs, ± the standard deviation. Flexible: picked up / self-delivering.")
    if any(row.unserved and row.unserved.max for row in results.rows):
        say("Some plans leave residents unserved, which lowers their cost.", "yellow")


def _export_name(path: Path) -> str:
    return "study.json" if path == STANDARD else f"study{path.suffix.lower()}"


def _progress(quiet: bool) -> Progress:
    columns = "Runs", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    return Progress(*columns, console=err, disable=quiet, redirect_stdout=False)


def _table(results: Results) -> Table:
    costs = _COLUMNS | {
        name: it for name, it in _FURTHER_COLUMNS.items() if any(row.mean(name) for row in results.rows)
    }
    headings = "Runs", "Total", "Change", *costs.values(), "Vehicles", "Flexible", "Unserved"
    columns = [Column(heading, justify="right") for heading in headings]
    table = Table("Scenario", *columns, title=plain(results.name or ""), box=box.SIMPLE_HEAD, collapse_padding=True)
    for row in results.rows:
        table.add_row(plain(row.scenario), str(row.runs), *_figures(row, list(costs)))
    return table


def _figures(row: Row, costs: list[str]) -> list[str]:
    if row.total is None:
        return []
    return [
        f"{format_money(row.total.mean)} ± {format_money(row.total.stdev)}",
        "" if row.change_percent is None else f"{row.change_percent:+.2f}%",
        *(format_money(row.mean(cost)) for cost in costs),
        _count(row.vehicles),
        f"{_count(row.flexible_picked_up)} / {_count(row.flexible_self_delivering)}",
        _count(row.unserved),
    ]


def _count(spread: Spread | None) -> str:
    return f"{round(spread.mean, 1):g}" if spread else ""
