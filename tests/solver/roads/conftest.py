import pytest

from tests.solver.roads.streets import OSRM, Relay, build_map, routed


@pytest.fixture(scope="session")
def built_map(tmp_path_factory):
    if not (OSRM / "bin/osrm-routed").exists():
        pytest.skip("OSRM is not installed: see 'Running the tests' in docs/roads.md")
    return build_map(tmp_path_factory.mktemp("town"))


@pytest.fixture(scope="session")
def osrm_url(built_map):
    with routed(built_map) as url:
        yield url


@pytest.fixture
def relay(osrm_url):
    with Relay(osrm_url) as relay:
        yield relay
