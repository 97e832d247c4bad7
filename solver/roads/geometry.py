"""The roads that routes drive."""

from collections.abc import Callable, Sequence

from solver.roads.osrm import Point, Roads, ask, path_for, reading_an_answer

_LEGS_A_REQUEST = 200
"""A server routes through 500 points unless its operator allows more."""


def fetch_lines(roads: Roads, tours: Sequence[Sequence[Point]], should_stop: Callable[[], bool]) -> list[list[Point]]:
    """For each list of points to call at, the line through them."""
    pieces = [
        (number, tour[start : start + _LEGS_A_REQUEST + 1])
        for number, tour in enumerate(tours)
        for start in range(0, len(tour) - 1, _LEGS_A_REQUEST)
    ]
    answers = dict(ask(roads, [_path(points) for _, points in pieces], should_stop))
    lines: list[list[Point]] = [[] for _ in tours]
    with reading_an_answer():
        for position, (number, _) in enumerate(pieces):
            coordinates = answers[position]["routes"][0]["geometry"]["coordinates"]
            lines[number] += [(float(lon), float(lat)) for lon, lat in coordinates]
    return lines


def _path(points: Sequence[Point]) -> str:
    """The tables let a vehicle turn round at a stop, so the line must too."""
    return path_for(
        "route", points, overview="full", geometries="geojson", continue_straight="false", skip_waypoints="true"
    )
