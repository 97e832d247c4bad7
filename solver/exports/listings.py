"""The plan as tables. In CSV the headers are fixed names; in the workbook they are words in the reader's language.

Columns for days, sites and named measures are there only if the instance has those.
"""

from collections.abc import Callable, Iterator, Mapping
from datetime import timedelta

from solver.exports.day import Day, pickups
from solver.exports.places import Place
from solver.exports.sheets import Value, csv_bytes, xlsx_bytes

Listing = Callable[[Day], Iterator[list[Value]]]
"""Yields a header, then rows."""


def as_csv(listing: Listing, day: Day) -> bytes:
    return csv_bytes(listing(day))


def workbook(day: Day) -> bytes:
    optional = {
        dumps: day.instance.dumps,
        skipped: day.solution.skipped,
        schedule: day.days,
        actuals: day.extras.reports,
    }
    sheets = {}
    for listing in (summary, routes, stops, drop_offs, banks, unserved, *filter(optional.get, optional)):
        header, *rows = listing(day)
        titles: list[Value] = [day.words.heading(str(key)) for key in header]
        sheets[day.words[listing.__name__]] = [titles, *([_rounded(value) for value in row] for row in rows)]
    return xlsx_bytes(sheets)


def summary(day: Day) -> Iterator[list[Value]]:
    solution, words = day.solution, day.words
    figures: dict[str, Value] = {
        "plan": day.instance.name,
        "total_cost": solution.cost.total,
        **{f"cost_{part}": value for part, value in solution.cost if part != "total"},
        "lower_bound": solution.lower_bound,
        "routes" if day.days else "vehicles": len(solution.routes),
        "distance": sum(route.distance for route in solution.routes),
        "co2": solution.co2,
        "pickups": sum(len(pickups(route)) for route in solution.routes),
        "drop_offs": len(solution.self_deliveries),
        "unserved": len(solution.unserved),
        "skipped": None if solution.skipped is None else len(solution.skipped),
    }
    yield ["item", "value"]
    for key, value in [*(("warning", warning) for warning in solution.warnings), *figures.items()]:
        if value is not None:
            yield [words[key], value]


def routes(day: Day) -> Iterator[list[Value]]:
    figures: list[Value] = ["start", "end", "pickups", "distance", "load", "co2"]
    yield [*_on(day, "day"), "route", "bank", "vehicle", *figures, *_measure_header(day, "load")]
    for number, route in day.routes.items():
        figures = [*_times(route.start, route.end), len(pickups(route)), route.distance, route.load, route.co2]
        yield [*_on(day, route.day), number, route.bank, route.vehicle, *figures, *_measured(day, route.loads)]


def stops(day: Day) -> Iterator[list[Value]]:
    sites = any(vehicle.unload_at for vehicle in day.instance.vehicles)
    yield [
        *(*_on(day, "day"), "route", "bank", "vehicle", "stop", "type", "resident", *["site"] * sites),
        *(*_about_header(day), "arrival", "start", "end", "amount", "load"),
        *(*_measure_header(day, "amount"), *_measure_header(day, "load")),
    ]
    for number, route in day.routes.items():
        for position, stop in enumerate(route.stops, 1):
            resident, place = day.residents.get(stop.resident or ""), day.place_of(route, stop) or Place("")
            site = [place.id if stop.type == "unload" else None] * sites
            yield [
                *(*_on(day, route.day), number, route.bank, route.vehicle, position, stop.type, stop.resident, *site),
                *(*_about(day, place), *_times(stop.arrival, stop.start, stop.end)),
                *(resident.amount if resident else None, stop.load),
                *(*_measured(day, resident.amounts if resident else None), *_measured(day, stop.loads)),
            ]


def drop_offs(day: Day) -> Iterator[list[Value]]:
    rest: list[Value] = ["bank", "bank_name", "bank_address", "distance", "amount", "payment"]
    yield [*_on(day, "day"), "resident", *_about_header(day), *rest, *_measure_header(day, "amount")]
    for drop_off in day.drop_offs:
        resident, bank = day.residents[drop_off.resident], day.sites[drop_off.bank]
        rest = [bank.id, bank.name, bank.address, drop_off.distance, resident.amount, drop_off.compensation]
        about = _about(day, day.homes[resident.id])
        yield [*_on(day, drop_off.day), resident.id, *about, *rest, *_measured(day, resident.amounts)]


