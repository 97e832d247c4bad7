"""Which days an earlier plan of several days leaves to each resident."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set

import numpy as np

from solver.errors import Fault
from solver.evaluator.alone import Alone, Pickup
from solver.evaluator.context import Context
from solver.evaluator.records import Drop
from solver.evaluator.ways import Ways
from solver.model import Pattern, patterns
from solver.model.days import allows
from solver.replan.keeping import Kept
from solver.solution import Assignment


class KeptDays:
    """A visit is settled if it is made, locked, or a drop-off that its resident has been told of."""

    def __init__(
        self,
        context: Context,
        before: Mapping[str, Sequence[Assignment]],
        released: Set[str],
        kept: Sequence[Kept],
        told: Iterable[Drop],
    ) -> None:
        self._context = context
        self._settled = _days_of(((each.tour.day, each.tour.made + each.least) for each in kept), told)
        self.patterns: dict[int, tuple[Pattern, ...]] = {}
        self.faults: list[Fault] = []
        for i, resident in enumerate(context.residents if len(context.days) > 1 else ()):
            earlier = tuple(sorted(context.day_index[visit.day] for visit in before.get(resident.id, ())))
            if earlier and (left := self._left(i, earlier, resident.id in released)):
                self.patterns[i] = left
        self.begun = frozenset(i for i in self._settled if i in self.patterns and not self._finished(i))
        self._give_up_lost_days()

    def unwanted(self, kept: Sequence[Kept], drop_offs: Iterable[Drop]) -> dict[int, set[int]]:
        """For each day, the residents whose visit in the fallback plan is no part of a pattern that they can have."""
        context, unwanted = self._context, defaultdict(set)
        if len(context.days) == 1:
            return {}
        for i, days in _days_of(((each.tour.day, each.tour.made + each.stops) for each in kept), drop_offs).items():
            own, left = tuple(sorted(days)), self.patterns.get(i)
            if own in left if left else allows(context.residents[i], context.instance.days, own):
                continue
            wanted = max(left, key=lambda it: len(days.intersection(it))) if left and i in self._settled else ()
            for day in days.difference(wanted):
                unwanted[day].add(i)
        return unwanted

    def _left(self, index: int, earlier: Pattern, released: bool) -> tuple[Pattern, ...]:
        """Empty for a resident whom nothing binds."""
        context, resident, settled = self._context, self._context.residents[index], self._settled.get(index, set())
        options = [earlier] if allows(resident, context.instance.days, earlier) else []
        if released or not options:
            if not settled:
                return ()
            options += [it for it in patterns(resident, context.instance.days) if it != earlier and settled <= set(it)]
        if not options:
            days = ", ".join(str(context.days[day]) for day in sorted(settled))
            message = f"the visits to {resident.id} on {days} are made, locked or told, and fit none of their patterns"
            self.faults.append(Fault(f"residents[{index}]", "impossible_commitment", message))
        possible = [tuple(day for day in it if day in settled or day >= context.commitments.day) for it in options]
        whole = [it for it in possible if it in options]
        return tuple(dict.fromkeys(whole or (possible if settled else ())))

    def _finished(self, index: int) -> bool:
        settled, context = tuple(sorted(self._settled[index])), self._context
        return self.patterns[index] == (settled,) and allows(context.residents[index], context.instance.days, settled)

    def _give_up_lost_days(self) -> None:
        """A pickup that no vehicle can make any more does not cost a resident who has begun their later ones."""
        context, commitments = self._context, self._context.commitments
        picked_up = {stop for tour in commitments.tours for stop in tour.made}
        if not (begun := sorted(self.begun & picked_up)):
            return
        daily = Alone(context, Ways(context), lenient=True).daily(np.array(begun)) == Pickup.NOTHING
        for i in begun:
            if (windows := context.residents[i].time_windows) and max(end for _, end in windows) < commitments.now:
                daily[commitments.day, i] = False
            left = self.patterns[i]
            possible = [tuple(day for day in it if day in self._settled[i] or daily[day, i]) for it in left]
            if not set(possible).intersection(left):
                self.patterns[i] = (max(possible, key=len),)


def _days_of(tours: Iterable[tuple[int, Iterable[int]]], drop_offs: Iterable[Drop]) -> dict[int, set[int]]:
    days = defaultdict(set)
    for day, stops in (*tours, *((day, [resident]) for day, resident, _ in drop_offs)):
        for stop in stops:
            if stop >= 0:
                days[stop].add(day)
    return dict(days)
