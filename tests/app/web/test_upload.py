import io
import json

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.app.web.support import FORMULA, MARKUP, button, cells, day, download, expect_refusals, expect_status

BANKS = "id;nama;lat;lon\nB1;<u>Melati</u>;-7,80;110,36\n"
RESIDENTS = [
    ["id", "Nama", "Alamat", "Latitude", "Longitude", "Berat", "service"],
    ["001", MARKUP, "<script>alert(2)</script>", -7.79, 110.36, 12.5, "pickup"],
    ["002", FORMULA, "Jl. Mawar 2", -7.79, 110.37, 7, "pickup"],
    ["003", "Sari", "Jl. Mawar 3", -7.801, 110.361, 4, "self_delivery"],
]


def workbook(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Warga"
    for row in rows:
        book.active.append(row)
    for cell in book.active["B"]:
        cell.data_type = "s"
    book.save(data)
    return data.getvalue()


def choose(page, label, name, data):
    page.get_by_label(label, exact=True).set_input_files({"name": name, "mimeType": "", "buffer": data})


def drop(page, zone, name, text):
    script = (
        "([name, text]) => { const data = new DataTransfer(); data.items.add(new File([text], name)); return data }"
    )
    page.locator(".dropzone", has_text=zone).dispatch_event(
        "drop", {"dataTransfer": page.evaluate_handle(script, [name, text])}
    )


def assert_no_markup(page):
    assert page.locator("img[src=x], body script, u").count() == 0


@pytest.fixture
def form(service, open_page):
    """Filled in, and ready to send."""
    page = open_page(service.url)
    choose(page, "Residents", "warga.xlsx", workbook(RESIDENTS))
    drop(page, "Banks", "bank.csv", BANKS)
    page.get_by_label("Capacity").fill("20,5")
    page.get_by_label("Search time").fill("0.2")
    return page


def test_from_a_spreadsheet_to_the_driver_sheets(service, form, open_page, tmp_path):
    page, requests = form, []
    page.on("request", lambda request: requests.append(request.url))
    page.get_by_label("Name", exact=True).fill(MARKUP)
    page.get_by_label("Vehicle type").fill(MARKUP)
    page.get_by_label("Payment per unit of waste").fill("100")
    button(page, "Make the plan").click()

    expect_status(page, "Completed")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    stored = service.http.get(f"/v1/jobs/{page.url.rpartition('/')[2]}/instance").json()
    assert (stored["vehicles"], stored["self_delivery"]) == (
        [{"id": MARKUP, "capacity": 20.5}],
        {"rate_per_amount": 100},
    )

    page.locator("button.lane").click()
    assert {row[1] for row in cells(page)} == {
        f"{MARKUP} 001 · <script>alert(2)</script>",
        f"{FORMULA} 002 · Jl. Mawar 2",
    }
    button(page, MARKUP).click()
    expect(page.locator(".leaflet-popup h3")).to_have_text(MARKUP)
    assert_no_markup(page)
    page.get_by_role("tab", name="Residents").click()
    assert cells(page)[2][3] == "Drops off at <u>Melati</u> Payment 400"
    assert_no_markup(page)

    book = openpyxl.load_workbook(io.BytesIO(download(page, "Workbook XLSX").path().read_bytes()))
    assert {cell.data_type for sheet in book for row in sheet for cell in row if cell.value == FORMULA} == {"s"}

    sheets = download(page, "Driver sheets HTML")
    sheets.save_as(saved := tmp_path / sheets.suggested_filename)
    printed = open_page(saved.as_uri())
    assert saved.name == "driver-sheets.html"
    assert all(text in printed.inner_text("body") for text in (MARKUP, FORMULA, "<u>Melati</u>"))
    assert_no_markup(printed)

    page.get_by_role("link", name="Jobs").click()
    expect(page.locator("td a").first).to_have_text(MARKUP)
    assert_no_markup(page)
    assert [url for url in requests if not url.removeprefix("blob:").startswith(service.url)] == []


def test_problems_appear_by_their_row_and_can_be_put_right(form, console):
    wrong = [RESIDENTS[0], [*RESIDENTS[1][:5], -1, "pickup"], RESIDENTS[2], [*RESIDENTS[3][:5], MARKUP, "pickup"]]
    choose(form, "Residents", "warga.xlsx", workbook(wrong))
    button(form, "Make the plan").click()

    expect(form.locator(".faults h2")).to_have_text("warga.xlsx · Warga")
    assert [row[:2] for row in cells(form)] == [["2", "F · Berat"], ["4", "F · Berat"]]
    assert_no_markup(form)
    expect_refusals(console, 422)

    choose(form, "Residents", "warga.xlsx", workbook(RESIDENTS))
    button(form, "Only check the input").click()
    expect(form.locator(".notice.success")).to_have_text("The input is fine: 3 residents · 1 bank · 1 vehicle")
    expect(form.locator(".faults")).to_have_count(0)


def test_a_problem_with_the_fleet_appears_by_its_field(form, console):
    button(form, "Add a vehicle type").click()
    form.keyboard.type("truck")
    second = form.get_by_role("group", name="Vehicle 2")
    second.get_by_label("Capacity").fill("500")
    second.get_by_label("Based at").fill("B9")
    button(form, "Make the plan").click()

    expect(second.get_by_label("Based at")).to_be_focused()
    expect(second.locator(".fault")).to_contain_text("B9")
    expect_refusals(console, 422)


def test_a_number_that_reads_in_two_ways_is_not_guessed(form):
    for typed, advice in [
        ("50.000", "Write 50000 or 50.0000."),
        ("1,500", "Write 1500 or 1,5000."),
        ("Rp 5", "no unit"),
    ]:
        form.get_by_label("Cost per km").fill(typed)
        button(form, "Make the plan").click()
        expect(form.locator(".fault")).to_contain_text(advice)


def test_the_fleet_is_remembered_and_missing_files_are_asked_for(form):
    form.reload()
    expect(form.get_by_label("Capacity")).to_have_value("20,5")
    button(form, "Make the plan").click()
    expect(form.get_by_role("alert")).to_contain_text("Choose the residents and the banks")


def test_a_file_that_was_saved_again_is_asked_for_again(form, tmp_path):
    (banks := tmp_path / "bank.csv").write_text(BANKS)
    form.get_by_label("Banks", exact=True).set_input_files(banks)
    banks.unlink()
    button(form, "Make the plan").click()
    expect(form.get_by_role("alert")).to_contain_text("bank.csv has changed since you chose it")


def test_an_instance_file_takes_the_place_of_the_form(service, open_page):
    page = open_page(service.url)
    choose(page, "Instance file (optional)", "day.json", json.dumps(day()).encode())
    expect(page.get_by_label("Capacity")).to_be_hidden()
    button(page, "Make the plan").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("A small day")
