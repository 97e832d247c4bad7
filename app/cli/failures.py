"""How every command fails: with the causes and an exit code, never with a traceback."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, ParamSpec

import typer

from app.cli.terminal import say
from solver.errors import Fault, InputError, SolveError

_FAILED = 1
_BAD_INPUT = 2
_INTERRUPTED = 130

_Arguments = ParamSpec("_Arguments")


def explained(command: Callable[_Arguments, None]) -> Callable[_Arguments, None]:
    """The command, with the failures that a user can mend turned into messages."""

    @functools.wraps(command)
    def run(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> None:
        language = kwargs.get("language", "en")
        try:
            command(*args, **kwargs)
        except InputError as error:
            _list_problems(error.faults, language)
            raise typer.Exit(_BAD_INPUT) from None
        except BrokenPipeError:
            raise  # The reader of a pipe has left, and typer ends quietly.
        except OSError as error:
            _list_problems([Fault(str(error.filename or ""), "file", error.strerror or str(error))], language)
            raise typer.Exit(_BAD_INPUT) from None
        except SolveError as error:
            say(_in(language, f"Failed: {error}"), "bold red")
            raise typer.Exit(_FAILED) from None
        except KeyboardInterrupt:
            raise typer.Exit(_INTERRUPTED) from None

    return run


def _list_problems(faults: Sequence[Fault], language: object) -> None:
    say(_in(language, "1 problem:" if len(faults) == 1 else f"{len(faults)} problems:"), "bold red")
    for fault in faults:
        say(f"  {_in(language, str(fault))}")


def _in(language: Any, message: str) -> str:
    from solver.messages import translate  # Slow to import, and needed only after a failure.

    return translate(message, language)
