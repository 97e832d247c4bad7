"""A day small enough to work out by hand, and what a user does on every view."""

from playwright.sync_api import expect

MARKUP = "<img src=x onerror=alert(1)>"
FORMULA = "=1+1"


def day(**changes):
    """One route of 3 + 4 + 5, one drop-off that is paid 2 x 1 + 3 x 4, and one resident too heavy to serve."""
    return {
        "name": "A small day",
        "self_delivery": {"rate_per_distance": 2, "rate_per_amount": 3},
        "banks": [{"id": "depot", "location": {"x": 0, "y": 0}, "capacity": 200}],
        "vehicles": [{"id": "cart", "capacity": 20, "fixed_cost": 1000.5}],
        "residents": [
            {"id": "first", "location": {"x": 3, "y": 0}, "amount": 5, "time_windows": [["08:00", "08:00"]]},
            {"id": "second", "location": {"x": 3, "y": 4}, "amount": 6, "time_windows": [["09:30", "09:30"]]},
            {"id": "walker", "location": {"x": 0, "y": 1}, "amount": 4, "service": "self_delivery"},
            {"id": "heavy", "location": {"x": 1.5, "y": 2}, "amount": 50, "metadata": {"name": MARKUP}},
        ],
        "options": {"max_iterations": 50},
    } | changes


def address_of(service, instance):
    """Posts the instance, and returns the page's address for its job."""
    return f"{service.url}/#/jobs/{service.submit(instance)}"


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def expect_status(page, status):
    expect(page.locator(".heading .badge")).to_have_text(status)


def cells(scope):
    """The text of each row of the table, once there is one."""
    scope.locator("tbody tr").first.wait_for()
    return [
        [" ".join(text.split()) for text in row.locator("td").all_inner_texts()]
        for row in scope.locator("tbody tr").all()
    ]


def download(page, name):
    page.locator(".downloads summary").click()
    with page.expect_download() as started:
        button(page, name).click()
    return started.value


def choose_more(page, name):
    page.locator(".more summary").click()
    button(page, name).click()


def expect_refusals(console, *statuses):
    """The browser itself logs each refused request as an error."""
    assert [int(error.partition("status of ")[2][:3]) for error in console] == list(statuses)
    console.clear()
