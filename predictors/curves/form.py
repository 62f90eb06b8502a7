"""The form that a table for any curve takes:

    load = collapse load at a yield stress of 1 × σ̄(S) × load_factor(softening, gross, the specimen's sizes)

S is the stress that an elastic body's collapse load would stand for at the same J, and σ̄ is the curve's stress near S.
With a factor of 1 this is the reference stress method (Ainsworth 1984). The factor sees the curve only through its
logarithmic slopes, so it holds at any yield stress and modulus, and is the same at every load for a power law.
"""

import math
from functools import lru_cache

import numpy as np

from predictors.arrays import Floats
from predictors.curves.flow import FlowCurve
from regressions import Axis

# In ln S, from the level in hand. The far field works at the low end of these, and the tip at the high end.
EDGES = np.array([-2.4, -1.6, -1.0, -0.6, -0.3, 0.0, 0.3, 0.6, 1.0, 1.6, 2.4])
# From the level at which the uncracked section works. A shallow crack's J leaps when that section crosses a plateau.
GROSS_OFFSETS = np.array([-0.9, -0.6, -0.3, 0.0])
SOFTENING = tuple(f"softening_{number}" for number in range(1, len(EDGES)))
GROSS = tuple(f"gross_{number}" for number in range(1, len(GROSS_OFFSETS) + 1))
CURVE_AXES = tuple(Axis(name, -1, 1) for name in (*SOFTENING, *GROSS))  # all are 0 for an elastic material
_ABOUT, _TRIANGLE = np.linspace(-1, 1, 5), np.array([1, 2, 3, 2, 1]) / 9
_HALF_WIDTHS, _STRETCHES = 0.3 * (0.6 + abs(EDGES)), np.diff(EDGES)


def _smoothed(curve: FlowCurve, levels: Floats, half_width: Floats | float) -> Floats:
    """ln σ as a triangular mean about each level."""
    return np.asarray(curve(levels[..., None] + np.multiply.outer(half_width, _ABOUT)) @ _TRIANGLE)


def reference(curve: FlowCurve, levels: Floats) -> Floats:
    """ln σ̄."""
    return _smoothed(curve, levels, 0.25)


def softening(curve: FlowCurve, levels: Floats) -> Floats:
    """(level, stretch): 1 − d ln σ/d ln S between each two `EDGES`, which is 1 where the curve is flat."""
    stresses = _smoothed(curve, levels[:, None] + EDGES, _HALF_WIDTHS)
    return np.asarray((1 - (stresses[:, 1:] - stresses[:, :-1]) / _STRETCHES).clip(-1, 1))


def yielding(softenings: Floats) -> Floats:
    """From 0 for an elastic material to 1 for one that does not harden. A table's `scatter` is over this."""
    return np.asarray(abs(softenings).mean(axis=1))


@lru_cache(maxsize=16)  # a list of flaws asks for the same levels of the same curve again and again
def _whatever_the_body(curve: FlowCurve, levels: tuple[float, ...]) -> tuple[Floats, Floats]:
    return softening(curve, np.array(levels)), reference(curve, np.array(levels))


def curve_inputs(curve: FlowCurve, levels: Floats, gross_share: float) -> dict[str, Floats]:
    """The values of `CURVE_AXES`. `gross_share` is the collapse load over that of the body with no crack."""
    softenings, references = _whatever_the_body(curve, tuple(levels.tolist()))
    offsets = math.log(gross_share) + GROSS_OFFSETS
    gross = _smoothed(curve, levels[:, None] + offsets, 0.1) - offsets - references[:, None]
    return dict(zip((*SOFTENING, *GROSS), (*softenings.T, *np.tanh(gross / 0.4).T), strict=True))
