import pytest

from solver.exports import EXPORTS
from solver.validation import parse_instance
from tests.app.api.support import day, faults, long_day, problem


def test_the_solution_is_the_same_zipped_or_not(service, solved):
    zipped = service.http.get(f"{solved}/solution", headers={"Accept-Encoding": "gzip"})
    plain = service.http.get(f"{solved}/solution", headers={"Accept-Encoding": "identity"})
    assert (zipped.headers["content-encoding"], plain.headers.get("content-encoding")) == ("gzip", None)
    assert zipped.content == plain.content
    [route] = plain.json()["routes"]
    assert "".join(stop["resident"] for stop in route["stops"]) in ("ABC", "CBA")


def test_a_solution_that_the_client_holds_is_not_sent_again(service, solved):
    tag = service.http.get(f"{solved}/solution").headers["etag"]
    again = service.http.get(f"{solved}/solution", headers={"If-None-Match": f'"older", {tag}'})
    assert (again.status_code, again.content, again.headers["etag"]) == (304, b"", tag)
    assert service.http.get(f"{solved}/solution", headers={"If-None-Match": '"older"'}).status_code == 200


def test_the_tag_changes_with_the_solution(service, running):
    early = service.http.get(f"{running}/solution")
    service.http.post(f"{running}/cancel")
    final = service.http.get(f"{running}/solution", headers={"If-None-Match": early.headers["etag"]})
    assert (final.status_code == 304) == (service.http.get(f"{running}/solution").content == early.content)


@pytest.mark.parametrize("part", ["solution", "exports/stops.csv"])
def test_there_is_no_solution_before_the_first(keyed, part):
    path = f"/v1/jobs/{keyed.submit(day())}"
    waiting = keyed.http.get(f"{path}/{part}", headers={"If-None-Match": "*"})
    assert problem(waiting, 409)["code"] == "no_solution"
    assert "retry-after" in waiting.headers
    keyed.http.post(f"{path}/cancel")
    ended = keyed.http.get(f"{path}/{part}")
    assert "cancelled" in problem(ended, 409)["detail"]
    assert "retry-after" not in ended.headers


def test_the_history_never_rises_and_ends_at_the_best(service):
    job = service.finished(service.submit(long_day() | {"options": {"time_limit": 0.5}}))
    points = service.http.get(f"/v1/jobs/{job['id']}/history").json()["points"]
    ranks = [(point["unserved"], point["cost"]) for point in points]
    assert ranks == sorted(ranks, reverse=True)
    assert ranks[-1] == (0, pytest.approx(job["best"]["cost"]))


def test_the_instance_comes_back_as_it_was_understood(service, solved):
    assert parse_instance(service.http.get(f"{solved}/instance").json()) == parse_instance(day())


@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_is_an_inert_download(service, solved, name):
    export = service.http.get(f"{solved}/exports/{name}")
    assert export.status_code == 200 and export.content
    assert export.headers["content-type"].startswith(EXPORTS[name].media_type)
    assert export.headers["content-disposition"] == f'attachment; filename="{name}"'
    assert export.headers["content-security-policy"].startswith("default-src 'none'")


def test_a_large_export_is_written_by_a_helper(service):
    instance = day(metadata={"note": "x" * 200_000})
    job = service.finished(service.submit(instance))
    assert len(service.http.get(f"/v1/jobs/{job['id']}/exports/stops.csv").text.splitlines()) >= 4


def test_exports_come_in_two_languages(service, solved):
    path = f"{solved}/exports/driver-sheets.html"
    assert 'lang="id"' in service.http.get(path, params={"lang": "id"}).text
    assert list(faults(service.http.get(path, params={"lang": "fr"}))) == ["query.lang"]


def test_an_unknown_download_names_the_known_ones(service, solved):
    assert "stops.csv" in problem(service.http.get(f"{solved}/exports/stops.pdf"), 404)["detail"]
    assert "banks.csv" in problem(service.http.get("/v1/templates/banks.pdf"), 404)["detail"]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_templates_can_be_posted_as_they_are(service, kind):
    names = [f"residents.{kind}", f"banks.{kind}"]
    tables = {name.split(".")[0]: (name, service.http.get(f"/v1/templates/{name}").content) for name in names}
    settings = '{"vehicles": [{"id": "cart", "capacity": 100}]}'
    assert service.http.post("/v1/validate", data={"settings": settings}, files=tables).json()["residents"] > 0


def test_the_example_is_valid(service):
    found = service.http.post("/v1/validate", content=service.http.get("/v1/example").content).json()
    assert (found["banks"], found["residents"]) == (55, 201)
