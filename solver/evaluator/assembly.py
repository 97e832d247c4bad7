"""Turns plans into solutions, and back."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.errors import SolveError
from solver.evaluator.attendance import Attendance
from solver.evaluator.audit import audit, drop_off_violations
from solver.evaluator.changes import changes
from solver.evaluator.context import Context
from solver.evaluator.reasons import Reasons
from solver.evaluator.receipts import Receipts
from solver.evaluator.records import Drop, Revision, Violation, drop_offs_of, plan_of, stop_at
from solver.evaluator.replay import Driven, replay
from solver.evaluator.timing import tidy, timetable
from solver.model import Instance
from solver.model.fields import figure
from solver.model.gc_pause import gc_paused
from solver.problem.plan import UNLOAD, Plan, Tour, unload_at
from solver.solution import BankLoad, Cost, SelfDelivery, Skipped, Solution

_Delivery = tuple[SelfDelivery, list[Violation]]
_LONG_WORK = 360.0
"""Minutes; many labour laws ask for a break in a longer day."""
_MOST_NAMED = 10


class BrokenPlanError(SolveError):
    """A plan breaks rules, and so cannot become a solution."""

    def __init__(self, violations: Sequence[Violation]) -> None:
        super().__init__(violations)
        self.violations = violations

    def __str__(self) -> str:
        return "The plan breaks rules: " + "; ".join(violation.message for violation in self.violations[:5])


class Evaluator:
    """Keeps what the last plan shares with the next, so a search's stream of plans costs little."""

    def __init__(self, instance: Instance, revision: Revision | None = None, *, list_changes: bool = True) -> None:
        """Listing a revision's `changes` is most of the cost of judging a large plan that has hardly changed."""
        self._list_changes = list_changes
        self.context = Context(instance, revision)
        self.reasons = Reasons(self.context)
        self._driven: dict[Tour, Driven] = {}
        self._deliveries: dict[Drop, _Delivery] = {}
        self._skips = {
            i: Skipped(resident=resident.id, cost=resident.skip_cost, metadata=resident.metadata)
            for i, resident in enumerate(instance.residents)
            if resident.skip_cost is not None
        }

    def solution(self, plan: Plan) -> Solution:
        """Raises `BrokenPlanError` unless the plan obeys every rule."""
        solution, violations = self.judge(plan)
        if violations:
            raise BrokenPlanError(violations)
        return solution

    @gc_paused()
    def judge(self, plan: Plan) -> tuple[Solution, list[Violation]]:
        """The plan at its best times, valid or not, and the rules that it breaks."""
        context, tours = self.context, self._tours(plan)
        self._driven = {tour: self._driven.get(tour) or replay(context, timetable(context, tour)) for tour in tours}
        return self.assemble([self._driven[tour] for tour in tours], drop_offs_of(plan.daily_drop_offs))

    def plan(self, solution: Solution) -> Plan:
        """The decisions in one of this instance's solutions. Raises `KeyError` for an id that it does not have."""
        context, tours = self.context, []
        residents, vehicles = context.resident_index, context.vehicle_index
        banks, sites, days = context.bank_index, context.site_index, context.day_index
        for route in solution.routes:
            earlier, bank = route.earlier_route, banks[route.bank]
            continues = context.revision.tour_of_route[earlier] if context.revision and earlier is not None else None
            made = 0 if continues is None else len(context.commitments.tours[continues].made)
            stops = [
                residents[stop.resident] if stop.resident else stop_at(sites[stop.site or route.bank], bank)
                for stop in route.stops
                if stop.type != "break"
            ]
            tours.append(Tour(bank, vehicles[route.vehicle], tuple(stops[made:]), continues, days[route.day]))
        drop_offs = [(days[drop.day], residents[drop.resident], banks[drop.bank]) for drop in solution.self_deliveries]
        return plan_of(tours, drop_offs, len(context.days))

    def assemble(self, routes: Sequence[Driven], drop_offs: Sequence[Drop]) -> tuple[Solution, list[Violation]]:
        """Costs and audits timed routes and drop-offs, valid or not, in the order given."""
        context = self.context
        self._deliveries = {drop: self._deliveries.get(drop) or self._delivery(drop) for drop in drop_offs}
        deliveries = [self._deliveries[drop] for drop in drop_offs]
        receipts, attendance = Receipts(context, routes, drop_offs), Attendance(context, routes, drop_offs)
        sites = [receipts.of(site) for site in range(len(context.sites))]
        banks, dumps = sites[: len(context.banks)], sites[len(context.banks) :]
        skipped = [self._skips[i] for i in attendance.absent if i in self._skips]
        unserved = sorted([*attendance.cut_short, *(i for i in attendance.absent if i not in self._skips)])
        emitting = any(vehicle.co2_per_distance is not None for vehicle in context.vehicles)
        solution = Solution(
            cost=self._cost(routes, deliveries, receipts, dumps, skipped),
            routes=[driven.route for driven in routes],
            self_deliveries=[delivery for delivery, _ in deliveries],
            unserved=self.reasons.explain(unserved),
            skipped=skipped if self._skips else None,
            banks=banks,
            dumps=dumps or None,
            warnings=list(self._missed_breaks(routes)),
            co2=_co2(routes) if emitting else None,
            metadata=context.instance.metadata,
        )
        if context.revision:
            solution.changes = changes(context.revision.before, solution) if self._list_changes else None
            solution.move_cost = context.commitments.move_cost * self._moves(routes)
        faulty = [replace(v, path=f"self_deliveries[{i}]") for i, (_, found) in enumerate(deliveries) for v in found]
        return solution, audit(context, routes, drop_offs, receipts, attendance) + faulty

    def _tours(self, plan: Plan) -> list[Tour]:
        """With the vehicles that are out and that the plan leaves alone, and without those that stay at the bank."""
        earlier, continued = self.context.commitments.tours, {tour.continues for tour in plan.tours}
        left_alone = [Tour(it.bank, it.vehicle, (), k, it.day) for k, it in enumerate(earlier) if k not in continued]
        tours = []
        for tour in (*plan.tours, *left_alone):
            underway = None if tour.continues is None else earlier[tour.continues].underway
            at_home = unload_at(tour.bank)
            stops = [UNLOAD if stop == at_home else stop for stop in tour.stops]
            kept = tidy(stops, loaded=underway is not None and self.context.is_resident(underway.place))
            if kept or underway:
                tours.append(replace(tour, stops=kept))
        return sorted(
            tours, key=lambda t: (t.day, math.inf if t.continues is None else t.continues, t.bank, t.vehicle, t.stops)
        )

    def _delivery(self, drop: Drop) -> _Delivery:
        context, (day, index, bank) = self.context, drop
        resident, terms = context.residents[index], context.instance.self_delivery
        distance = context.walk(index, bank)
        violations = list(drop_off_violations(context, index, bank, distance))
        distance = distance if distance < math.inf else 0.0
        materials = sum(rate * resident.amounts.get(name, 0.0) for name, rate in terms.rates.items())
        delivery = SelfDelivery(
            resident=resident.id,
            bank=context.banks[bank].id,
            day=context.days[day],
            distance=distance,
            compensation=terms.rate_per_distance * distance + terms.rate_per_amount * resident.amount + materials,
            metadata=resident.metadata,
        )
        return delivery, violations

    def _cost(
        self,
        routes: Sequence[Driven],
        deliveries: Sequence[_Delivery],
        receipts: Receipts,
        dumps: Sequence[BankLoad],
        skipped: Sequence[Skipped],
    ) -> Cost:
        instance, prices, in_use = self.context.instance, self.context.instance.prices, receipts.sites_in_use
        parts = {
            "vehicles": math.fsum(instance.vehicles[driven.timetable.vehicle].fixed_cost for driven in routes),
            "travel": math.fsum(driven.travel_cost for driven in routes),
            "compensation": math.fsum(delivery.compensation for delivery, _ in deliveries),
            "banks": math.fsum(bank.opening_cost for i, bank in enumerate(instance.banks) if i in in_use),
        }
        if dumps:
            parts["dumps"] = math.fsum(dump.fee_per_amount * dumps[i].load for i, dump in enumerate(instance.dumps))
        if self._skips:
            parts["skipped"] = math.fsum(skip.cost for skip in skipped)
        if prices.co2:
            parts["co2"] = prices.co2 * _co2(routes)
        if prices.longest_route:
            parts["balance"] = prices.longest_route * max([0.0, *(it.route.end - it.route.start for it in routes)])
        return Cost(total=math.fsum(parts.values()), **parts)

    def _missed_breaks(self, routes: Sequence[Driven]) -> Iterator[str]:
        """Warnings of long routes that keep clear of the break's window, where no `max_work` says that they may."""
        long = [
            (i, driven.route)
            for i, driven in enumerate(routes)
            if (pause := self.context.vehicles[driven.timetable.vehicle].driver_break)
            and pause.max_work is None
            and round(driven.route.end - driven.route.start, 3) > _LONG_WORK
            and all(stop.type != "break" for stop in driven.route.stops)
        ]
        for i, route in long[:_MOST_NAMED]:
            yield (
                f"{route.vehicle} of bank {route.bank} works {figure(round(route.end - route.start, 1))} minutes "
                f"without a break on routes[{i}]; set driver_break.max_work to require one."
            )
        if more := len(long[_MOST_NAMED:]):
            yield f"{more:,} more routes are over six hours long and have no break."

    def _moves(self, routes: Sequence[Driven]) -> int:
        """How many visits are not made by the vehicle that was to come."""
        kept = {driven.timetable.continues: driven.pickups for driven in routes}
        tours = self.context.commitments.tours
        return sum(stop >= 0 for k, tour in enumerate(tours) for stop in set(tour.rest).difference(kept.get(k, ())))


def _co2(routes: Sequence[Driven]) -> float:
    return math.fsum(driven.route.co2 or 0.0 for driven in routes)
