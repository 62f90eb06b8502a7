"""The trade's estimates, against their own equations worked by hand."""

import math

import pytest
from scipy.optimize import brentq

import cracktip as ct
from predictors.surface.trade import ng_18_toughness

STEEL = ct.Bilinear(2e5, 0.3, 360, 2000)
PIPE = {"orientation": "axial", "side": "outside", "inner_radius": 100, "thickness": 10}
PIPE |= {"crack_depth": 5, "crack_half_length": 20}


def test_ng_18_in_its_own_units():
    """A 24 in pipe of X52 with a Charpy energy of 25 ft·lb, over 0.124 in²."""
    toughness = 12 * 25 * 30e6 / 0.124
    hoop = brentq(lambda s: min(ng_18_toughness(s, 62000, 0.1875, 2, 0.375, 12), 1e20) - toughness, 1, 62000)
    assert hoop == pytest.approx(46563, rel=2e-4)


def test_ng_18_as_a_method_states_its_distance_from_ours():
    theirs, ours = (ct.predict(ct.Pipe(**PIPE), STEEL, pressure=10, J_c=20, **m) for m in ({"method": "ng-18"}, {}))
    K2 = ng_18_toughness(theirs.fracture_pressure * 11, 360 + 68.95, 5, 20, 10, 110)
    assert pytest.approx(20, rel=1e-4) == K2 / 2e5
    assert theirs.fracture_pressure_error > abs(ours.fracture_pressure / theirs.fracture_pressure - 1)
    with pytest.raises(ValueError, match="axial crack"):
        ct.predict(ct.Pipe(**PIPE | {"orientation": "circumferential"}), STEEL, stress=10, method="ng-18")


def test_reference_stress_past_yield():
    plate = ct.CenterCrackPlate(100, 400, 50, "plane-stress")
    found = ct.predict(plate, STEEL, stress=190, method="reference-stress")
    stretch = 2e5 * (360 / 2e5 + 20 / 2000) / 380
    K = 190 * math.sqrt(math.pi * 25) * 1.1867
    assert found.J[0] == pytest.approx(K**2 / 2e5 * (stretch + (380 / 360) ** 2 / (2 * stretch)), rel=0.01)


def test_reference_stress_of_a_surface_crack_tends_to_the_elastic_J():
    found = ct.predict(ct.Pipe(**PIPE), STEEL, pressure=[1, 25], method="reference-stress")
    elastic = found.K_I**2 * 0.91 / 2e5
    assert found.J[0] == pytest.approx(elastic[0], rel=0.002) and found.J[1] > 1.2 * elastic[1]
