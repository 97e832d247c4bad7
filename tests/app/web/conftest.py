import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 120_000
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    """For one module only: while Playwright is open, no other test can run an event loop."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("the page's tests need chromium, chromium-browser or google-chrome on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu", *_OFFLINE])


@pytest.fixture
def console():
    """The errors in the browser's console. A test fails unless it leaves this empty."""
    errors = []
    yield errors
    assert errors == []


@pytest.fixture
def open_page(browser, console):
    """Opens an address in a new profile, with Playwright's options for a context."""
    contexts = []

    def opened(url, **options):
        contexts.append(
            browser.new_context(**{"locale": "en-GB", "viewport": {"width": 1280, "height": 800}} | options)
        )
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", lambda message: message.type == "error" and console.append(message.text))
        page.on("pageerror", lambda error: console.append(f"uncaught: {error.stack}"))
        page.goto(url)
        return page

    yield opened
    for context in contexts:
        context.close()