def banks(day: Day) -> Iterator[list[Value]]:
    figures: list[Value] = ["routes", "drop_offs", "picked_up", "dropped_off", "load", "capacity", "payment"]
    yield [*_on(day, "day"), "bank", *_about_header(day), *figures, *_measure_header(day, "load")]
    for use in (use for name in _each_day(day) for use in day.bank_uses(name)):
        loads = [use.picked_up, use.dropped_off, use.load, use.site.capacity]
        figures = [use.routes, len(use.drop_offs), *loads, use.compensation]
        yield [*_on(day, use.day), use.place.id, *_about(day, use.place), *figures, *_measured(day, use.loads)]


def dumps(day: Day) -> Iterator[list[Value]]:
    figures: list[Value] = ["routes", "load", "capacity", "fees"]
    yield [*_on(day, "day"), "dump", *_about_header(day), *figures, *_measure_header(day, "load")]
    for name in _each_day(day):
        for dump, use in zip(day.instance.dumps, day.dump_uses(name), strict=True):
            figures = [use.routes, use.load, dump.capacity, dump.fee_per_amount * use.load]
            yield [*_on(day, name), dump.id, *_about(day, use.place), *figures, *_measured(day, use.loads)]


def unserved(day: Day) -> Iterator[list[Value]]:
    yield ["resident", *_about_header(day), "amount", "reason", "message"]
    for left in day.solution.unserved:
        about = _about(day, day.homes[left.resident])
        yield [left.resident, *about, day.residents[left.resident].amount, left.reason, left.message]


def skipped(day: Day) -> Iterator[list[Value]]:
    yield ["resident", *_about_header(day), "amount", "cost"]
    for left in day.solution.skipped or ():
        yield [left.resident, *_about(day, day.homes[left.resident]), day.residents[left.resident].amount, left.cost]


def schedule(day: Day) -> Iterator[list[Value]]:
    """One row a resident, for a mail merge. Those who are not served have no service."""
    yield ["resident", *_about_header(day), "service", "days", "times", "banks"]
    for key, home in day.homes.items():
        visits = day.visits.get(key, [])
        service = ("self_delivery" if visits[0].start is None else "pickup") if visits else None
        days = [visit.day for visit in visits if visit.day]
        times = [day.words.clock(visit.start) for visit in visits if visit.start is not None]
        sites = [day.sites[visit.bank].label for visit in visits if visit.start is None]
        yield [key, *_about(day, home), service, *(", ".join(texts) for texts in (days, times, sites))]


def actuals(day: Day) -> Iterator[list[Value]]:
    """Each pickup, and then any that was reported and has since left the plan."""
    left = {(report.resident, report.day): report for report in day.extras.reports}
    planned: list[Value] = ["route", "resident", "name", "address", "planned_start", "planned_amount"]
    yield [*_on(day, "day"), *planned, "status", "amount", "difference", "reason", "note", "reported_at"]

    def row(number: int | None, key: str, on: str | None, start: float, amount: float) -> list[Value]:
        home = day.homes.get(key, Place(key))
        actual: list[Value] = [None] * 6
        if report := left.pop((key, on), None):
            start, amount, real = report.planned_start, report.planned_amount, report.amount or 0.0
            when = report.at.isoformat(timespec="seconds")
            actual = [report.status, real, real - amount, report.reason, report.note, when]
        return [*_on(day, on), number, key, home.name, home.address, *_times(start), amount, *actual]

    for number, route in day.routes.items():
        for key, start in ((stop.resident or "", stop.start) for stop in pickups(route)):
            yield row(number, key, route.day, start, day.residents[key].amount)
    for key, on in list(left):
        if day.extras.route is None and day.extras.day in (None, on):
            yield row(None, key, on, 0, 0)


def _each_day(day: Day) -> list[str | None]:
    return [*day.days] or [None]


def _on(day: Day, name: str | None) -> list[Value]:
    return [name] if day.days else []


def _measure_header(day: Day, figure: str) -> list[Value]:
    return [f"{figure}.{measure}" for measure in day.measures]


def _measured(day: Day, values: Mapping[str, float] | None) -> list[Value]:
    return [None if values is None else values.get(measure, 0) for measure in day.measures]


def _about_header(day: Day) -> list[Value]:
    return ["name", "address", "phone", *(("lat", "lon") if day.on_earth else ("x", "y"))]


def _about(day: Day, place: Place) -> list[Value]:
    x, y = place.point or (None, None)
    return [place.name, place.address, place.phone, *((y, x) if day.on_earth else (x, y))]


def _times(*minutes: float) -> list[Value]:
    return [timedelta(seconds=round(60 * value)) for value in minutes]


def _rounded(value: Value) -> Value:
    """Without the last digits of floating-point sums."""
    return float(f"{value:.12g}") if isinstance(value, float) else value
