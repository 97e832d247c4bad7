"""A town as a flat map. Points on it are complex numbers: metres east, and metres north."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.problem.geography import Floats

Flat = NDArray[np.complex128]

_METRES_A_DEGREE = math.radians(6_378_137)
_ECCENTRICITY_SQUARED = 0.00669438
"""Both of WGS 84."""


class Plane:
    """True to scale at the middle latitude of some points."""

    def __init__(self, points: Floats) -> None:
        latitude = math.radians(np.median(points[:, 1]))
        bulge = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
        self._east = _METRES_A_DEGREE * math.cos(latitude) / math.sqrt(bulge)
        self._north = _METRES_A_DEGREE * (1 - _ECCENTRICITY_SQUARED) / bulge**1.5

    def flat(self, points: Floats) -> Flat:
        return np.asarray(points[..., 0] * self._east + 1j * points[..., 1] * self._north)

    def degrees(self, points: Flat) -> Floats:
        return np.stack([points.real / self._east, points.imag / self._north], axis=-1)


def nearest_lines(points: Flat, lines: Flat, spacing: Floats) -> tuple[NDArray[np.int64], Floats, Floats]:
    """For each point: the nearest line, the share of it that lies before the nearest point, and the metres to there.

    Lines are pairs of ends. They are found by marks along them, at most `spacing` apart.
    """
    from scipy.spatial import KDTree

    start, along = lines[:, 0], lines[:, 1] - lines[:, 0]
    counts = (np.abs(along) // spacing + 1).astype(np.int64)
    owner = np.repeat(np.arange(len(lines)), counts)
    rank = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    marks = start[owner] + along[owner] * (rank + 0.5) / counts[owner]
    tree = KDTree(np.column_stack([marks.real, marks.imag]), balanced_tree=False, compact_nodes=False)
    found = tree.query(np.column_stack([points.real, points.imag]), min(16, len(marks)))[1]
    candidates = owner[np.reshape(found, (len(points), -1))]
    away, direction = points[:, None] - start[candidates], along[candidates]
    shares = np.clip((away / direction).real, 0, 1)
    metres = np.abs(away - shares * direction)
    best = np.arange(len(points)), metres.argmin(axis=1)
    return candidates[best], shares[best], metres[best]
