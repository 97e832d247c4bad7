"""Places that lie far from all the others, with the slip of the hand that most likely put them there."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.model import Bank, Instance, Resident, Site
from solver.model.fields import figure

_Points = NDArray[np.float64]

_KM_A_DEGREE = 111.195
_FAR = 20
"""An outlier is this many times as far from the middle as the typical place."""
_NEVER_FAR_KM = 50
_ANOTHER_REGION_KM = 500
"""A place this far off that a slip explains is an outlier, however many share the slip."""
_PROJECTED = 1e5
"""Only a map projection's plane has its origin this far from its places."""
_MOST_NAMED = 20


@dataclass(frozen=True)
class Outlier:
    place: Resident | Site
    message: str
    correction: tuple[float, float] | None
    """Where it probably is: `lat` and `lon`, or `x` and `y`."""


def outliers(places: Sequence[Resident | Site]) -> list[Outlier]:
    located = [(place, place.location) for place in places if place.location]
    if len(located) < 2:
        return []
    on_earth = located[0][1].lat is not None
    points = np.array([(at.lat, at.lon) if on_earth else (at.x, at.y) for _, at in located], dtype=np.float64)
    middle = np.quantile(points, 0.5, axis=0, method="nearest") if len(points) > 2 else points[0]
    away = _away(points, middle, on_earth)
    typical = float(np.quantile(away, 0.75 if len(away) > 8 else 0.5, method="lower"))
    threshold = max(_FAR * typical, _NEVER_FAR_KM) if on_earth else _FAR * typical or math.inf
    near = min(threshold, _NEVER_FAR_KM) if on_earth else threshold
    slips = [(hint, at, _away(at, middle, on_earth) <= near) for hint, at in _slips(points, on_earth)]
    explained = np.any([mends for *_, mends in slips], axis=0)
    found = []
    for i in np.flatnonzero((away > threshold) | (on_earth & explained & (away > _ANOTHER_REGION_KM))).tolist():
        place = located[i][0]
        hint, at = next(((hint, at[i].tolist()) for hint, at, mends in slips if mends[i]), ("check its location", None))
        if not points[i].any():
            if isinstance(place, Bank) and not on_earth and abs(middle).max() < _PROJECTED:
                continue  # People put the origin of their own plane at the bank.
            hint, at = "0, 0 usually stands for a location that was not found", None
        distance = f"{away[i]:,.0f} km" if on_earth else figure(away[i])
        message = f"{type(place).__name__} {place.id} is {distance} from the middle of the other places; {hint}."
        found.append(Outlier(place, message, at and (at[0], at[1])))
    return found


def outlier_warnings(instance: Instance) -> Iterator[str]:
    far = outliers(instance.places)
    yield from (outlier.message for outlier in far[:_MOST_NAMED])
    if rest := [outlier.place.id for outlier in far[_MOST_NAMED:]]:
        named = ", ".join(rest[: 10 * _MOST_NAMED]) + (", ..." if len(rest) > 10 * _MOST_NAMED else ".")
        yield f"{len(rest):,} more places are far from the others: {named}"


def _slips(points: _Points, on_earth: bool) -> Iterator[tuple[str, _Points]]:
    """Each slip, with the points as they would be without it."""
    yield "its coordinates look swapped", points[:, ::-1]
    if on_earth:
        yield "its latitude seems to have the wrong sign", points * (-1, 1)
        yield "its longitude seems to have the wrong sign", points * (1, -1)
        yield "its latitude and longitude seem to have the wrong signs", -points
        for scale in ((10, 1), (0.1, 1), (1, 10), (1, 0.1)):
            yield "a decimal point seems to be in the wrong place", (points * scale).round(9)


def _away(points: _Points, middle: _Points, on_earth: bool) -> _Points:
    if not on_earth:
        return np.asarray(np.linalg.norm(points - middle, axis=1))
    (lat, lon), (middle_lat, middle_lon) = np.radians(points).T, np.radians(middle)
    cosine = np.sin(lat) * np.sin(middle_lat) + np.cos(lat) * np.cos(middle_lat) * np.cos(lon - middle_lon)
    away = _KM_A_DEGREE * np.degrees(np.arccos(cosine.clip(-1, 1)))
    return np.where((abs(points) <= (90, 180)).all(axis=1), away, math.inf)
