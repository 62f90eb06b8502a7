"""The runs behind a part's table, which say how good it is near a point."""

from collections.abc import Mapping, Sequence
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from predictors.arrays import Floats
from regressions import Table
from regressions.axes import Choice

FAR_SHARE = 0.25  # of the worst run's error, which the fit may carry to any point
MOST_TRIED = 100  # of the nearest failed rows

Shares = list[Annotated[float, Field(ge=0, allow_inf_nan=False)]]


class Runs(BaseModel):
    """Columns, with a row for each load of each run that was fitted or that failed."""

    numbers: list[int]
    inputs: dict[str, list[float | str | bool]]
    failed: list[bool]
    errors: dict[str, Shares | None]  # by response, as shares of its scale; None if the runs had no estimate

    def _offsets(self, table: Table, point: Mapping[str, Choice]) -> tuple[Floats, Floats]:
        """Of each row along the axes that the point has, and its distance, which is infinite on another sheet."""
        axes = [axis for axis in table.axes if axis.name in point]
        offsets = np.zeros((len(self.numbers), len(axes)))
        for i, axis in enumerate(axes):
            offsets[:, i] = axis.to_unit(self.inputs[axis.name]) - axis.to_unit(point[axis.name])
        distances = np.linalg.norm(offsets, axis=1)
        for category in table.categories:
            distances[category.index(self.inputs[category.name]) != category.index(point[category.name])] = np.inf
        return offsets, distances

    def failure_near(self, table: Table, point: Mapping[str, Choice]) -> str | None:
        """The place of a failed row with no good one between it and the point: none in the ball that the two span."""
        if not any(self.failed):
            return None
        offsets, distances = self._offsets(table, point)
        rows = [row for row in np.argsort(distances, kind="stable") if np.isfinite(distances[row])]
        good = offsets[[row for row in rows if not self.failed[row]]]
        for row in [row for row in rows if self.failed[row]][:MOST_TRIED]:
            if ((good * (good - offsets[row])).sum(axis=1) > 1e-9).all():
                return ", ".join(f"{axis.name} = {self.inputs[axis.name][row]:.4g}" for axis in table.axes)
        return None

    def errors_near(
        self, table: Table, point: Mapping[str, Choice], loads: Floats, levels: Sequence[float]
    ) -> dict[str, Floats]:
        """By response, up to each level: the largest error of as many of the nearest runs as a cell has corners."""
        distances, numbers = np.where(self.failed, np.inf, self._offsets(table, point)[1]), np.array(self.numbers)
        corners = 2 ** sum(axis.name in point for axis in table.axes)
        nearest = list(dict.fromkeys(numbers[np.argsort(distances, kind="stable")].tolist()))[:corners]
        weights = np.where(np.isin(numbers, nearest), 1.0, FAR_SHARE) * (loads <= np.array(levels)[:, None])
        return {
            name: np.full(len(levels), np.nan) if shares is None else (weights * shares).max(axis=1)
            for name, shares in self.errors.items()
        }
