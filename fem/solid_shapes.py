"""The shapes that a solid's growing cracks are held to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import nnls

from geometries.lines import Line
from geometries.mesh import Floats
from geometries.solids.cracks import PlaneCrack
from geometries.solids.solid import Solid


class Shapes:
    """A solid whose cracks are set by some growths, each of which starts at 0 and never falls."""

    count: int
    first_crack = ""  # the name of one that grows

    def solid(self, growths: Floats) -> Solid:
        raise NotImplementedError

    def dimensions(self, growths: Floats, crack: str) -> Mapping[str, float]:
        raise NotImplementedError

    def size(self, growths: Floats, crack: str) -> float:
        """The length that its steps are in proportion to."""
        raise NotImplementedError

    def advances_at(self, growths: Floats, crack: str, angles: Floats) -> Floats:
        """(angle, growth): how far the crack's front advances for a unit of each."""
        raise NotImplementedError

    def advances(self, growths: Floats, line: Line, places: Floats) -> Floats:
        return self.advances_at(growths, line.crack, line.at(places, line.angles))

    def rates(self, advances: Floats, speeds: Floats, weights: Floats) -> Floats:
        return np.asarray(nnls(advances * weights[:, None], speeds * weights)[0])


@dataclass(eq=False)
class OneSize(Shapes):
    """A crack that keeps its shape, and grows as fast as its fastest point."""

    start: float
    solid_at: Callable[[float], Solid]
    dimensions_at: Callable[[float], Mapping[str, float]]
    count = 1

    def solid(self, growths: Floats) -> Solid:
        return self.solid_at(self.start + float(growths[0]))

    def dimensions(self, growths: Floats, crack: str) -> Mapping[str, float]:
        return self.dimensions_at(self.start + float(growths[0]))

    def size(self, growths: Floats, crack: str) -> float:
        return self.start + float(growths[0])

    def advances_at(self, growths: Floats, crack: str, angles: Floats) -> Floats:
        return np.ones((len(angles), 1))

    def rates(self, advances: Floats, speeds: Floats, weights: Floats) -> Floats:
        return np.asarray(speeds.max(keepdims=True))


class Ellipses(Shapes):
    """An axis whose two ends are both in the body grows at each by itself. Any other keeps its centre."""

    def __init__(
        self,
        first: Solid,
        fronts: Sequence[tuple[str, Floats]],
        dimensions: Callable[[PlaneCrack], Mapping[str, float]],
    ) -> None:
        """Each of `fronts` is its crack's name, and its angles."""
        self.first, self._dimensions = first, dimensions
        self._modes: list[tuple[str, int, int]] = []  # a crack, an axis, and the end that moves, or 0 for both
        for crack in (crack for crack in first.design.cracks if not crack.corners):
            spans = [angles[[0, -1]] for name, angles in fronts if name == crack.name]
            for axis in range(2) if spans else ():
                ends = (
                    any((end - low + 1e-3) % 360 <= high - low + 2e-3 for low, high in spans)
                    for end in (90 * axis, 90 * axis + 180)
                )
                self._modes += [(crack.name, axis, end) for end in ((1, -1) if all(ends) else (0,))]
        self.count, self.first_crack = len(self._modes), self._modes[0][0]

    def _crack(self, growths: Floats, name: str) -> PlaneCrack:
        crack = next(crack for crack in self.first.design.cracks if crack.name == name)
        semi_axes, shift = np.array(crack.semi_axes, float), np.zeros(2)
        for (own, axis, end), growth in zip(self._modes, growths, strict=True):
            semi_axes[axis] += (own == name) * growth * (0.5 if end else 1)
            shift[axis] += (own == name) * growth * end / 2
        curvature = crack.curvature / (1 + crack.curvature * shift[1])
        moved = {"centre": tuple(crack.in_space(shift).tolist()), "semi_axes": tuple(semi_axes.tolist())}
        return replace(crack, **moved, curvature=curvature, behind=crack.behind + shift[0])  # type: ignore[arg-type]

    def solid(self, growths: Floats) -> Solid:
        cracks = self.first.design.cracks
        return self.first.with_cracks(
            [crack if crack.corners else self._crack(growths, crack.name) for crack in cracks]
        )

    def dimensions(self, growths: Floats, crack: str) -> Mapping[str, float]:
        return self._dimensions(self._crack(growths, crack))

    def size(self, growths: Floats, crack: str) -> float:
        return min(self._crack(growths, crack).semi_axes)

    def advances_at(self, growths: Floats, crack: str, angles: Floats) -> Floats:
        if (own := self._crack(growths, crack)).corners:
            return np.zeros((len(angles), self.count))
        nudge, along = 1e-5 * self.size(growths, crack), own.ellipse(angles + 1e-3) - own.ellipse(angles - 1e-3)
        ahead = along[:, ::-1] * (1, -1) @ own.frame[:2] / np.linalg.norm(along, axis=1, keepdims=True)
        cracks = (self._crack(growths + nudge * unit, crack) for unit in (0, *np.eye(self.count)))
        now, *nudged = (each.in_space(each.ellipse(angles)) for each in cracks)
        return np.asarray(np.einsum("gpi,pi->pg", np.subtract(nudged, now), ahead) / nudge)
