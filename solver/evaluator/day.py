"""An instance, with the look-ups that timing and checking need."""

import copy
import math
from collections.abc import Sequence
from functools import cached_property

from solver.evaluator.records import BREAK, Past, Revision
from solver.evaluator.travel import Travel
from solver.model import Instance, Vehicle, Window
from solver.problem.plan import UNLOAD, Commitments

ANY_TIME = (0.0, math.inf)
_ALWAYS = (ANY_TIME,)
_NO_PAST = Past()


class Day:
    def __init__(self, instance: Instance, revision: Revision | None = None) -> None:
        self.instance = instance
        self.revision = revision
        self.commitments = revision.commitments if revision else Commitments()
        self.banks, self.vehicles, self.residents = instance.banks, instance.vehicles, instance.residents
        self.travel = Travel(instance)

    def under(self, revision: Revision) -> "Day":
        """The same day under another earlier plan, without the cost of reading the instance again."""
        day = copy.copy(self)
        day.revision, day.commitments = revision, revision.commitments
        return day

    @cached_property
    def bank_index(self) -> dict[str, int]:
        return {bank.id: i for i, bank in enumerate(self.banks)}

    @cached_property
    def vehicle_index(self) -> dict[str, int]:
        return {vehicle.id: i for i, vehicle in enumerate(self.vehicles)}

    @cached_property
    def resident_index(self) -> dict[str, int]:
        return {resident.id: i for i, resident in enumerate(self.residents)}

    def past(self, continues: int | None) -> Past:
        return _NO_PAST if continues is None or self.revision is None else self.revision.pasts[continues]

    def hours(self, bank: int, vehicle: Vehicle) -> Window:
        """When the vehicle may be out."""
        hours, shift = self.banks[bank].hours or ANY_TIME, vehicle.shift or ANY_TIME
        return max(hours[0], shift[0]), min(hours[1], shift[1])

    def terms(self, stop: int, bank: int, vehicle: Vehicle, place: int) -> tuple[int, Sequence[Window], float]:
        """Where a stop is for a vehicle that is at `place`, when it may start, and how long it takes."""
        if stop == UNLOAD:
            return bank, _ALWAYS, self.banks[bank].unload_time
        if stop == BREAK:
            pause = vehicle.driver_break
            return (place, [pause.window], pause.duration) if pause else (place, _ALWAYS, 0.0)
        resident = self.residents[stop]
        windows = resident.time_windows
        return (
            len(self.banks) + stop,
            _merged(windows) if len(windows) > 1 else windows or _ALWAYS,
            resident.service_time,
        )

    def place_name(self, place: int) -> str:
        return f"bank {self.banks[place].id}" if place < len(self.banks) else self.residents[place - len(self.banks)].id


def _merged(windows: list[Window]) -> list[Window]:
    merged: list[Window] = []
    for opens, closes in sorted(windows):
        if merged and opens <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], closes))
        else:
            merged.append((opens, closes))
    return merged
