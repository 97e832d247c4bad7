"""Holds the page's modules, which no compiler reads, to their texts and to the service."""

import re
from typing import get_args

import pytest

from solver.exports import EXPORTS
from solver.model import Service
from solver.replan.reports import MissReason
from solver.solution import Reason, StopReason, StopType
from solver.studies.model import Preset
from solver.studies.presets import preset_scenarios
from solver.synthetic.generate import example
from solver.validation import parse_instance
from tests.app.web.user import STATIC, WORDS
from wastebank.schemas import Status

SOURCE = "\n".join(module.read_text(encoding="utf-8") for module in (STATIC / "js").rglob("*.js"))


def test_every_text_is_in_both_languages_with_the_same_placeholders():
    for key, (english, indonesian) in WORDS.items():
        assert english and indonesian, key
        assert set(re.findall(r"\{\w+\}", english)) == set(re.findall(r"\{\w+\}", indonesian)), key


def test_every_text_that_a_module_names_exists():
    named = set(re.findall(r'\bt\("([^"]+)"', SOURCE))
    assert named
    assert named - set(WORDS) == set()


@pytest.mark.parametrize(
    ("prefix", "values"),
    [
        ("status", Status),
        ("service", Service),
        ("reason", Reason),
        ("stop", StopReason),
        ("activity", StopType),
        ("miss", MissReason),
    ],
)
def test_every_value_that_the_service_can_send_has_a_text(prefix, values):
    assert {f"{prefix}.{value}" for value in get_args(values)} - set(WORDS) == set()


@pytest.mark.parametrize("preset", get_args(Preset))
def test_every_scenario_of_a_preset_has_a_text(preset):
    instance = example()
    instance["vehicles"][0]["co2_per_distance"] = 0.2
    instance["self_delivery"]["rates"] = {"paper": 1}
    names = [scenario.name for scenario in preset_scenarios(preset, parse_instance(instance))]
    assert {"scenario." + re.sub(r"^CO2 at [\d,.]+$", "co2", name) for name in names} - set(WORDS) == set()


def test_every_export_is_offered():
    assert [name for name in EXPORTS if f'"{name}"' not in SOURCE or f"export.{name}" not in WORDS] == []


def test_no_module_turns_text_into_markup():
    assert re.findall(r"innerHTML|outerHTML\s*=|insertAdjacentHTML|document\.write|DOMParser", SOURCE) == []
