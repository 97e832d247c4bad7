import pytest

from app.api.language import language_of
from tests.app.api.support import day, events, faults, problem, resident

INDONESIAN = {"Accept-Language": "id-ID,id;q=0.9,en;q=0.8"}
OWN = {"message": "is required"}


@pytest.mark.parametrize(
    ("query", "header", "language"),
    [
        ("", "", "en"),
        ("", "ID", "id"),
        ("", "en-GB,id", "en"),
        ("", "jv, en;q=0.5, id-ID;q=0.8", "id"),
        ("", "id;q=0", "en"),
        ("", "id;q=high,;;,*", "en"),
        ("lang=en", "id", "en"),
        ("wait=1&lang=id", "en", "id"),
    ],
)
def test_the_parameter_goes_before_the_header(query, header, language):
    assert language_of({"query_string": query.encode(), "headers": [(b"accept-language", header.encode())]}) == language


@pytest.mark.parametrize("asking", [{"headers": INDONESIAN}, {"params": {"lang": "id"}}])
def test_a_problem_is_translated_and_keeps_its_codes(service, asking):
    answer = service.http.post("/v1/jobs", json=day(vehicles=[{"id": "cart"}]), **asking)
    document = problem(answer, 422)
    assert (document["code"], document["errors"][0]["code"]) == ("invalid_input", "missing")
    assert document["detail"] == "Masukan memiliki 1 masalah."
    assert faults(answer) == {"vehicles[0].capacity": "wajib diisi"}
    assert answer.headers["content-language"] == "id"


@pytest.fixture(scope="module")
def job(service):
    """Its solution is long enough to be zipped."""
    heavy = [resident(f"R{i}", 1, i, amount=1250.5, metadata=OWN) for i in range(20)]
    job_id = service.submit(day(residents=heavy))
    service.finished(job_id)
    return f"/v1/jobs/{job_id}"


@pytest.mark.parametrize("encoding", ["gzip", "identity"])
def test_a_stored_solution_differs_only_in_its_messages(service, job, encoding):
    english = service.http.get(f"{job}/solution").json()
    local = service.http.get(f"{job}/solution", headers=INDONESIAN | {"Accept-Encoding": encoding}).json()
    message = "1.250,5 melebihi kapasitas kendaraan terbesar, yaitu 10"
    assert local["unserved"] == [left | {"message": message, "metadata": OWN} for left in english["unserved"]]
    assert local | {"unserved": [], "warnings": []} == english | {"unserved": [], "warnings": []}


def test_a_cache_never_takes_one_language_for_the_other(service, job):
    def fetch(language, tag=""):
        return service.http.get(f"{job}/solution", headers={"Accept-Language": language, "If-None-Match": tag})

    tags = {language: fetch(language).headers["etag"] for language in ("en", "id")}
    statuses = {(asked, held): fetch(asked, tags[held]).status_code for asked in tags for held in tags}
    assert statuses == {("en", "en"): 304, ("id", "id"): 304, ("en", "id"): 200, ("id", "en"): 200}
    assert "Accept-Language" in fetch("en").headers["vary"]


def test_events_and_instances_come_through_whole(service, job):
    stream = service.http.get(f"{job}/events", headers=INDONESIAN)
    assert list(events(stream.iter_lines())) == [("end", service.http.get(job).json())]
    assert service.http.get(f"{job}/instance?lang=id").json() == service.http.get(f"{job}/instance").json()
