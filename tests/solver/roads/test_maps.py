"""A map file: what is refused, what is kept, and what is drawn."""

import itertools
import sys
from pathlib import Path
from xml.etree import ElementTree

import httpx
import numpy as np
import osmium
import pytest

from solver.errors import InputError, SolveError
from solver.roads import Roads, Stopped, engine, map_file, survey
from solver.roads.basemap import Basemap, Frame, street_names, tile
from solver.roads.calls import Calls
from solver.solve import solve
from solver.synthetic import on_streets
from solver.validation import parse_instance
from tests.solver.checks import SHARED
from tests.solver.roads.streets import BRAZIL, at, town, town_map, travel_in

EXTRACT = SHARED / "data/maps/liechtenstein.osm.pbf"
DAY = parse_instance(town({"R1": (3.5, 0)}))


@pytest.fixture
def pbf(map_path, tmp_path):
    with osmium.SimpleWriter(tmp_path / "whole.osm.pbf") as writer:
        osmium.apply(map_path, writer)
    return (tmp_path / "whole.osm.pbf").read_bytes()


@pytest.fixture
def new_map(tmp_path):
    (tmp_path / "new.osm").write_text(f"{town_map()}<!-- {tmp_path.name} -->")
    return Roads(map=tmp_path / "new.osm")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda pbf: b"", "not an OpenStreetMap extract"),
        (lambda pbf: b"<html>404 Not Found</html>", "not an OpenStreetMap extract"),
        (lambda pbf: pbf[:-30], "damaged or cut short"),
        (lambda pbf: pbf[:40], "damaged or cut short"),
        (lambda pbf: pbf[:400] + bytes(50) + pbf[450:], "damaged or cut short"),
        (lambda pbf: town_map().encode()[:-2000], "damaged or cut short"),
        (lambda pbf: b'<osm version="0.6"/>', "has no streets"),
    ],
)
def test_a_file_that_is_no_whole_map_is_refused(tmp_path, pbf, content, words):
    (tmp_path / "city.osm.pbf").write_bytes(content(pbf))
    with pytest.raises(InputError, match=f"The map city.osm.pbf .*{words}"):
        survey(DAY, Roads(map=tmp_path / "city.osm.pbf"))


def test_a_map_is_known_by_its_content_whatever_its_name(tmp_path, pbf, roads):
    (tmp_path / "download (1)").write_bytes(pbf)
    day = town({"R1": (3.5, 0)}, [(0.5, 0)])
    assert travel_in(day, Roads(map=tmp_path / "download (1)")).drive(0, 1) == travel_in(day, roads).drive(0, 1)
    (tmp_path / "copy.pbf").write_bytes(pbf)
    assert Roads(map=tmp_path / "copy.pbf").state() == "The map copy.pbf is built for car."


def test_a_map_that_is_missing_or_too_large_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be read: No such file"):
        survey(DAY, Roads(map=tmp_path / "planet.osm.pbf"))
    with (tmp_path / "planet.osm.pbf").open("wb") as file:
        file.truncate((map_file.MOST_MEGABYTES + 1) * 10**6)
    with pytest.raises(InputError, match="has 201 MB, and the limit is 200 MB"):
        survey(DAY, Roads(map=tmp_path / "planet.osm.pbf"))


@pytest.mark.parametrize(
    ("day", "path"), [(town({"R1": (1, 1)}, west=BRAZIL), "banks"), (town({"R1": (1, 30)}), "residents")]
)
def test_a_map_of_another_place_says_what_it_covers(roads, day, path):
    with pytest.raises(InputError, match=rf"{path}: are all more than 500 m .* lat -7.800 to -7.782 and lon 110.330"):
        survey(parse_instance(day), roads)


