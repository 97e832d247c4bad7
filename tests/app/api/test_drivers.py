"""Drivers' links and reports, used as a phone without script would."""

import csv
import io
import os
import re
import signal
import time

import httpx
import pytest

from app.web.driver import LARGEST_REPORT, USES_A_MINUTE
from tests.app.api.street import orders, street
from tests.app.api.support import KEY, OTHER_KEY, bearer, problem
from tests.services import Service, until
from wastebank import Client
from worker.store import keys
from worker.store.drivers import DriverStore


@pytest.fixture(scope="module")
def client(service):
    with Client(service.url) as opened:
        yield opened


@pytest.fixture(scope="module")
def phone():
    """Under its page's referrer policy, a browser on plain HTTP posts with no origin."""
    with httpx.Client(headers={"Origin": "null"}, follow_redirects=True, trust_env=False, timeout=60) as http:
        yield http


@pytest.fixture
def job(client):
    return client.wait(client.submit(street()).id).id


@pytest.fixture
def east(client, job):
    return client.driver_links(job)[0].url


def lead(page):
    return re.search(r'class="lead">.*?<h2>(.*?)</h2>', page.text, re.DOTALL)[1]


def collected(resident, amount):
    return {"resident": resident, "status": "collected", "amount": amount}


def missed(resident, reason):
    return {"resident": resident, "status": "missed", "reason": reason}


def at_any_time(*residents):
    return [{"id": resident, "time_windows": None} for resident in residents]


def replanned(client, job, **changes):
    revised = client.wait(client.replan(job, changes).id)
    assert revised.status == "completed", revised.error
    return revised.id


def test_a_link_opens_its_route_alone_and_leaves_no_trace(service, phone, east):
    page, token = phone.get(east), east.rpartition("/")[2]
    assert lead(page) == "&lt;b&gt;Siti&lt;/b&gt;"
    assert all(text in page.text for text in ("Jl. Mawar 3", "Ring twice", 'href="tel:+62812345"', "E3"))
    assert not any(text in page.text for text in ("W1", "W2", "<script", token))
    assert (page.headers["referrer-policy"], page.headers["cache-control"]) == ("no-referrer", "no-store")
    assert phone.get(east, params={"stop": "W1"}).status_code == 409
    assert phone.post(east, data=collected("W1", 1)).status_code == 409
    assert phone.get(east[:-1]).status_code == 404
    until(lambda: any(e["route"] == "/d/{token}" and e["status"] == 404 for e in service.events("request")))
    assert len(token) >= 32 and token[:-1] not in service.log() + service.http.get("/metrics").text


def test_links_are_the_same_when_asked_again_and_can_be_revoked_or_expire(client, phone, job):
    east, west = (link.url for link in client.driver_links(job))
    assert [link.url for link in client.driver_links(job)] == [east, west]
    sheet = client.export(job, "driver-sheets.html", route=0).decode()
    assert east in sheet and west not in sheet

    client.revoke_driver_links(job, route=0)
    assert [phone.get(url).status_code for url in (east, west)] == [404, 200]
    renewed = client.driver_links(job)[0].url
    client.revoke_driver_links(job)
    assert [phone.get(url).status_code for url in (east, renewed, west)] == [404] * 3

    url = client.driver_links(job)[0].url
    assert phone.get(url).status_code == 200
    client.driver_links(job, hours=1e-5)
    until(lambda: phone.get(url).status_code == 404, interval=0.5)


def test_a_report_whose_body_comes_late_reaches_a_plan_that_nobody_has_opened(service, client, phone, job, east):
    def slowly(body):
        time.sleep(0.3)
        yield body

    replanned(client, job)
    form = slowly(b"resident=E1&status=collected")
    assert phone.post(east, content=form, follow_redirects=False).status_code == 303
    report = slowly(b'{"resident": "E2", "status": "collected"}')
    assert service.http.post(f"/v1/jobs/{replanned(client, job)}/reports", content=report).json()["amount"] == 10


def test_a_report_sent_twice_is_one_and_a_correction_replaces_it(client, phone, job, east):
    assert lead(phone.post(east, data=collected("E1", "12,5"))) == "E2"
    [first] = client.reports(job)
    phone.post(east, data=collected("E1", "12.5"))
    assert client.reports(job) == [first]
    assert (first.status, first.amount, first.planned_amount, first.planned_start) == ("collected", 12.5, 10, 490)

    phone.post(east, data=collected("E1", 7))
    phone.post(east, data=missed("E2", "no_waste") | {"note": "=1+1"})
    rows = csv.DictReader(io.StringIO(client.export(job, "actuals.csv", route=0).decode("utf-8-sig")))
    assert [[row[name] for name in ("resident", "status", "difference", "note")] for row in rows] == [
        ["E1", "collected", "-3", ""],
        ["E2", "missed", "-10", "'=1+1"],
        ["E3", "", "", ""],
    ]
    client.withdraw_report(job, "E1")
    assert [report.resident for report in client.reports(job)] == ["E2"]


