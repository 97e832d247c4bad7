"""The operator's address for map tiles, and the one origin that it lets the page load images from."""

import re

_ADDRESS = re.compile(r"(?P<origin>https?://(?:\{s\}\.)?[\w.-]+(?::\d+)?)?/(?!/)[^\s\\]*", re.ASCII)
_REQUIRED = {"{z}", "{x}", "{y}"}
_OPTIONAL = {"{s}", "{r}"}


def check_tiles(template: str) -> str:
    placeholders = set(re.findall(r"\{[^}]*\}", template))
    if not (_ADDRESS.fullmatch(template) and _REQUIRED <= placeholders <= _REQUIRED | _OPTIONAL):
        raise ValueError("must look like https://tiles.example.org/{z}/{x}/{y}.png or /tiles/{z}/{x}/{y}.png")
    return template


def tile_source(template: str | None) -> str | None:
    """For a Content-Security-Policy. None where there are no tiles, or they are on the page's own origin."""
    address = _ADDRESS.fullmatch(template or "")
    return address["origin"].replace("{s}", "*") if address and address["origin"] else None
