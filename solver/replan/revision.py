"""Reads an instance's `replan` into commitments, and refuses those that no plan could honour."""

import contextlib
from collections import Counter
from collections.abc import Iterator, Set
from dataclasses import replace

from solver.errors import Fault, InputError
from solver.evaluator import Revision
from solver.evaluator.audit import drop_off_violations
from solver.evaluator.context import Context
from solver.evaluator.receipts import Receipts
from solver.evaluator.records import Drop, daily_drop_offs, exceeds, plan_of
from solver.model import Instance
from solver.model.faults import under
from solver.model.gc_pause import gc_paused
from solver.model.user_plan import Replan, StatedDelivery, StatedRoute
from solver.problem.plan import Commitments, EarlierTour, Plan, Tour
from solver.replan.keeping import Kept, keep
from solver.replan.kept_days import KeptDays
from solver.replan.references import read_before, today, unknown_day, unknown_days, withdrawn


@gc_paused()
def revision_of(instance: Instance) -> Revision | None:
    """None for a plan that is made afresh. Raises `InputError` if what cannot change is impossible."""
    return _Reader(instance, instance.replan).revision() if instance.replan else None


class _Reader:
    def __init__(self, instance: Instance, replan: Replan) -> None:
        context, self.replan, self.released = Context(instance), replan, set(replan.released)
        self.faults = [
            *unknown_day(context, "replan.day", today(instance, replan)),
            *under("replan.solution", unknown_days(context, replan.solution)),
        ]
        for i, entry in enumerate(replan.out_of_service):
            self.faults += unknown_day(context, f"replan.out_of_service[{i}].day", entry.day) if entry.day else ()
        self._refuse()
        self.before = read_before(instance, replan, self.faults)
        self.withdrawn = withdrawn(instance, replan)
        self.faults += self.withdrawn.faults
        self._refuse()
        self.locked = frozenset(context.resident_index[key] for key in replan.locked)
        clock = Commitments(now=replan.now or 0.0, day=context.day_index[today(instance, replan)])
        self.context = context.under(Revision(clock, [], []))

    def revision(self) -> Revision:
        kept = self._within_fleets([*self._idle(), *self._routes()])
        told, suggested = self._drop_offs()
        self._refuse()
        self._divert(kept, told)
        self._check_locks(kept, told)
        tours = tuple(each.tour for each in kept)
        first, *later = daily_drop_offs(told, len(self.context.days))
        commitments = replace(
            self.context.commitments,
            tours=tours,
            locked=self.locked.intersection(stop for tour in tours for stop in tour.rest),
            drop_offs=first,
            later_drop_offs=tuple(later),
            move_cost=self.replan.move_cost,
        )
        revision = Revision(commitments, [each.past for each in kept], [each.route for each in kept], self.before)
        days = KeptDays(self.context.under(revision), self.before, self.released, kept, told)
        self.faults += days.faults
        self._refuse()
        fallback = self._fallback(kept, told, suggested, days)
        self._refuse()
        commitments = replace(commitments, patterns=days.patterns)
        return replace(revision, commitments=commitments, fallback=fallback, begun=days.begun)

    def _refuse(self) -> None:
        if self.faults:
            raise InputError(self.faults)

    def _impossible(self, path: str, message: str) -> None:
        self.faults.append(Fault(path, "impossible_commitment", message))

    def _idle(self) -> Iterator[Kept]:
        context = self.context
        for bank, vehicle, day in self.withdrawn.idle:
            tour = EarlierTour(context.bank_index[bank], context.vehicle_index[vehicle], day=context.day_index[day])
            yield Kept(context, replace(tour, closed=True))

    def _routes(self) -> Iterator[Kept]:
        context = self.context
        for i, route in enumerate(self.replan.solution.routes):
            day = context.day_index[route.day]
            if not self._has_vehicle(route, day):
                if (
                    day < context.commitments.day
                    or route.made
                    or (route.start is not None and exceeds(context.now(day), route.start))
                ):
                    message = f"{route.vehicle} of bank {route.bank} has set off, so the instance must still have it"
                    self._impossible(f"replan.solution.routes[{i}]", f"{message}; list it in out_of_service instead")
                continue
            try:
                kept = self._keep(i)
            except InputError as error:
                self.faults += error.faults
                continue
            if kept.needed or kept.tour.rest:
                yield kept

    def _keep(self, position: int, full: Set[int] = frozenset()) -> Kept:
        context, route = self.context, self.replan.solution.routes[position]
        closed = context.day_index[route.day] < context.commitments.day or position in self.withdrawn.routes
        return keep(context, route, position, self.locked, closed, full)

    def _divert(self, kept: list[Kept], told: list[Drop]) -> None:
        """Sends loads that are on board or locked to other sites, one route at a time, while theirs is overfull."""
        shunned: set[tuple[int, int]] = set()
        while not (full := self._overfull(kept, told, least=True)) <= shunned:
            shunned |= full
            for k, each in enumerate(kept):
                unloads = each.drive(each.least).unloaded if each.needed else ()
                if each.route is not None and any((site, each.tour.day) in full for site, _ in unloads):
                    with contextlib.suppress(InputError):
                        kept[k] = self._keep(each.route, {site for site, day in shunned if day == each.tour.day})
                        full = self._overfull(kept, told, least=True)

    def _has_vehicle(self, route: StatedRoute, day: int) -> bool:
        context = self.context
        if route.bank not in context.bank_index or route.vehicle not in context.vehicle_index:
            return False
        vehicle = context.vehicles[context.vehicle_index[route.vehicle]]
        opens, closes = context.hours(context.bank_index[route.bank], vehicle)
        works = opens <= closes and context.works(vehicle, day)
        return works and vehicle.bank in (None, route.bank) and vehicle.count > 0

    def _within_fleets(self, kept: list[Kept]) -> list[Kept]:
        """Where a fleet has shrunk, its shortest routes that nothing binds are dissolved."""
        used: Counter[tuple[int, int, int]] = Counter()
        within = []
        for each in sorted(kept, key=lambda each: (not each.tour.underway, not each.needed, -len(each.tour.rest))):
            tour, vehicle = each.tour, self.context.vehicles[each.tour.vehicle]
            used[tour.day, tour.bank, tour.vehicle] += 1
            if used[tour.day, tour.bank, tour.vehicle] <= vehicle.count:
                within.append(each)
            elif each.needed:
                message = f"bank {self.context.banks[tour.bank].id} has only {vehicle.count} of {vehicle.id}"
                path = f"replan.solution.routes[{each.route}]"
                self._impossible(path, f"{message}, and more are out, locked or out of service")
        return sorted(within, key=lambda each: (each.route is None, each.route))

    def _drop_offs(self) -> tuple[list[Drop], list[Drop]]:
        """The earlier drop-offs that bind, and the others that are still valid."""
        context = self.context
        told: list[Drop] = []
        suggested: list[Drop] = []
        for i, delivery in enumerate(self.replan.solution.self_deliveries):
            day, resident = context.day_index[delivery.day], context.resident_index.get(delivery.resident)
            made = day < context.commitments.day
            if not made and (resident is None or not self._may_drop_off(resident, day)):
                continue
            kept = self.replan.keep_drop_offs and delivery.resident not in self.released
            binds, path = made or kept or resident in self.locked, f"replan.solution.self_deliveries[{i}]"
            if not (broken := self._obstacle(delivery)):
                drop = day, context.resident_index[delivery.resident], context.bank_index[delivery.bank]
                (told if binds else suggested).append(drop)
            elif made:
                self._impossible(path, f"{delivery.resident} has been to a bank on {delivery.day}, but {broken}")
            elif binds:
                message = f"{delivery.resident} has been told where to go, but {broken}; list them in released"
                self._impossible(path, message)
        return told, suggested

    def _may_drop_off(self, index: int, day: int) -> bool:
        resident, name = self.context.residents[index], self.context.days[day]
        listed = resident.day_patterns
        return resident.service != "pickup" and (not listed or any(name in pattern for pattern in listed))

    def _obstacle(self, delivery: StatedDelivery) -> str | None:
        context = self.context
        resident, bank = context.resident_index.get(delivery.resident), context.bank_index.get(delivery.bank)
        if resident is None:
            return "the instance no longer has them"
        if bank is None:
            return f"the instance no longer has bank {delivery.bank}"
        broken = drop_off_violations(context, resident, bank, context.walk(resident, bank))
        return next((violation.message for violation in broken), None)

    def _check_locks(self, kept: list[Kept], told: list[Drop]) -> None:
        honoured = Counter(stop for each in kept for stop in each.tour.made + each.tour.rest)
        honoured.update(resident for _, resident, _ in told)
        for i, key in enumerate(self.replan.locked):
            if honoured[self.context.resident_index[key]] < len(self.before[key]):
                cause = "their vehicle is out of service or gone, or their service, vehicles or days now rule it out"
                self._impossible(f"replan.locked[{i}]", f"{key} cannot be served as before: {cause}")

    def _fallback(self, kept: list[Kept], told: list[Drop], suggested: list[Drop], days: KeptDays) -> Plan:
        """Keeps only what it must at sites that could not hold all that they were to get, and only whole patterns."""
        context = self.context
        full = self._overfull(kept, told + suggested)
        suggested = [(day, resident, bank) for day, resident, bank in suggested if (bank, day) not in full]
        for each in kept:
            if any((site, each.tour.day) in full for site in each.sites(each.stops)):
                each.stops = each.least
        while unwanted := days.unwanted(kept, told + suggested):
            suggested = [drop for drop in suggested if drop[1] not in unwanted.get(drop[0], ())]
            for each in kept:
                each.leave_out(unwanted.get(each.tour.day, set()))
        for site, day, (field, held, limit) in self._receipts(kept, told + suggested).excesses():
            message = (
                f"{context.site_name(site)} gets {held} from stops that are made or locked and residents who are told, "
                f"over its capacity of {limit}"
            )
            self._impossible(f"{context.site_path(site)}.{field}", context.dated(day, message))
        tours = (Tour(it.tour.bank, it.tour.vehicle, it.stops, k, it.tour.day) for k, it in enumerate(kept))
        return plan_of(tours, told + suggested, len(context.days))

    def _overfull(self, kept: list[Kept], drop_offs: list[Drop], least: bool = False) -> set[tuple[int, int]]:
        """Sites, each with a day."""
        return {(site, day) for site, day, _ in self._receipts(kept, drop_offs, least).excesses()}

    def _receipts(self, kept: list[Kept], drop_offs: list[Drop], least: bool = False) -> Receipts:
        rests = ((each, each.least if least else each.stops) for each in kept)
        routes = (each.drive(stops) for each, stops in rests if stops or each.tour.underway)
        return Receipts(self.context, routes, drop_offs)
