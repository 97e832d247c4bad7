"""The `wastebank` command, and all that prints."""

from collections.abc import Callable
from typing import Annotated

import typer

from app.cli.commands.convert import convert
from app.cli.commands.demo import demo
from app.cli.commands.doctor import doctor
from app.cli.commands.generate import generate
from app.cli.commands.serve import serve
from app.cli.commands.solve import solve
from app.cli.commands.study import study
from app.cli.commands.submit import submit
from app.cli.commands.worker import worker
from app.cli.failures import explained
from wastebank import __version__

_COMMANDS: list[Callable[..., None]] = [demo, solve, convert, submit, study, generate, serve, worker, doctor]

cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for _command in _COMMANDS:
    cli.command()(explained(_command))


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"wastebank {__version__}")
        raise typer.Exit


@cli.callback()
def _wastebank(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plans a city's recyclable-waste collection: routes, drop-offs and waste banks."""


def main() -> None:
    cli(prog_name="wastebank")
