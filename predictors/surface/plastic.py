"""J along the front of a surface crack, and its mouth's opening, for any rising stress–strain curve.

It is the form of `predictors.curves` for the mean of J along the front. Two more factors of the table share that mean
out along the front, and give the opening.
"""

from functools import cached_property

import numpy as np

from predictors.arrays import Floats
from predictors.curves.fitted import LEAST_ERROR, yielded_at
from predictors.curves.form import curve_inputs
from predictors.surface.influence import LAYER, MINOR, Estimate
from predictors.surface.limit_loads import limits_of
from predictors.surface.loaded import PLACE_AXES, Loaded
from predictors.surface.plastic_range import REACH, Coverage, J_scale
from predictors.surface.yielding import Yielding

# What the better mesh of the table's runs leaves once the body yields: of the opening, and of √J over its
# mean along the front, near the surface and at it.
OPENING_MESH_ERROR, SHIFT_MESH_ERRORS = 0.02, (0.01, 0.03, 0.15)


class PlasticFront(Yielding[Loaded]):
    lead = "J's mean along the front"

    @property
    def reach(self) -> float:
        return REACH * J_scale(
            self.crack.a, self.crack.influence.wall.thickness, self.curve.knee, self.curve.youngs_modulus
        )

    def outside(self) -> list[str]:
        crack, wall = self.crack, self.crack.influence.wall
        shut = ["the loads press part of the front shut"] if crack.closes else []
        covered = Coverage.of(self.table)
        return [
            *covered.sizes_outside(wall, crack.a, crack.c),
            *shut,
            *covered.loads_outside(wall, crack.loads, crack.face_share),
        ]

    @cached_property
    def _point(self) -> dict[str, float]:
        return self.crack.inputs(self.table.axes) | {axis.name: float(axis.from_unit(0.5)) for axis in PLACE_AXES}

    @cached_property
    def _unmodelled(self) -> float:
        """No run has an axial crack in a bent pipe: the bending counts as an axial stress, with all its effect as an
        error of the load."""
        crack = self.crack
        if not crack.influence.wall.is_bent_along(crack.loads):
            return self.load_error
        unbent = limits_of(
            crack.influence.wall, crack.a, crack.c, {**crack.loads, "bending_stress": 0}, crack.face_stress
        )
        return self.load_error + abs(crack.limits.net - unbent.net) / crack.strength

    def _response(self, name: str, scatter: str, level: float, places: dict[str, Floats]) -> tuple[Floats, Floats]:
        inputs = {
            key: float(x[0]) for key, x in curve_inputs(self.curve, np.array([level]), self.crack.gross_share).items()
        }
        value, spread = self.table.several((name, scatter), self._point | inputs | places)
        return self.table.response(name).restore(value), LEAST_ERROR + np.exp(spread) * yielded_at(self.curve, level)

    def _shares(self, level: float) -> Estimate:
        """√J over the root of J's mean. Its errors include K's."""
        K, nearness = self.K, np.add(self.angles < LAYER, self.angles == 0, dtype=int)
        shift, margins = self._response("shift", "shift_scatter", level, self.crack.places(self.angles, K.values))
        margins = margins + np.take(SHIFT_MESH_ERRORS, nearness) * self._yielded(level)
        shares = np.maximum(np.abs(K.values) / self.crack.lead_K + shift, 0)
        return Estimate(shares, margins / np.maximum(shares, MINOR * shares.max()) + K.errors + self.K_error)

    def opening(self, factor: float = 1.0) -> Estimate:
        """CMOD in mm. It goes as J over the load, both while the body is elastic and once it flows."""
        crack, (level, error) = self.crack, self._at(factor)
        elastic = crack.influence.opening(crack.loads, crack.face_stress, crack.a, crack.c, self.curve.youngs_modulus)
        own, scatter = self._response("opening_factor", "opening_scatter", level, {})
        scatter = scatter + OPENING_MESH_ERROR * self._yielded(level)
        errors = np.exp(2 * error + scatter) * (1 + elastic.errors + 2 * self.K_error) - 1
        return Estimate(elastic.values * own * self._elastic_factor(level) ** 2 / factor, errors)
