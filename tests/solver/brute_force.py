"""The optimum of a tiny instance, by trying everything. It shares nothing with the evaluator or the algorithms."""

import functools
import itertools
import math
from collections import Counter, defaultdict
from typing import NamedTuple

from solver.problem.geography import Geography
from solver.problem.plan import UNLOAD, Plan, Tour, unload_at

_SLACK = 1e-7
_ANY_TIME = (0.0, math.inf)


class _Part(NamedTuple):
    """Some routes and drop-offs of one day."""

    cost: float = 0.0
    balance: float = 0.0
    """The price of its longest route."""
    opened: frozenset = frozenset()
    """The banks with an opening cost that it uses."""
    placed: frozenset = frozenset()
    """Pairs of a resident and the site that gets their waste, where that site has a limit."""
    tours: tuple = ()
    drop_offs: tuple = ()

    def join(self, other):
        return _Part(
            self.cost + other.cost,
            max(self.balance, other.balance),
            self.opened | other.opened,
            self.placed | other.placed,
            self.tours + other.tours,
            self.drop_offs + other.drop_offs,
        )


def brute_force(instance):
    """The fewest unserved and, with that many, the least cost. Good for six residents, or four with dumps or days."""
    return brute_force_plan(instance)[0]


def brute_force_plan(instance):
    """`((unserved, cost), plan)` of an optimum."""
    return _Search(instance).optimum()


def _keep(table, who, part):
    """A table maps (picked up, dropping off) to the parts that no other beats, by what they ask of the sites."""
    rivals = table.setdefault(who, {}).setdefault((part.opened, part.placed), [])
    if not any(rival.cost <= part.cost and rival.balance <= part.balance for rival in rivals):
        rivals[:] = [rival for rival in rivals if rival.cost < part.cost or rival.balance < part.balance] + [part]


def _parts(table, who):
    return [part for rivals in table.get(who, {}).values() for part in rivals]


def _limit(value):
    return math.inf if value is None else value


def _holds(holder, residents):
    load = Counter()
    for resident in residents:
        load.update({None: resident.amount, **resident.amounts})
    room = {None: holder.capacity, **holder.capacities}
    return all(held <= _limit(room.get(measure)) + _SLACK for measure, held in load.items())


