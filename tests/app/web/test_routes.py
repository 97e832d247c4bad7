import pytest


def test_the_page_may_load_only_from_its_own_origin(service):
    response = service.http.get("/")
    policy = dict(rule.split(" ", 1) for rule in response.headers["Content-Security-Policy"].split("; "))
    assert response.headers["Content-Type"].startswith("text/html")
    assert (policy["default-src"], policy["script-src"], policy["img-src"]) == ("'none'", "'self'", "'self' data:")
    assert "unsafe" not in "".join(policy.values())
    assert service.http.get("/page/settings.json").json()["map_tiles"] is None


def test_a_module_is_checked_for_changes_on_every_load(service):
    first = service.http.get("/page/js/main.js")
    assert "javascript" in first.headers["Content-Type"]
    assert first.headers["Cache-Control"] == "no-cache"
    assert service.http.get("/page/js/main.js", headers={"If-None-Match": first.headers["ETag"]}).status_code == 304


@pytest.mark.parametrize("name", ["", "js", "missing.js", "..%2Froutes.py", "a%00b", "a" * 300])
def test_only_the_pages_files_are_served(service, name):
    assert service.http.get(f"/page/{name}").status_code == 404


def test_leaflet_comes_with_its_licence(service):
    assert "BSD 2-Clause" in service.http.get("/page/vendor/leaflet/LICENSE").text
