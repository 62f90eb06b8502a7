"""A network, for samples in more dimensions than a polynomial or kriging can take.

    y = offset + gate(x)·f(x)

in coded variables that run from −1 to 1. Each layer of f is linear, and then a rounded ramp. The gate is 0 where the
first `gated` variables all are, and soon nears 1. With none gated it is 1, and the offset is y's mean.
The value is the mean of several members. Each is fitted from its own start and without a fifth of the runs, so one fit
also gives the cross-validation.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from regressions.axes import Floats, Stored

BATCH, RATE, DECAY = 512, 6e-3, 0.1
OUTLIER = 0.1  # of y's spread: a greater miss pulls no harder, as in Huber's loss
DECIMALS = 4
FOLDS = 5
POINTS_IN_CACHE = 96
Runs = NDArray[np.intp]


def folds_of(runs: Runs) -> Runs:
    """Shuffled, since a design may repeat itself every few runs."""
    labels, index = np.unique(runs, return_inverse=True)
    return np.random.default_rng(0).permutation(len(labels))[index] % FOLDS


def _gate(coded: Floats, gated: int) -> Floats:
    return np.tanh(4 / gated * np.abs(coded[:, :gated]).sum(axis=1)) if gated else np.ones_like(coded[:, 0])


def _forward(layers: Sequence[Floats], coded: Floats) -> tuple[list[Floats], list[Floats], Floats]:
    """The input of each layer, the slopes of the ramps, and f. A layer's last row is its bias."""
    inputs, slopes = [coded], []
    for layer in layers[:-1]:
        sums = inputs[-1] @ layer[:-1] + layer[-1]
        root = np.sqrt(sums * sums + 1)
        inputs.append((sums + root - 1) / 2)
        slopes.append((sums / root + 1) / 2)
    return inputs, slopes, (inputs[-1] @ layers[-1][:-1] + layers[-1][-1])[:, 0]


class _Descent:
    """Of one layer: Adam's steps along the principal axes of its gradients (Vyas and others 2024).

    Plain Adam takes about three times as long to the same misses.
    """

    def __init__(self, layer: Floats) -> None:
        self.layer, self.count = layer, 0
        self.mean, self.squares = np.zeros_like(layer), np.zeros_like(layer)
        self.spreads = [np.zeros((size, size), layer.dtype) for size in layer.shape]

    def step(self, gradient: Floats, rate: float) -> None:
        for spread, side in zip(self.spreads, (gradient, gradient.T), strict=True):
            spread += side @ side.T - 0.05 * spread
        if self.count % 40 == 0:
            self.left, self.right = (np.linalg.eigh(spread)[1] for spread in self.spreads)
        self.count += 1
        self.mean += 0.05 * (gradient - self.mean)
        self.squares += max(0.02, 1 / self.count) * ((self.left.T @ gradient @ self.right) ** 2 - self.squares)
        turned = self.left.T @ self.mean @ self.right / (np.sqrt(self.squares) + 1e-8)
        self.layer[:-1] *= 1 - rate * DECAY
        self.layer -= rate * (self.left @ turned @ self.right.T)


def _fit_member(
    coded: Floats, gate: Floats, y: Floats, lifts: Floats, widths: Sequence[int], steps: int, seed: int
) -> list[Floats]:
    random, sizes = np.random.default_rng(seed), [coded.shape[1], *widths, 1]
    layers = [
        np.vstack([random.normal(0, m**-0.5, (m, n)), np.zeros(n)]).astype(coded.dtype) for m, n in pairwise(sizes)
    ]
    layers[-1] *= 0.3
    descents = [_Descent(layer) for layer in layers]
    for step in range(steps):
        rows = random.integers(len(y), size=BATCH)
        inputs, slopes, values = _forward(layers, coded[rows])
        pull = (np.clip(values * gate[rows] - y[rows], -OUTLIER * lifts[rows], OUTLIER) * gate[rows])[:, None]
        for number in reversed(range(len(layers))):
            gradient = np.vstack([inputs[number].T @ pull, pull.sum(axis=0)])
            if number:
                pull = pull @ layers[number][:-1].T * slopes[number - 1]
            descents[number].step(gradient, RATE * min(1, (step + 1) / 100) * (1 - step / steps))
    return layers


