"""Loads as an ordered block of cycles, which repeats until the crack stops."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from predictors.arrays import Floats
from predictors.fatigue.rainflow import as_history, closed_reversals, count_cycles


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Levels of load in order: stresses in MPa, or forces in N for a crack that is loaded by force.

    Each cycle of a level falls to `valley` and rises to `high`; its range is `high - low`.

    Parameters
    ----------
    high, low, valley, counts : arrays
        `constant`, `blocks` and `history` work these out.

    Examples
    --------
    >>> from predictors.fatigue import Spectrum
    >>> Spectrum.constant(100, 0.1).minimum
    10.0
    """

    high: Floats
    low: Floats
    valley: Floats  # differs from `low` where rainflow pairs a peak with a valley other than the one before it
    counts: Floats

    @classmethod
    def constant(cls, maximum: float, ratio: float) -> Self:
        return cls.blocks([(maximum, maximum * ratio, 1)])

    @classmethod
    def blocks(cls, levels: Iterable[tuple[float, float, float]]) -> Self:
        """From (maximum, minimum, cycles) of each level, which are taken as counted already."""
        high, low, counts = np.array(list(levels), dtype=np.float64).reshape(-1, 3).T.copy()
        if not (len(high) and np.isfinite([high, low, counts]).all() and (low < high).all()):
            raise ValueError("each level needs a finite maximum above its minimum")
        if (counts < 1).any() or (counts % 1).any():
            raise ValueError("each level needs a whole number of cycles, 1 or more")
        return cls(high, low, low, counts)

    @classmethod
    def history(cls, history: ArrayLike) -> Self:
        """From samples: the rainflow cycles of the repeated history, each applied when its peak comes."""
        samples = as_history(history)
        cycles = count_cycles(samples, repeating=True)
        if not len(cycles.count):
            raise ValueError("the history is constant, so it has no cycles")
        rising = samples[cycles.end] > samples[cycles.start]
        peaks, partners = np.where(rising, cycles.end, cycles.start), np.where(rising, cycles.start, cycles.end)
        points = closed_reversals(samples)
        before = points[1::2][np.argsort(np.roll(points[:-1:2], -1))]
        order = np.argsort(peaks)
        return cls(samples[peaks[order]], samples[partners[order]], samples[before], np.ones(len(order)))

    @property
    def cycles(self) -> float:
        return float(self.counts.sum())

    @property
    def maximum(self) -> float:
        return float(self.high.max())

    @property
    def minimum(self) -> float:
        return float(self.low.min())

    def fullness(self, exponent: float, compression: bool = False, of_range: bool = False) -> float:
        """V = [Σ v·(ΔP/P_max)ⁿ / Σ v]^(1/n); with `of_range`, ΔP is over the block's range instead of P_max.

        Loads below zero are left out of every range unless `compression` is true.
        """
        floor = -np.inf if compression else 0.0
        ranges = np.maximum(self.high, floor) - np.maximum(self.low, floor)
        scale = self.maximum - max(self.minimum, floor) if of_range else self.maximum
        if scale <= 0:
            return 0.0
        return float(np.average((ranges / scale) ** exponent, weights=self.counts) ** (1 / exponent))


@dataclass(frozen=True)
class Event:
    """An overload or underload that comes once, when the life reaches `at_cycle` or the crack `at_size`, in mm.

    The load falls to `minimum` and rises to `maximum`, in MPa or N as the spectrum is. One left out is that of the
    spectrum's next cycle.

    Parameters
    ----------
    maximum, minimum, at_cycle, at_size : float
    cycles : int
        How many times it comes in a row.

    Examples
    --------
    >>> from predictors.fatigue import Event
    >>> overload = Event(180, at_size=5)  # for the `events` of `grow`
    """

    maximum: float | None = None
    minimum: float | None = None
    at_cycle: float = np.inf
    at_size: float = np.inf
    cycles: int = 1

    def spectrum(self, high: float, low: float) -> Spectrum:
        high, low = high if self.maximum is None else self.maximum, low if self.minimum is None else self.minimum
        if low >= high:
            raise ValueError(f"an event would rise from {low:g} to {high:g}; give both its minimum and its maximum")
        return Spectrum.blocks([(high, low, self.cycles)])