def test_a_network_is_built_once_and_again_if_it_is_damaged(new_map):
    network, shares = new_map.network("car"), []
    with pytest.raises(Stopped):
        network.build(lambda: len(shares) > 1, shares.append)
    assert new_map.state() == "The map new.osm will be built when it is first used."
    leg = travel_in(town({"R1": (3.5, 0)}), new_map).drive(0, 1)
    network.build(report=pytest.fail)
    graph = Path(f"{network.path}.hsgr")
    graph.write_bytes(graph.read_bytes()[:5000] + b"\xff" * 8 + graph.read_bytes()[5008:])
    assert not network.is_built
    assert travel_in(town({"R1": (3.5, 0)}), new_map).drive(0, 1) == leg and network.is_built


def test_without_the_engine_the_message_is_the_command_to_run(new_map, monkeypatch):
    monkeypatch.setattr(engine, "VERSION", "0.1")
    with pytest.raises(SolveError, match=f"Run: {sys.executable} -m pip install .* osrm-bindings==0.1$"):
        survey(DAY, new_map)


def test_streets_are_drawn_with_their_names_and_the_credit(roads):
    (west, south), (east, north) = ((at(*c)["lon"], at(*c)["lat"]) for c in [(1.5, 0.5), (3.5, 1.5)])
    basemap = Basemap(roads.streets, Frame(west, south, east, north, 800, 400))
    picture = ElementTree.fromstring(f"<svg>{basemap.ground}{basemap.names}{basemap.credit}</svg>")
    texts = {text.text for text in picture.iter("text")}
    assert texts == {"Row 1", "Column <2>", "Column <3>", "© OpenStreetMap contributors"}
    assert "M200.0 200.0 600.0 200.0" in basemap.ground
    assert "Row 0" in tile(roads.streets, 17, 105714, 68384) and "<path" not in tile(roads.streets, 17, 0, 0)


def test_stops_get_the_names_of_their_streets(roads):
    points = [(at(*c)["lon"], at(*c)["lat"]) for c in [(1.5, 1.03), (4.02, 3.5), (6.5, 6.5)]]
    assert street_names(roads.streets, points) == ["Row 1", "Column <4>", ""]


def test_the_synthetic_town_is_served_whole():
    roads = Roads(map=on_streets.street_map_file())
    day = on_streets.day(roads.streets, 200) | {"options": {"max_iterations": 50}}
    solution = solve(parse_instance(day), roads=roads)
    assert (len(day["residents"]), solution.unserved, solution.warnings) == (200, [], [])


@pytest.mark.skipif(not EXTRACT.exists(), reason="the shared map extracts are not here")
@pytest.mark.parametrize("approach", ["any", "kerb"])
def test_on_a_real_map_each_leg_of_a_plan_is_the_engines_own_route(approach):
    roads = Roads(map=EXTRACT)
    day = on_streets.day(roads.streets, 300) | {"options": {"max_iterations": 100}}
    day["travel"]["approach"], day["vehicles"][0]["speed_factor"] = approach, 1
    surveyed = survey(parse_instance(day), roads)
    solution = solve(parse_instance(day), roads=roads)
    assert sum(len(route.stops) for route in solution.routes) >= 290
    with roads.server("car") as server, httpx.Client(base_url=server.url, trust_env=False) as client:
        for route in solution.routes:
            places, stops = Calls(surveyed.instance).of(route), surveyed._roadsides["car"]
            legs = []
            for leg in itertools.pairwise(places):
                ends = ";".join("{},{}".format(*stops.points[place]) for place in leg)
                bearings = ";".join(f"{a},10" if a == b else "" for a, b in stops.bearings[list(leg)])
                legs += client.get(f"/route/v1/driving/{ends}?overview=false&bearings={bearings}").json()["routes"]
            departures = [route.start, *(stop.end for stop in route.stops)]
            seconds = 60 * (np.array([*(stop.arrival for stop in route.stops), route.end]) - departures)
            assert seconds == pytest.approx([leg["duration"] for leg in legs], abs=1)
            assert 1000 * route.distance == pytest.approx(sum(leg["distance"] for leg in legs), rel=0.002)
