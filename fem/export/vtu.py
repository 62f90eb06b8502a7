"""Fields for ParaView."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from fem.materials.base import mises
from fem.solver.body import Body, Equilibrium
from geometries.mesh import Floats


def write_vtu(path: Path, body: Body, state: Equilibrium, extra: Mapping[str, Floats] | None = None) -> None:
    """Write displacements, and stresses and any `extra` fields of the integration points smoothed to the nodes."""
    import meshio

    def padded(rows: Floats, width: int) -> Floats:
        return np.pad(rows, ((0, 0), (0, width - rows.shape[1])))

    mesh, smooth = body.model.part, body.space.smooth
    scalars = {"mises": mises(state.stress), "plastic_strain": state.plastic_strain, "work_density": state.work_density}
    fields = {"displacement": padded(state.displacement, 3), "stress": padded(smooth(state.stress), 6)}
    fields |= {name: np.maximum(smooth(values)[:, 0], 0) for name, values in scalars.items()}
    fields |= {name: smooth(values).squeeze() for name, values in (extra or {}).items()}
    fields = {name: values[: len(mesh.points)] for name, values in fields.items()}
    cells = [({8: "quad8", 10: "tetra10", 20: "hexahedron20"}[mesh.cells.shape[1]], mesh.cells)]
    meshio.vtu.write(path, meshio.Mesh(padded(mesh.points, 3), cells, point_data=fields))
