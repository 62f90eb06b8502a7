"""The depth at which a surface crack breaks under the case's highest loads."""

import math
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from caveats import Caveat
from predictors.plates.assessment import critical_crack_length
from predictors.surface.plastic import Reserve
from studies.cases.surface.routes import Route
from studies.json_types import JsonObject, finite_or_none

DEPTH_RATIOS = np.concatenate([[0.002, 0.005, 0.01], np.arange(1, 37) / 40])  # where the range's ends are looked for


@dataclass
class CriticalDepth:
    route: Route
    J_c: float
    data: JsonObject = field(default_factory=dict)
    warnings: list[Caveat] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    bounds: tuple[float, float] | None = None  # the depths that the closed form covers

    def __post_init__(self) -> None:
        self.reserve = cache(self._reserve)
        depth, error, missing = self._search()
        self.data = {"critical_depth": depth, "critical_depth_error": error}
        self.data["critical_half_length"] = depth and self.half_length(depth)
        if depth is None:
            self.warnings.append(Caveat("not-found", f"no critical_depth: {missing}"))
            return
        self.warnings += self.route.validity(self.J_c, depth, "at the critical depth")
        if error is None:
            self.warnings.append(Caveat("error-estimate", "critical_depth has no error, as J there has none"))
        within, kept = f" ± {error:.1%}" if error else "", "length" if self._keeps_length else "shape"
        self.notes.append(
            f"Critical depth: {depth:.4g} mm{within}, with a half length of {self.half_length(depth):.4g} mm, at which "
            f"a crack of the same {kept} has J_c under the highest loads."
        )

    @property
    def _keeps_length(self) -> bool:
        return self.route.case.assessment.critical_depth == "same-length"

    def half_length(self, depth: float) -> float:
        part = self.route.case.shape
        return part.crack_half_length * (1 if self._keeps_length else depth / part.crack_depth)

    def _reserve(self, depth: float) -> Reserve:
        return self.route.reserve(self.J_c, depth, self.half_length(depth))

    def _covered(self, depth: float) -> bool:
        face = self.route.case.face_stress
        return (face is None or face.reaches(depth)) and self.route.covers(depth, self.half_length(depth))

    def _end(self, depths: list[float]) -> float:
        """The last of them that is covered with no gap from the first."""
        last = depths[0]
        for depth in depths[1:]:
            if not self._covered(depth):
                break
            last = depth
        return last

    def _search(self) -> tuple[float | None, float | None, str]:
        part = self.route.case.shape
        own, depths = part.crack_depth, (part.thickness * DEPTH_RATIOS).tolist()
        if not self.route.finds_depth or not self._covered(own):
            return None, None, "it needs a case that lies within the range of the closed form for its material"
        low = self._end([own, *(x for x in reversed(depths) if x < own)])
        self.bounds = low, high = low, self._end([own, *(x for x in depths if x > own)])
        depth = critical_crack_length(lambda _, x: min(self.reserve(x).factor, 1e9), self.J_c, 1.0, own, self.bounds)
        if depth is None:
            if self.reserve(own).factor > 1:
                return None, None, f"it is over {high:.4g} mm, where the closed form or the face_stress profile ends"
            return (
                None,
                None,
                f"even a crack {low:.3g} mm deep does not hold these loads, and the closed form ends there",
            )
        if (found := self.reserve(depth)).beyond:
            return None, None, f"J is still below J_c at a depth of {depth:.4g} mm, where {found.beyond}"
        # The error in load, over how fast the load at J_c falls with depth.
        near = max(0.95 * depth, low), min(1.05 * depth, high)
        fall = math.log(self.reserve(near[0]).factor / self.reserve(near[1]).factor) / math.log(near[1] / near[0])
        return depth, finite_or_none(found.error / max(abs(fall), 1e-9)), ""
