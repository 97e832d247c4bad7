"""`wastebank serve`: the API, the workers and their store, with one command."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from app.cli.road_flags import Map


def serve(
    host: Annotated[str | None, typer.Option(help="The address to listen on.", show_default="127.0.0.1")] = None,
    port: Annotated[int | None, typer.Option(help="0 takes any free port.", show_default="8000")] = None,
    workers: Annotated[
        int | None, typer.Option(help="0 is the API alone.", show_default="one for each core, up to 4")
    ] = None,
    data_dir: Annotated[
        Path | None, typer.Option(help="Where the embedded store keeps jobs.", show_default="your user's data folder")
    ] = None,
    redis_url: Annotated[
        str | None, typer.Option(metavar="URL", help="Use this Redis or Valkey in place of the embedded one.")
    ] = None,
    allow_anonymous: Annotated[
        bool, typer.Option("--allow-anonymous", help="Serve beyond loopback although WASTEBANK_API_KEYS is not set.")
    ] = False,
    map: Map = None,
) -> None:
    """Run the service until Ctrl-C. Each option is also a WASTEBANK_* variable."""
    from app.cli.progress import build_networks
    from app.cli.startup import explained_start, read_as
    from app.service import running_service
    from app.settings import Settings
    from worker.logs import configure_logging

    settings = read_as(
        Settings,
        host=host,
        port=port,
        workers=workers,
        data_dir=data_dir,
        redis_url=redis_url,
        allow_anonymous=allow_anonymous or None,
        map=map,
    )
    settings.check_exposure()
    build_networks(settings.roads, settings.map_profiles)
    configure_logging(settings.log_level)
    with explained_start(), suppress(KeyboardInterrupt), running_service(settings) as service:
        typer.echo(f"wastebank is serving on {service.url} (API reference: {service.url}/docs). Ctrl-C stops it.")
        if settings.redis_url is None:
            typer.echo(f"Jobs are kept in {settings.data_dir}")
            typer.echo(f"Add a worker with: wastebank worker --redis-url {service.redis_url}")
        service.wait()
