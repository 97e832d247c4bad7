"""`wastebank convert`: any input as the JSON that the API takes."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli import flags
from app.cli.terminal import say


def convert(
    file: flags.File,
    residents: flags.Residents = None,
    banks: flags.Banks = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="Where to write it. - prints it.")] = Path("-"),
) -> None:
    """Check an instance in any format, and write it as JSON."""
    from app.cli.files import check_outputs, load_instance, write_json
    from solver.validation import warnings_for

    instance = load_instance(file, residents, banks, encoding=encoding, decimal=decimal)
    check_outputs([output], [file, residents, banks])
    for warning in warnings_for(instance):
        say(f"Warning: {warning}", "yellow")
    write_json(output, instance.model_dump(mode="json", exclude_unset=True))
