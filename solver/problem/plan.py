"""What algorithms decide, by position in the instance's lists. The evaluator adds times, breaks and costs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

UNLOAD = -1
"""In a tour's stops: empty the vehicle at its own bank and go out again."""
_FIRST_SITE = -3


def unload_at(site: int) -> int:
    """The stop that empties the vehicle at a site other than its own bank. Sites are banks, then dumps."""
    return _FIRST_SITE - site


def site_of(stop: int, bank: int) -> int | None:
    """Where a vehicle of that bank unloads at this stop; None if the stop is no unload."""
    return bank if stop == UNLOAD else _FIRST_SITE - stop if stop <= _FIRST_SITE else None


@dataclass(frozen=True)
class Tour:
    bank: int
    vehicle: int
    stops: tuple[int, ...]
    """Residents and unloads, the last of them too if the vehicle may not come home loaded.

    When re-planning, only those after the earlier tour's `made`.
    """
    continues: int | None = None
    """When re-planning, the position in `Commitments.tours` of the earlier tour whose vehicle this is."""
    day: int = 0


@dataclass(frozen=True)
class Plan:
    """Residents who are on no tour and have no drop-off are unserved."""

    tours: tuple[Tour, ...] = ()
    drop_offs: Mapping[int, int] = field(default_factory=dict)
    """The bank of each resident who self-delivers on the first day."""
    later_drop_offs: tuple[Mapping[int, int], ...] = ()
    """Likewise for the second day and those after it."""

    @property
    def daily_drop_offs(self) -> tuple[Mapping[int, int], ...]:
        return self.drop_offs, *self.later_drop_offs


@dataclass(frozen=True)
class Underway:
    """A vehicle that has left its bank, as it will be once the stops that cannot change are made."""

    start: float
    """When it left."""
    place: int
    """Where it is next free; places are numbered banks first, then residents."""
    ready: float
    """When it can leave that place. Never in the past."""
    on_board: float
    collected: float
    """All that it has picked up, earlier trips included."""
    trips_left: int
    """The trip that it is on included."""
    had_break: bool
    driven: float = 0.0
    """The distance so far."""
    break_end: float | None = None
    """When the break that it has had was over."""


@dataclass(frozen=True)
class EarlierTour:
    """One vehicle's tour in the plan that is being revised."""

    bank: int
    vehicle: int
    made: tuple[int, ...] = ()
    """Stops that are made or being driven to. They are no longer the search's to decide."""
    rest: tuple[int, ...] = ()
    """Its other stops that are still wanted, in their earlier order."""
    underway: Underway | None = None
    closed: bool = False
    """It is out of service or its day is over: it takes no more stops, and nobody else gets its vehicle."""
    day: int = 0


@dataclass(frozen=True)
class Commitments:
    """What an earlier plan binds the search to. A day planned afresh has none."""

    now: float = 0.0
    """No vehicle sets off for anywhere before this."""
    tours: tuple[EarlierTour, ...] = ()
    locked: frozenset[int] = frozenset()
    """Residents in some tour's `rest` who keep that vehicle, and their order among themselves."""
    drop_offs: Mapping[int, int] = field(default_factory=dict)
    """Residents who keep the bank that they were told to go to on the first day."""
    move_cost: float = 0.0
    """Charged for each resident in some tour's `rest` whom that tour's vehicle does not pick up, served or not."""
    day: int = 0
    """The day that `now` is on. The tours of earlier days are made and closed, and nothing is added to those days."""
    later_drop_offs: tuple[Mapping[int, int], ...] = ()
    """Like `drop_offs`, for the second day and those after it."""
    patterns: Mapping[int, tuple[tuple[int, ...], ...]] = field(default_factory=dict)
    """The only sets of days left to some residents. Each includes the days of their visits that are settled."""

    @property
    def daily_drop_offs(self) -> tuple[Mapping[int, int], ...]:
        return self.drop_offs, *self.later_drop_offs
