"""Temperature, pressure on the faces and initial stress, against weight functions."""

import math
import shutil
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

import fem
from fem.solver.body import Body
from geometries import CenterCrackPlate, EdgeCrackPlate
from geometries.first_loads import FirstLoads, Preloaded
from studies.verify.calculix import run_calculix

E, NU, ALPHA = 210e3, 0.3, 1.2e-5
STEEL = fem.Elastic(E, NU, thermal_expansion=ALPHA)


def of_x(function):
    return lambda points: function(points[:, 0])


def solved(specimen, origin=(0, 0), material=STEEL, **fields):
    loads = dict.fromkeys(fields, 1) | {next(iter(specimen.model().loads)): 0}
    return fem.solve(Preloaded(specimen, FirstLoads(**fields, origin=origin)), material, **loads)


def through_K(stress, a):
    """Of a crack from −a to a in an infinite plate, under an even stress."""
    return 2 * math.sqrt(a / math.pi) * quad(lambda angle: stress(a * math.sin(angle)), 0, math.pi / 2)[0]


@pytest.mark.slow
@pytest.mark.parametrize("state", ["plane-stress", "plane-strain"])
def test_a_cold_band_gives_the_weight_functions_K_in_all_three_ways(state):
    """In a long strip, σ_y = −E·α·(T − its mean), over 1 − ν in plane strain."""
    plate, modulus = CenterCrackPlate(100, 400, 2, state), E * ALPHA / (1 - NU if state == "plane-strain" else 1)

    def cold(x):
        return -100 * np.exp(-((x / 2) ** 2))

    def stress(x):
        return -modulus * (cold(x) + 100 * math.sqrt(math.pi) / 50)

    ways = {"temperature": of_x(cold), "residual_stress": of_x(stress), "initial_stress": {"yy": of_x(stress)}}
    solutions = [solved(plate, (1, 0), **{name: given}) for name, given in ways.items()]
    for solution in solutions:
        (step,) = solution
        assert pytest.approx(through_K(stress, 1), rel=1e-3) == step.K_I
        assert pytest.approx(step.J_elastic, rel=5e-4) == step.J
        assert pytest.approx(solutions[1][0].T, rel=2e-3) == step.T
        assert step.J_spread < 5e-4
        assert not solution.warnings


@pytest.mark.parametrize(
    "pressure", [lambda r: r**3, lambda r: np.sqrt(1 - r), lambda r: np.interp(r, [0, 0.4, 1], [5, -1, 2])]
)
def test_a_penny_crack_under_a_pressure_that_varies(block, pressure):
    (step,) = solved(block(0, 1, 30, 40), residual_stress=of_x(pressure))
    exact = 2 / math.sqrt(math.pi) * quad(lambda t: math.sin(t) * pressure(math.sin(t)), 0, math.pi / 2)[0]
    assert pytest.approx(exact, rel=1e-3) == step.K_I
    assert pytest.approx(exact**2 / STEEL.plane_modulus(False), rel=min(step.J_error, 1.2e-3)) == step.J


def test_a_chilled_pipe_has_the_K_of_its_uncracked_stress(block):
    """A long tube with free ends has σ_z = E·α·(mean T − T)/(1 − ν)."""
    pipe = block(20, 23, 30, 150)

    def chilled(r):
        return -200 * ((30 - r) / 10) ** 2

    mean = quad(lambda r: chilled(r) * r, 20, 30)[0] / 250
    (heat,) = solved(pipe, temperature=of_x(chilled))
    (faces,) = solved(pipe, residual_stress=of_x(lambda r: E * ALPHA * (mean - chilled(r)) / (1 - NU)))
    assert pytest.approx(faces.K_I, rel=1e-3) == heat.K_I
    assert pytest.approx(faces.J, rel=3e-4) == heat.J
    assert heat.J_spread < 5e-4


def test_a_linear_temperature_only_bends_a_free_plate_but_clamps_resist_it():
    plate, slope = EdgeCrackPlate(100, 400, 30, "plane-stress"), of_x(lambda x: x - 20)
    (free,), (held,) = (solved(each, temperature=slope) for each in (plate, replace(plate, ends="clamped")))
    assert abs(free.K_I) < 1e-4 * held.K_I
    # Clamps that cannot turn leave the bending stress E·α·T.
    (faces,) = solved(replace(plate, ends="clamped"), residual_stress=of_x(lambda x: E * ALPHA * (20 - x)))
    assert pytest.approx(faces.K_I, rel=0.02) == held.K_I


def test_what_a_field_cannot_give_is_said():
    plate = EdgeCrackPlate(100, 200, 30, "plane-stress")
    assert "not in balance" in " ".join(solved(plate, initial_stress={"yy": of_x(lambda x: 100 + 0 * x)}).warnings)
    skin = of_x(lambda x: -100 * np.exp(-(x + 30) / 0.2))
    assert "too sharply for the elements" in " ".join(solved(plate, temperature=skin).warnings)


@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
def test_calculix_gives_the_same_clad_pipe(block):
    pipe = block(20, 23, 30, 30, regions=lambda centres: {"Metal": centres[:, 1] < 1.5})
    model = Preloaded(pipe, FirstLoads(of_x(lambda r: 10 * r - 400))).model(0.5)
    regions = {"Metal": fem.Elastic(190e3, 0.28, thermal_expansion=1.7e-5)}
    ours = Body(model, STEEL, regions).unit_displacements[-1]
    theirs, _ = run_calculix(model, STEEL, [[0, 0, 1]], regions=regions)
    assert theirs == pytest.approx(ours, abs=2e-3 * np.abs(ours).max())
