import math
from collections import Counter

import pytest

from solver.model import Instance, PaperOptions
from solver.paper.chain import Chain
from solver.paper.coding import Coding
from solver.paper.cooling import Parameters, schedule
from solver.paper.start import construct
from solver.problem import Problem
from solver.problem.algorithm import Budget
from solver.problem.plan import Plan
from solver.solve import solve
from solver.synthetic.generate import small
from solver.validation import parse_instance
from tests.solver.exact.cases import on_a_line

TABLE_2 = {"initial_temperature": 100, "moves_per_temperature": 6000, "penalty": 1000}


def parameters_of(data, **given):
    return Parameters.of(PaperOptions(**given), Coding.of(Problem.of(parse_instance(data))), length=7)


def moves_by_temperature(budget, moves, **given):
    coding = Coding.of(Problem.of(parse_instance(small())))
    parameters = Parameters.of(PaperOptions(non_improving_limit=200, **given), coding, length=7)
    chain, made = Chain.of(coding.network, coding.services, coding.sigma(construct(coding, Plan())), 1), Counter()
    for temperature, some in schedule(parameters, chain, budget, moves):
        if budget.iterations >= moves:
            break
        made[temperature] += some
        budget.iterations += some
    return parameters, made


def test_the_defaults_follow_the_money_and_the_length():
    cheap, dear = (parameters_of(on_a_line([(12, 1)], {"fixed_cost": 54 * k, "distance_cost": k})) for k in (1, 1000))
    assert (cheap.initial_temperature, cheap.penalty, cheap.moves) == pytest.approx((10, 1000, 7 * 6000))
    assert (dear.initial_temperature, dear.penalty) == pytest.approx((10_000, 1_000_000))


def test_given_values_are_taken_literally_also_after_a_dump():
    instance = parse_instance(small() | {"options": {"algorithm": "paper", "paper": TABLE_2}})
    stored = Instance.model_validate_json(instance.model_dump_json(exclude_defaults=True))
    parameters = Parameters.of(stored.options.paper, Coding.of(Problem.of(stored)), length=7)
    assert parameters == Parameters(100, 0.97, 50, 6000, 1000, patient_above=math.inf, frozen=None, graded=False)


def test_the_whole_cooling_fits_the_iterations():
    parameters, made = moves_by_temperature(Budget(), 100_000)
    assert made.total() == 100_000 and min(made) * 0.97 <= parameters.frozen
    assert max(made.values()) - min(made.values()) <= 1


def test_a_temperature_whose_time_is_up_ends_after_one_slice_unless_its_moves_are_given():
    scaled = {"moves_scale_with_size": True}
    coding = Coding.of(Problem.of(parse_instance(small())))
    chain = Chain.of(coding.network, coding.services, coding.sigma(construct(coding, Plan())), 1)
    for given, cools in (scaled, True), (scaled | {"moves_per_temperature": 6000}, False):
        slices = schedule(Parameters.of(PaperOptions(**given), coding, 1000), chain, Budget(0), math.inf)
        assert (next(slices)[0] > next(slices)[0]) == cools


@pytest.mark.parametrize("seed", range(3))
def test_it_finds_its_way_to_a_fleet_with_no_room_to_spare(seed):
    amounts = [7, 3, 6, 4, 5, 5, 2, 2, 6, 1, 9, 4, 3, 3]
    data = on_a_line([(10 * amount, amount) for amount in amounts], {"count": 6})
    assert not solve(
        parse_instance(data | {"options": {"algorithm": "paper", "seed": seed, "max_iterations": 300_000}})
    ).unserved
