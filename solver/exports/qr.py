"""QR codes for drivers' links."""

import segno


def qr_svg(url: str) -> str:
    """An SVG element that scales. It holds only the pattern, and none of the text."""
    return segno.make_qr(url, error="m").svg_inline(omitsize=True, light="#fff", svgclass=None, lineclass=None)
