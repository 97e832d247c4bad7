import shutil

import pytest

from solver.roads import Roads, cache
from solver.roads.map_router import MapRouter
from tests.solver.roads.streets import Relay, town_map


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(autouse=True)
def own_cache(home, monkeypatch):
    """Networks are built once for all tests, and each test starts with no tables."""
    monkeypatch.setattr(cache, "home", lambda: home)
    for tables in list(home.glob("*/*-tables")):
        shutil.rmtree(tables)


@pytest.fixture(scope="session")
def map_path(tmp_path_factory):
    path = tmp_path_factory.mktemp("town") / "town.osm"
    path.write_text(town_map())
    return path


@pytest.fixture
def roads(map_path):
    return Roads(map=map_path)


@pytest.fixture
def osrm_url(roads):
    with roads.server("car") as server:
        yield server.url


@pytest.fixture
def relay(osrm_url):
    with Relay(osrm_url) as relay:
        yield relay


@pytest.fixture(params=["map", "server"])
def either(request, roads):
    return roads if request.param == "map" else Roads(request.getfixturevalue("osrm_url"))


@pytest.fixture
def cells_fetched(monkeypatch):
    """Grows by the size of each table that is asked of a map's engine."""
    sizes, request = [], MapRouter.table_request

    def counted(router, origins, targets):
        sizes.append(len(origins) * len(targets))
        return request(router, origins, targets)

    monkeypatch.setattr(MapRouter, "table_request", counted)
    return sizes
