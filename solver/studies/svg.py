"""What a study's charts are drawn with."""

from xml.etree.ElementTree import Element, SubElement

WIDTH, MARGIN = 860, 16
INK, GREY, FAINT, WARNING = "#1c2321", "#5c6662", "#dfe4e1", "#b3261e"


def add(parent: Element, tag: str, text: str | None = None, **attributes: object) -> Element:
    written = {name: f"{value:.1f}" if isinstance(value, float) else str(value) for name, value in attributes.items()}
    element = SubElement(parent, tag, {name.replace("_", "-"): value for name, value in written.items()})
    element.text = text
    return element


def shown(text: str, longest: int) -> str:
    """Short enough to fit, and without the control codes that XML cannot hold."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def format_money(value: float) -> str:
    """Without cents where they would not matter."""
    return f"{value:,.0f}" if value >= 1000 or value == 0 else f"{value:.2f}"
