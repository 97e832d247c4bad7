"""What each site receives on each day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from solver.evaluator.context import Context
from solver.evaluator.loads import Excess, Load
from solver.evaluator.records import Drop
from solver.evaluator.replay import Driven
from solver.solution import BankLoad, DayLoad


class Receipts:
    def __init__(self, context: Context, routes: Iterable[Driven], drop_offs: Iterable[Drop]) -> None:
        self._context, scales = context, context.scales
        loads: dict[tuple[int, int], list[Load]] = defaultdict(list)
        for driven in routes:
            for site, load in driven.unloaded:
                loads[site, driven.timetable.day].append(load)
        for day, resident, bank in drop_offs:
            loads[bank, day].append(scales.waste(context.residents[resident]))
        self._loads = {key: scales.total(loads[key]) for key in sorted(loads)}

    @property
    def sites_in_use(self) -> set[int]:
        return {site for site, _ in self._loads}

    def excesses(self) -> Iterator[tuple[int, int, Excess]]:
        """Each with its site and day."""
        scales, sites = self._context.scales, self._context.sites
        for (site, day), load in self._loads.items():
            yield from ((site, day, excess) for excess in scales.excesses(load, scales.room(sites[site])))

    def of(self, site: int) -> BankLoad:
        context, scales, names = self._context, self._context.scales, self._context.instance.days
        daily = [self._loads.get((site, day), scales.empty) for day in range(len(context.days))]
        total, days = scales.total(daily), None
        if names:
            days = [DayLoad(day=day, load=it[0], loads=scales.named(it)) for day, it in zip(names, daily, strict=True)]
        key, metadata = context.sites[site].id, context.sites[site].metadata
        return BankLoad(id=key, load=total[0], loads=scales.named(total), days=days, metadata=metadata)
