"""Moves by hand, families and comparisons, on a street whose costs can be counted."""

import pytest

from solver.errors import InputError
from tests.app.api.street import orders, street
from wastebank import Client
from wastebank.client import ServiceError


@pytest.fixture(scope="module")
def client(service):
    with Client(service.url) as opened:
        yield opened


@pytest.fixture
def job(client):
    return client.wait(client.submit(street()).id).id


def test_a_draft_costs_a_move_and_holds_only_the_routes_that_differ(client, job):
    assert orders(client.solution(job)) == ["E1 E2 E3", "W1 W2"]
    draft = client.draft(job, {"moves": [{"residents": ["W1"], "route": 1, "after": "W2"}]})
    assert (draft.order, orders(draft.solution)) == ([0, 1], ["W2 W1"])
    assert [(each.rule, each.path) for each in draft.violations] == [("time_window", "routes[1].stops[1]")]

    draft = client.draft(job, {"moves": [{"residents": ["E3"], "route": 1}]})
    assert (draft.valid, orders(draft.solution)) == (True, ["E1 E2", "W1 W2 E3"])
    assert draft.solution.cost.total == 40 + 100
    assert client.draft(job, {}).solution.cost.total == 60 + 40


def test_a_resident_who_was_told_a_bank_can_be_put_on_a_route(client):
    instance = street()
    instance["residents"][4]["service"] = "flexible"
    job = client.wait(client.submit(instance).id).id
    assert client.draft(job, {}).lost_drop_offs == []
    edits = {"moves": [{"residents": ["W2"], "route": 1}]}
    assert client.draft(job, edits).lost_drop_offs == [0]
    solution = client.solution(client.revise(job, edits).id)
    assert [(change.resident, change.kind) for change in solution.changes] == [("W2", "moved")]
    assert orders(client.solution(client.wait(client.replan(job, edits).id).id))[1] == "W1 W2"


def test_an_overfull_vehicle_is_named_and_cannot_be_kept(client, job):
    edits = {"moves": [{"residents": ["W1", "W2"], "route": 0}]}
    draft = client.draft(job, edits)
    assert draft.order == [0] and "vehicle_capacity" in {each.rule for each in draft.violations}
    with pytest.raises(InputError, match="over its capacity of 35"):
        client.revise(job, edits)
    assert len(client.revisions(job).jobs) == 1


@pytest.mark.parametrize(
    ("edits", "fault"),
    [
        ({"moves": [{"residents": ["X"], "route": 0}]}, ("moves[0].residents", "unknown_id")),
        ({"moves": [{"residents": ["E1"], "route": 2}]}, ("moves[0].route", "unknown_id")),
        ({"moves": [{"residents": ["E1"], "route": 0, "before": "W1"}]}, ("moves[0].before", "not_in_plan")),
        ({"now": "08:30", "moves": [{"residents": ["E1"], "route": 1}]}, ("moves[0].residents", "already_made")),
        ({"move": []}, ("move", "unknown_field")),
    ],
)
def test_a_move_that_cannot_be_made_names_its_cause(client, job, edits, fault):
    with pytest.raises(InputError) as refusal:
        client.draft(job, edits)
    assert [(each.path, each.code) for each in refusal.value.faults] == [fault]


def test_a_kept_revision_is_a_completed_job_of_the_family_and_is_made_once(client, service, job):
    edits = {"moves": [{"residents": ["E3"], "route": 1}], "locked": ["E1", "E3"]}
    kept = client.revise(job, edits, idempotency_key=job)
    assert (kept.status, kept.parent, kept.family, kept.best.cost) == ("completed", job, job, 140)
    assert client.revise(job, edits, idempotency_key=job).id == kept.id
    with pytest.raises(ServiceError, match="first used with another request"):
        client.revise(job, {}, idempotency_key=job)

    documents = {name: service.http.get(f"/v1/jobs/{kept.id}/{name}").json() for name in ("instance", "solution")}
    assert service.http.post("/v1/evaluate", json=documents).json()["violations"] == []
    family = client.revisions(kept.id)
    assert ([each.id for each in family.jobs], family.in_force) == ([job, kept.id], kept.id)
    assert "family" not in service.job(job)
    changes = client.compare(kept.id, job).changes
    assert [(c.resident, c.kind, c.before.route, c.after.route) for c in changes] == [("E3", "moved", 0, 1)]


def test_a_replan_keeps_what_was_moved_and_improves_the_rest(client, job):
    moves = [{"residents": ["E3"], "route": 1}, {"residents": ["E1"], "route": None}]
    improved = client.wait(client.replan(job, {"moves": moves}).id)
    assert orders(client.solution(improved.id)) == ["E1 E2", "W1 W2 E3"]


def test_a_comparison_names_the_vehicle_that_is_out_and_the_newly_unserved(client, job):
    revised = client.wait(client.replan(job, {"out_of_service": [{"route": 0}], "cancel": ["W2"]}).id)
    comparison = client.compare(revised.id, job)
    assert comparison.out_of_service == [0]
    assert sorted(change.kind for change in comparison.changes) == ["cancelled", *["moved"] * 3, "now_unserved"]
    assert (comparison.saving.vehicles, comparison.saving.served, comparison.after.unserved) == (1, 2, 1)


def test_plans_of_different_days_are_matched_by_their_residents(client, job):
    other = street()
    other["vehicles"].reverse()
    other["banks"].reverse()
    comparison = client.compare(client.wait(client.submit(other).id).id, job)
    assert (comparison.changes, comparison.saving.cost) == ([], 0)


def test_savings_against_present_routes_from_a_table(client, job, tmp_path):
    table = tmp_path / "today.csv"
    table.write_text("vehicle,order,resident\neast,1,E1\neast,2,E2\nwest,1,W1\nwest,2,W2\nwest,3,E3\n")
    savings = client.savings(job, table)
    assert savings.present.valid
    saved = savings.saving
    assert (saved.cost, saved.distance, saved.vehicles, saved.co2, saved.served) == (40, 40, 0, 20, 0)
    assert saved.hours == pytest.approx(40 / 60)
    assert client.savings(job, savings.present.solution).saving == saved
