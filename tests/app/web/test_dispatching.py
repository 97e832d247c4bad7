"""A dispatcher's and a driver's day, on the street of `tests.app.api.street`."""

import itertools

import numpy as np
import pytest
import zxingcpp
from playwright.sync_api import expect

from solver.exports.words import Words
from solver.synthetic.generate import city
from tests.app.api.street import orders, street
from tests.app.web.support import cells, choose_more, download, expect_refusals
from tests.app.web.user import SCREENS, User, check_view, middle
from wastebank import Client


@pytest.fixture(params=itertools.product(["en", "id"], SCREENS), ids="-".join)
def user(request, open_page):
    return User(open_page, *request.param)


@pytest.fixture
def clerk(open_page):
    return User(open_page, "en", "desktop")


@pytest.fixture(scope="module")
def client(service):
    with Client(service.url) as opened:
        yield opened


@pytest.fixture
def job(client):
    return client.wait(client.submit(street()).id).id


def edit(user, service, job):
    page = user.open(f"{service.url}/#/jobs/{job}")
    user.press("edit")
    user.expect_cost(100)
    return page


def on_map(page, x):
    """The street, from -20 to 30, lies across the middle of the map and nearly fills it."""
    centre, y = middle(page.locator(".map .view"))
    width = page.locator(".map .view").bounding_box()["width"]
    return centre + (x - 5) * 0.87 * width / 50, y


def lane(page, route):
    return page.locator(f"button.lane[data-route='{route}']")


def pixels(locator):
    """What the screen shows of an element, in grey. The browser decodes its own screenshot."""
    decode = """async (bytes) => {
      const image = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      return [image.width, [...data.filter((_, i) => i % 4 === 1)]];
    }"""
    width, values = locator.page.evaluate(decode, list(locator.screenshot()))
    return np.array(values, np.uint8).reshape(-1, width)


def shown_job(page, other):
    page.wait_for_url(lambda url: other not in url)
    return page.url.rpartition("/")[2]


def test_a_stop_is_dragged_judged_undone_and_kept(user, service, client, job):
    page = edit(user, service, job)
    user.drag(on_map(page, 30), on_map(page, -20))
    user.expect_cost(140)
    expect(page.locator(".verdict")).to_contain_text("+40")

    lane(page, 0).click()
    user.button("edit.move_one", name="E2").press("ArrowUp")
    expect(page.get_by_role("alert")).to_contain_text(user.text("n.broken_rules", n=1))
    expect(user.button("edit.move_one", name="E2")).to_be_focused()
    expect(user.button("edit.keep")).to_be_disabled()
    user.check_view()
    user.press("edit.undo")
    expect(page.locator(".verdict")).to_contain_text(user.text("edit.valid"))

    user.press("edit.keep")
    assert orders(client.solution(shown_job(page, job))) == ["E1 E2", "W1 W2 E3"]
    expect(page.locator(".changed")).to_contain_text(f"{user.text('change.moved')}: 1")
    page.get_by_role("link", name=user.text("compare.side_by_side")).click()
    expect(page.locator(".savings strong").first).to_have_text(user.text("compare.more", value=40))
    expect(page.locator(".map canvas")).to_have_count(2)
    user.check_view()


