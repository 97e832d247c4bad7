"""`wastebank demo`: the service, and one job to look at."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from app.cli.road_flags import Map
from app.cli.terminal import say

_HOUSEHOLDS = 1500


def demo(
    port: Annotated[int | None, typer.Option(help="0 takes any free port.", show_default="8000")] = None,
    data_dir: Annotated[
        Path | None, typer.Option(help="Where the embedded store keeps jobs.", show_default="your user's data folder")
    ] = None,
    time_limit: Annotated[float, typer.Option(help="Seconds to search.")] = 10,
    streets: Annotated[bool, typer.Option("--streets", help="Go door to door on a synthetic street map.")] = False,
    map: Map = None,
) -> None:
    """Start the service, solve a synthetic city over HTTP, and keep serving until Ctrl-C.

    With a map, the synthetic households are put along its streets.
    """
    from app.cli.following import best_of, follow, page_address
    from app.cli.progress import build_networks
    from app.cli.startup import explained_start, read_as
    from app.cli.summary import print_summary
    from app.cli.terminal import out
    from app.service import running_service
    from app.settings import Settings
    from solver.synthetic import on_streets
    from solver.synthetic.generate import example
    from solver.validation import parse_instance
    from wastebank.client import Client
    from worker.logs import configure_logging

    map = map or (on_streets.street_map_file() if streets else None)
    settings = read_as(Settings, port=port, data_dir=data_dir, map=map)
    build_networks(settings.roads, settings.map_profiles)
    town = settings.roads.streets if settings.roads else None
    document = on_streets.day(town, _HOUSEHOLDS) if town else example()
    instance = parse_instance(document | {"options": {"time_limit": time_limit}})
    quieter = {"log_level": "WARNING", "workers": 1}  # One worker: several would all compile the same kernels at once.
    settings = settings.model_copy(update={k: v for k, v in quieter.items() if k not in settings.model_fields_set})
    configure_logging(settings.log_level)
    with explained_start(), suppress(KeyboardInterrupt), running_service(settings) as service:
        say(f"wastebank is serving on {service.url}")
        with Client(service.url, next(iter(settings.api_keys), None)) as client:
            job = client.submit(instance)
            say(f"Posted a synthetic city of {job.banks} banks and {job.residents} residents to /v1/jobs")
            say(f"Watch it on the map: {page_address(service.url, job)}", "bold")
            print_summary(out, instance, best_of(client, follow(client, job)))
        typer.echo(f"The plan on a map:  {page_address(service.url, job)}")
        typer.echo(f"The plan as JSON:   {service.url}/v1/jobs/{job.id}/solution")
        typer.echo(f"The API reference:  {service.url}/docs")
        typer.echo("Still serving. Ctrl-C stops it.")
        service.wait()
