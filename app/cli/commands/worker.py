"""`wastebank worker`: one more worker, on any machine that reaches Redis."""

from typing import Annotated

import typer

from app.cli.road_flags import Map


def worker(
    redis_url: Annotated[
        str | None, typer.Option(metavar="URL", help="The service's Redis. Also WASTEBANK_REDIS_URL.")
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Start nothing: exit 0 if a worker on this host is ready, or else 1.")
    ] = False,
    map: Map = None,
) -> None:
    """Solve the service's jobs, one at a time. SIGTERM or Ctrl-C hands back the job in progress."""
    import socket

    from app.cli.startup import explained_start, read_as
    from worker.logs import configure_logging
    from worker.settings import WorkerSettings
    from worker.store.jobs import JobStore

    settings = read_as(WorkerSettings, redis_url=redis_url, map=map)
    with explained_start():
        if check:
            raise typer.Exit(0 if JobStore(settings).ready_workers(socket.gethostname()) else 1)
        from app.cli.progress import build_networks
        from worker.running.process import run_worker

        build_networks(settings.roads, settings.map_profiles)
        configure_logging(settings.log_level)
        run_worker(settings)
