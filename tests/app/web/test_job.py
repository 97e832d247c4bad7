import re

import pytest
from playwright.sync_api import expect

from solver.synthetic.generate import city
from tests.app.web.support import MARKUP, address_of, button, cells, day, download, expect_refusals, expect_status
from tests.services import until

PHONE = {"viewport": {"width": 360, "height": 740}}
PAINTED = """([red, green, blue]) => {
  const canvas = document.querySelector(".map canvas");
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return data.some((_, i) => i % 4 === 0 && data[i] === red && data[i + 1] === green && data[i + 2] === blue);
}"""


@pytest.fixture(scope="module")
def solved(service):
    job_id = service.submit(day())
    service.finished(job_id)
    return f"{service.url}/#/jobs/{job_id}"


def figures(page):
    return page.locator(".summary strong")


def test_a_plan_shows_its_costs_times_loads_and_reasons(solved, open_page):
    page = open_page(solved)
    expect(figures(page)).to_have_text(["1,026.5", "3 / 4", "1", "12"])
    expect(page.locator(".cost-parts li > span.number")).to_contain_text(["1,000.5", "12", "14"])
    expect(page.locator("button.lane")).to_contain_text("07:57–09:35 · 2 pickups")  # noqa: RUF001

    page.locator("button.lane").click()
    assert [(row[0], row[1], row[4]) for row in cells(page)] == [
        ("08:00", "first", "5"),
        ("09:30 arrives 08:04", "second", "11"),
    ]
    page.get_by_role("tab", name="Banks").click()
    assert cells(page) == [["depot", "", "15 / 200"]]
    page.get_by_role("tab", name="Unserved").click()
    assert cells(page)[0][2].startswith("Too much for any vehicle 50 ")


def test_the_map_marks_the_unserved_and_a_click_gives_the_reason(solved, open_page):
    page = open_page(solved)
    page.locator(".map .view").click()  # the heavy resident lives in the very middle
    expect(page.locator(".leaflet-popup")).to_contain_text(MARKUP)
    expect(page.locator(".leaflet-popup")).to_contain_text("Too much for any vehicle")
    unserved, first_route, second_route = [0xD2, 0x1F, 0x1F], [0x1F, 0x6F, 0xD0], [0xD9, 0x65, 0x0B]
    assert [page.evaluate(PAINTED, colour) for colour in (unserved, first_route, second_route)] == [True, True, False]


def test_the_example_takes_one_click(service, open_page):
    page = open_page(service.url)
    button(page, "Try the example").click()
    expect(figures(page).nth(1)).to_contain_text("/ 201")
    service.http.post(f"/v1/jobs/{page.url.rpartition('/')[2]}/cancel")


def test_a_running_job_is_followed_and_stopping_keeps_the_best(service, open_page):
    """The search can outrun a browser, so the page is held at an early plan of the same city until it has drawn it."""
    early = service.finished(service.submit(city(1000) | {"options": {"max_iterations": 1}}))
    early_plan = service.http.get(f"/v1/jobs/{early['id']}/solution").json()
    blocker = service.submit(city(300) | {"options": {"time_limit": 600}})
    job_id = service.submit(city(1000) | {"options": {"time_limit": 600}})
    held = True

    def status(route):
        job = service.job(job_id)
        route.fulfill(json=job | {"best": early["best"]} if held and job["best"] else job)

    def picture():
        return page.locator(".map canvas").first.evaluate("canvas => canvas.toDataURL()")

    try:
        page = open_page(f"{service.url}/#/jobs/{job_id}")
        expect_status(page, "Queued")
        page.route(f"**/v1/jobs/{job_id}", status)
        page.route("**/solution", lambda route: route.fulfill(json=early_plan) if held else route.continue_())
        service.http.delete(f"/v1/jobs/{blocker}")
        first_cost = f"{early['best']['cost']:,.0f}"
        expect(figures(page).first).to_have_text(first_cost)
        first_map = picture()

        until(lambda: service.job(job_id)["best"]["cost"] < early["best"]["cost"] - 1, timeout=300)
        held = False
        expect(figures(page).first).not_to_have_text(first_cost)
        expect_status(page, "Solving")
        assert picture() != first_map

        button(page, "Stop and keep the best").click()
        expect_status(page, "Stopped")
        best = f"{service.job(job_id)['best']['cost']:,.0f}"
        expect(figures(page).first).to_have_text(best)
        expect(page.locator(".curve")).to_have_attribute("aria-label", re.compile(f" to {best}"))
    finally:
        for each in (blocker, job_id):
            service.http.delete(f"/v1/jobs/{each}")


