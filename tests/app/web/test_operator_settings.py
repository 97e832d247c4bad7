"""The page of a service with keys, map tiles, and an OSRM address at which there is no OSRM."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from solver.synthetic.generate import city
from tests.app.web.support import address_of, button, day, expect_refusals, expect_status
from tests.services import Service

KEY = "a-key-for-the-page-tests-0123456789"


class Tiles(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.send_header("Content-Type", "image/svg+xml")
        self.end_headers()
        self.wfile.write(b'<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>')

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def keyed(browser, tmp_path_factory):
    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as tiles:
        threading.Thread(target=tiles.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{tiles.server_port}"
        settings = {"map_tiles": url + "/{z}/{x}/{y}", "map_attribution": "© <Us>", "osrm_url": url}
        with Service(tmp_path_factory.mktemp("keyed"), api_keys=KEY, **settings) as service:
            yield service
        tiles.shutdown()


def give_key(page, key):
    page.get_by_label("API key").fill(key)
    page.keyboard.press("Enter")


def test_the_key_is_asked_for_until_it_is_right_and_kept_for_the_tab(keyed, open_page, console):
    page = open_page(address_of(keyed, day()))
    give_key(page, "wrong")
    expect(page.get_by_role("alert")).to_have_text("The service does not know that key.")
    expect_refusals(console, 401)
    give_key(page, KEY)
    expect_status(page, "Completed")

    page.reload()
    expect_status(page, "Completed")
    assert KEY not in page.evaluate("JSON.stringify(localStorage)")
    button(page, "Forget key").click()
    page.get_by_role("link", name="Jobs").click()
    button(page, "Cancel").click()
    expect(page.get_by_role("alert")).to_contain_text("needs an API key")


def test_a_key_is_kept_on_the_device_if_the_user_asks(keyed, open_page):
    page = open_page(address := address_of(keyed, day()))
    page.get_by_label("Remember it on this device").check()
    give_key(page, KEY)
    expect_status(page, "Completed")
    other_tab = page.context.new_page()
    other_tab.goto(address)
    expect_status(other_tab, "Completed")


def test_tiles_lie_under_a_city_but_not_under_x_and_y(keyed, open_page):
    page = open_page(address_of(keyed, city(5) | {"options": {"max_iterations": 1}}))
    give_key(page, KEY)
    expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
    expect(page.locator(".leaflet-control-attribution")).to_have_text("© <Us>")

    page.goto(address_of(keyed, day()))
    expect(page.get_by_role("heading", level=1)).to_have_text("A small day")
    page.locator(".map canvas").wait_for()
    assert page.locator(".leaflet-tile").count() == 0


def test_going_back_from_the_question_asks_it_for_the_earlier_view(keyed, open_page):
    page = open_page(f"{keyed.url}/#/jobs")
    button(page, "Cancel").click()
    page.get_by_role("link", name="Studies").click()
    page.get_by_label("API key").wait_for()
    page.go_back()
    expect(page).to_have_title("Jobs · wastebank")
    give_key(page, KEY)
    expect(page.locator("main .card")).to_be_visible()


def test_a_failed_job_shows_its_cause(keyed, open_page):
    page = open_page(address_of(keyed, city(5) | {"travel": {"metric": "road"}}))
    give_key(page, KEY)
    expect_status(page, "Failed")
    expect(page.get_by_role("alert")).to_contain_text("OSRM")
    expect(page.get_by_text("The job ended before it had a plan.")).to_be_visible()


def test_the_job_list_turns_to_older_jobs(keyed, open_page):
    for number in range(26):
        keyed.http.post(f"/v1/jobs/{keyed.submit(day(name=f'day {number}'))}/cancel")
    page = open_page(f"{keyed.url}/#/jobs")
    give_key(page, KEY)
    expect(page.locator("td a").first).to_have_text("day 25")
    button(page, "Older").click()
    expect(page.locator("td a").first).to_have_text("day 0")
    button(page, "Newer").click()
    expect(page.locator("td a").first).to_have_text("day 25")