def test_a_bad_large_or_too_frequent_report_is_refused(service, client, phone, job, east):
    bad = [collected("E1", amount) for amount in ("-1", "nan", "inf", "much")] + [missed("E1", ""), {}]
    assert {phone.post(east, data=form).status_code for form in bad} == {400}
    assert phone.post(east, data=missed("E1", "other") | {"note": "x" * LARGEST_REPORT}).status_code == 413
    assert client.reports(job) == []

    drivers = DriverStore(service.store)

    def use_up():
        """Through the store, which is quick enough to do it within one minute on any machine."""
        until(lambda: drivers.open(east.rpartition("/")[2])[1] >= USES_A_MINUTE, interval=0)
        return [page] if (page := phone.get(east)).status_code != 200 else None

    [refusal] = until(use_up)
    assert (refusal.status_code, refusal.headers["retry-after"]) == (429, "60")
    assert phone.get(client.driver_links(job)[1].url).status_code == 200


def test_a_replan_takes_reports_and_not_the_clock_as_what_happened(client, job):
    client.report(job, collected("E1", 4))
    late = client.solution(replanned(client, job, now="11:00", change=at_any_time("E2")))
    assert orders(late)[1] == "W1 W2"
    first, *rest = late.routes[0].stops
    assert (first.resident, first.start, first.load) == ("E1", 490, 4)
    assert {stop.resident for stop in rest} == {"E2", "E3"} and all(stop.start > 660 for stop in rest)

    ignored = client.solution(replanned(client, job, now="11:00", reports=False))
    assert [(stop.start, stop.load) for stop in ignored.routes[0].stops] == [(490, 10), (500, 20), (510, 30)]


def test_a_driver_ahead_of_the_plan_keeps_those_stops_when_the_vehicle_breaks_down(client, job):
    client.report(job, missed("E1", "nobody_home"))
    client.report(job, collected("E2", 6))
    revised = replanned(client, job, now="08:05", out_of_service=[{"route": 0}])
    solution = client.solution(revised)
    assert (orders(solution), solution.routes[0].load) == (["E1 E2", "W1 W2 E3"], 6)
    again = client.instance(revised, afresh=True)
    assert again.replan is None and {resident.amount for resident in again.residents} == {10}


def test_a_stop_that_was_passed_over_or_blocked_is_planned_again(client, phone, job, east):
    client.report(job, missed("E2", "blocked"))
    client.report(job, collected("E3", 10))
    solution = client.solution(replanned(client, job, now="09:00", change=at_any_time("E1", "E2")))
    assert solution.routes[0].stops[0].resident == "E3" and not solution.unserved
    assert "1 of 3 stops done" in phone.get(east).text


def test_more_than_the_vehicle_holds_counts_as_full_and_says_so(client, job):
    client.report(job, collected("E1", 50))
    accepted = client.replan(job, {"now": "08:11"})
    assert "E1 was reported with 50" in accepted.warnings[0]
    solution = client.solution(client.wait(accepted.id).id)
    assert (orders(solution)[0], solution.routes[0].load) == ("E1", 35)


def test_a_link_follows_its_vehicle_when_routes_are_numbered_afresh_and_jobs_deleted(service, client, phone, job):
    east, west = (link.url for link in client.driver_links(job))
    second = replanned(client, job, out_of_service=[{"route": 0}], cancel=["E1", "E2"])
    third = replanned(client, second, cancel=["W2"])
    assert orders(client.solution(third)) == ["W1 E3"]
    assert [link.url for link in client.driver_links(third)] == [west]
    client.delete(job)
    client.delete(second)
    page = phone.post(west, data=collected("W1", 3))
    assert lead(page) == "E3" and "W2" not in page.text
    assert "out of service" in phone.get(east).text

    redis, family = service.store.database.redis, [name + job for name in (keys.FAMILY, keys.LINKS, keys.REPORTS)]
    assert {redis.pexpiretime(key) for key in family} == {redis.pexpiretime(keys.JOB + third)}
    client.delete(third)
    assert phone.get(west).status_code == 404
    assert not redis.exists(*family, keys.LINK + west.rpartition("/")[2])


def test_links_need_an_ended_job(service, running):
    assert problem(service.http.post(f"{running}/driver-links"), 409)["code"] == "not_finished"


def test_links_need_no_key_and_reports_outlive_a_crash_of_the_store(phone, tmp_path):
    settings = {"api_keys": f"{KEY},{OTHER_KEY}", "public_url": "https://waste.example.org"}
    with Service(tmp_path, **settings) as service, Client(service.url, KEY, patience=120) as client:
        job = client.wait(client.submit(street()).id).id
        url = client.driver_links(job)[0].url
        assert url.startswith("https://waste.example.org/d/")
        url = url.replace(settings["public_url"], service.url)
        phone.post(url, data=collected("E1", 9))
        for path in ("driver-links", "reports", "revisions"):
            problem(service.http.get(f"/v1/jobs/{job}/{path}", headers=bearer(OTHER_KEY)), 404)
            problem(phone.get(f"{service.url}/v1/jobs/{job}/{path}"), 401)

        os.kill(service.pid_of("valkey"), signal.SIGKILL)
        assert [(report.resident, report.amount) for report in client.reports(job)] == [("E1", 9)]
        assert lead(phone.get(url)) == "E2"