def test_a_driver_reports_and_the_day_is_replanned_after_a_breakdown(user, service, client, job, open_page):
    page, words = user.open(f"{service.url}/#/jobs/{job}"), Words(user.language)
    page.clock.set_fixed_time("2026-01-05T08:21:00")
    user.tab("drivers")
    user.press("drivers.make")
    url = page.get_by_role("link", name=user.text("drivers.open")).first.get_attribute("href")

    phone = open_page(url, locale=user.language, viewport=SCREENS["phone"], java_script_enabled=False)
    expect(phone.locator(".lead h2")).to_have_text("<b>Siti</b>")
    phone.get_by_label(words["real_amount"]).fill("7")
    phone.get_by_role("button", name=words["collected"]).click()
    phone.get_by_text(words["could_not_collect"]).click()
    phone.get_by_label(words["nobody_home"]).check()
    phone.get_by_role("button", name=words["missed"]).click()
    expect(phone.locator(".lead h2")).to_have_text("E3")

    expect(page.get_by_role("tabpanel")).to_contain_text("2 / 3")
    expect(page.locator(".legend")).to_contain_text(user.text("missed"))
    user.check_view()
    user.tab("routes")
    user.press("edit")
    lane(page, 0).click()
    user.press("edit.broken_down")
    user.fill("edit.time_now", "08.05")
    user.confirm()
    expect(page.locator(".verdict")).to_contain_text(user.text("n.newly_unserved", n=1))

    user.press("tool.add")
    page.mouse.click(*on_map(page, -5))
    user.fill("edit.name", "<i>Late</i>")
    user.fill("edit.amount", "2,5")
    user.check_view()
    user.confirm()
    user.press("edit.replan")
    user.press("study.start")

    revised = client.wait(shown_job(page, job)).id
    east, west = orders(client.solution(revised))
    assert (east, sorted(west.split())) == ("E1 E2", ["E3", "W1", "W2", "late-1"])
    assert client.instance(revised).residents[-1].location.x == pytest.approx(-5, abs=1.5)
    expect(page.locator(".changed")).to_contain_text(user.text("compare.out", number=1))
    phone.reload()
    expect(phone.get_by_role("alert")).to_have_text(words["out_of_service"])


def test_savings_against_present_routes(user, service, job):
    page = user.open(f"{service.url}/#/jobs/{job}/savings")
    table = b"vehicle,order,resident\neast,1,E1\neast,2,E2\nwest,1,W1\nwest,2,W2\nwest,3,E3\n"
    page.locator("input[type=file]").set_input_files({"name": "today.csv", "mimeType": "text/csv", "buffer": table})
    less = [user.text("compare.less", value=value) for value in (40, 40, "0.67" if user.language == "en" else "0,67")]
    same, co2 = user.text("compare.same"), user.text("compare.less", value=20)
    expect(page.locator(".savings strong")).to_have_text([*less, same, co2])
    user.check_view()


def test_the_timeline_takes_drags_and_a_selection_moves_together(clerk, service, job):
    page = edit(clerk, service, job)
    lane(page, 0).click()
    clerk.drag(middle(clerk.button("edit.move_one", name="E3")), middle(lane(page, 1)))
    clerk.expect_cost(140)
    page.keyboard.press("Control+z")
    clerk.expect_cost(100)

    page.keyboard.down("Shift")
    (left, y), (right, _) = on_map(page, 15), on_map(page, 32)
    clerk.drag((left, y - 20), (right, y + 20))
    page.keyboard.up("Shift")
    expect(page.locator(".picked")).to_contain_text("2 stops")
    clerk.button("edit.move").press("Enter")
    page.get_by_role("dialog").get_by_label("Route").select_option("1")
    page.get_by_label("Position").select_option(label="before W2 (08:20)")
    clerk.confirm("edit.move_there")
    clerk.expect_cost(20 + 120)
    expect(page.get_by_role("alert")).to_contain_text("over its capacity of 35")


