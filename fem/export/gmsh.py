"""Writing a Gmsh mesh."""

from collections.abc import Iterator

import numpy as np

from geometries.mesh import Mesh
from geometries.meshing.session import NODE_ORDER


def gmsh_lines(mesh: Mesh) -> Iterator[str]:
    """Format 2.2, with each boundary as a physical group of its sides or, if it has none, of its points."""
    side_type, cell_type = (8, 16) if mesh.dimension == 2 else (9, 11) if mesh.has_tetrahedra else (16, 17)
    groups = [(mesh.dimension, "body", cell_type, mesh.cells[:, np.argsort(NODE_ORDER[cell_type])])]
    for name, nodes in mesh.boundaries.items():
        sides = mesh.facets(name)
        groups.append((mesh.dimension - 1, name, side_type, sides) if len(sides) else (0, name, 15, nodes[:, None]))
    yield f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{len(groups)}"
    yield from (f'{dimension} {tag} "{name}"' for tag, (dimension, name, _, _) in enumerate(groups, start=1))
    yield f"$EndPhysicalNames\n$Nodes\n{len(mesh.points)}"
    for number, point in enumerate(mesh.points.tolist(), start=1):
        yield " ".join(map(repr, [number, *point, 0.0][:4]))
    rows = [(kind, tag, nodes) for tag, (_, _, kind, cells) in enumerate(groups, start=1) for nodes in cells + 1]
    yield f"$EndNodes\n$Elements\n{len(rows)}"
    for number, (kind, tag, nodes) in enumerate(rows, start=1):
        yield " ".join(map(str, [number, kind, 2, tag, tag, *nodes]))
    yield "$EndElements"
