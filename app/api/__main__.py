"""Runs the API alone, set up by `WASTEBANK_*` variables. `wastebank serve` starts it this way."""

import socket

import uvicorn

from app.api.application import create_app
from app.settings import Settings
from worker.logs import configure_logging


def main() -> None:
    settings = Settings()
    settings.check_exposure()
    configure_logging(settings.log_level)
    config = uvicorn.Config(
        create_app(settings),
        host=settings.host,
        port=settings.port,
        log_config=None,
        access_log=False,
        server_header=False,
        ws="none",
        timeout_keep_alive=75,  # longer than clients and proxies keep theirs, so that it is they who close
        timeout_graceful_shutdown=2,
    )
    inherited = None if settings.listen_fd is None else [socket.socket(fileno=settings.listen_fd)]
    uvicorn.Server(config).run(inherited)


if __name__ == "__main__":
    main()
