"""The plan as tables. In CSV the headers are fixed names; in the workbook they are words in the reader's language."""

from collections.abc import Callable, Iterator
from datetime import timedelta

from solver.exports.day import Day, Place, pickups
from solver.exports.sheets import Value, csv_bytes, xlsx_bytes

Listing = Callable[[Day], Iterator[list[Value]]]
"""Yields a header, then rows."""

_STOP_FIGURES = ("arrival", "start", "end", "amount", "load")


def as_csv(listing: Listing, day: Day) -> bytes:
    return csv_bytes(listing(day))


def workbook(day: Day) -> bytes:
    sheets = {}
    for listing in (summary, routes, stops, drop_offs, banks, unserved):
        header, *rows = listing(day)
        titles: list[Value] = [day.words[str(key)] for key in header]
        sheets[day.words[listing.__name__]] = [titles, *([_rounded(value) for value in row] for row in rows)]
    return xlsx_bytes(sheets)


def summary(day: Day) -> Iterator[list[Value]]:
    solution, words = day.solution, day.words
    figures: dict[str, Value] = {
        "plan": day.instance.name,
        "total_cost": solution.cost.total,
        "cost_vehicles": solution.cost.vehicles,
        "cost_travel": solution.cost.travel,
        "cost_compensation": solution.cost.compensation,
        "cost_banks": solution.cost.banks,
        "lower_bound": solution.lower_bound,
        "vehicles": len(solution.routes),
        "distance": sum(route.distance for route in solution.routes),
        "co2": solution.co2,
        "pickups": sum(len(pickups(route)) for route in solution.routes),
        "drop_offs": len(solution.self_deliveries),
        "unserved": len(solution.unserved),
    }
    yield ["item", "value"]
    for key, value in [*figures.items(), *(("warning", warning) for warning in solution.warnings)]:
        if value is not None:
            yield [words[key], value]


def routes(day: Day) -> Iterator[list[Value]]:
    yield ["route", "bank", "vehicle", "start", "end", "pickups", "distance", "load", "co2"]
    for number, route in day.routes.items():
        times = _times(route.start, route.end)
        yield [number, route.bank, route.vehicle, *times, len(pickups(route)), route.distance, route.load, route.co2]


def stops(day: Day) -> Iterator[list[Value]]:
    yield ["route", "bank", "vehicle", "stop", "type", "resident", *_about_header(day), *_STOP_FIGURES]
    for number, route in day.routes.items():
        for position, stop in enumerate(route.stops, 1):
            amount = None if stop.resident is None else day.residents[stop.resident].amount
            figures = [*_times(stop.arrival, stop.start, stop.end), amount, stop.load]
            about = _about(day, day.place_of(route, stop) or Place(""))
            yield [number, route.bank, route.vehicle, position, stop.type, stop.resident, *about, *figures]


def drop_offs(day: Day) -> Iterator[list[Value]]:
    yield ["resident", *_about_header(day), "bank", "bank_name", "bank_address", "distance", "amount", "payment"]
    for drop_off in day.solution.self_deliveries:
        home, bank = day.homes[drop_off.resident], day.banks[drop_off.bank]
        figures = [drop_off.distance, day.residents[home.id].amount, drop_off.compensation]
        yield [home.id, *_about(day, home), bank.id, bank.name, bank.address, *figures]


def banks(day: Day) -> Iterator[list[Value]]:
    yield [
        "bank",
        *_about_header(day),
        "routes",
        "drop_offs",
        "picked_up",
        "dropped_off",
        "load",
        "capacity",
        "payment",
    ]
    for use in day.bank_uses:
        loads = [use.picked_up, use.dropped_off, use.load, use.capacity]
        yield [use.bank.id, *_about(day, use.bank), use.routes, len(use.drop_offs), *loads, use.compensation]


def unserved(day: Day) -> Iterator[list[Value]]:
    yield ["resident", *_about_header(day), "amount", "reason", "message"]
    for left in day.solution.unserved:
        about = _about(day, day.homes[left.resident])
        yield [left.resident, *about, day.residents[left.resident].amount, left.reason, left.message]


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