class _Search:
    def __init__(self, instance):
        self.instance, self.residents, self.sites = instance, instance.residents, instance.sites
        self.bank_count, self.days = len(instance.banks), instance.days or [None]
        self.geography = Geography.of(instance)
        self.distances, self.durations = (table.tolist() for table in self.geography.tables())
        self.routes = functools.cache(lambda bank, vehicle: _Routes(self, bank, vehicle).table)
        self.fits = functools.cache(self._fits)

    def optimum(self):
        daily = [self._day(day) for day in self.days]
        best = (math.inf, math.inf), ()
        for choices in itertools.product(*map(self._choices, self.residents)):
            skips = [self.residents[i].skip_cost for i, (_, days) in enumerate(choices) if not days]
            if skips.count(None) > best[0][0]:
                continue
            for parts in itertools.product(*(_parts(table, _who(choices, day)) for day, table in enumerate(daily))):
                whole = functools.reduce(_Part.join, parts)
                opening = sum(self.sites[bank].opening_cost for bank in whole.opened)
                rank = skips.count(None), whole.cost + whole.balance + opening + sum(filter(None, skips))
                best = (rank, parts) if rank < best[0] else best
        rank, parts = best
        tours = tuple(Tour(*tour, day=day) for day, part in enumerate(parts) for tour in part.tours)
        first, *later = (dict(part.drop_offs) for part in parts)
        return rank, Plan(tours, first, tuple(later))

    def _choices(self, resident):
        """Of a service and days."""
        count = len(self.days)
        if resident.day_patterns:
            patterns = [[self.days.index(day) for day in pattern] for pattern in resident.day_patterns]
        else:
            patterns = []
            for days in itertools.combinations(range(count), resident.visits):
                waits = [b - a for a, b in itertools.pairwise([*days, days[0] + count])]
                patterns += [days] if max(waits) - min(waits) <= 1 else []
        services = ["pickup", "self_delivery"] if resident.service == "flexible" else [resident.service]
        return [*itertools.product(services, patterns), (None, ())]

    def _day(self, day):
        table = {}
        _keep(table, (0, 0), _Part())
        for resident in range(len(self.residents)):
            table = self._combined(table, self._drop_offs(resident))
        for b, (v, vehicle) in itertools.product(range(self.bank_count), enumerate(self.instance.vehicles)):
            if vehicle.bank in (None, self.sites[b].id) and day in (vehicle.days or self.days):
                for _ in range(min(vehicle.count, len(self.residents))):
                    table = self._combined(table, self.routes(b, v))
        return table

    def _combined(self, these, those):
        table = {who: {key: list(rivals) for key, rivals in parts.items()} for who, parts in these.items()}
        for one, other in itertools.product(these, those):
            if not (one[0] | one[1]) & (other[0] | other[1]):
                for a, b in itertools.product(_parts(these, one), _parts(those, other)):
                    if self.fits(a.placed | b.placed):
                        _keep(table, (one[0] | other[0], one[1] | other[1]), a.join(b))
        return table

    def _fits(self, placed):
        received = defaultdict(list)
        for resident, site in placed:
            received[site].append(self.residents[resident])
        return all(_holds(self.sites[site], residents) for site, residents in received.items())

    def use(self, site, residents):
        """Of a site, for the waste of these residents."""
        spec, is_bank = self.sites[site], site < self.bank_count
        return _Part(
            cost=0.0 if is_bank else spec.fee_per_amount * sum(self.residents[i].amount for i in residents),
            opened=frozenset([site] if is_bank and spec.opening_cost else []),
            placed=frozenset((i, site) for i in residents if spec.capacity is not None or spec.capacities),
        )

    def _drop_offs(self, index):
        resident, terms, table = self.residents[index], self.instance.self_delivery, {}
        paid = terms.rate_per_amount * resident.amount
        paid += sum(terms.rates.get(name, 0) * amount for name, amount in resident.amounts.items())
        for bank in range(self.bank_count if resident.service != "pickup" else 0):
            distance = float(self.geography.distance(self.bank_count + index, bank))
            if distance < math.inf and distance <= _limit(terms.max_distance) + 1e-9:
                part = _Part(paid + terms.rate_per_distance * distance, drop_offs=((index, bank),))
                _keep(table, (0, 1 << index), part.join(self.use(bank, [index])))
        return table


