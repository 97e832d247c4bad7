"""`wastebank study`: variations of one instance compared, on this machine or by a running service."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from app.cli import flags, road_flags
from solver.errors import SolveError

_PLACE = "Where it runs"


def study(
    file: flags.File = None,
    preset: Annotated[
        Literal["sensitivity", "resident_mix", "co2"] | None,
        typer.Option(help="The paper's study of banks and rates, or of resident types; or cost against CO2."),
    ] = None,
    scenarios: Annotated[
        Path | None, typer.Option(help="A JSON file: a list of scenarios, or a study without its instance.")
    ] = None,
    seeds: Annotated[int | None, typer.Option(help="Runs of each scenario.", show_default="3")] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", help="A .json, .csv or .svg file to write; - prints JSON. May be repeated."),
    ] = None,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress and no table.")] = False,
    url: Annotated[
        str | None, typer.Option(help="A running service, in place of this machine.", rich_help_panel=_PLACE)
    ] = None,
    api_key: Annotated[
        str | None, typer.Option(envvar="WASTEBANK_API_KEY", help="For that service.", rich_help_panel=_PLACE)
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(min=1, help="Runs at once on this machine.", show_default="its cores", rich_help_panel=_PLACE),
    ] = None,
    osrm_url: road_flags.OsrmUrl = None,
    map: road_flags.Map = None,
    residents: flags.Residents = None,
    banks: flags.Banks = None,
    vehicles: flags.Vehicles = None,
    dumps: flags.Dumps = None,
    mapping: flags.Mapping = None,
    columns: flags.Columns = None,
    defaults: flags.Defaults = None,
    coordinates: flags.Coordinates = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    time_limit: flags.TimeLimit = None,
    max_iterations: flags.MaxIterations = None,
    seed: flags.Seed = None,
    threads: flags.Threads = None,
    algorithm: flags.Algorithm = None,
) -> None:
    """Compare variations of an instance over several seeds. Ctrl-C stops the study and keeps the completed runs."""
    from app.cli.files import check_outputs
    from app.cli.solving import roads_for
    from app.cli.sources import Sources
    from app.cli.studying import check_formats, deliver, load_design, run_here, run_remotely

    options = flags.search_options(time_limit, max_iterations, seed, threads, algorithm)
    sources = Sources(
        file, residents, banks, vehicles, dumps, mapping, columns, defaults, coordinates, encoding, decimal
    )
    instance = sources.load(options).instance
    design = load_design(scenarios, preset, seeds)
    check_formats(output or [])
    check_outputs(output or [], [*sources.paths, scenarios])
    if url:
        results = run_remotely(instance, design, url, api_key, quiet)
    else:
        results = run_here(instance, design, workers, roads_for(instance, osrm_url, map, quiet), quiet)
    deliver(results, output or [], quiet)
    if errors := [f"{row.scenario}: {error}" for row in results.rows for error in row.errors]:
        raise SolveError(f"the table leaves out runs that failed. {errors[0]}")
