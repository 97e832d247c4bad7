import pytest

from solver.synthetic import generate
from solver.validation import parse_instance, warnings_for
from tests.solver.street import bank, cart, resident, street


def warnings(data):
    return warnings_for(parse_instance(data))


@pytest.mark.parametrize("data", [generate.example(), street([resident("R", 500)]), street([])])
def test_an_ordinary_instance_has_none(data):
    assert warnings(data) == []


def test_an_outlier_on_the_plane():
    [warning] = warnings(street([resident(f"R{x}", x) for x in (1, 2, 3, 4, 900)]))
    assert warning.startswith("Resident R900 ")


def test_a_bank_and_many_residents_at_zero_are_all_named():
    data = generate.example()
    strays = data["banks"][:1] + data["residents"][:30]
    for place in strays:
        place["location"] = {"lat": 0, "lon": 0}
    words = " ".join(warnings(data)).replace(",", " ").replace(".", " ").split()
    assert {place["id"] for place in strays} <= set(words)


def test_what_can_have_no_effect():
    assert "no vehicles" in warnings(street([resident("R", 1)], []))[0]
    assert "cart cannot be used" in warnings(street([], [cart(shift=[0, 5])], [bank(hours=[6, 9])]))[0]
    assert "options.paper" in warnings(street([], options={"paper": {}}))[0]
