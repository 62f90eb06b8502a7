"""A user's own plane mesh, with its tips, supports and loads given by named sets of nodes."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from caveats import Caveat, once_each
from geometries import checks
from geometries.holding import Direction, Held, Loaded, held_model, in_turned_axes, turn_for
from geometries.mesh import SIDES, Mesh
from geometries.meshing.rings import collapse_at
from geometries.meshing.subdivide import halved
from geometries.model import ContactRule, Model, SectionState, Tip
from geometries.sketch import Sketch
from geometries.specimens.imported_checks import (
    held_shut,
    loaded_region,
    open_ligaments,
    other_seams,
    require_one_piece,
)
from geometries.specimens.imported_cracks import Cracks, TipAt, find_cracks, straight_line


@dataclass(frozen=True, eq=False)
class ImportedMesh:
    mesh: Mesh
    state: SectionState
    tips: Sequence[TipAt]
    supports: Sequence[Held]
    loads: Sequence[Loaded]
    contact: ContactRule = False
    thicknesses: Mapping[str, float] | None = None  # by the mesh's regions, which fill it; forces are then whole ones

    @cached_property
    def cracks(self) -> Cracks:
        require_one_piece(self.mesh)
        return find_cracks(self.mesh, self.tips)

    def check(self) -> tuple[Caveat, ...]:
        """Refuse a model that cannot be the one that was meant, and say what was mended in it or looks like a slip."""
        cracks, given = self.cracks, self.directions[: len(self.supports)]
        regions = [warning for load in self.loads for warning in loaded_region(cracks.mesh, load.nodes)]
        openings = [*other_seams(cracks), *open_ligaments(cracks, given)]
        return once_each([*cracks.warnings, *held_shut(cracks, given), *openings, *regions])

    @cached_property
    def directions(self) -> list[Direction]:
        """Of the supports, and then of the ligaments."""
        held = [*self.supports, *(Held(tip.ligament, "normal") for tip in self.cracks.tips if tip.ligament)]
        return [(item.nodes, self._angle(item), item.displacement) for item in held]

    def _angle(self, held: Held) -> float | None:
        if not isinstance(held.direction, str):
            return math.radians(held.direction)
        if held.direction == "both":
            return None
        mesh = self.cracks.mesh
        return cmath.phase(1j * straight_line(mesh.points[mesh.boundaries[held.nodes]], held.nodes).direction)

    @property
    def turn(self) -> float:
        return turn_for(self.directions)

    def sketch(self, as_read: bool = False) -> Sketch:
        """The whole body, or `as_read` the mesh itself, with its elements and a detail of each crack."""
        from geometries.sketch_of_model import plane_sketch

        model = self.model()
        ligaments = [] if as_read else [tip.ligament for tip in model.tips if tip.ligament]
        named = [name for tip in self.tips for name in (tip.faces, tip.ligament) if name]
        named += [item.nodes for items in (self.supports, self.loads) for item in items]
        return plane_sketch(model, {}, ligaments, dict.fromkeys(named), self.turn, with_mesh=as_read)

    def model(self, refinement: float = 1.0) -> Model:
        levels = math.log2(refinement)
        if levels < 0 or levels != int(levels):
            raise ValueError(
                f"refinement must be 1, 2, 4, … for your own mesh, which is cut in halves, not {refinement:g}"
            )
        checks.require_memory(self.mesh.unknowns * refinement**2, "plane")
        mesh, tips = in_turned_axes(self.turn, self.cracks.mesh, self.cracks.tips)
        for tip in tips:
            mesh = collapse_at(mesh, mesh.nearest_node(tip.position))
        for _ in range(int(levels)):
            mesh = halved(mesh, [support.nodes for support in self.supports])
        for tip in tips:
            mesh = _quarter_points(mesh, tip)
        thickness = None
        if self.thicknesses:
            thickness = np.zeros(len(mesh.cells))
            for region, own in self.thicknesses.items():
                thickness[mesh.regions[region]] = own
        model = held_model(mesh, self.state, tips, self.directions, self.loads, thickness)
        return replace(model, given_mesh=True, contact=self.contact)


def _quarter_points(mesh: Mesh, tip: Tip) -> Mesh:
    """Give the elements at a tip its 1/√r strain. A tip that has several nodes, so as to blunt, is left as it is."""
    at_tip = np.flatnonzero(np.linalg.norm(mesh.points - tip.position, axis=1) <= 1e-9 * np.ptp(mesh.points))
    if len(at_tip) > 1:
        return mesh
    sides = mesh.cells[:, SIDES[2]].reshape(-1, 3)
    sides = sides[(sides[:, :2] == at_tip[0]).sum(axis=1) == 1]
    points = mesh.points.copy()
    points[sides[:, 2]] = 0.25 * points[sides[:, :2]].sum(axis=1) + 0.5 * np.array(tip.position)
    return replace(mesh, points=points)
