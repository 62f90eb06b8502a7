"""How much contact would raise the highest K of a surface crack that held compression partly shuts.

python benchmarks/front_contact.py

The pressure of contact is uniform on each side of an element, and is the least that leaves no side overlapping.
"""

import numpy as np
from scipy.optimize import brentq, nnls

from fem import Elastic
from fem.analysis.proportional import SIDE_MEAN
from fem.measures.fronts.measure import AlongFront
from fem.solver.body import Body
from fem.solver.loads import summed_forces
from geometries.face_stress import WithFaceStresses
from geometries.mesh import Floats
from geometries.model import Traction
from geometries.specimens.surface_crack import SurfaceCrackPlate

STEEL = Elastic(2e5, 0.3)
OVERLAPS = 0.01, 0.1, 0.3, 1.0  # over the largest opening


def compare(depth: float, half_length: float) -> None:
    compressions = {
        "at the surface": lambda below: -np.exp(-3 * below / depth),
        "linear": lambda below: below / depth - 1,
        "at the deepest point": lambda below: -((below / depth) ** 2),
    }
    plate = SurfaceCrackPlate(160, 200, 10, crack_depth=depth, crack_half_length=half_length)
    body = Body(WithFaceStresses(plate, {"even": np.ones_like, **compressions}).model(0.67), STEEL)
    mesh, along = body.model.mesh, AlongFront(body, np.linspace(0, 90, 13))
    sides = mesh.facets("crack")
    forces = np.array([summed_forces(mesh, side[None], Traction("", (0, 1, 0)), False, 3, None) for side in sides])
    responses = np.zeros_like(forces)
    for response, force in zip(responses, forces, strict=True):
        response[body.free] = body.linear.solve(body.stiffness.elastic, force[body.free], 1e-7)
    compliance = np.tensordot(forces, responses, ((1, 2), (1, 2)))
    scale = np.sqrt(np.diag(compliance))
    root = np.linalg.cholesky(compliance / np.outer(scale, scale))

    def excess(size: float, name: str, overlap: float) -> float:
        opening = body.elastic(body.amplitudes({"even": 1, name: size})).displacement[sides, 1] @ SIDE_MEAN
        return float(opening.min() + overlap * opening.max())

    def gain(amplitudes: Floats) -> float:
        free = body.elastic(amplitudes).displacement
        gaps = np.tensordot(forces, free, 2) / scale
        pressures = nnls(root.T, -np.linalg.solve(root, gaps), maxiter=10**5)[0] / scale
        touching = body._elastic_state(amplitudes, free + np.tensordot(pressures, responses, 1))
        K = np.sqrt(along.J_by_domain(touching)[:, -1].max() * STEEL.plane_modulus(False))
        return float(K / along.elastic(amplitudes)[0].max() - 1)

    for name in compressions:
        sizes = [brentq(excess, 0.5, 200, (name, overlap)) for overlap in OVERLAPS]
        gains = [f"{gain(body.amplitudes({'even': 1, name: size})):+.1%}" for size in sizes]
        print(f"a = {depth}, c = {half_length}, compression {name}: {', '.join(gains)}", flush=True)


if __name__ == "__main__":
    print(f"The rise of K at overlaps of {', '.join(f'{overlap:.0%}' for overlap in OVERLAPS)} of the opening")
    for semi_axes in (2, 2), (4, 12), (8, 20):
        compare(*semi_axes)
