"""Frictionless contact of a crack's faces, against exact solutions."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import fem
from geometries import CenterCrackPlate
from geometries.first_loads import FirstLoads, Preloaded

ELASTIC, STEEL = fem.Elastic(210e3, 0.3), fem.Bilinear(210e3, 0.3, 490, 2100)
WIDE = CenterCrackPlate(400, 800, 2, "plane-stress")


@dataclass(frozen=True)
class Touching:
    specimen: object
    rule: object = True

    def model(self, refinement=1.0):
        return replace(self.specimen.model(refinement), contact=self.rule)


@pytest.mark.slow
def test_a_closed_crack_is_no_crack_and_an_open_one_is_as_before():
    pressed, pulled = fem.solve(Touching(WIDE), ELASTIC, stress=[-100, 100])
    (free,) = fem.solve(WIDE, ELASTIC, stress=100)
    assert abs(pressed.K_I) < 1e-3 * free.K_I
    assert abs(pressed.J) < 2e-4 * free.J
    assert abs(pressed.T) < 0.2
    assert pytest.approx((free.K_I, free.T, free.J), rel=1e-4) == (pulled.K_I, pulled.T, pulled.J)


def test_a_crack_that_is_closed_in_the_middle():
    """Under p = x² − 0.7, the faces part smoothly at ±b. In s = x² that is one crack from b² to 1."""

    def at_ends(b):
        """A multiple of K at b, and K at 1."""

        def mean(f):
            return quad(lambda t: f(b * b + (1 - b * b) * math.sin(t) ** 2), 0, math.pi / 2)[0]

        # The dislocation density goes as (shape + constant)/√((1 − s)(s − b²)), and adds up to 0 over one crack.
        def shape(s):
            return s * s - (0.7 + (1 + b * b) / 2) * s

        constant = -mean(lambda s: shape(s) / math.sqrt(s)) / mean(lambda s: 1 / math.sqrt(s))
        return shape(b * b) + constant, (shape(1) + constant) * math.sqrt(math.pi / (1 - b * b))

    b = brentq(lambda b: at_ends(b)[0], 0.05, 0.95)
    loaded = Preloaded(WIDE, FirstLoads(residual_stress=lambda at: at[:, 0] ** 2 - 0.7, origin=(1, 0)))
    (step,) = fem.solve(Touching(loaded), ELASTIC, stress=0, residual_stress=1)
    assert pytest.approx(at_ends(b)[1], rel=3e-3) == step.K_I
    assert pytest.approx(step.J_elastic, rel=step.J_error) == step.J


def test_without_contact_an_overlap_behind_an_open_tip_is_said():
    loaded = Preloaded(WIDE, FirstLoads(residual_stress=lambda at: at[:, 0] ** 2 - 0.4, origin=(1, 0)))
    solution = fem.solve(Touching(loaded, "never"), ELASTIC, stress=0, residual_stress=1, estimate_error=False)
    assert pytest.approx(0.1 * math.sqrt(math.pi), rel=3e-3) == solution[0].K_I
    assert [warning.kind for warning in solution.warnings] == ["faces-overlap"]


def test_faces_that_overlap_are_solved_again_with_contact():
    loaded = Preloaded(WIDE, FirstLoads(residual_stress=lambda at: at[:, 0] ** 2 - 0.7, origin=(1, 0)))
    found, touching = (fem.solve(each, ELASTIC, stress=0, residual_stress=1) for each in (loaded, Touching(loaded)))
    assert found[0].record == touching[0].record
    assert [warning.kind for warning in found.warnings] == ["contact"]


@pytest.mark.parametrize("material", [ELASTIC, STEEL])
def test_faces_that_stay_apart_need_no_contact(material):
    solution = fem.solve(CenterCrackPlate(100, 200, 30, "plane-strain"), material, stress=[0, 200, 0])
    assert solution[-1].fields.body.contact is None


def test_an_overlap_on_the_way_counts_only_in_a_body_that_yields():
    plate = CenterCrackPlate(100, 200, 30, "plane-stress")
    loads = {"stress": 250, "residual_stress": -150, "estimate_error": False}
    assert fem.solve(plate, ELASTIC, **loads)[0].fields.body.contact is None
    assert fem.solve(plate, STEEL, **loads)[0].J == fem.solve(Touching(plate), STEEL, **loads)[0].J


def test_a_penny_crack_that_closes_before_its_edge(block):
    """Under p = 1 − r²/c², the faces meet at r = c·√(3/2), and the tip beyond feels nothing."""
    loaded = Preloaded(block(0, 1, 30, 40), FirstLoads(residual_stress=lambda at: 1 - 6 * at[:, 0] ** 2))
    (step,) = fem.solve(Touching(loaded), ELASTIC, factor=0, residual_stress=1, refinement=2, estimate_error=False)
    mesh = step.fields.model.mesh
    opening = step.fields.state.displacement[mesh.nearest_node((0, 0)), 1]
    assert opening == pytest.approx(4 * 0.91 / (math.pi * 210e3) * 2 / 3 * 0.5, rel=0.01)
    assert abs(step.K_I) < 2e-3


def test_a_yielding_plate_bears_on_its_faces():
    plate = CenterCrackPlate(100, 200, 50, "plane-stress")
    (step,) = fem.solve(Touching(plate), STEEL, stress=-400, estimate_error=False)
    assert step.displacement == pytest.approx(-400 * 200 / 210e3, rel=1e-3)  # the ligament alone gives way at 245
    cycled = fem.solve(Touching(plate), STEEL, stress=[200, -200], estimate_error=False)
    assert pytest.approx(fem.solve(plate, ELASTIC, stress=200)[0].K_I, rel=1e-4) == cycled[0].K_I
    mesh, moved = step.fields.model.mesh, cycled[1].fields.state.displacement
    assert moved[mesh.boundaries["faces"], 1].min() > -1e-3 * cycled[0].CMOD
    assert np.ptp(moved[mesh.boundaries["faces"], 1]) > 0.01 * cycled[0].CMOD  # the stretched tip stays open
