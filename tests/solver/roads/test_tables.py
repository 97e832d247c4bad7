import random

import httpx
import numpy as np
import pytest

from solver.roads import Roads, Stopped
from solver.roads.tables import fetch_tables
from tests.solver.roads.streets import BLOCK_KM, ISLAND, ONE_WAY_ROW, SIDE, at


class Shelf(dict):
    load, save = dict.get, dict.__setitem__


def points(*places):
    return [(at(*place)["lon"], at(*place)["lat"]) for place in places]


def scattered(count):
    rng = random.Random(0)
    return points(*((rng.uniform(0, SIDE - 1), rng.randrange(SIDE)) for _ in range(count)))


def fetch(url, places, store=None, should_stop=lambda: False):
    return fetch_tables(Roads(url, store), places, should_stop)


def test_a_one_way_street_is_longer_against_the_traffic(osrm_url):
    tables = fetch(osrm_url, points((2.5, ONE_WAY_ROW), (4.5, ONE_WAY_ROW)))
    assert tables.kilometres / BLOCK_KM == pytest.approx(np.array([[0, 2], [6, 0]]), rel=0.01)
    assert tables.minutes[0, 1] == pytest.approx(2 * BLOCK_KM / 25 * 60, rel=0.3)


def test_there_is_no_way_to_an_island(osrm_url):
    tables = fetch(osrm_url, points((1, 1), (ISLAND + 1, 1), (ISLAND + 2, 1)))
    no_way = [[False, True, True], [True, False, False], [True, False, False]]
    assert np.isnan(tables.kilometres).tolist() == np.isnan(tables.minutes).tolist() == no_way


def test_blocks_are_put_together_as_the_server_has_them(relay, osrm_url):
    places = scattered(201)
    tables = fetch(relay.url, places)
    assert len(relay.paths) == 9
    sample = [0, 57, 99, 100, 143, 199, 200]
    path = ";".join("{},{}".format(*places[place]) for place in sample)
    direct = httpx.get(f"{osrm_url}/table/v1/driving/{path}?annotations=distance,duration", trust_env=False).json()
    assert tables.minutes[np.ix_(sample, sample)] * 60 == pytest.approx(np.array(direct["durations"]))
    assert tables.kilometres[np.ix_(sample, sample)] * 1000 == pytest.approx(np.array(direct["distances"]), rel=0.01)


def test_another_attempt_fetches_only_what_the_last_did_not_keep(relay, osrm_url):
    places, shelf = scattered(120), Shelf()
    with pytest.raises(Stopped):
        fetch(osrm_url, places, shelf, should_stop=lambda: len(shelf) == 3)
    resumed = fetch(relay.url, places, shelf)
    kept = fetch(relay.url, places, shelf)
    assert len(relay.paths) == 1
    fresh = fetch(osrm_url, places)
    for tables in resumed, kept:
        np.testing.assert_equal(vars(tables), vars(fresh))


def test_kept_tables_are_not_used_for_other_places(osrm_url):
    shelf = Shelf()
    fetch(osrm_url, points((0, 0), (1, 0)), shelf)
    assert fetch(osrm_url, points((0, 0), (4, 0)), shelf).kilometres[0, 1] == pytest.approx(4 * BLOCK_KM, rel=0.01)
