"""How soon the page shows a large plan, and answers a drag. It needs Chromium, and the synthetic days take no data.

python -m benchmarks.page [--residents 10000]
"""

import argparse
import shutil
import statistics
import tempfile

from playwright.sync_api import sync_playwright

from benchmarks.common import table
from solver.synthetic import door_to_door, generate
from tests.services import Service

VIEW_TARGET, DRAG_TARGET = 2.0, 0.3
VIEWS, DRAGS = 3, 10

# The page's own clock, read in the frame after the one that paints the result.
_STOPWATCH = """
window.timed = [];
let began = 0, waiting = ".summary";
addEventListener("pointerup", () => { began = performance.now(); waiting = ".verdict"; }, true);
new MutationObserver((changes) => {
  if (!waiting || !changes.some(({ target }) => target.matches?.(`${waiting}:has(strong)`))) return;
  waiting = null;
  requestAnimationFrame(() => setTimeout(() => timed.push((performance.now() - began) / 1000)));
}).observe(document, { childList: true, subtree: true });
"""


def next_time(page):
    while (seconds := page.evaluate("timed.shift()")) is None:
        page.wait_for_timeout(50)
    return seconds


def first_view(browser, address):
    """In a new profile, so that nothing is cached."""
    page = browser.new_context(viewport={"width": 1440, "height": 1200}).new_page()
    page.add_init_script(_STOPWATCH)
    page.goto(address)
    return page, next_time(page)


def drag(page, number):
    """A stop from the middle of one route's track to the next route."""
    lanes = page.locator("button.lane svg")
    for lane, press in (lanes.nth(number % 4), page.mouse.down), (lanes.nth(number % 4 + 1), page.mouse.up):
        box = lane.bounding_box()
        page.mouse.move(box["x"] + box["width"] * (0.3 + number / 50), box["y"] + box["height"] / 2, steps=2)
        press()
    return next_time(page)


def measure(service, browser, instance):
    job_id = service.submit(instance | {"options": {"time_limit": 5}})
    service.finished(job_id)
    views = [first_view(browser, f"{service.url}/#/jobs/{job_id}") for _ in range(VIEWS)]
    for page, _ in views[1:]:
        page.close()
    page = views[0][0]
    page.get_by_role("button", name="Change the plan").click()
    page.locator(".verdict strong").wait_for()
    opening = next_time(page)
    drags = [drag(page, number) for number in range(DRAGS)]
    page.close()
    return max(seconds for _, seconds in views), opening, statistics.median(drags), max(drags)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--residents", type=int, default=10_000)
    size = parser.parse_args().residents
    days = {
        "city, short routes": generate.city(size),
        "door to door, long routes": door_to_door.day(size, 1, shift=True),
    }
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))))
    rows = []
    with tempfile.TemporaryDirectory() as folder, Service(folder) as service, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])
        for name, instance in days.items():
            view, opening, median, worst = measure(service, browser, instance)
            met = "met" if view <= VIEW_TARGET and worst <= DRAG_TARGET else "missed"
            rows.append([name, *(f"{seconds:.2f}" for seconds in (view, opening, median, worst)), met])
    header = ["Day", "Slowest view, s", "Opening the editor, s", "Median drag, s", "Slowest drag, s", "2 s and 0.3 s"]
    print(table(header, rows))


if __name__ == "__main__":
    main()
