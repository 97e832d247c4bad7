import io
import re
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from tests.solver.formats.tables.samples import CLEAN, RESIDENTS, faults_of, read, residents_of, workbook

HEADER = CLEAN.splitlines()[0].split(",")
ROWS = [
    HEADER,
    ["007", "Siti Aminah", -7.7901, 110.3721, "flexible", 12.5, 5, time(9), time(11)],
    ["008", "André", -7.8012, 110.3655, "self_delivery", 8],
]
BANKS = [["id", "lat", "lon"], ["B9", -7.79, 110.37]]
SHEET = "xl/worksheets/sheet1.xml"


def with_cell(address, value, number_format=None):
    def edit(sheet):
        sheet[address] = value
        sheet[address].number_format = number_format or sheet[address].number_format

    return workbook(edit, Warga=ROWS)


def rewritten(data, part, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == part else source.read(name))
    return file.getvalue()


@pytest.mark.parametrize(
    ("address", "value", "number_format"),
    [
        ("A2", "007", None),
        ("A2", 7, "000"),
        ("F2", "12,5", None),
        ("F2", 12.5, "0"),
        ("G2", time(0, 5), None),
        ("H2", timedelta(hours=9), "[h]:mm"),
        ("H2", 0.375, "h:mm AM/PM"),
        ("H2", 9, "00.00"),
        ("H2", "9:00 AM", None),
    ],
)
def test_however_a_cell_is_stored_the_residents_are_the_same(address, value, number_format):
    assert residents_of(with_cell(address, value, number_format)) == RESIDENTS


@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm"])
def test_a_time_on_the_next_day(number_format):
    assert residents_of(with_cell("I2", 26 / 24, number_format))[0]["time_windows"] == [(540, 1560)]


@pytest.mark.parametrize(
    ("address", "value", "cause"),
    [
        ("F3", date(2025, 5, 12), "the date 2025-05-12"),
        ("H2", datetime(2025, 5, 12, 9), "the date"),
        ("G3", "#N/A", "the error #N/A"),
        ("G3", "=G2*2", "result is not in the file"),
        ("F3", True, "not a number"),
        ("A3", 3471012345678901, "lost digits"),
    ],
)
def test_a_wrong_cell_is_named_by_sheet_row_and_column(address, value, cause):
    (fault,) = faults_of(with_cell(address, value))
    assert (fault.sheet, f"{fault.column}{fault.row}") == ("Warga", address)
    assert cause in fault.message


