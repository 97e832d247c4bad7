import json

import pytest

from tests.app.api.support import day, faults, problem, resident

SETTINGS = json.dumps({"name": "rectangle", "vehicles": day()["vehicles"], "options": day()["options"]})
BANKS = ("banks.csv", "id,x,y\nbank,0,0\n")
RESIDENTS = ("warga.csv", "id;x;y;berat\nA;3;0;1,0\nB;3;4;1,0\nC;0;4;1,0\n")


def stored(service, **request):
    answer = service.http.post("/v1/jobs", **request)
    assert answer.status_code == 202, answer.text
    return service.http.get(answer.headers["location"] + "/instance").json()


def test_validate_counts_and_stores_nothing(keyed):
    found = keyed.http.post("/v1/validate", json=day()).json()
    assert found == {"valid": True, "name": "rectangle", "residents": 3, "banks": 1, "vehicles": 1, "warnings": []}
    assert keyed.http.get("/v1/jobs").json()["jobs"] == []


@pytest.mark.parametrize(
    "request_",
    [
        {"content": json.dumps(day()), "headers": {"Content-Type": "application/x-www-form-urlencoded"}},
        {"content": json.dumps(day()).encode("utf-8-sig")},
        {"content": json.dumps(day()).encode("utf-16")},
        {"content": json.dumps(day()).ljust(500_000)},
        {"files": {"settings": ("day.json", json.dumps(day())), "residents": ("", b"")}},
        {"data": {"settings": SETTINGS}, "files": {"residents": RESIDENTS, "banks": BANKS}},
        {
            "files": {
                "settings": ("s.json", SETTINGS),
                "residents": RESIDENTS,
                "banks": BANKS,
                "decimal": (None, "comma"),
            }
        },
    ],
    ids=["curl -d", "BOM", "UTF-16", "large", "one file", "tables", "tables and files"],
)
def test_every_way_of_sending_gives_the_same_instance(keyed, request_):
    assert stored(keyed, **request_) == stored(keyed, json=day())


def test_a_form_sent_again_is_a_repeat_despite_its_new_boundary(keyed):
    form = {"data": {"settings": SETTINGS}, "files": {"residents": RESIDENTS, "banks": BANKS}}
    first, second = (keyed.http.post("/v1/jobs", headers={"Idempotency-Key": "form"}, **form) for _ in range(2))
    assert first.json()["id"] == second.json()["id"]


@pytest.mark.parametrize("padding", [0, 200_000], ids=["in a thread", "in a helper"])
def test_a_fault_in_a_table_names_its_cell(keyed, padding):
    files = {"residents": ("warga.csv", "id,x,y,berat\nA,3,0,1\nB,3,4,heavy\n"), "banks": BANKS}
    refusal = keyed.http.post("/v1/jobs", data={"settings": SETTINGS.ljust(padding)}, files=files)
    [fault] = problem(refusal, 422)["errors"]
    assert (fault["path"], fault["file"], fault["row"], fault["column"]) == ("residents[1].amount", "warga.csv", 3, "D")


def test_the_encoding_of_a_table_can_be_stated(keyed):
    files = {"residents": ("r.csv", "id,x,y,amount\nЖизнь,3,0,1\n".encode("cp1251")), "banks": BANKS}
    instance = stored(keyed, data={"settings": SETTINGS, "encoding": "cp1251"}, files=files)
    assert instance["residents"][0]["id"] == "Жизнь"


@pytest.mark.parametrize(
    ("files", "path"),
    [
        ([("resident", RESIDENTS)], "resident"),
        ([("residents", RESIDENTS), ("residents", RESIDENTS)], "residents"),
        ([("residents", RESIDENTS), ("decimal", (None, "dot"))], "decimal"),
        ([("decimal", (None, "comma"))], "settings"),
    ],
)
def test_a_wrong_part_is_named(keyed, files, path):
    assert list(faults(keyed.http.post("/v1/jobs", files=files))) == [path]


@pytest.mark.parametrize(
    ("parameters", "content"),
    [
        ("", b"--b--"),
        ("; boundary=b", b"no form"),
        ("; boundary=b", b'--b\r\nContent-Disposition: form-data; name="residents"\r\n\r\nid,x,y\nA,1'),
    ],
)
def test_a_broken_form_is_refused(keyed, parameters, content):
    refusal = keyed.http.post("/v1/jobs", content=content, headers={"Content-Type": f"multipart/form-data{parameters}"})
    assert problem(refusal, 400)["code"] == "bad_form"


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"null",
        b"[]",
        b"]]]",
        b'{"banks": [',
        b'{"name": "unended',
        b"\xff\xfe\xfd",
        json.dumps(day(name="\ud800")),
        json.dumps(day(metadata={"\ud800": "\udfff"})),
        json.dumps(day(residents=[resident("A", 1, 1, amount=10**400)])),
        json.dumps(day(vehicles=[{"id": "cart", "capacity": 1, "count": 10**400}])),
        json.dumps(day(options={"threads": 10**400})),
    ],
    ids=range(12),
)
def test_what_is_no_instance_gets_a_422(keyed, content):
    assert faults(keyed.http.post("/v1/jobs", content=content))


def test_roads_are_refused_where_the_operator_has_no_road_server(keyed):
    at = {"location": {"lat": -7.8, "lon": 110.4}}
    instance = day(travel={"metric": "road"}, banks=[{"id": "B", **at}], residents=[{"id": "R", "amount": 1, **at}])
    assert "OSRM" in faults(keyed.http.post("/v1/jobs", json=instance))["travel.metric"]


def test_a_preview_lists_faults_and_its_mapping_makes_the_job(keyed):
    files = {"residents": ("w.csv", "id,x,y,load_t\nA,3,0,1\nB,3,4,1\nC,0,4,\n"), "banks": BANKS}
    preview = keyed.http.post("/v1/preview", data={"settings": SETTINGS}, files=files).json()
    assert [fault["code"] for fault in preview["faults"]] == ["missing"]
    assert [column["field"] for column in preview["tables"][1]["columns"]] == ["id", "x", "y", "metadata"]
    mapping = json.dumps({"residents": {"columns": {"load_t": "amount"}, "defaults": {"amount": 1}}})
    assert stored(keyed, data={"settings": SETTINGS, "mapping": mapping}, files=files) == stored(keyed, json=day())
    assert list(faults(keyed.http.post("/v1/preview", data={"mapping": "{"}, files=files))) == ["mapping"]


def test_a_workbook_is_a_whole_request_and_a_template_follows_the_language(keyed):
    book = keyed.http.get("/v1/templates/workbook.xlsx", headers={"Accept-Language": "id"}).content
    assert stored(keyed, content=book) == stored(keyed, files={"workbook": ("a.xlsx", book)})
    assert stored(keyed, files={"settings": ("a.xlsx", book)})["name"] == "Rencana contoh"


def test_what_was_assumed_in_reading_stays_with_the_job_and_its_plan(service):
    files = {"residents": ("w.csv", "id,x,y,berat,RT,Berat lama\nA,3,0,1,02,9\n"), "banks": BANKS}
    address = service.http.post("/v1/jobs", data={"settings": SETTINGS}, files=files).headers["location"]
    reading = service.http.get(address, params={"wait": 50}).json()["reading"]
    assert ('"Berat lama"' in reading["warnings"][0], '"RT"' in reading["notes"][0]) == (True, True)
    assert service.http.get(f"{address}/solution").json()["warnings"] == reading["warnings"]
    assert "reading" not in service.http.post("/v1/jobs", json=day()).json()
