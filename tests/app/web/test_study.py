import pytest
from playwright.sync_api import expect

from tests.app.web.support import (
    MARKUP,
    address_of,
    button,
    cells,
    choose_more,
    day,
    download,
    expect_refusals,
    expect_status,
)
from tests.app.web.user import check_view


@pytest.fixture
def dialog(service, open_page):
    page = open_page(address_of(service, day()))
    expect_status(page, "Completed")
    choose_more(page, "Start a study")
    page.get_by_label("Runs of each scenario").fill("1")
    return page


def test_a_change_is_compared_with_the_day_as_it_is(dialog):
    page = dialog
    page.get_by_label("What to compare").select_option("own")
    page.get_by_label("Name", exact=True).fill(MARKUP)
    page.get_by_label("Payment per unit of waste").fill("28")
    button(page, "Start").click()

    page.locator(".scenarios").wait_for()
    expect_status(page, "Completed")
    assert [row[:4] for row in cells(page)] == [
        ["As it is 1 run", "1", "1,026.5", ""],
        [f"{MARKUP} 1 run", "1", "1,126.5", "+9.7%"],
    ]
    widths = [bar.bounding_box()["width"] for bar in page.locator(".scenarios .cost-compensation").all()]
    assert widths[1] / widths[0] == pytest.approx(114 / 14, rel=0.02)
    expect(page.locator(".notice.warning")).to_contain_text("leave residents unserved")
    assert "1126.5" in download(page, "Table CSV").path().read_text()

    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.get_by_role("link", name="Studies").click()
    page.get_by_role("link", name="A small day").first.click()
    page.get_by_role("link", name=MARKUP).click()
    expect(page.locator(".summary strong").first).to_have_text("1,126.5")


def test_a_preset_has_the_papers_scenarios(dialog):
    dialog.get_by_label("What to compare").select_option("resident_mix")
    button(dialog, "Start").click()
    expect(dialog.locator(".scenarios li")).to_contain_text(["As it is", "RC-1", "RC-2", "RC-3", "RC-4", "RC-5"])
    expect_status(dialog, "Completed")


def test_the_co2_study_draws_cost_against_co2(service, open_page):
    fleet = [
        {"id": "diesel", "capacity": 20, "fixed_cost": 10, "co2_per_distance": 2},
        {"id": "electric", "capacity": 20, "fixed_cost": 13, "co2_per_distance": 0},
    ]
    page = open_page(address_of(service, day(vehicles=fleet)))
    expect_status(page, "Completed")
    choose_more(page, "Start a study")
    page.get_by_label("Runs of each scenario").fill("1")
    page.get_by_label("What to compare").select_option("co2")
    button(page, "Start").click()
    expect(page.locator("ol li")).to_contain_text(["CO₂ 0, Cost 39", "CO₂ 24, Cost 36"])
    expect_status(page, "Completed")
    clean, dirty = (dot.bounding_box() for dot in page.locator(".dots b").all())
    assert clean["x"] < dirty["x"] and clean["y"] < dirty["y"]
    check_view(page)


def test_a_refused_study_says_why_in_its_dialog(dialog, console):
    dialog.get_by_label("What to compare").select_option("own")
    dialog.get_by_label("Banks to close").fill("nowhere")
    button(dialog, "Start").click()
    expect(dialog.get_by_role("dialog")).to_contain_text("there is no bank 'nowhere'")
    expect_refusals(console, 422)
