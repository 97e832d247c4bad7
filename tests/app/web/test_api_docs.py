"""`/docs` in a real browser."""

import json


def test_the_example_runs_from_the_docs_with_nothing_but_the_service(service, open_page):
    page, foreign = open_page("about:blank"), []
    page.route(
        lambda url: not url.startswith(service.url), lambda route: foreign.append(route.request.url) or route.abort()
    )
    page.goto(f"{service.url}/docs")
    operation = page.locator("#operations-Jobs-create_job")
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Execute").click()

    shown = json.loads(operation.locator(".live-responses-table .highlight-code pre").inner_text())
    job = service.finished(shown["id"])
    assert (job["status"], job["best"]["unserved"], foreign) == ("completed", 0, [])
