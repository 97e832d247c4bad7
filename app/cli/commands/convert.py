"""`wastebank convert`: any input as the JSON that the API takes."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli import flags
from app.cli.terminal import say


def convert(
    file: flags.File = None,
    residents: flags.Residents = None,
    banks: flags.Banks = None,
    vehicles: flags.Vehicles = None,
    dumps: flags.Dumps = None,
    mapping: flags.Mapping = None,
    columns: flags.Columns = None,
    defaults: flags.Defaults = None,
    coordinates: flags.Coordinates = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="Where to write it. - prints it.")] = Path("-"),
    language: flags.Language = "en",
) -> None:
    """Check an instance in any format, and write it as JSON."""
    from app.cli.files import check_outputs, write_json
    from app.cli.sources import Sources
    from solver.messages import translate
    from solver.validation import warnings_for

    sources = Sources(
        file, residents, banks, vehicles, dumps, mapping, columns, defaults, coordinates, encoding, decimal
    )
    instance = sources.load(language=language).instance
    check_outputs([output], sources.paths)
    for warning in warnings_for(instance):
        say(translate(f"Warning: {warning}", language), "yellow")
    write_json(output, instance.model_dump(mode="json", exclude_unset=True))
