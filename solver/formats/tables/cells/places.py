"""Coordinates as people copy them: in degrees, with minutes and seconds, in a link to a map, or as WKT."""

import re
from urllib.parse import unquote_plus

from solver.formats.tables.cells.numbers import folded, is_grouped, plain
from solver.formats.tables.grid import Cell, CellError, quoted, tokens

_DEGREES = re.compile(r"""(-?)([\d.,]+) ?[°o]? ?(?:([\d.,]+) ?' ?(?:([\d.,]+) ?(?:"|'') ?)?)?([a-z]{1,2})?""", re.ASCII)
_USUAL = re.compile(r"-?\d{1,3}\.\d{1,30}", re.ASCII)
_HEMISPHERES = {
    "lat": {"n": 1, "lu": 1, "north": 1, "utara": 1, "s": -1, "ls": -1, "south": -1, "selatan": -1},
    "lon": {"e": 1, "bt": 1, "east": 1, "timur": 1, "w": -1, "bb": -1, "west": -1, "barat": -1},
}
_NUMBER = r"([+-]?\d{1,12}(?:\.\d{1,30})?)"
_WKT = re.compile(rf"(?:srid=\d+;)?(?:multi)?point ?z?m? ?\({{1,2}} ?{_NUMBER} +{_NUMBER}[ \d.-]*\){{1,2}}", re.I)
_LINK = re.compile(r"https?://|geo:|(?:www|maps)\.\w+\.", re.IGNORECASE)
_IN_A_LINK = [
    re.compile(pattern)
    for pattern in (
        rf"!3d{_NUMBER}!4d{_NUMBER}",
        rf"mlat={_NUMBER}&mlon={_NUMBER}",
        rf"[?&](?:q|query|destination|daddr|ll|coordinate)=(?:loc:)?{_NUMBER}, *{_NUMBER}",
        rf"(?:/place/|/search/|geo:){_NUMBER}, *{_NUMBER}",
        rf"(?:@|#map=\d+/){_NUMBER}[,/]{_NUMBER}",
    )
]
"""The pin comes before the middle of the view."""
_LONGEST = 2_000
_FEWEST_DECIMALS = re.compile(r"\d[.,]\d{3}|°")


def hemisphere(title: str, axis: str) -> int | None:
    """The sign that a header such as "Lintang (LS)" gives its numbers."""
    signs = {_HEMISPHERES[axis][word] for word in tokens(title) if word in _HEMISPHERES[axis]}
    return signs.pop() if len(signs) == 1 else None


def degrees(cell: Cell, axis: str, sign: int | None = None) -> float:
    """A latitude or a longitude, which never has thousands: -7,795 or 7°47'42"S. `sign` is the header's."""
    if cell.kind == "number":
        return -abs(cell.value) if sign == -1 else cell.value
    if sign != -1 and _USUAL.fullmatch(cell.text):
        return float(cell.text)
    text = folded(cell.text).removesuffix("°")
    if not text[-1:].isdigit() and (parts := _DEGREES.fullmatch(text.lower())):
        side = -1 if parts[1] else _HEMISPHERES[axis].get(parts[5]) if parts[5] else sign
        whole, minutes, seconds = (plain(part or "0") for part in parts.groups()[1:4])
        if side and minutes < 60 and seconds < 60:
            return side * (whole + minutes / 60 + seconds / 3600)
        if not parts[5] and not side:
            raise CellError(f"{quoted(cell.text)} does not say its hemisphere; add N, S, E or W", "ambiguous")
    if is_grouped(text):
        raise lost_decimal(cell.text)
    return -abs(plain(text)) if sign == -1 else plain(text)


def lost_decimal(text: str) -> CellError:
    message = (
        f"{quoted(text)} is not in degrees: a spreadsheet has taken its decimal point for a thousands mark and dropped "
        "it; format the column as text, and paste the coordinates again, such as 110.3721"
    )
    return CellError(message, "lost_decimal")


def point(cell: Cell) -> dict[str, float]:
    """A latitude and a longitude in one cell."""
    text = cell.text[:_LONGEST]
    if wkt := _WKT.fullmatch(text):
        return {"lat": float(wkt[2]), "lon": float(wkt[1])}
    if _LINK.match(text):
        return _in_link(text)
    for separator in (";", ", ", ",", " "):
        parts = text.strip("()").split(separator)
        if len(parts) == 2 and not all(part.strip("- ").isdigit() for part in parts):
            return {axis: degrees(Cell(part.strip()), axis) for axis, part in zip(("lat", "lon"), parts, strict=True)}
    raise CellError(f"{quoted(cell.text)} is not a latitude and a longitude, such as -7.79, 110.37")


def is_point(cell: Cell) -> bool:
    """Whether the cell can hardly be anything but a place, be it one that cannot be read."""
    if _LINK.match(cell.text) and "map" in cell.text[:40]:
        return True
    try:
        return bool(point(cell)) and len(_FEWEST_DECIMALS.findall(cell.text)) + 2 * ("(" in cell.text) >= 2
    except CellError:
        return False


def _in_link(link: str) -> dict[str, float]:
    text = unquote_plus(link)
    if found := next(filter(None, (pattern.search(text) for pattern in _IN_A_LINK)), None):
        return {"lat": float(found[1]), "lon": float(found[2])}
    raise CellError(f"the link {quoted(link)} holds no coordinates; open it, and copy the coordinates of its pin")
