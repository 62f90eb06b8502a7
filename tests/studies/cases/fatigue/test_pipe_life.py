import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from predictors.surface.influence import Influence
from predictors.surface.wall import Wall

ROUND = {"orientation": "circumferential", "inner_radius": 100}


@pytest.fixture
def life(cracktip, case):
    def run(status=0, **changes):
        return cracktip("life", case("pipe-life", **changes), "--json", status=status)

    return run


def test_the_life_is_the_integral_of_the_law_with_the_steady_K_in_both_ends(life):
    """The residual stress shuts the deepest point at the lowest pressure, so it is a part of ΔK there."""
    influence, tips = Influence(Wall(10, math.inf, 295, "axial", "inside")), np.array([90.0, 0])

    def slopes(a, state):
        ends = (influence.K({"pressure": p}, lambda x: 30 - 16 * x, a, state[0], tips).values for p in (4, 0.4))
        depth, length = 6.9e-9 * (np.subtract(*(np.maximum(K, 0) for K in ends)) / 1000**0.5) ** 3
        return length / depth, 1 / depth

    expected = solve_ivp(slopes, (2.5, 7), (5, 0), rtol=1e-6).y[:, -1]
    found = life(load={"face_stress": [30, -160]}, fatigue={"final_crack_depth": 7})
    assert [found["crack_half_length"], found["cycles"]] == pytest.approx(expected, rel=3e-3)
    assert 0.005 < found["cycles_error"] < 0.3 and "leak_before_break" not in found


def test_a_thin_pipe_lives_as_long_as_the_plate_and_a_cycled_face_stress_as_the_stress(life):
    keys = {"fatigue": {"final_crack_depth": 8}, "material": None}
    load = {"maximum": 100, "face_stress": None}
    pipe = ROUND | {"inner_radius": 1e5}
    plate = {"kind": "surface-crack", "width": 1e5, "inner_radius": None, "orientation": None, "side": None}
    flat = life(specimen=plate, load=load, **keys)["cycles"]
    for cycled in "stress", "bending_stress", {"face_stress": 1}:
        assert life(specimen=pipe, load=load | {"cycled": cycled}, **keys)["cycles"] == pytest.approx(flat, rel=5e-3)


def test_the_through_crack_leaks_or_breaks_by_its_bulged_K(life):
    found = life(load={"face_stress": None})
    through, c = found["leak_before_break"], found["leak_before_break"]["half_length"]
    assert found["crack_half_length"] < c < 1.25 * found["crack_half_length"]  # it is grown on to the far face
    assert (found["stop"], through["verdict"]) == ("end-of-range", "leak")
    bulging = math.sqrt(1 + 1.61 * c * c / 3000)  # Folias's, which lies a little above a finite element's
    assert 0.9 < through["bulging_factor"] / bulging < 1.05 and through["K_error"] < 0.06
    assert through["K"] == pytest.approx(bulging * (4 * 30 + 4) * math.sqrt(math.pi * c), rel=0.1)
    assert through["collapse_ratio"] == pytest.approx(math.sqrt(1 + 1.05 * c * c / 3000) * 120 / 360, rel=0.12)
    critical = through["critical_half_length"]
    assert critical > c and through["critical_half_length_error"] < 0.2
    long = life(load={"face_stress": None}, specimen={"crack_depth": 7, "crack_half_length": 1.05 * critical})
    assert long["leak_before_break"]["verdict"] == "break" and long["crack_depth"] < 9
    assert life(fatigue={"K_c": None, "final_crack_half_length": 200})["leak_before_break"]["verdict"] == "unknown"


@pytest.mark.slow
def test_steady_loads_count_towards_collapse_and_J(life):
    def end(steady, J_c=None):
        load = {"maximum": 100, "cycled": "bending_stress", "stress": steady, "face_stress": None}
        tables = {"assessment": {"J_c": J_c} if J_c else None, "fatigue": {"K_c": None, "final_crack_depth": 9.9}}
        return life(specimen=ROUND | {"crack_half_length": 20}, load=load, **tables)

    light, heavy, brittle = end(0), end(100), end(100, J_c=5)
    assert light["stop"] == "end-of-range" and light["crack_depth"] > heavy["crack_depth"] > brittle["crack_depth"]
    a, c = heavy["crack_depth"], heavy["crack_half_length"]
    moment = 100 * math.pi * (110**4 - 100**4) / (4 * 110)
    across = 100 + moment / (math.pi * 105**2 * 10)
    assert across / (1 - a / 10 * c / (c + 10)) == pytest.approx(360, rel=0.002)  # BS 7910's reference stress
    assert (heavy["stop"], brittle["stop"]) == ("breakthrough", "J_c")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"load": {"cycled": "stress"}}, "only pressure and face_stress open"),
        ({"load": {"cycled": "torque"}}, "must be pressure, stress"),
        ({"load": {"biaxiality": 0.5}}, "is for a plate"),
        ({"load": {"face_stress": {"points": [[0, 50], [4, 0]]}}}, "runs from 0 to 4 mm"),
        ({"specimen": {"crack_half_length": 400, "length": 500}}, "too long for the pipe"),
        ({"specimen": {"crack_half_length": 0.2}}, "--extrapolate"),
    ],
)
def test_refusals(life, changes, message):
    assert message in life(status=2, **changes)["error"]
