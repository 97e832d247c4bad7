"""Finds, for one earlier route, valid tours that honour its made and locked stops."""

from collections.abc import Iterator
from dataclasses import dataclass

from solver.errors import Fault, InputError
from solver.evaluator import Revision, Violation
from solver.evaluator.day import Day
from solver.evaluator.records import Past, exceeds
from solver.evaluator.replay import replay
from solver.evaluator.timing import tidy, timetable
from solver.model.user_plan import StatedRoute
from solver.problem.plan import UNLOAD, Commitments, EarlierTour, Tour
from solver.replan.progress import Progress

Stops = tuple[int, ...]


@dataclass(frozen=True)
class Kept:
    tour: EarlierTour
    past: Past
    route: int | None
    most: Stops = ()
    """The whole rest of the tour if that is still valid, and otherwise `least`."""
    least: Stops = ()
    """A valid rest with the locked stops and, if it can be helped, no others."""

    @property
    def needed(self) -> bool:
        """Whether its vehicle is spoken for."""
        return bool(self.tour.underway or self.tour.closed or self.least)


def keep(day: Day, route: StatedRoute, position: int, now: float, locked: frozenset[int], closed: bool) -> Kept:
    """Raises `InputError` if what cannot change breaks a rule.

    The stop that the vehicle is driving to is given up only if it has become impossible.
    """
    path = f"replan.solution.routes[{position}]"
    readings = [Progress(day, route, path, now)]
    if not closed and (driving := Progress(day, route, path, now)).commit_to_next():
        readings.insert(0, driving)
    for progress in readings:
        tour, past = progress.tour(closed)
        alone = day.under(Revision(Commitments(now, (tour,)), [past], [position]))
        least = next((stops for stops in _short_rests(day, tour, locked) if not _violations(alone, stops)), None)
        if least is not None:
            return Kept(tour, past, position, least if _violations(alone, tour.rest) else tour.rest, least)
    violations = _violations(alone, next(_short_rests(day, tour, locked)))
    raise InputError(
        Fault(path, "impossible_commitment", f"the stops that are made or locked break a rule: {violation.message}")
        for violation in violations
    )


def _violations(day: Day, stops: Stops) -> list[Violation]:
    [tour] = day.commitments.tours
    if not (stops or tour.underway):
        return []
    return replay(day, timetable(day, Tour(tour.bank, tour.vehicle, stops, continues=0))).violations


def _short_rests(day: Day, tour: EarlierTour, locked: frozenset[int]) -> Iterator[Stops]:
    """The locked stops with their earlier unloads, then with the fewest; then, as a matrix may need, with others."""
    loaded = tour.underway is not None and tour.underway.place != tour.bank
    yield tidy([stop for stop in tour.rest if stop in locked or stop == UNLOAD], loaded)
    yield tuple(_with_fewest_unloads(day, tour, [stop for stop in tour.rest if stop in locked]))
    last_locked = max((i for i, stop in enumerate(tour.rest) if stop in locked), default=0)
    for length in range(last_locked + 1, len(tour.rest) + 1):
        yield tidy(tour.rest[:length], loaded)


def _with_fewest_unloads(day: Day, tour: EarlierTour, residents: list[int]) -> Iterator[int]:
    load = tour.underway.on_board if tour.underway else 0.0
    for resident in residents:
        amount = day.residents[resident].amount
        if load and exceeds(load + amount, day.vehicles[tour.vehicle].capacity):
            load = 0.0
            yield UNLOAD
        load += amount
        yield resident
