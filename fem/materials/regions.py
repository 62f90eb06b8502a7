"""A different law in each region of a mesh."""

from collections.abc import Mapping

import numpy as np

from fem.materials.base import Material, Response
from geometries.mesh import Floats, Mesh


class ByRegion:
    """`default` everywhere except in the named regions. Each cell has `count` integration points."""

    def __init__(self, mesh: Mesh, default: Material, regions: Mapping[str, Material], count: int) -> None:
        owner = np.zeros(len(mesh.cells), dtype=int)
        for number, name in enumerate(regions, start=1):
            owner[mesh.regions[name]] = number
        self.owner = np.repeat(owner, count)  # of each integration point, an index into `materials`
        self.materials = [default, *regions.values()]
        self._points = [np.flatnonzero(self.owner == number) for number in range(len(self.materials))]

    def internal_size(self, components: int) -> int:
        return max(material.internal_size(components) for material in self.materials)

    def stiffness(self, components: int, plane_stress: bool) -> Floats:
        return np.array([material.stiffness(components, plane_stress) for material in self.materials])[self.owner]

    def update(self, strain: Floats, internal: Floats, plane_stress: bool) -> Response:
        count, size = strain.shape
        tangent, shifted = np.empty((count, size, size)), np.zeros_like(strain)
        whole = Response(np.empty_like(strain), tangent, np.empty(count, bool), internal.copy(), shifted)
        for material, points in zip(self.materials, self._points, strict=True):
            width = material.internal_size(size)
            part = material.update(strain[points], internal[points, :width], plane_stress)
            whole.stress[points], whole.yielding[points] = part.stress, part.yielding
            tangent[points[part.yielding]] = part.tangent[part.yielding]
            if part.shifted is not None:
                shifted[points[part.yielding]] = part.shifted[part.yielding]
            whole.internal[points, :width] = part.internal
        return whole
