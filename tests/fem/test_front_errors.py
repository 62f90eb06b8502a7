"""The errors of coarse meshes round long, deep cracks. `benchmarks/front_errors.py` measures them on random cases."""

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from fem import Elastic, solve_front
from fem.analysis.errors import COARSENING
from fem.analysis.proportional import Proportional
from fem.analysis.settings import Settings
from fem.surface_cracks import FrontCrack
from geometries import SurfaceCrackPlate
from geometries.meshing.density import Density
from geometries.specimens.pipe import Pipe
from geometries.specimens.surface_crack import EmbeddedCrack

METAL = Elastic(70e3, 0.334)
PIPE = Pipe(291.8, 12.7, "axial", "outside", 9.775, 90.805)
PIPE_K = 876  # at the deepest point, on a mesh of refinement 1.275 or finer


@pytest.mark.parametrize("refinement", [0.5, 0.67, 0.85])
def test_the_error_of_a_coarse_pipe_covers_its_miss(refinement):
    (step,) = FrontCrack(PIPE, METAL, Settings(refinement)).solve([Proportional([2.1898], {"pressure": 1})])
    K, error = step.found.value("K_I", -1), step.found.error("K_I", -1)
    assert abs(PIPE_K / K - 1) < error < 0.07


def test_a_mesh_that_can_have_no_fewer_sectors_takes_its_error_from_a_finer_one():
    """Four sectors spoil T, which for a penny crack is −(1 + 2ν)/2 of the stress."""
    (step,) = solve_front(EmbeddedCrack(5, 5, Density(0.05, 4, 2.5, 4, 4.0)), METAL, 1, angles=90)
    assert 0.05 < abs(step.T[0] + 0.5 + METAL.poisson_ratio) < step.found.margin("T")


@pytest.mark.slow
def test_the_wall_beside_a_long_deep_crack_is_not_too_stiff():
    """Its K hardly rises when the elements outside the rings are made half as long."""
    plates = (SurfaceCrackPlate(1000, 400, 10, 8.5, 170, Density(1.0, 4, 2.5, 4, growth)) for growth in (2.4, 1.55))
    default, finer = (solve_front(plate, METAL, 1, angles=90, estimate_error=False)[0].K_I[0] for plate in plates)
    assert default == pytest.approx(finer, rel=0.01)


@given(st.floats(0.5, 3))
@example(0.75)
@example(1.125)
def test_the_second_mesh_has_fewer_elements_along_the_front_and_round_it(refinement):
    first, second = (Density().refined(each, 1.0) for each in (refinement, refinement / COARSENING))
    assert first.front_elements >= 1.25 * second.front_elements
    assert first.sectors >= 1.25 * second.sectors
