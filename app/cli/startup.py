"""Reading the settings of `serve` and `worker`, and saying why either cannot start."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import typer
from pydantic import ValidationError

from app.cli.terminal import err
from solver.errors import Fault, InputError
from worker.errors import StartError, StoreOutageError
from worker.settings import WorkerSettings

_Settings = TypeVar("_Settings", bound=WorkerSettings)


def read_as(kind: type[_Settings], **flags: Any) -> _Settings:
    """Settings from the flags that were given (those not None), and then from the environment."""
    given = {name: value for name, value in flags.items() if value is not None}

    def source(location: tuple[int | str, ...]) -> str:
        name = str(location[0]) if location else None
        if name in given:
            return f"--{name}".replace("_", "-")
        return f"WASTEBANK_{name.upper()}" if name else "settings"

    try:
        return kind(**given)
    except ValidationError as error:
        faults = [Fault(source(e["loc"]), e["type"], e["msg"].removeprefix("Value error, ")) for e in error.errors()]
        raise InputError(faults) from None


@contextmanager
def explained_start() -> Iterator[None]:
    try:
        yield
    except (StartError, StoreOutageError) as error:
        err.print(error.explanation if isinstance(error, StoreOutageError) else str(error), soft_wrap=True)
        raise typer.Exit(1) from None
