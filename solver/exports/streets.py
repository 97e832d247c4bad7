"""The streets under an export's maps, where the operator has a map file."""

from contextlib import suppress
from functools import cached_property

from solver.errors import InputError
from solver.exports.day import Day
from solver.exports.drawing import Canvas
from solver.roads.basemap import Basemap, Frame, street_names
from solver.roads.streets import Streets
from solver.solution import Stop


class Backdrop:
    def __init__(self, day: Day) -> None:
        self._day = day

    def under(self, canvas: Canvas) -> Basemap | None:
        """None also where the map has no street there."""
        basemap = self._streets and Basemap(self._streets, Frame(*canvas.edges(), canvas.width, canvas.height))
        return basemap if basemap and basemap.ground else None

    def close_up(self, pickups: list[Stop]) -> Canvas | None:
        """A page's worth of map around a route's doors, without the drive to them, if there are streets to show."""
        doors = [point for stop in pickups if stop.resident and (point := self._day.homes[stop.resident].point)]
        canvas = Canvas(doors, True, 900, 860) if self._streets and len(set(doors)) > 1 else None
        return canvas if canvas and self.under(canvas) else None

    def street_of(self, resident: str) -> str:
        return self._names.get(resident, "")

    @cached_property
    def _streets(self) -> Streets | None:
        """A plan is still worth printing if its map has gone."""
        with suppress(InputError):
            return self._day.extras.roads.streets if self._day.extras.roads and self._day.on_earth else None
        return None

    @cached_property
    def _names(self) -> dict[str, str]:
        if self._streets is None:
            return {}
        points = {key: home.point for key, home in self._day.homes.items() if home.point}
        return dict(zip(points, street_names(self._streets, list(points.values())), strict=True))
