"""`wastebank convert`: any input as the JSON that the API takes."""

import json
from pathlib import Path
from typing import Annotated

import typer

from app import flags
from app.terminal import say


def convert(
    file: flags.File,
    residents: flags.Residents = None,
    banks: flags.Banks = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="Where to write it. - prints it.")] = Path("-"),
) -> None:
    """Check an instance in any format, and write it as JSON."""
    from app.files import load_instance, write_file
    from app.results import check_outputs
    from solver.validation import warnings_for

    instance = load_instance(file, residents, banks, encoding=encoding, decimal=decimal)
    check_outputs([output], [file, residents, banks])
    for warning in warnings_for(instance):
        say(f"Warning: {warning}", "yellow")
    write_file(output, _one_item_a_line(instance.model_dump(mode="json", exclude_unset=True)).encode())


def _one_item_a_line(document: dict[str, object]) -> str:
    """Easy to read and to compare, and far shorter than JSON indented all the way down."""

    def text(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    def member(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"    {text(item)}" for item in value) + "\n  ]"
        return text(value)

    return "{\n" + ",\n".join(f"  {text(key)}: {member(value)}" for key, value in document.items()) + "\n}\n"
