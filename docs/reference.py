"""Writes reference.md from the models, the settings and the commands: `make reference`."""

import inspect
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import typer.main
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from app.cli import cli
from app.settings import Settings
from solver.formats.tables import TableMapping
from solver.model import Instance
from solver.model.user_plan import StatedSolution
from solver.solution import Solution

PAGE = Path(__file__).with_suffix(".md")

_INTERNAL = ("engine_ports", "listen_fd")
"""Settings that `serve` gives to its own children."""
_OPENING = """\
# Reference

Generated from the source by `make reference`. A default follows `=`, and **bold** is required. A name
without a meaning is explained further up, or is plain. [Instances](instances.md) gives the units and concepts."""
_EXIT_CODES = """\
Results go to standard output; progress, notes and problems to standard error. Exit codes: 0 done, perhaps with
residents unserved; 1 failed, with the cause; 2 bad input or a file that cannot be read or written; 130 interrupted
before there was a plan. Outputs are checked before the search, and a file is replaced only once the new one is whole.
A second Ctrl-C aborts."""


def page() -> str:
    seen: set[object] = {StatedSolution}
    settings = {name: field for name, field in Settings.model_fields.items() if name not in _INTERNAL}
    blocks = [
        _OPENING,
        "## Instance",
        *_objects(Instance, "", seen, is_input=True),
        "## Solution",
        *_objects(Solution, "", seen, is_input=False),
        "## Column mapping",
        *_objects(TableMapping, "", seen, is_input=True),
        "## Settings",
        "Each is an environment variable, after `WASTEBANK_`.",
        _listing((_label(name.upper(), field), _meaning(field)) for name, field in settings.items()),
        "## Commands",
        _EXIT_CODES,
        *_commands(),
    ]
    return "\n\n".join(block for block in blocks if block) + "\n"


def _objects(model: type[BaseModel], path: str, seen: set[object], is_input: bool) -> Iterator[str]:
    """The model's fields, and then those of each model within it. What has been `seen` is not explained again."""
    seen.add(model)
    entries = [
        (_label(name, field) if is_input else f"`{name}`", _meaning(field))
        for name, field in model.model_fields.items()
    ]
    yield f"### `{path}`" if path else ""
    yield _one_line(model.__doc__)
    yield _listing((label, "" if (label, meaning) in seen else meaning) for label, meaning in entries)
    seen.update(entries)
    for name, field in model.model_fields.items():
        for inner in _parts(field.annotation):
            if inspect.isclass(inner) and issubclass(inner, BaseModel) and inner not in seen:
                yield from _objects(inner, f"{path}.{name}".lstrip("."), seen, is_input)


def _label(name: str, field: FieldInfo) -> str:
    return f"**`{name}`**" if field.is_required() else f"`{name}`{_default(field)}"


def _meaning(field: FieldInfo) -> str:
    choices = ", ".join(f"`{choice}`" for choice in _choices(field.annotation))
    return _one_line(f"{choices and f'{choices}.'} {field.description or ''}")


def _choices(annotation: object) -> list[str]:
    return [choice for part in _parts(annotation) if get_origin(part) is Literal for choice in get_args(part)]


def _default(field: FieldInfo) -> str:
    value = field.default
    if isinstance(value, bool):
        return f"={json.dumps(value)}"
    return f"={value}" if isinstance(value, int | float | str) and value != "" else ""


def _parts(annotation: object) -> Iterator[object]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def _commands() -> Iterator[str]:
    """An option that several commands share is described once."""
    commands: dict[str, Any] = typer.main.get_command(cli).commands  # type: ignore[attr-defined]
    takers = defaultdict(list)
    for name, command in commands.items():
        for parameter in command.params:
            if not parameter.hidden:
                takers[_option(parameter)].append(name)
    yield "\n".join(f"- `wastebank {name}`: {_one_line(command.help)}" for name, command in commands.items())
    groups = defaultdict(list)
    for option, names in takers.items():
        groups[", ".join(f"`{name}`" for name in names)].append(option)
    for names, options in groups.items():
        yield f"### {names}"
        yield "\n".join(f"- {option}" for option in options)


def _option(parameter: Any) -> str:
    names = (
        [parameter.metavar] if parameter.param_type_name == "argument" else parameter.opts + parameter.secondary_opts
    )
    choices = "|".join(_choices(parameter.type_descriptor.annotation))
    shown = parameter.show_default if isinstance(parameter.show_default, str) else parameter.default
    default = "" if shown is None or isinstance(shown, bool) else f"={shown}"
    variable = f" Also `{parameter.envvar}`." if parameter.envvar else ""
    return _entry(
        f"`{' '.join(filter(None, ['/'.join(names), choices]))}`{default}", _one_line(parameter.help) + variable
    )


def _listing(entries: Iterable[tuple[str, str]]) -> str:
    """Labels without a meaning share the first line."""
    meanings = dict(entries)
    plain = ", ".join(label for label, meaning in meanings.items() if not meaning)
    explained = [_entry(label, meaning) for label, meaning in meanings.items() if meaning]
    return "\n".join(f"- {line}" for line in [plain, *explained] if line)


def _entry(label: str, meaning: str) -> str:
    return f"{label}: {meaning}" if meaning else label


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
