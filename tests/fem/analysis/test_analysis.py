"""The one analysis: errors that cover a known answer, for any measure, and one way to refine and to fail."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from fem import Bilinear, Elastic, PerfectlyPlastic, solve_front
from fem.analysis.analysis import Analysis
from fem.analysis.loading import Path
from fem.analysis.proportional import Proportional
from fem.analysis.settings import Settings
from fem.measures.base import Measure, Quantity
from fem.measures.notches.measure import Intensities
from fem.measures.tips.measure import Tips
from fem.notched_bodies import YieldingNotch
from fem.plane_cracks import PlaneCrack
from fem.solver.load_path import Leg
from fem.surface_cracks import FrontCrack
from geometries import EdgeCrackPlate, VNotchPlate
from geometries.places import Tip
from geometries.specimens.surface_crack import EmbeddedCrack

ELASTIC, STEEL = Elastic(210e3, 0.3), Bilinear(210e3, 0.3, 490, 2100)
PLATE = EdgeCrackPlate(100, 200, 30, "plane-strain")
PULL = Path([Leg({"stress": 100})])


class Known(Measure):
    """1, with an error of a known order in the elements' size."""

    def __init__(self, body, order):
        super().__init__(body)
        self.order = order

    def read(self, state):
        size = 1 / self.body.model.gauges["refinement"][2]
        return {"one": Quantity(1 + 0.01 * size**self.order, self.order, floor=0.0, held=True)}


class Tagged:
    def model(self, refinement=1.0):
        return replace(PLATE.model(0.5), gauges={"refinement": (0, 0, refinement)})


@pytest.mark.parametrize("order", [1, 1.7, 2])
def test_a_new_measure_gets_the_error_of_its_order(order):
    (found,) = Analysis(Tagged(), ELASTIC, Settings()).follow(PULL, partial(Known, order=order)).steps
    assert found.margin("one") == pytest.approx(found.value("one") - 1)


def test_a_tolerance_refines_until_it_is_met_or_says_that_it_is_not():
    analysis = Analysis(Tagged(), ELASTIC, Settings(tolerance=0.003))
    (outcome,), failure = analysis.to_tolerance([PULL], partial(Known, order=1))
    assert failure is None and outcome.steps[0].value("one") - 1 < 0.003 < 0.01 / (analysis.refinement / 2)
    analysis = Analysis(Tagged(), ELASTIC, Settings(tolerance=0.001))
    (outcome,), failure = analysis.to_tolerance([PULL], partial(Known, order=1))
    assert "above the tolerance" in failure and analysis.refinement == 6 and outcome.steps


def test_no_error_is_claimed_without_a_second_mesh():
    (found,) = Analysis(PLATE, ELASTIC, Settings(0.5, estimate_error=False)).follow(PULL, Tips).steps
    assert found.value("K_I") > 0
    assert {found.error(name) for name in found.quantities} == {None}


class NotchWithTip:
    """A notch of no opening is a crack, so both measures see the same place."""

    def model(self, refinement=1.0):
        model = VNotchPlate(width=100, height=200, notch_depth=30, opening_angle=0).model(refinement)
        return replace(model, loads={"stress": model.loads["stress"]}, tips=(Tip((0, 0), (1, 0), "flanks"),))


def test_a_body_with_a_notch_and_a_tip_needs_nothing_new():
    (found,) = Analysis(NotchWithTip(), ELASTIC, Settings()).follow(PULL, Tips, Intensities).steps
    assert abs(found.value("K_I") - found.value("K_1")) < found.margin("K_I") + found.margin("K_1") < 10


def test_an_elastic_fracture_load_is_within_its_error_of_the_handbook():
    ratio = 0.3  # Tada's formula for an edge crack, good to 0.5%
    half = math.pi * ratio / 2
    shape = (
        math.sqrt(math.tan(half) / half) * (0.752 + 2.02 * ratio + 0.37 * (1 - math.sin(half)) ** 3) / math.cos(half)
    )
    found = PlaneCrack(PLATE, ELASTIC, Settings(0.5)).load_at_J(20, {})
    exact = math.sqrt(20 * ELASTIC.plane_modulus(False) / (math.pi * 30)) / shape
    assert abs(found.load / exact - 1) < found.error + 0.005 and found.error < 0.01


@pytest.mark.parametrize(
    ("loads", "continues"),
    [
        ({"stress": [100, 200, 300], "residual_stress": 20}, True),
        ({"stress": [150], "residual_stress": 20}, True),
        ({"stress": [-150, 200], "residual_stress": 20}, False),  # it has yielded the other way
        ({"stress": [200], "residual_stress": 0}, False),
    ],
)
def test_a_fracture_load_goes_on_from_the_solved_path_only_if_that_lies_on_its_way(loads, continues):
    steel, first = Bilinear(210e3, 0.3, 490, 2100), {"residual_stress": 20}
    fresh, crack = (PlaneCrack(PLATE, steel, Settings(0.5)) for _ in range(2))
    crack.solve(loads)
    alone, after = fresh.load_at_J(100, first), crack.load_at_J(100, first)
    assert 200 < alone.load < 300
    assert (after.load != pytest.approx(alone.load, rel=1e-9)) == continues
    assert after.load == pytest.approx(alone.load, rel=alone.error / 4)
    assert after.error == pytest.approx(alone.error, rel=0.3)


