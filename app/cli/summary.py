"""A solution in a screenful."""

from rich import box
from rich.console import Console
from rich.table import Table

from app.cli.terminal import plain
from solver.exports.words import Words
from solver.model import Instance
from solver.solution import Route, Solution, StopReason

_MOST_LISTED = 12
_WORDS = Words("en")
_STOPPED: dict[StopReason, str] = {
    "time_limit": "at the time limit",
    "max_iterations": "at the iteration limit",
    "cancelled": "on request, with the best plan so far",
    "nothing_to_decide": "at once, with nothing to decide",
    "proven_optimal": "with a proven optimum",
    "converged": "when more search had stopped helping",
}


def print_summary(console: Console, instance: Instance, solution: Solution) -> None:
    console.print()
    console.print(plain(instance.name or "Collection plan"), style="bold")
    overview = Table.grid(padding=(0, 2))
    overview.add_column(style="dim", no_wrap=True)
    for label, text in _overview(instance, solution).items():
        overview.add_row(label, text)
    console.print(overview)
    if instance.days:
        console.print(_days(instance.days, solution))
    if solution.routes:
        console.print(_routes(solution))
    left_out = [f"Unserved: {left.resident} ({left.reason}): {left.message}" for left in solution.unserved]
    _print_some(console, left_out, "red")
    _print_some(console, [f"Warning: {warning}" for warning in solution.warnings], "yellow")


def _overview(instance: Instance, solution: Solution) -> dict[str, str]:
    cost, money = solution.cost, _WORDS.money
    parts = [f"{name} {money(part)}" for name, part in cost.model_dump(exclude={"total"}).items() if part]
    dropped, left = len({drop.resident for drop in solution.self_deliveries}), len(solution.unserved)
    picked = len({stop.resident for route in solution.routes for stop in route.stops} - {None})
    skipped = "" if solution.skipped is None else f", {len(solution.skipped):,} skipped"
    routes = f", on {len(solution.routes):,} routes" if instance.days else ""
    distance = _WORDS.number(sum(route.distance for route in solution.routes)) + (" km" if instance.on_earth else "")
    least = f" (no plan needs fewer than {solution.min_vehicles:,})" if solution.min_vehicles else ""
    lines = {
        "Cost": money(cost.total) + (f"\n{', '.join(parts)}" if len(parts) > 1 else ""),
        "Residents": f"{picked:,} picked up, {dropped:,} self-delivering, {left:,} unserved{skipped}",
        "Vehicles": f"{solution.fleet_size:,}{routes}{least}",
        "Distance": distance,
    }
    if solution.dumps:
        lines["Dumps"] = plain(", ".join(f"{dump.id} {_WORDS.number(dump.load)}" for dump in solution.dumps))
    if solution.co2 is not None:
        lines["CO2"] = _WORDS.number(solution.co2)
    if solution.lower_bound is not None and solution.gap is not None and not solution.proven_optimal:
        lines["Lower bound"] = f"{money(solution.lower_bound)} (gap {solution.gap:.1%})"
    if solution.stop_reason:
        after = f", after {solution.iterations:,} iterations" if solution.iterations else ""
        lines["Stopped"] = _STOPPED[solution.stop_reason] + after
    return lines


def _days(days: list[str], solution: Solution) -> Table:
    table = _table("Day", "Routes", "Pickups", "Drop-offs", "Load", "Distance")
    sites = [*solution.banks, *(solution.dumps or ())]
    for position, day in enumerate(days):
        routes = [route for route in solution.routes if route.day == day]
        counts = len(routes), sum(map(_pickups, routes)), sum(drop.day == day for drop in solution.self_deliveries)
        load = _WORDS.number(sum(site.days[position].load for site in sites if site.days))
        distance = _WORDS.distance(sum(route.distance for route in routes))
        table.add_row(plain(day), *(f"{count:,}" for count in counts), load, distance)
    return table


def _routes(solution: Solution) -> Table:
    more = len(solution.routes) - _MOST_LISTED
    who = ("Day", "Bank", "Vehicle") if solution.routes[0].day else ("Bank", "Vehicle")
    table = _table("Route", *who, "Start", "End", "Pickups", "Load", "Distance")
    table.caption = f"and {more:,} more" if more > 0 else None
    for number, route in enumerate(solution.routes[:_MOST_LISTED], 1):
        names = [plain(name) for name in (route.day, route.bank, route.vehicle) if name]
        times = _WORDS.clock(route.start), _WORDS.clock(route.end)
        figures = _WORDS.number(route.load), _WORDS.distance(route.distance)
        table.add_row(str(number), *names, *times, str(_pickups(route)), *figures)
    return table


def _pickups(route: Route) -> int:
    return sum(stop.type == "pickup" for stop in route.stops)


def _table(*titles: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, caption_justify="left")
    for title in titles:
        table.add_column(title, justify="left" if title in ("Day", "Bank", "Vehicle") else "right", overflow="fold")
    return table


def _print_some(console: Console, lines: list[str], style: str) -> None:
    for line in lines[:_MOST_LISTED]:
        console.print(plain(line), style=style, soft_wrap=True)
    if len(lines) > _MOST_LISTED:
        console.print(f"and {len(lines) - _MOST_LISTED:,} more in the solution", style=style)