class _Routes:
    """`table` gets every route of one vehicle from one bank."""

    def __init__(self, search, bank, vehicle):
        self.search, self.bank, self.vehicle, self.table = search, bank, vehicle, {}
        spec = self.spec = search.instance.vehicles[vehicle]
        home = search.sites[bank]
        hours, shift = home.hours or _ANY_TIME, spec.shift or _ANY_TIME
        self.hours = max(hours[0], shift[0]), min(hours[1], shift[1])
        self.outlets = [i for i, site in enumerate(search.sites) if site.id in (spec.unload_at or [home.id])]
        self.wanted = [
            i
            for i, resident in enumerate(search.residents)
            if resident.service != "self_delivery" and spec.id in (resident.allowed_vehicles or [spec.id])
        ]
        self._extend((), [], bank, 0.0, [], search.use(bank, []))

    def _extend(self, stops, visits, place, distance, on_board, part):
        search, spec, residents = self.search, self.spec, self.search.residents
        if (free := _end(self.hours[0], visits)) > self.hours[1] + _SLACK or math.isinf(distance + free):
            return

        def go(stop, target, windows, stay):
            visit = search.durations[place][target] / spec.speed_factor, windows, stay
            return (*stops, stop), [*visits, visit], target, distance + search.distances[place][target]

        picked, trips = [i for i in stops if i >= 0], sum(stop < 0 for stop in stops)
        if self.bank in self.outlets if on_board else stops and stops[-1] != UNLOAD:
            self._finish(stops, visits, place, distance, part.join(search.use(self.bank, on_board)))
        for site in self.outlets if on_board else ():
            stop, there = UNLOAD if site == self.bank else unload_at(site), search.sites[site]
            target = site if site < search.bank_count else len(residents) + site
            unloaded = part.join(search.use(site, on_board))
            self._extend(*go(stop, target, [there.hours or _ANY_TIME], there.unload_time), [], unloaded)
        for i in self.wanted if trips < spec.max_trips and len(picked) < _limit(spec.max_stops) else ():
            allowed = sum(residents[j].amount for j in (*picked, i)) <= _limit(spec.max_amount) + _SLACK
            if allowed and i not in picked and _holds(spec, [residents[j] for j in (*on_board, i)]):
                windows = residents[i].time_windows or [_ANY_TIME]
                self._extend(*go(i, search.bank_count + i, windows, residents[i].service_time), [*on_board, i], part)

    def _finish(self, stops, visits, place, distance, part):
        search, spec, prices = self.search, self.spec, self.search.instance.prices
        distance += search.distances[place][self.bank]
        if math.isinf(distance) or distance > _limit(spec.max_distance) + _SLACK or not search.fits(part.placed):
            return
        who = sum(1 << i for i in stops if i >= 0), 0
        cost = spec.fixed_cost + (spec.distance_cost + prices.co2 * (spec.co2_per_distance or 0)) * distance
        rivals = self.table.get(who, {}).get((part.opened, part.placed), ())
        if any(rival.cost <= part.cost + cost and not rival.balance for rival in rivals):
            return
        found = shortest(visits, search.durations[place][self.bank] / spec.speed_factor, self.hours, spec.driver_break)
        if found and (duration := found[0]) <= _limit(spec.max_duration) + _SLACK:
            cost += spec.duration_cost * duration
            cost += spec.overtime.cost * max(0, duration - spec.overtime.after) if spec.overtime else 0
            route = _Part(cost, prices.longest_route * duration, tours=((self.bank, self.vehicle, stops),))
            _keep(self.table, who, part.join(route))


def _who(choices, day):
    """The bits of those picked up on that day, and of those who drop off."""
    return tuple(
        sum(1 << i for i, (chosen, days) in enumerate(choices) if chosen == service and day in days)
        for service in ("pickup", "self_delivery")
    )


def shortest(visits, drive_home, hours, pause):
    """The least duration and the earliest start that has it, or None. A visit is (drive, windows, stay)."""
    visits = [*visits, (drive_home, [(0.0, hours[1])], 0.0)]
    found = []
    for start in _starts(visits, hours[0], pause.window[:1] if pause else ()):
        end = _end(start, visits)
        exempt = not pause or start >= pause.window[0] - _SLACK or end <= pause.window[1] + _SLACK
        if exempt and end - start <= _limit(pause and pause.max_work) + _SLACK:
            found.append((end - start, start))
    for i in range(len(visits) if pause else 0):
        rested = [*visits[:i], (0.0, [pause.window], pause.duration), *visits[i:]]
        for start in _starts(rested, hours[0], ()):
            found.append((_end_with_break(start, visits[:i], pause, visits[i:]) - start, start))
    return min(((round(duration, 9), start) for duration, start in found if duration < math.inf), default=None)


def _starts(visits, earliest, more):
    """A best start is the earliest allowed, or brings the vehicle to an edge of some window without a wait."""
    starts, spent = {earliest, *more}, 0.0
    for drive, windows, stay in visits:
        spent += drive
        starts.update(edge - spent for window in windows for edge in window)
        spent += stay
    return [start for start in starts if earliest <= start < math.inf]


def _end_with_break(start, before, pause, after):
    """The break is put off until the work after it is short enough."""
    most, rest = _limit(pause.max_work), max(_end(start, before), pause.window[0])
    if sum(drive + stay for drive, _, stay in after) <= most + _SLACK:
        while rest <= min(pause.window[1], start + most) + _SLACK:
            end = _end(rest + pause.duration, after)
            if math.isinf(end) or end <= rest + pause.duration + most + _SLACK:
                return end
            rest = end - most - pause.duration
    return math.inf


def _end(clock, visits):
    for drive, windows, stay in visits:
        clock += drive
        clock = stay + min((max(clock, a) for a, b in windows if clock <= b + _SLACK), default=math.inf)
    return clock
