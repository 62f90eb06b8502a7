"""A stress through the wall, as a sum of Chebyshev's polynomials over the depths that a crack spans."""

import numpy as np
from numpy.polynomial import chebyshev

from predictors.arrays import Floats
from predictors.surface.cubic import OfDepth

TERMS = 5
_NODES = chebyshev.chebpts1(96)
_FIT = np.linalg.pinv(chebyshev.chebvander(_NODES, TERMS - 1))


def term(number: int, span: tuple[float, float], depths: Floats) -> Floats:
    """It is 1 at the far end of the span."""
    return np.asarray(chebyshev.chebval(np.interp(depths, span, (-1, 1)), np.eye(TERMS)[number]))


def terms_of(stress: OfDepth, span: tuple[float, float]) -> tuple[Floats, float]:
    """Their sizes, and the largest stress that they miss."""
    sizes, places = _FIT @ stress(np.interp(_NODES, (-1, 1), span)), np.linspace(-1, 1, 501)
    return sizes, float(np.abs(chebyshev.chebval(places, sizes) - stress(np.interp(places, (-1, 1), span))).max())
