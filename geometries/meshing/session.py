"""A private Gmsh model, and reading its mesh back as arrays."""

import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from geometries.mesh import Indices, Mesh
from geometries.meshing.gmsh_elsewhere import gmsh_elsewhere
from geometries.meshing.gmsh_here import gmsh_here, load_gmsh

# A session starts from Gmsh's defaults, with no configuration file. These are set in case a release changes one.
OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Geometry.AutoCoherence": 0,
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 2,
    "Mesh.SecondOrderIncomplete": 1,
    "Mesh.SecondOrderLinear": 0,
    "Mesh.HighOrderOptimize": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.RecombineAll": 0,
    "Mesh.RecombinationAlgorithm": 1,
    "Mesh.SubdivisionAlgorithm": 0,
    "Mesh.Smoothing": 1,
    "Mesh.TransfiniteTri": 0,
}
# Gmsh element type -> its nodes in the order of `Mesh`.
NODE_ORDER = {
    9: [0, 1, 2, 0, 3, 4, 5, 0],  # 6-node triangle
    11: [0, 1, 2, 3, 4, 5, 6, 7, 9, 8],  # 10-node tetrahedron
    16: list(range(8)),
    17: [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15],
    18: [0, 1, 2, 0, 3, 4, 5, 3, 6, 9, 7, 0, 12, 14, 13, 3, 8, 10, 11, 8],  # 15-node wedge
}
_lock = threading.RLock()  # Gmsh is one global state


@contextmanager
def gmsh_model(options: Mapping[str, float] | None = None) -> Iterator[Any]:
    """Yield the `gmsh` module, or its stand-in, in a new session that shares nothing with any of the caller's."""
    with _lock:
        shared = "gmsh" in sys.modules or load_gmsh().isInitialized()
        with gmsh_elsewhere() if shared else gmsh_here() as gmsh:
            for name, value in (OPTIONS | dict(options or {})).items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("cracktip-specimen")
            yield gmsh


def read_mesh(gmsh: Any, dimension: int, scale: float = 1.0) -> Mesh:
    """The current model's mesh, times `scale`. Physical groups of full dimension are regions, the others boundaries."""
    cells: list[Indices] = []
    cell_tags: list[Indices] = []
    for kind, tags, nodes in zip(*gmsh.model.mesh.getElements(dimension), strict=True):
        cells.append(nodes.astype(np.int64).reshape(len(tags), -1)[:, NODE_ORDER[kind]])
        cell_tags.append(tags)
    used, numbered = np.unique(np.concatenate(cells), return_inverse=True)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    order = np.argsort(tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :dimension] * scale

    boundaries, regions = {}, {}
    for group_dimension, group in gmsh.model.getPhysicalGroups():
        name = gmsh.model.getPhysicalName(group_dimension, group)
        if group_dimension == dimension:
            entities = gmsh.model.getEntitiesForPhysicalGroup(dimension, group)
            members = [tags for entity in entities for tags in gmsh.model.mesh.getElements(dimension, entity)[1]]
            regions[name] = np.flatnonzero(np.isin(np.concatenate(cell_tags), np.concatenate(members)))
        else:
            members = gmsh.model.mesh.getNodesForPhysicalGroup(group_dimension, group)[0]
            boundaries[name] = np.flatnonzero(np.isin(used, members))
    connectivity = numbered.reshape(-1, cells[0].shape[1])
    return Mesh(points, right_handed(points, connectivity), boundaries, regions)


def right_handed(points: Any, cells: Indices) -> Indices:
    """Mirror the cells whose nodes run the wrong way round. A collapsed side stays nodes 3, 7 and 0."""
    x = points[cells]
    if points.shape[1] == 2:
        axes, mirror = [x[:, 5] - x[:, 7], x[:, 6] - x[:, 4]], [3, 2, 1, 0, 6, 5, 4, 7]
    elif cells.shape[1] == 10:
        axes, mirror = [x[:, corner] - x[:, 0] for corner in (1, 2, 3)], [0, 2, 1, 3, 6, 5, 4, 7, 9, 8]
    else:
        axes = [
            (x[:, [1, 2, 5, 6]] - x[:, [0, 3, 4, 7]]).sum(axis=1),
            (x[:, [3, 2, 7, 6]] - x[:, [0, 1, 4, 5]]).sum(axis=1),
            (x[:, 4:8] - x[:, :4]).sum(axis=1),
        ]
        mirror = [4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11, 16, 17, 18, 19]
    return np.where(np.linalg.det(np.stack(axes, axis=1))[:, None] < 0, cells[:, mirror], cells)
