import numpy as np
import pytest

from parkgeo import thesis
from parkgeo.model.thesis import Town


def test_case_one_needs_the_published_frequencies():
    required = thesis.case_one_inputs().loc["required frequency"]
    assert required.tolist() == pytest.approx([0.5585, 0.3725], abs=1e-4)


def test_case_one_has_the_published_cost_and_solution():
    cost, table = thesis.case_one_solution()
    assert cost == pytest.approx(46.5645, rel=0.0005)
    assert table.to_numpy().tolist() == [[0, 0, 1, 0, 0, 0], [0, 1, 0, 0, 0, 0], [0, 1, 1, 0, 0, 0]]


def test_mean_violations_match_table_a1():
    means = thesis.violation_table(lots=5000)["mean"]
    assert means[20].tolist() == pytest.approx([511e-5, 353e-5, 212e-5, 150e-5, 91e-5], rel=0.05)
    assert means[35].tolist() == pytest.approx([251e-5, 176e-5, 107e-5, 76e-5, 47e-5], rel=0.05)


def test_a_drawn_town_keeps_to_the_published_ranges():
    town = Town.draw(3)
    for values, low, high in [
        (town.drivers.arrival_rate, 0.31, 0.62),
        (town.drivers.mean_stay, 1, 1.38),
        (1 / town.drivers.price, 1, 2),
        (town.inspection_cost, 2.5, 7.5),
        (np.abs(town.points) / (1, 0.5), 0, 1),
    ]:
        assert low <= values.min() < values.max() <= high
    assert town.averaged().square_miles.sum() == pytest.approx(2)


@pytest.mark.slow
def test_the_estimate_follows_23_proved_optima():
    table = thesis.sensitivity(seed=0)
    assert (~table["repeat"]).sum() == 23
    assert table["proved"].all()
    assert (table["grouped"] / table["discrete"] - 1).abs().max() < 0.055
    costs = table.groupby("varied")["discrete"]
    assert costs.is_monotonic_decreasing.drop("demand").all()
    assert costs.is_monotonic_increasing["demand"]
