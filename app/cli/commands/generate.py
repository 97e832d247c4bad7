"""`wastebank generate`: seeded synthetic instances."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from app.cli.terminal import say
from solver.errors import Fault, InputError

Family = Literal["example", "small", "medium", "city", "cordeau"]

_FAMILIES = (
    "example: the bundled one. small: 15 residents, 4 banks. medium: 25 and 6. city: like Yogyakarta, of any size. "
    "cordeau: FILE with resident types added."
)
_TAKES: dict[Family, tuple[str, ...]] = {
    "example": (),
    "small": ("--seed",),
    "medium": ("--seed",),
    "city": ("--seed", "--residents", "--banks"),
    "cordeau": ("--seed", "FILE"),
}


def generate(
    family: Annotated[Family, typer.Argument(metavar="FAMILY", help=_FAMILIES)],
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="For cordeau: a file in that format.")] = None,
    residents: Annotated[int | None, typer.Option(min=1, max=50_000, help="In a city.", show_default="201")] = None,
    banks: Annotated[
        int | None, typer.Option(min=1, max=1_000, help="In a city.", show_default="55, or to suit its size")
    ] = None,
    seed: Annotated[int | None, typer.Option(min=0, help="The same seed, the same instance.", show_default="0")] = None,
    output: Annotated[Path, typer.Option("--output", "-o", help="The instance as JSON. - prints it.")] = Path("-"),
) -> None:
    """Make a synthetic instance in one of the paper's families."""
    from app.cli.files import STANDARD, check_outputs, write_json

    given = {"FILE": file, "--residents": residents, "--banks": banks, "--seed": seed}
    faults = [
        Fault(name, "conflict", f"does not apply to the family {family!r}")
        for name, value in given.items()
        if value is not None and name not in _TAKES[family]
    ]
    if family == "cordeau" and file is None:
        faults.append(Fault("FILE", "missing", "name the Cordeau file to add resident types to"))
    if faults:
        raise InputError(faults)
    check_outputs([output], [file])
    instance = _make(family, file, residents or 201, banks, seed or 0)
    write_json(output, instance)
    if output != STANDARD:
        say(f"Wrote {output}: {instance['name']}")


def _make(family: Family, file: Path | None, residents: int, banks: int | None, seed: int) -> dict[str, Any]:
    from app.cli.sources import Sources
    from solver.synthetic.generate import city, example, medium, small, with_resident_types

    if file:
        return with_resident_types(Sources(file).load().instance, seed)
    if family == "city":
        return city(residents, banks, seed)
    return example() if family == "example" else {"small": small, "medium": medium}[family](seed)
