"""The model "network" of format 1, which stored tables may hold: a sum of tanh steps. New ones are `Layers`.

    y = offset + Σ_j a_j·[tanh(w_j·x + b_j) − tanh(w_j·x₀ + b_j)]

in coded variables that run from −1 to 1. x₀ is x with its first `anchored` variables at 0, where y is known to be 0.
With none anchored, the second term is left out and the offset is y's mean.
The value is the mean of several such sums, its members.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from regressions.axes import Floats, Stored


@dataclass(frozen=True, eq=False)
class Network:
    weights: Floats  # (member, step, axis), with the bias last
    heights: Floats  # (member, step)
    anchored: int
    offset: float = 0.0

    def __post_init__(self) -> None:
        if self.weights.ndim != 3 or self.heights.shape != self.weights.shape[:2] or not self.heights.size:
            raise ValueError("a network needs weights and a height for each of its steps")
        if not 0 <= self.anchored <= self.dimension:
            raise ValueError("a network cannot anchor more axes than it has")

    def __call__(self, x: Floats) -> Floats:
        here = np.column_stack([2 * x - 1, np.ones(len(x))])
        there = here * (np.arange(here.shape[1]) >= self.anchored) if self.anchored else np.zeros_like(here)
        now, before = (np.tanh(self.weights @ points.T) for points in (here, there))
        return np.asarray(self.offset + np.einsum("ms,msn->n", self.heights, now - before) / len(self.heights))

    @property
    def dimension(self) -> int:
        return self.weights.shape[2] - 1

    def to_data(self) -> Stored:
        """Each member's weights are one list, a step at a time."""
        weights = self.weights.reshape(len(self.weights), -1)
        return {
            "anchored": self.anchored,
            "offset": self.offset,
            "heights": self.heights.tolist(),
            "weights": weights.tolist(),
        }

    @classmethod
    def from_data(cls, data: Stored) -> Self:
        heights = np.array(data["heights"], float)
        return cls(
            np.array(data["weights"], float).reshape(*heights.shape, -1),
            heights,
            int(data["anchored"]),
            float(data["offset"]),
        )