def test_a_formula_gives_its_saved_result():
    saved = rewritten(with_cell("F3", "=4*2"), SHEET, lambda xml: re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>8</v>", xml))
    assert residents_of(saved) == RESIDENTS


def test_a_name_like_a_formula_stays_text():
    assert residents_of(with_cell("B2", "=1+1"))[0]["metadata"] == {"name": "=1+1"}


def test_merged_cells_in_the_header_and_the_rows():
    def merge(sheet):
        for cells in ["A1:E1", "A3:A4", "B3:C3", "D3:D4", "E3:E4", "E5:E6"]:
            sheet.merge_cells(cells)

    header = [["Kode", "Koordinat", None, "Berat", "Layanan"], [None, "Lintang", "Bujur"]]
    rows = [["Data warga"], [], *header, [1, -7.79, 110.37, 4, "setor"], [2, -7.78, 110.36, 5]]
    residents = residents_of(workbook(merge, Data=rows))
    assert [(resident["id"], resident["service"]) for resident in residents] == [(i, "self_delivery") for i in "12"]


def test_an_understated_extent_hides_no_rows():
    wrong = rewritten(workbook(Data=ROWS), SHEET, lambda xml: xml.replace(b'ref="A1:I3"', b'ref="A1:B2"'))
    assert residents_of(wrong) == RESIDENTS


@pytest.mark.parametrize("names", [("Bank Sampah", "Warga"), ("Sheet1", "Sheet2")])
def test_one_workbook_for_both_lists(names):
    both = workbook(Petunjuk=[["Isi setiap baris"]], **dict(zip(names, [BANKS, ROWS], strict=True)))
    imported = read(both, both)
    assert [bank.id for bank in imported.instance.banks] == ["B9"]
    assert [resident.id for resident in imported.instance.residents] == ["007", "008"]
    assert any('not from "Petunjuk"' in note for note in imported.notes)


def test_a_sheet_for_each_neighbourhood():
    other = [HEADER[:6], ["007", "Budi", -7.81, 110.36, "pickup", 3]]
    imported = read(workbook(**{"RT 1": ROWS, "Bank": BANKS, "RT 2": other}))
    assert [resident.id for resident in imported.instance.residents] == ["RT 1-007", "RT 1-008", "RT 2-007"]
    (fault,) = faults_of(workbook(**{"RT 1": ROWS, "RT 2": [other[0], [*other[1][:5], -3]]}))
    assert fault.place == "warga, sheet RT 2, row 2, column F (amount)"


def test_a_sheet_for_each_day():
    instance = read(workbook(Senin=ROWS[:2], Kamis=[HEADER, ROWS[2]])).instance
    assert [resident.day_patterns for resident in instance.residents] == [[["Senin"]], [["Kamis"]]]


@pytest.mark.parametrize(
    ("has_filter", "choice", "ids", "warning"),
    [
        (True, None, ["007"], "hidden by a filter, and are left out: 3"),
        (False, None, ["007", "008"], "hidden, but are read all the same: 3"),
        (True, "read", ["007", "008"], ""),
        (False, "skip", ["007"], ""),
    ],
)
def test_hidden_rows_are_never_passed_over_in_silence(has_filter, choice, ids, warning):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet.auto_filter.ref = "A1:I3" if has_filter else None

    imported = read(workbook(hide, Data=ROWS), mapping={"residents": {"hidden_rows": choice}})
    assert [resident.id for resident in imported.instance.residents] == ids
    assert [told.endswith(warning) for told in imported.warnings] == [True] * bool(warning)


def test_a_header_in_two_tiers():
    def merge(sheet):
        for cells in ["A1:A2", "B1:C1", "D1:E1", "F1:G1"]:
            sheet.merge_cells(cells)

    upper = ["Nama", "Koordinat", None, "Berat (kg)", None, "Harga (Rp)"]
    rows = [
        upper,
        [None, "Lintang", "Bujur", "Kaca", "Duplex", "Kaca", "Duplex"],
        ["Ani", -7.79, 110.37, 2, 3.5, 400, 900],
    ]
    (resident,) = read(workbook(merge, Data=rows)).instance.residents
    assert (resident.amount, resident.amounts, resident.location.lon) == (5.5, {"kaca": 2, "duplex": 3.5}, 110.37)


@pytest.mark.parametrize(
    ("part", "before", "filler"),
    [
        ("xl/styles.xml", b"</cellXfs>", b"<xf/>"),
        ("xl/workbook.xml", b"</sheets>", b"<sheet/>"),
        (SHEET, b"</row>", b"<c/>"),
        (SHEET, b"<sheetData>", b"<x/>"),
    ],
)
def test_endless_markup_is_refused(part, before, filler):
    bloated = rewritten(workbook(Data=ROWS), part, lambda xml: xml.replace(before, filler * 500_000 + before, 1))
    (fault,) = faults_of(bloated)
    assert (fault.code, "markup" in fault.message) == ("too_large", True)


def test_sheets_that_list_the_same_places_are_not_chosen_between():
    chosen = read(workbook(Senin=ROWS[:2], Selasa=ROWS), mapping={"residents": {"sheets": ["Selasa"]}})
    assert len(chosen.instance.residents) == 2
    (fault,) = faults_of(workbook(Senin=ROWS, Selasa=ROWS))
    assert fault.code == "ambiguous"
    assert '"Senin", "Selasa"' in fault.message


def test_the_limit_is_on_what_it_unpacks_to():
    padded = rewritten(workbook(Data=ROWS), SHEET, lambda xml: xml + b" " * 2_000_000)
    assert len(padded) < 20_000
    assert residents_of(padded) == RESIDENTS
    (fault,) = faults_of(padded, max_unpacked_bytes=1_000_000)
    assert (fault.code, "limit of 1,000,000" in fault.message) == ("too_large", True)


def test_an_understated_size_does_not_get_past_the_limit():
    padded = bytearray(rewritten(workbook(Data=ROWS), SHEET, lambda xml: xml + b" " * 2_000_000))
    size_in_directory = padded.rindex(SHEET.encode()) - 22
    padded[size_in_directory : size_in_directory + 4] = (5_000).to_bytes(4, "little")
    assert faults_of(bytes(padded), max_unpacked_bytes=1_000_000)[0].code == "unreadable"


def test_a_text_stored_once_counts_each_time_it_is_used():
    rows = [["id", "lat", "lon", "amount", "note"], *([i, -7.79, 110.37, 1] for i in range(100))]
    rows[1].append("x" * 30_000)
    assert len(residents_of(workbook(Data=rows), max_unpacked_bytes=1_000_000)) == 100
    merged = workbook(lambda sheet: sheet.merge_cells("E2:E101"), Data=rows)
    assert faults_of(merged, max_unpacked_bytes=1_000_000)[0].code == "too_large"


def test_a_cell_far_out_cannot_cause_endless_work():
    far = rewritten(workbook(Data=ROWS), SHEET, lambda xml: xml.replace(b'<row r="3"', b'<row r="999999999"'))
    assert faults_of(far, max_unpacked_bytes=100_000)[0].code == "too_large"


@pytest.mark.parametrize(
    "change",
    [lambda xml: xml[:-40], lambda xml: b'<!DOCTYPE worksheet [<!ENTITY a "b">]>' + xml[xml.index(b"<worksheet") :]],
    ids=["cut short", "XML entities"],
)
def test_a_damaged_workbook_is_refused(change):
    assert faults_of(rewritten(workbook(Data=ROWS), SHEET, change))[0].code == "unreadable"
