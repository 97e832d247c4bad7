"""`wastebank submit`: a plan from a running service."""

from typing import Annotated, Literal

import typer

from app.cli import flags
from app.cli.terminal import say
from solver.errors import Fault, InputError, SolveError


def submit(
    file: flags.File = None,
    url: Annotated[str, typer.Option(envvar="WASTEBANK_URL", help="The service.")] = "http://127.0.0.1:8000",
    api_key: Annotated[
        str | None, typer.Option(envvar="WASTEBANK_API_KEY", help="Better set in the variable, out of others' sight.")
    ] = None,
    priority: Annotated[Literal["normal", "high"], typer.Option(help="High goes ahead of waiting jobs.")] = "normal",
    webhook: Annotated[str | None, typer.Option(metavar="URL", help="To be called when the job ends.")] = None,
    idempotency_key: Annotated[str | None, typer.Option(help="A repeat with this key gives the same job.")] = None,
    wait: Annotated[bool, typer.Option(help="Follow the job to its end, or only print its id.")] = True,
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
    output: flags.Output = None,
    report: flags.Report = None,
    export: flags.Exports = None,
    export_dir: flags.ExportDir = None,
    language: flags.Language = "en",
    quiet: flags.Quiet = False,
) -> None:
    """Have a running service plan a day. Ctrl-C stops the job and keeps the best plan."""
    from app.cli.following import FIRST_PATIENCE, best_of, follow, page_address
    from app.cli.results import Results
    from app.cli.sources import Sources
    from wastebank.client import Client

    if not wait and (output or report or export or export_dir):
        raise InputError([Fault("--no-wait", "conflict", "there is no plan to write without waiting for it")])
    options = flags.search_options(time_limit, max_iterations, seed, threads, algorithm)
    sources = Sources(
        file, residents, banks, vehicles, dumps, mapping, columns, defaults, coordinates, encoding, decimal
    )
    read = sources.load(options, language)
    instance = read.instance
    results = Results.asked_for(output, report, export, export_dir, language, quiet)
    results.check(sources.paths)
    with Client(url, api_key, patience=FIRST_PATIENCE) as client:
        accepted = client.submit(instance, priority=priority, webhook=webhook, idempotency_key=idempotency_key)
    if not wait:
        for warning in accepted.warnings:
            say(f"Warning: {warning}", "yellow")
        typer.echo(accepted.id)
        return
    say(f"Job {accepted.id}: {page_address(url, accepted)}")
    with Client(url, api_key) as client:
        try:
            job = follow(client, accepted, quiet)
        except KeyboardInterrupt:
            job = client.cancel(accepted.id)
        results.deliver(instance, read.with_warnings(best_of(client, job)))
    if job.status == "failed":
        raise SolveError(f"{job.error} The plan above is the best that the job had found.")