@dataclass(frozen=True, eq=False)
class Layers:
    layers: tuple[Floats, ...]  # each (member, input, output), with the bias as the last input
    gated: int
    offset: float = 0.0

    def __post_init__(self) -> None:
        if not self.layers or any(layer.ndim != 3 or not layer.size for layer in self.layers):
            raise ValueError("a network needs a matrix for each layer of each member")
        joined = all(one.shape[::2] == (len(other), other.shape[1] - 1) for one, other in pairwise(self.layers))
        if not joined or self.layers[-1].shape[2] != 1 or not 0 <= self.gated <= self.dimension:
            raise ValueError("a network's layers do not fit together")

    @classmethod
    def fit(
        cls,
        x: Floats,
        y: Floats,
        runs: Runs,
        scales: Floats,
        gated: int,
        widths: Sequence[int],
        steps: int,
        members: int,
        lifts: Floats | float = 1.0,
    ) -> Self:
        """`scales` says how much each axis is expected to matter: about 1 for one that does, and 0 to leave it out.

        `lifts` is the hardest that each point may pull the fit up, over the hardest down. Where it is under 1, the
        fit passes low among points that it cannot follow.
        """
        coded, folds, offset = 2 * x - 1, folds_of(runs), 0.0 if gated else float(y.mean())
        middle, size = coded.mean(axis=0), float(y.std()) or 1.0
        columns = (coded - middle) * scales, _gate(coded, gated), (y - offset) / size, np.broadcast_to(lifts, y.shape)
        samples = [each.astype(np.float32) for each in columns]
        fitted = []
        for member in range(members):
            inputs, gate, values, most = (each[folds != member % FOLDS] for each in samples)
            fitted.append(_fit_member(inputs, gate, values, most, widths, steps, member))
        layers = [np.array(each, float) for each in zip(*fitted, strict=True)]
        layers[0][:, :-1] *= scales[:, None]
        layers[0][:, -1] -= middle @ layers[0][:, :-1]
        layers[-1] *= size
        return cls(tuple(layers), gated, offset)

    @cached_property
    def _stacked(self) -> list[tuple[NDArray[np.float32], NDArray[np.float32]]]:
        """Each layer's weights and bias, for all members at once.

        The halving and the shift of each ramp are folded into the next layer, which saves two passes over its sums.
        Single precision takes half the time, and is far finer than the stored weights.
        """
        later = [(x[:, :-1] / 2, x[:, -1:] - x[:, :-1].sum(axis=1, keepdims=True) / 2) for x in self.layers[1:]]
        first = self.layers[0][:, :-1], self.layers[0][:, -1:]
        return [(weights.astype(np.float32), bias.astype(np.float32)) for weights, bias in (first, *later)]

    def members(self, x: Floats) -> Floats:
        """(member, point)."""
        if len(x) <= POINTS_IN_CACHE:
            return self._members(x)
        return np.hstack(
            [self._members(x[start : start + POINTS_IN_CACHE]) for start in range(0, len(x), POINTS_IN_CACHE)]
        )

    def _members(self, x: Floats) -> Floats:
        coded, ((weights, bias), *later) = 2 * x - 1, self._stacked
        gate, values = _gate(coded, self.gated), np.zeros((len(weights), len(x)))
        sums = coded[gate > 0].astype(np.float32) @ weights
        sums += bias
        for weights, bias in later:
            root = sums * sums
            root += 1
            sums += np.sqrt(root, out=root)
            sums = sums @ weights
            sums += bias
        values[:, gate > 0] = sums[..., 0]
        return np.asarray(self.offset + gate * values)

    def __call__(self, x: Floats) -> Floats:
        return np.asarray(self.members(x).sum(axis=0) / len(self.layers[0]))

    def cross_validate(self, x: Floats, y: Floats, runs: Runs) -> Floats:
        """Each point of the fit, by the members that did not see its run. They are few, so the error errs high."""
        values = self.members(x)
        unseen = np.arange(len(values))[:, None] % FOLDS == folds_of(runs)
        return np.asarray((values * unseen).sum(axis=0) / unseen.sum(axis=0))

    def shifted(self, shift: float) -> Self:
        return replace(self, offset=self.offset + shift)

    def with_last_axis_at(self, unit: float) -> Self:
        """The network of the other axes, rounded for its file."""
        first = np.delete(self.layers[0], -2, axis=1)
        first[:, -1] += self.layers[0][:, -2] * (2 * unit - 1)
        hidden = (layer.round(DECIMALS) + 0.0 for layer in (first, *self.layers[1:-1]))
        return replace(self, layers=(*hidden, self.layers[-1].round(DECIMALS + 2)), offset=round(self.offset, 6))

    @property
    def dimension(self) -> int:
        return self.layers[0].shape[1] - 1

    def to_data(self) -> Stored:
        """Each member's layer is one list, an input at a time."""
        layers = [{"outputs": x.shape[2], "weights": x.reshape(len(x), -1).tolist()} for x in self.layers]
        return {"gated": self.gated, "offset": self.offset, "layers": layers}

    @classmethod
    def from_data(cls, data: Stored) -> Self:
        layers = (np.array(x["weights"], float).reshape(len(x["weights"]), -1, x["outputs"]) for x in data["layers"])
        return cls(tuple(layers), int(data["gated"]), float(data["offset"]))
