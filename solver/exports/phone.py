"""One route as a page for its driver's phone: light, without script, and leading with the next stop."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import get_args

from solver.exports.day import Day, Extras, vehicle_label
from solver.exports.html import render
from solver.exports.places import Place, detail
from solver.exports.words import Words
from solver.messages import Language
from solver.model import Instance, Window
from solver.replan.reports import LONGEST_NOTE, MissReason, Report
from solver.solution import Solution, StopType

_PHONE_NUMBER = re.compile(r"\+?[0-9][0-9 ().-]{2,24}")


@dataclass(frozen=True)
class Call:
    type: StopType
    place: Place | None
    start: float
    end: float
    amount: float
    windows: list[Window]


@dataclass(frozen=True)
class RouteCard:
    """All that a driver may see: nothing of any other route."""

    number: int
    day: str | None
    vehicle: str
    driver: str
    bank: Place
    start: float
    end: float
    calls: list[Call]
    pickups: dict[str, Call]
    """By resident."""
    fixed_until: float
    """A re-plan has taken the stops before this time as made."""
    on_earth: bool


def route_cards(instance: Instance, solution: Solution) -> list[RouteCard]:
    day, replan = Day(instance, solution, "en", Extras()), instance.replan
    today = (replan and replan.day) or next(iter(day.days), None)
    cards = []
    for number, route in day.routes.items():
        calls = []
        for stop in route.stops:
            resident = day.residents.get(stop.resident or "")
            terms = (resident.amount, resident.time_windows) if resident else (0.0, [])
            calls.append(Call(stop.type, day.place_of(route, stop), stop.start, stop.end, *terms))
        cards.append(
            RouteCard(
                number=number,
                day=route.day,
                vehicle=vehicle_label(route),
                driver=detail(route.metadata, "driver"),
                bank=day.sites[route.bank],
                start=route.start,
                end=route.end,
                calls=calls,
                pickups={call.place.id: call for call in calls if call.place and call.type == "pickup"},
                fixed_until=(replan.now or 0.0) if replan and route.day == today else 0.0,
                on_earth=day.on_earth,
            )
        )
    return cards


def route_page(
    card: RouteCard,
    reports: Mapping[str, Report],
    language: Language,
    *,
    chosen: str = "",
    saved: str = "",
    alert: str = "",
) -> bytes:
    """It leads with the `chosen` resident, or else the next. `saved` was just reported; `alert` is one of the words."""
    done = {key for key, call in card.pickups.items() if key in reports or call.start < card.fixed_until}
    following = next((key for key in card.pickups if key not in done), "")
    lead = card.pickups.get(chosen or following)
    is_next = chosen in ("", following)
    return render(
        "phone",
        t=Words(language),
        card=card,
        reports=reports,
        done=done,
        lead=lead,
        is_next=is_next,
        first=_on_the_way(card, lead, done) if is_next else [],
        saved=reports.get(saved),
        alert=alert,
        reasons=get_args(MissReason),
        longest_note=LONGEST_NOTE,
        dialled=_dialled,
    )


def notice_page(notice: str, language: Language) -> bytes:
    """In place of a route. `notice` is one of the words."""
    return render("phone", t=Words(language), card=None, alert=notice)


def _on_the_way(card: RouteCard, lead: Call | None, done: set[str]) -> list[Call]:
    """The unloads and breaks between the last pickup that is done and the next, or the route's end."""
    between: list[Call] = []
    for call in card.calls:
        if call is lead:
            break
        if call.type != "pickup":
            between.append(call)
        elif call.place and call.place.id in done:
            between = []
    return [call for call in between if call.end >= card.fixed_until]


def _dialled(phone: str) -> str:
    """The digits of the first number in the text."""
    number = _PHONE_NUMBER.search(phone)
    return re.sub(r"[^+0-9]", "", number[0]) if number else ""
