import pytest
from pydantic import ValidationError

from app.settings import Settings
from app.web.tiles import tile_source


@pytest.mark.parametrize(
    ("template", "source"),
    [
        ("https://tiles.example.org/{z}/{x}/{y}.png?key=a", "https://tiles.example.org"),
        ("https://{s}.example.org/{z}/{x}/{y}{r}.png", "https://*.example.org"),
        ("http://localhost:8080/{z}/{x}/{y}", "http://localhost:8080"),
        ("/tiles/{z}/{x}/{y}.png", None),
        (None, None),
    ],
)
def test_tiles_let_in_one_origin(template, source):
    assert tile_source(Settings(map_tiles=template).map_tiles) == source


@pytest.mark.parametrize(
    "template",
    [
        "tiles.example.org/{z}/{x}/{y}.png",
        "//tiles.example.org/{z}/{x}/{y}.png",
        "https://tiles.example.org/map.png",
        "https://tiles.example.org/{z}/{x}/{y}.png?key={key}",
        "https://a.example.org; b.example.org/{z}/{x}/{y}",
    ],
)
def test_an_address_that_the_map_could_not_use_is_refused_at_the_start(template):
    with pytest.raises(ValidationError, match="must look like"):
        Settings(map_tiles=template)
