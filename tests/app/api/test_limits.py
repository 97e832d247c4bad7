import http.client
import json
import tracemalloc
from contextlib import closing

import pytest

from app.api.limits import load_within, read_within
from app.settings import Settings
from solver.errors import InputError
from tests.app.api.support import KEY, OTHER_KEY, bearer, day, faults, problem, resident


def residents(count):
    return {"residents": [resident(f"R{i}", i, 1) for i in range(count)]}


def banks(count):
    return {"banks": [{"id": f"B{i}", "location": {"x": i, "y": 0}} for i in range(count)]}


def vehicles(count):
    return banks(2) | {"vehicles": [{"id": "a", "capacity": 1, "count": 5}, at_one_bank(count - 10)]}


def at_one_bank(count):
    return {"id": "b", "capacity": 1, "count": count, "bank": "B0"}


def matrix(places):
    return residents(places - 1) | {"travel": {"metric": "matrix", "distances": [[1] * places] * places}}


def nesting(depth):
    return {"metadata": {"deep": json.loads("[" * (depth - 2) + "]" * (depth - 2))}}


@pytest.mark.parametrize(
    ("grow", "limit", "path", "setting"),
    [
        (residents, 20, "residents", "MAX_RESIDENTS"),
        (banks, 3, "banks", "MAX_BANKS"),
        (vehicles, 12, "vehicles", "MAX_VEHICLES"),
        (matrix, 6, "travel.distances", "MAX_MATRIX_PLACES"),
        (nesting, 12, "", "MAX_DEPTH"),
        (lambda seconds: {"options": {"time_limit": seconds}}, 60, "options.time_limit", "MAX_TIME_LIMIT"),
        (lambda threads: {"options": {"threads": threads}}, 2, "options.threads", "MAX_THREADS"),
    ],
)
def test_each_limit_admits_its_value_and_names_itself_one_past(keyed, grow, limit, path, setting):
    assert keyed.http.post("/v1/jobs", json=day(**grow(limit))).status_code == 202
    message = faults(keyed.http.post("/v1/jobs", json=day(**grow(limit + 1))))[path]
    assert f"limit of {limit} " in message and f"WASTEBANK_{setting}" in message


def test_values_are_counted_wherever_they_are(keyed):
    assert "MAX_VALUES" in faults(keyed.http.post("/v1/jobs", json=day(metadata={"many": [0] * 5000})))[""]


def test_lists_and_brackets_in_metadata_are_not_the_instances(keyed):
    metadata = {"banks": [{}] * 10, "text": '"residents": [' + "[{\\" * 50, "instance": {"banks": [{}] * 10}}
    assert keyed.http.post("/v1/jobs", json=day(metadata=metadata)).status_code == 202


def test_limits_hold_for_tables_and_cordeau_files(keyed):
    table = "id,x,y,amount\n" + "".join(f"R{i},{i},1,1\n" for i in range(21))
    settings = {name: value for name, value in day().items() if name != "residents"}
    form = {"data": {"settings": json.dumps(settings)}, "files": {"residents": ("r.csv", table)}}
    assert problem(keyed.http.post("/v1/jobs", **form), 422)["errors"][0]["code"] == "too_large"
    cordeau = "6 13 1 1\n0 10\n1 3 4 0 1 1 1 1 0 100\n2 0 0 0 0 0 0 0 100\n"
    assert "MAX_VEHICLES" in faults(keyed.http.post("/v1/jobs", content=cordeau))["vehicles"]


def test_each_key_has_its_own_room_in_the_queue(keyed):
    ids = [keyed.submit(day()) for _ in range(5)]
    refusal = keyed.http.post("/v1/jobs", json=day())
    assert "5" in problem(refusal, 429)["detail"]
    assert int(refusal.headers["retry-after"]) > 0
    assert keyed.http.post("/v1/jobs", json=day(), headers=bearer(OTHER_KEY)).status_code == 202
    keyed.http.post(f"/v1/jobs/{ids[0]}/cancel")
    assert keyed.http.post("/v1/jobs", json=day()).status_code == 202


@pytest.mark.parametrize(
    ("start", "item", "setting"),
    [
        (b'{"residents": [', b'{"id": "R", "amount": 1},', "MAX_RESIDENTS"),
        (b'{"instance": {"banks": [', b"{},", "MAX_BANKS"),
        (b'{"travel": {"distances": [[', b"1.5,", "MAX_MATRIX_PLACES"),
        (b'{"residents": [', b"1.5,", "MAX_VALUES"),
        (b'{"metadata": ', b"[", "MAX_DEPTH"),
    ],
)
def test_a_refusal_takes_far_less_memory_than_the_body(start, item, setting):
    body = start + item * (2**22 // len(item))
    settings = Settings(max_residents=1000, max_matrix_places=100, max_values=100_000)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=setting):
            load_within(body, settings)
        assert tracemalloc.get_traced_memory()[1] < len(body) / 20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_no_encoding_gets_past_a_limit(encoding):
    body = (" " * 10_000 + json.dumps(day(**nesting(13)))).encode(encoding)
    assert read_within(body, "", Settings(max_depth=13)).name == "rectangle"
    with pytest.raises(InputError, match="MAX_DEPTH"):
        read_within(body, "", Settings(max_depth=12))


def test_a_flood_of_faults_is_counted_but_not_all_listed(service):
    instance = day(residents=[resident(f"R{i}", i, 1, amount=-1) for i in range(3000)])
    document = problem(service.http.post("/v1/validate", json=instance), 422)
    assert "3,000 problems" in document["detail"]
    assert len(document["errors"]) == 1000


def _answer_to_a_beginning(service, path, beginning, length):
    """The status and text of the answer to a body whose end is never sent."""
    with closing(http.client.HTTPConnection(service.url.removeprefix("http://"), timeout=60)) as connection:
        connection.request("POST", path, beginning, {"Content-Length": length, **bearer(KEY)})
        answer = connection.getresponse()
        return answer.status, answer.read().decode()


def test_a_full_queue_is_refused_before_the_body_but_a_repeat_is_answered(keyed):
    ids = [keyed.submit(day(), headers={"Idempotency-Key": str(number)}) for number in range(5)]
    for path in ("/v1/jobs", f"/v1/jobs/{ids[0]}/replan", "/v1/studies"):
        status, text = _answer_to_a_beginning(keyed, path, b"{", 1000)
        assert (status, "WASTEBANK_MAX_WAITING_JOBS" in text) == (429, True)
    assert keyed.submit(day(), headers={"Idempotency-Key": "4"}) == ids[4]
    problem(keyed.http.post("/v1/jobs", json=day(), headers={"Idempotency-Key": "new"}), 429)


def test_a_very_large_body_is_judged_by_its_head_only_if_that_is_past_a_limit(service):
    crowd = b'{"residents": [' + b'{"id": "R", "amount": 1},' * 340_000
    status, text = _answer_to_a_beginning(service, "/v1/jobs", crowd, 60_000_000)
    assert (status, "WASTEBANK_MAX_RESIDENTS" in text) == (422, True)

    roomy = json.dumps(day()).replace('"residents"', " " * 9 * 2**20 + '"residents"')
    assert service.http.post("/v1/validate", content=roomy).json()["residents"] == 3
