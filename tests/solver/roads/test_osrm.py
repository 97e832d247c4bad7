import json
import logging
import socket

import httpx
import pytest

from solver.errors import SolveError
from solver.roads import Roads, Stopped, survey
from solver.validation import parse_instance
from tests.solver.roads.streets import town, travel_in


@pytest.fixture
def instance():
    return parse_instance(town({"R1": (3, 0)}))


def hasty(url, **more):
    return Roads(url, pauses=(0, 0), **more)


@pytest.mark.parametrize("url", ["", "osrm:5000", "ftp://osrm", "http://", "http://osrm/?key=1", "http://osrm:port"])
def test_an_address_that_cannot_work_is_refused(url):
    with pytest.raises(ValueError, match="http://HOST:PORT"):
        Roads(url)


@pytest.mark.parametrize("mishap", ["drop", (503, b""), (429, b"")])
def test_a_passing_failure_is_tried_again(relay, mishap):
    relay.mishap = lambda number, path: mishap if number <= 2 else None
    assert travel_in(town({"R1": (3, 0)}), hasty(relay.url)).drive(0, 1)[0] == pytest.approx(0.66, abs=0.01)
    assert relay.paths[0] == relay.paths[1] == relay.paths[2] != relay.paths[3]


@pytest.mark.parametrize(
    ("mishap", "cause", "tries"),
    [
        ((502, b""), "tried 3 times: HTTP 502", 3),
        ("drop", "tried 3 times: Server disconnected", 3),
        ((400, b'{"code": "TooBig", "message": "Too many table coordinates"}'), "TooBig: Too many", 1),
        ((200, b"<html>"), "does not answer like OSRM", 1),
        ((302, b""), "does not answer like OSRM: HTTP 302", 1),
        ((200, b'{"code": "Ok"}'), "not in OSRM's format", 1),
        ((200, b'{"code": "Ok", "sources": [], "distances": [[0]], "durations": [[0]]}'), "wrong size", 1),
    ],
)
def test_a_lasting_failure_gives_its_cause(relay, instance, mishap, cause, tries):
    relay.mishap = lambda number, path: mishap
    with pytest.raises(SolveError, match=cause):
        survey(instance, hasty(relay.url))
    assert len(relay.paths) == tries


def test_a_silent_server_times_out(relay, instance):
    relay.mishap = lambda number, path: "hang"
    with pytest.raises(SolveError, match=r"tried 3 times: no answer within 0\.1 s"):
        survey(instance, hasty(relay.url, timeout=0.1))


def test_a_server_that_is_down_is_a_failure_that_keeps_its_address_private(instance):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(SolveError, match=r"not available.*connection attempts failed") as failure:
            survey(instance, hasty(f"http://user:hunter2@127.0.0.1:{deaf.getsockname()[1]}"))
    assert "127.0.0.1" not in str(failure.value) and "hunter2" not in str(failure.value)


def test_a_cancel_does_not_wait_for_a_request_that_hangs(relay, instance):
    relay.mishap = lambda number, path: "hang"
    with pytest.raises(Stopped):
        survey(instance, Roads(relay.url, timeout=3600), should_stop=lambda: bool(relay.paths))


def test_locations_stay_out_of_the_log(osrm_url, instance, caplog):
    with caplog.at_level(logging.INFO):
        survey(instance, Roads(osrm_url))
    assert "110.35" not in caplog.text


def test_a_servers_tables_are_kept_until_its_map_changes(relay):
    day = parse_instance(town({f"R{x}": (x / 20, 0) for x in range(120)}))
    first = survey(day, Roads(relay.url)).instance.road_tables
    assert len(relay.paths) == 2 + 4
    assert survey(day, Roads(relay.url)).instance.road_tables.legs.tolist() == first.legs.tolist()
    assert len(relay.paths) == 6 + 2

    def slower(number, path):
        answer = httpx.get(relay.upstream + path, trust_env=False).json()
        answer["durations"] = [[2 * cell + 1 for cell in row] for row in answer["durations"]]
        return 200, json.dumps(answer).encode()

    relay.mishap = slower
    assert survey(day, Roads(relay.url)).instance.road_tables.between(0, 7, 90) > 2 * first.between(0, 7, 90)
