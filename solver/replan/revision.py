"""Reads an instance's `replan` into commitments, and refuses those that no plan could honour."""

from collections import Counter
from collections.abc import Iterator

from solver.errors import Fault, InputError
from solver.evaluator import Revision
from solver.evaluator.audit import drop_off_violations
from solver.evaluator.day import Day
from solver.evaluator.records import Past, exceeds
from solver.model import Instance
from solver.model.fields import figure
from solver.model.gc_pause import gc_paused
from solver.model.user_plan import Replan, StatedRoute
from solver.problem.plan import Commitments, EarlierTour, Plan, Tour
from solver.replan.keeping import Kept, keep
from solver.replan.references import Withdrawn, read_before, withdrawn


@gc_paused()
def revision_of(instance: Instance) -> Revision | None:
    """None for a day that is planned afresh. Raises `InputError` if what cannot change is impossible."""
    return _Reader(instance, instance.replan).revision() if instance.replan else None


class _Reader:
    def __init__(self, instance: Instance, replan: Replan) -> None:
        self.day, self.replan, self.now = Day(instance), replan, replan.now or 0.0
        self.faults: list[Fault] = []
        self.before = read_before(instance, replan, self.faults)
        self.withdrawn: Withdrawn = withdrawn(instance, replan)
        self.faults += self.withdrawn.faults
        self._refuse()
        self.locked = frozenset(self.day.resident_index[key] for key in replan.locked)

    def revision(self) -> Revision:
        kept = self._within_fleets([*self._idle(), *self._routes()])
        told, suggested = self._drop_offs()
        self._refuse()
        self._check_locks(kept, told)
        fallback = self._fallback(kept, told, suggested)
        self._refuse()
        tours = tuple(each.tour for each in kept)
        locked = self.locked.intersection(stop for tour in tours for stop in tour.rest)
        commitments = Commitments(self.now, tours, locked, told, self.replan.move_cost)
        return Revision(commitments, [each.past for each in kept], [each.route for each in kept], self.before, fallback)

    def _refuse(self) -> None:
        if self.faults:
            raise InputError(self.faults)

    def _impossible(self, path: str, message: str) -> None:
        self.faults.append(Fault(path, "impossible_commitment", message))

    def _idle(self) -> Iterator[Kept]:
        for bank, vehicle in self.withdrawn.idle:
            yield Kept(
                EarlierTour(self.day.bank_index[bank], self.day.vehicle_index[vehicle], closed=True), Past(), None
            )

    def _routes(self) -> Iterator[Kept]:
        for i, route in enumerate(self.replan.solution.routes):
            if not self._has_vehicle(route):
                if route.start is not None and exceeds(self.now, route.start):
                    message = f"{route.vehicle} of bank {route.bank} has set off, so the instance must still have it"
                    self._impossible(f"replan.solution.routes[{i}]", f"{message}; list it in out_of_service instead")
                continue
            try:
                kept = keep(self.day, route, i, self.now, self.locked, closed=i in self.withdrawn.routes)
            except InputError as error:
                self.faults += error.faults
                continue
            if kept.needed or kept.tour.rest:
                yield kept

    def _has_vehicle(self, route: StatedRoute) -> bool:
        day = self.day
        if route.bank not in day.bank_index or route.vehicle not in day.vehicle_index:
            return False
        vehicle = day.vehicles[day.vehicle_index[route.vehicle]]
        opens, closes = day.hours(day.bank_index[route.bank], vehicle)
        return vehicle.bank in (None, route.bank) and vehicle.count > 0 and opens <= closes

    def _within_fleets(self, kept: list[Kept]) -> list[Kept]:
        """Where a fleet has shrunk, its shortest routes that nothing binds are dissolved."""
        used: Counter[tuple[int, int]] = Counter()
        within = []
        for each in sorted(kept, key=lambda each: (not each.tour.underway, not each.needed, -len(each.tour.rest))):
            fleet, vehicle = (each.tour.bank, each.tour.vehicle), self.day.vehicles[each.tour.vehicle]
            used[fleet] += 1
            if used[fleet] <= vehicle.count:
                within.append(each)
            elif each.needed:
                message = f"bank {self.day.banks[each.tour.bank].id} has only {vehicle.count} of {vehicle.id}"
                path = f"replan.solution.routes[{each.route}]"
                self._impossible(path, f"{message}, and more are out, locked or out of service")
        return sorted(within, key=lambda each: (each.route is None, each.route))

    def _drop_offs(self) -> tuple[dict[int, int], dict[int, int]]:
        """The earlier drop-offs that bind, and the others that are still valid."""
        day, released = self.day, set(self.replan.released)
        told: dict[int, int] = {}
        suggested: dict[int, int] = {}
        for i, delivery in enumerate(self.replan.solution.self_deliveries):
            resident, bank = day.resident_index.get(delivery.resident), day.bank_index.get(delivery.bank)
            if resident is None or day.residents[resident].service == "pickup":
                continue
            binds = resident in self.locked or (self.replan.keep_drop_offs and delivery.resident not in released)
            if bank is None:
                broken = [f"the instance no longer has bank {delivery.bank}"]
            else:
                distance = day.travel.distance(len(day.banks) + resident, bank)
                broken = [violation.message for violation in drop_off_violations(day, resident, bank, distance)]
                if not broken:
                    (told if binds else suggested)[resident] = bank
            if broken and binds:
                message = f"{delivery.resident} has been told where to go, but {broken[0]}; list them in released"
                self._impossible(f"replan.solution.self_deliveries[{i}]", message)
        return told, suggested

    def _check_locks(self, kept: list[Kept], told: dict[int, int]) -> None:
        honoured = set(told).union(*(each.tour.made + each.tour.rest for each in kept))
        for i, key in enumerate(self.replan.locked):
            if self.day.resident_index[key] not in honoured:
                cause = "their vehicle is out of service or gone, or their service or allowed_vehicles now rules it out"
                self._impossible(f"replan.locked[{i}]", f"{key} cannot be served as before: {cause}")

    def _fallback(self, kept: list[Kept], told: dict[int, int], suggested: dict[int, int]) -> Plan:
        """Keeps only what it must at the banks that could not hold all that they were to get."""
        full = self._overfull(kept, _plan(kept, told | suggested, set()))
        drop_offs = told | {resident: bank for resident, bank in suggested.items() if bank not in full}
        plan = _plan(kept, drop_offs, set(full))
        for i, load in self._overfull(kept, plan).items():
            bank = self.day.banks[i]
            message = (
                f"bank {bank.id} gets {figure(load)} from stops that are made or locked and residents who are told"
            )
            self._impossible(f"banks[{i}].capacity", f"{message}, over its capacity of {figure(bank.capacity or 0)}")
        return plan

    def _overfull(self, kept: list[Kept], plan: Plan) -> dict[int, float]:
        loads = [0.0] * len(self.day.banks)
        for resident, bank in plan.drop_offs.items():
            loads[bank] += self.day.residents[resident].amount
        for each, tour in zip(kept, plan.tours, strict=True):
            loads[tour.bank] += sum(
                self.day.residents[stop].amount for stop in each.tour.made + tour.stops if stop >= 0
            )
        return {i: load for i, load in enumerate(loads) if exceeds(load, self.day.banks[i].capacity)}


def _plan(kept: list[Kept], drop_offs: dict[int, int], full: set[int]) -> Plan:
    tours = (
        Tour(each.tour.bank, each.tour.vehicle, each.least if each.tour.bank in full else each.most, continues=k)
        for k, each in enumerate(kept)
    )
    return Plan(tuple(tours), drop_offs)
