"""Each of the solver's short cuts, against the plain way."""

import numpy as np
import pytest
import scipy.sparse.linalg
from hypothesis import given
from hypothesis import strategies as st

import cracktip as ct
from driving import MAIN, Flow
from fem.analysis.proportional import Proportional
from fem.analysis.settings import Settings
from fem.limit_loads import LimitLoads
from fem.materials import Bilinear, Chaboche, Elastic, PerfectlyPlastic
from fem.solver import linear
from fem.solver.body import Body
from fem.solver.multifrontal import Multifrontal
from fem.solver.steering import steer
from fem.solver.two_levels import TwoLevels
from geometries import CenterCrackPlate, CornerCrack, SurfaceCrackPlate

STEEL = Bilinear(210e3, 0.3, 250, 2100)


def by_superlu(body, tangent, right, held=None):
    lower = body.stiffness.lower(tangent)
    solve = scipy.sparse.linalg.factorized(scipy.sparse.csc_matrix(lower + scipy.sparse.tril(lower, -1).T))
    x = solve(right)
    return x if held is None else x - (held @ x) / (held @ solve(held)) * solve(held)


@given(
    st.integers(0, 999),
    st.sampled_from([STEEL, PerfectlyPlastic(210e3, 0.3, 250), Chaboche(210e3, 0.3, 250, [(60e3, 400)])]),
    st.sampled_from([(4, True), (4, False), (6, False)]),
)
def test_a_steered_tangent_stays_positive_and_is_the_consistent_one_when_the_stress_is_as_expected(seed, law, state):
    (size, plane_stress), random = state, np.random.default_rng(seed)
    strain = random.normal(size=(50, size)) * np.geomspace(1e-3, 1, 50)[:, None]
    response = law.update(strain, np.zeros((50, law.internal_size(size))), plane_stress)
    consistent, at = response.tangent.copy(), response.yielding

    def steered(misses):
        tangent, elasticity = consistent.copy(), law.stiffness(size, plane_stress)[None]
        steer(tangent, at, response.shifted, misses, response.internal[:, size].copy(), elasticity, plane_stress)
        return tangent[at]

    np.testing.assert_allclose(steered(0 * strain), consistent[at], atol=1e-6)
    moved = steered(random.normal(size=strain.shape) * 300 * (np.arange(size) != (2 if plane_stress else -1)))
    assert np.abs(moved - consistent[at]).max() > 100
    np.testing.assert_allclose(moved, moved.mT, atol=1e-6)
    assert np.linalg.eigvalsh(moved).min() > -1e-4


def test_a_limit_load_takes_few_factorisations(monkeypatch):
    counted, refactorise = [], linear.LinearSolver._refactorise
    monkeypatch.setattr(linear.LinearSolver, "_refactorise", lambda *given: counted.append(refactorise(*given)))
    plate, loading = CenterCrackPlate(100, 200, 30, "plane-stress"), Proportional([], {"stress": 1.0})
    limit = LimitLoads(plate, {MAIN: STEEL}, loading, Settings())(Flow({MAIN: 250}), with_error=False)
    assert limit.load == pytest.approx(250 * 0.7, rel=5e-3) and len(counted) < 30


@pytest.mark.parametrize("is_held", [False, True])
def test_a_small_plastic_zone_is_solved_by_itself_on_the_elastic_factor(is_held, monkeypatch):
    body = Body(SurfaceCrackPlate(60, 60, 10, 4, 6).model(0.4), STEEL)
    state = body.elastic(body.amplitudes({"stress": 40}))
    tangent = body.stiffness.tangent(body.respond(state.strain, state.internal))
    right, held = (
        np.random.default_rng(0).normal(size=len(body.free_dofs)),
        body.forces[0][body.free] if is_held else None,
    )
    right *= body.space.node_areas[body.stiffness.nodes]
    body.linear._most = 300
    monkeypatch.setattr(body.linear, "_iterate", None)  # which is over the whole body
    found = body.linear.solve(tangent, right, 1e-6, held)
    exact = by_superlu(body, tangent, right, held)
    assert 0 < tangent.yielding.mean() < 0.3 and body.linear.factorisations == 1
    assert np.abs(found - exact).max() < 1e-3 * np.abs(exact).max()
    assert np.abs(by_superlu(body, body.stiffness.elastic, right, held) - exact).max() > 1e-2 * np.abs(exact).max()


def test_a_pivot_that_single_precision_loses_is_not_taken_for_collapse(monkeypatch):
    problem = CenterCrackPlate(100, 200, 30, "plane-stress"), STEEL
    keys, factorise = {"stress": 150, "refinement": 0.5, "estimate_error": False}, Multifrontal.__call__
    usual = ct.solve(*problem, **keys)[0].J
    monkeypatch.setattr(Multifrontal, "__call__", lambda own, data: factorise(own, data * (own._factor.itemsize == 8)))
    assert pytest.approx(usual, rel=1e-4) == ct.solve(*problem, **keys)[0].J


@pytest.fixture(scope="module")
def tetrahedra():
    return CornerCrack(width=30, height=60, thickness=10, crack_depth=3, crack_length=4).model(0.6)


@pytest.mark.parametrize("poisson_ratio", [0.3, 0.49])
def test_two_levels_give_what_the_whole_factor_does(tetrahedra, poisson_ratio, monkeypatch):
    whole = Body(tetrahedra, Elastic(210e3, poisson_ratio))
    monkeypatch.setattr(linear, "TWO_LEVELS_FROM", 0)
    body = Body(tetrahedra, Elastic(210e3, poisson_ratio))
    exact = whole.unit_displacements
    np.testing.assert_allclose(body.unit_displacements, exact, atol=1e-6 * np.abs(exact).max())
    assert isinstance(body.linear._factorise, TwoLevels) and not isinstance(whole.linear._factorise, TwoLevels)


def test_the_whole_factor_takes_over_if_two_levels_are_too_slow(tetrahedra, monkeypatch):
    exact = Body(tetrahedra, Elastic(210e3, 0.3)).unit_displacements
    monkeypatch.setattr(linear, "TWO_LEVELS_FROM", 0)
    monkeypatch.setattr(linear, "ON_TWO_LEVELS", 3)
    np.testing.assert_array_equal(Body(tetrahedra, Elastic(210e3, 0.3)).unit_displacements, exact)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
def test_what_jumps_leave_out_is_within_the_errors(examples):
    keys = {"W_c": 25, "refinement": 0.5}
    jumped = ct.solve(examples / "t-joint.toml", **keys).result.data
    every = ct.solve(examples / "t-joint.toml", **keys, jump_cycles=False, estimate_error=False).result.data
    assert jumped["computed_cycles"] < every["computed_cycles"] / 3
    for key in "cycles", "work_per_cycle", "W_volume", "ratchet_per_cycle":
        assert abs(every[key] / jumped[key] - 1) < jumped[f"{key}_error"]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::cracktip.CracktipWarning")
@pytest.mark.parametrize(
    ("name", "key"), [("t-joint", "cycles"), ("center-crack", "failure_stress"), ("solid", "steps")]
)
def test_a_result_does_not_depend_on_the_number_of_threads(examples, name, key, monkeypatch):
    found = []
    for threads in "1", "2":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        value = ct.solve(examples / f"{name}.toml").result.data[key]
        found.append([point["K_I"] for point in value[0]["front"]] if key == "steps" else value)
    np.testing.assert_allclose(*found, rtol=1e-9)
