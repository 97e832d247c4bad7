"""The catalogue is complete and sound, by the source and by what the product really says."""

import random
import re
from string import Formatter

import pytest

import wastebank
from solver.formats.tables import TableFile, read_tables
from solver.messages import catalogue, translate
from tests.solver.messages.source import untranslated
from tests.solver.random_instances import ALL_FEATURES, random_features, random_instance

TEMPLATES = catalogue("id").templates
ENGLISH = re.compile(r"\b(an?|and|are|at|be|but|for|has|is|its|must|no|not|of|on|or|over|the|to|with|row|column)\b")


def left_in_english(messages):
    return {local for message in messages if ENGLISH.search(local := translate(message, "id"))}


def test_every_phrase_in_the_source_has_a_translation():
    assert untranslated() == {}, "add each to solver/messages/id.toml, or to not_said.txt if no user reads it"


def test_each_translation_keeps_the_placeholders():
    def names(text):
        return {name for _, name, _, _ in Formatter().parse(text) if name}

    assert [template.local for template in TEMPLATES if names(template.local) != set(template.kinds)] == []


def test_no_template_hides_another():
    for template in TEMPLATES:
        values = {name: str(10 + i) for i, name in enumerate(template.kinds)}
        english = "".join(fixed + value for fixed, value in zip(template.fixed, [*values.values(), ""], strict=True))
        assert translate(english, "id") == template.local.format_map(values)


def careless_plan(instance, rng):
    def day():
        return {"day": rng.choice(instance["days"])} if "days" in instance else {}

    def some(name):
        return rng.choice(instance[name])["id"]

    def stop():
        return rng.choice([{"resident": some("residents")}] * 4 + [{"type": "unload"}, {"type": "break"}])

    routes = [
        {
            "bank": some("banks"),
            "vehicle": some("vehicles"),
            "stops": [stop() for _ in range(rng.randrange(6))],
            **day(),
        }
        for _ in range(rng.randrange(3))
    ]
    return {"routes": routes, "self_deliveries": [{"resident": some("residents"), "bank": some("banks"), **day()}]}


def test_violations_reasons_and_warnings():
    said = set()
    for seed in range(150):
        instance = random_instance(seed, features=random_features(seed, ALL_FEATURES))
        review = wastebank.evaluate(instance, careless_plan(instance, random.Random(seed)))
        said |= {each.message for each in review.violations + review.solution.unserved} | set(review.solution.warnings)
    assert len(said) > 500
    assert left_in_english(said) == set()


def spoil(value, rng):
    if rng.random() < 0.04:
        return rng.choice([None, -1, "X", [], {"X": 1}, [9, 8], 1e300, True, ""])
    if isinstance(value, dict):
        return {key: spoil(inner, rng) for key, inner in value.items()}
    return [spoil(inner, rng) for inner in value] if isinstance(value, list) else value


def test_faults_in_an_instance():
    said = set()
    for seed in range(100):
        instance = random_instance(seed, features=random_features(seed, ALL_FEATURES))
        with pytest.raises(wastebank.InputError) as refused:
            wastebank.evaluate(spoil(instance, random.Random(seed)), {"X": 1})
        said |= set(map(str, refused.value.faults))
    assert len(said) > 200
    assert left_in_english(said) == set()


def test_a_fault_in_a_table_names_its_cell_and_keeps_the_clerks_text():
    settings = {"banks": [{"id": "B", "location": {"x": 0, "y": 0}}], "vehicles": [{"id": "V", "capacity": 9}]}
    with pytest.raises(wastebank.InputError) as refused:
        read_tables(settings, TableFile("warga.csv", b"id,x,y,berat\nR1,1,1,it: is required\n"))
    message = 'warga.csv, baris 2, kolom D (berat): "it: is required" bukan angka'
    assert translate(str(refused.value), "id") == message
