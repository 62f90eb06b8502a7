"""K at the deepest and the surface points of a growing crack, which is asked for thousands of times."""

import math

import numpy as np

from predictors.arrays import Floats
from predictors.surface.cubic import OfDepth, cubics_for_K
from predictors.surface.influence import Influence
from predictors.surface.wall import ASPECT_RATIOS, Loads
from regressions.spline import Spline, together

TIP_ANGLES = np.array([90.0, 0.0])


class TwoTips:
    """One wall's coefficients as one spline. It goes on to the back face, and to twice the table's highest aspect
    ratio, along the table's tangent; and beyond those it is level. An endless crack has no tip at the surface."""

    def __init__(self, influence: Influence) -> None:
        self.influence, wall = influence, influence.wall
        self._grid = {"depth_ratio": np.linspace(0, 1, 31)}
        if not wall.endless:
            self._grid["aspect_ratio"] = np.log(np.geomspace(influence.least_aspect, 2 * ASPECT_RATIOS[1], 33))
        if math.isfinite(wall.width):
            self._grid["width_ratio"] = np.linspace(0, 1, 16)
        *places, angle = np.meshgrid(*self._grid.values(), TIP_ANGLES, indexing="ij", sparse=True)
        point = wall.point(1.0, 1.0) | dict(zip(self._grid, places, strict=True)) | {"angle": angle}
        point |= {} if wall.endless else {"aspect_ratio": np.exp(places[1])}
        values = np.moveaxis(influence.at_point("G", point), -1, 1)  # (term, tip, ...)
        values[:, 1] *= not wall.endless
        self._ends = np.transpose([levels[[0, -1]] for levels in self._grid.values()])
        self._splines = together([Spline(tuple(self._grid.values()), tip) for term in values for tip in term])

    def K(self, sizes: Floats, *loadings: tuple[Loads, OfDepth | None]) -> list[Floats]:
        """Under each set of loads with its face stress, as (tip, point), for depths and half lengths as (2, point)."""
        a, c = sizes
        point = self.influence.wall.point(a, c)
        point["aspect_ratio"] = np.log(point.get("aspect_ratio", 1.0))
        at = np.minimum(np.maximum(np.transpose([point[name] for name in self._grid]), self._ends[0]), self._ends[1])
        rows, found = np.sqrt(np.pi * a) * self._splines(at), []
        factors = rows.reshape(len(rows) // 2, 2, len(a))  # (term, tip, point)
        for loads, face_stress in loadings:
            faces = cubics_for_K(face_stress, a, c, TIP_ANGLES[:, None]).terms if face_stress else np.zeros((4, 2, 1))
            found.append((factors * self.influence.terms(loads, faces, a[None])).sum(axis=0))
        return found
