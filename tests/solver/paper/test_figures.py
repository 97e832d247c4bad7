"""The paper's Figures 2 to 6, in its own numbering: residents are 1 to 15, banks 16 to 19, and 0 ends a route."""

from collections import Counter

import numpy as np
import pytest

from solver.paper.chain import Chain, walk
from solver.paper.coding import Coding
from solver.paper.decoder import ZERO, Sigma, Tally, decode
from solver.paper.moves import INSERTION, REASSIGN, REVERSION, SWAP, Move, make_move
from solver.paper.network import PICKUP
from solver.problem import Problem
from solver.validation import parse_instance

FIGURE_2 = [17, 7, 0, 16, 0, 5, 4, 1, 3, 19, 0, 14, 13, 9, 15, 18, 0]
FIGURE_3_TYPES = [1, 2, 3, 1, 1, 2, 3, 2, 3, 2, 2, 2, 3, 1, 1]
FIGURE_3 = [1, 1, 1, 1, 1, 2, 2, 1, 2, 1, 1, 1, 1, 1, 1]
ORIGINAL = [1, 6, 9, 5, 8, 4, 13, 15]

# The paper gives no coordinates. On this line, as in its text, residents 6 and 7 can reach banks 16 and 17.
BANKS = [0, 10, 50, 100]
HOMES = [-3, 1, -4, -2, -1, 5, 5, 2, 101, 102, 103, 104, 98, 99, 97]


@pytest.fixture(scope="module")
def coding():
    services = {1: "pickup", 2: "self_delivery", 3: "flexible"}
    instance = {
        "self_delivery": {"max_distance": 5, "rate_per_distance": 2, "rate_per_amount": 1},
        "banks": [{"id": number, "location": {"x": x, "y": 0}} for number, x in enumerate(BANKS, 16)],
        "vehicles": [{"id": "cart", "count": 2, "capacity": 10, "fixed_cost": 100}],
        "residents": [
            {"id": number, "location": {"x": x, "y": 0}, "amount": 1, "service": services[kind]}
            for number, (x, kind) in enumerate(zip(HOMES, FIGURE_3_TYPES, strict=True), 1)
        ],
    }
    return Coding.of(Problem.of(parse_instance(instance)))


def figures_2_and_3():
    order = [ZERO if node == 0 else node - 16 if node >= 16 else node + 3 for node in FIGURE_2]
    return Sigma(np.array(order), np.array([0] * 4 + [value - 1 for value in FIGURE_3]))


def test_figures_2_and_3_decode_to_the_plan_of_figure_1(coding):
    plan = coding.plan(figures_2_and_3())

    routes = {tour.bank + 16: [stop + 1 for stop in tour.stops] for tour in plan.tours}
    drop_offs = {resident + 1: bank + 16 for resident, bank in plan.drop_offs.items()}
    assert routes == {16: [5, 4, 1, 3], 19: [14, 13, 15]}
    assert drop_offs == {2: 16, 6: 17, 7: 16, 8: 16, 9: 19, 10: 19, 11: 19, 12: 19}


def test_figures_2_and_3_cost_two_vehicles_their_distance_and_eight_drop_offs(coding):
    cost, violation = decode(coding.network, coding.services, figures_2_and_3(), Tally.of(coding.network))

    assert (cost, violation) == (2 * 100 + (8 + 6) + (2 * 23 + 8), 0)


def test_resident_7_is_picked_up_or_goes_to_one_of_two_banks(coding):
    assert coding.services.values(7 + 3) == [PICKUP, 0, 1]


def test_a_plan_is_represented_by_the_same_nodes_as_in_figure_2(coding):
    plan = coding.plan(figures_2_and_3())

    sigma = coding.sigma(plan)

    assert sorted(sigma.order) == sorted(figures_2_and_3().order)
    assert sigma.choice.tolist() == figures_2_and_3().choice.tolist()
    assert coding.plan(sigma) == plan


@pytest.mark.parametrize(
    ("move", "result"),
    [
        pytest.param(Move(SWAP, 2, 6), [1, 6, 13, 5, 8, 4, 9, 15], id="figure 4"),
        pytest.param(Move(INSERTION, 6, 3), [1, 6, 9, 13, 5, 8, 4, 15], id="figure 5"),
        pytest.param(Move(REVERSION, 2, 6), [1, 6, 13, 4, 8, 5, 9, 15], id="figure 6"),
    ],
)
def test_a_move_is_as_drawn_and_can_be_undone(move, result):
    sigma = Sigma(np.array(ORIGINAL), np.zeros(1, np.int64))

    undo = make_move(sigma, move)
    assert sigma.order.tolist() == result

    make_move(sigma, undo)
    assert sigma.order.tolist() == ORIGINAL


def test_reassigning_resident_7_to_pickup_starts_a_route_where_it_stands_in_figure_2(coding):
    sigma = figures_2_and_3()

    undo = make_move(sigma, Move(REASSIGN, 7 + 3, 0))
    assert (coding.plan(sigma).tours[0].bank + 16, coding.plan(sigma).tours[0].stops) == (17, (7 - 1,))

    make_move(sigma, undo)
    assert sigma.choice.tolist() == figures_2_and_3().choice.tolist()


def test_the_four_moves_have_equal_odds(coding):
    outcomes = Counter()
    for die in np.arange(100) / 100:
        chain = Chain.of(coding.network, coding.services, figures_2_and_3(), 0)
        walk(coding.network, coding.services, chain, 1e9, np.array([[die, 0.3, 0.8, 0]]), np.inf)
        outcomes[(*chain.current.order, *chain.current.choice)] += 1

    assert list(outcomes.values()) == [25] * 4
