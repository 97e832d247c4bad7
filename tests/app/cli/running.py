"""A small day on disk, and the command line run on it."""

import json
import sys

from typer.testing import CliRunner

from app.cli import cli

WASTEBANK = [sys.executable, "-m", "app"]
SETTINGS = {
    "name": "[bold]Tuesday[/bold] :smile: \x1b[31m",
    "banks": [{"id": "[red]B1", "location": {"x": 0, "y": 0}}],
    "vehicles": [{"id": "cart", "capacity": 10, "fixed_cost": 100}],
}
RESIDENTS = "id;x;y;berat\n01;3;0;4,5\n02;3;4;5\n[/]03;1;1;99\n"
"""A triangle of 3, 4 and 5 from the bank, and one resident too heavy: the best plan costs 112."""


def write_day(folder):
    """The arguments that name the day's files."""
    (folder / "settings.json").write_text(json.dumps(SETTINGS))
    (folder / "warga.csv").write_text(RESIDENTS)
    return [str(folder / "settings.json"), "--residents", str(folder / "warga.csv")]


def run(*arguments, **options):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False, **options)
