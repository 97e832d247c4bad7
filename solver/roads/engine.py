"""OSRM's programs: where they are, and running one on a built network."""

import importlib.util
import shlex
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from solver.errors import SolveError
from solver.tether import tethered

VERSION = "26.10.0"
_HOST = "127.0.0.1"
_TRIES = 3
"""A free port can be taken before the engine has it."""
_START_SECONDS = 120


def installation() -> Path:
    """The package's wheels are for Python 3.12 and later. On 3.11 it is put aside, where only its programs are used."""
    aside = Path(sys.prefix, "road-engine")
    package = importlib.util.find_spec("osrm")
    for folder in *([Path(package.origin).parents[1]] if package and package.origin else []), aside:
        if (folder / f"osrm_bindings-{VERSION}.dist-info").exists() and (folder / "osrm/bin/osrm-routed").exists():
            return folder / "osrm"
    options = ["--upgrade", "--no-deps", "--only-binary", ":all:", "--python-version", "3.12", "--target", str(aside)]
    command = shlex.join([sys.executable, "-m", "pip", "install", *options, f"osrm-bindings=={VERSION}"])
    raise SolveError(f"A map needs the road engine (OSRM), which is not installed. Run: {command}")


def free_port() -> int:
    with socket.create_server((_HOST, 0)) as probe:
        return int(probe.getsockname()[1])


def address(port: int) -> str:
    return f"http://{_HOST}:{port}"


def serving(network: Path, port: int) -> list[str]:
    """The command. By default the engine would listen to the world, and log where residents live."""
    options = ["--ip", _HOST, "--port", str(port), "--verbosity", "ERROR", "--max-table-size", "2000"]
    return [str(installation() / "bin/osrm-routed"), *options, str(network)]


@contextmanager
def running(network: Path) -> Iterator[str]:
    """The address of an engine of the caller's own."""
    for _ in range(_TRIES):
        port = free_port()
        with child(serving(network, port), subprocess.DEVNULL) as engine:
            if _comes_up(engine, port):
                yield address(port)
                return
    raise SolveError(f"The road engine (OSRM) did not start: it ended with code {engine.returncode}")


@contextmanager
def child(command: list[str], output: int, env: dict[str, str] | None = None) -> Iterator[subprocess.Popen[bytes]]:
    """It ends with the block, or with this process. Ctrl-C does not reach it."""
    with subprocess.Popen(
        tethered(command), stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=env, start_new_session=True
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def _comes_up(engine: subprocess.Popen[bytes], port: int) -> bool:
    deadline = time.monotonic() + _START_SECONDS
    while engine.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex((_HOST, port)) == 0:
                return True
        time.sleep(0.01)
    return False
