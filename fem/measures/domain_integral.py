"""The domain integral, in 2-D and 3-D."""

import numpy as np

from compiling import kernel
from fem.solver.body import Body, Equilibrium
from fem.solver.discretisation import Discretisation
from geometries.mesh import Floats, Indices


@kernel(fastmath=True)
def _against_gradients(gradients: Floats, weights: Floats, cells: Indices, flux: Floats, node_count: int) -> Floats:
    count, points, nodes, dimension = gradients.shape
    total = np.zeros((node_count, flux.shape[1]))
    for e in range(count):
        for q in range(points):
            p, w = e * points + q, weights[e, q]
            for k in range(flux.shape[1]):
                x, y, z = w * flux[p, k, 0], w * flux[p, k, 1], w * flux[p, k, 2] if dimension == 3 else 0.0
                for a in range(nodes):
                    gz = gradients[e, q, a, 2] if dimension == 3 else 0.0
                    total[np.uint64(cells[e, a]), k] += x * gradients[e, q, a, 0] + y * gradients[e, q, a, 1] + z * gz
    return total


@kernel(fastmath=True)
def _energy_momentum(slopes: Floats, stress: Floats, work: Floats) -> Floats:
    """σ_ij·u_i,k − W·δ_kj, as (point, k, j)."""
    count, dimension, _ = slopes.shape
    flux = np.empty((count, dimension, dimension))
    for p in range(count):
        xx, yy, zz, xy = stress[p, 0], stress[p, 1], stress[p, 2], stress[p, 3]
        yz, zx = (stress[p, 4], stress[p, 5]) if dimension == 3 else (0.0, 0.0)
        for k in range(dimension):
            x, y, z = slopes[p, 0, k], slopes[p, 1, k], slopes[p, 2, k] if dimension == 3 else 0.0
            flux[p, k, 0], flux[p, k, 1] = xx * x + xy * y + zx * z, xy * x + yy * y + yz * z
            if dimension == 3:
                flux[p, k, 2] = zx * x + yz * y + zz * z
            flux[p, k, k] -= work[p]
    return flux


def nodal_integral(space: Discretisation, flux: Floats, source: Floats | None = None) -> Floats:
    """∫ flux_kj·∂N/∂x_j + source_k·N for each node's N, as (node, k)."""
    mesh, weights = space.mesh, space.weights
    total = _against_gradients(space.gradients, weights, mesh.cells, np.ascontiguousarray(flux), len(mesh.points))
    if source is not None:
        total += space.to_nodes(space.shape.T @ (source.reshape(*weights.shape, -1) * weights[..., None]))
    return total


def configurational_forces(body: Body, state: Equilibrium) -> Floats:
    """G as (node, dimension), such that Σ G·q is the energy released when the nodes move by q:

        ∫ (σ_ij·u_i,k − W·δ_kj)·q_k,j + σ_ij·ε⁰_ij,k·q_k + (σ_θθ·u_r/r − W)·q_r/r dV

    The last term is that of an axisymmetric body. q must vanish on outer boundaries, and lie along symmetry planes,
    crack faces and borders between materials. Pressure on the faces adds a term of its own. A half model releases half.
    """
    space, work = body.space, state.work_density
    flux = _energy_momentum(space.gradient(state.displacement), space.sharing(state.stress), work)
    slope = body.prestrain_gradient(state.amplitudes)
    source = None if slope is None else -np.einsum("pc,pck->pk", state.stress, slope)
    if body.model.axisymmetric:
        source = np.zeros_like(space.points) if source is None else source
        source[:, 0] += (state.stress[:, 2] * space.hoop_strain(state.displacement) - work) / space.points[:, 0]
    return nodal_integral(space, flux, source)
