import io
import json

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.app.web.support import FORMULA, MARKUP, button, cells, day, download, expect_status
from tests.app.web.user import SCREENS, check_view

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


def vehicle(page, number=1):
    return page.get_by_role("group", name=f"Vehicle {number}")


def planned(service, page, name="Make the plan"):
    """The instance that the form makes."""
    if name:
        button(page, name).click()
    page.wait_for_url("**/#/jobs/*")
    return service.http.get(f"/v1/jobs/{page.url.rpartition('/')[2]}/instance").json()


@pytest.fixture
def form(service, open_page):
    """Filled in, and ready to send."""
    page = open_page(service.url)
    choose(page, "Residents", "warga.xlsx", workbook(RESIDENTS))
    drop(page, "Banks", "bank.csv", BANKS)
    vehicle(page).get_by_label("Capacity").fill("20,5")
    page.get_by_label("Working hours").fill("8.00 - 16.00")
    page.get_by_label("Minutes at a stop").fill("2")
    page.get_by_label("Search time").fill("0.2")
    return page


def test_from_a_spreadsheet_to_the_driver_sheets(service, form, open_page, tmp_path):
    page, requests = form, []
    page.on("request", lambda request: requests.append(request.url))
    page.get_by_role("textbox", name="Name", exact=True).fill(MARKUP)
    page.get_by_label("Vehicle type").fill(MARKUP)
    page.get_by_label("Payment per unit of waste").fill("100")
    button(page, "Make the plan").click()

    expect_status(page, "Completed")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    stored = service.http.get(f"/v1/jobs/{page.url.rpartition('/')[2]}/instance").json()
    assert (stored["vehicles"], stored["self_delivery"]) == (
        [{"id": MARKUP, "capacity": 20.5, "shift": [480, 960]}],
        {"rate_per_amount": 100},
    )

    page.locator("button.lane").click()
    assert {row[1] for row in cells(page)} == {
        f"{MARKUP} 001 · <script>alert(2)</script>",
        f"{FORMULA} 002 · Jl. Mawar 2",
    }
    button(page, MARKUP).click()
    expect(page.locator(".leaflet-popup h2")).to_have_text(MARKUP)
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


def test_problems_appear_by_their_row_and_can_be_put_right(form):
    wrong = [RESIDENTS[0], [*RESIDENTS[1][:5], -1, "pickup"], RESIDENTS[2], [*RESIDENTS[3][:5], MARKUP, "pickup"]]
    choose(form, "Residents", "warga.xlsx", workbook(wrong))

    expect(form.locator(".faults h2")).to_have_text("warga.xlsx · Warga")
    assert [row[:2] for row in cells(form.locator(".faults"))] == [["2", "F · Berat"], ["4", "F · Berat"]]
    assert_no_markup(form)

    choose(form, "Residents", "warga.xlsx", workbook(RESIDENTS))
    button(form, "Only check the input").click()
    expect(form.locator(".notice.success")).to_have_text("The input is fine: 3 residents · 1 bank · 1 vehicle")
    expect(form.locator(".faults")).to_have_count(0)


def test_a_problem_with_the_fleet_appears_by_its_field(form):
    button(form, "Add a vehicle type").click()
    form.keyboard.type("truck")
    second = vehicle(form, 2)
    second.get_by_label("Capacity").fill("500")
    second.get_by_label("Based at").fill("B9")
    button(form, "Make the plan").click()

    expect(second.get_by_label("Based at")).to_be_focused()
    expect(second.locator(".fault")).to_contain_text("B9")


def test_a_number_that_reads_in_two_ways_is_not_guessed(form):
    for typed, advice in [
        ("50.000", "Write 50000 or 50.0000."),
        ("5 km", "Write a number"),
    ]:
        form.get_by_label("Cost per km").fill(typed)
        button(form, "Make the plan").click()
        expect(form.locator(".fault")).to_contain_text(advice)


def test_the_fleet_is_remembered_and_missing_files_are_asked_for(form):
    form.reload()
    expect(vehicle(form).get_by_label("Capacity")).to_have_value("20,5")
    button(form, "Make the plan").click()
    expect(form.get_by_role("alert")).to_contain_text("Choose the residents")


def test_a_file_that_was_saved_again_is_asked_for_again(form, tmp_path):
    (banks := tmp_path / "bank.csv").write_text(BANKS)
    form.get_by_label("Banks", exact=True).set_input_files(banks)
    expect(form.locator("[data-list=banks]")).to_contain_text("1 row")
    expect(form.locator(".waiting")).to_have_count(0)
    banks.unlink()
    button(form, "Make the plan").click()
    expect(form.get_by_role("alert")).to_contain_text("bank.csv has changed since you chose it")


def test_an_instance_file_takes_the_place_of_the_form(service, open_page):
    page = open_page(service.url)
    choose(page, "Instance file (optional)", "day.json", json.dumps(day()).encode())
    expect(page.get_by_label("Capacity")).to_be_hidden()
    button(page, "Make the plan").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("A small day")


