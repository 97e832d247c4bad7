import pytest

from solver.synthetic import generate
from tests.app.api.support import problem

CORDEAU = "6 1 3 1\n0 50\n" + "".join(f"{i} {i} 0 1 5 1 0 0 100\n" for i in (1, 2, 3)) + "4 0 0 0 0 0 0 0 500\n"


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("small?seed=3", generate.small(3)),
        ("medium", generate.medium(0)),
        ("city?residents=30&banks=2&seed=1", generate.city(30, 2, 1)),
        ("city?residents=30", generate.city(30)),
    ],
)
def test_each_family_is_what_the_generator_makes(service, address, expected):
    assert service.http.get(f"/v1/synthetic/{address}").json() == expected


def test_a_cordeau_file_gets_resident_types(service):
    made = service.http.post("/v1/synthetic/cordeau", content=CORDEAU).json()
    assert sorted(resident["service"] for resident in made["residents"]) == ["flexible", "pickup", "self_delivery"]
    assert made["metadata"]["synthetic"]


def test_a_city_that_is_too_large_is_refused(service):
    [fault] = problem(service.http.get("/v1/synthetic/city?residents=50001"), 422)["errors"]
    assert "residents" in fault["path"]
