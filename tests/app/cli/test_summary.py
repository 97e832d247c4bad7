from rich.console import Console

from app.cli.summary import print_summary
from solver.evaluator import Evaluator
from solver.problem.plan import Plan, Tour, unload_at
from solver.validation import parse_instance
from tests.solver.street import cart, dump, resident, street


def test_a_week_counts_residents_and_vehicles_once_and_shows_each_day():
    residents = [resident("school", 10, 4, visits=2), resident("shop", 1, 3, service="flexible")]
    data = street([*residents, resident("far", 90, skip_cost=1)], [cart(unload_at=["tip"])], dumps=[dump()])
    instance = parse_instance(data | {"days": ["Mon", "Tue"]})
    tours = tuple(Tour(0, 0, (0, unload_at(1)), day=day) for day in (0, 1))
    console = Console(width=120, markup=False)

    with console.capture() as printed:
        print_summary(console, instance, Evaluator(instance).solution(Plan(tours, {}, ({1: 0},))))

    lines = [" ".join(line.split()) for line in printed.get().splitlines()]
    assert {"Vehicles 1, on 2 routes", "Dumps tip 8"} <= set(lines)
    assert "Residents 1 picked up, 1 self-delivering, 0 unserved, 1 skipped" in lines
    assert [line.split()[:5] for line in lines if line.startswith(("Mon", "Tue"))] == [
        ["Mon", "1", "1", "0", "4"],
        ["Tue", "1", "1", "1", "7"],
    ]
