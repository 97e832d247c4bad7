"""Warnings: what is allowed in an instance, but probably not what its writer meant."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from solver.model import Bank, Instance, Resident
from solver.model.fields import figure

_KM_A_DEGREE = 111.195
_FAR = 20
"""An outlier is this many times as far from the middle as the typical place."""
_NEVER_FAR_KM = 50
_MOST_NAMED = 20


def warnings_for(instance: Instance) -> list[str]:
    return [*_outliers(instance), *_idle_vehicles(instance), *_idle_options(instance)]


def _outliers(instance: Instance) -> Iterator[str]:
    everywhere: list[Bank | Resident] = [*instance.banks, *instance.residents]
    located = [(place, place.location) for place in everywhere if place.location]
    if len(located) < 2:
        return
    on_earth = located[0][1].lat is not None
    points = np.array([(at.lat, at.lon) if on_earth else (at.x, at.y) for _, at in located], dtype=np.float64)
    middle = np.quantile(points, 0.5, axis=0, method="nearest") if len(points) > 2 else points[0]
    away = _away(points, middle, on_earth)
    typical = float(np.quantile(away, 0.75 if len(away) > 8 else 0.5, method="lower"))
    threshold = max(_FAR * typical, _NEVER_FAR_KM) if on_earth else _FAR * typical or math.inf
    far = np.flatnonzero(away > threshold).tolist()
    for i in far[:_MOST_NAMED]:
        place, hint = located[i][0], "check its location"
        if not points[i].any():
            hint = "0, 0 usually stands for a location that was not found"
        elif _away(points[i : i + 1, ::-1], middle, on_earth)[0] <= threshold:
            hint = "its coordinates look swapped"
        distance = f"{away[i]:,.0f} km" if on_earth else figure(away[i])
        yield f"{type(place).__name__} {place.id} is {distance} from the middle of the other places; {hint}."
    if rest := [located[i][0].id for i in far[_MOST_NAMED:]]:
        named = ", ".join(rest[: 10 * _MOST_NAMED]) + (", ..." if len(rest) > 10 * _MOST_NAMED else ".")
        yield f"{len(rest):,} more places are far from the others: {named}"


def _away(points: NDArray[np.float64], middle: NDArray[np.float64], on_earth: bool) -> NDArray[np.float64]:
    if not on_earth:
        return np.asarray(np.linalg.norm(points - middle, axis=1))
    (lat, lon), (middle_lat, middle_lon) = np.radians(points).T, np.radians(middle)
    cosine = np.sin(lat) * np.sin(middle_lat) + np.cos(lat) * np.cos(middle_lat) * np.cos(lon - middle_lon)
    return np.asarray(_KM_A_DEGREE * np.degrees(np.arccos(cosine.clip(-1, 1))))


def _idle_vehicles(instance: Instance) -> Iterator[str]:
    if not any(vehicle.count for vehicle in instance.vehicles):
        if any(resident.service == "pickup" for resident in instance.residents):
            yield "There are no vehicles, so nobody can be picked up."
        return
    hours = {bank.id: bank.hours or (0, math.inf) for bank in instance.banks}
    every_bank = set(hours.values())
    for vehicle in instance.vehicles:
        spans = [hours[vehicle.bank]] if vehicle.bank else every_bank
        if (shift := vehicle.shift) and not any(opens <= shift[1] and shift[0] <= closes for opens, closes in spans):
            yield f"Vehicle {vehicle.id} cannot be used: its shift is outside its bank's hours."


def _idle_options(instance: Instance) -> Iterator[str]:
    options = instance.options
    if options.paper and options.algorithm != "paper":
        yield f'options.paper has no effect on algorithm "{options.algorithm}".'
