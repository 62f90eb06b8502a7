"""The closed forms' numbers, which are arrays."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Numbers = float | Floats  # one number, or an array that broadcasts
_SHARES = np.linspace(0, 1, 513)


def finite(name: str, value: ArrayLike, low: float = 0.0, strict: bool = True) -> Floats:
    array = np.asarray(value, dtype=float)
    if array.size and not (np.isfinite(array.max()) and (array.min() > low if strict else array.min() >= low)):
        raise ValueError(f"{name} must be a finite number {'above' if strict else 'of at least'} {low:g}")
    return array


def error_to(value: Floats, other: Floats, other_error: Numbers) -> Floats:
    """The relative distance from a value to the far end of another's error. Neither is below zero."""
    greater, less = np.maximum(value, other), np.minimum(value, other)
    return np.asarray(np.divide(greater, less, out=np.ones_like(less), where=less > 0) * (1 + other_error) - 1)


def first_crossing(excess: Callable[[Floats], Floats], high: float) -> float | None:
    """The least x in [0, high] at which a function of arrays reaches zero, or None.

    SciPy finds some root in a bracket, but J against the load may cross a value more than once, and the first counts.
    """
    low = 0.0
    for _ in range(3):
        x = low + (high - low) * _SHARES
        reached = excess(x) >= 0
        if not reached.any():
            return None
        first = int(np.argmax(reached))
        low, high = float(x[max(first - 1, 0)]), float(x[first])
    return high
