"""The stresses round the deepest point of a crack front, in the plane of symmetry."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from approximating.interpolation import monotone, spline, thin_plate
from fem.materials.base import as_tensor, mises
from fem.solver.body import Body, Equilibrium
from geometries.mesh import Floats, Indices
from geometries.places import Front


@dataclass(frozen=True, eq=False)
class TipSection:
    """A polar grid out to the nearer face of the plate. Within the rings it is their integration points."""

    radii: Floats
    angles: Floats  # from the ligament, in radians
    stress: Floats  # (radius, angle, component): normal stresses ahead, across the crack and along the front
    mises: Floats  # (radius, angle)

    def ahead(self, distance: ArrayLike) -> Floats:
        """The three normal stresses straight ahead of the front, where they are principal. NaN off the grid."""
        # They are even in θ. A least-squares fit through two elements evens out the pressure's ripple within each.
        fit = np.linalg.pinv(self.angles[:4, None] ** np.array([0, 2]))[0]
        stress = monotone(np.log(self.radii), fit @ self.stress[:, :4])(np.log(distance))
        on_grid = (self.radii[0] <= np.asarray(distance)) & (distance <= self.radii[-1])
        return np.where(on_grid[..., None], stress, np.nan)

    def beta(self, distance: ArrayLike) -> Floats:
        """β = σ_mean/τ_max at a distance ahead of the front, τ_max = (σ1 − σ3)/2."""
        stress = self.ahead(distance)
        return 2 * stress.mean(axis=-1) / np.ptp(stress, axis=-1)

    def mean_mises(self, radius: float) -> float:
        """The Mises stress averaged over the disc of this radius round the tip. NaN off the grid."""
        if not self.radii[1] <= radius <= self.radii[-1]:
            return np.nan
        rings = monotone(np.log(self.radii), np.log(self.mises.mean(axis=1)))
        points, weights = np.polynomial.legendre.leggauss(40)
        share = (1 + points) / 2
        return float(np.exp(rings(np.log(np.maximum(share * radius, self.radii[0])))) * share @ weights)

    def outline(self, level: float) -> tuple[Floats, Floats]:
        """Angles and radii of the line where the Mises stress has fallen to `level`.

        The radius is 0 where the tip never reaches that level, and infinite where the zone leaves the grid.
        """
        fine = np.geomspace(self.radii[0], self.radii[-1], 600)
        rays = monotone(np.log(self.radii), self.mises)(np.log(fine))
        reach = np.zeros(len(self.angles))
        for i, ray in enumerate(rays.T):
            inside = np.flatnonzero(ray > level)
            if len(inside) and inside[-1] == len(fine) - 1:
                reach[i] = np.inf
            elif len(inside):
                pair = [inside[-1] + 1, inside[-1]]
                reach[i] = np.interp(level, ray[pair], fine[pair])
        if np.isinf(reach).any():
            return self.angles, reach
        angles = np.linspace(0, np.pi, 181)
        mirrored = spline(np.concatenate([-self.angles[::-1], self.angles]), np.concatenate([reach[::-1], reach]))
        return angles, np.maximum(mirrored(angles), 0)

    def zone_height(self, level: float) -> float:
        """How far from the crack plane the Mises stress is above `level`. Infinite if that is off the grid."""
        angles, radii = self.outline(level)
        return float((radii * np.sin(angles)).max())


def _turned(stress: Floats, front: Front, angle: Floats) -> Floats:
    """Rows of stress as (ahead, opening, along the front, Mises)."""
    normal = front.ellipse.normal(angle)
    axes = np.stack([normal, np.broadcast_to([0, 1, 0], normal.shape), np.cross(normal, [0, 1, 0])], axis=-2)
    normals = np.einsum("...ki,...ij,...kj->...k", axes, as_tensor(stress), axes)
    return np.concatenate([normals, mises(stress)[..., None]], axis=-1)


def _polar(body: Body, front: Front, cells: Indices) -> tuple[Floats, Floats, Floats]:
    """r, θ and φ of the cells' integration points."""
    ahead, above, angle = np.moveaxis(body.space.shape @ front.local[body.model.mesh.cells[cells]], -1, 0)
    return np.hypot(ahead, above), np.arctan2(above, ahead), angle


def deepest_section(body: Body, state: Equilibrium, front: Front) -> TipSection:
    cells = front.tube[-1]  # (ring, sector)
    rings, sectors = cells.shape
    radius, theta, angle = _polar(body, front, cells)
    # Each cell's points, as (inner or outer, first or second θ, far from or near the plane of symmetry).
    key = sum(bit * (x > x.mean(axis=-1, keepdims=True)) for bit, x in ((4, radius), (2, theta), (1, angle)))
    order = np.argsort(key, axis=-1)[..., None]
    values = np.concatenate(
        [_turned(state.stress.reshape(-1, 8, 6)[cells], front, angle), np.stack([radius, theta], -1)], -1
    )
    values = np.take_along_axis(values, order, axis=2).reshape(rings, sectors, 2, 2, 2, -1).swapaxes(1, 2)
    # These values are even in the distance from the plane of symmetry.
    far, near = (np.pi / 2 - angle.min()) ** 2, (np.pi / 2 - angle.max()) ** 2
    values = (np.array([-near, far]) / (far - near) @ values).reshape(2 * rings, 2 * sectors, -1)
    radii, angles = values[..., 4].mean(axis=1), values[rings, :, 5]

    further = np.geomspace(radii[-1], front.clearance, 9)[1:]
    values = np.concatenate([values[..., :4], _outside_rings(body, state, front, further, angles)])
    return TipSection(np.append(radii, further), angles, values[..., :3], values[..., 3])


def _outside_rings(body: Body, state: Equilibrium, front: Front, radii: Floats, angles: Floats) -> Floats:
    """The polar grid carried on, through the scattered points that are nearest to the plane of symmetry."""
    cells = np.flatnonzero(front.local[body.model.mesh.cells, 2].max(axis=1) > np.pi / 2 - 1e-9)
    radius, theta, angle = _polar(body, front, cells)
    near = (angle > front.angles[-2:].mean()) & (radius > front.radii[-3]) & (radius < 2 * front.clearance)
    values = _turned(state.stress.reshape(-1, 8, 6)[cells][near], front, angle[near])
    places = np.column_stack([np.log(radius[near]), theta[near]])
    mirrored = np.vstack([places, places * [1, -1]]), np.vstack([values, values])
    wanted = np.stack(np.meshgrid(np.log(radii), angles, indexing="ij"), axis=-1)
    return thin_plate(*mirrored, wanted.reshape(-1, 2), smoothing=1e-4).reshape(len(radii), len(angles), -1)