def test_a_search_that_cannot_converge_says_so():
    crack = PlaneCrack(PLATE, PerfectlyPlastic(210e3, 0.3, 490), Settings(0.5, estimate_error=False))
    found = crack.load_at_J(1e6, {"residual_stress": 5000})
    assert found.found is None and "no equilibrium beyond residual_stress" in found.beyond


def covered(coarse, fine, names, place=0):
    return {
        name: abs(fine.value(name, place) - coarse.value(name, place)) < coarse.margin(name, place) for name in names
    }


def test_every_number_of_a_yielding_plate_is_within_its_error_of_a_finer_mesh():
    path = Path([Leg({"stress": 250})])
    coarse, fine = (
        Analysis(PLATE, STEEL, settings).follow(path, Tips).steps[0]
        for settings in (Settings(0.6), Settings(1.3, estimate_error=False))
    )
    names = "displacement", "J", "J_elastic", "K_I", "T", "CMOD", "plastic_zone"
    assert covered(coarse, fine, names) == dict.fromkeys(names, True)
    assert coarse.error("J") < 0.02


def test_the_plastic_values_at_a_notch_are_within_their_errors_of_a_finer_mesh():
    notch = VNotchPlate(width=100, height=200, notch_depth=20, opening_angle=90)
    coarse, fine = (
        YieldingNotch(notch, {"plate": STEEL}, settings, notch.notches()[0], 0.3, 1.0).follow([120], "").steps[0]
        for settings in (Settings(0.8), Settings(1.5, estimate_error=False))
    )
    names = "plastic_zone_radius", "plastic_zone_area", "W_mean", "W_sigma", "W_tau"
    assert covered(coarse, fine, names) == dict.fromkeys(names, True)
    assert coarse.error("W_mean") < 0.1


def test_a_penny_crack_has_its_K_and_fracture_stress_within_their_errors():
    solution = solve_front(EmbeddedCrack(1, 1), ELASTIC, 100, refinement=0.67, angles=[45, 90])
    K = 2 * 100 / math.sqrt(math.pi)
    assert (np.abs(solution[0].K_I / K - 1) < solution[0].found.errors["K_I"]).all()
    crack = FrontCrack(EmbeddedCrack(1, 1), ELASTIC, Settings(0.67))
    found = crack.level_at_J(4 * K**2 / ELASTIC.plane_modulus(False), Proportional([100], {"stress": 1}))
    assert abs(found.load / 200 - 1) < found.error < 0.05


class Failing(Tagged):
    """It cannot be meshed at the refinements that `fails` picks."""

    def __init__(self, fails):
        self.fails = fails

    def model(self, refinement=1.0):
        if self.fails(refinement):
            raise ValueError("folded")
        return super().model(refinement)


@pytest.mark.parametrize("order", [0.5, 1.0, 1.7])
@pytest.mark.parametrize("fails", [lambda r: 0.6 < r < 1, lambda r: r < 1])
def test_another_mesh_stands_in_for_a_second_one_that_cannot_be_made(fails, order):
    outcome = Analysis(Failing(fails), ELASTIC, Settings()).follow(PULL, partial(Known, order=order))
    assert 0.01 / 1.01 <= outcome.steps[0].error("one") * (1 + 1e-9) < 0.016
    assert not outcome.caveats


def test_another_mesh_stands_in_for_a_second_one_that_cannot_be_solved():
    class Fussy(Known):
        def read(self, state):
            if 0.6 < self.body.model.gauges["refinement"][2] < 1:
                raise ValueError("the loads do not balance")
            return super().read(state)

    outcome = Analysis(Tagged(), STEEL, Settings()).follow(PULL, partial(Fussy, order=1.0))
    assert 0.01 <= outcome.steps[0].error("one") < 0.016


@pytest.mark.parametrize("tolerance", [None, 0.01])
def test_a_result_is_kept_and_says_why_if_no_other_mesh_can_be_made(tolerance):
    solution = PlaneCrack(Failing(lambda r: r != 1), ELASTIC, Settings(tolerance=tolerance)).solve({"stress": 100})
    assert solution[0].J > 0 and solution[0].J_error is None
    assert any(warning.kind == "error-estimate" and "folded" in warning for warning in solution.warnings)
    assert ("the next mesh cannot be made: folded" in (solution.failure or "")) == bool(tolerance)
