"""A solution in a screenful."""

from rich import box
from rich.console import Console
from rich.table import Table

from app.cli.terminal import plain
from solver.exports.words import Words
from solver.model import Instance
from solver.solution import Solution, StopReason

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
    if solution.routes:
        console.print(_routes(solution))
    left_out = [f"Unserved: {left.resident} ({left.reason}): {left.message}" for left in solution.unserved]
    _print_some(console, left_out, "red")
    _print_some(console, [f"Warning: {warning}" for warning in solution.warnings], "yellow")


def _overview(instance: Instance, solution: Solution) -> dict[str, str]:
    cost, money = solution.cost, _WORDS.money
    parts = [f"{name} {money(part)}" for name, part in cost.model_dump(exclude={"total"}).items() if part]
    dropped, left = len(solution.self_deliveries), len(solution.unserved)
    picked = len(instance.residents) - dropped - left
    distance = _WORDS.number(sum(route.distance for route in solution.routes)) + (" km" if instance.on_earth else "")
    least = f" (no plan needs fewer than {solution.min_vehicles:,})" if solution.min_vehicles else ""
    lines = {
        "Cost": money(cost.total) + (f"\n{', '.join(parts)}" if len(parts) > 1 else ""),
        "Residents": f"{picked:,} picked up, {dropped:,} self-delivering, {left:,} unserved",
        "Vehicles": f"{len(solution.routes):,}{least}",
        "Distance": distance,
    }
    if solution.co2 is not None:
        lines["CO2"] = _WORDS.number(solution.co2)
    if solution.lower_bound is not None and solution.gap is not None and not solution.proven_optimal:
        lines["Lower bound"] = f"{money(solution.lower_bound)} (gap {solution.gap:.1%})"
    if solution.stop_reason:
        after = f", after {solution.iterations:,} iterations" if solution.iterations else ""
        lines["Stopped"] = _STOPPED[solution.stop_reason] + after
    return lines


def _routes(solution: Solution) -> Table:
    more = len(solution.routes) - _MOST_LISTED
    table = Table(box=box.SIMPLE_HEAD, caption=f"and {more:,} more" if more > 0 else None, caption_justify="left")
    for title in ("Route", "Bank", "Vehicle", "Start", "End", "Pickups", "Load", "Distance"):
        table.add_column(title, justify="left" if title in ("Bank", "Vehicle") else "right", overflow="fold")
    for number, route in enumerate(solution.routes[:_MOST_LISTED], 1):
        pickups = sum(stop.type == "pickup" for stop in route.stops)
        times = _WORDS.clock(route.start), _WORDS.clock(route.end)
        figures = _WORDS.number(route.load), _WORDS.distance(route.distance)
        table.add_row(str(number), plain(route.bank), plain(route.vehicle), *times, str(pickups), *figures)
    return table


def _print_some(console: Console, lines: list[str], style: str) -> None:
    for line in lines[:_MOST_LISTED]:
        console.print(plain(line), style=style, soft_wrap=True)
    if len(lines) > _MOST_LISTED:
        console.print(f"and {len(lines) - _MOST_LISTED:,} more in the solution", style=style)