@pytest.mark.parametrize(
    ("locale", "typed"), [("id-ID", ["Rp 50.000", "1.250", "1.234,5"]), ("en-GB", ["Rp 50.000", "1,250", "1,234.5"])]
)
def test_money_is_read_by_the_language_and_a_bank_by_its_name(service, open_page, locale, typed):
    page = open_page(service.url, locale=locale, viewport=SCREENS["phone"])
    page.locator("#file-residents").set_input_files({"name": "w.xlsx", "mimeType": "", "buffer": workbook(RESIDENTS)})
    drop(page, "Bank", "bank.csv", "kode,nama,lat,lon,jam operasional\nB1,Melati Asri,-7.8,110.36,08.00-12.00\n")
    values = {"bank": "melati asri"} | dict(zip(["fixed_cost", "distance_cost", "capacity"], typed, strict=True))
    for name, text in {f"vehicles[0].{name}": text for name, text in values.items()}.items():
        page.locator(f'[name="{name}"]').fill(text)
    page.locator("[name=stop_minutes]").fill("0")
    page.locator("[name='options.time_limit']").fill("0.1")
    expect(page.locator(".table-preview")).to_have_count(2)
    expect(page.locator(".waiting")).to_have_count(0)
    check_view(page)
    page.locator("button.primary.large").click()
    (stored,) = planned(service, page, None)["vehicles"]
    assert [stored[name] for name in values] == ["B1", 50_000, 1250, 1234.5]


def test_hours_and_minutes_are_asked_for_where_no_list_gives_them(form):
    form.get_by_label("Working hours").fill("")
    form.get_by_label("Minutes at a stop").fill("")
    button(form, "Make the plan").click()
    expect(form.locator(".fault")).to_have_count(2)
    expect(form.get_by_label("Working hours")).to_be_focused()


def test_a_missing_minus_sign_stops_the_plan_until_it_is_corrected(service, form):
    choose(form, "Residents", "warga.xlsx", workbook([*RESIDENTS, ["004", "Tono", "", 7.795, 110.365, 3, "pickup"]]))
    button(form, "Make the plan").click()
    expect(form.locator(".far")).to_have_count(2)
    expect(form.locator(".far").last).to_contain_text("Resident 004 is 1,733 km from the middle")
    check_view(form)
    form.get_by_role("button", name="Move it to -7.795, 110.365").last.click()
    assert planned(service, form, None)["residents"][3]["location"] == {"lat": -7.795, "lon": 110.365}


def test_any_table_of_places_is_planned_with_a_mapping_that_is_remembered(service, open_page):
    skips = b"site,long,lat,size\nMarket,35.05062,-15.77514,7\nMosque,35.01484,-15.82705,\nSchool,35.08819,-15.84961,3"
    page = open_page(service.url)
    choose(page, "Residents", "skips.csv", skips)
    expect(page.locator(".faults")).to_contain_text("no column is named amount")
    expect(page.locator(".dots path")).to_have_count(3)
    page.get_by_label("D · size").select_option("amount")
    expect(page.locator(".faults td").first).to_have_text("3")
    page.get_by_label("Amount, where a row has none").fill("5")
    page.keyboard.press("Tab")
    expect(page.locator(".faults")).to_have_count(0)

    page.reload()
    choose(page, "Residents", "other-skips.csv", skips)
    assert [row[-1] for row in cells(page.locator("[data-list=residents]"))] == ["7", "5", "3"]
    button(page, "Add a bank or depot").click()
    page.keyboard.type("Yard")
    button(page, "Put it in the middle of the residents").click()
    button(page, "Add a landfill or transfer station").click()
    page.keyboard.type("Tip")
    page.get_by_label("Coordinates or map link").last.fill("https://www.google.com/maps/@-15.8,35.02,17z")
    vehicle(page).locator("summary").click()
    for label, text in {
        "Working hours": "6-14",
        "Minutes at a stop": "10",
        "Days, to plan a week": "Mon-Wed",
        "Capacity": "10",
        "Break starts between": "10:00-11:00",
        "Break (minutes)": "30",
        "Works on": "senin, rabu",
        "Trips a day": "3",
        "Search time": "0.1",
    }.items():
        page.get_by_label(label).fill(text)
    stored = planned(service, page)
    assert stored["days"] == ["Monday", "Tuesday", "Wednesday"]
    assert stored["banks"] == [{"id": "Yard", "location": {"lat": -15.82705, "lon": 35.05062}}]
    assert stored["dumps"] == [{"id": "Tip", "location": {"lat": -15.8, "lon": 35.02}}]
    assert stored["vehicles"][0] == {
        "id": "cart",
        "capacity": 10,
        "shift": [360, 840],
        "max_trips": 3,
        "unload_at": ["Tip"],
        "driver_break": {"window": [600, 660], "duration": 30},
        "days": ["Monday", "Wednesday"],
    }
    assert [(resident["amount"], resident["service_time"]) for resident in stored["residents"]] == [
        (7, 10),
        (5, 10),
        (3, 10),
    ]


def test_an_old_job_is_planned_again_with_only_what_was_changed(service, open_page):
    cart = {"id": "cart", "capacity": 20.125, "fixed_cost": 1000.5, "speed_factor": 2, "metadata": {"colour": "red"}}
    job = service.submit(day(vehicles=[cart]))
    before = service.http.get(f"/v1/jobs/{job}/instance").json()
    page = open_page(f"{service.url}/#/again/{job}")
    vehicle(page).get_by_label("Number at each bank").fill("2")
    assert planned(service, page) == before | {"vehicles": [cart | {"count": 2}]}
