"""Many blocks at once, where the order of cycles plays no part.

The growth in a block is then a function of the crack's size alone, and is integrated over the blocks by the pair of
rules of Bogacki and Shampine. The last few blocks before any stop are left to be applied cycle by cycle.
"""

from functools import lru_cache

import numpy as np

from predictors.arrays import Floats
from predictors.fatigue.front import Front, Loads
from predictors.fatigue.spectrum import Spectrum

LONGEST = 12.0  # a sweep's growth, in the front's steps
FEWEST = 4  # blocks: fewer are applied as quickly one by one
TOLERANCE, LEAST_TOLERANCE = 1e-3, 5e-4  # of a sweep's cruder rule: over its growth, and over one of the front's steps
MANY_LEVELS, MINOR_SHARE, BIN = 500, 0.01, 0.1


@lru_cache(maxsize=2)
def _binned(spectrum: Spectrum, exponent: float) -> Loads:
    """Most cycles of a measured history are tiny. Those that together do 1% of its damage are put in bins.

    A bin is a tenth wide in the logarithm of the range, and a tenth of the whole span in the peak. Its range is the
    mean that keeps the damage of a power law. Every other cycle stays as it is, and so does the highest.
    """
    high, ranges, counts = spectrum.high, spectrum.high - spectrum.low, spectrum.counts
    damage, order = counts * (ranges / ranges.max()) ** exponent, np.argsort(ranges)
    minor = np.zeros(len(high), bool)
    minor[order] = np.cumsum(damage[order]) < MINOR_SHARE * damage.sum()
    minor &= (high < high.max()) & (len(high) > MANY_LEVELS)
    places = np.floor(np.column_stack([np.log(ranges), high / (spectrum.maximum - spectrum.minimum)])[minor] / BIN)
    bins = np.unique(places, axis=0, return_inverse=True)[1].ravel()
    cycles, of_peaks, of_damage = (np.bincount(bins, each[minor]) for each in (counts, counts * high, damage))
    peaks = np.append(high[~minor], of_peaks / cycles)
    lows = peaks - np.append(ranges[~minor], ranges.max() * (of_damage / cycles) ** (1 / exponent))
    return peaks, lows, lows, np.append(counts[~minor], cycles)


class Sweeps:
    def __init__(self, front: Front, spectrum: Spectrum, exponent: float) -> None:
        self.front, self.loads, self.block = front, _binned(spectrum, exponent), spectrum.cycles
        self._blocks = 0.0  # in the next
        self._rates: Floats | None = None  # at its start, if the front has not moved since the last
        self.is_near = True  # whether one may be worth trying after the next block

    def note(self, steps: float) -> None:
        """The front has moved by itself, at so many of its steps in a block."""
        self._rates, self._blocks = None, LONGEST / 2 / steps if steps else 0.0
        self.is_near = steps < LONGEST

    def advance(self, cycles: float, until: float) -> bool:
        """By at most so many cycles, and short of the size `until`. False if it is not worth it."""
        front, tips = self.front, len(self.front.size)
        if self._blocks < FEWEST:
            return False
        first = front.in_a_block(self.loads, front.size) if self._rates is None else self._rates
        self._rates, room = None, front.largest - front.size
        room[0] = min(room[0], until - front.size[0])
        if first is None or not first[:tips].any():
            return False
        most = 1 / np.max(first[:tips] / np.minimum(LONGEST * front.step, 0.9 * room))
        blocks = min(self._blocks, most, cycles / self.block) // 1
        while blocks >= FEWEST:
            growth, last, miss = self._tried(first, blocks, room)
            if miss <= 1:
                shares = np.linspace(0, 1, int(np.max(growth[:tips] / front.step)) + 2)[1:, None]
                bows = (
                    shares
                    * (1 - shares)
                    * ((1 - shares) * (blocks * first - growth) - shares * (blocks * last - growth))
                )
                front.sweep_by(np.round(shares[:, 0] * blocks * self.block), shares * growth + bows)
                self._rates, self._blocks = last, blocks * min(0.9 / max(miss, 1e-9) ** 0.5, 4)
                return True
            blocks = blocks * max(0.9 / miss**0.5, 0.4) // 1
        self._blocks = 0.0
        return False

    def _tried(self, first: Floats, blocks: float, room: Floats) -> tuple[Floats, Floats, float]:
        """The growth, the rates at its end, and its error over what is allowed: infinite if the crack stops."""
        rates, tips = [first], len(room)
        for weights in ((1 / 2,), (0, 3 / 4), (2 / 9, 1 / 3, 4 / 9)):
            growth = blocks * np.dot(weights, rates)
            inside = (growth[:tips] < room).all()
            found = self.front.in_a_block(self.loads, self.front.size + growth[:tips]) if inside else None
            if found is None or not np.isfinite(found).all():
                return growth, first, np.inf
            rates.append(found)
        miss = blocks * np.abs(np.dot((-5 / 72, 1 / 12, 1 / 9, -1 / 8), rates))[:tips]
        allowed = np.maximum(TOLERANCE * growth[:tips], LEAST_TOLERANCE * self.front.step)
        return growth, rates[-1], float(np.max(miss / allowed))