def test_a_pin_is_dragged_a_resident_cancelled_and_another_locked(clerk, service, client, job, console):
    page = edit(clerk, service, job)
    clerk.press("tool.pins")
    clerk.drag(on_map(page, 30), on_map(page, 25))
    expect(page.locator(".difference")).to_contain_text("\N{MINUS SIGN}")
    clerk.tab("residents")
    page.get_by_label("Select W2").check()
    clerk.press("edit.cancel")
    expect(page.locator(".tools-card")).to_contain_text("1 cancelled")
    page.get_by_label("Select E2").check()
    clerk.press("edit.lock")
    clerk.press("edit.details")
    clerk.fill("edit.closes", "07:00")
    clerk.press("edit.apply")
    expect(page.get_by_role("dialog")).to_contain_text("before it starts")
    expect_refusals(console, 422)
    clerk.fill("edit.closes", "09:00")
    clerk.confirm()

    page.get_by_role("button", name="Bahasa Indonesia").click()
    page.get_by_role("button", name="Simpan").click()
    revised = client.instance(shown_job(page, job))
    residents = {resident.id: resident for resident in revised.residents}
    assert (list(residents), revised.replan.locked) == (["E1", "E2", "E3", "W1"], ["E2"])
    assert (residents["E2"].time_windows, residents["E3"].location.x) == ([(500, 540)], pytest.approx(25, abs=1.5))
    page.goto(f"{service.url}/#/jobs")
    expect(page.locator("td a").nth(1)).to_have_text("↳ revisi")


def test_the_code_on_a_printed_sheet_opens_the_drivers_page(clerk, service, client, job, tmp_path):
    url = client.driver_links(job)[1].url
    page = clerk.open(f"{service.url}/#/jobs/{job}")
    download(page, "Driver sheets HTML").save_as(tmp_path / "sheets.html")
    page.goto((tmp_path / "sheets.html").as_uri())
    assert [code.text for code in zxingcpp.read_barcodes(pixels(page.locator(".scan svg").nth(1)))] == [url]
    page.goto(url)
    page.get_by_text("Could not collect").click()
    check_view(page)


def test_a_week_is_seen_whole_and_then_a_day_at_a_time(clerk, service, client):
    instance = street(days=["Mon", "Tue"], dumps=[{"id": "tip", "location": {"x": 40, "y": 0}, "fee_per_amount": 1}])
    instance["vehicles"][0]["unload_at"] = ["tip"]
    for resident, days in zip(instance["residents"], ["Mon Tue", "Mon", "Tue", "Mon", "Mon"], strict=True):
        resident["day_patterns"] = [days.split()]
    instance["vehicles"][1]["days"] = ["Mon"]
    instance["residents"][4] |= {"skip_cost": 1, "amounts": {"paper": 2}}
    job = client.wait(client.submit(instance).id).id

    page = clerk.open(f"{service.url}/#/jobs/{job}")
    expect(page.locator(".week button")).to_contain_text(["Load 50", "Load 30", "Load 20"])
    expect(page.locator(".cost-parts")).to_contain_text("Dump fees40")
    clerk.check_view()
    clerk.tab("skipped")
    assert cells(page) == [["W2", "10 paper 2", "Skipped at a cost of 1"]]
    page.locator(".week button").last.click()
    clerk.tab("routes")
    page.locator("button.lane").click()
    assert [row[1] for row in cells(page)][1:] == ["E3", "Unload · tip"]
    assert '"Mon, Tue"' in download(page, "Residents' days CSV").path().read_text()

    clerk.press("edit")
    clerk.button("edit.move_one", name="E3").press("ArrowUp")
    expect(page.get_by_role("alert")).to_contain_text("picks up E1")


def test_a_plan_is_sent_to_be_proven_or_the_page_says_why_not(clerk, service, client, console):
    def prove(**vehicle):
        instance = city(60) | {"options": {"max_iterations": 1}}
        instance["vehicles"][0] |= vehicle
        job = client.wait(client.submit(instance).id).id
        choose_more(clerk.open(f"{service.url}/#/jobs/{job}"), "Prove this plan")
        return job

    prove(max_trips=2)
    expect(clerk.page.get_by_role("alert")).to_contain_text("This plan cannot be proven")
    expect(clerk.page.get_by_role("alert")).to_contain_text("trip")
    expect_refusals(console, 422)

    job = prove()
    proof = client.cancel(shown_job(clerk.page, job))
    assert (proof.algorithm, proof.parent, client.revisions(job).in_force) == ("exact", job, job)
