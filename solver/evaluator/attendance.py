"""Who is served on which days, and whether those are days that they may have."""

from collections import defaultdict
from collections.abc import Sequence

from solver.evaluator.context import Context
from solver.evaluator.records import Drop, Rule, Violation
from solver.evaluator.replay import Driven
from solver.model import Pattern
from solver.model.days import allows


class Attendance:
    def __init__(self, context: Context, routes: Sequence[Driven], drop_offs: Sequence[Drop]) -> None:
        self._context = context
        self.violations: list[Violation] = []
        self.cut_short: list[int] = []
        """In a re-plan: those who have had a visit, and whom the plan does not give all the others."""
        picked_up = [resident for driven in routes for resident in driven.pickups]
        dropping_off = {resident for _, resident, _ in drop_offs}
        served = dropping_off.union(picked_up)
        self.absent = [i for i in range(len(context.residents)) if i not in served]
        if len(context.days) == 1 and len(served) == len(picked_up) + len(drop_offs):
            return
        days: dict[int, list[int]] = defaultdict(list)
        for driven in routes:
            for resident in driven.pickups:
                days[resident].append(driven.timetable.day)
        mixed = dropping_off.intersection(days)
        for day, resident, _ in drop_offs:
            days[resident].append(day)
        for resident, own in days.items():
            self._check(resident, tuple(sorted(own)), resident in mixed)

    def _check(self, index: int, days: Pattern, mixed: bool) -> None:
        context, resident = self._context, self._context.residents[index]
        kept = context.commitments.patterns.get(index)
        if len(set(days)) < len(days):
            day = max(days, key=days.count)
            self._note("repeated_resident", context.dated(day, f"{resident.id} is served {days.count(day)} times"))
        elif mixed:
            self._note("service", f"{resident.id} is picked up on some days and sent to a bank on others")
        elif (not kept or days in kept) and allows(resident, context.instance.days, days):
            return
        elif kept and context.revision and index in context.revision.begun and any({*days} <= {*it} for it in kept):
            self.cut_short.append(index)
        elif kept:
            self._note("kept_days", f"{resident.id} is served on {self._names(days)}, but keeps {self._names(kept[0])}")
        elif resident.day_patterns:
            self._note("day_pattern", f"{resident.id} is served on {self._names(days)}, none of their patterns")
        else:
            message = f"{resident.id} is served on {self._names(days)}, not on {resident.visits} evenly spread days"
            self._note("day_pattern", message)

    def _note(self, rule: Rule, message: str) -> None:
        self.violations.append(Violation(rule, "", message))

    def _names(self, days: Pattern) -> str:
        return ", ".join(str(self._context.days[day]) for day in days)
