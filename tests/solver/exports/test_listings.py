import csv
import io
from datetime import timedelta

import pytest
from openpyxl import load_workbook

from solver.exports.sheets import csv_bytes


def columns(data, *names):
    return [tuple(row[name] for name in names) for row in csv.DictReader(io.StringIO(data.decode("utf-8-sig")))]


def test_stops(export):
    assert columns(export("stops.csv"), "route", "stop", "type", "resident", "name", "lon", "start", "amount") == [
        ("1", "1", "pickup", "007", "Siti", "110.371", "09:00:00", "12.5"),
        ("1", "2", "unload", "", "Melati", "110.37", "09:10:00", ""),
        ("1", "3", "break", "", "", "", "09:20:00", ""),
        ("1", "4", "pickup", "R2", "'=1+1", "110.372", "24:59:45", "10"),
    ]


def test_the_other_lists(export):
    assert columns(export("routes.csv"), "start", "end", "pickups", "load") == [("08:45:00", "25:10:00", "2", "22.5")]
    assert columns(export("drop-offs.csv"), "resident", "bank", "lat", "payment") == [("R3", "B1", "-7.8", "1040.2")]
    assert columns(export("unserved.csv"), "resident", "reason") == [("#N/A", "over_vehicle_capacity")]
    assert columns(export("banks.csv"), "picked_up", "dropped_off", "load", "capacity") == [
        ("22.5", "8", "30.5", "50"),
        ("0", "0", "0", ""),
    ]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", " =1", "\t1", "\n=1", "\uff1d1"])
def test_text_that_starts_like_a_formula_gets_an_apostrophe(text):
    assert columns(csv_bytes([["name"], [text]]), "name") == [(f"'{text}",)]


def test_also_where_a_semicolon_would_start_a_cell():
    assert csv_bytes([["a;=1", "a-1; b", -1]]).decode("utf-8-sig") == "a;'=1,a-1; b,-1\r\n"


def test_the_workbook_has_real_numbers_and_times_and_no_formula(export):
    book = load_workbook(io.BytesIO(export("plan.xlsx")))
    assert book.sheetnames == ["Summary", "Routes", "Stops", "Drop-offs", "Banks", "Unserved"]
    header, first, *_, last = book["Stops"].values
    first, last = (dict(zip(header, row, strict=True)) for row in (first, last))
    assert (first["Resident"], first["Amount"], first["Start"]) == ("007", 12.5, timedelta(hours=9))
    assert (last["Name"], last["Phone"], last["End"]) == ("=1+1", "+62 812", timedelta(minutes=1505))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n", "d"}


def test_the_workbook_in_indonesian(export):
    book = load_workbook(io.BytesIO(export("plan.xlsx", "id")))
    assert ("Total biaya", 1044.7) in book["Ringkasan"].values
    assert len(book.sheetnames) == 6
