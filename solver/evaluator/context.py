"""An instance and its earlier plan, with the look-ups that timing and checking need."""

import copy
import math
from collections.abc import Sequence
from functools import cached_property

from solver.evaluator.loads import Scales
from solver.evaluator.records import BREAK, Past, Revision
from solver.evaluator.travel import Travel
from solver.model import Instance, Pattern, Vehicle, Window, patterns
from solver.problem.plan import Commitments, site_of

ANY_TIME = (0.0, math.inf)
_ALWAYS = (ANY_TIME,)
_NO_PAST = Past()


class Context:
    """Places are numbered banks, residents, then dumps; sites are numbered banks, then dumps."""

    def __init__(self, instance: Instance, revision: Revision | None = None) -> None:
        self.instance = instance
        self.revision = revision
        self.commitments = revision.commitments if revision else Commitments()
        self.banks, self.vehicles, self.residents = instance.banks, instance.vehicles, instance.residents
        self.sites = instance.sites
        self.days: Sequence[str | None] = instance.days or [None]
        self.scales = Scales(instance.measures)
        self.travel = Travel(instance)

    def under(self, revision: Revision) -> "Context":
        """The same instance under another earlier plan, without the cost of reading it again."""
        context = copy.copy(self)
        context.revision, context.commitments = revision, revision.commitments
        return context

    @cached_property
    def bank_index(self) -> dict[str, int]:
        return {bank.id: i for i, bank in enumerate(self.banks)}

    @cached_property
    def site_index(self) -> dict[str, int]:
        return {site.id: i for i, site in enumerate(self.sites)}

    @cached_property
    def vehicle_index(self) -> dict[str, int]:
        return {vehicle.id: i for i, vehicle in enumerate(self.vehicles)}

    @cached_property
    def resident_index(self) -> dict[str, int]:
        return {resident.id: i for i, resident in enumerate(self.residents)}

    @cached_property
    def day_index(self) -> dict[str | None, int]:
        """A single day need not be named."""
        return {None: 0, self.days[0]: 0} if len(self.days) == 1 else {name: i for i, name in enumerate(self.days)}

    def past(self, continues: int | None) -> Past:
        return _NO_PAST if continues is None or self.revision is None else self.revision.pasts[continues]

    def now(self, day: int) -> float:
        """Before which nothing new happens on that day: infinite if it is over."""
        today = self.commitments.day
        return self.commitments.now if day == today else math.inf if day < today else 0.0

    def open_patterns(self, resident: int) -> tuple[Pattern, ...]:
        """Those of the resident's patterns that are left to them and have no day that is over."""
        today = self.commitments.day
        own = self.commitments.patterns.get(resident) or patterns(self.residents[resident], self.instance.days)
        return tuple(pattern for pattern in own if pattern[0] >= today) if today else own

    def works(self, vehicle: Vehicle, day: int) -> bool:
        return not vehicle.days or self.days[day] in vehicle.days

    def hours(self, bank: int, vehicle: Vehicle) -> Window:
        """When the vehicle may be out."""
        hours, shift = self.banks[bank].hours or ANY_TIME, vehicle.shift or ANY_TIME
        return max(hours[0], shift[0]), min(hours[1], shift[1])

    def outlets(self, bank: int, vehicle: Vehicle) -> list[int]:
        """The sites at which a vehicle of that bank may unload."""
        return [self.site_index[key] for key in vehicle.unload_at] if vehicle.unload_at else [bank]

    def drive(self, vehicle: Vehicle, origin: int, target: int) -> tuple[float, float]:
        """Distance and minutes, both infinite where there is no way through."""
        distance, minutes = self.travel.drive(origin, target, vehicle.profile)
        return distance, minutes / vehicle.speed_factor

    def walk(self, resident: int, bank: int) -> float:
        """The distance of a drop-off."""
        return self.travel.distance(len(self.banks) + resident, bank)

    def terms(self, stop: int, bank: int, vehicle: Vehicle, place: int) -> tuple[int, Sequence[Window], float]:
        """Where a stop is for a vehicle that is at `place`, when it may start, and how long it takes."""
        if stop == BREAK:
            pause = vehicle.driver_break
            return (place, [pause.window], pause.duration) if pause else (place, _ALWAYS, 0.0)
        if (site := site_of(stop, bank)) is not None:
            hours = None if site == bank else self.sites[site].hours  # Those of its own bank bind the whole route.
            return self.site_place(site), [hours or ANY_TIME], self.sites[site].unload_time
        resident = self.residents[stop]
        windows = resident.time_windows
        return (
            len(self.banks) + stop,
            _merged(windows) if len(windows) > 1 else windows or _ALWAYS,
            resident.service_time,
        )

    def site_place(self, site: int) -> int:
        return site if site < len(self.banks) else len(self.residents) + site

    def is_resident(self, place: int) -> bool:
        return 0 <= place - len(self.banks) < len(self.residents)

    def site_name(self, site: int) -> str:
        return f"bank {self.sites[site].id}" if site < len(self.banks) else f"dump {self.sites[site].id}"

    def site_path(self, site: int) -> str:
        return f"banks[{site}]" if site < len(self.banks) else f"dumps[{site - len(self.banks)}]"

    def place_name(self, place: int) -> str:
        if self.is_resident(place):
            return self.residents[place - len(self.banks)].id
        return self.site_name(place if place < len(self.banks) else place - len(self.residents))

    def dated(self, day: int, message: str) -> str:
        """The message, with the day that it is about if days are named."""
        return f"on {self.days[day]}, {message}" if self.instance.days else message


def _merged(windows: list[Window]) -> list[Window]:
    merged: list[Window] = []
    for opens, closes in sorted(windows):
        if merged and opens <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], closes))
        else:
            merged.append((opens, closes))
    return merged