def test_the_view_goes_on_when_the_connection_is_back(solved, service, open_page, console):
    page = open_page(service.url)
    page.locator("form").wait_for()
    page.context.set_offline(True)
    page.evaluate("address => { location.href = address }", solved)
    expect(page.locator(".notice.warning")).to_contain_text("Trying again")
    page.context.set_offline(False)
    expect_status(page, "Completed")
    expect(page.get_by_text("Trying again")).to_have_count(0)
    console[:] = [error for error in console if "ERR_INTERNET_DISCONNECTED" not in error]


def test_a_job_is_deleted_only_when_that_is_confirmed(service, open_page, console):
    page = open_page(address := address_of(service, day()))
    button(page, "Delete").click()
    page.keyboard.press("Escape")
    page.reload()
    button(page, "Delete").click()
    button(page.get_by_role("dialog"), "Delete").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Jobs")

    page.goto(address)
    expect(page.get_by_role("alert")).to_contain_text("Not found")
    expect_refusals(console, 404)


def test_without_locations_there_is_everything_but_the_map(service, open_page):
    instance = day(
        travel={"metric": "matrix", "distances": [[0, 2], [5, 0]]},
        banks=[{"id": "b"}],
        residents=[{"id": "r", "amount": 1}],
    )
    page = open_page(address_of(service, instance))
    expect(page.locator(".map")).to_contain_text("There is no map")
    page.locator("button.lane").click()
    assert [row[:2] for row in cells(page)] == [["00:02", "r"]]


def test_a_day_without_residents_has_an_empty_plan(service, open_page):
    page = open_page(address_of(service, day(residents=[], vehicles=[])))
    expect(figures(page)).to_have_text(["0", "0 / 0", "0", "0"])
    expect(page.get_by_role("tabpanel")).to_have_text("No vehicle goes out in this plan.")
    assert "NaN" not in page.content()


def test_ten_thousand_residents_make_a_small_document_and_can_be_searched(service, open_page):
    page = open_page(address_of(service, city(10_000) | {"options": {"max_iterations": 1}}))
    expect_status(page, "Completed")
    for tab in page.get_by_role("tab").all():
        tab.click()
        assert page.locator("*").count() < 1500
    page.get_by_role("tab", name="Residents").click()
    button(page, "Next").click()
    assert cells(page)[0][0] == "R26"
    page.get_by_role("searchbox").fill("r9876")
    assert [row[0] for row in cells(page)] == ["R9876"]


def test_the_keyboard_reaches_downloads_routes_and_tabs(solved, open_page):
    page = open_page(solved)
    expect_status(page, "Completed")

    def tab_to(target):
        for _ in range(30):
            page.keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        pytest.fail(f"Tab does not reach {target}")

    tab_to(page.locator(".downloads summary"))
    page.keyboard.press("Enter")
    tab_to(button(page, "Driver sheets HTML"))
    with page.expect_download():
        page.keyboard.press("Enter")
    tab_to(page.get_by_role("application"))
    tab_to(page.locator("button.lane"))
    page.keyboard.press("Enter")
    expect(page.locator("button.lane[aria-expanded=true]")).to_be_focused()
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowLeft")
    expect(page.get_by_role("tab", name="Unserved", selected=True)).to_be_focused()


def test_indonesian_follows_the_browser_and_a_choice_is_kept(solved, open_page):
    page = open_page(solved, locale="id-ID")
    expect_status(page, "Selesai")
    expect(figures(page).first).to_have_text("1.026,5")
    assert "Lembar pengemudi" in download(page, "Lembar pengemudi HTML").path().read_text()

    button(page, "English").click()
    expect_status(page, "Completed")
    page.reload()
    expect_status(page, "Completed")
    expect(page.locator("html")).to_have_attribute("lang", "en")


@pytest.mark.parametrize("locale", ["en-GB", "id-ID"])
def test_nothing_is_wider_than_a_phone(solved, service, open_page, locale):
    page = open_page(solved, locale=locale, **PHONE)
    expect(page.get_by_role("tab")).to_have_count(5)
    page.locator("button.lane").click()
    widths = []
    for control in [*page.get_by_role("tab").all(), page.locator(".downloads summary")]:
        control.click()
        widths.append(page.evaluate("document.documentElement.scrollWidth"))
    for view, content in [("#/jobs", "td .badge"), ("#/", "form")]:
        page.goto(f"{service.url}/{view}")
        page.locator(content).first.wait_for()
        widths.append(page.evaluate("document.documentElement.scrollWidth"))
    assert widths == [360] * 8
