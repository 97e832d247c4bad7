"""A user of the page in one language on one screen, who finds controls by their texts."""

import json
import re
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import app.web

STATIC = Path(app.web.__file__).with_name("static")
WORDS = {key: pair for file in STATIC.rglob("words.json") for key, pair in json.loads(file.read_bytes()).items()}
SCREENS = {"desktop": {"width": 1280, "height": 900}, "phone": {"width": 360, "height": 740}}
_AXE = Axe()


class User:
    def __init__(self, open_page, language, screen):
        self.language, self._open_page, self._screen = language, open_page, SCREENS[screen]

    def open(self, url, **options):
        self.page = self._open_page(url, locale=self.language, viewport=self._screen, **options)
        return self.page

    def text(self, key, **values):
        forms = WORDS[key][self.language == "id"].split("|")
        return forms[0 if values.get("n") == 1 else -1].format(**values)

    def button(self, key, **values):
        """In the dialog, if one is open."""
        scope = self.page.locator("dialog[open], body:not(:has(dialog[open]))")
        return scope.get_by_role("button", name=self.text(key, **values), exact=True)

    def press(self, key, **values):
        self.button(key, **values).click()

    def fill(self, key, value):
        self.page.get_by_label(self.text(key), exact=True).fill(value)

    def confirm(self, key="edit.apply"):
        self.press(key)
        expect(self.page.locator("dialog")).to_have_count(0)

    def tab(self, key):
        self.page.get_by_role("tab", name=re.compile(f"^{self.text(key)} ")).click()

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)
        self.page.mouse.up()

    def expect_cost(self, cost):
        expect(self.page.locator(".verdict strong")).to_have_text(f"{self.text('cost')} {cost}")

    def check_view(self):
        check_view(self.page)


def check_view(page):
    """Nothing is wider than the screen, and axe finds no fault."""
    assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]
    found = _AXE.run(page, options={"resultTypes": ["violations"], "preload": False}).response["violations"]
    assert [(rule["id"], [node["html"][:200] for node in rule["nodes"][:3]]) for rule in found] == []


def middle(locator):
    locator.evaluate("element => element.scrollIntoView({block: 'center'})")
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
