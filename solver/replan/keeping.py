"""Finds, for one earlier route, valid tours that honour its made and locked stops."""

from collections.abc import Iterator, Set
from dataclasses import dataclass, field, replace
from operator import add

from solver.errors import Fault, InputError
from solver.evaluator import Revision, Violation
from solver.evaluator.context import Context
from solver.evaluator.records import BREAK, Past, stop_at
from solver.evaluator.replay import Driven, replay
from solver.evaluator.timing import tidy, timetable
from solver.model.user_plan import StatedRoute
from solver.problem.plan import UNLOAD, EarlierTour, Tour, site_of
from solver.replan.progress import Progress

Stops = tuple[int, ...]


@dataclass
class Kept:
    context: Context
    tour: EarlierTour
    past: Past = field(default_factory=Past)
    route: int | None = None
    stops: Stops = ()
    """A valid rest for the fallback plan: at first the whole rest if that is still valid, and otherwise `least`."""
    least: Stops = ()
    """A valid rest with the locked stops and, if it can be helped, no others."""
    _driven: dict[Stops, Driven] = field(default_factory=dict)

    @property
    def needed(self) -> bool:
        """Whether its vehicle is spoken for."""
        return bool(self.tour.underway or self.tour.closed or self.least)

    @property
    def loaded(self) -> bool:
        return self.tour.underway is not None and self.context.is_resident(self.tour.underway.place)

    def drive(self, stops: Stops) -> Driven:
        """The whole route, with these stops after those that are made."""
        if stops not in self._driven:
            tour, commitments = self.tour, replace(self.context.commitments, tours=(self.tour,))
            alone = self.context.under(Revision(commitments, [self.past], [self.route]))
            self._driven[stops] = replay(alone, timetable(alone, Tour(tour.bank, tour.vehicle, stops, 0, tour.day)))
        return self._driven[stops]

    def violations(self, stops: Stops) -> list[Violation]:
        return self.drive(stops).violations if stops or self.tour.underway else []

    def sites(self, stops: Stops) -> set[int]:
        """Those that get a load if it goes on with these stops."""
        home = self.tour.bank
        brings_home = stops[-1] >= 0 if stops else self.loaded
        return {site for stop in stops if (site := site_of(stop, home)) is not None} | (
            {home} if brings_home else set()
        )

    def leave_out(self, residents: Set[int]) -> None:
        fewer = tidy([stop for stop in self.stops if stop not in residents], self.loaded)
        self.stops = self.least if self.violations(fewer) else fewer


def keep(
    context: Context,
    route: StatedRoute,
    position: int,
    locked: frozenset[int],
    closed: bool,
    full: Set[int] = frozenset(),
) -> Kept:
    """Raises `InputError` if what cannot change breaks a rule, or has to unload at a site that is `full`.

    The stop that the vehicle is driving to is given up only if it has become impossible.
    """
    path = f"replan.solution.routes[{position}]"
    readings = [Progress(context, route, path)]
    if not closed and (driving := Progress(context, route, path)).commit_to_next(full):
        readings.insert(0, driving)
    for progress in readings:
        kept = Kept(context, *progress.tour(closed), position)
        rests = (stops for stops in _short_rests(kept, locked, progress.next_unload) if not kept.sites(stops) & full)
        if (least := next((stops for stops in rests if not kept.violations(stops)), None)) is None:
            continue
        if not kept.tour.closed:
            return replace(kept, stops=least if kept.violations(kept.tour.rest) else kept.tour.rest, least=least)
        if least:  # Its last unload is not the search's to decide.
            calls = kept.drive(least).timetable.calls[len(kept.past.calls) :]
            progress.make(calls[:-1] if calls[-1].stop == BREAK else calls)
            return Kept(context, *progress.tour(closed), position)
        return kept
    raise InputError(
        Fault(path, "impossible_commitment", f"the stops that are made or locked break a rule: {violation.message}")
        for violation in kept.violations(next(_short_rests(kept, locked, progress.next_unload)))
    )


def _short_rests(kept: Kept, locked: frozenset[int], next_unload: int) -> Iterator[Stops]:
    """The locked stops with their earlier unloads, then with the fewest; then, as a matrix may need, with others."""
    context, tour = kept.context, kept.tour
    planned = (next_unload,) if tour.closed else tour.rest
    yield tidy([stop for stop in planned if stop in locked or stop < 0], kept.loaded)
    vehicle, residents = context.vehicles[tour.vehicle], [stop for stop in tour.rest if stop in locked]
    place = tour.underway.place if tour.underway else tour.bank
    outlets = context.outlets(tour.bank, vehicle)
    for site in sorted(outlets, key=lambda site: context.drive(vehicle, place, context.site_place(site))):
        yield tidy(list(_with_fewest_unloads(kept, residents, stop_at(site, tour.bank))), kept.loaded)
    last_locked = max((i for i, stop in enumerate(tour.rest) if stop in locked), default=0)
    for length in range(last_locked + 1, len(tour.rest) + 1):
        unload = next((stop for stop in tour.rest[length:] if stop < 0), UNLOAD)
        yield tidy([*tour.rest[:length], unload], kept.loaded)


def _with_fewest_unloads(kept: Kept, residents: list[int], unload: int) -> Iterator[int]:
    context, scales = kept.context, kept.context.scales
    load, room = kept.drive(()).unloaded[-1][1], scales.room(context.vehicles[kept.tour.vehicle])
    for resident in residents:
        waste = scales.waste(context.residents[resident])
        load = tuple(map(add, load, waste))
        if any(scales.excesses(load, room)):
            load = waste
            yield unload
        yield resident
    yield unload
