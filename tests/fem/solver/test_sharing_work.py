"""What is split between two cores, or ordered by its corners alone, against the plain way."""

import numpy as np
import pytest
import scipy.sparse
import scipy.sparse.linalg

from fem import Bilinear, two_cores
from fem.solver.assembly import _halves_and_seam
from fem.solver.body import Body
from fem.solver.ordering import node_graph, order
from geometries import CornerCrack, EdgeCrackPlate, SurfaceCrackPlate

STEEL = Bilinear(210e3, 0.3, 400, 2000)


@pytest.fixture(scope="module", params=["plane", "bricks", "tetrahedra"])
def body(request):
    specimens = {
        "plane": EdgeCrackPlate(100, 200, 30, "plane-strain"),
        "bricks": SurfaceCrackPlate(60, 60, 10, 4, 6),
        "tetrahedra": CornerCrack(width=40, height=80, thickness=10, crack_depth=3, crack_length=4),
    }
    return Body(specimens[request.param].model(0.4), STEEL)


def test_the_two_cores_never_add_to_one_entry(body):
    mesh = body.model.mesh
    shares = _halves_and_seam(mesh)
    assert not np.intersect1d(mesh.cells[shares == 0], mesh.cells[shares == 1]).size
    assert min(np.mean(shares == 0), np.mean(shares == 1)) > 0.1


def test_halves_give_what_the_whole_does(body, monkeypatch):
    displacement, found = 300 * body.unit_displacements[0], []
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    for least in (np.inf, 0):
        monkeypatch.setattr(two_cores, "WORTH_SHARING", least)
        response = body.respond(body.strain(displacement, None), body.unloaded().internal)
        tangent = body.stiffness.tangent(response)
        product = body.stiffness.product(tangent, displacement[body.free])
        found.append(
            [response.internal, body.internal_forces(response.stress), body.stiffness.entries(tangent), product]
        )
    assert 0 < response.yielding.mean() < 1
    for whole, halves in zip(*found, strict=True):
        np.testing.assert_allclose(halves, whole, atol=1e-11 * np.abs(whole).max())


def test_the_order_fills_the_factor_little_more_than_superlus_of_every_node(body):
    stiffness = body.stiffness
    graph = node_graph(stiffness.lower(stiffness.elastic), np.unique(stiffness.nodes, return_inverse=True)[1])
    ours = order(graph, body.model.mesh.dimension == 3)
    assert sorted(ours) == list(range(graph.shape[0]))

    def entries(nodes, method):
        matrix = scipy.sparse.csc_matrix((scipy.sparse.diags_array(graph.sum(axis=0) + 1) - graph)[nodes][:, nodes])
        matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
        return scipy.sparse.linalg.splu(matrix, method, diag_pivot_thresh=0, options={"SymmetricMode": True}).L.nnz

    assert entries(ours, "NATURAL") < 1.15 * entries(np.sort(ours), "MMD_AT_PLUS_A")
