"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

_TABLES, _SEARCH, _RESULTS = "Tables", "Search (in place of the file's options)", "Results"

File = Annotated[
    Path | None,
    Argument(
        metavar="[FILE]",
        help="An instance as a workbook, JSON, Cordeau or VRPLIB; with tables, the rest of it. - reads a pipe.",
    ),
]

Residents = Annotated[
    Path | None, Option(help="The residents, as CSV, XLSX, ODS, XLS, GeoJSON or KML.", rich_help_panel=_TABLES)
]
Banks = Annotated[Path | None, Option(help="The banks, likewise.", rich_help_panel=_TABLES)]
Vehicles = Annotated[Path | None, Option(help="The fleet, as a table.", rich_help_panel=_TABLES)]
Dumps = Annotated[Path | None, Option(help="The landfills and transfer stations.", rich_help_panel=_TABLES)]
Mapping = Annotated[
    Path | None, Option(help="How to read the tables, as JSON; the page saves one.", rich_help_panel=_TABLES)
]
Columns = Annotated[
    list[str] | None,
    Option(
        "--column",
        metavar="HEADER=FIELD",
        help="Read a column of the residents as a field; for another list, banks.HEADER=FIELD. May be repeated.",
        rich_help_panel=_TABLES,
    ),
]
Defaults = Annotated[
    list[str] | None,
    Option(
        "--default",
        metavar="FIELD=VALUE",
        help="For a missing column or an empty cell: amount=25, or vehicles.shift=07:00-15:00. May be repeated.",
        rich_help_panel=_TABLES,
    ),
]
Coordinates = Annotated[
    Literal["degrees", "metres", "plane"] | None,
    Option(help="What X and Y, or projected coordinates, are in.", rich_help_panel=_TABLES),
]
Encoding = Annotated[
    str | None, Option(help="Of a CSV file that is not Unicode, such as cp1251.", rich_help_panel=_TABLES)
]
Decimal = Annotated[
    Literal["point", "comma"] | None, Option(help="The decimal mark, to settle 1.250.", rich_help_panel=_TABLES)
]

TimeLimit = Annotated[float | None, Option(help="Seconds.", show_default="10", rich_help_panel=_SEARCH)]
MaxIterations = Annotated[
    int | None, Option(help="With no time limit, this makes a run repeatable.", rich_help_panel=_SEARCH)
]
Seed = Annotated[int | None, Option(help="Of the random choices.", show_default="0", rich_help_panel=_SEARCH)]
Threads = Annotated[int | None, Option(help="Cooperating searches.", show_default="1", rich_help_panel=_SEARCH)]
Algorithm = Annotated[
    Literal["anneal", "paper", "exact"] | None, Option(show_default="anneal", rich_help_panel=_SEARCH)
]

Output = Annotated[
    Path | None, Option("--output", "-o", help="The solution as JSON. - prints it.", rich_help_panel=_RESULTS)
]
Report = Annotated[Path | None, Option(help="A self-contained HTML report with a map.", rich_help_panel=_RESULTS)]
Exports = Annotated[
    list[Path] | None,
    Option(
        help="A file to write, known by how its name ends: .xlsx, .geojson, driver-sheets.html, drop-offs.html, "
        "routes.csv, stops.csv, drop-offs.csv, banks.csv or unserved.csv. May be repeated.",
        rich_help_panel=_RESULTS,
    ),
]
ExportDir = Annotated[Path | None, Option(help="A folder for the solution and every export.", rich_help_panel=_RESULTS)]
Language = Annotated[
    Literal["en", "id"], Option(help="Of the HTML and XLSX: English or Indonesian.", rich_help_panel=_RESULTS)
]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Show no progress and no summary.", rich_help_panel=_RESULTS)]


def search_options(
    time_limit: TimeLimit, max_iterations: MaxIterations, seed: Seed, threads: Threads, algorithm: Algorithm
) -> dict[str, object]:
    """By their names in an instance."""
    limits = {"time_limit": time_limit, "max_iterations": max_iterations}
    return {**limits, "seed": seed, "threads": threads, "algorithm": algorithm}
