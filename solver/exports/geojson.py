"""The plan as GeoJSON (RFC 7946). Each feature's `kind` is bank, dump, resident, route or drop_off."""

import json
from collections.abc import Iterator
from typing import Any

from solver.exports.day import Day, colour, pickups
from solver.exports.places import Place, Point

_Json = dict[str, Any]


def geojson(day: Day) -> bytes:
    features = [*_routes(day), *_drop_offs(day), *_sites(day), *_residents(day)]
    text = json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":"))
    return text.replace("<", "\\u003c").encode()  # The same JSON, and safe to paste into a page's script.


def _routes(day: Day) -> Iterator[_Json]:
    for number, route in day.routes.items():
        facts = route.model_dump(include={"day", "bank", "vehicle", "start", "end", "distance", "load", "loads", "co2"})
        residents = [stop.resident for stop in pickups(route)]
        yield _feature(
            "route", _line(day.path(route)), route=number, **facts, residents=residents, stroke=colour(number)
        )


def _drop_offs(day: Day) -> Iterator[_Json]:
    for drop_off in day.solution.self_deliveries:
        ends = day.homes[drop_off.resident].point, day.sites[drop_off.bank].point
        yield _feature("drop_off", _line([end for end in ends if end]), **drop_off.model_dump(exclude={"metadata"}))


def _sites(day: Day) -> Iterator[_Json]:
    for kind, uses in ("bank", day.bank_uses()), ("dump", day.dump_uses()):
        for use in uses:
            yield _place(kind, use.place, load=use.load, loads=use.loads or None, capacity=use.site.capacity)


def _residents(day: Day) -> Iterator[_Json]:
    """Each once, with their first visit."""
    outcomes: dict[str, _Json] = {}
    for id_, outcome in _outcomes(day):
        outcomes.setdefault(id_, outcome)
    for id_, outcome in outcomes.items():
        resident, days = day.residents[id_], [visit.day for visit in day.visits.get(id_, ()) if visit.day]
        wants = {"service": resident.service, "amount": resident.amount, "amounts": resident.amounts or None}
        yield _place("resident", day.homes[id_], **wants, **outcome, days=days or None)


def _outcomes(day: Day) -> Iterator[tuple[str, _Json]]:
    for number, route in day.routes.items():
        for position, stop in enumerate(route.stops, 1):
            if stop.resident is not None:
                visit = {"bank": route.bank, "route": number, "stop": position, "start": stop.start}
                yield stop.resident, {"outcome": "pickup", **visit}
    for drop_off in day.solution.self_deliveries:
        yield drop_off.resident, {"outcome": "drop_off", "bank": drop_off.bank, "compensation": drop_off.compensation}
    for left in day.solution.unserved:
        yield left.resident, {"outcome": "unserved", "reason": left.reason, "message": left.message}
    for skipped in day.solution.skipped or ():
        yield skipped.resident, {"outcome": "skipped", "cost": skipped.cost}


def _place(kind: str, place: Place, **properties: object) -> _Json:
    geometry = {"type": "Point", "coordinates": place.point} if place.point else None
    return _feature(kind, geometry, id=place.id, name=place.name or None, address=place.address or None, **properties)


def _line(points: list[Point]) -> _Json | None:
    return {"type": "LineString", "coordinates": points} if len(points) > 1 else None


def _feature(kind: str, geometry: _Json | None, **properties: object) -> _Json:
    known = {key: value for key, value in properties.items() if value is not None}
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **known}}
