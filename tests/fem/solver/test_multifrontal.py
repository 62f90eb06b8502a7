import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from fem import Bilinear, solve, solve_front
from fem.solver.multifrontal import Multifrontal
from geometries import EdgeCrackPlate, SurfaceCrackPlate


def random_matrix(size, density, seed):
    """Symmetric and diagonally dominant, with pivots of either sign and nodes of 1 to 3 unknowns; maybe in pieces."""
    rng = np.random.default_rng(seed)
    nodes = np.repeat(np.arange(size), rng.integers(1, 4, size))
    touching = np.tril(rng.random((size, size)) < density) | np.eye(size, dtype=bool)
    half = np.tril(rng.normal(size=(len(nodes),) * 2) * touching[np.ix_(nodes, nodes)], -1)
    matrix = half + half.T
    matrix += np.diag((np.abs(matrix).sum(axis=0) + 1) * rng.choice([1, 1, -1], len(nodes)))
    return matrix, scipy.sparse.csc_array(np.tril(matrix)), nodes, rng


def factoriser(lower, nodes, solid, mends):
    made = Multifrontal(lower, nodes, solid)
    if mends:
        made.start_mending()
    return made


@given(st.integers(1, 150), st.sampled_from([0, 0.01, 0.05, 0.3, 1]), st.integers(0, 99), st.booleans(), st.booleans())
def test_it_solves_as_a_dense_solver_does(size, density, seed, solid, mends):
    matrix, lower, nodes, rng = random_matrix(size, density, seed)
    right = rng.normal(size=len(nodes))
    found = factoriser(lower, nodes, solid, mends)(lower.data)(right)
    np.testing.assert_allclose(found, np.linalg.solve(matrix, right), atol=1e-6 if solid else 1e-11)


@given(st.integers(0, 99), st.booleans())
def test_a_later_factor_is_the_one_that_would_be_made_anew(seed, mends):
    _, lower, nodes, rng = random_matrix(100, 0.03, seed)
    right, kept = rng.normal(size=len(nodes)), factoriser(lower, nodes, False, mends)
    for share in (0, 0.005, 0.05, 0):
        data = lower.data * np.where(rng.random(lower.nnz) < share, 1.1, 1)
        np.testing.assert_array_equal(kept(data)(right), factoriser(lower, nodes, False, True)(data)(right))


@pytest.mark.parametrize("spoilt", [0, np.nan])
def test_a_singular_matrix_is_refused_and_spoils_no_later_factor(spoilt):
    matrix, lower, nodes, rng = random_matrix(30, 0.1, 0)
    right, factorise = rng.normal(size=len(nodes)), factoriser(lower, nodes, False, True)
    with pytest.raises(RuntimeError, match="pivot"):
        factorise(spoilt * lower.data)
    np.testing.assert_allclose(matrix @ factorise(lower.data)(right), right, atol=1e-11)


def test_a_solid_is_solved_alike_where_there_is_no_metis(monkeypatch):
    problem = SurfaceCrackPlate(60, 60, 10, 4, 6), Bilinear(210e3, 0.3, 250, 2100), 100
    (ours,) = solve_front(*problem, refinement=0.3, estimate_error=False)
    monkeypatch.setattr("fem.solver.linear.can_dissect", lambda: False)
    np.testing.assert_allclose(solve_front(*problem, refinement=0.3, estimate_error=False)[0].J, ours.J, rtol=1e-4)


def test_a_library_gives_the_same_J(monkeypatch):
    problem = EdgeCrackPlate(100, 200, 30, "plane-stress"), Bilinear(210e3, 0.3, 490, 2100)
    keys = {"stress": 280, "refinement": 0.5, "estimate_error": False}
    ours = solve(*problem, **keys)[0].J
    monkeypatch.setenv("CRACKTIP_FACTORISATION", "superlu")
    assert pytest.approx(solve(*problem, **keys)[0].J, rel=1e-3) == ours


@pytest.mark.slow
def test_a_result_and_its_error_do_not_depend_on_the_number_of_threads(monkeypatch):
    found = []
    for threads in ("1", "2"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        plate = SurfaceCrackPlate(60, 60, 10, 4, 6)
        (step,) = solve_front(plate, Bilinear(210e3, 0.3, 250, 2100), 100, refinement=0.45)
        found.append([step.J, step.found.errors["J"]])
    np.testing.assert_allclose(*found, rtol=1e-7)
