"""A sum of tanh steps, for samples in more dimensions than a polynomial or kriging can take.

    y = offset + Σ_j a_j·[tanh(w_j·x + b_j) − tanh(w_j·x₀ + b_j)]

in coded variables that run from −1 to 1. x₀ is x with its first `anchored` variables at 0, where y is known to be 0.
With none anchored, the second term is left out and the offset is y's mean.
The value is the mean of several such sums, its members. Each is fitted
from its own start and without a fifth of the runs, so one fit also gives the cross-validation.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from regressions.axes import Floats, Stored

FOLDS, ITERATIONS = 5, 50
DECAY = 1e-3  # on the squares of the weights, against the sum of the squared misses
Runs = NDArray[np.intp]


def _coded(x: Floats) -> Floats:
    """With a 1 for the bias."""
    return np.column_stack([2 * x - 1, np.ones(len(x))])


def _at_anchor(coded: Floats, anchored: int) -> Floats:
    return coded * (np.arange(coded.shape[1]) >= anchored) if anchored else np.zeros_like(coded)


def folds_of(runs: Runs) -> Runs:
    """Shuffled, since a design may repeat itself every few runs."""
    labels, index = np.unique(runs, return_inverse=True)
    return np.random.default_rng(0).permutation(len(labels))[index] % FOLDS


def _fit_member(here: Floats, there: Floats, y: Floats, steps: int, seed: int) -> Floats:
    """Levenberg and Marquardt's method on the normal equations. Each row is a step's weights, and then its height.

    SciPy's factorises the tall Jacobian itself at every iteration, which is many times slower.
    """
    random, size = np.random.default_rng(seed), here.shape[1]
    rows = np.column_stack([random.normal(0, 0.5, (steps, size)), random.normal(0, 0.01, steps)])
    decay, damping = np.tile(np.append(np.full(size, DECAY), 3 * DECAY), steps), 0.1

    def misses(rows: Floats) -> tuple[Floats, Floats, Floats, float]:
        now, before = np.tanh(here @ rows[:, :-1].T), np.tanh(there @ rows[:, :-1].T)
        miss = (now - before) @ rows[:, -1] - y
        return now, before, miss, float(miss @ miss + decay @ rows.ravel() ** 2)

    now, before, miss, cost = misses(rows)
    jacobian = np.empty((len(y), steps, size + 1), np.float32)
    single = np.stack([here, -there], axis=1).astype(np.float32)
    for _ in range(ITERATIONS):
        rises = np.stack([(1 - values**2) * rows[:, -1] for values in (now, before)], axis=2)
        jacobian[..., :-1] = rises.astype(np.float32) @ single
        jacobian[..., -1] = now - before
        flat = jacobian.reshape(len(y), -1)
        curvature, slope = flat.T @ flat, flat.T @ miss.astype(np.float32) + decay * rows.ravel()
        for _ in range(12):
            trial = rows - np.linalg.solve(curvature + np.diag(decay + damping), slope).reshape(rows.shape)
            if (found := misses(trial))[-1] < cost:
                rows, (now, before, miss, cost), damping = trial, found, damping / 3
                break
            damping *= 4
    return rows


class Ensemble:
    """The mean of members that each left out one fold of the runs, in turn."""

    def members(self, x: Floats) -> Floats:
        """(member, point)."""
        raise NotImplementedError

    def __call__(self, x: Floats) -> Floats:
        return np.concatenate([self.members(part).mean(axis=0) for part in np.array_split(x, 1 + len(x) // 4096)])

    def cross_validate(self, x: Floats, y: Floats, runs: Runs) -> Floats:
        """Each point of the fit, by the members that did not see its run. They are few, so the error errs high."""
        values = self.members(x)
        unseen = np.arange(len(values))[:, None] % FOLDS == folds_of(runs)
        return np.asarray((values * unseen).sum(axis=0) / unseen.sum(axis=0))


@dataclass(frozen=True, eq=False)
class Network(Ensemble):
    weights: Floats  # (member, step, axis), with the bias last
    heights: Floats  # (member, step)
    anchored: int
    offset: float = 0.0

    def __post_init__(self) -> None:
        if self.weights.ndim != 3 or self.heights.shape != self.weights.shape[:2] or not self.heights.size:
            raise ValueError("a network needs weights and a height for each of its steps")
        if not 0 <= self.anchored <= self.dimension:
            raise ValueError("a network cannot anchor more axes than it has")

    @classmethod
    def fit(cls, x: Floats, y: Floats, runs: Runs, scales: Floats, anchored: int, steps: int, members: int) -> Self:
        """`scales` says how much each axis is expected to matter: about 1 for one that does, and 0 to leave it out."""
        scales, folds = np.append(scales, 1), folds_of(runs)
        here = _coded(x) * scales
        offset = 0.0 if anchored else float(y.mean())
        there, fitted = _at_anchor(here, anchored), []
        for member in range(members):
            kept = folds != member % FOLDS
            fitted.append(_fit_member(here[kept], there[kept], y[kept] - offset, steps, member))
        rows = np.array(fitted)
        return cls(rows[..., :-1] * scales, rows[..., -1], anchored, offset)

    def members(self, x: Floats) -> Floats:
        here = _coded(x)
        now, before = (np.tanh(self.weights @ points.T) for points in (here, _at_anchor(here, self.anchored)))
        return np.asarray(self.offset + np.einsum("ms,msn->mn", self.heights, now - before))

    def scaled(self, factor: float, shift: float = 0.0) -> Self:
        return replace(self, heights=factor * self.heights, offset=factor * self.offset + shift)

    def with_last_axis_at(self, unit: float) -> Self:
        """The network of the other axes, rounded for its file."""
        weights = np.delete(self.weights, -2, axis=2)
        weights[..., -1] += self.weights[..., -2] * (2 * unit - 1)
        return replace(
            self, weights=weights.round(4) + 0.0, heights=self.heights.round(5), offset=round(self.offset, 6)
        )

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
