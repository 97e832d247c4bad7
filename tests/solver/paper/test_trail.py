"""Decoding only what a move changes gives what the full decoder gives."""

import math

import numpy as np
import pytest

from solver.paper.chain import CURRENT, Chain, walk
from solver.paper.coding import Coding
from solver.paper.decoder import Tally, decode
from solver.paper.moves import NO_MOVE, draw_move, make_move
from solver.paper.start import construct
from solver.problem import Problem
from solver.problem.plan import Plan
from solver.validation import parse_instance
from tests.solver.random_instances import PAPER_FEATURES, TRAVEL_FEATURES, random_features, random_instance

PENALTY = 20.0


def walk_in_full(coding, sigma, temperature, dice):
    """Figure 7's inner loop as the paper has it. Gives the last value, and the number of moves made."""

    def value():
        cost, violation = decode(coding.network, coding.services, sigma, tally)
        return cost + PENALTY * violation

    tally, made = Tally.of(coding.network), 0
    current = value()
    for throw in dice:
        if (move := draw_move(coding.services, sigma, throw)).kind != NO_MOVE:
            undo = make_move(sigma, move)
            if (rise := value() - current) <= 0 or throw[3] < math.exp(-rise / temperature):
                current, made = value(), made + 1
            else:
                make_move(sigma, undo)
    return current, made


def assert_walks_alike(coding, seed, temperature, moves):
    sigma, dice = coding.sigma(construct(coding, Plan())), np.random.default_rng(seed).random((moves, 4))
    chain = Chain.of(coding.network, coding.services, sigma, PENALTY)

    walk(coding.network, coding.services, chain, temperature, dice, np.inf)

    value, made = walk_in_full(coding, sigma, temperature, dice)
    assert made > 20
    assert (chain.current.order.tolist(), chain.current.choice.tolist()) == (
        sigma.order.tolist(),
        sigma.choice.tolist(),
    )
    assert chain.values[CURRENT] == value


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("travel", [TRAVEL_FEATURES, frozenset()], ids=["any travel", "a plane"])
def test_a_walk_makes_the_very_moves_that_the_full_decoder_would(seed, travel):
    features = random_features(seed, PAPER_FEATURES | travel) | ({"self_delivery"} if travel else set())
    coding = Coding.of(Problem.of(parse_instance(random_instance(seed, 25, 1 + seed % 4, features))))
    assert_walks_alike(coding, seed, temperature=(5.0, 50.0, 500.0)[seed % 3], moves=2000)


@pytest.mark.parametrize("seed", range(12))
def test_no_move_is_rejected_by_its_leeway_that_the_full_decoder_would_make(seed):
    """With vehicles to spare, no penalty is at stake, and the leeway decides most moves."""
    data = random_instance(seed, 40, 1 + seed % 3, random_features(seed, PAPER_FEATURES - {"bank_capacity"}))
    data["vehicles"][0] |= {"count": 25, "capacity": 30}
    coding = Coding.of(Problem.of(parse_instance(data)))
    assert coding.network.is_metric
    assert_walks_alike(coding, seed, temperature=(0.5, 3.0)[seed % 2], moves=12_000)
