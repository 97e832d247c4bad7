"""A week with a dump, measures and a skip, on a line where every figure can be counted."""

import io
import json

import pytest
from openpyxl import load_workbook

from solver.errors import InputError
from solver.evaluator import Evaluator
from solver.exports import EXPORTS, Extras
from solver.exports.phone import route_cards, route_page
from solver.problem.plan import Plan, Tour, unload_at
from solver.validation import parse_instance
from tests.solver.exports.test_html import Page
from tests.solver.exports.test_listings import columns


@pytest.fixture
def instance():
    def at(x, **fields):
        return {"location": {"lat": 0, "lon": x / 100}} | fields

    market = {"name": "Market", "address": "Main St", "notes": "<u>Gate 2</u>", "phone": "ask 0812 99, or 0813"}
    crew = {"driver": "Budi", "plate": "AB 1"}
    return parse_instance(
        {
            "days": ["Mon", "Tue"],
            "banks": [at(0, id="B")],
            "dumps": [at(3, id="tip", fee_per_amount=2, capacity=20, metadata={"name": "Landfill"})],
            "vehicles": [{"id": "truck", "capacity": 50, "unload_at": ["tip"], "metadata": crew}],
            "residents": [
                at(1, id="market", amount=10, amounts={"=paper": 4}, visits=2, metadata=market),
                at(2, id="school", amount=5),
                at(1, id="walker", amount=1, service="self_delivery"),
                at(9, id="far", amount=1, skip_cost=7),
            ],
        }
    )


@pytest.fixture
def solution(instance):
    tours = Tour(0, 0, (0, unload_at(1))), Tour(0, 0, (0, 1, unload_at(1)), day=1)
    return Evaluator(instance).solution(Plan(tours, {}, ({2: 0},)))


def test_lists_have_days_sites_and_measures(export):
    assert columns(export("stops.csv"), "day", "resident", "site", "name", "load.=paper")[:2] == [
        ("Mon", "market", "", "Market", "4"),
        ("Mon", "", "tip", "Landfill", "0"),
    ]
    assert columns(export("dumps.csv"), "day", "load", "fees") == [("Mon", "10", "20"), ("Tue", "15", "30")]
    assert columns(export("banks.csv"), "day", "dropped_off") == [("Mon", "0"), ("Tue", "1")]
    assert columns(export("skipped.csv"), "resident", "cost") == [("far", "7")]


def test_each_resident_is_told_their_days(export):
    assert columns(export("schedule.csv"), "resident", "service", "days", "banks") == [
        ("market", "pickup", "Mon, Tue", ""),
        ("school", "pickup", "Tue", ""),
        ("walker", "self_delivery", "Tue", "B"),
        ("far", "", "", ""),
    ]
    assert "Tue setor ke B" in Page(export("schedule.html", "id")).text


def test_the_report_the_workbook_and_the_map_layer_account_for_everything(export):
    text = Page(export("report.html")).text
    assert all(part in text for part in ("served 3 / 4", "Dump fees 50.00", "Cost of skips 7.00", "25 =paper 8 15 20"))
    book = load_workbook(io.BytesIO(export("plan.xlsx")))
    assert book.sheetnames[6:] == ["Dumps", "Skipped", "Residents' days"]
    assert next(book["Routes"].values)[-1] == "Load: =paper"
    found = [feature["properties"] for feature in json.loads(export("plan.geojson"))["features"]]
    assert [(each["id"], each.get("days"), each.get("outcome")) for each in found if "id" in each] == [
        ("B", None, None),
        ("tip", None, None),
        ("market", ["Mon", "Tue"], "pickup"),
        ("school", ["Tue"], "pickup"),
        ("walker", ["Tue"], "drop_off"),
        ("far", None, "skipped"),
    ]


@pytest.mark.parametrize("extras", [Extras(day="Tue"), Extras(route=1)])
def test_one_sheet_leads_with_warnings_and_has_its_driver_notes_and_coordinates(instance, solution, extras):
    solution.warnings = ["One place is far off."]
    text = Page(EXPORTS["driver-sheets.html"].render(instance, solution, "en", extras)).text
    parts = ["Route 2 / 2 · Tue", "far off", "AB 1", "Budi", "0.00000, 0.01000 <u>Gate 2</u>", "Unload at Landfill"]
    assert sorted(parts, key=text.index) == parts and "Mon" not in text


@pytest.mark.parametrize(
    ("name", "extras", "cause"),
    [
        ("stops.csv", Extras(route=2), "no route 2"),
        ("stops.csv", Extras(day="Sun"), "no day"),
        ("report.html", Extras(day="Mon"), "cannot be had for one day"),
    ],
)
def test_a_part_that_cannot_be_had_is_refused(instance, solution, name, extras, cause):
    with pytest.raises(InputError, match=cause):
        EXPORTS[name].render(instance, solution, "en", extras)


def test_a_phone_can_navigate_to_the_next_stop_and_call_it(instance, solution):
    page = Page(route_page(route_cards(instance, solution)[0], {}, "en"))
    links = [value for key, value in page.attributes if key == "href" and value.startswith(("http", "tel"))]
    assert links == ["https://www.google.com/maps/dir/?api=1&destination=0.000000,0.010000", "tel:081299"]
    assert "<u>Gate 2</u>" in page.text and "school" not in page.text
