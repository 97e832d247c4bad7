"""From runs to a table, and from a table to files."""

import csv
import io
from xml.etree import ElementTree

import pytest

from solver.evaluator import Evaluator
from solver.problem.plan import Plan, Tour, unload_at
from solver.studies.exports import EXPORTS
from solver.studies.results import MEASURES, Heading, Results, Run, Spread, measure, tabulate
from solver.validation import parse_instance
from tests.solver.street import cart, dump, resident, street

SVG = "{http://www.w3.org/2000/svg}"


def run(vehicle_cost, compensation=0):
    costs = {"vehicle_cost": vehicle_cost, "compensation": compensation, "total": vehicle_cost + compensation}
    return Run(dict.fromkeys(MEASURES, 0) | costs)


def results(names, runs):
    headings = [Heading(scenario=name, banks=1, residents={"pickup": 2}) for name in names]
    return Results(name="a\x00town", rows=tabulate(headings, runs))


def test_a_run_counts_only_flexible_residents_as_flexible():
    services = ["flexible", "flexible", "flexible", "pickup", "self_delivery", "flexible"]
    instance = parse_instance(
        {
            "self_delivery": {"rate_per_amount": 3},
            "banks": [{"id": "b", "location": {"x": 0, "y": 0}, "opening_cost": 7}],
            "vehicles": [{"id": "v", "capacity": 9, "fixed_cost": 100}],
            "residents": [
                {"id": i, "location": {"x": 2, "y": 0}, "amount": 1, "service": s} for i, s in enumerate(services)
            ],
        }
    )
    solution = Evaluator(instance).solution(Plan((Tour(0, 0, (0, 3)),), {1: 0, 2: 0, 4: 0}))

    assert measure(solution, {"0", "1", "2", "5"}) == {
        "total": 120,
        "vehicle_cost": 100,
        "travel_cost": 4,
        "compensation": 9,
        "bank_cost": 7,
        "vehicles": 1,
        "flexible_picked_up": 1,
        "flexible_self_delivering": 2,
        "unserved": 1,
    }


def test_a_row_has_the_spread_of_its_completed_runs_and_its_change_from_the_base():
    runs = [run(90), run(150), run(100), Run(error="OSRM is down"), run(110), Run()]

    base, other = results(["base", "other"], runs).rows

    assert base.total == Spread(mean=100, min=90, max=110, stdev=10)
    assert (base.runs, base.change_percent) == (3, 0)
    assert (other.runs, other.change_percent, other.total.stdev, other.errors) == (1, 50, 0, ["OSRM is down"])


@pytest.mark.parametrize("base", [Run(), run(0)])
def test_there_is_no_change_from_a_base_without_a_cost(base):
    assert results(["base", "other"], [base, run(5)]).rows[1].change_percent is None


def test_the_csv_has_numbers_as_numbers_and_no_formula():
    data = EXPORTS["study.csv"].render(results(["base", "=1+1", "waiting"], [run(100), run(75), Run()]))

    _, other, waiting = csv.DictReader(io.StringIO(data.decode("utf-8-sig")))
    assert (other["scenario"], other["change_percent"], other["total_mean"]) == ("'=1+1", "-25", "75")
    assert (waiting["runs"], waiting["total_mean"]) == ("0", "")


def test_the_chart_draws_costs_to_scale_and_keeps_text_as_text():
    names = ["base", "<img src=x onerror=a()>", "waiting"]

    svg = ElementTree.fromstring(EXPORTS["study.svg"].render(results(names, [run(60, 40), run(50), Run()])))

    groups = svg.findall(f"{SVG}g")
    widths = [float(bar.get("width")) for group in groups for bar in group.findall(f"{SVG}rect")]
    assert [width / widths[0] for width in widths] == pytest.approx([1, 40 / 60, 50 / 60])
    assert [[text.text for text in group.findall(f"{SVG}text")] for group in groups] == [
        ["base", "100.00"],
        [names[1], "50.00 (-50.00%)"],
        ["waiting", "no completed run"],
    ]


def emitting(cost, co2, price=0):
    priced = {"co2_cost": price * co2} if price else {}
    return Run(run(cost).measures | priced | {"total": cost + price * co2, "operating_cost": cost, "co2": co2})


def test_a_week_is_measured_in_vehicles_and_residents_not_in_routes_and_visits():
    data = street(
        [resident("P", 10, 2, service="flexible", visits=2), resident("Q", 1, skip_cost=5)],
        [cart(unload_at=["tip"], co2_per_distance=0.5)],
        dumps=[dump(fee_per_amount=2)],
        prices={"co2": 3},
        days=["Mon", "Tue"],
    )
    plan = Plan(tuple(Tour(0, 0, (0, unload_at(1)), day=day) for day in (0, 1)))

    found = measure(Evaluator(parse_instance(data)).solution(plan), {"P"})

    assert (found["vehicles"], found["flexible_picked_up"], found["total"]) == (1, 1, 113)
    further = {name: value for name, value in found.items() if name not in MEASURES}
    assert further == {"skipped": 1, "skip_cost": 5, "dump_cost": 8, "co2": 20, "co2_cost": 60, "operating_cost": 53}


def test_a_study_that_does_not_price_co2_has_no_more_fields_or_panels():
    table = results(["base", "other"], [emitting(100, 40), emitting(120, 10)])

    assert not [name for name, export in EXPORTS.items() if b"co2" in export.render(table)]


def test_cost_is_drawn_against_co2_with_a_line_through_the_unbeaten():
    table = results(["base", "dear", "wasteful"], [emitting(100, 40), emitting(120, 10, 5), emitting(130, 25, 1)])

    panel = ElementTree.fromstring(EXPORTS["study.svg"].render(table)).find(f"{SVG}g[@id='cost-against-co2']")

    base, dear, wasteful = ((float(dot.get("cx")), float(dot.get("cy"))) for dot in panel.findall(f"{SVG}circle"))
    assert wasteful[0] == pytest.approx((base[0] + dear[0]) / 2, abs=0.1)
    assert base[1] - wasteful[1] == pytest.approx(1.5 * (base[1] - dear[1]), abs=0.2)
    assert panel.find(f"{SVG}polyline").get("points") == "{},{} {},{}".format(*dear, *base)
    rows = csv.DictReader(io.StringIO(EXPORTS["study.csv"].render(table).decode("utf-8-sig")))
    assert [(row["co2_mean"], row["co2_cost_mean"]) for row in rows] == [("40", ""), ("10", "50"), ("25", "25")]
