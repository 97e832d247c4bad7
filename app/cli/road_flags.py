"""The options that say where roads come from."""

from pathlib import Path
from typing import Annotated

from typer import Option

_ROADS = "Roads"

Map = Annotated[
    Path | None,
    Option(
        envvar="WASTEBANK_MAP",
        metavar="FILE",
        help="An OpenStreetMap extract (.osm.pbf), for metric: road and for the streets on maps.",
        rich_help_panel=_ROADS,
    ),
]
OsrmUrl = Annotated[
    str | None,
    Option(
        envvar="WASTEBANK_OSRM_URL",
        metavar="URL",
        help="Your own OSRM server, for metric: road without a map file.",
        rich_help_panel=_ROADS,
    ),
]
